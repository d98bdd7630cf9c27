"""Choose the number of PEs, and check that the encoded inputs fit them and their bounds."""

from collections.abc import Mapping
from math import ceil

from starlang.base.errors import InputError
from starlang.base.feedback import note
from starlang.base.memory import require_memory
from starlang.base.numbers import whole_number
from starlang.binding.encode.declared_types import known_value
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.inputs.missing_inputs import missing_inputs
from starlang.binding.interface.declarations import Interface
from starlang.engines.job import Value
from starlang.lang.limits import MAX_PES
from starlang.lang.operations import INTEGER, SLICE, WORD, Op
from starlang.lang.source import Diagnostic
from starlang.lang.tree import Apply, Do, Procedure, Read
from starlang.machine.bits import Bits, column_bytes, padded
from starlang.machine.packed import PackedTable

DEFAULT_PES = 64


def sizes_of(entry: Procedure, inputs: Mapping[str, Value]) -> dict[str, int]:
    """The integer inputs, and `size(T)` for each table, word and array."""
    sizes = {}
    for parameter in entry.parameters:
        value = inputs.get(parameter.name)
        if isinstance(value, int) and parameter.type is INTEGER:
            sizes[parameter.name] = value
        elif isinstance(value, PackedTable):
            sizes[f"size({parameter.name})"] = value.width
        elif isinstance(value, list) or (isinstance(value, Bits) and parameter.type is WORD):
            sizes[f"size({parameter.name})"] = len(value)
    return sizes


def choose_pes(
    interface: Interface,
    inputs: Mapping[str, Value],
    sizes: Mapping[str, int],
    layout: GraphLayout | None,
    asked: int | None,
) -> int:
    """The PEs of `--pes`, else of `{$pes N}`, else what the inputs and `{$pes}` need."""
    stated, heights = interface.pes, _heights(interface.entry, inputs)
    given = None if asked is None else whole_number(asked, "--pes", 1, MAX_PES)
    if stated and not stated.names:
        return given or int(stated.value({}))
    pes = max([*heights.values(), layout.pes if layout else 0])
    if stated and not missing_inputs(interface.entry, inputs):
        pes = max(pes, ceil(stated.value(sizes)), 1)
        if pes > MAX_PES:
            raise InputError(f"{{$pes {stated.text}}} is {pes:,}, and the limit is {MAX_PES:,}")
        if given and given < pes:
            raise InputError(
                f"{interface.entry.name} asks for {{$pes {stated.text}}}, but the machine has only "
                f"{given:,} PEs. Give it more with --pes {pes}."
            )
    elif layout and pes > layout.pes and not given:
        note(
            f"warning: {max(heights, key=heights.__getitem__)} takes {pes:,} PEs and the graph "
            f"{layout.pes:,}, so the program must keep the spare rows out of the graph"
        )
    return given or pes or (1 if heights and "n" in sizes else DEFAULT_PES)


def _heights(entry: Procedure, inputs: Mapping[str, Value]) -> dict[str, int]:
    heights = {}
    for parameter in entry.parameters:
        value = inputs.get(parameter.name)
        if isinstance(value, PackedTable):
            heights[parameter.name] = value.rows
        elif isinstance(value, Bits) and parameter.type is SLICE:
            heights[parameter.name] = len(value)
    return heights


def fit_to_machine(
    entry: Procedure, inputs: Mapping[str, Value], pes: int, budget: int
) -> dict[str, Value]:
    """The inputs with their slices padded to `pes` rows. Refuses any that do not fit."""
    heights = _heights(entry, inputs)
    for name, height in heights.items():
        if height > pes:
            raise InputError(
                f"{name} has {height:,} rows, but the machine has only {pes:,} PEs. "
                f"Give it more with --pes {max(heights.values())}."
            )
    _check_array_bounds(entry, inputs)
    _note_clipped_slices(entry, inputs)
    require_memory(column_bytes(pes) * len(heights), budget, f"the input on {pes:,} PEs")
    return {
        name: padded(value, pes) if name in heights and isinstance(value, Bits) else value
        for name, value in inputs.items()
    }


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
        low, high = (known_value(end, inputs) for end in ends)
        if low not in (1, None):
            message = f"--set {name} fills an array from index 1, but {name} starts at {low}"
            help = "number it from 1, or copy it to a local array that has these bounds"
        elif low == 1 and high not in (len(items), None):
            message = f"{name} has the bounds 1..{high}, but --set {name} fills 1..{len(items)}"
            help = "give an item for each index, or declare it as 'array of integer'"
        else:
            continue
        raise InputError(str(Diagnostic(array.span, message, help)))


def _note_clipped_slices(entry: Procedure, inputs: Mapping[str, Value]) -> None:
    for parameter in entry.parameters:
        if parameter.type is not SLICE or parameter.bound is None:
            continue
        name, bound = parameter.name, parameter.bound.name
        given, table = inputs.get(name), inputs.get(bound)
        if isinstance(given, Bits) and isinstance(table, PackedTable) and given[table.rows :].any():
            note(f"{name} is a slice({bound}), so its ones below row {table.rows:,} are dropped")
