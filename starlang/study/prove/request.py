"""The flags of `prove`, which are also its Python keywords."""

import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

from starlang.base.errors import InputError
from starlang.base.numbers import whole_number
from starlang.base.options import argument, flag
from starlang.binding.request import Request
from starlang.graphs.options import MaxMemory
from starlang.lang.loading import PathLike
from starlang.lang.program import Program

_INPUTS, _CLAIMS = "The inputs", "What to prove"


@dataclass(frozen=True)
class ProveRequest:
    program: Annotated[
        PathLike | Program,
        argument("PROGRAM", "A .star file, a bundled program or a library routine."),
    ]
    _: KW_ONLY
    rows: Annotated[
        int | None, flag("--rows", "N", "The rows of each table, slice and array.", _INPUTS)
    ] = None
    bits: Annotated[
        int | None, flag("--bits", "K", "The bits of each row, word and item.", _INPUTS)
    ] = None
    vertices: Annotated[
        int | None, flag("--vertices", "N", "Every graph on N vertices.", _INPUTS)
    ] = None
    weights: Annotated[
        str | range | None, flag("--weights", "A..B", "Its arcs' weights. Default: 1..3.", _INPUTS)
    ] = None
    source: Annotated[int | None, flag("--source", "V", "Default: every one.", _INPUTS)] = None
    target: Annotated[int | None, flag("--target", "V", "Default: every one.", _INPUTS)] = None
    inputs: Annotated[
        Mapping[str, Any] | None,
        flag("--set", "NAME=VALUE", "A value, a range A..B, ? for unknown bits, or ?K.", _INPUTS),
    ] = None
    pes: Annotated[int | None, flag("--pes", "P", "More PEs than rows.", _INPUTS)] = None
    against: Annotated[
        PathLike | Program | None,
        flag("--against", "REF", "A program or a routine whose outputs it must give.", _CLAIMS),
    ] = None
    bound: Annotated[
        str | None, flag("--bound", "EXPR", "The most microsteps, in n, k, m and p.", _CLAIMS)
    ] = None
    worst: Annotated[bool, flag("--worst", None, "Find the costliest input.", _CLAIMS)] = False
    entry: Annotated[str | None, flag("--entry", "NAME", "As in run.")] = None
    layout: Annotated[str | None, flag("--layout", "NAME", "As in run.")] = None
    bind: Annotated[Mapping[str, str] | None, flag("--bind", "PARAM=NAME", "As in run.")] = None
    algebra: Annotated[PathLike | None, flag("--algebra", "NAME|FILE", "As in run.")] = None
    max_seconds: Annotated[
        float, flag("--max-seconds", "S", "Then the verdict is unknown. Default: 60.")
    ] = 60
    max_memory: MaxMemory = None

    def files(self) -> list[Any]:
        """Those that a command line may have named."""
        own = Request(self.program, inputs=self.inputs, algebra=self.algebra).files()
        return [*own, self.against, f"{self.against}.star", str(self.against).rpartition(":")[0]]

    def beside(self, path: Path) -> Self:
        """For the flags in this file, which name other files from its own folder."""
        moved = Request(path, inputs=self.inputs, algebra=self.algebra).beside(path.parent)
        against = self.against
        if against is not None:
            file = re.sub(r":\w+$", "", str(against))
            is_near = any((path.parent / f"{file}{end}").is_file() for end in ("", ".star"))
            against = str(path.parent / str(against)) if is_near else against
        return replace(
            self, program=path, against=against, inputs=moved.inputs, algebra=moved.algebra
        )


class Size(NamedTuple):
    """None for a size that no input has."""

    vertices: int | None = None
    rows: int | None = None
    bits: int | None = None


def range_in(setting: object, what: str) -> range | None:
    """The integers of `A..B` or of a Python range, or None if it is neither."""
    if isinstance(setting, range) and setting.step == 1:
        ends: Any = setting.start, setting.stop - 1
    elif isinstance(setting, str) and ".." in setting:
        ends = setting.split("..", 1)
    else:
        return None
    low, high = (whole_number(end, f"each end of {what}") for end in ends)
    if low > high:
        raise InputError(f"{what}: the range {low}..{high} is empty. Put the lower end first.")
    return range(low, high + 1)
