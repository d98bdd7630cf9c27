"""What a STAR program is asked to run on, and within which limits."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Self

from starlang.base.errors import InputError
from starlang.base.options import argument, flag
from starlang.graphs.options import GraphFile, MaxMemory, Reading, TargetVertex
from starlang.lang.loading import PathLike
from starlang.lang.program import Program

EVERY_SOURCE = "all"

MissingTexts = Annotated[
    str | Sequence[object] | None,
    flag("--missing", "TEXT,..", "What stands for a missing cell, in place of NA, null and so on."),
]


def file_named(setting: object) -> str | None:
    """The file in `@FILE`. Text that really starts with @ doubles it."""
    if isinstance(setting, os.PathLike):
        return os.fsdecode(setting)
    is_file = isinstance(setting, str) and setting.startswith("@") and setting[1:2] != "@"
    return str(setting)[1:] if is_file else None


@dataclass(frozen=True, eq=False, repr=False)
class Request(Reading):
    """Each field is a flag of `run`, `trace` and a test case, and a keyword in Python."""

    program: Annotated[
        PathLike | Program, argument("PROGRAM", "A .star file, or a bundled program.")
    ]
    _: KW_ONLY
    graph: GraphFile = None
    source: Annotated[
        object, flag("--source", "V|all", "The vertex to start from. Default: the first.")
    ] = None
    target: TargetVertex = None
    inputs: Annotated[
        Mapping[str, Any] | None,
        flag("--set", "NAME=VALUE", "An input: 3, 0110, rows 011,101 or [3,5], text, or @FILE."),
    ] = None
    data: Annotated[
        Any, flag("--data", "FILE", "Records, whose columns fill the parameters of their names.")
    ] = None
    bind: Annotated[
        Mapping[str, str | Sequence[str]] | None,
        flag("--bind", "PARAM=NAME", "Give a parameter a column, or several, of another name."),
    ] = None
    codes: Annotated[
        Mapping[str, str] | None,
        flag("--code", "NAME=KIND", "A parameter's code, such as category, signed or 'like T'."),
    ] = None
    missing: MissingTexts = None
    sheet: Annotated[
        str | int | None, flag("--sheet", "NAME", "The sheet of the records, in a workbook.")
    ] = None
    skip_incomplete: Annotated[
        bool, flag("--skip-incomplete", None, "Leave out records that lack a cell in use.")
    ] = False
    layout: Annotated[
        str | None, flag("--layout", "NAME", "The graph's tables: matrix, adjacency or arcs.")
    ] = None
    entry: Annotated[
        str | None, flag("--entry", "NAME", "The procedure to run. Default: the file's last.")
    ] = None
    pes: Annotated[int | None, flag("--pes", "P", "The number of processing elements.")] = None
    algebra: Annotated[
        PathLike | None,
        flag("--algebra", "NAME|FILE", "The path algebra, if the program takes one."),
    ] = None
    engine: Annotated[str, flag("--engine", "NAME", "auto (the default), interp or native.")] = (
        "auto"
    )
    max_steps: Annotated[
        int | None, flag("--max-steps", "N", "Stop past N microsteps, loop passes and calls.")
    ] = None
    max_memory: MaxMemory = None
    raw: Annotated[bool, flag("--raw", None, "Show the outputs as bits too.")] = False

    def __post_init__(self) -> None:
        if not isinstance(self.program, str | os.PathLike | Program):
            given = type(self.program).__name__
            raise InputError(f"program must be a name, a path or a Program, and cannot be {given}")
        if not isinstance(self.algebra, str | os.PathLike | None):
            given = type(self.algebra).__name__
            raise InputError(f"a STAR program's algebra is a name or a .star file, not {given}")

    @property
    def settings(self) -> Mapping[str, Any]:
        return self.inputs or {}

    def files(self) -> list[Any]:
        """Those that a command line may have named."""
        tables = map(file_named, self.settings.values())
        return [self.program, f"{self.program}.star", self.graph, self.data, self.algebra, *tables]

    def beside(self, folder: Path) -> Self:
        """For flags in a source file, which name other files from its own folder."""
        is_file = str(self.algebra).endswith(".star")
        return replace(
            self,
            graph=self.graph and str(folder / self.graph),
            data=self.data and str(folder / self.data),
            algebra=str(folder / str(self.algebra)) if is_file else self.algebra,
            inputs={
                name: f"@{folder / file}" if (file := file_named(value)) else value
                for name, value in self.settings.items()
            },
        )
