"""Run a function on MPI ranks: those that `mpiexec` gave this program, or ones started for it.

Either way rank 0 deals out the tasks and collects the results. Run as a module, this is one of
the ranks that `run_on_ranks` starts.
"""

import atexit
import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

from starlang.base.computer import core_count
from starlang.base.errors import InputError, RunError, StarError
from starlang.base.extras import how_to_install, require_extra
from starlang.base.text import printable

if TYPE_CHECKING:
    from mpi4py import MPI

Payload = TypeVar("Payload")
Tasks = Sequence[tuple[Any, ...]]

RANK_BYTES = 160 << 20
"""What a Python process with NumPy, MPI and a compiler takes before it holds any data."""

_INSTALL = how_to_install("mpi4py")
_SET_BY_LAUNCHERS = ("PMI_RANK", "PMIX_RANK", "OMPI_COMM_WORLD_RANK")
_SECONDS_TO_STOP = 0.5
_SECONDS_TO_BE_ENDED = 20

_leading = False


def require_mpi() -> None:
    require_extra("mpi4py", "the machine 'mpi'")


def given_ranks() -> int | None:
    """How many ranks `mpiexec` started this program on, if it did."""
    return None if _launched_as() is None else _world().size


def _launched_as() -> int | None:
    return next((int(os.environ[name]) for name in _SET_BY_LAUNCHERS if name in os.environ), None)


def on_first_rank(machine: str | None, work: Callable[[], Payload]) -> Payload | None:
    """Do `work` once. Under `mpiexec`, the other ranks take the tasks it deals, and give None."""
    global _leading
    if machine != "mpi" or _leading or _launched_as() is None:
        return work()
    try:
        world = _world()
    except InputError:
        if _launched_as():
            return None  # Rank 0 has the same error, and tells it.
        raise
    with _ended_by_signals():
        if gone := [rank for rank, here in enumerate(world.allgather(True)) if not here]:
            _end_job(RunError(f"MPI rank {gone[0]} has exited, but the others wait for it"))
    if world.rank > 0:
        with _ended_by_signals():
            while count := world.bcast(None):
                _take_part(count, None, _end_job)
        return None
    _leading = True
    try:
        return work()
    finally:
        _leading = False
        world.bcast(0)


def run_on_ranks(function: Callable[..., Payload], tasks: Tasks) -> list[Payload]:
    """`function(communicator, *task)` on one rank for each task. Both must be picklable."""
    if not _leading:
        return _launch(function, tasks)
    with _ended_by_signals():
        _world().bcast(len(tasks))
        return _take_part(len(tasks), (function, tasks), _end_job)


@cache
def _world() -> "MPI.Intracomm":
    """All the ranks, apart from any messages of the user's own."""
    require_mpi()
    # Not `core_count`: a rank that is bound to a core of its own sees only that one.
    neighbours = int(os.environ.get("MPI_LOCALNRANKS", "1"))
    os.environ.update(_yielding(neighbours, os.cpu_count() or 1))
    try:
        import mpi4py

        mpi4py.rc(initialize=False, finalize=True)
        from mpi4py import MPI
    except (ImportError, RuntimeError):
        raise InputError(f"mpi4py finds no MPI library. {_INSTALL}") from None
    library, version = MPI.get_vendor()
    pmi, pmix = "PMI_RANK" in os.environ, "PMIX_RANK" in os.environ
    size = int(os.environ.get("PMI_SIZE") or os.environ.get("OMPI_COMM_WORLD_SIZE") or 1)
    # Started by a protocol that it lacks, a library aborts, or makes each rank a world of its own.
    lacks_pmix = library == "MPICH" and "pmix" not in MPI.Get_library_version().lower()
    lacks_pmi = library == "Open MPI" and version >= (5,) and size > 1
    if not MPI.Is_initialized() and (pmi == pmix or not (lacks_pmix if pmix else lacks_pmi)):
        MPI.Init_thread()
    if not MPI.Is_initialized() or MPI.COMM_WORLD.size < size:
        launcher = (
            "MPICH's launcher, or another of PMI"
            if pmi
            else "Open MPI's launcher, or another of PMIx"
        )
        raise InputError(
            f"the ranks were started by {launcher}, but mpi4py has loaded {library} "
            f"{version[0]}.{version[1]}, which cannot join them. Use that library's own mpiexec. "
            "Or, for the launcher's MPI, remove ours (pip uninstall mpich), and if need be set "
            "MPI4PY_LIBMPI to the path of its libmpi.so."
        )
    world = MPI.COMM_WORLD.Dup()
    if world.size > 1:
        sys.excepthook = partial(_end_job_uncaught, sys.excepthook)
        # Answers the roll call of `on_first_rank`, should the others have come to another.
        atexit.register(lambda: MPI.Is_finalized() or world.allgather(False))
    return world


def _yielding(ranks: int, cores: int) -> dict[str, str]:
    """With more ranks than cores, one that waits must let the others run."""
    setting = "MPIR_CVAR_ENABLE_HEAVY_YIELD"
    return {setting: os.environ.get(setting, str(int(ranks > cores)))}


@contextmanager
def _ended_by_signals() -> Iterator[None]:
    """A rank that waits inside MPI runs no Python, so it would not see Ctrl-C."""
    signals = (signal.SIGINT, signal.SIGTERM)
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = [signal.signal(number, signal.SIG_DFL) for number in signals]
    try:
        yield
    finally:
        for number, handler in zip(signals, usual, strict=True):
            signal.signal(number, handler)


