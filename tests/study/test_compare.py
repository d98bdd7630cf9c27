import csv
import io
import itertools
import json

import networkx
import numpy as np
import pytest

import starlang
from starlang.graphs.cycles import closing_edge
from starlang.host.catalog import ALGORITHMS
from starlang.results.answers import VertexValues
from starlang.results.cells import Cells
from starlang.study.compare import run as comparing
from starlang.study.compare.differences import difference

WRONG = """
    procedure WRONG(T: table; s, r: integer; var D: table);
    begin TCOPY1(T, s, r, D) end;
"""


@pytest.fixture
def graph(tmp_path):
    def save(text="a b 0.1\nb c 0.2\na c 0.5\nc a 1\nd c 4\n"):
        (path := tmp_path / "graph.txt").write_text(text)
        return path

    return save


def names(result):
    return {solver["name"] for solver in result["solvers"]}


@pytest.mark.parametrize(
    ("problem", "programs"),
    [
        ("single-source", {"dijkstra.star", "dijkstra_triples.star", "jacobi.star"}),
        ("all-pairs", {"floyd.star", "jordan.star", "dijkstra.star --source all"}),
        ("spanning-tree", {"prim.star", "kruskal.star"}),
    ],
)
def test_every_solver_runs_and_agrees(cli, graph, problem, programs):
    result = cli("compare", problem, "--graph", graph(), "--format", "json").json
    algorithms = {name for name, each in ALGORITHMS.items() if each.problem == problem}
    assert names(result) >= programs | algorithms
    assert (result["agree"], result["skipped"]) == (True, {})


def test_costs_are_those_of_run_and_solve(cli, graph):
    flags = "--graph", graph(), "--source", "d", "--procs", 2, "--format", "csv"
    rows = csv.DictReader(io.StringIO(cli("compare", "single-source", *flags).out))
    costs = {row["name"]: (float(row["cost"]), row["unit"]) for row in rows}
    ran = starlang.run("dijkstra.star", graph=graph(), source="d")
    solved = starlang.solve("jacobi", graph=graph(), source="d", procs=2)
    assert costs["dijkstra.star"] == (ran.microsteps, "microsteps")
    assert costs["jacobi"] == (solved.cost.time, "time units")
    assert "bfs.star" not in costs


def test_hop_counts_compete_on_an_unweighted_graph(cli, graph):
    flags = "--graph", graph(), "--unweighted", "--format", "json"
    assert "bfs.star" in names(cli("compare", "single-source", *flags).json)


def test_a_wrong_program_is_named_with_the_place(cli, graph, star):
    program = star(WRONG)
    outcome = cli("compare", "single-source", program, "--graph", graph())
    assert outcome.status == 1
    assert outcome.out.count("DIFFERS") == 1
    assert f"{program} gives 0.5 at c, not 0.3." in outcome.out
    outcome = cli("compare", "all-pairs", program, "--graph", graph(), "--format", "json")
    differences = [solver.get("difference") for solver in json.loads(outcome.out)["solvers"]]
    assert list(filter(None, differences)) == ["gives 0.5 from a to c, not 0.3"]


def test_a_wrong_tree(cli, graph, star):
    program = star("""
        {$graph arcs undirected} {$result F forest}
        procedure ALL(LEFT, RIGHT, WEIGHT: table; var F: slice); begin SET(F) end;
    """)
    outcome = cli("compare", "spanning-tree", program, "--graph", graph("a b 1\nb c 2\na c 4\n"))
    assert outcome.status == 1
    assert "finds 3 edges of weight 7, not 2 edges of weight 3" in outcome.out


def test_those_that_cannot_take_negative_weights_are_skipped(cli, graph):
    outcome = cli(
        "compare", "single-source", "--graph", graph("a b -1\nb c 2\n"), "--format", "json"
    )
    assert {"dijkstra", "dijkstra.star"} <= set(outcome.json["skipped"])
    assert "jacobi" in names(outcome.json)
    assert "note: skipped dijkstra.star" in outcome.err


def test_those_that_the_graph_is_too_large_for_are_skipped(cli, graph):
    path = graph("".join(f"0 {leaf} 1000000\n" for leaf in range(1, 700)))
    flags = "--graph", path, "--max-memory", "600K", "--format", "json"
    result = cli("compare", "single-source", *flags).json
    assert "--max-memory" in result["skipped"]["dijkstra.star"]
    assert "dijkstra_triples.star" in names(result)


def verdicts(outcome):
    return {each["name"]: each["verdict"] for each in json.loads(outcome.out)["solvers"]}


@pytest.mark.parametrize("problem", ["single-source", "all-pairs"])
@pytest.mark.parametrize("statement", ["D := T", ""])
def test_an_endless_program_runs_out_of_time(cli, graph, star, monkeypatch, problem, statement):
    def start_the_clock(*arguments):  # Only now, so that a busy machine stops no bundled solver.
        monkeypatch.setattr(comparing.time, "monotonic", itertools.count(step=0.25).__next__)
        return judge(*arguments)

    judge = comparing._own
    monkeypatch.setattr(comparing, "_own", start_the_clock)
    program = star(
        f"procedure P(T: table; s: integer; var D: table); begin while true do {statement} end;"
    )
    flags = "--graph", graph(), "--max-seconds", 1, "--format", "json"
    outcome = cli("compare", problem, program, *flags)
    name = f"{program}{' --source all' * (problem == 'all-pairs')}"
    assert (outcome.status, verdicts(outcome)[name]) == (1, "runs out of time")


