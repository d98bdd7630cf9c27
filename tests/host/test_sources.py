"""`starlang run --source all`, on threads and on MPI ranks."""

import json
import signal

import pytest
from scipy.sparse import csgraph

import starlang
from starlang.base.errors import InputError, RunError
from tests.host.oracles import complete
from tests.host.processes import (
    MPIEXEC,
    STARLANG,
    finish,
    needs_mpi,
    needs_proc,
    started,
    write_ring,
)

WEIGHTS = complete(11)
FAILS_FROM_THREE = """
procedure Odd(T: table; s: integer; var D: table);
var k: integer;
begin
  write(s);
  k := 1;
  if s >= 3 then k := k div (s - s);
  TCOPY1(T, 1, size(T) div 11, D)
end;
"""


@pytest.mark.parametrize(
    ("engine", "machine", "procs"),
    [
        ("interp", None, 2),
        ("native", "threads", 3),
        pytest.param("native", "mpi", 2, marks=needs_mpi),
    ],
)
def test_all_pairs_and_the_total_microsteps(engine, machine, procs):
    options = {"graph": WEIGHTS, "engine": engine}
    result = starlang.run("dijkstra", source="all", machine=machine, procs=procs, **options)
    alone = [starlang.run("dijkstra", source=name, **options) for name in result.vertices]
    assert result.values == csgraph.dijkstra(WEIGHTS).tolist()
    assert result.microsteps == sum(run.microsteps for run in alone)
    assert result.machine == {"name": machine or "threads", "procs": procs}


@needs_mpi
def test_under_mpiexec_one_rank_prints():
    command = ["run", "dijkstra", "--source", "all", "--machine", "mpi", "--format", "json"]
    printed = json.loads(finish(MPIEXEC, "-n", 2, *STARLANG, *command).stdout)
    assert printed["values"] == starlang.run("dijkstra", source="all").values
    assert printed["machine"] == {"name": "mpi", "procs": 2}


def test_a_failure_names_the_first_source_that_meets_it(tmp_path):
    (program := tmp_path / "odd.star").write_text(FAILS_FROM_THREE)
    with pytest.raises(RunError, match=r"(?s)zero.*in the run from 2\)"):
        starlang.run(program, graph=WEIGHTS, source="all", procs=4)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"source": "all", "machine": "network"}, "Choose from: threads, mpi"),
        ({"source": "all", "procs": 0}, "at least 1"),
        ({"source": "all", "procs": 10**12}, "too many"),
        ({"machine": "threads"}, "does not apply"),
        ({"procs": 0}, "at least 1"),
    ],
)
def test_faulty_settings_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        starlang.run("dijkstra", **keywords)


@needs_proc
def test_ctrl_c_ends_all_the_threads(tmp_path):
    flags = ["--graph", write_ring(tmp_path / "g.txt", 3000), "--engine", "native"]
    with started(*STARLANG, "run", "dijkstra", "--source", "all", "--procs", 2, *flags) as job:
        job.wait_for_work(1.5)
        job.process.send_signal(signal.SIGINT)
        status, out, err = job.end()
    assert (status, out, "Traceback" in err) == (130, "", False)
