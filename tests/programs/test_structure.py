"""The programs on a graph's structure, and on graphs that change, against NetworkX."""

import random
from itertools import pairwise

import networkx as nx
import pytest

import starlang
from starlang.base.errors import NoAnswerError, StarError
from tests.programs.running import ENGINES, decoded, graph_of, peer_of, random_graph, run

GRAPHS = [(1, 0), (2, 1), (5, 2), (9, 3), (9, 4), (16, 5), (16, 6), (30, 7), (65, 8)]
on_graphs = pytest.mark.parametrize(("n", "seed"), GRAPHS)


def simple(graph):
    """Its edges, without loops."""
    peer = peer_of(graph, nx.Graph)
    peer.remove_edges_from(list(nx.selfloop_edges(peer)))
    return peer


@on_graphs
def test_dfs(n, seed):
    graph, source = random_graph(n, seed, negative=True), seed % n
    result = run("dfs", graph, source=str(source))
    assert decoded(result)["Order"] == list(map(str, nx.dfs_preorder_nodes(peer_of(graph), source)))
    assert result.microsteps <= (12 * n.bit_length() + 12) * n


@on_graphs
def test_components(n, seed):
    rng = random.Random(seed)
    graph = graph_of(n, [(rng.randrange(n), rng.randrange(n), -1) for _ in range(2 * n // 3)])
    parts = sorted(nx.connected_components(simple(graph)), key=min)
    numbers = {vertex: number for number, part in enumerate(parts, 1) for vertex in part}
    result = run("components", graph)
    assert decoded(result) == {"count": len(parts), "Component": [numbers[v] for v in range(n)]}
    assert result.microsteps <= 6 * n + (4 * n.bit_length() + 7) * len(parts) + 2


@on_graphs
def test_triangles(n, seed):
    graph = random_graph(n, seed, negative=True)
    result, peer = run("triangles", graph), simple(graph)
    assert decoded(result)["count"] == sum(nx.triangles(peer).values()) // 3
    assert result.microsteps <= 4 * peer.number_of_edges() + 4 * n


@on_graphs
def test_toposort(n, seed):
    rank = random.Random(seed).sample(range(n), n)
    pairs = [(u, v) for u, v, _ in peer_of(random_graph(n, seed)).edges if rank[u] < rank[v]]
    result = run("toposort", graph_of(n, [(u, v, 1) for u, v in pairs]))
    order = list(map(int, decoded(result)["Order"]))
    assert sorted(order) == list(range(n))
    assert all(order.index(u) < order.index(v) for u, v in pairs)
    assert result.microsteps <= 20 * n + 2


@on_graphs
@pytest.mark.parametrize("engine", ENGINES)
def test_toposort_names_a_cycle(n, seed, engine):
    graph = random_graph(n, seed)
    assert not nx.is_directed_acyclic_graph(peer := peer_of(graph))
    with pytest.raises(NoAnswerError, match="form a cycle") as raised:
        starlang.run("toposort", graph=graph, engine=engine)
    cycle = list(map(int, str(raised.value).rpartition(": ")[2].split(", ")))
    assert len(set(cycle)) == len(cycle)
    assert all(peer.has_edge(u, v) for u, v in pairwise([*cycle, cycle[0]]))


@pytest.mark.parametrize(("n", "seed"), [*GRAPHS, *((7, seed) for seed in range(12))])
def test_branching(n, seed):
    graph = random_graph(n, seed, weights=(-3, 0, 0, 1, 2, 2, 7, 50))
    result, peer = run("branching", graph), peer_of(graph)
    reached = nx.descendants(peer, 0) | {0}
    tree = nx.DiGraph([(int(u), int(v)) for u, v, _ in result.edges])
    tree.add_node(0)
    assert set(tree) == reached and nx.is_arborescence(tree) and tree.in_degree(0) == 0
    assert {(int(u), int(v), w) for u, v, w in result.edges} <= set(peer.edges(data="weight"))
    lightest = nx.empty_graph(reached, nx.DiGraph)
    for u, v, weight in sorted(peer.edges(reached, data="weight"), key=lambda arc: -arc[2]):
        if v not in (0, u):
            lightest.add_edge(u, v, weight=10**6 - weight)
    best = nx.maximum_branching(lightest)
    assert result.weight == 10**6 * (len(reached) - 1) - best.size("weight")
    assert result.microsteps <= (24 * result.codes["r"] + 48 * n.bit_length() + 80) * n


def histories(graph, seed, kind, weights):
    """Each first part of a run of random updates, with the graph that it leaves."""
    rng, n, peer = random.Random(seed), len(graph), nx.empty_graph(len(graph), kind)
    arcs = peer_of(graph).edges(data="weight")
    peer.add_weighted_edges_from(a for a in sorted(arcs, key=lambda a: -a[2]) if a[0] != a[1])
    updates = {"tail": [], "head": [], "length": []}
    for _ in range(12):
        u, v, weight = rng.randrange(n), rng.randrange(n), rng.choice(weights)
        if peer.edges and rng.random() < 0.6:
            (u, v), weight = rng.choice(list(peer.edges)), rng.choice([weight, "inf", "inf"])
        if weight == "inf":
            peer.remove_edge(u, v)
        elif u != v:
            peer.add_edge(u, v, weight=weight)
        for column, cell in zip(updates.values(), (u, v, weight), strict=True):
            column.append(str(cell))
        yield updates, peer


def engines_for(updates):
    """Both at the end, where every update has had its effect."""
    return ENGINES if len(updates["tail"]) == 12 else ENGINES[-1:]


changing = pytest.mark.parametrize(("n", "seed"), [(1, 0), (4, 1), (6, 2), (9, 3), (9, 4), (20, 5)])


@changing
def test_dynamic_paths(n, seed):
    graph = random_graph(n, seed)
    for updates, peer in histories(graph, seed, nx.DiGraph, (0, 0, 1, 2, 2.5, 900)):
        found = nx.single_source_dijkstra_path_length(peer, 0)
        target = max(found, key=found.get)
        result = run(
            "dynamic_paths", graph, data=updates, target=str(target), engines=engines_for(updates)
        )
        assert result.values == [found.get(vertex) for vertex in range(n)]
        assert len(result.decoded["D"]) == n
        assert nx.path_weight(peer, list(map(int, result.path)), "weight") == found[target]


@changing
def test_dynamic_closure(n, seed):
    graph = random_graph(n, seed)
    for updates, peer in histories(graph, seed, nx.DiGraph, (0, -1, 2.5)):
        result = run("dynamic_closure", graph, data=updates, engines=engines_for(updates))
        assert result.values == [[nx.has_path(peer, u, v) for v in peer] for u in peer]
    for target in nx.descendants(peer, 0):
        path = starlang.run(
            "dynamic_closure", graph=graph, data=updates, source="0", target=str(target)
        ).path
        assert nx.is_path(peer, list(map(int, path)))


@changing
def test_dynamic_forest(n, seed):
    graph = random_graph(n, seed, negative=True)
    for updates, peer in histories(graph, seed, nx.Graph, (0, -40, 1, 2, 2.5, 900)):
        result = run("dynamic_forest", graph, data=updates, engines=engines_for(updates))
        best = nx.minimum_spanning_tree(peer)
        assert (result.weight, len(result.edges)) == (best.size("weight"), len(best.edges))
        assert all(peer[int(u)][int(v)]["weight"] == weight for u, v, weight in result.edges)
        assert not result.edges or nx.is_forest(nx.MultiGraph(edge[:2] for edge in result.edges))


def costs_of_updates(program, graph, kind):
    """The results before and after each update, and its microsteps. Loops fix the field's width."""
    n = len(graph)
    loops = {"tail": ["0"] * n, "head": ["0"] * n, "length": ["99"] * n}
    before = starlang.run(program, graph=graph, data=loops)
    for updates, _ in histories(graph, 1, kind, (0, 1, 2, 99)):
        after = starlang.run(program, graph=graph, data={c: loops[c] + updates[c] for c in loops})
        yield before, after, int(updates["tail"][-1]), after.microsteps - before.microsteps
        before = after


def test_an_update_of_paths_costs_by_the_vertices_that_it_affects():
    graph = random_graph(40, 1, weights=range(1, 99))
    for before, after, _, cost in costs_of_updates("dynamic_paths", graph, nx.DiGraph):
        affected = sum(old != new for old, new in zip(before.values, after.values, strict=True))
        assert cost <= (54 * after.codes["r"] + 8 * 6 + 50) * (affected + 1)


def test_an_update_of_a_closure_costs_by_the_ancestors_of_its_tail():
    graph = graph_of(40, [(v // 2, v, 1) for v in range(1, 40)])
    for before, after, tail, cost in costs_of_updates("dynamic_closure", graph, nx.DiGraph):
        ancestors = sum(row[tail] for row in before.values)
        has_grown = sum(map(sum, after.values)) > sum(map(sum, before.values))
        assert cost <= (5 if has_grown else 8 * 40 + 5) * ancestors + 16


def test_an_update_of_a_forest_costs_no_more_than_a_pass_over_the_vertices():
    for _, after, _, cost in costs_of_updates("dynamic_forest", random_graph(40, 1), nx.Graph):
        assert cost <= 13 * after.codes["r"] + 14 * 40 + 70


@pytest.mark.parametrize("program", ["dynamic_paths", "dynamic_closure", "dynamic_forest"])
@pytest.mark.parametrize(
    ("update", "message"),
    [("0,9,1", "'9'"), ("0,2,inf", "update 2 removes an"), ("0,,1", "line 3")],
)
def test_a_bad_update_is_named(program, update, message, tmp_path):
    updates = tmp_path / "updates.csv"
    updates.write_text(f"tail,head,length\n0,1,4\n{update}\n")
    with pytest.raises(StarError, match=message):
        starlang.run(program, graph=graph_of(3, [(0, 1, 1), (1, 2, 1)]), data=updates)
