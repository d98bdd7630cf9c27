import csv
import io
import json
from math import log2, sqrt
from pathlib import Path
from xml.etree import ElementTree

import networkx
import numpy as np
import pytest

import starlang
from starlang.study.random_graphs import SHAPES, generate
from starlang.study.scale.growth import exponent, keeps_growing
from starlang.study.scale.input_kinds import TABLE_KINDS, InputKind, reweighted, values_of
from starlang.study.scale.run import SIZES

SMALL = "--sizes", "4,8,16"


@pytest.mark.parametrize(("bound", "status"), [("r*n", 0), ("r*n^2", 0), ("r", 1), ("n", 1)])
def test_dijkstras_bound(cli, bound, status):
    outcome = cli("scale", "dijkstra.star", "--bound", bound)
    assert outcome.status == status
    assert (f"the ratio to {bound} keeps growing" in outcome.out) == bool(status)


def test_the_ratio_is_the_cost_over_the_bound(cli, star):
    program = star("""
        procedure P(T: table; var X: slice);
        var j: integer;
        begin for j := 1 to SIZE(T) do X := X or COL(j, T) end;
    """)
    flags = *SMALL, "--over", "vertices", "--bound", "r*n", "--format", "json"
    result = cli("scale", program, *flags).json
    assert result["bound_holds"] is True
    points = result["series"][0]["points"]
    assert [(p["n"], p["arcs"], p["ratio"]) for p in points] == [
        (4, 12, 2),
        (8, 56, 2),
        (16, 240, 2),
    ]


def test_speed_up_follows_the_papers_time_for_an_iteration(cli):
    out = cli("scale", "jacobi", "--sizes", 12, "--procs", "5,12", "--format", "csv").out
    rows = {int(row["procs"]): row for row in csv.DictReader(io.StringIO(out))}
    assert {procs: float(row["speed_up"]) for procs, row in rows.items()} == {1: 1, 5: 4, 12: 12}
    assert float(rows[5]["efficiency"]) == 0.8


def test_block_sizes_give_the_papers_operation_count(cli):
    flags = "--sizes", "8,16", "--procs", 1, "--block", "2,4", "--format", "json"
    series = cli("scale", "jordan", *flags).json["series"]
    costs = {(p["n"], p["block"]): p["cost"] for each in series for p in each["points"]}
    assert costs == {(n, b): 2 * n * (n * n - n - b + 1) for n in (8, 16) for b in (2, 4)}


@pytest.mark.parametrize(
    "sizes",
    [(8, 16, 32, 64, 128), (10, 20, 40), (10, 20, 40, 80), range(10, 101, 10), (10, 100, 1000)],
)
@pytest.mark.parametrize(
    ("ratio", "grows"),
    [
        (lambda n: n, True),
        (sqrt, True),
        (log2, True),
        (lambda n: 6 + log2(n), True),
        (lambda n: 7, False),
        (lambda n: 1 / n, False),
        (lambda n: 30 - 150 / n, False),
        (lambda n: 1 - 1 / sqrt(n), False),
        (lambda n: 3 + 40 / n, False),
    ],
)
def test_growth_is_told_from_settling(sizes, ratio, grows):
    assert keeps_growing(list(sizes), [ratio(n) for n in sizes]) is grows


def test_a_dip_and_then_settling_is_not_growth():
    assert not keeps_growing([10, 20, 40, 60], [0.442, 0.432, 0.483, 0.492])


def test_the_fitted_exponent():
    assert exponent([8, 16, 32], [5 * n**3 for n in (8, 16, 32)]) == pytest.approx(3)
    assert exponent([8], [1]) is exponent([8, 16], [0, 0]) is None


@pytest.mark.parametrize("shape", SHAPES)
def test_generated_graphs(shape):
    tails, heads, weights = generate(shape, 9, 0, 1 << 20).arcs
    graph = networkx.DiGraph(zip(tails.tolist(), heads.tolist(), strict=True))
    assert networkx.descendants(graph, 0) == set(range(1, 9))
    assert networkx.is_directed_acyclic_graph(graph) == (shape in ("acyclic", "chain"))
    assert 1 <= weights.min() <= weights.max() <= 100
    again, other = (generate(shape, 9, seed, 1 << 20).arcs.weights.tolist() for seed in (0, 1))
    assert again == weights.tolist() != other


