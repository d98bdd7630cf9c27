"""`{$graph LAYOUT changing}`, `{$result NAME branching}`, `{$fail}` and the code `comparable`."""

import pytest

import starlang
from starlang import Program
from starlang.base.errors import NoAnswerError, StarError
from tests.programs.running import graph_of

CHAIN = graph_of(3, [(0, 1, -15), (1, 2, 20)], decimals=1)


def test_a_branching_is_read_against_the_matrix_that_the_program_leaves():
    # The arc from 1 to 2 is copied to run from 0 to 2, and the tree takes it.
    program = Program("""
        {$graph matrix changing} {$weights signed} {$result Tree branching}
        procedure P(var T: table; s, r: integer; var Tree: table);
        var w: word;
        begin
          w := ROW(3, T); REP(1, r, TRIM(r + 1, 2 * r, w), w); ROW(3, T) := w;
          ROW(1, Tree) := '011'
        end;""")
    result = starlang.run(program, graph=CHAIN)
    assert [(u, v, float(w)) for u, v, w in result.edges] == [("0", "1", -1.5), ("0", "2", 2)]


def test_a_path_is_found_in_the_adjacency_matrix_that_the_program_leaves():
    program = Program("""
        {$graph adjacency changing} {$result C reachability}
        uses warshall;
        procedure P(var T: table; n: integer; var C: table);
        begin COL(1, T) := '001'; COL(3, T) := '010'; WARSHALL(T, n, C) end;""")
    assert starlang.run(program, graph=CHAIN, source="0", target="1").path == ["0", "2", "1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{$graph matrix changing} procedure P(T: table);", "does not give the changed graph"),
        ("{$result F branching} procedure P(T: table; var F: table);", "is not told"),
        ("{$fail k too many} procedure P(var k: integer);", "cannot list what is at fault"),
        ("{$fail X} procedure P(var X: slice);", "not a complete"),
    ],
)
def test_a_faulty_directive(text, message):
    with pytest.raises(StarError, match=message):
        starlang.run(Program(f"{text} begin end;"), graph=CHAIN)


def test_a_failure_names_the_records_at_fault():
    program = Program("""
        {$code Age signed} {$fail Unborn These ages are negative}
        procedure P(Age: table; var Unborn: slice; var count: integer);
        begin Unborn := COL(1, Age); count := SIZE(Unborn) end;""")
    assert starlang.run(program, data={"age": [3, 0]}).decoded == {"count": 2}
    with pytest.raises(NoAnswerError, match=r"These ages are negative: 1, 4$"):
        starlang.run(program, data={"age": [-3, None, 0, -1]}, skip_incomplete=True)
    with pytest.raises(NoAnswerError, match=r"99, 100, and 50 more$"):
        starlang.run(program, data={"age": [-1] * 150})


@pytest.mark.parametrize(
    "column", [[3, -2.5, 0], ["b", "a", "c"], ["2024-03-01", "1969-12-31", "2024-02-29"]]
)
def test_anything_comparable_keeps_its_order(column):
    result = starlang.run("groupby", data={"key": column, "value": [1, 1, 1]})
    assert list(result.decoded["Keys"]) == sorted(column)


def test_a_program_that_works_out_its_pes_may_have_more():
    assert starlang.run("dynamic_forest", pes=100).edges == starlang.run("dynamic_forest").edges


def test_programs_that_need_more_than_a_graph_are_not_offered(cli):
    assert "dynamic" not in cli("compare", "spanning-tree").out
    with pytest.raises(StarError, match=r"Use dijkstra_triples\.star instead"):
        starlang.run("dijkstra", graph=graph_of(3000, [(0, 1, 1)]), max_memory="1M")
