"""`starlang solve`."""

from dataclasses import dataclass
from typing import Annotated

from starlang.cli.flags import GraphFile, MaxMemory, ReadingFlags, Target
from starlang.cli.output import TABULAR_FORMATS, OutputFlags
from starlang.cli.parsing import argument, flag
from starlang.host.catalog import ALGORITHMS, MACHINES

_METHOD, _MACHINE = "The method", "The machine"


@dataclass(frozen=True)
class MethodFlags:
    algebra: Annotated[
        str,
        flag(
            "--algebra",
            "NAME|FILE",
            "shortest (the default), longest, reliable, widest, minimax, reachable, paths, "
            "or a Python file that defines one.",
            _METHOD,
        ),
    ] = "shortest"
    closure: Annotated[
        str,
        flag(
            "--closure",
            "strong|weak",
            "weak leaves out the empty paths, so the diagonal holds the best cycles.",
            _METHOD,
        ),
    ] = "strong"
    block: Annotated[
        int | None, flag("--block", "L", "The block size of jordan and escalator.", _METHOD)
    ] = None
    start: Annotated[
        str | None, flag("--start", "b|zero", "The vector that an iteration starts from.", _METHOD)
    ] = None
    seed: Annotated[
        int | None, flag("--seed", "N", "Picks the interleaving of seidel-async.", _METHOD)
    ] = None


@dataclass(frozen=True)
class MachineFlags:
    machine: Annotated[
        str | None, flag("--machine", "NAME", f"{', '.join(MACHINES)}.", _MACHINE)
    ] = None
    procs: Annotated[int | None, flag("--procs", "M", "How many processors.", _MACHINE)] = None
    op_time: Annotated[
        float | None, flag("--op-time", "T", "The simulated time of an operation.", _MACHINE)
    ] = None
    transfer_time: Annotated[
        float | None, flag("--transfer-time", "T", "That of each element of a message.", _MACHINE)
    ] = None
    latency: Annotated[
        float | None, flag("--latency", "T", "That of a message, besides its elements.", _MACHINE)
    ] = None


def command(
    algorithm: Annotated[str, argument("ALGORITHM", f"{', '.join(ALGORITHMS)}.")],
    *,
    graph: GraphFile = None,
    source: Annotated[
        str | None, flag("--source", "V", "The vertex to start from. Default: the first.")
    ] = None,
    target: Target = None,
    max_memory: MaxMemory = None,
    method: MethodFlags,
    hardware: MachineFlags,
    reading: ReadingFlags,
    destination: OutputFlags,
) -> None:
    """Solve a path problem on a parallel machine, simulated or real.

    An --output that ends in .html gets a timeline of the simulated processors.

    Example: starlang solve jordan --machine transputer --procs 3 --block 2
    """
    from starlang.host.solve import solve

    output = destination.destination((*TABULAR_FORMATS, "html"), [graph, method.algebra])
    result = solve(
        algorithm,
        graph=graph,
        source=source,
        target=target,
        timeline=output.format == "html",
        max_memory=max_memory,
        **vars(method),
        **vars(hardware),
        **vars(reading),
    )
    if output.format == "html":
        from starlang.report.timeline_page import write_timeline

        with output.open() as stream:
            write_timeline(result, stream)
    else:
        output.write(result)
