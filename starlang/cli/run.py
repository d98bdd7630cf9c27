"""`starlang run`."""

from starlang.cli.output import OutputFlags
from starlang.runner.run import RunRequest, run


def command(request: RunRequest, output: OutputFlags) -> None:
    """Run a STAR program, and count its microsteps.

    Example: starlang run dijkstra.star --graph roads.gr --source 1
    """
    output.destination(inputs=request.files()).write(run(request))
