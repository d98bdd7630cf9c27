"""Values that are easily misread get the right answer, a note or a refusal."""

import csv
import io

import networkx
import numpy as np
import pandas as pd
import pytest

import starlang

COPY = """{$code v, B, o like A}
procedure P(A: table; v: word; var B: table; var o: word); begin B := A; o := v end;"""
ITEMS = (
    "{$code b like a} procedure P(a: array of integer; var b: array of integer); begin b := a end;"
)
BARE = "procedure P(A: table; var B: table); begin B := A end;"
ROADS = networkx.DiGraph()
ROADS.add_weighted_edges_from([("Mill", "Quay", 4.5), ("Mill", "Abbey", 1.2), ("Abbey", "Quay", 2)])


def run(source, **keywords):
    return starlang.run(starlang.Program(source), **keywords)


def decoded(source, name, **keywords):
    return np.asarray(run(source, **keywords).decoded[name]).tolist()


@pytest.fixture
def command(cli, tmp_path, monkeypatch):
    def command(source, flags, **files):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "p.star").write_text(source)
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return cli("run", "p.star", *flags.split())

    return command


@pytest.mark.parametrize(
    ("source", "inputs", "words"),
    [
        (BARE, {"A": np.ma.array([1, 2], mask=[0, 1])}, "row 2: a value is missing"),
        (COPY, {"A": np.ma.array([1, 2], mask=[0, 1]), "v": 1}, "row 2: a value is missing"),
        (COPY, {"A": ["a", "b"], "v": None}, "is missing"),
        (COPY, {"A": ["a", "b"], "v": np.nan}, "is missing"),
        (COPY, {"A": "01,10", "v": None}, "is missing"),
        (COPY, {"A": "01,10", "v": "inf"}, "fits no code"),
        (COPY, {"A": "01,10", "v": 1e-30}, "has more decimals"),
        (COPY, {"A": [1.5], "v": pd.DataFrame({"x": [1, 2]})}, "2 rows of 1, which is not a word"),
        (COPY, {"A": [[1.5, 2]], "v": {"x": [1], "y": [2], "z": [3]}}, "3 fields in a row"),
        (ITEMS, {"a": pd.DataFrame({"x": [1], "y": [2]})}, "which is not an array"),
    ],
)
def test_what_a_code_cannot_hold_is_refused(source, inputs, words):
    with pytest.raises(starlang.StarError, match=words):
        run(source, inputs=inputs)


@pytest.mark.parametrize("given", ["1.5 -2", "1.5,-2", "[1.5,-2]", [1.5, -2], pd.Series([1.5, -2])])
def test_an_array_that_another_is_like_takes_decimals(given):
    assert decoded(ITEMS, "b", inputs={"a": given}) == [1.5, -2]


def test_a_series_fills_a_slice():
    source = "procedure P(X: slice; var Y: slice); begin Y := X end;"
    assert decoded(source, "Y", inputs={"X": pd.Series([False, True])}) == [2]


@pytest.mark.parametrize("form", [dict, pd.Series, lambda row: pd.DataFrame([row])])
def test_fields_follow_their_headings(form):
    table = pd.DataFrame({"x": [1], "y": [2]})
    assert decoded(COPY, "o", inputs={"A": table, "v": form({"Y": 4, "X": 3})}) == [3, 4]
    assert decoded(COPY, "o", inputs={"A": table, "v": form({"p": 4, "q": 3})}) == [4, 3]
    with pytest.raises(starlang.StarError, match="'y', 'z', and its code has columns 'x', 'y'"):
        run(COPY, inputs={"A": table, "v": form({"y": 4, "z": 3})})


def test_no_records_and_a_category(command):
    done = command(COPY, "--data d.csv --set v=snow --format json", d="A,x\n")
    assert done.json["decoded"] == {"B": [], "o": "snow"}


