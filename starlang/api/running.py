"""`run`."""

from starlang.api.result import Result
from starlang.api.wording import speaking_python
from starlang.base.options import taking
from starlang.runner import run as runner


@taking(runner.RunRequest)
def run(request: runner.RunRequest) -> Result:
    """Run a STAR program, given by path or by a bundled program's name.

    The keywords are the flags of `starlang run`; `inputs` stands for `--set`.
    """
    with speaking_python(runner.RunRequest) as notes:
        if request.machine != "mpi":  # Other runs load nothing of MPI's.
            return Result(runner.run(request), notes)
        from starlang.host.machines.ranks import on_first_rank

        return Result(on_first_rank("mpi", lambda: runner.run(request)), notes)