@pytest.mark.parametrize(
    "arguments",
    [
        ["recov.star"],
        ["jordan.star", "--algebra", "reliable"],
        ["jordan", "--algebra", "reliable"],
        ["jacobi", "--algebra", "longest", "--shape", "acyclic"],
    ],
)
def test_graphs_suit_the_subject(cli, arguments):
    series = cli("scale", *arguments, "--sizes", "4,8", "--format", "json").json["series"]
    assert 0 < series[0]["points"][0]["cost"] < series[0]["points"][1]["cost"]


def test_a_program_that_takes_no_graph(cli, star):
    outcome = cli("scale", star("procedure P(var X: slice); begin SET(X) end;"))
    assert outcome.status == 2
    assert "P takes no graph, and no table" in outcome.err


def test_plots(cli, tmp_path):
    pytest.importorskip("matplotlib")
    flags = *SMALL, "--procs", "2", "--block", "2,4", "--bound", "n^4"
    assert cli("scale", "jordan", *flags, "--output", tmp_path / "plot.svg").status == 0
    groups = ElementTree.parse(tmp_path / "plot.svg").iter("{http://www.w3.org/2000/svg}g")
    assert sum(group.get("id", "").startswith("axes_") for group in groups) == 4
    outcome = cli("scale", "dijkstra.star", *SMALL, "--bound", "r", "--output", tmp_path / "a.png")
    assert outcome.status == 1
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_a_legend_that_would_hide_curves_goes_under_them(cli, tmp_path, monkeypatch):
    figures = []
    kind = pytest.importorskip("matplotlib.figure").Figure
    monkeypatch.setattr(kind, "savefig", lambda figure, *_, **__: figures.append(figure))
    cli("scale", "floyd", "jordan", "--sizes", "8,16,32", "--output", tmp_path / "a.png")
    figures[0].draw_without_rendering()
    [axes] = figures[0].axes
    legend = axes.get_legend().get_window_extent()
    assert 0 <= legend.y0 < legend.y1 <= axes.xaxis.label.get_window_extent().y0


