"""Parse one `--set`: here if it is bits or whole numbers, and in `parse_values` if not."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.numbers import whole_number
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.inputs.missing_inputs import EXAMPLES
from starlang.binding.inputs.parse_notations import hex_as_bits, hex_as_decimal
from starlang.binding.inputs.parse_values import parse_list, parse_values
from starlang.binding.inputs.table_files import bit_rows, numbers_of, read_table_file
from starlang.binding.inputs.values import InputValues
from starlang.binding.request import file_named
from starlang.data.column import Column
from starlang.data.kinds import ColumnKind
from starlang.engines.job import Value
from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, SLICE, TABLE, WORD
from starlang.lang.tree import Variable
from starlang.machine.bits import bits
from starlang.machine.packed import PackedTable

RAW = "raw:"
"""Before bits or integers, it gives them to a parameter as they are, whatever its code."""

_RAW_SETTING = re.compile(rf"{RAW}([-0-9,]*)")
_BITS = {"0": "0", "1": "1", "False": "0", "True": "1"}


def set_parameter(matched: MatchedInputs, parameter: Variable, raw: Any) -> None:
    """Give the parameter `raw`, which is text from the command line or any Python value."""
    name, value = parameter.name, raw
    if isinstance(raw, str) and (as_it_is := _RAW_SETTING.fullmatch(raw)):
        plain = _parse_plain(parameter, as_it_is[1], matched.budget)
        assert not isinstance(plain, InputValues)
        matched.literals[parameter] = plain
        return
    has_code = name in matched.interface.codes and not matched.interface.codes[name].takes_bits
    if isinstance(raw, str) and file_named(raw) is None and matched.holds_numbers(parameter):
        raw = hex_as_bits(raw) if parameter.type in (TABLE, WORD, SLICE) and not has_code else raw
        raw = hex_as_decimal(raw, takes_dollar=name not in matched.interface.codes)
    if isinstance(raw, InputValues):
        pass  # scale makes these up.
    elif has_code or _needs_code(parameter, raw, name in matched.groups):
        value = parse_values(matched, parameter, raw)
        if head := matched.head_of(parameter):
            value = value.in_order_of(head, f"--set {name}")
    else:
        value = _parse_plain(parameter, raw, matched.budget)
    if isinstance(value, InputValues):
        matched.values[parameter] = value
    else:
        matched.literals[parameter] = value


def _needs_code(parameter: Variable, raw: Any, is_grouped: bool) -> bool:
    """Whether a value is more than bits and integers. It then gets the code that a column would."""
    if parameter.type is ARRAY:
        return is_grouped and file_named(raw) is None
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
    if not is_grouped or is_bits:
        return False
    with suppress(InputError):
        numbers_of(raw, "")
        return False
    return True


def _parse_plain(parameter: Variable, raw: Any, budget: int) -> Value | InputValues:
    what, type = f"--set {parameter.name}", parameter.type
    if isinstance(raw, str):
        raw = raw.strip()
    if (path := file_named(raw)) is not None:
        return _from_file(parameter, path, budget)
    if type is INTEGER:
        return whole_number(raw, what)
    if type is BOOLEAN and str(raw).strip().lower() in ("true", "false"):
        return str(raw).strip().lower() == "true"
    if type is BIT and str(raw).strip(" '") in ("0", "1"):
        return int(str(raw).strip(" '"))
    if isinstance(raw, str) and raw.startswith("[") and type in (TABLE, ARRAY, WORD):
        raw = parse_list(raw, what)
        if type is not ARRAY:
            return _plain_values(parameter, numbers_of(raw, what), what)
    if hasattr(raw, "__array__") and not isinstance(raw, np.ndarray | np.generic):
        raw = np.asarray(raw)
    is_sequence = isinstance(raw, Sequence) or (isinstance(raw, np.ndarray) and raw.ndim > 0)
    if is_sequence and type is ARRAY:
        items = raw.replace(",", " ").split() if isinstance(raw, str) else raw
        return [whole_number(item, f"each item of {what}") for item in items]
    if type is WORD and (number := _number_meant(raw)):
        raise InputError(
            f"{what} is a word, so give its bits: {number} is {number:b}. "
            f"Or give its value in brackets, as in --set {parameter.name}=[{number}]"
        )
    if is_sequence and type.is_vector:
        digits = raw if isinstance(raw, str) else _digits(raw, what)
        return bits(bit_rows([(what, digits.strip("'"))])[0])
    if is_sequence and type is TABLE:
        rows = raw.split(",") if isinstance(raw, str) else raw
        if all(isinstance(row, str) for row in rows):
            labelled = [(f"row {number} of {what}", row) for number, row in enumerate(rows, 1)]
            return PackedTable.from_rows(bit_rows(labelled))
        return _plain_values(parameter, numbers_of(rows, what), what)
    example = f"{parameter.name}={EXAMPLES[type]}"
    raise InputError(f"{what} must be {type.noun}, as in {example}, not '{str(raw)[:40]}'")


def _plain_values(parameter: Variable, numbers: NDArray[Any], origin: str) -> InputValues:
    """Whole numbers for a table, or for a word as one row: `[5]`, or `[2,1]` for two fields."""
    if parameter.type is WORD and 1 not in numbers.shape:
        raise InputError(f"{origin} is a word, so it cannot hold {len(numbers):,} rows")
    numbers = numbers.reshape(1, -1) if parameter.type is WORD else numbers

    def place(field: int, row: int) -> str:
        return f"{origin}, row {row + 1}, column {field + 1}"

    return InputValues(
        [Column(ColumnKind.NUMBER, each) for each in numbers.T], origin, place, is_plain=True
    )


def _number_meant(raw: Any) -> int | None:
    """The number in a word that is given as 25, or from Python as [25], and so not as bits."""
    text = str(raw[0] if isinstance(raw, list | tuple) and len(raw) == 1 else raw)
    return int(text) if re.fullmatch(r"(?=.*[2-9])[0-9]{1,18}", text) else None


def _digits(items: Iterable[Any], what: str) -> str:
    texts = list(map(str, items))
    for text in texts:
        if text not in _BITS:
            raise InputError(f"{what}: '{text[:40]}' is not a bit. Give 0 or 1 for each place.")
    return "".join(map(_BITS.__getitem__, texts))


def _from_file(parameter: Variable, path: str, budget: int) -> Value | InputValues:
    content = read_table_file(path, budget)
    if isinstance(content, list):
        if parameter.type is TABLE:
            return PackedTable.from_rows(content)
        items, shape = list("".join(content)), (len(content), len(content[0]))
    elif parameter.type is TABLE:
        return _plain_values(parameter, content, path)
    else:
        items, shape = content.ravel().tolist(), content.shape
    if parameter.type.is_vector and 1 in shape:
        return bits(bit_rows([(path, _digits(items, path))])[0])
    if parameter.type is ARRAY and not isinstance(content, list) and 1 in shape:
        return [whole_number(item, f"each number in {path}") for item in items]
    raise InputError(
        f"--set {parameter.name}: {path} holds {shape[0]:,} rows of {shape[1]:,}, "
        f"which is not {parameter.type.noun}"
    )
