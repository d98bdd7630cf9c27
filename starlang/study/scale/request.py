"""The flags of `scale`, which are also its Python keywords."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any

from starlang.base.errors import InputError
from starlang.base.numbers import whole_number
from starlang.base.options import argument, flag
from starlang.graphs.options import MaxMemory
from starlang.host.catalog import MACHINES
from starlang.lang.loading import PathLike
from starlang.lang.program import Program

FOR_PROGRAMS, FOR_ALGORITHMS = "For a STAR program", "For a host algorithm"
Counts = Sequence[int] | int | str | None


@dataclass(frozen=True)
class ScaleRequest:
    program: Annotated[
        PathLike | Program, argument("PROGRAM|ALGORITHM", "A .star program, or a host algorithm.")
    ]
    _: KW_ONLY
    sizes: Annotated[Counts, flag("--sizes", "N,..", "Vertices or rows. Default: 8 to 128.")] = None
    bound: Annotated[
        str | None, flag("--bound", "EXPR", "A bound to test, in n, m (arcs), p, k or r, and l.")
    ] = None
    strict: Annotated[bool, flag("--strict", None, "Fail too if a cost is above the bound.")] = (
        False
    )
    shape: Annotated[
        str | None,
        flag("--shape", "NAME", "Graphs: dense (the default), sparse, acyclic or chain."),
    ] = None
    seed: Annotated[int, flag("--seed", "N", "Picks the random graphs and tables.")] = 0
    algebra: Annotated[Any, flag("--algebra", "NAME|FILE", "The path algebra.")] = None
    max_memory: MaxMemory = None
    over: Annotated[
        str | None, flag("--over", "vertices|rows", "Graphs, or random tables.", FOR_PROGRAMS)
    ] = None
    bits: Annotated[Counts, flag("--bits", "K,..", "Widths of rows or weights.", FOR_PROGRAMS)] = (
        None
    )
    count: Annotated[
        str | None, flag("--count", "PROCEDURE", "Count only what is inside it.", FOR_PROGRAMS)
    ] = None
    inputs: Annotated[
        Mapping[str, Any] | None, flag("--set", "NAME=VALUE", "An input to hold.", FOR_PROGRAMS)
    ] = None
    bind: Annotated[
        Mapping[str, str] | None, flag("--bind", "PARAM=NAME", "As in run.", FOR_PROGRAMS)
    ] = None
    layout: Annotated[str | None, flag("--layout", "NAME", "As in run.", FOR_PROGRAMS)] = None
    entry: Annotated[str | None, flag("--entry", "NAME", "As in run.", FOR_PROGRAMS)] = None
    engine: Annotated[str | None, flag("--engine", "NAME", "As in run.", FOR_PROGRAMS)] = None
    max_steps: Annotated[int | None, flag("--max-steps", "N", "For each run.", FOR_PROGRAMS)] = None
    device: Annotated[
        PathLike | None, flag("--device", "NAME|FILE", "Price each run.", FOR_PROGRAMS)
    ] = None
    device_set: Annotated[
        Mapping[str, Any] | None, flag("--device-set", "KEY=VALUE", "As in run.", FOR_PROGRAMS)
    ] = None
    map: Annotated[bool | None, flag("--map", None, "As in run.", FOR_PROGRAMS)] = None
    machine: Annotated[
        str | None, flag("--machine", "NAME", f"{', '.join(MACHINES)}.", FOR_ALGORITHMS)
    ] = None
    procs: Annotated[Counts, flag("--procs", "M,..", "Processor counts.", FOR_ALGORITHMS)] = None
    block: Annotated[Counts, flag("--block", "L,..", "Block sizes.", FOR_ALGORITHMS)] = None
    op_time: Annotated[float | None, flag("--op-time", "T", "As in solve.", FOR_ALGORITHMS)] = None
    transfer_time: Annotated[
        float | None, flag("--transfer-time", "T", "As in solve.", FOR_ALGORITHMS)
    ] = None
    latency: Annotated[float | None, flag("--latency", "T", "As in solve.", FOR_ALGORITHMS)] = None

    def counts(self, name: str, least: int = 1, most: int = 10**9) -> list[int]:
        """An option that is a list of numbers, in order."""
        given = getattr(self, name)
        if given is None:
            return []
        items = given.split(",") if isinstance(given, str) else given
        items = items if hasattr(items, "__iter__") else [items]
        return sorted({whole_number(item, f"each of --{name}", least, most) for item in items})

    def refuse(self, section: str, subject: str) -> None:
        for name, declared in ScaleRequest.__annotations__.items():
            usage = getattr(declared, "__metadata__", [None])[0]
            if usage and usage.section == section and getattr(self, name) not in (None, {}):
                raise InputError(f"{usage.flag} does not apply to {subject}")
