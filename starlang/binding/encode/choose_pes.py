"""Choose the number of PEs, from `--pes`, `{$pes}` and the heights of the inputs."""

from collections.abc import Mapping
from math import ceil

from starlang.base.errors import InputError
from starlang.base.feedback import note
from starlang.base.numbers import whole_number
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.inputs.missing_inputs import missing_inputs
from starlang.binding.interface.declarations import Interface
from starlang.engines.job import Value
from starlang.lang.limits import MAX_PES
from starlang.lang.operations import INTEGER, SLICE, WORD
from starlang.lang.tree import Procedure
from starlang.machine.bits import Bits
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
    stated, heights = interface.pes, heights_of(interface.entry, inputs)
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


def heights_of(entry: Procedure, inputs: Mapping[str, Value]) -> dict[str, int]:
    heights = {}
    for parameter in entry.parameters:
        value = inputs.get(parameter.name)
        if isinstance(value, PackedTable):
            heights[parameter.name] = value.rows
        elif isinstance(value, Bits) and parameter.type is SLICE:
            heights[parameter.name] = len(value)
    return heights
