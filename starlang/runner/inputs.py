"""An entry's inputs, from the text of `--set` or from Python values."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from starlang.base.numbers import whole_number
from starlang.engines.job import Value
from starlang.errors import InputError, did_you_mean
from starlang.feedback import note
from starlang.lang.depth import any_depth
from starlang.lang.effects import reachable
from starlang.lang.faults import FaultError
from starlang.lang.limits import MAX_BITS_WIDTH, MAX_PES
from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, SLICE, TABLE, WORD, Op
from starlang.lang.scalars import SCALAR_MEANINGS
from starlang.lang.source import Diagnostic, SourceError
from starlang.lang.syntax import Routine
from starlang.lang.tree import (
    Apply,
    CheckedProgram,
    Constant,
    Do,
    Expression,
    Procedure,
    Read,
    Role,
    Variable,
)
from starlang.machine.bits import Bits, bits, column_bytes, padded
from starlang.machine.packed import PackedTable
from starlang.memory import require_memory
from starlang.runner.tables import Numbers, bit_rows, numbers_of, read_table_file

DEFAULT_PES = 64
FIELD_WIDTH = "r"

_EXAMPLES = {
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
    r = find_parameter(entry, FIELD_WIDTH)
    for name, raw in given.items():
        parameter = find_parameter(entry, name)
        # Papers call a second table R, and `--set r=8` does not mean that one.
        if name == FIELD_WIDTH and (r is None or (r.name != name and r.type is not INTEGER)):
            width = whole_number(raw, f"--set {name}")
        elif parameter is None:
            raise _unknown_input(entry, name)
        elif parameter.name in parsed:
            raise InputError(f"--set gives {parameter.name} twice")
        else:
            parsed[parameter.name] = _parse(parameter, raw, budget)
    tables = [value for value in parsed.values() if isinstance(value, Numbers)]
    if width is not None and not tables:
        raise _unknown_input(entry, FIELD_WIDTH)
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


def find_parameter(entry: Procedure, name: str) -> Variable | None:
    """By the language's rule: the exact spelling, else the one that differs in case only."""
    exact = [parameter for parameter in entry.parameters if parameter.name == name]
    alike = [p for p in entry.parameters if p.name.casefold() == str(name).casefold()]
    return exact[0] if exact else alike[0] if len(alike) == 1 else None


def choose_pes(program: CheckedProgram, inputs: Mapping[str, Value], asked: int | None) -> int:
    """`--pes`, else `{$pes N}`, else the rows of the tallest input, else the default."""
    if asked is not None:
        return whole_number(asked, "--pes", 1, MAX_PES)
    for directive in program.directives:
        if directive.name == "pes":
            try:
                return whole_number(directive.argument, "{$pes}", 1, MAX_PES)
            except InputError as error:
                raise SourceError([Diagnostic(directive.span, str(error))]) from None
    return max(_heights(program.entry, inputs).values(), default=0) or DEFAULT_PES


def complete_inputs(
    entry: Procedure, inputs: Mapping[str, Value], pes: int, budget: int
) -> dict[str, Value]:
    """Check that every input is there and fits the machine, and pad the slices."""
    missing = [p for p in entry.parameters if p.role is Role.VALUE and p.name not in inputs]
    if missing:
        names = ", ".join(f"{p.name} ({p.type.value})" for p in missing)
        flags = " ".join(f"--set {p.name}={_EXAMPLES[p.type]}" for p in missing)
        graph = ", or a graph with --graph FILE" if any(p.name == "T" for p in missing) else ""
        message = f"{entry.name} needs a value for {names}"
        help = f"give values as in {flags}{graph}"
        raise InputError(str(Diagnostic(missing[0].span, message, help)))
    heights = _heights(entry, inputs)
    for name, height in heights.items():
        if height > pes:
            raise InputError(f"{name} has {height:,} rows, but the machine has only {pes:,} PEs")
    _check_array_bounds(entry, inputs)
    _note_clipped_slices(entry, inputs)
    require_memory(column_bytes(pes) * len(heights), budget, f"the input on {pes:,} PEs")
    return {
        name: padded(value, pes) if name in heights and isinstance(value, Bits) else value
        for name, value in inputs.items()
    }


def _heights(entry: Procedure, inputs: Mapping[str, Value]) -> dict[str, int]:
    heights = {}
    for parameter in entry.parameters:
        value = inputs.get(parameter.name)
        if isinstance(value, PackedTable):
            heights[parameter.name] = value.rows
        elif isinstance(value, Bits) and parameter.type is SLICE:
            heights[parameter.name] = len(value)
    return heights


def _check_array_bounds(entry: Procedure, inputs: Mapping[str, Value]) -> None:
    """Bounds that only the run can work out are left for it to test."""
    for step in (statement.action for statement in entry.body if isinstance(statement, Do)):
        if not isinstance(step, Apply) or step.op is not Op.DIMENSION:
            continue
        array, *ends = step.operands
        assert isinstance(array, Read)
        name, items = array.variable.name, inputs.get(array.variable.name)
        if not isinstance(items, list) or not items:
            continue
        low, high = (_known_value(end, inputs) for end in ends)
        if low not in (1, None):
            message = f"--set {name} fills an array from index 1, but {name} starts at {low}"
            help = "number it from 1, or copy it to a local array that has these bounds"
        elif low == 1 and high not in (len(items), None):
            message = f"{name} has the bounds 1..{high}, but --set {name} fills 1..{len(items)}"
            help = "give an item for each index, or declare it as 'array of integer'"
        else:
            continue
        raise InputError(str(Diagnostic(array.span, message, help)))


@any_depth
def _known_value(node: Expression, inputs: Mapping[str, Value]) -> int | None:
    """The value of arithmetic on constants and integer inputs."""
    value: object = None
    if isinstance(node, Constant):
        value = node.value
    elif isinstance(node, Read) and node.variable.role is Role.VALUE and not node.variable.written:
        value = inputs.get(node.variable.name)
    elif isinstance(node, Apply) and node.op in SCALAR_MEANINGS:
        operands = [_known_value(operand, inputs) for operand in node.operands]
        with suppress(FaultError):
            value = None if None in operands else SCALAR_MEANINGS[node.op](*operands)
    return value if isinstance(value, int) else None


def _note_clipped_slices(entry: Procedure, inputs: Mapping[str, Value]) -> None:
    for parameter in entry.parameters:
        if parameter.type is not SLICE or parameter.bound is None:
            continue
        name, bound = parameter.name, parameter.bound.name
        given, table = inputs.get(name), inputs.get(bound)
        if isinstance(given, Bits) and isinstance(table, PackedTable) and given[table.rows :].any():
            note(f"{name} is a slice({bound}), so its ones below row {table.rows:,} are dropped")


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
    example = f"{parameter.name}={_EXAMPLES[type]}"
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
