"""`starlang run`."""

from dataclasses import dataclass
from typing import Annotated, Any

from starlang.cli.flags import GraphFile, MaxMemory, ReadingFlags, Target
from starlang.cli.output import OutputFlags
from starlang.cli.parsing import argument, flag
from starlang.errors import InputError

ProgramName = Annotated[
    str,
    argument("PROGRAM", "A .star file, or a bundled program."),
]


@dataclass(frozen=True)
class RunFlags:
    """What to run a STAR program on, and within which limits."""

    graph: GraphFile = None
    source: Annotated[
        str | None, flag("--source", "V|all", "The vertex to start from. Default: the first.")
    ] = None
    target: Target = None
    settings: Annotated[
        list[str] | None,
        flag("--set", "NAME=VALUE", "An input: 3, true, 0110, the rows 011,101, or @FILE."),
    ] = None
    entry: Annotated[
        str | None, flag("--entry", "NAME", "The procedure to run. Default: the file's last.")
    ] = None
    pes: Annotated[int | None, flag("--pes", "P", "The number of processing elements.")] = None
    algebra: Annotated[
        str | None, flag("--algebra", "NAME|FILE", "The path algebra, if the program takes one.")
    ] = None
    engine: Annotated[str, flag("--engine", "NAME", "auto (the default), interp or native.")] = (
        "auto"
    )
    max_steps: Annotated[
        int | None, flag("--max-steps", "N", "Stop past N microsteps, loop passes and calls.")
    ] = None
    max_memory: MaxMemory = None
    raw: Annotated[bool, flag("--raw", None, "With a graph, show the outputs as bits too.")] = False

    def keywords(self) -> dict[str, Any]:
        """These flags, as keywords of `starlang.run`."""
        inputs: dict[str, str] = {}
        for setting in self.settings or ():
            name, equals, value = (part.strip() for part in setting.partition("="))
            if not name or not equals:
                raise InputError(f"--set takes NAME=VALUE, not '{setting}'")
            if name in inputs:
                raise InputError(f"--set gives {name} twice")
            inputs[name] = value
        others = {name: value for name, value in vars(self).items() if name != "settings"}
        return {**others, "inputs": inputs}

    def files(self) -> list[str | None]:
        """The files that these flags name."""
        tables = [setting.partition("=@")[2] for setting in self.settings or ()]
        return [self.graph, self.algebra, *tables]


def command(
    program: ProgramName,
    flags: RunFlags,
    reading: ReadingFlags,
    output: OutputFlags,
    profile: Annotated[
        bool, flag("--profile", None, "Count microsteps by procedure, line and operation.")
    ] = False,
    machine: Annotated[
        str | None, flag("--machine", "NAME", "For --source all: threads (the default) or mpi.")
    ] = None,
    procs: Annotated[
        int | None, flag("--procs", "M", "For --source all: how many threads or ranks.")
    ] = None,
) -> None:
    """Run a STAR program, and count its microsteps.

    Example: starlang run dijkstra.star --graph roads.gr --source 1
    """
    from starlang.runner.run import run

    destination = output.destination(inputs=[program, f"{program}.star", *flags.files()])
    keywords = flags.keywords() | vars(reading)
    destination.write(run(program, profile=profile, machine=machine, procs=procs, **keywords))
