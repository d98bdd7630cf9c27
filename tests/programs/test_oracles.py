"""Every graph program against NetworkX, on seeded random graphs and on both engines."""

import networkx as nx
import numpy as np
import pytest

from starlang.base.errors import NoAnswerError
from tests.programs.running import (
    ENGINES,
    as_matrix,
    assert_within_bound,
    distances,
    graph_of,
    peer_of,
    random_graph,
    run,
    weights_along,
)

GREEDY = ["dijkstra", "dijkstra_triples"]
ITERATIVE = ["jacobi", "seidel"]
ALL_PAIRS = ["floyd", "squaring", "jordan", "escalator"]
FORESTS = ["prim", "kruskal", "maggs_plotkin"]
SMALL = [1, 2, 3, 5, 8, 9]


def graphs(sizes, **options):
    """Lists of arcs and matrices in turn. The last has fields wider than 64 bits."""
    for seed, n in enumerate(sizes):
        graph = random_graph(n, seed, **options)
        yield as_matrix(graph) if seed % 2 else graph
    yield graph_of(3, [])
    yield random_graph(4, 0, unit=10**20 + 1, **options)


def engines_for(graph, most):
    return ENGINES if len(graph) <= most else ENGINES[-1:]


@pytest.mark.parametrize("program", GREEDY + ITERATIVE)
def test_distances_from_one_source(program):
    sizes = [*SMALL, 63, 64, 65, *([511, 512, 513] if program == "dijkstra" else [])]
    for graph in graphs(sizes, negative=program in ITERATIVE):
        source = len(graph) // 2
        assert run(program, graph, source=source).values == distances(graph, source)
        assert_within_bound(program, graph, source=source)


@pytest.mark.parametrize("program", ALL_PAIRS)
def test_distances_between_all_pairs(program):
    for graph in graphs([*SMALL, 65], negative=True):
        result = run(program, graph, engines=engines_for(graph, 9))
        assert result.values == [distances(graph, source) for source in range(len(graph))]
        assert_within_bound(program, graph)


@pytest.mark.parametrize("program", ["recov", *GREEDY, *ITERATIVE, *ALL_PAIRS])
def test_a_path_bears_out_its_length(program):
    negative = program in ITERATIVE + ALL_PAIRS
    for graph in graphs(
        [1, 3, 7, 7, *([64, 513] if program == "recov" else [])], negative=negative
    ):
        lengths = distances(graph, 0)
        for target in range(len(graph))[-7:]:
            engines = ENGINES if target == len(graph) - 1 else ENGINES[-1:]
            if lengths[target] is None:
                with pytest.raises(NoAnswerError, match=f"no path from 0 to {target}"):
                    run(program, graph, source=0, target=target, engines=engines)
                continue
            result = run(program, graph, source=0, target=target, engines=engines)
            assert (result.path[0], result.path[-1]) == ("0", str(target))
            assert len(set(result.path)) == len(result.path)
            assert sum(weights_along(graph, result.path)) == result.length == lengths[target]
        assert_within_bound(program, graph, target=0)


def assert_trees_of_best_paths(graph, result):
    peer = peer_of(graph)
    for source, (row, before) in enumerate(zip(result.values, result.predecessors, strict=True)):
        tree = nx.DiGraph((int(u), v) for v, u in enumerate(before) if u is not None)
        tree.add_node(source)
        assert nx.is_arborescence(tree)
        assert set(tree) == {source} | nx.descendants(peer, source)
        for u, v in tree.edges:
            assert row[v] - row[u] in [arc["weight"] for arc in peer[u][v].values()]


def test_squaring_gives_predecessors_that_never_circle():
    errata = [
        graph_of(3, [(0, 1, 3), (1, 0, 3), (2, 1, 1)]),
        graph_of(3, [(0, 1, 0), (1, 0, 0), (1, 2, 3), (2, 1, 2)]),
    ]
    ties = [random_graph(12, seed, negative=True, weights=(0, 0, 0, 1)) for seed in range(25)]
    for graph in errata + ties:
        assert_trees_of_best_paths(graph, run("squaring", graph, engines=engines_for(graph, 3)))


