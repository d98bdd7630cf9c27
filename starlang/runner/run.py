"""`starlang.run`."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar, Unpack

from starlang.engines.choose import check_engine, execute
from starlang.errors import InputError
from starlang.feedback import collecting_notes
from starlang.keywords import checking_types
from starlang.lang.loading import PathLike
from starlang.result import Result
from starlang.runner.task import prepare

if TYPE_CHECKING:
    from starlang.graphs.read import ReadOptions

Value = TypeVar("Value")


@checking_types
def run(
    program: PathLike,
    *,
    graph: Any = None,
    source: object = None,
    target: object = None,
    inputs: Mapping[str, Any] | None = None,
    entry: str | None = None,
    pes: int | None = None,
    algebra: PathLike | None = None,
    engine: str = "auto",
    max_steps: int | None = None,
    max_memory: int | str | None = None,
    profile: bool = False,
    raw: bool = False,
    machine: str | None = None,
    procs: int | None = None,
    **reading: "Unpack[ReadOptions]",
) -> Result:
    """Run a STAR program, given by path or by a bundled program's name.

    The keywords are the flags of `starlang run`; `inputs` stands for `--set`.
    """

    def prepare_and_run() -> Result:
        check_engine(engine)
        task = prepare(
            program,
            graph=graph,
            source=source,
            target=target,
            inputs=inputs,
            entry=entry,
            pes=pes,
            algebra=algebra,
            max_steps=max_steps,
            max_memory=max_memory,
            raw=raw,
            **reading,
        )
        if (machine is not None or procs is not None) and (profile or not task.every_source):
            raise InputError(
                "--machine and --procs do not apply: they share out the runs that --source all "
                "makes of a single-source program, without --profile"
            )
        if profile:
            from starlang.study.profiler import run_profiled

            return run_profiled(task, engine)
        if task.every_source:
            from starlang.runner.sources import run_every_source

            return run_every_source(task, engine, machine, procs)
        return task.result(execute(task.job, engine))

    with collecting_notes() as notes:
        result = once(machine, prepare_and_run) or Result()
    result.notes = notes
    return result


def once(machine: str | None, work: Callable[[], Value]) -> Value | None:
    """Do `work`; under `mpiexec`, on the first rank alone. Other runs load nothing of MPI's."""
    if machine != "mpi":
        return work()
    from starlang.host.machines.ranks import on_first_rank

    return on_first_rank(machine, work)
