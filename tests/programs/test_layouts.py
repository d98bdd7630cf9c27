"""What reaches the tables, what comes back, and what is refused on the way."""

import tracemalloc

import numpy as np
import pytest

import starlang
from starlang.base.errors import InputError, NoAnswerError, RunError
from tests.programs.running import SAMPLES, as_matrix, distances, graph_of, prepare, random_graph

TRIANGLE = graph_of(3, [(0, 1, 5), (0, 1, 4), (1, 2, 2), (0, 2, 9), (2, 2, 1)])
CYCLE = SAMPLES / "negative_cycle.txt"


@pytest.fixture
def program(tmp_path):
    def write(text):
        path = tmp_path / "mine.star"
        path.write_text(text)
        return path

    return write


def test_the_rule_for_inf_and_r():
    inputs = prepare("dijkstra", graph=TRIANGLE).job.inputs
    assert (inputs["inf"].to01(), inputs["r"], inputs["s"]) == ("01101", 5, 1)  # 9 + 2 + 1 + 1
    assert inputs["T"].fields(5).tolist() == [[0, 4, 9], [13, 0, 2], [13, 13, 0]]
    assert prepare("floyd", graph=TRIANGLE).layout.sizes == {"n": 3, "m": 5, "r": 6}


@pytest.mark.parametrize("unit", [1, 1 << 25, 1 << 52, 1 << 70])
@pytest.mark.parametrize("n", [1, 9, 400])
def test_lists_and_matrices_pack_alike(n, unit):
    graph = random_graph(n, 1, negative=True, unit=unit)
    listed, dense = (prepare("floyd", graph=each).layout for each in (graph, as_matrix(graph)))
    for layout in (listed, dense):
        cells = layout.code.decode(layout.tables["T"].fields(layout.code.r))
        weights, present = as_matrix(graph).storage
        off_diagonal = ~np.eye(n, dtype=bool)
        assert (cells.missing == ~present & off_diagonal).all()
        assert (np.where(cells.missing, 0, cells.data) == weights * off_diagonal).all()


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int32, np.uint64, float])
def test_a_matrix_of_any_type_at_its_limits(dtype):
    top = int(np.iinfo(dtype).max) if dtype is not float else 2**53
    matrix = np.array([[0, top, 0], [0, 0, top], [1, 0, 0]], dtype)
    assert starlang.run("dijkstra", graph=matrix).values == [0, top, 2 * top]
    assert starlang.run("floyd", graph=matrix).values[0] == [0, top, 2 * top]
    assert starlang.run("prim", graph=matrix).weight == top + 1
    last = starlang.read_graph(matrix).vertices[-1]
    for algebra in ("widest", "minimax"):
        result = starlang.run("jacobi", graph=matrix, algebra=algebra, target=last)
        assert (result.length, len(result.path)) == (top, 3)


def test_a_sparse_graph_needs_little_beyond_its_table():
    graph = random_graph(3000, 0)
    prepare("dijkstra", graph=TRIANGLE)
    tracemalloc.start()
    table = prepare("dijkstra", graph=graph).layout.tables["T"].columns.nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.25 * table


def test_r_and_inf_may_be_set():
    result = starlang.run("dijkstra", graph=TRIANGLE, inputs={"r": 70}, raw=True)
    assert (result.values, len(result.outputs["D"][0])) == ([0, 4, 6], 70)
    result = starlang.run("dijkstra", inputs={"r": "5", "inf": "11001"}, raw=True, source=7)
    assert result.outputs["D"][0] == "11001"
    assert "inf = 25 is below the safe 26" in result.notes[-1]
    chain = graph_of(3, [(0, 1, 6), (1, 2, 6)])
    with pytest.raises(RunError, match="in ADDC: overflow"):
        starlang.run("dijkstra", graph=chain, inputs={"r": 3, "inf": "111"})
    with pytest.raises(starlang.StarError, match="r = 3 bits may not hold every path"):
        starlang.run("dijkstra", graph=chain, inputs={"r": 3})


def test_a_result_with_no_path_is_not_blamed_on_the_graph(tmp_path):
    program = tmp_path / "lazy.star"
    program.write_text(
        "proc P(T: table; s, f, n: integer; var RES: table); begin CLEAR(n, RES) end"
    )
    result = starlang.run(program, graph=TRIANGLE, target=2)
    assert "the result marks no path, though the graph has one" in result.notes[-1]


def test_a_source_or_a_target_picks_from_all_pairs():
    graph = random_graph(6, 2, negative=True)
    rows = [distances(graph, source) for source in range(6)]
    assert starlang.run("floyd", graph=graph, source=3).values == rows[3]
    assert starlang.run("floyd", graph=graph, source="all").values == rows
    column = [row[3] for row in rows]
    assert starlang.run("floyd", graph=graph, target=3).values == column
    assert starlang.run("seidel", graph=graph, source="all", target=3).values == column


def test_every_source_shares_one_table():
    binding = prepare("bfs", source="all")
    assert binding.job_from(4).inputs["T"] is binding.job.inputs["T"]
    together = starlang.run("bfs", source="all")
    apart = [starlang.run("bfs", source=source) for source in together.vertices]
    assert together.values == [each.values for each in apart]
    assert together.predecessors == [each.predecessors for each in apart]
    assert together.microsteps == sum(each.microsteps for each in apart)


