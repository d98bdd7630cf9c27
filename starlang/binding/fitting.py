"""Fit the inputs to a machine: choose its PEs, and check that all is there and has room."""

from collections.abc import Mapping
from contextlib import suppress

from starlang.base.errors import InputError
from starlang.base.feedback import note
from starlang.base.memory import require_memory
from starlang.base.numbers import whole_number
from starlang.binding.conventions import MATRIX
from starlang.binding.interface import Interface
from starlang.binding.settings import EXAMPLES
from starlang.engines.job import Value
from starlang.lang.depth import any_depth
from starlang.lang.faults import FaultError
from starlang.lang.limits import MAX_PES
from starlang.lang.operations import SLICE, Op
from starlang.lang.scalars import SCALAR_MEANINGS
from starlang.lang.source import Diagnostic
from starlang.lang.tree import Apply, Constant, Do, Expression, Procedure, Read, Role
from starlang.machine.bits import Bits, column_bytes, padded
from starlang.machine.packed import PackedTable

DEFAULT_PES = 64


def choose_pes(interface: Interface, inputs: Mapping[str, Value], asked: int | None) -> int:
    """`--pes`, else `{$pes N}`, else the rows of the tallest input, else the default."""
    if asked is not None:
        return whole_number(asked, "--pes", 1, MAX_PES)
    tallest = max(_heights(interface.entry, inputs).values(), default=0)
    return interface.pes or tallest or DEFAULT_PES


def complete_inputs(
    entry: Procedure, inputs: Mapping[str, Value], pes: int, budget: int
) -> dict[str, Value]:
    """Check that every input is there and fits the machine, and pad the slices."""
    missing = [p for p in entry.parameters if p.role is Role.VALUE and p.name not in inputs]
    if missing:
        names = ", ".join(f"{p.name} ({p.type.value})" for p in missing)
        flags = " ".join(f"--set {p.name}={EXAMPLES[p.type]}" for p in missing)
        graph = ", or a graph with --graph FILE" if MATRIX.of(entry) in missing else ""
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
