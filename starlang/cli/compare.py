"""`starlang compare`."""

from starlang.base.errors import RunError
from starlang.cli.output import OutputFlags
from starlang.report.comparison import write_comparison
from starlang.study.compare.run import CompareRequest, compare


def command(request: CompareRequest, output: OutputFlags) -> None:
    """Solve one problem with every program and algorithm, and compare their costs.

    Exits 1 if an answer differs, or one of your programs gives none.

    Example: starlang compare single-source --graph roads.gr
    """
    own = request.programs or []
    destination = output.destination(
        inputs=[request.graph, request.device, *own, *(f"{name}.star" for name in own)]
    )
    comparison = compare(request)
    with destination.open() as stream:
        write_comparison(comparison, destination.format, stream)
        stream.flush()
    if wrong := [f"{each.name} {each.verdict}" for each in comparison.solvers if each.difference]:
        raise RunError("; ".join(wrong))
