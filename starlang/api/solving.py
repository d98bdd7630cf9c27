"""`solve`."""

from starlang.api.result import Result
from starlang.api.wording import speaking_python
from starlang.base.options import taking
from starlang.host import solve as host
from starlang.host.machines.ranks import on_first_rank
from starlang.host.request import SolveRequest


@taking(SolveRequest)
def solve(request: SolveRequest) -> Result:
    """Solve a path problem, as `starlang solve` does. The keywords follow its flags.

    `algebra` may also be an `Algebra`. `timeline` asks a simulated machine to record what each
    processor did. Under `mpiexec` every rank must make the call; rank 0 gets the answer, and the
    others an empty result.
    """
    with speaking_python(SolveRequest) as notes:
        return Result(on_first_rank(request.machine, lambda: host.solve(request)), notes)
