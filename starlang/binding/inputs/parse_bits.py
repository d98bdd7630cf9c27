"""`--set` for a parameter that has no code: bits and whole numbers, as text or from Python."""

import os
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from starlang.base.errors import InputError
from starlang.base.numbers import whole_number
from starlang.binding.inputs.errors import EXAMPLES
from starlang.binding.inputs.table_files import Numbers, bit_rows, numbers_of, read_table_file
from starlang.binding.request import file_named
from starlang.engines.job import Value
from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, TABLE, WORD
from starlang.lang.tree import (
    Variable,
)
from starlang.machine.bits import bits
from starlang.machine.packed import PackedTable

_BITS = {"0": "0", "1": "1", "False": "0", "True": "1"}


def is_in_terms(parameter: Variable, raw: Any, has_family: bool) -> bool:
    """Whether a value for a parameter that has no code of its own is more than bits and integers.

    It then gets the code that a column would.
    """
    if parameter.type is ARRAY:
        return has_family and file_named(raw) is None
    if parameter.type is not TABLE or isinstance(raw, os.PathLike):
        return False
    if isinstance(raw, np.ma.MaskedArray):
        return True
    if isinstance(raw, str):
        return raw.lstrip().startswith("[") and bool(re.search(r"[^][0-9,\s]|\[\s*]", raw))
    if not isinstance(raw, list | tuple | np.ndarray):
        return hasattr(raw, "columns") or hasattr(raw, "__array__")
    first = raw[0] if getattr(raw, "ndim", 1) and len(raw) else None
    is_bits = isinstance(first, str) and not first.strip("01 ")
    return has_family and not is_bits and not _is_whole(raw)


def _is_whole(raw: Any) -> bool:
    try:
        numbers_of(raw, "")
    except InputError:
        return False
    return True


def as_written(parameter: Variable, raw: Any, budget: int) -> Value | Numbers:
    what, type = f"--set {parameter.name}", parameter.type
    if isinstance(raw, str):
        raw = raw.strip()
    if (path := file_named(raw)) is not None:
        return _from_file(parameter, path, read_table_file(path, budget))
    if type is INTEGER:
        return whole_number(raw, what)
    if type is BOOLEAN and str(raw).strip().lower() in ("true", "false"):
        return str(raw).strip().lower() == "true"
    if type is BIT and str(raw).strip(" '") in ("0", "1"):
        return int(str(raw).strip(" '"))
    if isinstance(raw, str) and raw.startswith("[") and type in (TABLE, ARRAY):
        from starlang.binding.inputs.parse_values import listed

        raw = listed(raw, what)
        if type is TABLE:
            return numbers_of(raw, what)
    if hasattr(raw, "__array__") and not isinstance(raw, np.ndarray | np.generic):
        raw = np.asarray(raw)
    is_sequence = isinstance(raw, Sequence) or (isinstance(raw, np.ndarray) and raw.ndim > 0)
    if is_sequence and type is ARRAY:
        items = raw.replace(",", " ").split() if isinstance(raw, str) else raw
        return [whole_number(item, f"each item of {what}") for item in items]
    if isinstance(raw, str) and type is WORD and re.fullmatch(r"(?=.*[2-9])[0-9]{1,18}", raw):
        raise InputError(f"{what} is a word, so give its bits: {raw} is {int(raw):b}")
    if is_sequence and type.is_vector:
        digits = raw if isinstance(raw, str) else _digits(raw, what)
        return bits(bit_rows([(what, digits.strip("'"))])[0])
    if is_sequence and type is TABLE:
        rows = raw.split(",") if isinstance(raw, str) else raw
        if all(isinstance(row, str) for row in rows):
            labelled = [(f"row {number} of {what}", row) for number, row in enumerate(rows, 1)]
            return PackedTable.from_rows(bit_rows(labelled))
        return numbers_of(rows, what)
    example = f"{parameter.name}={EXAMPLES[type]}"
    raise InputError(f"{what} must be {type.noun}, as in {example}, not '{str(raw)[:40]}'")


def _digits(items: Iterable[Any], what: str) -> str:
    texts = list(map(str, items))
    for text in texts:
        if text not in _BITS:
            raise InputError(f"{what}: '{text[:40]}' is not a bit. Give 0 or 1 for each place.")
    return "".join(map(_BITS.__getitem__, texts))


def _from_file(parameter: Variable, path: str, content: list[str] | Numbers) -> Value | Numbers:
    if parameter.type is TABLE:
        return content if isinstance(content, Numbers) else PackedTable.from_rows(content)
    if isinstance(content, Numbers):
        items, shape = content.values.ravel().tolist(), content.values.shape
    else:
        items, shape = list("".join(content)), (len(content), len(content[0]))
    if parameter.type.is_vector and 1 in shape:
        return bits(bit_rows([(path, _digits(items, path))])[0])
    if parameter.type is ARRAY and isinstance(content, Numbers) and 1 in shape:
        return [whole_number(item, f"each number in {path}") for item in items]
    raise InputError(
        f"--set {parameter.name}: {path} holds {shape[0]:,} rows of {shape[1]:,}, "
        f"which is not {parameter.type.noun}"
    )
