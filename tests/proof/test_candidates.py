"""A candidate's heading and directives mean in a proof what they mean in a run."""

import pytest

import starlang
from starlang import Program, StarError
from tests.proof.test_prove import changed, prove

COPY = "procedure P(X: slice; var Z: slice); begin Z := X end;"
FILL = "procedure P(X: slice; var Z: slice); begin SET(Z) end;"
IDLE = "procedure P(X: slice; var Z: slice); begin end;"
ABOVE = "procedure P(A, B: unsigned; var Z: slice); begin Z := A > B end;"


@pytest.mark.parametrize("directive", ["{$default Z=1}", "{$sample --set Z=1}"])
def test_only_the_reference_gives_an_output_its_starting_value(directive):
    with pytest.raises(StarError, match="starting value"):
        prove(directive + IDLE, FILL)
    assert prove(IDLE, directive + IDLE, rows=2)
    # One row does not stand for two here: the second starts as 0.
    found = prove(directive + IDLE.replace("begin", "begin assert(ZERO(not Z))"))
    assert (found.verdict, found.scope["rows"]) == ("refuted", 2)


def test_a_listed_fault_is_one_unless_the_reference_lists_it_too():
    listing = "{$fail Z marked}" + COPY
    assert prove(listing, COPY, rows=2).counterexample.reason == "P fails: marked: 1"
    assert prove(listing, listing, rows=2)


def test_a_declared_width_takes_the_rows_as_a_run_does():
    assert prove(ABOVE.replace("unsigned", "unsigned(5)"), ABOVE, rows=2, bits=3)
    narrow = ABOVE.replace("unsigned", "unsigned(2)")
    assert prove(narrow, ABOVE, rows=2, bits=2)
    found = prove(narrow, ABOVE, rows=2, bits=3).counterexample
    with pytest.raises(StarError, match="needs 3 bits"):
        starlang.run(Program(narrow), inputs=found.inputs)


@pytest.mark.parametrize("slip", ["BITS(s, r)", "BITS(0, r)", "BITS(n + 1, r)", "BITS(hops, r)"])
def test_predecessors_must_lie_on_best_paths(slip):
    wrong = changed("bfs", "BITS(k, r), Found", f"{slip}, Found")
    assert prove(wrong, "bfs", vertices=3).counterexample.kind == "difference"


def test_right_predecessors_pass():
    assert prove("bfs", "dijkstra", vertices=3, weights="1..1")
    assert prove("squaring", "floyd", vertices=3, weights="1..2")
