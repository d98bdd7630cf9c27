"""Algebras that users write."""

import math
import operator
from fractions import Fraction
from itertools import count

import pytest

import starlang
from starlang import Algebra
from starlang.base.errors import InputError, NoAnswerError, RunError
from tests.host.oracles import GAUSSIAN, GREEDY, ITERATIVE, TILED, closure, graph_of, random_graph

SHORTEST = Algebra(join=min, product=operator.add, zero=math.inf, unit=0)


def two_least(lengths):
    return tuple(sorted(set(lengths))[:2])


TWO_SHORTEST = Algebra(
    join=lambda a, b: two_least(a + b),
    product=lambda a, b: two_least(x + y for x in a for y in b),
    zero=(),
    unit=(0,),
    arc=lambda tail, head, weight: (weight,),
)
ROUTES = Algebra(
    join=operator.or_,
    product=lambda a, b: {x + y for x in a for y in b},
    zero=set(),
    unit={""},
    arc=lambda tail, head, weight: {tail + head},
)


def first_row(result):
    return result.values[0] if result.to_numpy().ndim == 2 else result.values


@pytest.mark.parametrize("algorithm", ITERATIVE + GAUSSIAN + GREEDY + TILED)
def test_shortest_paths_written_by_hand(algorithm):
    machines = [None] if algorithm in GREEDY + TILED else [None, "transputer", "threads"]
    for seed in range(4):
        graph = random_graph("shortest", seed, improving=algorithm not in GREEDY)
        for machine in machines:
            result = starlang.solve(algorithm, graph=graph, algebra=SHORTEST, machine=machine)
            assert first_row(result) == closure(graph, "shortest")[0]


@pytest.mark.parametrize("algorithm", ITERATIVE + GAUSSIAN + TILED)
def test_the_product_need_not_commute(algorithm):
    graph = graph_of(4, [(0, 2, 1), (2, 1, 1), (1, 3, 1), (0, 1, 1)])
    result = starlang.solve(algorithm, graph=graph, algebra=ROUTES)
    assert first_row(result) == [[""], ["01", "0221"], ["02"], ["0113", "022113"]]


@pytest.mark.parametrize("algorithm", ITERATIVE + GAUSSIAN)
def test_a_cycle_may_count_so_long_as_its_turns_settle(algorithm):
    graph = graph_of(3, [(0, 1, 1), (1, 0, 2), (1, 2, 4), (2, 2, 1)])
    for block in (1, 2, 3) if algorithm in GAUSSIAN else [None]:
        options = {"graph": graph, "algebra": TWO_SHORTEST, "block": block}
        assert first_row(starlang.solve(algorithm, **options)) == [[0, 3], [1, 4], [5, 6]]
        assert first_row(starlang.solve(algorithm, closure="weak", **options))[0] == [3, 6]


@pytest.mark.parametrize("algorithm", GREEDY + TILED + ["prim"])
def test_algorithms_that_would_be_wrong_refuse(algorithm):
    graph = graph_of(2, [(0, 1, 1), (1, 0, 2)])
    with pytest.raises(InputError, match=r"jordan|does not order"):
        starlang.solve(algorithm, graph=graph, algebra=TWO_SHORTEST)


@pytest.mark.parametrize("algorithm", ITERATIVE + GAUSSIAN + TILED)
def test_a_cycle_that_never_settles_is_named(algorithm):
    graph = graph_of(4, [(0, 1, 1), (1, 2, -3), (2, 3, 1), (3, 1, 1)])
    with pytest.raises(NoAnswerError, match="cycle 1 -> 2 -> 3 -> 1 "):
        starlang.solve(algorithm, graph=graph, algebra=SHORTEST)


