"""`starlang trace`."""

from starlang.cli.output import TABULAR_FORMATS, OutputFlags
from starlang.study.trace.run import TraceRequest, record, take_frames


def command(request: TraceRequest, output: OutputFlags) -> None:
    """Show a STAR program's variables each time it reaches a line.

    An --output that ends in .html gets a page that steps through the whole run.

    Example: starlang trace dijkstra.star --watch U,D,k
    """
    destination = output.destination((*TABULAR_FORMATS, "html"), request.files())
    if destination.format == "html":
        from starlang.report.trace_page import write_trace

        recording, failure = record(request)
        with destination.open() as stream:
            write_trace(recording, stream)
    else:
        findings, failure = take_frames(request)
        destination.write(findings)
    if failure:
        raise failure
