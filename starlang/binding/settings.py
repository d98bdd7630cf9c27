"""An entry's inputs, from the text of `--set` or from Python values."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from starlang.base.errors import InputError, did_you_mean
from starlang.base.numbers import whole_number
from starlang.binding.conventions import FIELD_WIDTH, find_parameter
from starlang.binding.tables import Numbers, bit_rows, numbers_of, read_table_file
from starlang.engines.job import Value
from starlang.lang.effects import reachable
from starlang.lang.limits import MAX_BITS_WIDTH
from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, SLICE, TABLE, WORD
from starlang.lang.syntax import Routine
from starlang.lang.tree import (
    Procedure,
    Variable,
)
from starlang.machine.bits import bits
from starlang.machine.packed import PackedTable

EXAMPLES = {
    INTEGER: "3",
    BOOLEAN: "true",
    BIT: "1",
    SLICE: "0110",
    WORD: "0110",
    TABLE: "011,101",
    ARRAY: "3,1,2",
}


def parse_inputs(entry: Procedure, given: Mapping[str, Any], budget: int) -> dict[str, Value]:
    """Each given value as its parameter's type. Tables of numbers become fields of `r` bits."""
    parsed: dict[str, Value | Numbers] = {}
    width: Any = None
    r = find_parameter(entry, FIELD_WIDTH.name)
    for name, raw in given.items():
        parameter = find_parameter(entry, name)
        # Papers call a second table R, and `--set r=8` does not mean that one.
        if name == FIELD_WIDTH.name and (r is None or (r.name != name and r.type is not INTEGER)):
            width = whole_number(raw, f"--set {name}")
        elif parameter is None:
            raise _unknown_input(entry, name)
        elif parameter.name in parsed:
            raise InputError(f"--set gives {parameter.name} twice")
        else:
            parsed[parameter.name] = _parse(parameter, raw, budget)
    tables = [value for value in parsed.values() if isinstance(value, Numbers)]
    if width is not None and not tables:
        raise _unknown_input(entry, FIELD_WIDTH.name)
    if tables:
        if width is None:
            width = max(table.width_needed for table in tables)
            width = parsed.setdefault(r.name, width) if r and r.type is INTEGER else width
        if not 1 <= width <= MAX_BITS_WIDTH:
            raise InputError(f"r = {width} is out of range: a field has 1 to {MAX_BITS_WIDTH} bits")
    return {
        name: value.pack(width, budget) if isinstance(value, Numbers) else value
        for name, value in parsed.items()
    }


def _unknown_input(entry: Procedure, name: str) -> InputError:
    names = [parameter.name for parameter in entry.parameters]
    advice = did_you_mean(str(name), names) or f"Its parameters are: {', '.join(names) or 'none'}."
    if other := _other_entry(entry, str(name)):
        advice += f" The entry is the file's last routine; to run {other}, give --entry {other}."
    return InputError(f"--set: {entry.name} has no parameter '{name}'. {advice}")


def _other_entry(entry: Procedure, parameter: str) -> str | None:
    """A routine that has this parameter, if the entry is the last one and does not call it."""
    from starlang.lang.parser import parse

    routines = [r for r in parse(entry.span.source).declarations if isinstance(r, Routine)]
    if routines[-1].name.span != entry.span:
        return None
    called = {procedure.span for procedure in reachable(entry)}
    for routine in reversed(routines):
        names = {name.text for group in routine.parameters for name in group.names}
        if parameter in names and routine.name.span not in called:
            return routine.name.text
    return None


def _parse(parameter: Variable, raw: Any, budget: int) -> Value | Numbers:
    what, type = f"--set {parameter.name}", parameter.type
    if isinstance(raw, os.PathLike) or (isinstance(raw, str) and raw.startswith("@")):
        path = os.fspath(raw) if isinstance(raw, os.PathLike) else raw[1:]
        return _from_file(parameter, path, read_table_file(path, budget))
    if type is INTEGER:
        return whole_number(raw, what)
    if type is BOOLEAN and str(raw).strip().lower() in ("true", "false"):
        return str(raw).strip().lower() == "true"
    if type is BIT and str(raw).strip(" '") in ("0", "1"):
        return int(str(raw).strip(" '"))
    is_sequence = isinstance(raw, Sequence) or (isinstance(raw, np.ndarray) and raw.ndim > 0)
    if is_sequence and type is ARRAY:
        items = raw.replace(",", " ").split() if isinstance(raw, str) else raw
        return [whole_number(item, f"each item of {what}") for item in items]
    if isinstance(raw, str) and type is WORD and re.fullmatch(r"(?=.*[2-9])[0-9]{1,18}", raw):
        raise InputError(f"{what} is a word, so give its bits: {raw} is {int(raw):b}")
    if is_sequence and type.is_vector:
        digits = raw if isinstance(raw, str) else "".join(map(_digit, raw))
        return bits(bit_rows([(what, digits.strip("'"))])[0])
    if is_sequence and type is TABLE:
        rows = raw.split(",") if isinstance(raw, str) else raw
        if all(isinstance(row, str) for row in rows):
            labelled = [(f"row {number} of {what}", row) for number, row in enumerate(rows, 1)]
            return PackedTable.from_rows(bit_rows(labelled))
        return numbers_of(rows, what)
    example = f"{parameter.name}={EXAMPLES[type]}"
    raise InputError(f"{what} must be {type.noun}, as in {example}, not '{str(raw)[:40]}'")


def _digit(item: Any) -> str:
    return str(int(item)) if str(item) in ("0", "1", "True", "False") else "?"


def _from_file(parameter: Variable, path: str, content: list[str] | Numbers) -> Value | Numbers:
    if parameter.type is TABLE:
        return content if isinstance(content, Numbers) else PackedTable.from_rows(content)
    if isinstance(content, Numbers):
        items, shape = content.values.ravel().tolist(), content.values.shape
    else:
        items, shape = list("".join(content)), (len(content), len(content[0]))
    if parameter.type.is_vector and 1 in shape:
        return bits(bit_rows([(path, "".join(map(_digit, items)))])[0])
    if parameter.type is ARRAY and isinstance(content, Numbers) and 1 in shape:
        return [whole_number(item, f"each number in {path}") for item in items]
    raise InputError(
        f"--set {parameter.name}: {path} holds {shape[0]:,} rows of {shape[1]:,}, "
        f"which is not {parameter.type.noun}"
    )
