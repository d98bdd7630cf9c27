"""Real MPI ranks: those that a cluster's mpiexec gives, and those that solve starts itself."""

import json
import math
import os
import signal
import sys

import pytest

import starlang
from tests.host.processes import (
    MPIEXEC,
    STARLANG,
    finish,
    needs_mpi,
    needs_proc,
    started,
    wait_until,
)

pytestmark = needs_mpi

ALGEBRA = """
import math, os, pathlib, time, starlang

def add(a, b):
    if os.environ.get("PMI_RANK") == os.environ.get("FAILING_RANK", "none"):
        raise ValueError("a fault on one rank")
    if os.environ.get("PMI_RANK") == os.environ.get("ENDLESS_RANK", "none"):
        pathlib.Path(__file__).with_name(f"{os.getpid()}.pid").touch()
        time.sleep(10**6)
    return a + b

algebra = starlang.Algebra(join=lambda a, b: min(a, b), product=add, zero=math.inf, unit=0)
"""


@pytest.fixture
def algebra_file(tmp_path):
    (path := tmp_path / "mine.py").write_text(ALGEBRA)
    return path


@pytest.mark.parametrize("ranks", [1, 2, 4])
def test_every_algorithm_agrees_with_the_oracle(ranks):
    command = [sys.executable, "-m", "mpi4py", "-m", "tests.host.under_mpiexec"]
    done = finish(MPIEXEC, "-n", ranks, *command, MPIR_CVAR_ENABLE_HEAVY_YIELD="1")
    assert (done.returncode, done.stdout) == (0, f"checked on {ranks}\n"), done.stderr


def test_solve_starts_its_own_ranks(algebra_file):
    result = starlang.solve("floyd-pipelined", machine="mpi", procs=5, algebra=algebra_file)
    assert result.values == starlang.solve("floyd").values
    assert result.machine["grid"] == "2x2"
    assert result.machine["busy"][4] == 0 < result.machine["busy"][3]
    assert "1 will stay idle" in result.notes[-1]


def test_under_mpiexec_one_rank_prints():
    command = [MPIEXEC, "-n", 3, *STARLANG, "solve", "prim", "--machine", "mpi"]
    done = finish(*command, "--format", "json")
    assert json.loads(done.stdout)["weight"] == 8
    assert done.stderr.count("no --graph") == 1


@pytest.mark.parametrize(
    "command", ["solve prim --source z", "scale floyd --sizes 1", "run dijkstra --sorce", "compare"]
)
def test_under_mpiexec_a_faulty_command_is_refused_once(command):
    done = finish(MPIEXEC, "-n", 2, *STARLANG, *command.split(), "--machine=mpi")
    assert (done.returncode, done.stdout, done.stderr.count("error:")) == (2, "", 1)


def test_scale_uses_as_many_of_the_given_ranks_as_each_run_asks_for():
    flags = ["--machine", "mpi", "--sizes", "4,8", "--format", "json"]
    done = finish(MPIEXEC, "-n", 2, *STARLANG, "scale", "dijkstra", *flags)
    series = json.loads(done.stdout)["series"]
    assert [[point["procs"] for point in each["points"]] for each in series] == [[1, 1], [2, 2]]


SCRIPT = """
import os, sys, starlang
rank = int(os.environ["PMI_RANK"])
def solve(source="a"):
    return starlang.solve("dijkstra", machine="mpi", source=source)
{}
if solve().values:
    print("solved")
"""


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("solve('nowhere')", "InputError: "),
        ("solve(); 1 / (rank - 1)", "ZeroDivisionError"),
        ("solve(); 1 / 0", "ZeroDivisionError"),
        ("solve(); rank or sys.exit(0)", "error: MPI rank 0 has exited"),
        ("solve(); rank == 2 and sys.exit(3)", "error: MPI rank 2 has exited"),
    ],
)
def test_a_script_that_fails_on_any_rank_ends_the_job_with_one_message(lines, message):
    done = finish(MPIEXEC, "-n", 3, sys.executable, "-c", SCRIPT.format(lines))
    assert (done.returncode, done.stdout, done.stderr.count(message)) == (1, "", 1), done.stderr


