"""`starlang scale`."""

from starlang.base.errors import RunError
from starlang.binding.request import file_named
from starlang.cli.output import TABULAR_FORMATS, OutputFlags
from starlang.study.scale_request import ScaleRequest

_PLOT_FORMATS = ("svg", "png")


def command(request: ScaleRequest, output: OutputFlags) -> None:
    """Measure how cost grows with the graph or the table, and test a claimed bound.

    Exits 1 if the ratio of cost to bound keeps growing. An --output in .svg or .png gets a plot.

    Example: starlang scale dijkstra.star --bound "r*n"
    """
    from starlang.report import plots
    from starlang.report.scaling import write_scaling
    from starlang.study.scale import scale

    files = [request.program, f"{request.program}.star", request.algebra, request.device]
    files += map(file_named, (request.inputs or {}).values())
    destination = output.destination((*TABULAR_FORMATS, *_PLOT_FORMATS), files)
    if destination.format in _PLOT_FORMATS:
        plots.require_matplotlib()
    scaling = scale(request)
    with destination.open() as stream:
        if destination.format in _PLOT_FORMATS:
            plots.write_plot(scaling, destination.format, stream.buffer)
        else:
            write_scaling(scaling, destination.format, stream)
        stream.flush()
    if scaling.bound_holds is False:
        raise RunError(f"the cost of {request.program} grows faster than {scaling.bound}")
