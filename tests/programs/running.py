"""Run a program on both engines, and hold it to the cost in its header."""

import random
import re
from itertools import pairwise

import networkx as nx
import numpy as np

import starlang
from starlang.base.bounds import Bound
from starlang.base.files import bundled
from starlang.binding.request import Request
from starlang.engines.choose import execute, native_is_available
from starlang.graphs.graph import Arcs, Dense, Graph
from starlang.lang.loading import find_program
from starlang.runner import run as runner

ENGINES = ["interp", "native"] if native_is_available() else ["interp"]
SAMPLES = bundled("programs") / "samples"
_COMPARED = ("values", "predecessors", "path", "length", "edges", "outputs", "microsteps")


def prepare(program, **keywords):
    return runner.prepare(Request(program, **keywords))


def run(program, graph=None, *, engines=ENGINES, **keywords):
    first, *others = (
        starlang.run(program, graph=graph, engine=engine, **keywords) for engine in engines
    )
    for other in others:
        assert [getattr(other, key) for key in _COMPARED] == [
            getattr(first, key) for key in _COMPARED
        ]
        np.testing.assert_equal(decoded(other), decoded(first))  # NaN stands for no path
    return first


def decoded(result):
    return {name: np.asarray(value).tolist() for name, value in (result.decoded or {}).items()}


def assert_within_bound(program, graph, **keywords):
    """The bound is that of the program's own first case, for each of its iterations."""
    text = find_program(program).read_text()
    bound = Bound(re.search(r"expect microsteps <= (?:\d\*(?=\(25))?(.*)", text)[1])
    binding = prepare(program, graph=graph, **keywords)
    outcome = execute(binding.job, ENGINES[-1])
    assert outcome.microsteps <= bound.value(binding.sizes) * outcome.outputs.get("iterations", 1)


def graph_of(n, arcs, decimals=0):
    """Vertices "0", "1", ..., and (tail, head, scaled weight) triples."""
    tails, heads = (np.array([arc[end] for arc in arcs], np.int64) for end in (0, 1))
    weights = [weight for _, _, weight in arcs]
    dtype = object if any(abs(weight) >> 63 for weight in weights) else np.int64
    storage = Arcs(tails, heads, np.array(weights, dtype))
    return Graph([str(vertex) for vertex in range(n)], storage, decimals)


def as_matrix(graph):
    """The same graph in dense storage, with the lightest of parallel arcs."""
    n, (tails, heads, listed) = len(graph), graph.arcs
    weights, present = np.zeros((n, n), listed.dtype), np.zeros((n, n), bool)
    for arc in np.argsort(listed)[::-1]:
        weights[tails[arc], heads[arc]], present[tails[arc], heads[arc]] = listed[arc], True
    return Graph(graph.vertices, Dense(weights, present), graph.decimals)


def random_graph(n, seed, *, negative=False, weights=(0, 0, 1, 2, 2, 7, 50), unit=1):
    """With zero weights, ties, loops, parallel arcs and unreachable vertices."""
    rng = random.Random(seed * 1000 + n)
    count = rng.choice([n, 2 * n, 3 * n, min(n * n, 8 * n)])
    ends = [(rng.randrange(n), rng.randrange(n)) for _ in range(count)]
    # Differences of heights make negative arcs, and leave each cycle's weight as it was.
    heights = [rng.randrange(10) * negative for _ in range(n)]
    arcs = [(u, v, (rng.choice(weights) + heights[u] - heights[v]) * unit) for u, v in ends]
    return graph_of(n, arcs)


def peer_of(graph, kind=nx.MultiDiGraph):
    peer = nx.empty_graph(len(graph), kind)
    peer.add_weighted_edges_from(zip(*(column.tolist() for column in graph.arcs), strict=True))
    return peer


def distances(graph, source):
    found = nx.single_source_bellman_ford_path_length(peer_of(graph), source)
    return [found.get(vertex) for vertex in range(len(graph))]


def weights_along(graph, path, join=min):
    peer = peer_of(graph)
    steps = pairwise(map(int, path))
    return [join(arc["weight"] for arc in peer[u][v].values()) for u, v in steps]