def test_each_named_program_gets_its_own_verdict(cli, graph, star):
    expected = {str(star(WRONG, f"wrong{copy}.star")): "differs" for copy in range(12)} | {
        str(star("procedure P(T: table", "unparsed.star")): "does not compile",
        str(star(WRONG.replace("T, s,", "T, 99,"), "faulty.star")): "fails",
        str(star("procedure P(var X: slice); begin SET(X) end;", "other.star")): "fails",
    }
    flags = "single-source", *expected, "dijkstra.star", "--graph", graph(), "--format"
    outcome = cli("compare", *flags, "json")
    found = verdicts(outcome)
    assert {name: found.pop(name) for name in expected} == expected
    assert (outcome.status, set(found.values())) == (1, {"agrees"})
    assert {"dijkstra.star", "./dijkstra.star"} <= found.keys()
    rows = csv.DictReader(io.StringIO(cli("compare", *flags, "csv").out))
    assert {row["name"]: row["verdict"] for row in rows} == found | expected


def test_a_named_program_that_refuses_the_graph_fails(cli, graph):
    outcome = cli("compare", "single-source", "dijkstra.star", "--graph", graph("a b -1\n"))
    assert outcome.status == 1
    assert "./dijkstra.star gives no answer" in outcome.out


@pytest.mark.parametrize("weight", ["9007199254740992", "1.00000000000000000002", f"{10**40}"])
def test_an_answer_that_is_off_in_its_last_digit_differs(cli, graph, star, weight):
    program = star("""{$graph matrix} uses dijkstra;
        procedure OFF(T: table; s, r: integer; inf: word; var D: table);
        var X: slice;
        begin DIJKSTRA(T, s, r, inf, D); X(2) := '1'; COL(r, D) := COL(r, D) or X end;""")
    outcome = cli("compare", "single-source", program, "--graph", graph(f"a b {weight}\nb c 2\n"))
    assert (outcome.status, outcome.out.count("DIFFERS")) == (1, 1)
    assert f"gives {weight[:-1]}{int(weight[-1]) + 1} at b, not {weight}." in outcome.out


def test_values_on_different_scales_are_compared_exactly():
    def answer(value, decimals):
        return VertexValues("", "", Cells(np.array([value], object), decimals=decimals), None)

    assert difference(answer(15, 1), answer(15 * 10**19, 20), "a") is None
    assert difference(answer(15, 1), answer(15 * 10**19 + 1, 20), "a") == (
        "gives 1.5 at a, not 1.50000000000000000001"
    )


def test_a_negative_cycle_is_no_answer(cli, graph):
    outcome = cli("compare", "all-pairs", "--graph", graph("a b -2\nb a 1\n"))
    assert (outcome.status, outcome.out) == (1, "")
    assert "negative cycle" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["shortest"], "unknown problem"),
        (["all-pairs", "--source", 1], "--source does not apply"),
        (["single-source", "--source", "z"], "not a vertex"),
        (["single-source", "absent.star"], "absent.star"),
        (["single-source", "--max-seconds", 0], "above 0"),
        (["single-source", "--procs", 0], "out of range"),
    ],
)
def test_faults_in_the_call(cli, arguments, message):
    outcome = cli("compare", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_edges_that_close_a_cycle_are_no_tree_whatever_they_weigh(cli, graph, star):
    program = star("""{$graph matrix undirected} {$result F forest}
        procedure P(T: table; n: integer; var F: table);
        begin RESIZE(F, n); COL(1, F) := '011'; COL(2, F) := '001'; COL(3, F) := '0001' end;""")
    flags = program, "--graph", graph("a b\nb c\na c\nc d\nd e\n")
    outcome = cli("compare", "spanning-tree", *flags, "--format", "json")
    differences = {
        each["name"]: each.get("difference") for each in json.loads(outcome.out)["solvers"]
    }
    assert differences.pop(str(program)) == "closes a cycle with b - c"
    assert (outcome.status, set(differences.values())) == (1, {None})
    assert "warning: the result is no tree" in cli("run", *flags).err


@pytest.mark.parametrize("seed", range(20))
def test_a_closing_edge_is_found_just_where_networkx_finds_no_forest(seed):
    network = networkx.gnm_random_graph(12, 8, seed)
    edges = [(str(u), str(v), 1) for u, v in network.edges]
    assert (closing_edge(edges) is None) == networkx.is_forest(network)


def test_a_path_over_an_arc_that_is_not_there_gets_a_warning(cli, graph, star):
    program = star("""{$result D values} {$result P predecessors} uses dynamic_paths;
        procedure Q(T: table; s: integer; inf: word; var D, P: table);
        begin START_PATHS(T, s, inf, D, P); ROW(3, P) := BITS(1, SIZE(P)) end;""")
    outcome = cli("run", program, "--graph", graph("a b\nb c\n"), "--target", "c")
    assert "warning: the result has the arc a -> c, and the graph has not" in outcome.err
