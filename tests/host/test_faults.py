"""Bad input, limits, interruptions and missing packages."""

import json
import re
import signal
import sys
import threading
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import starlang
from starlang.base.errors import InputError, NoAnswerError, RunError
from starlang.base.feedback import listening
from starlang.host.algebras import compiled
from starlang.host.catalog import ALGORITHMS
from starlang.host.estimates import estimate_seconds
from tests.host.oracles import GAUSSIAN, GREEDY, ITERATIVE, TILED, chain, complete, graph_of
from tests.host.processes import STARLANG, finish, needs_proc, started, without, write_ring


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("jordn", "Did you mean 'jordan'"),
        ("dijkstra.star", "starlang run dijkstra.star"),
        ("jordan --algebra widets", "Did you mean 'widest'"),
        ("jordan --machine mpi", "It runs on: multiprocessor, transputer, threads"),
        ("floyd --machine threads", "It runs on: network, mpi"),
        ("floyd --machine cray", "unknown machine"),
        ("jordan --block 0", "--block takes a whole number of at least 1"),
        ("jordan --procs 0", "--procs takes a whole number of at least 1"),
        ("jordan --machine transputer --procs 4", "at most 3 clients"),
        ("jordan --procs 1000000000000", "at most 65,536"),
        ("floyd --procs 1000000000000", "at most 65,536"),
        ("jordan --machine threads --procs 100000", "at most 1,024"),
        ("floyd --latency -1", "--latency takes a number"),
        ("floyd --op-time nan", "--op-time takes a number"),
        ("floyd --transfer-time inf", "--transfer-time takes a number"),
        ("jordan --closure medium", "unknown closure"),
        ("jacobi --start one", "unknown start"),
        ("jacobi --source 9", "the source '9' is not a vertex"),
        ("jacobi --source all", "For all pairs use jordan"),
        ("jordan --max-memory lots", "--max-memory takes a size"),
        ("jordan --machine threads --format html", "needs a simulated machine"),
        ("prim --algebra reachable", "does not order"),
        ("dijkstra --algebra paths", "can merge two values"),
        ("dijkstra --algebra longest", "the arc a -> b of weight 1"),
    ],
)
def test_a_faulty_call_is_refused(cli, arguments, message):
    outcome = cli("solve", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    "keywords",
    [
        {"procs": 2.5},
        {"procs": True},
        {"block": "two"},
        {"algebra": 3},
        {"latency": "1"},
        {"proc": 2},
    ],
)
def test_a_faulty_keyword_is_refused(keywords):
    with pytest.raises(InputError):
        starlang.solve("jordan", **keywords)


def test_a_setting_with_no_effect_is_noted():
    notes = starlang.solve("jacobi", block=2, seed=1, latency=3).notes
    assert sum("has no effect" in note for note in notes) == 3


@pytest.mark.parametrize(
    ("algebra", "weight"), [("reliable", 11), ("reliable", -1), ("widest", -1)]
)
def test_a_weight_outside_the_algebra_is_named(algebra, weight):
    with pytest.raises(InputError, match=f"the arc 1 -> 0 of weight {weight / 10}"):
        starlang.solve("jordan", graph=graph_of(2, [(0, 1, 5), (1, 0, weight)], 1), algebra=algebra)


@pytest.mark.parametrize("algorithm", GREEDY)
def test_dijkstra_names_a_negative_arc(algorithm):
    with pytest.raises(InputError, match=r"the arc 1 -> 2 of weight -1\. Use "):
        starlang.solve(algorithm, graph=graph_of(3, [(0, 1, 1), (1, 2, -1)]))


@pytest.mark.parametrize("algorithm", ITERATIVE + GAUSSIAN + TILED)
@pytest.mark.parametrize(("algebra", "sign"), [("shortest", 1), ("longest", -1)])
def test_a_cycle_is_an_error_only_where_it_affects_the_answer(algorithm, algebra, sign):
    arcs = [(0, 1, 1), (1, 2, 2), (2, 1, -3), (2, 3, 1), (3, 4, -5), (5, 0, 2)]
    options = {"graph": graph_of(6, [(u, v, sign * w) for u, v, w in arcs]), "algebra": algebra}
    with pytest.raises(NoAnswerError, match=f"tive cycle 1 -> 2 -> 1 of weight {-sign}"):
        starlang.solve(algorithm, **options)
    after = starlang.solve(algorithm, source=3, **options)
    assert after.values == [None, None, None, 0, -5 * sign, None]
    before = starlang.solve(algorithm, target=0, **options)
    assert before.values == [0, None, None, None, None, 2 * sign]
    short_of_it = starlang.solve(algorithm, source=5, target=0, **options)
    assert (short_of_it.values, short_of_it.path, short_of_it.length) == (
        None,
        ["5", "0"],
        2 * sign,
    )


