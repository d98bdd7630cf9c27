"""One program text in every algebra, against the best of all elementary paths."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest

import starlang
from starlang.base.errors import InputError, NoAnswerError
from tests.programs.running import (
    ENGINES,
    SAMPLES,
    graph_of,
    peer_of,
    random_graph,
    run,
    weights_along,
)

PROGRAMS = ["jacobi", "seidel", "jordan", "escalator"]
# The value of a path from its weights, the best of several values, and the value of no path.
MEANINGS = {
    "shortest": (sum, min, None),
    "longest": (sum, max, None),
    "minimax": (lambda weights: max(weights, default=-math.inf), min, None),
    "widest": (lambda weights: min(weights, default=math.inf) or None, max, None),
    "reachable": (lambda weights: True, max, False),
    "reliable": (lambda weights: math.prod(Fraction(w, 100) for w in weights) or None, max, None),
}


def graph_for(algebra, n, seed):
    if algebra == "reliable":
        return replace(random_graph(n, seed, weights=(0, 1, 33, 70, 99, 100)), decimals=2)
    unit = -1 if algebra == "longest" else 1
    return random_graph(n, seed, negative=algebra != "widest", unit=unit)


def best_values(graph, algebra):
    value_of, best, none = MEANINGS[algebra]
    peer, vertices = peer_of(graph), range(len(graph))

    def between(u, v):
        paths = [[]] if u == v else nx.all_simple_edge_paths(peer, u, v)
        values = (value_of([peer.edges[arc]["weight"] for arc in path]) for path in paths)
        return best((value for value in values if value is not None), default=none)

    return [[between(u, v) for v in vertices] for u in vertices]


def close_to(row, algebra):
    if algebra != "reliable":
        return row
    return [value and pytest.approx(float(value), abs=1e-12, rel=0) for value in row]


@pytest.mark.parametrize("algebra", MEANINGS)
@pytest.mark.parametrize("program", PROGRAMS)
def test_values_and_paths(program, algebra):
    # Each pair is compiled anew, so the native engine takes a share of them.
    is_native = PROGRAMS.index(program) == list(MEANINGS).index(algebra) % len(PROGRAMS)
    engines = ENGINES if is_native else ENGINES[:1]
    value_of, best, _ = MEANINGS[algebra]
    for seed, n in enumerate([1, 4] if algebra == "reliable" else [1, 3, 5, 5, 6]):
        graph = graph_for(algebra, n, seed)
        expected = best_values(graph, algebra)
        found = run(program, graph, algebra=algebra, source="all", engines=engines).values
        assert found == [close_to(row, algebra) for row in expected]
        target = max(
            v for v in range(n) if expected[0][v] is not None and expected[0][v] is not False
        )
        result = run(program, graph, algebra=algebra, source=0, target=target, engines=engines)
        assert value_of(weights_along(graph, result.path, best)) == expected[0][target]


@pytest.mark.parametrize("program", ["floyd", "squaring", "jordan", "escalator"])
def test_the_closure_in_mangers_gaussian_paper(program):
    assert run(program, SAMPLES / "five_vertices.gr").values == [
        [0, 4, 3, 6, 4],
        [-1, 0, 2, 5, 3],
        [0, 1, 0, 3, 1],
        [-3, -2, 0, 0, 1],
        [-1, 0, 2, 2, 0],
    ]


@pytest.mark.parametrize("program", ["jacobi", "seidel"])
def test_both_closures_in_mangers_iterative_paper(program):
    graph = SAMPLES / "four_vertices.txt"
    assert run(program, graph, source="all").values == [
        [0, 0.5, 0.3, 0.1],
        [0.3, 0, 0.6, 0.4],
        [None, None, 0, 0.7],
        [None, None, 0.2, 0],
    ]
    assert run(program, graph, source="all", algebra="reliable").values == [
        [1, 0.5, 0.45, 0.315],
        [0.3, 1, 0.9, 0.63],
        [None, None, 1, 0.7],
        [None, None, 0.2, 1],
    ]


def test_a_long_product_keeps_its_stated_error():
    rng = random.Random(0)
    weights = [rng.randrange(990_000, 10**6) for _ in range(99)]
    chain = graph_of(100, [(v, v + 1, weight) for v, weight in enumerate(weights)], decimals=6)
    found = run("seidel", chain, algebra="reliable", engines=ENGINES[-1:]).values
    for count, value in enumerate(found):
        exact = Fraction(math.prod(weights[:count]), 10 ** (6 * count))
        assert abs(Fraction(str(value)) - exact) <= Fraction(1, 10**12)


def test_an_unlikely_path_is_still_a_path():
    chain = graph_of(4, [(0, 1, 1), (1, 2, 1)], decimals=9)
    result = run("seidel", chain, algebra="reliable")
    assert result.values == [1, 1e-9, 0, None]
    assert "A larger r than 45, by inputs=" in result.notes[-1]
    assert run("seidel", chain, algebra="reliable", inputs={"r": 80}).values[2] == 1e-18


@pytest.mark.parametrize(
    ("algebra", "weight", "error", "message"),
    [
        ("widest", -1, InputError, "a width cannot be negative.* 0 -> 1 of weight -1"),
        ("reliable", 2, InputError, "between 0 and 1.* 0 -> 1 of weight 2"),
        ("longest", 1, NoAnswerError, "positive cycle 0 -> 1 -> 0 of weight 1"),
        ("shortest", -1, NoAnswerError, "negative cycle 0 -> 1 -> 0 of weight -1"),
    ],
)
def test_weights_that_an_algebra_refuses(algebra, weight, error, message):
    with pytest.raises(error, match=message):
        starlang.run("jordan", graph=graph_of(2, [(0, 1, weight), (1, 0, 0)]), algebra=algebra)


SETS = """
// Each weight is a set of flags. A path has those that all its arcs have.
procedure MULTIPLY(v: word; T: table; X: slice; var F: table);
var j: integer;
begin
  WCOPY(v, X, F);
  for j := 1 to SIZE(F) do COL(j, F) := COL(j, F) and COL(j, T)
end;

procedure JOIN(F: table; X: slice; j: integer; var T: table; var Z: slice);
var i, c: integer;
begin
  CLR(Z);
  for i := 1 to SIZE(F) do
  begin
    c := (j - 1) * SIZE(F) + i;
    Z := Z or (X and COL(i, F) and not COL(c, T));
    COL(c, T) := COL(c, T) or (X and COL(i, F))
  end
end;
"""


@pytest.mark.parametrize("program", PROGRAMS)
def test_an_algebra_of_ones_own_whose_join_is_no_choice(program, tmp_path):
    unit = tmp_path / "sets.star"
    graph = graph_of(4, [(0, 1, 1), (0, 1, 2), (1, 2, 6), (0, 2, 8), (2, 3, 1), (0, 2, 5)])
    unit.write_text(SETS)
    with pytest.raises(InputError, match=r"sets.star must say .*\{\$algebra"):
        starlang.run(program, graph=graph, algebra=unit)
    unit = tmp_path / "declared.star"
    unit.write_text("{$algebra or other} {$weights capacities}" + SETS)
    result = starlang.run(program, graph=graph, algebra=unit, source=0, target=2)
    assert (result.values, result.length, result.path) == ([math.inf, 3, 15, 1], 15, None)