def test_a_script_may_catch_an_error_and_go_on():
    lines = "try: solve('nowhere')\nexcept starlang.StarError: print('caught')"
    done = finish(MPIEXEC, "-n", 2, sys.executable, "-c", SCRIPT.format(lines))
    assert (done.returncode, done.stdout) == (0, "caught\nsolved\n"), done.stderr


@pytest.mark.parametrize(
    ("launcher", "rank", "size"),
    [("Open MPI", "PMIX_RANK", "OMPI_COMM_WORLD_SIZE"), ("MPICH", "PMI_RANK", "PMI_SIZE")],
)
def test_a_launcher_that_the_library_cannot_join_is_named_once(launcher, rank, size):
    command = [*STARLANG, "solve", "floyd", "--machine", "mpi"]
    first, second = (finish(*command, **{rank: number, size: "2"}) for number in "01")
    assert (first.returncode, first.stdout) == (2, "")
    for words in (f"{launcher}'s launcher", "loaded MPICH", "pip uninstall mpich"):
        assert words in first.stderr
    assert (second.returncode, second.stdout, "error:" in second.stderr) == (0, "", False)


@pytest.mark.parametrize("launcher", [[], [MPIEXEC, "-n", 2]])
def test_a_failing_rank_ends_the_job_with_one_message(launcher, algebra_file, tmp_path):
    flags = ["--machine", "mpi", "--procs", 2, "--algebra", algebra_file]
    flags += ["--output", tmp_path / "out.json"]
    done = finish(*launcher, *STARLANG, "solve", "floyd", *flags, FAILING_RANK="1")
    assert done.returncode == 1
    assert done.stderr.count("error:") == 1
    assert done.stderr.endswith("raised ValueError: a fault on one rank\n")
    assert os.listdir(tmp_path) == ["mine.py"]


@needs_proc
@pytest.mark.parametrize("ending", ["a rank is killed", "Ctrl-C", "the command is killed"])
def test_nothing_outlives_a_job_that_is_ended(ending, algebra_file, tmp_path):
    (folder := tmp_path / "work").mkdir()
    flags = ["--algebra", algebra_file, "--output", folder / "out.json"]
    command = [*STARLANG, "solve", "floyd", "--machine", "mpi", "--procs", 2, *flags]
    with started(*command, TMPDIR=str(folder), ENDLESS_RANK="1") as job:
        wait_until(lambda: any(tmp_path.glob("*.pid")))
        rank = int(next(tmp_path.glob("*.pid")).stem)
        assert rank in job.alive()
        if ending == "a rank is killed":
            os.kill(rank, signal.SIGKILL)
        else:
            job.process.send_signal(signal.SIGINT if ending == "Ctrl-C" else signal.SIGKILL)
        status, out, err = job.end()
    errors = [line for line in err.splitlines() if not line.startswith(("note:", "warning:"))]
    if ending == "a rank is killed":
        assert status == 1
        assert len(errors) == 1
        assert "signal 9" in errors[0]
    else:
        assert (status, errors) == (130 if ending == "Ctrl-C" else -9, [])
    assert (out, os.listdir(folder)) == ("", [])


def test_an_algebra_that_other_ranks_cannot_load_is_refused():
    algebra = starlang.Algebra(join=min, product=lambda a, b: a + b, zero=math.inf, unit=0)
    with pytest.raises(starlang.StarError, match="in a file of its own"):
        starlang.solve("floyd", algebra=algebra, machine="mpi")


def test_the_memory_of_the_ranks_is_counted(cli):
    outcome = cli("solve", "floyd", "--machine", "mpi", "--procs", 36, "--max-memory", "1G")
    assert outcome.status == 2
    assert "fewer --procs" in outcome.err