@pytest.mark.parametrize("algorithm", ["jacobi", "dijkstra", "jordan", "squaring"])
@pytest.mark.parametrize("algebra", ["shortest", "reachable"])
def test_no_path_is_no_answer(algorithm, algebra):
    with pytest.raises(NoAnswerError, match="no path from 2 to 0"):
        starlang.solve(algorithm, graph=chain(3), source=2, target=0, algebra=algebra)


def test_paths_are_limited():
    with pytest.raises(InputError, match="at most 200,000 paths"):
        starlang.solve("jordan", graph=complete(30), algebra="paths")


def test_a_reliability_never_rounds_to_no_path():
    def faint(n):
        graph = graph_of(n, [(at, at + 1, 3) for at in range(n - 1)], decimals=50)
        return starlang.solve("jacobi", graph=graph, algebra="reliable").values

    assert faint(4) == [1, 3e-50, 9e-100, 27e-150]
    with pytest.raises(RunError, match="where floats end"):
        faint(9)


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize(
    ("algorithm", "ends"), [("jacobi", {"source": 0}), ("jacobi", {"target": 2}), ("floyd", {})]
)
def test_a_faint_arc_is_refused_only_if_a_path_is_lost(algorithm, ends, dense):
    def solve(second):
        weights = np.array([[0, 1e-200, 0], [0, 0, second], [0, 0, 0]])
        arcs = graph_of(3, [(0, 1, 1), (1, 2, 10**200 if second == 1 else 1)], decimals=200)
        graph = weights if dense else arcs
        return starlang.solve(algorithm, graph=graph, algebra="reliable", **ends)

    assert 1e-200 in solve(1).to_numpy()
    with pytest.raises(RunError, match="where floats end"):
        solve(1e-200)


@pytest.mark.parametrize("algebra", ["widest", "reliable"])
def test_a_forest_has_no_edge_of_zero_where_zero_is_no_arc(algebra):
    graph = graph_of(3, [(0, 1, 0), (1, 2, 1)])
    assert starlang.solve("prim", graph=graph, algebra=algebra).edges == [("1", "2", 1)]


@pytest.mark.parametrize("largest", [1e-3, 1, 1e6])
def test_the_rounding_that_is_advised_brings_sums_within_64_bits(largest):
    def notes(weights):
        return " ".join(starlang.solve("jacobi", graph=weights, machine="threads").notes)

    weights = np.random.default_rng(0).random((30, 30)) ** 2 * largest
    decimals = int(re.search(r"numpy.round\(weights, (\d+)\)", notes(weights))[1])
    assert largest * 10**decimals > 1e15
    assert "64 bits" not in notes(np.round(weights, decimals))


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name not in ITERATIVE])
def test_too_large_a_matrix_is_refused_before_it_is_allocated(algorithm):
    graph = chain(20_000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"needs .* GB, and max_memory= allows 100"):
            starlang.solve(algorithm, graph=graph, max_memory="100M")
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


QUESTIONS = {
    "plain": {},
    "path": {"source": 0, "target": 5, "algebra": "reachable"},
    "weak": {"closure": "weak"},
    "ranks": {"algebra": "widest"},
    "harmless cycle": {"source": 0, "target": 5},
}


@pytest.mark.parametrize(
    ("algorithm", "question", "dense"),
    [
        *((name, "plain", True) for name in ("escalator", "floyd", "squaring", "prim")),
        *(("jordan", question, dense) for question in QUESTIONS for dense in (True, False)),
        *(("dijkstra", question, False) for question in ("plain", "path", "ranks")),
        ("dijkstra", "weak", True),
        ("jacobi", "plain", True),
        ("jacobi", "harmless cycle", True),
    ],
)
def test_a_run_stays_within_the_memory_that_it_asks_for(algorithm, question, dense):
    weights = complete(200) * (np.arange(200) + 1 if question == "ranks" else 1)
    if question == "harmless cycle":
        weights[-1], weights[:, -1], weights[-1, -1] = 0, 0, -1

    def fresh():  # A graph keeps the list of arcs that a run has made.
        graph = starlang.read_graph(weights)
        return graph if dense else replace(graph, storage=graph.arcs)

    graph = fresh()
    starlang.solve(algorithm, graph=weights[-9:, -9:], **QUESTIONS[question])  # For imports.
    tracemalloc.start()
    try:
        starlang.solve(algorithm, graph=graph, **QUESTIONS[question])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    with pytest.raises(InputError, match=f"{algorithm} on 200 vertices needs"):
        starlang.solve(algorithm, graph=fresh(), max_memory=peak, **QUESTIONS[question])