def test_bfs_counts_hops():
    for graph in graphs([*SMALL, 63, 64, 65, 513]):
        peer, n = peer_of(graph), len(graph)
        hops = nx.single_source_shortest_path_length(peer, 0)
        result = run("bfs", graph)
        assert result.values == [hops.get(vertex) for vertex in range(n)]
        farthest = max(hops, key=hops.get)
        path = run("bfs", graph, target=farthest).path
        assert nx.is_simple_path(peer, list(map(int, path)))
        assert (path[0], path[-1], len(path)) == ("0", str(farthest), hops[farthest] + 1)
        assert_within_bound("bfs", graph)


def test_warshall_closes_reachability():
    for graph in graphs([*SMALL, 63, 64, 65]):
        peer, vertices = peer_of(graph), range(len(graph))
        reached = [{u} | nx.descendants(peer, u) for u in vertices]
        assert run("warshall", graph).values == [[v in row for v in vertices] for row in reached]
        assert_within_bound("warshall", graph)


@pytest.mark.parametrize("program", FORESTS)
def test_minimum_spanning_forest(program):
    ties = [random_graph(11, seed, weights=(-4, 1, 1, 1, 2)) for seed in range(25)]
    for graph in [*graphs([*SMALL, 64, 65], negative=True), *ties]:
        peer = peer_of(graph, nx.MultiGraph)
        best = [weight for _, _, weight in nx.minimum_spanning_tree(peer).edges(data="weight")]
        result = run(program, graph, engines=engines_for(graph, 9))
        assert sorted(weight for _, _, weight in result.edges) == sorted(best)
        assert result.weight == sum(best)
        forest = nx.empty_graph(len(graph))
        for u, v, weight in result.edges:
            assert weight in [edge["weight"] for edge in peer[int(u)][int(v)].values()]
            forest.add_edge(int(u), int(v))
        assert forest.number_of_edges() == len(best)
        assert nx.is_forest(forest)
        assert_within_bound(program, graph)


@pytest.mark.parametrize("program", [*GREEDY, *ITERATIVE, *ALL_PAIRS, *FORESTS, "bfs", "warshall"])
def test_the_bound_holds_on_hard_graphs(program):
    n = 17
    chain = graph_of(n, [(v, v + 1, 63) for v in range(n - 1)])
    # Each later vertex improves every path that it can.
    convex = graph_of(n, [(u, v, (u - v) ** 2 + 63) for u in range(n) for v in range(n)])
    for graph in (chain, convex, graph_of(n, [(0, v, 0) for v in range(n)])):
        assert_within_bound(program, graph)


def test_seidel_takes_no_more_iterations_than_jacobi():
    for graph in graphs([9] * 8, negative=True):
        jacobi, seidel = (
            run(program, graph, raw=True, engines=ENGINES[-1:]).outputs["iterations"]
            for program in ITERATIVE
        )
        assert seidel <= jacobi


def test_sort():
    rng = np.random.default_rng(0)
    for rows in (1, 2, 64, 65, 200):
        keys = rng.integers(0, 50, rows).tolist()
        found = run("sort", inputs={"T": keys}).outputs["Sorted"]
        assert [int(row, 2) for row in found] == sorted(keys)


def test_query():
    rng = np.random.default_rng(0)
    for rows in (1, 64, 300):
        staff = rng.integers([0, 20, 3000], [3, 65, 3020], (rows, 3))
        question = {"department": 0, "youngest": 0, "oldest": 45}
        outputs = run("query", inputs={"Staff": staff, **question}, pes=rows + 3).outputs
        paid = [pay for department, age, pay in staff.tolist() if department == 0 and age <= 45]
        assert (outputs["count"], outputs["payroll"]) == (len(paid), sum(paid))
        assert outputs["highest"] == max(paid, default=0)
        assert outputs["Top"].count("1") == paid.count(outputs["highest"])
