"""Small graphs, and their answers by brute force over NetworkX's list of every elementary path."""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import starlang
from starlang.graphs.graph import Arcs, Graph
from starlang.host.catalog import ALGORITHMS

ITERATIVE = ["jacobi", "seidel-async", "seidel-segments", "seidel-exact"]
GAUSSIAN = ["jordan", "escalator"]
GREEDY = ["dijkstra", "source-partitioned", "source-parallel"]
TILED = ["floyd", "floyd-pipelined", "squaring"]
ALGEBRAS = ["shortest", "longest", "reliable", "widest", "minimax", "reachable", "paths"]

# For each algebra: the value of a path from its weights, and the best of several values.
MEANINGS = {
    "shortest": (sum, min),
    "longest": (sum, max),
    "reliable": (math.prod, max),
    "widest": (lambda weights: min(weights, default=math.inf), max),
    "minimax": (lambda weights: max(weights, default=-math.inf), min),
    "reachable": (lambda weights: True, any),
}


def graph_of(n, arcs, decimals=0):
    """Vertices "0", "1", ..., and (tail, head, scaled weight) triples."""
    tails, heads, weights = ([arc[at] for arc in arcs] for at in range(3))
    wide = any(abs(weight) >= 2**63 for weight in weights)
    columns = np.array(tails, np.int64), np.array(heads, np.int64)
    storage = Arcs(*columns, np.array(weights, object if wide else np.int64))
    return Graph([str(vertex) for vertex in range(n)], storage, decimals)


def chain(n):
    return graph_of(n, [(vertex, vertex + 1, 1) for vertex in range(n - 1)])


def complete(n, seed=0):
    weights = np.random.default_rng(seed).integers(1, 1000, (n, n))
    np.fill_diagonal(weights, 0)
    return weights


@cache
def random_graph(algebra, seed, *, improving=True):
    """With loops, parallel arcs, ties and zero cycles, and often disconnected."""
    rng = random.Random(seed)
    n = [7, 5, 7, 6, 2, 7, 1][seed % 7]
    ends = [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(n, 3 * n))]
    if algebra == "reliable":
        return graph_of(n, [(*arc, rng.choice([0, 3, 7, 9, 10, 10])) for arc in ends], decimals=1)
    # Differences of heights make negative arcs, and leave each cycle's weight as it was.
    heights = [rng.randint(0, 9) * (improving and algebra != "widest") for _ in range(n)]
    sign = -1 if algebra == "longest" else 1
    weights = [rng.choice([0, 0, 1, 2, 50]) + heights[u] - heights[v] for u, v in ends]
    arcs = [(*arc, sign * weight) for arc, weight in zip(ends, weights, strict=True)]
    return graph_of(n, arcs, decimals=seed % 2)


def to_networkx(graph):
    peer = nx.empty_graph(len(graph), nx.MultiDiGraph)
    for tail, head, weight in zip(*(column.tolist() for column in graph.arcs), strict=True):
        peer.add_edge(tail, head, weight=Fraction(weight, 10**graph.decimals))
    return peer


def _best(algebra, candidates):
    value, choose = MEANINGS[algebra]
    best = choose(map(value, candidates)) if candidates else None
    if algebra == "reachable":
        return bool(best)
    if best is None or (algebra in ("reliable", "widest") and best == 0):
        return None
    return best if isinstance(best, int) else float(best)


@cache
def closure(graph, algebra, weak=False):
    peer = to_networkx(graph)

    def routes(source, target):
        return list(nx.all_simple_edge_paths(peer, source, target))

    def value(source, target):
        found = routes(source, target)
        if weak and source == target:
            closing = peer.in_edges(target, keys=True)
            found = [[*route, arc] for arc in closing for route in routes(source, arc[0])]
        if algebra != "paths":
            return _best(algebra, [[peer.edges[arc]["weight"] for arc in arcs] for arcs in found])
        listed = {(source, *(arc[1] for arc in arcs)) for arcs in found}
        elementary = sorted(path for path in listed if len(set(path)) == len(path))
        return [list(map(str, path)) for path in elementary] or None

    return [[value(source, target) for target in peer] for source in peer]


def assert_is_best_path(graph, algebra, path, value):
    peer, vertices = to_networkx(graph), list(map(int, path))
    assert len(set(vertices[1:])) == len(vertices) - 1 == len(set(vertices[:-1]))
    choose = max if algebra in ("longest", "reliable", "widest") else min
    weights = [choose(arc["weight"] for arc in peer[u][v].values()) for u, v in pairwise(vertices)]
    assert _best(algebra, [weights]) == value


def check_paths(algorithm, algebra, seed, **options):
    """Solve a random problem, and compare all that comes back with the oracle."""
    graph = random_graph(algebra, seed, improving=algorithm not in GREEDY)
    rng = random.Random(seed)
    weak, source = seed % 3 == 2, rng.randrange(len(graph))
    expected = closure(graph, algebra, weak)
    ends = {"source": source}
    if reached := [at for at, value in enumerate(expected[source]) if value not in (None, False)]:
        ends["target"] = rng.choice(reached)
    options |= {"graph": graph, "algebra": algebra, "closure": "weak" if weak else "strong"}

    result = starlang.solve(algorithm, **ends, **options)
    all_pairs = ALGORITHMS[algorithm].problem == "all-pairs"
    whole = all_pairs and starlang.solve(algorithm, **options)
    column = algorithm in ITERATIVE and starlang.solve(algorithm, target=source, **options)

    if result.vertices is None:
        return  # Under mpiexec, only the first rank has the answer.
    assert result.values == expected[source]
    if whole:
        assert whole.values == expected
    if column:
        assert column.values == [row[source] for row in expected]
    if reached:
        assert result.length == expected[source][ends["target"]]
        if algebra != "paths":
            assert [result.path[0], result.path[-1]] == [str(source), str(ends["target"])]
            assert_is_best_path(graph, algebra, result.path, result.length)


def check_forest(algebra, seed, **options):
    graph = random_graph(algebra, seed)
    result = starlang.solve("prim", graph=graph, algebra=algebra, **options)
    if result.vertices is None:
        return
    peer = nx.MultiGraph()
    peer.add_nodes_from(range(len(graph)))
    edges, zero_is_edge = to_networkx(graph).edges(data=True), algebra not in ("widest", "reliable")
    peer.add_edges_from(edge for edge in edges if edge[2]["weight"] or zero_is_edge)
    lightest = algebra in ("shortest", "minimax")
    best = (nx.minimum_spanning_tree if lightest else nx.maximum_spanning_tree)(peer)
    assert result.weight == float(sum(weight for *_, weight in best.edges(data="weight")))
    assert sum(weight for *_, weight in result.edges) == pytest.approx(result.weight)
    forest = nx.empty_graph(len(graph), nx.MultiGraph)
    for u, v, weight in result.edges:
        assert weight in [float(edge["weight"]) for edge in peer[int(u)][int(v)].values()]
        forest.add_edge(int(u), int(v))
    assert nx.is_forest(forest)
    assert len(forest.edges) == len(best.edges)


def check_message_passing(seeds, algebras=ALGEBRAS, **options):
    for seed in seeds:
        for algebra in algebras:
            for algorithm in TILED + (GREEDY if algebra != "paths" else []):
                check_paths(algorithm, algebra, seed, **options)
            if algebra not in ("reachable", "paths"):
                check_forest(algebra, seed, **options)