def test_the_paths_that_are_listed_count_against_the_memory():
    with pytest.raises(InputError, match=r"allows 10.0 MB\. Most of that is for the arcs"):
        starlang.solve("jordan", graph=complete(8), algebra="paths", max_memory="10M")


def test_a_long_simulation_says_so_before_it_starts():
    def stop(text):
        raise TimeoutError(text)

    warning = r"simulation may take about \d+ .* --block 125 or --machine threads"
    with listening(stop), pytest.raises(TimeoutError, match=warning):
        starlang.solve("jordan", graph=chain(1000), block=1)
    assert estimate_seconds("jordan", chain(1000), machine="threads") < 5


@needs_proc
@pytest.mark.parametrize(
    "arguments",
    [
        "jordan --machine transputer",
        "jordan --machine threads --procs 2 --block 3000",
        "squaring --procs 64",
    ],
)
def test_ctrl_c_ends_a_run_quietly(arguments, tmp_path):
    flags = ["--graph", write_ring(tmp_path / "g.txt", 6000), "--output", tmp_path / "out.csv"]
    with started(*STARLANG, "solve", *arguments.split(), *flags) as job:
        job.wait_for_work(1.3)
        job.process.send_signal(signal.SIGINT)
        status, out, err = job.end()
    assert (status, out) == (130, "")
    assert all(line.startswith(("note:", "warning:")) for line in err.splitlines()), err
    assert [path.name for path in tmp_path.iterdir()] == ["g.txt"]


def solve_on_threads(**environment):
    done = finish(
        *STARLANG, *["solve", "jacobi", "--machine", "threads", "--format", "json"], **environment
    )
    assert json.loads(done.stdout)["values"] == [0, 0.5, 0.3, 0.1], done.stderr


def test_kernels_compile_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "home").write_text("a file, so that not even root can make a folder here")
    solve_on_threads(HOME=str(tmp_path / "home"), STARLANG_CACHE="", XDG_CACHE_HOME="")


def test_a_damaged_cache_is_dropped(tmp_path):
    solve_on_threads(STARLANG_CACHE=str(tmp_path))
    (entry,) = tmp_path.rglob("*.nbc")
    entry.write_bytes(entry.read_bytes()[:100])
    solve_on_threads(STARLANG_CACHE=str(tmp_path))
    assert not entry.exists()


def test_compiling_on_two_threads_leaves_numbas_cache_folder_as_it_was(monkeypatch):
    numba = pytest.importorskip("numba")
    build = compiled._compile.__wrapped__
    second = threading.Thread(target=build, args=("close", "sum", "int16"))
    second_inside, first_done = threading.Event(), threading.Event()

    def njit(*arguments, **options):
        # If it is let in, the second begins after the first and ends after it.
        if threading.current_thread() is second:
            second_inside.set()
            first_done.wait()
        else:
            second.start()
            second_inside.wait(0.2)
        return lambda loop: loop

    monkeypatch.setattr(numba, "njit", njit)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "the user's")
    build("close", "sum", "int8")
    first_done.set()
    second.join()
    assert numba.config.CACHE_DIR == "the user's"


def test_without_numba_threads_say_so_and_still_answer():
    done = finish(
        *without("numba"), *["solve", "jordan", "--machine", "threads", "--format", "json"]
    )
    assert "numba is not installed" in done.stderr
    assert json.loads(done.stdout)["values"] == starlang.solve("jordan").values


def test_simulated_machines_need_neither_numba_nor_mpi():
    script = (
        "import sys, starlang; sys.modules.update(numba=None, llvmlite=None, mpi4py=None)\n"
        "from starlang.host.catalog import ALGORITHMS\n"
        "for name in ALGORITHMS: assert len(starlang.solve(name).notes) == 1\n"
        "starlang.solve('jordan', machine='transputer')"
    )
    done = finish(sys.executable, "-c", script)
    assert done.returncode == 0, done.stderr


def test_the_missing_mpi_extra_is_named():
    done = finish(*without("mpi4py"), "solve", "floyd", "--machine", "mpi")
    assert done.returncode == 2
    assert "-m pip install mpi4py mpich" in done.stderr