def test_booleans_stay_so_in_a_wider_field():
    found = decoded(COPY, "B", data={"A": [True, False]}, inputs={"v": True, "r": 4})
    assert [*map(repr, found)] == ["True", "False"]


def test_a_record_is_named_by_a_whole_number():
    source = """{$code K, L record}
    procedure P(A, K: table; var L: table); begin L := K end;"""
    data = {"A": [5, 6, 7], "K": [2, 0.5, None]}
    with pytest.raises(starlang.StarError, match=r"0\.5 is not the number of a record"):
        run(source, data=data, skip_incomplete=True)
    data = {"A": [5, 6, None], "K": [2, 1, 0.5]}
    assert decoded(source, "L", data=data, skip_incomplete=True) == [2, 1]


def test_r_is_not_the_table_of_that_name():
    source = """{$graph arcs}
    procedure P(LEFT, RIGHT, WEIGHT: table; var R: table); begin R := WEIGHT end;"""
    assert run(source, graph=ROADS, inputs={"r": 12}).codes["r"] == 12


def test_the_first_layout_that_suits_is_named(command):
    done = command("procedure P(T: table); begin end;", "--graph g.csv --layout arcs", g="a,b\n")
    assert "suit --layout matrix" in done.err


def test_a_category_that_no_row_has_gets_a_note(command):
    done = command(COPY, "--data d.csv --set v=Snow", d="A\nrain\nsnow\n")
    assert "v is 'Snow', which no row of A is. Did you mean 'snow'?" in done.err
    assert "no row" not in command(COPY, "--data d.csv --set v=snow").err


def test_an_output_with_no_code_beside_decimals_gets_a_note(command):
    assert "{$code B like A}" in command(BARE, "--data d.csv", d="A\n1.5\n").err
    assert "{$code" not in command(BARE, "--data d.csv", d="A\n15\n").err


def test_an_array_is_not_said_to_have_bits(command):
    assert "a: column 'a' × 10\n" in command(ITEMS, "--data d.csv", d="a\n1.5\n-2\n").err


def test_records_out_of_the_graph_s_order_get_a_warning(command):
    source = "{$graph adjacency} procedure P(T, Pop: table; var C: table); begin C := T end;"
    flags, arcs = "--graph g.csv --data d.csv", "from,to\na,b\nb,c\n"
    assert "graph's order" in command(source, flags, g=arcs, d="name,pop\nb,1\na,2\nc,3\n").err
    done = command(source, flags, d="name,pop\na,1\nb,2\nc,3\n")
    assert "graph's order" not in done.err
    assert "010" in done.out, "a row of an adjacency matrix is no number"


def test_csv_has_no_heading_twice(command):
    source = "procedure P(A: table; var row: table); begin row := A end;"
    done = command(source, "--data d.csv --format csv", d="A\n7\n")
    assert [*csv.reader(io.StringIO(done.out))] == [["row label", "row"], ["1", "7"]]


def test_csv_of_no_records(command):
    done = command(COPY, "--data d.csv --set v=1 --format csv", d="A,x\n")
    assert [*csv.reader(io.StringIO(done.out))] == [["row", "B", "o"], ["", "", "1"]]