def test_a_missing_extra_is_named(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("starlang.base.extras.find_spec", lambda name: None)
    outcome = cli("scale", "dijkstra.star", "--output", tmp_path / "plot.svg")
    assert outcome.status == 2
    assert "-m pip install matplotlib" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["dijkstra.star", "--procs", 2], "--procs does not apply"),
        (["jordan", "--set", "r=3"], "--set does not apply"),
        (["jacobi", "--block", 2], "--block does not apply"),
        (["seidel-exakt"], "Did you mean 'seidel-exact'"),
        (["dijkstra.star", "--sizes", "8,x"], "must be a whole number"),
        (["dijkstra.star", "--sizes", "1"], "out of range"),
        (["dijkstra.star", "--sizes", "1000000000"], "--max-memory allows"),
        (["dijkstra.star", "--shape", "round"], "unknown shape"),
        (["dijkstra.star", "--bound", "n", "--sizes", "8,9,10"], "at least 3 sizes"),
        (["sort", "--bound", "k", "--bits", "2,3,4"], "--bits 2,3,4 cannot show growth"),
        (["warshall", "--bits", "4,8"], "--bits does not apply"),
        (["dijkstra.star", "--strict"], "--strict needs a --bound"),
        (["dijkstra.star", "--bound", "q"], "unknown name 'q'"),
        (["dijkstra.star", "--bound", "n-8"], "not above 0 at n = 8"),
        (["dijkstra.star", "--format", "png"], "needs a file"),
    ],
)
def test_faults_in_the_call(cli, arguments, message):
    outcome = cli("scale", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


LARGEST = """
    procedure Largest(T: table; var Z: slice);
    var j: integer; Y: slice;
    begin
      SET(Z);
      for j := 1 to SIZE(T) do begin Y := Z and COL(j, T); if SOME(Y) then Z := Y end
    end;
"""
TRIANGLES = """
    {$graph adjacency undirected}
    procedure P(T: table; n: integer; var count: integer);
    var X, Y: slice; i, j: integer;
    begin
      for i := 1 to n do
      begin
        X := COL(i, T); Y := X;
        while SOME(Y) do begin j := STEP(Y); count := count + NUMB(X and COL(j, T)) end
      end
    end;
"""


@pytest.mark.parametrize(("bound", "status"), [("k*n", 0), ("r*n", 0), ("k", 1), ("n", 1)])
def test_a_bound_must_hold_in_rows_and_in_bits(cli, bound, status):
    assert cli("scale", "sort.star", "--bound", bound).status == status


def test_a_table_alone_is_no_sign_of_a_graph(star):
    study = starlang.scale(star(LARGEST), bound="k")
    assert (study.bound_holds, study.shape) == (True, None)
    assert [series.over for series in study.series] == ["n", "k"]
    assert all(3 * point.r < point.cost <= 4 * point.r + 1 for point in study.points)
    assert starlang.scale(star(LARGEST), bound="1").bound_holds is False


def test_the_sample_gives_the_fields_and_the_other_inputs():
    assert starlang.scale("query", bound="r", sizes=[8, 16, 32]).bound_holds


def test_a_bound_must_hold_in_the_processors(cli):
    flags = "--sizes", "16,32,64", "--procs", "4,16", "--bound"
    assert cli("scale", "floyd", *flags, "n^3/p^5").status == 1
    assert cli("scale", "floyd", *flags, "n^3/p").status == 0


@pytest.mark.parametrize("seed", range(4))
def test_noise_is_not_growth(star, seed):
    options = {"shape": "sparse", "seed": seed, "engine": "interp"}
    assert starlang.scale(star(TRIANGLES), bound="m", **options).bound_holds
    assert not starlang.scale(star(TRIANGLES), bound="m/log2(n)", **options).bound_holds


def test_count_takes_one_procedure_alone():
    profile = starlang.run("dijkstra", graph=generate("dense", 8, 0, 1 << 20), profile=True).profile
    [row] = [row for row in profile["procedures"] if row["name"] == "MIN"]
    study = starlang.scale("dijkstra.star", sizes=[8], count="min")
    assert study.points[0].cost == row["with_callees"]
    with pytest.raises(starlang.StarError, match="calls no 'MINI'"):
        starlang.scale("dijkstra.star", count="MINI")


def test_a_device_prices_each_run():
    [point] = starlang.scale("dijkstra.star", sizes=[8], device="pimeval-dram").points
    run = starlang.run("dijkstra", graph=generate("dense", 8, 0, 1 << 20), device="pimeval-dram")
    assert (point.nanoseconds, point.picojoules) == (
        run.price["nanoseconds"],
        run.price["picojoules"],
    )


def test_several_programs_in_one_study(cli, tmp_path):
    pytest.importorskip("matplotlib")
    both, flags = ("dijkstra.star", "floyd.star"), ("--sizes", "4,8,16,32")
    studies = cli("scale", *both, *flags, "--format", "json").json["studies"]
    assert studies == [cli("scale", each, *flags, "--format", "json").json for each in both]
    assert cli("scale", *both, *flags, "--format", "csv").out.count("floyd.star,microsteps,") == 4
    outcome = cli("scale", *both, *flags, "--bound", "r*n", "--output", tmp_path / "plot.svg")
    assert "the cost of floyd.star grows faster" in outcome.err
    drawn = (tmp_path / "plot.svg").read_text()
    assert all(f"<!-- {each}: grows as" in drawn for each in both)
    assert cli("scale", *both, *flags, "--output", tmp_path / "plot.pdf").status == 0
    assert (tmp_path / "plot.pdf").read_bytes().startswith(b"%PDF")


def test_a_run_that_fails_is_no_measurement(cli):
    outcome = cli("scale", "toposort", "--bound", 1)
    assert outcome.status != 0 and "--shape acyclic" in outcome.err and not outcome.out
    assert cli("scale", "toposort", "--bound", "n", "--shape", "acyclic").status == 0


FAULTS = Path(__file__).parent / "faults"


def test_a_cost_that_is_exponential_in_r_breaks_the_bound(cli):
    outcome = cli("scale", FAULTS / "counting.star", "--bound", "r*n", "--format", "json")
    found = json.loads(outcome.out)
    assert (outcome.status, found["bound_holds"]) == (1, False)
    assert {each["over"]: each["ratio_grows"] for each in found["worst"]} == {"n": False, "r": True}


def test_a_cost_that_random_rows_hide_breaks_the_bound(cli):
    study = starlang.scale(FAULTS / "top_bit.star", bound="1")
    assert ({point.cost for point in study.points}, study.bound_holds) == ({2}, False)
    assert [point.cost for point in study.worst[0].points] == [2 * n + 2 for n in SIZES]
    assert starlang.scale(FAULTS / "top_bit.star", bound="1000").bound_holds is False
    out = cli("scale", FAULTS / "top_bit.star", "--bound", "n", "--format", "csv").out
    rows = list(csv.DictReader(io.StringIO(out)))[:5]
    assert [(row["cost"], int(row["worst_cost"])) for row in rows] == [
        ("2", 2 * n + 2) for n in SIZES
    ]


def test_rows_wider_than_a_machine_word_are_filled_to_the_top():
    study = starlang.scale(FAULTS / "top_bit.star", sizes=[8], bits=100)
    assert (study.worst[0].points[0].cost, study.worst[0].left_out) == (18, 0)


@pytest.mark.parametrize("name", ["jacobi.star", "seidel.star", "jacobi"])
def test_long_paths_take_the_most_iterations(name):
    options = {"procs": 1, "bound": "n^2*log2(n)"} if name == "jacobi" else {"bound": "r*n*log2(n)"}
    assert starlang.scale(name, sizes=[8, 16, 32], **options).bound_holds is False


def test_strict_holds_the_cost_to_the_bound_itself(cli):
    flags = *SMALL, "--bound", "30*r*n+40*n"
    outcome = cli("scale", FAULTS / "padded.star", *flags)
    assert (outcome.status, "the bound is exceeded, most at n = " in outcome.out) == (0, True)
    outcome = cli("scale", FAULTS / "padded.star", *flags, "--strict", "--format", "json")
    assert (outcome.status, round(json.loads(outcome.out)["exceeded"]["ratio"])) == (1, 3)
    outcome = cli("scale", "dijkstra.star", *flags, "--strict")
    assert (outcome.status, "exceeded" in outcome.out) == (0, False)


def test_inputs_on_which_the_program_fails_are_left_out_and_counted(star):
    program = star("procedure P(T: table); begin assert(NUMB(COL(1, T)) < 8, 'too many') end;")
    study = starlang.scale(program, sizes=[8], bits=8, seed=1)
    assert study.worst[0].left_out == 2  # All equal, and all ones
    assert "too many" in study.notes[0]


def test_an_input_that_makes_the_run_endless_is_not_left_out(cli, star):
    program = star("procedure P(T: table); begin while SOME(COL(1, T)) do end;")
    outcome = cli("scale", program, "--bound", "n")
    assert (outcome.status, "stopped: on the input 'full width'" in outcome.out) == (1, True)


def test_a_true_sum_holds_while_its_term_in_r_gains(star):
    program = star("""{$graph matrix} procedure P(T: table; n, r: integer; var X: slice);
        var i: integer; begin for i := 1 to 30 * r + n * n do SET(X) end;""")
    assert not starlang.scale(program, bound="r + n^2", sizes=[4, 8, 16]).worst[1].ratio_grows


def test_the_spread_between_seeds_is_no_growth(star):
    program = star("""procedure P(T: table; var X: slice); var i: integer;
        begin for i := 0 to ORD(ROW(1, T)) mod 30 do SET(X) end;""")
    for seed in range(4):
        study = starlang.scale(program, seed=seed)
        assert all(series.within_spread or not series.exponent for series in study.series)
    assert "no growth beyond the spread between seeds" in repr(study)
    assert not starlang.scale("sort").series[0].within_spread


@pytest.mark.parametrize(("least", "most"), [(0, 255), (-128, 127), (0, 2**80 - 1)])
def test_each_kind_of_input_is_what_its_name_says(least, most):
    made = {
        kind.value: values_of(kind, 50, least, most, np.random.default_rng(0), 0).tolist()
        for kind in TABLE_KINDS
    }
    assert all(least <= value <= most for values in made.values() for value in values)
    assert (len({*made["all equal"]}), len({*made["all different"]})) == (1, 50)
    assert made["sorted"] == sorted(made["full width"]) == made["reversed"][::-1]
    assert max(made["full width"]) > most // 2
    assert sorted(made["one outlier"]) == [0] * 49 + [most]
    assert {value % (most - least + 1) for value in made["all ones"]} == {most - least}


@pytest.mark.parametrize("shape", SHAPES)
def test_long_paths_pass_through_every_vertex(shape):
    graph = reweighted(generate(shape, 9, 0, 1 << 20), InputKind.LONG_PATHS, 100, 0)
    network = networkx.MultiDiGraph()
    network.add_weighted_edges_from(zip(*(each.tolist() for each in graph.arcs), strict=True))
    assert max(map(len, networkx.single_source_dijkstra_path(network, 0).values())) == 9


def test_two_programs_over_rows_keep_the_panel_for_the_bits(cli, tmp_path):
    pytest.importorskip("matplotlib")
    cli("scale", "sort", FAULTS / "top_bit.star", *SMALL, "--output", tmp_path / "plot.svg")
    drawn = (tmp_path / "plot.svg").read_text()
    assert "<!-- rows, n -->" in drawn and "<!-- bits, k -->" in drawn
