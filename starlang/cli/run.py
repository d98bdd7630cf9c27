"""`starlang run`."""

from starlang.cli.output import TABULAR_FORMATS, OutputFlags
from starlang.runner.run import RunRequest, run


def command(request: RunRequest, output: OutputFlags) -> None:
    """Run a STAR program, and count its microsteps.

    Example: starlang run dijkstra.star --graph roads.gr --source 1
    """
    destination = output.destination((*TABULAR_FORMATS, "npy", "png"), request.files())
    if destination.format == "png":
        from starlang.report.arrays import require_pillow

        require_pillow()
    destination.write(run(request))
