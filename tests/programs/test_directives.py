"""What `{$...}` directives declare, and how a faulty one is reported."""

import pytest

import starlang
from starlang.binding.interface.directives import interface_of
from starlang.lang.loading import load_program, load_text
from starlang.lang.source import SourceError
from starlang.runner.programs import find_program

ENTRY = "procedure P(T: table; s: integer; var D, Before: table; var X: slice); begin end;"


@pytest.mark.parametrize(
    ("name", "problem", "quantity"),
    [
        ("dijkstra", "single-source", "distance"),
        ("dijkstra_triples", "single-source", "distance"),
        ("seidel", "single-source", "distance"),
        ("bfs", "single-source", "hops"),
        ("recov", "path", "distance"),
        ("squaring", "all-pairs", "distance"),
        ("warshall", "all-pairs", "reachable"),
        ("kruskal", "spanning-tree", "heaviest arc"),
    ],
)
def test_a_program_declares_its_problem(name, problem, quantity):
    declaration = interface_of(load_program(find_program(name)))
    assert (declaration.problem, declaration.quantity) == (problem, quantity)


@pytest.mark.parametrize(
    ("directives", "message", "help"),
    [
        ("{$grpah matrix}", "unknown directive 'grpah'", "Did you mean 'graph'?"),
        ("{$}", "unknown directive ''", "choose from: graph, weights"),
        ("{$graph matirx}", "unknown layout 'matirx'", "Did you mean 'matrix'?"),
        ("{$graph matrix undirekted}", "unknown option", "'undirected'"),
        ("{$graph}", "not a complete {$graph}", "{$graph matrix}"),
        ("{$graph arcs}", "P has nowhere to take this graph", "LEFT, RIGHT"),
        ("{$graph adjacency} {$weights signed}", "has no weights", "{$graph matrix}"),
        ("{$weights singed}", "unknown kind of weights", "'signed'"),
        ("{$weights signed} {$weights ordered}", "contradicts {$weights signed}", "x.star:1:1"),
        ("{$algebra min}", "not a complete {$algebra}", "{$algebra min plus}"),
        ("{$algebra max plus}", "'max' does not go with unsigned weights", "signed or"),
        ("{$result Befor predecessors}", "no var parameter 'Befor'", "Did you mean 'Before'?"),
        ("{$result T values}", "no var parameter 'T'", "it has: D, Before, X"),
        ("{$result D allpairs}", "unknown result", "'all-pairs'"),
        ("{$result X values}", "X is a slice", "var X: table"),
        ("{$result X forest}", "a forest is a table", "declare X"),
        ("{$result D path}", "not told", "f: integer"),
        ("{$result Before predecessors}", "predecessors go with values", "{$result D values}"),
        ("{$result D values} {$result Before forest}", "already has its result, D", "--raw"),
        ("{$sample --grahp x.gr}", "unknown flag", "'--graph'"),
        ("{$sample --graph}", "--graph lacks its value", "{$sample --graph FILE}"),
        ("{$sample --set T}", "--set lacks its value", "NAME=VALUE"),
        ("{$sample --graph 'x}", "not closed", "{$sample"),
        ("{$sample --source 2}", "needs a --graph", "{$sample --graph FILE}"),
        ("{$pes 2.5}", "must be a whole number", "{$pes 64}"),
        ("{$pes 0}", "out of range", "{$pes 64}"),
    ],
)
def test_a_faulty_directive_is_a_SourceError(directives, message, help):
    with pytest.raises(SourceError) as raised:
        interface_of(load_text("x.star", f"{directives}\n{ENTRY}"))
    heading, place, *_, last = str(raised.value).split("\n")
    assert message in heading
    assert "x.star:1:" in place
    assert help in last


def test_check_reports_every_faulty_directive_with_no_graph(cli, tmp_path):
    path = tmp_path / "x.star"
    path.write_text(f"{{$grpah matrix}}\n{{$weights singed}}\n{ENTRY}")
    outcome = cli("check", path)
    assert outcome.status == 2
    assert "'grpah'" in outcome.err + outcome.out
    assert "'singed'" in outcome.err + outcome.out


def test_a_unit_lends_its_weights_but_not_its_sample(tmp_path):
    (tmp_path / "inner.star").write_text(f"{{$weights signed}} {{$sample --graph x.gr}}\n{ENTRY}")
    (tmp_path / "outer.star").write_text(f"uses inner;\n{ENTRY}")
    declaration = interface_of(load_program(tmp_path / "outer.star"))
    assert (declaration.weights, declaration.sample) == ("signed", None)


def test_another_entry_is_not_held_to_the_files_result_or_sample(tmp_path):
    path = tmp_path / "x.star"
    helper = "procedure TWICE(i: integer; var j: integer); begin j := 2 * i end;"
    path.write_text(f"{{$result D values}} {{$sample --graph x.gr}}\n{helper}\n{ENTRY}")
    assert starlang.run(path, entry="TWICE", inputs={"i": 4}).outputs == {"j": 8}


def test_set_changes_one_input_of_a_sample():
    result = starlang.run("query", inputs={"DEPARTMENT": 2})
    assert (result.outputs["count"], result.outputs["payroll"]) == (1, 5600)