@pytest.mark.parametrize("name", ["jacobi", "seidel", "floyd", "squaring", "jordan", "escalator"])
def test_only_a_cycle_that_affects_the_answer_is_an_error(name):
    for keywords in ({"source": "a"}, {"source": "a", "target": "e"}, {"source": "all"}):
        with pytest.raises(NoAnswerError, match="negative cycle b -> c -> b of weight -1"):
            starlang.run(name, graph=CYCLE, **keywords)
    assert starlang.run(name, graph=CYCLE, source="d").values == [None, None, None, 0, 4]
    beside = graph_of(3, [(0, 1, 5), (0, 2, 1), (2, 2, -1)])
    result = starlang.run(name, graph=beside, source=0, target=1)
    assert (result.path, result.length, result.values) == (["0", "1"], 5, None)


@pytest.mark.parametrize(
    ("name", "keywords", "message"),
    [
        ("dijkstra", {"pes": 4}, "pes=4 does not suit .* exactly 3 PEs"),
        ("kruskal", {"pes": 4}, "exactly 5 PEs, one for each arc"),
        ("dijkstra", {"source": 9}, "the source '9' is not a vertex"),
        ("dijkstra", {"inputs": {"r": 3}}, "0 -> 2 of weight 9 does not fit in r = 3 bits"),
        ("dijkstra", {"inputs": {"inf": "101"}}, "0 -> 2 of weight 9 does not lie below inf = 5"),
        ("dijkstra", {"inputs": {"inf": "111111", "r": 5}}, "inf = 63 does not fit in r = 5"),
        ("dijkstra", {"inputs": {"inf": "25"}}, "inf.* must be a word"),
        ("dijkstra", {"inputs": {"r": 0}}, "r.* is out of range"),
        ("dijkstra", {"inputs": {"s": 2}}, "name the vertex with source="),
        ("dijkstra", {"inputs": {"T": "01"}}, "the graph fills it"),
        ("dijkstra", {"inputs": {"q": 1}}, "no parameter 'q'"),
        ("dijkstra", {"sorce": 1}, "unknown keyword 'sorce'"),
        ("dijkstra", {"source": "all", "raw": True}, "raw=True shows the outputs of one run"),
        ("prim", {"inputs": {"r": 2}}, "do not fit in r = 2 bits: they need 4"),
        ("prim", {"inputs": {"inf": "1111"}}, "inf.* does not apply"),
        ("bfs", {"inputs": {"r": 1}}, "do not fit in r = 1 bits: they need 3"),
        ("prim", {"source": 0}, "source= does not apply"),
        ("prim", {"target": 0}, "target= does not apply"),
        ("recov", {}, "needs a vertex to go to"),
        ("recov", {"source": "all", "target": 1}, 'source="all" does not apply'),
        ("query", {}, "graph= does not apply"),
        ("sort", {"graph": None, "source": 1}, "source= is about a graph"),
        ("sort", {"graph": None, "undirected": True}, "undirected=True is about a graph"),
        ("sort", {"graph": None, "sorce": 1}, "unknown keyword 'sorce'"),
        ("dijkstra", {"graph": CYCLE}, "c -> b of weight -3.* Use jacobi.star or seidel.star"),
        ("dijkstra", {"graph": graph_of(900, [(0, 1, 99)]), "max_memory": "500K"}, "triples.star"),
        ("prim", {"graph": graph_of(900, [(0, 1, 99)]), "max_memory": "500K"}, "Use kruskal.star"),
    ],
)
def test_refusals(name, keywords, message):
    with pytest.raises(InputError, match=message):
        starlang.run(name, **{"graph": TRIANGLE} | keywords)


def test_a_table_too_large_is_refused_before_it_is_made():
    vast = graph_of(300_000, [(0, 1, 1 << 40)])
    with pytest.raises(InputError, match=r"needs 4\d\d\.\d GB.* dijkstra_triples\.star"):
        starlang.run("dijkstra", graph=vast, max_memory="1G")


def test_a_program_with_no_result_shows_its_outputs(program):
    path = program(
        "{$graph adjacency}\n"
        "procedure OUT(T: table; s, bonus: integer; var degree: integer);\n"
        "begin degree := NUMB(COL(s, T)) + bonus end;"
    )
    result = starlang.run(path, graph=TRIANGLE, source=2, inputs={"bonus": 10})
    assert result.outputs == {"degree": 11}


def test_a_listing_with_no_source_gives_all_pairs(program):
    path = program("procedure COPY(T: table; var D: table); begin D := T end;")
    assert starlang.run(path, graph=TRIANGLE).values == [[0, 4, 9], [None, 0, 2], [None, None, 0]]


def test_an_output_of_the_wrong_shape_is_never_decoded(program):
    path = program("procedure P(T: table; s: integer; var D: table); begin CLEAR(2, D) end;")
    result = starlang.run(path, graph=TRIANGLE)
    assert (result.values, result.outputs) == (None, {"D": ["00"] * 3})
    assert "D has 2 columns, and the answer needs 5" in result.notes[-1]


def test_a_wrong_distance_gets_no_path(program):
    path = program("procedure P(T: table; s, r: integer; var D: table); begin CLEAR(r, D) end;")
    result = starlang.run(path, graph=TRIANGLE, target=2)
    assert (result.length, result.path) == (0, None)
    assert "bears out" in result.notes[-1]