def _take_part(
    count: int,
    job: tuple[Callable[..., Payload], Tasks] | None,
    fail: Callable[[StarError], NoReturn],
) -> list[Payload]:
    """Called on every rank, and with the job on rank 0, which gets the results."""
    from mpi4py.util import pkl5

    world = _world()
    try:
        team = world.Split(int(world.rank >= count))
        results = []
        if world.rank < count:
            post = pkl5.Intracomm(team)  # For messages of any size.
            if job:
                for rank in range(1, count):
                    post.send((job[0], job[1][rank]), rank)
            function, task = (job[0], job[1][0]) if job else post.recv(source=0)
            results = post.gather(function(team, *task)) or []
        team.Free()
        return results
    except BaseException as error:
        fail(_explain(error))  # The others would wait for this rank for ever.


def _explain(error: BaseException) -> StarError:
    if isinstance(error, StarError):
        return error
    if isinstance(error, MemoryError):
        return RunError(f"MPI rank {_launched_as()} ran out of memory")
    return RunError(f"MPI rank {_launched_as()} failed: {type(error).__name__}: {error}")


def _end_job(error: StarError) -> NoReturn:
    text = printable(f"error: {error}", keep="\n\t")
    _abort(lambda: print(text, file=sys.stderr), error.exit_status)


def _end_job_uncaught(usual_hook: Callable[..., object], *exception: object) -> NoReturn:
    _abort(lambda: usual_hook(*exception), 1)


def _abort(say_why: Callable[[], object], status: int) -> NoReturn:
    """Of ranks that fail together, only the first to publish its name with the launcher speaks."""
    from mpi4py import MPI

    if MPI.Is_finalized():
        say_why()
        sys.exit(status)
    world, first = _world(), None
    with suppress(OSError, ValueError):
        sys.stdout.flush()
    try:
        with suppress(MPI.Exception):
            MPI.Publish_name("starlang-failure", str(world.rank))
            first = MPI.Lookup_name("starlang-failure")
        if first != str(world.rank):
            # It speaks after all if nobody ends the job: not every launcher keeps names.
            time.sleep(_SECONDS_TO_BE_ENDED + min(world.rank, 10))
        say_why()
        sys.stderr.flush()
        time.sleep(0.2)  # For mpiexec to pass the message on.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # MPI would add a message of its own.
    finally:
        MPI.COMM_WORLD.Abort(status)


def _launch(function: Callable[..., Payload], tasks: Tasks) -> list[Payload]:
    require_mpi()
    try:
        with tempfile.TemporaryDirectory(prefix="starlang-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            _save(folder / "job", (function, tasks))
            status = _run_mpiexec(len(tasks), folder)
            if (folder / "failure").exists():
                raise _load(folder / "failure")
            if not (folder / "results").exists():
                raise _lost_rank(status, (folder / "log").read_text(errors="replace"))
            results: list[Payload] = _load(folder / "results")
            return results
    except OSError as error:
        raise RunError(f"cannot start MPI ranks: {error}") from None
    except RecursionError:
        raise RunError("this job is nested too deeply to be sent to MPI ranks") from None


def _run_mpiexec(count: int, folder: Path) -> int:
    # The mpich wheel puts mpiexec beside Python, which need not be on the PATH.
    places = [sysconfig.get_path("scripts"), os.path.dirname(sys.executable), *os.get_exec_path()]
    mpiexec = shutil.which("mpiexec", path=os.pathsep.join(places))
    if mpiexec is None:
        raise InputError(f"the machine 'mpi' needs mpiexec. {_INSTALL}")
    command = [mpiexec, "-n", str(count), sys.executable, "-P", "-m", __name__, str(folder)]
    modules = os.pathsep.join(map(os.path.abspath, sys.path))
    environment = {**os.environ, "PYTHONPATH": modules, "OPENBLAS_NUM_THREADS": "1"}
    # Open MPI 5 would refuse more ranks than cores.
    environment.setdefault("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe")
    environment |= _yielding(count, core_count())
    with (
        (folder / "log").open("wb") as log,
        subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            env=environment,
            start_new_session=True,
        ) as launcher,
    ):
        try:
            while launcher.poll() is None:  # `wait` would hold Ctrl-C back for a moment.
                time.sleep(0.01)
            return launcher.returncode
        finally:
            launcher.terminate()
            with suppress(subprocess.TimeoutExpired):
                launcher.wait(_SECONDS_TO_STOP)
            launcher.kill()
            launcher.wait()


def _lost_rank(status: int, log: str) -> RunError:
    if found := re.search(r"EXIT STRING: (.*\(signal \d+\))", log):
        return RunError(f"an MPI rank was ended from outside: {found[1]}. The others were stopped.")
    last_words = [line for line in map(str.strip, log.splitlines()) if line.strip("=")][-1:]
    return RunError(
        ": ".join([f"the MPI job ended with status {status} and no result", *last_words])
    )


def _save(path: Path, value: object) -> None:
    draft = path.with_suffix(f".{os.getpid()}")
    with draft.open("wb") as file:
        pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)
    draft.replace(path)


def _load(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)


def _end_with_parent(folder: Path) -> NoReturn:
    """mpiexec joins rank 0's input to a pipe from our parent, which closes however that ends."""
    while os.read(0, 1):
        pass
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


def _be_a_rank(folder: Path) -> None:
    def fail(error: StarError) -> NoReturn:
        _save(folder / "failure", error)
        _world().Abort(1)

    try:
        world = _world()
    except InputError as error:
        return _save(folder / "failure", error)
    try:
        if world.rank > 0:
            _take_part(world.size, None, fail)
        else:
            threading.Thread(target=_end_with_parent, args=(folder,), daemon=True).start()
            _save(folder / "results", _take_part(world.size, _load(folder / "job"), fail))
    except Exception as error:
        fail(_explain(error))


if __name__ == "__main__":
    _be_a_rank(Path(sys.argv[1]))
