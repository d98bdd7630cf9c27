"""The bundled samples, the Dijkstra paper's own listings, and the awkward graph files."""

import csv
import json
import re
from decimal import Decimal
from pathlib import Path

import pytest

import starlang
from starlang.base.errors import NoAnswerError
from starlang.lang.loading import bundled_programs, find_program
from tests.programs.running import ENGINES, SAMPLES, distances, random_graph, run

PROGRAMS = sorted(bundled_programs())
DISTANCES = [0, 6, 8, 6, 4, 6, 10, 8, 3, 5]
CASES = Path(__file__).parents[1] / "graphs" / "cases"
PEERS = {
    "dijkstra.star": ["dijkstra_triples", "jacobi", "seidel"],
    "floyd.star": ["squaring", "jordan", "escalator"],
    "prim.star": ["kruskal", "maggs_plotkin"],
    "recov.star": ["dijkstra", "dijkstra_triples", "jacobi", "seidel"],
}


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_program_runs_on_its_sample_and_says_so(program, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = cli("run", f"{program}.star")
    assert outcome.status == 0
    assert "microsteps" in outcome.out
    assert "sample" in outcome.err.splitlines()[0]
    assert not re.search("warning|has no code|--raw", outcome.err)
    assert str(SAMPLES) not in outcome.err


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_header_states_needs_source_and_cost(program):
    text = find_program(program).read_text()
    assert text.split("\n")[0].endswith(".")
    for heading in ("// Needs:", "// Source:", "// Cost:", "// expect microsteps <="):
        assert heading in text


def test_the_papers_example():
    assert run("dijkstra").values == DISTANCES
    assert run("recov", target=7).path == ["1", "5", "4", "3", "7"]


def test_the_listings_run_on_a_graph(shared):
    dijkstra, recov = (shared / "papers" / f"{n}-as-printed.star" for n in ("dijkstra", "recov"))
    assert run(dijkstra, SAMPLES / "ten_vertices.gr").values == DISTANCES
    result = run(recov, SAMPLES / "ten_vertices.gr", target=7)
    assert (result.path, result.length) == (["1", "5", "4", "3", "7"], 10)
    for seed, n in enumerate([1, 2, 6, 6, 6]):
        graph = random_graph(n, seed)
        assert run(dijkstra, graph, engines=["interp"]).values == distances(graph, 0)
        for target, length in enumerate(distances(graph, 0)):
            if length is None:
                with pytest.raises(NoAnswerError):
                    starlang.run(recov, graph=graph, target=target)
            else:
                assert starlang.run(recov, graph=graph, target=target).length == length


def test_the_listings_run_on_the_printed_table(shared):
    papers = shared / "papers"
    inputs = {"T": f"@{papers / 'example-T.txt'}", "r": "5", "inf": "11001", "s": "1"}
    result = run(papers / "dijkstra-as-printed.star", inputs=inputs)
    assert [int(row, 2) for row in result.outputs["D"]] == DISTANCES
    assert result.microsteps <= 30 * 5 * 10 + 40 * 10
    assert run("dijkstra", inputs=inputs).microsteps == result.microsteps
    for program in (papers / "recov-as-printed.star", "recov"):
        rows = run(program, inputs=inputs | {"f": "7", "n": "10"}).outputs["RES"]
        ones = {(i, j) for i, row in enumerate(rows, 1) for j, b in enumerate(row, 1) if b == "1"}
        assert ones == {(1, 5), (5, 4), (4, 3), (3, 7)}


def test_the_roads_of_rome(shared):
    roads = starlang.read_graph(shared / "graphs" / "rome99.gr")
    values = run("dijkstra", roads, source=1).values
    assert (len(values), sum(values), max(values)) == (3353, 116_006_476, 69_102)
    assert run("dijkstra_triples", roads, source=1, engines=ENGINES[-1:]).values == values


def test_graphs_from_outside(shared, cli):
    with (shared / "graphs" / "expected.csv").open() as file:
        cases = [case for case in csv.DictReader(file) if int(case["vertices"]) <= 1000]
    for case in cases:
        flags = ["--graph", shared / "graphs" / case["file"], *case["flags"].split()]
        flags += ["--format", "json", "--engine", ENGINES[-1]]
        for program in ("prim", "kruskal"):
            outcome = cli("run", program, *flags)
            assert json.loads(outcome.out, parse_float=Decimal)["weight"] == Decimal(case["forest"])
        outcome = cli("run", "seidel", "--source", case["source"], *flags)
        if case["sum"] == "negative cycle":
            assert (outcome.status, "negative cycle" in outcome.err) == (1, True)
            continue
        values = json.loads(outcome.out, parse_float=Decimal)["values"]
        reached = [value for value in values if value is not None]
        assert (len(reached), sum(reached)) == (int(case["reached"]), Decimal(case["sum"]))


@pytest.mark.parametrize(
    "case", json.loads((CASES / "cases.json").read_text()), ids=lambda case: case["file"]
)
def test_an_awkward_file_gives_one_answer_on_every_program(case, cli):
    _, first, *flags = case["command"].split()
    expected = case["expect"]
    for program in (first, *PEERS[first]):
        outcome = cli("run", program, *flags, "--graph", CASES / case["file"], "--format", "json")
        if "exit" in expected:
            assert outcome.status == expected["exit"]
            assert expected["message"] in outcome.err
        else:
            assert {key: outcome.json[key] for key in expected} == expected
