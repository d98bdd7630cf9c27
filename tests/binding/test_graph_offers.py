"""What a graph offers a listing that has no directives, and a program's own coded outputs."""

from math import inf

import networkx
import pytest

import starlang

ROADS = networkx.DiGraph()
ROADS.add_weighted_edges_from([("Mill", "Quay", 4.5), ("Mill", "Abbey", 1.2), ("Abbey", "Quay", 2)])
REACH = """
procedure REACH(left, right, code: table; root: word; var X: slice; var Seen: slice);
var Todo, Y, Z: slice; All: slice(code);
begin
  SET(All); MATCH(code, All, root, Seen); Todo := Seen;
  while SOME(Todo) do
  begin
    MATCH(left, X, ROW(STEP(Todo), code), Y);
    X := X xor Y;
    while SOME(Y) do
    begin
      MATCH(code, All, ROW(STEP(Y), right), Z);
      Todo := Todo or (Z and not Seen); Seen := Seen or Z
    end
  end
end;
"""
LIGHT = """{$code w, least, Out weight} {$code Z vertex}
procedure P(T: table; s, r: integer; w: word; var Z: slice; var least: word; var Out: table);
var All, X: slice;
begin
  SET(All); All(s) := '0'; TCOPY1(T, s, r, Out);
  LESS(Out, All, w, Z); MIN(Out, All, X); least := ROW(FND(X), Out)
end;
"""


def run(text, **keywords):
    return starlang.run(starlang.Program(text), **{"graph": ROADS} | keywords)


@pytest.mark.parametrize("seed", range(4))
def test_a_listing_runs_by_flags_alone(cli, tmp_path, seed):
    graph = networkx.gnm_random_graph(7, 9, seed, directed=True)
    (tmp_path / "g.txt").write_text("".join(f"{u + 1} {v + 1} -1\n" for u, v in graph.edges))
    (tmp_path / "p.star").write_text(REACH)
    source = next(iter(graph.edges))[0]
    flags = "--graph", tmp_path / "g.txt", "--source", source + 1, "--format", "json"
    assert "--layout arcs" in cli("run", tmp_path / "p.star", *flags).err
    flags += "--layout", "arcs", "--bind", "root=s", "--bind", "X=live"
    found = cli("run", tmp_path / "p.star", *flags).json
    seen = {int(found["vertices"][row - 1]) - 1 for row in found["decoded"]["Seen"]}
    assert seen == networkx.descendants(graph, source) | {source}


def test_weights_and_vertices_by_name():
    result = run(LIGHT, inputs={"w": 2})
    assert (result.decoded["Z"], result.decoded["least"]) == (["Abbey"], 1.2)
    assert (result.codes["r"], result.codes["inf"]) == (8, 45 + 20 + 20 + 1)
    assert run(LIGHT, inputs={"w": 2}, source="Abbey").decoded["Out"].tolist() == [inf, 2, 0]
    assert "Quay" in str(result)
    # More decimals than the graph has, and more than its inf.
    assert run(LIGHT, inputs={"w": "4.501"}).decoded["Z"] == ["Quay", "Abbey"]
    assert run(LIGHT, inputs={"w": 1000}, source="Abbey").decoded["Z"] == ["Quay"]


def test_a_raw_number_beside_scaled_weights_gets_a_note():
    source = "procedure P(T: table; r, w: integer; var v: integer); begin v := w end;"
    result = run(source, inputs={"w": 2})
    assert result.outputs == {"v": 2}
    assert "2 means 0.2" in result.notes[-2] and "{$code v weight}" in result.notes[-1]


def test_a_matrix_of_weights_is_not_given_in_silence():
    source = """procedure P(T: table; n: integer; var count: integer); var i: integer;
        begin for i := 1 to n do count := count + NUMB(COL(i, T)) end;"""
    graph = networkx.complete_graph(4)
    assert any('layout="adjacency"' in note for note in run(source, graph=graph).notes)
    result = run(source, graph=graph, layout="adjacency")
    assert result.decoded == {"count": 12}
    assert not any("warning" in note for note in result.notes)


def test_cost_h_and_m():
    source = """{$code Into weight}
        procedure P(T, Cost: table; h, m: integer; var Into: table; var k: integer);
        begin TCOPY1(Cost, 2, h, Into); k := m end;"""
    found = run(source).decoded
    assert (found["Into"].tolist(), found["k"]) == ([4.5, 0, 2], 3)
    assert run(source, inputs={"m": 9}).decoded["k"] == 9


def test_records_beside_a_graph():
    source = """{$code tail, last vertex} {$code length, sum weight}
        procedure P(T: table; r: integer; tail, length: array of integer; var last, sum: integer);
        begin last := tail[2]; sum := length[1] + length[2] end;"""
    data = {"tail": ["Quay", "Mill"], "length": [0.25, 100]}
    assert run(source, data=data).decoded == {"last": "Mill", "sum": 100.25}
    with pytest.raises(starlang.StarError, match=r"column 'tail'.*'Mil' is not a vertex"):
        run(source, data=data | {"tail": ["Quay", "Mil"]})
    with pytest.raises(starlang.StarError, match=r"column 'length': -1 is negative"):
        run(source, data=data | {"length": [1, -1]})
