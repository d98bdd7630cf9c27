"""From a file to its answer, through the command line, by every program and algorithm."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from starlang.binding.interface.directives import interface_of
from starlang.host.catalog import ALGORITHMS
from starlang.lang.loading import bundled_programs, load_program
from tests.conftest import SHARED
from tests.graphs.reading import reading

CASES = Path(__file__).parent / "cases"
EXPECTED = SHARED / "graphs" / "expected.csv"
ROWS = list(csv.DictReader(EXPECTED.read_text().splitlines())) if EXPECTED.exists() else []


@pytest.fixture(scope="module")
def solvers():
    """Each command line that finds distances or a forest, and the problem that it solves."""
    found = {("solve", name): entry.problem for name, entry in ALGORITHMS.items()}
    for path in bundled_programs().values():
        declared = interface_of(load_program(path))
        is_path_problem = declared.problem is not None and declared.quantity == "distance"
        if declared.needs_only_a_graph and (is_path_problem or declared.problem == "spanning-tree"):
            found["run", path.name] = declared.problem
    return found


def answer(cli, *arguments):
    outcome = cli(*arguments, "--format", "json")
    assert outcome.status == 0, (arguments, outcome.err)
    return json.loads(outcome.out, parse_float=Fraction)


def cases():
    listed = json.loads((CASES / "cases.json").read_text(), parse_float=Fraction)
    return pytest.mark.parametrize("case", listed, ids=lambda case: case["file"])


@cases()
def test_a_case_gives_its_answer(cli, case):
    arguments, expected = (
        [*case["command"].split(), "--graph", CASES / case["file"]],
        case["expect"],
    )
    if "exit" in expected:
        outcome = cli(*arguments)
        assert outcome.status == expected["exit"]
        assert expected["message"] in outcome.err.partition("error:")[2]
    else:
        found = answer(cli, *arguments)
        assert {key: found[key] for key in expected} == expected


@cases()
def test_every_other_solver_agrees_on_a_case(cli, solvers, case):
    path, expected = CASES / case["file"], case["expect"]
    _, program, *flags = case["command"].split()
    wants_forest = solvers["run", program] == "spanning-tree"
    negative = "exit" not in expected or expected["exit"] == 1
    negative = negative and any(weight < 0 for *_, weight in reading(path).arcs)
    answered = 0
    for command, problem in solvers.items():
        if (problem == "spanning-tree") != wants_forest or (problem == "path" and not flags):
            continue
        sources = [["--source", reading(path).vertices[0]]] if "path" in expected else [[]]
        if "values" in expected:
            every = isinstance(expected["values"][0], list)
            sources = [
                ["--source", name] for name in reading(path).vertices[: None if every else 1]
            ]
        outcomes = [
            cli(*command, "--graph", path, *source, *flags, "--format", "json")
            for source in sources
        ]
        if negative and outcomes[0].status == 2:
            assert "weight -" in outcomes[0].err, command
            continue
        answered += 1
        if "exit" in expected:
            assert outcomes[0].status == expected["exit"], command
            assert expected["message"] in outcomes[0].err.partition("error:")[2], command
            continue
        assert [outcome.err for outcome in outcomes if outcome.status] == [], command
        results = [json.loads(outcome.out, parse_float=Fraction) for outcome in outcomes]
        found = results[0]
        if len(results) > 1:
            found["values"] = [result["values"] for result in results]
        assert {key: found.get(key) for key in expected} == expected, command
    assert answered > 2


def figures(row):
    return [Fraction(row[key]) for key in ("vertices", "reached", "sum", "max")]


def figures_of(distances):
    reached = [distance for distance in distances if distance is not None]
    return [len(distances), len(reached), sum(reached), max(reached)]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"] + row["flags"])
def test_a_published_graph_is_read_as_networkx_confirms(shared, row):
    words = row["flags"].split()
    options = {word[2:]: True for word in words if word.startswith("--")}
    if "weight" in options:
        options["weight"] = words[-1]
    found = reading(shared / "graphs" / row["file"], **options)
    graph, unit = nx.MultiDiGraph(), 10**found.graph.decimals
    graph.add_nodes_from(range(len(found.graph)))
    graph.add_weighted_edges_from(zip(*(part.tolist() for part in found.graph.arcs), strict=True))
    source = found.graph.find_vertex(row["source"], "source")
    if row["sum"] == "negative cycle":
        assert nx.negative_edge_cycle(graph)
    else:
        lengths = nx.single_source_bellman_ford_path_length(graph, source)
        distances = [Fraction(lengths[v], unit) if v in lengths else None for v in graph]
        assert figures_of(distances) == figures(row)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"] + row["flags"])
def test_a_published_graph_gives_its_distances_and_forest(cli, shared, row):
    reading_flags = ["--graph", shared / "graphs" / row["file"], *row["flags"].split()]
    negative = row["file"].startswith(("tinyEWDn", "west")) and not row["flags"]
    paths = ["run", "floyd" if negative else "dijkstra", *reading_flags, "--source", row["source"]]
    if row["sum"] == "negative cycle":
        outcome = cli(*paths)
        assert (outcome.status, "negative cycle" in outcome.err) == (1, True)
    else:
        assert figures_of(answer(cli, *paths)["values"]) == figures(row)
    assert answer(cli, "run", "prim", *reading_flags)["weight"] == Fraction(row["forest"])