def test_plain_fields_are_decoded_apart():
    result = starlang.run("sort", inputs={"T": np.array([[2, 1], [1, 3]])})
    assert result.decoded["Sorted"].tolist() == [[1, 3], [2, 1]]
    assert result.outputs["Sorted"] == ["0111", "1001"]


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("groupby --set Key=[a,b,a] --set Value=[1,2]", 1, "3 keys and 2 values"),
        ("knapsack --set Weight=[1] --set Value=[5,6] --set capacity=9", 1, "1 weights and 2"),
        ("knn --set Label=[a] --data d.csv --set Query=1 --set neighbours=1", 1, "2 records and 1"),
        ("knapsack --set Weight=[a] --set Value=[5] --set capacity=a", 2, "'a' is not a number"),
        ("knapsack --pes 20", 2, "Give it more with --pes 51"),
        ("edges --set Picture=[[0,9],[0,9]] --set width=1", 2, "the image is 2 × 2"),
        ("life --set Board=111 --set generations=1 --set width=1", 2, "the image is 3 × 1"),
        ("groupby --data d.csv --bind Key=1 --bind Value=1,2", 0, "warning: Value has 2 fields"),
        ("dijkstra --layout adjacency", 0, "warning: DIJKSTRA is written for the layout matrix"),
        ("warshall --layout matrix", 0, "warning: WARSHALL is written for the layout adjacency"),
        ("dynamic_paths --graph g.csv --undirected --data u.csv", 0, "change it both ways"),
        ("search --set Text=d.csv --set Pattern=a", 0, "write '@d.csv'"),
        ("search --set Text=a --set Pattern=@line.txt", 0, "line.txt ends in a line break"),
    ],
)
def test_no_wrong_answer_is_silent(cli, tmp_path, monkeypatch, flags, status, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "d.csv").write_text("features,y\n1,2\n3,4\n")
    (tmp_path / "g.csv").write_text("from,to\na,b\n")
    (tmp_path / "u.csv").write_text("tail,head,length\na,b,inf\n")
    (tmp_path / "line.txt").write_text("a\n")
    done = cli("run", *flags.split())
    assert done.status == status
    assert words in done.err


@pytest.mark.parametrize(
    "flags",
    ["groupby --bind Key=height,girth", "groupby --bind Value=price", "knn", "dynamic_paths"],
)
def test_a_right_run_gets_no_advice(cli, flags):
    done = cli("run", *flags.split())
    assert done.status == 0
    assert "warning" not in done.err
    assert "{$code" not in done.err


def test_a_page_traces_no_records(command, cli):
    source = "{$code k record} procedure P(A: table; var k: word); begin k := BITS(0, 1) end;"
    assert command(source, "--data d.csv", d="A,x\n").status == 0
    assert cli("trace", "p.star", "--data", "d.csv", "--output", "t.html").status == 0


def test_a_matrix_of_numbered_vertices_is_read_back(cli, tmp_path):
    cli("run", "floyd", "--output", tmp_path / "d.csv")
    records = starlang.read_data(tmp_path / "d.csv")
    assert (len(records), records.headings[:3]) == (5, ("source", "1", "2"))


def test_a_long_number_is_not_shown_as_a_shorter_one():
    with pytest.raises(starlang.StarError, match=r"10+\.\.\. does not fit"):
        run(ITEMS, data={"a": [10**50]})


@pytest.mark.parametrize("form", ["frame", "csv", "parquet"])
def test_an_index_is_no_field_of_a_table(form, tmp_path):
    given = frame = pd.DataFrame({"x": [1.5, 2, 0]}, index=[7, 9, 4])
    if form == "frame":
        given = frame.rename_axis("id")
    else:
        getattr(frame, f"to_{form}")(given := tmp_path / f"t.{form}")
    assert decoded("{$code A unsigned}" + COPY, "B", inputs={"A": given, "v": 1}) == [1.5, 2, 0]


def test_a_set_label_is_read_as_a_cell_is():
    assert decoded(COPY, "o", data={"A": ["café"]}, inputs={"v": "cafe\u0301"}) == "café"
    inputs = {"tail": [1.0], "head": np.array([2.0]), "length": [4]}
    result = starlang.run("dynamic_paths", graph=networkx.DiGraph([(1, 2)]), inputs=inputs)
    assert result.values == [0, 4]


def test_a_column_that_is_not_in_use_is_not_judged_beside_a_graph():
    source = "{$graph adjacency} procedure P(T, A: table; var B: table); begin B := A end;"
    data = pd.DataFrame({"odd": [[1], [2], [3]], "A": [4, 5, 6]})
    assert decoded(source, "B", graph=ROADS, data=data) == [4, 5, 6]
