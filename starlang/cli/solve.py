"""`starlang solve`."""

from dataclasses import replace

from starlang.cli.output import TABULAR_FORMATS, OutputFlags
from starlang.host.request import SolveRequest


def command(request: SolveRequest, output: OutputFlags) -> None:
    """Solve a path problem on a parallel machine, simulated or real.

    An --output that ends in .html gets a timeline of the simulated processors.

    Example: starlang solve jordan --machine transputer --procs 3 --block 2
    """
    from starlang.host.solve import solve

    destination = output.destination((*TABULAR_FORMATS, "html"), [request.graph, request.algebra])
    destination.write(solve(replace(request, timeline=destination.format == "html")))