@pytest.mark.parametrize("algorithm", ITERATIVE + GAUSSIAN + TILED)
def test_exact_numbers_do_not_grow_unchecked_round_a_cycle(algorithm):
    def larger(a, b):
        # Trying one cycle for its 1,000 turns makes numbers this long, in so many joins.
        bits = max(a.numerator, b.numerator).bit_length()
        assert bits < 50_000
        assert bits < 2000 or next(long_joins) < 3000
        return max(a, b)

    long_joins = count()
    rates = [(u, v, 101 + (u + v) % 3) for u in range(16) for v in range(16) if u != v]
    algebra = Algebra(join=larger, product=operator.mul, zero=0, unit=1)
    with pytest.raises(NoAnswerError, match=r"the cycle \d+ -> "):
        starlang.solve(algorithm, graph=graph_of(16, rates, decimals=2), algebra=algebra)


def test_a_set_that_grows_without_end_is_stopped():
    graph = graph_of(2, [(0, 0, 1), (0, 1, 1), (1, 0, 1)])
    with pytest.raises(NoAnswerError, match="cycle 0 -> 0 "):
        starlang.solve("jacobi", graph=graph, algebra=ROUTES)


def test_mangers_counter_example_stops_elimination_but_not_iteration():
    algebra = Algebra(
        join=min,
        product=operator.add,
        zero=math.inf,
        unit=0,
        arc=lambda tail, head, weight: weight if tail == head else -math.inf,
    )
    options = {
        "graph": graph_of(2, [(u, v, -1) for u in (0, 1) for v in (0, 1)]),
        "algebra": algebra,
    }
    for algorithm in GAUSSIAN:
        for machine in ("multiprocessor", "threads"):
            for block in (1, 2):
                with pytest.raises(NoAnswerError, match="cycle 0 -> 0 of value -1 has no closure"):
                    starlang.solve(algorithm, block=block, machine=machine, **options)
    for algorithm in ITERATIVE:
        assert starlang.solve(algorithm, **options).values == [-math.inf, -math.inf]


def test_weights_arrive_exact():
    seen = []
    algebra = Algebra(
        join=min,
        product=operator.add,
        zero=math.inf,
        unit=0,
        arc=lambda *arc: seen.append(arc) or 1,
    )
    starlang.solve("jacobi", graph=graph_of(3, [(0, 1, 1), (1, 2, 20)], 1), algebra=algebra)
    assert seen == [("0", "1", Fraction(1, 10)), ("1", "2", 2)]


def test_a_broken_law_is_named():
    counting = Algebra(join=operator.add, product=operator.mul, zero=0, unit=1)
    with pytest.raises(InputError, match=r"join\(a, a\) == a must hold"):
        starlang.solve("jordan", algebra=counting)


@pytest.mark.parametrize("machine", ["multiprocessor", "threads"])
def test_a_fault_in_a_function_is_reported_with_its_operands(machine):
    def product(a, b):
        return a + b + 0 // (a + b - 10)

    algebra = Algebra(join=min, product=product, zero=math.inf, unit=0)
    with pytest.raises(RunError, match=r"product\(-?\d+, -?\d+\) raised ZeroDivisionError"):
        starlang.solve("jordan", algebra=algebra, machine=machine, block=1)


def test_an_algebra_from_a_file(cli, tmp_path):
    (path := tmp_path / "hops.py").write_text(
        "import math, operator, starlang\n"
        "hops = starlang.Algebra(join=min, product=operator.add, zero=math.inf, unit=0,\n"
        "                        arc=lambda tail, head, weight: 1)\n"
    )
    outcome = cli("solve", "jacobi", "--algebra", path, "--source", 2, "--format", "json")
    assert outcome.json["values"] == [1, 0, 1, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "cannot read the algebra"),
        ("x = 1\n", "must define one algebra, and defines 0"),
        ("\ndef (:\n", "line 2"),
        ("import starlang\n\nstarlang.Algebra(join=min)\n", "line 3: TypeError"),
        ("raise SystemExit\n", "line 1: SystemExit"),
        ("\0", "null bytes"),
    ],
)
def test_a_faulty_file_is_refused(cli, tmp_path, text, message):
    path = tmp_path / "mine.py"
    if text:
        path.write_text(text)
    outcome = cli("solve", "jordan", "--algebra", path)
    assert outcome.status == 2
    assert message in outcome.err
