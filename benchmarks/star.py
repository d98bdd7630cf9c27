"""STAR programs against the serial libraries: python -m benchmarks.star"""

import os
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from bitarray.util import urandom
from numpy.typing import NDArray
from scipy.sparse import coo_array, csgraph, csr_array, save_npz

import starlang
from benchmarks.harness import Row, Timed, alternate, complete_graph, peak_bytes, print_rows, timed

ROME = Path(__file__).resolve().parents[2] / "shared" / "graphs" / "rome99.gr"
COMMAND = [str(Path(sys.executable).with_name("starlang")), "run", "dijkstra.star"]
BARE_START = [sys.executable, "-c", "import numpy, lark"]
MEGABYTE = 1e6


def rows() -> Iterator[Row]:
    yield from dijkstra_rows()
    yield prim_row()
    yield floyd_row()
    yield warshall_row()
    yield interpreter_row()
    yield from start_rows()
    yield memory_row()
    if ROME.exists():
        yield rome_row()


def run_only(program: str, graph: Any) -> Timed:
    return lambda: starlang.run(program, graph=graph, engine="native").seconds.run


def require_same(program: str, ours: Any, theirs: Any) -> None:
    if not np.array_equal(ours, theirs):
        raise SystemExit(f"{program} and its peer disagree")


def race(
    program: str,
    graph: Any,
    peer: Callable[[], Any],
    answer: Callable[[starlang.Result], Any] = starlang.Result.to_numpy,
    rounds: int = 5,
) -> list[float]:
    """Check the answer, which also warms the cache, and then time the run alone."""
    graph = starlang.read_graph(graph)
    require_same(program, answer(starlang.run(program, graph=graph, engine="native")), peer())
    return alternate(run_only(program, graph), timed(peer), rounds=rounds)


def sparse_graph(n: int, arcs_each: int) -> csr_array:
    random = np.random.default_rng(2)
    tails = np.repeat(np.arange(n), arcs_each)
    heads = np.concatenate([random.choice(n - 1, arcs_each, replace=False) for _ in range(n)])
    heads += heads >= tails
    weights = random.integers(1, 1001, len(tails)).astype(float)
    return csr_array((weights, (tails.astype(np.int32), heads.astype(np.int32))), shape=(n, n))


def as_csr(matrix: NDArray[Any]) -> csr_array:
    return csr_array(matrix.astype(float))


def dijkstra_rows() -> Iterator[Row]:
    matrix = complete_graph(4096)
    arcs = as_csr(matrix)
    times = race("dijkstra", matrix, lambda: csgraph.dijkstra(arcs, indices=0), rounds=11)
    yield Row("dijkstra.star, n = 4,096, run only", "SciPy dijkstra", *times, at_least=3)

    ours = timed(lambda: starlang.run("dijkstra", graph=matrix).values)
    dense = timed(lambda: csgraph.dijkstra(matrix, indices=0))
    converted = timed(lambda: csgraph.dijkstra(csr_array(matrix), indices=0))
    own, *peers = alternate(ours, dense, converted)
    yield Row("the same, from a NumPy matrix", "SciPy, its faster way", own, min(peers), at_least=2)


def prim_row() -> Row:
    # One triangle holds each edge once, which is the least that SciPy can be given.
    edges = np.triu(complete_graph(4096))
    arcs = as_csr(edges)
    times = race(
        "prim",
        edges + edges.T,
        lambda: csgraph.minimum_spanning_tree(arcs).sum(),
        lambda result: result.weight,
    )
    return Row("prim.star, n = 4,096, run only", "SciPy minimum_spanning_tree", *times, at_least=50)


def floyd_row() -> Row:
    matrix = complete_graph(1024)
    arcs = as_csr(matrix)
    times = race("floyd", matrix, lambda: csgraph.floyd_warshall(arcs))
    return Row("floyd.star, n = 1,024, run only", "SciPy floyd_warshall", *times, at_least=5)


