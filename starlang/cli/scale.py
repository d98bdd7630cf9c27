"""`starlang scale`."""

from dataclasses import replace
from typing import Annotated

from starlang.base.errors import RunError
from starlang.base.extras import require_extra
from starlang.base.options import argument
from starlang.binding.request import file_named
from starlang.cli.output import TABULAR_FORMATS, OutputFlags
from starlang.study.scale.request import ScaleRequest

_PLOT_FORMATS = ("svg", "png", "pdf")


def command(
    request: ScaleRequest,
    others: Annotated[list[str] | None, argument("OTHER", "More, to set beside the first.")] = None,
    *,
    output: OutputFlags,
) -> None:
    """Measure how cost grows with the graph or the table, and test a claimed bound.

    Exits 1 if the ratio of cost to bound keeps growing, on random inputs or on the costliest.
    A .svg, .png or .pdf --output is a plot.

    Example: starlang scale dijkstra.star --bound "r*n"
    """
    from starlang.report import plots
    from starlang.report.scaling import why_broken, write_scalings
    from starlang.study.scale.run import scale

    names = list(dict.fromkeys([request.program, *(others or ())]))
    files = [*names, *(f"{name}.star" for name in names), request.algebra, request.device]
    files += map(file_named, (request.inputs or {}).values())
    destination = output.destination((*TABULAR_FORMATS, *_PLOT_FORMATS), files)
    if destination.format in _PLOT_FORMATS:
        require_extra("matplotlib", "a plot")
    studies = [scale(replace(request, program=name)) for name in names]
    with destination.open() as stream:
        if destination.format in _PLOT_FORMATS:
            plots.write_plot(studies, destination.format, stream.buffer)
        else:
            write_scalings(studies, destination.format, stream)
        stream.flush()
    if broken := [why_broken(study) for study in studies if study.bound_holds is False]:
        raise RunError("; ".join(broken))
