"""`trace`."""

from starlang.api.result import Result
from starlang.api.wording import speaking_python
from starlang.base.options import taking
from starlang.study.trace.run import TraceRequest, take_frames


@taking(TraceRequest)
def trace(request: TraceRequest) -> Result:
    """Run a STAR program on the interpreter, and give its result with `frames`.

    A frame holds the variables in `watch`, as the run is about to start a line in `at`. By default
    they are the main loop and the variables that it changes. The other keywords are those of `run`.
    """
    with speaking_python(TraceRequest) as notes:
        findings, failure = take_frames(request)
        if failure:
            raise failure
    return Result(findings, notes)