def warshall_row() -> Row:
    arcs = sparse_graph(5000, 8)
    graph = starlang.read_graph(arcs)

    def peer() -> NDArray[Any]:
        return csgraph.shortest_path(arcs, unweighted=True)

    require_same("warshall", starlang.run("warshall", graph=graph).to_numpy(), np.isfinite(peer()))
    times = alternate(run_only("warshall", graph), timed(peer), rounds=3)
    return Row("warshall.star, n = 5,000, run only", "SciPy shortest_path", *times, at_least=5)


def interpreter_row() -> Row:
    matrix = complete_graph(1024)
    graph = starlang.read_graph(matrix)
    expected = csgraph.dijkstra(as_csr(matrix), indices=0)
    operands = {"x": urandom(1024), "y": urandom(1024)}

    def microstep() -> float:
        result = starlang.run("dijkstra", graph=graph, engine="interp")
        require_same("dijkstra", result.to_numpy(), expected)
        return 1e9 * result.seconds.run / result.microsteps

    def bare_and() -> float:
        return 1e3 * timeit.timeit("x & y", globals=operands, number=1_000_000)

    times = alternate(microstep, bare_and)
    return Row("interpreter, a microstep at 1,024 PEs", "bitarray &", *times, at_most=10, unit="ns")


def process(arguments: list[str], cache: str) -> None:
    # An installed package has its bytecode, and so must a checkout that is timed.
    environment = os.environ | {"STARLANG_CACHE": cache, "PYTHONDONTWRITEBYTECODE": ""}
    subprocess.run(arguments, env=environment, check=True, capture_output=True, cwd=cache)


def start_rows() -> Iterator[Row]:
    def cold() -> None:
        with tempfile.TemporaryDirectory() as empty:
            process([*COMMAND, "--engine", "native"], empty)

    with tempfile.TemporaryDirectory() as cache:
        process(COMMAND, cache)
        sides = (lambda: process(COMMAND, cache), cold, lambda: process(BARE_START, cache))
        warm, first, bare = alternate(*map(timed, sides), rounds=11)
    peer = "import numpy, lark"
    yield Row("starlang run dijkstra.star, whole process", peer, warm, bare, at_most=2.5)
    yield Row("the same, native, with an empty cache", peer, first, bare, at_most=8)


def memory_row() -> Row:
    n = 16_384
    arcs = sparse_graph(n, 8)
    heaviest = arcs.max(axis=1).toarray()
    r = int(heaviest.sum() + 1 + heaviest.max()).bit_length()
    with tempfile.TemporaryDirectory() as folder:
        graph, answer = f"{folder}/graph.npz", f"{folder}/answer.csv"
        save_npz(graph, arcs)
        peak = peak_bytes([*COMMAND, "--graph", graph, "--output", answer])
        distances = np.genfromtxt(answer, delimiter=",", skip_header=1, filling_values=np.inf)
    require_same("dijkstra", distances[:, 1], csgraph.dijkstra(arcs, indices=0))
    table = n * n * r / 8
    return Row(
        "dijkstra.star, n = 16,384, sparse, peak memory",
        "the table alone",
        peak / MEGABYTE,
        table / MEGABYTE,
        at_most=round(1.3 + 150 * MEGABYTE / table, 2),
        unit="MB",
    )


def rome_row() -> Row:
    graph = starlang.read_graph(ROME)
    tails, heads, weights = graph.arcs
    # SciPy would sum parallel arcs, so it gets the lightest of each.
    order = np.lexsort((weights, heads, tails))
    _, lightest = np.unique((tails * len(graph) + heads)[order], return_index=True)
    kept = order[lightest]
    places = tails[kept].astype(np.int32), heads[kept].astype(np.int32)
    arcs = coo_array((weights[kept].astype(float), places), shape=(len(graph),) * 2).tocsr()
    times = race("dijkstra", graph, lambda: csgraph.dijkstra(arcs, indices=0))
    return Row("dijkstra.star, Rome's roads, run only", "SciPy dijkstra", *times)


if __name__ == "__main__":
    print_rows(rows())
