"""What the operators on tables cost, beside the manual's bounds and the library's routines."""

import re
from functools import cache
from pathlib import Path

import pytest

from starlang.base.errors import RunError
from starlang.engines.choose import execute
from starlang.engines.job import Job
from starlang.lang.loading import load_text
from starlang.machine.bits import bits
from starlang.machine.packed import PackedTable

WIDTHS = [1, 2, 16]
PAGE = (Path(__file__).parents[2] / "docs" / "numbers.md").read_text(encoding="utf-8")
COSTS = PAGE.partition("\n## Cost\n")[2].partition("\n## ")[0]
DOCUMENTED = [
    (statement, bound)
    for statements, bound in re.findall(r"^\| (`.*`) \| (.*) \|$", COSTS, re.M)
    for statement in re.findall("`(.*?)`", statements)
]


@cache
def program(statement, type):
    return load_text(
        "costs.star",
        "uses arithmetic, products, vectors;\n"
        f"procedure P(A, B: {type}; X: slice; v: word; i, k: integer; var Z: slice);\n"
        f"var F, G: {type}; S: signed; U: unsigned; K: {type}(k); Plain: table;\n"
        f"begin {statement} end;",
    )


def cost(statement, k, type="unsigned"):
    """The most over several constants. No operator's cost depends on a table's rows."""
    found = []
    for pattern in ("1", "0", "10", "01") if re.search(r"\b[vi]\b", statement) else "1":
        word = (pattern * k)[:k]
        inputs = {"A": "0" * k, "B": "0" * (k - 1) + "1"}
        inputs = {name: PackedTable.from_rows([row]) for name, row in inputs.items()}
        inputs |= {"X": bits("1"), "v": bits(word), "i": int(word, 2) // 2, "k": k}
        try:
            found.append(execute(Job(program(statement, type), inputs, 1, 1 << 30), "interp"))
        except RunError as error:
            assert "overflow" in str(error) or "division by zero" in str(error)
    return max(outcome.microsteps for outcome in found)


def bound_at(bound, k):
    return eval(re.sub(r"(?<=\d)k", "*k", bound.replace("²", "**2").replace("−", "-")), {"k": k})


def test_the_manual_gives_costs():
    assert len(DOCUMENTED) > 20


@pytest.mark.parametrize(("statement", "bound"), DOCUMENTED)
def test_the_documented_cost_holds_and_is_nearly_reached(statement, bound):
    for k in WIDTHS:
        assert cost(statement, k) <= bound_at(bound, k)
    assert cost(statement, 16) >= 0.8 * bound_at(bound, 16)


@pytest.mark.parametrize("type", ["unsigned", "signed"])
@pytest.mark.parametrize("k", WIDTHS)
def test_sums_and_comparisons_of_either_sign(k, type):
    assert cost("F := A + B", k, type) <= 8 * k + 3
    assert cost("S := A - B", k, type) <= 8 * k + 3
    word = "v" if type == "unsigned" else "AS_SIGNED(v)"
    for symbol in ("<", "<=", ">", ">=", "=", "<>"):
        assert cost(f"Z := A {symbol} B", k, type) <= 6 * k + 2
        for constant in (word, "i", "1", "-1", "1000000"):
            assert cost(f"Z := A {symbol} {constant}", k, type) <= 3 * k + 3


# A library routine needs a slice of all rows, which an operator does not.
TWINS = [
    ("unsigned", "F := A + B", "WIDE_ADDV(A, B, X, F)"),
    ("unsigned", "K := A + B", "ADDV(A, B, X, K)"),
    ("unsigned", "S := A - B", "WIDE_SUBTV(A, B, X, S)"),
    ("unsigned", "K := B - A", "SUBTV(B, A, X, K)"),
    ("unsigned", "F := WRAP(A + B, k)", "WRAPPING_ADDV(A, B, X, F)"),
    ("unsigned", "F := WRAP(A - B, k)", "WRAPPING_SUBTV(A, B, X, F)"),
    ("unsigned", "K := A + v", "ADDC(A, X, v, K)"),
    ("unsigned", "K[X] := K + v", "ADDC1(K, X, v, K)"),
    ("unsigned", "F := A * B", "MULV(A, B, X, F)"),
    ("unsigned", "F := A * v", "MULC(A, X, v, F)"),
    ("unsigned", "F := WRAP(A * B, k)", "WRAPPING_MULV(A, B, X, F)"),
    ("unsigned", "F := A div B", "DIVV(A, B, X, F, G)"),
    ("unsigned", "F := A mod B", "DIVV(A, B, X, G, F)"),
    ("unsigned", "F := min(A, B)", "MINV(A, B, X, F)"),
    ("unsigned", "F := max(A, B)", "MAXV(A, B, X, F)"),
    ("unsigned", "Z := A < B", "SETMIN(A, B, X, Z)"),
    ("unsigned", "Z := A > B", "SETMAX(A, B, X, Z)"),
    ("unsigned", "Z := A = B", "HIT(A, B, X, Z)"),
    ("unsigned", "Z := A = v", "MATCH(A, X, v, Z)"),
    ("unsigned", "Z := A < v", "LESS(A, X, v, Z)"),
    ("unsigned", "Z := A > v", "GREAT(A, X, v, Z)"),
    ("unsigned", "F := v", "WCOPY(v, X, F)"),
    ("unsigned", "K[X] := A", "TMERGE(A, X, K)"),
    ("unsigned", "K[X] := v", "WMERGE(v, X, K)"),
    ("signed", "F := A + B", "SIGNED_WIDE_ADDV(A, B, X, F)"),
    ("signed", "K := B - A", "SIGNED_SUBTV(B, A, X, K)"),
    ("signed", "F := A * B", "SIGNED_MULV(A, B, X, F)"),
    ("signed", "U := abs(A)", "ABSV(A, X, U)"),
    ("signed", "F := min(A, B)", "SIGNED_MINV(A, B, X, F)"),
]


@pytest.mark.parametrize(("type", "statement", "call"), TWINS)
def test_no_operator_costs_more_than_the_library(type, statement, call):
    for k in WIDTHS:
        marking_all_rows = "[X]" not in statement
        assert cost(statement, k, type) <= cost(call, k, type) + marking_all_rows, k


@pytest.mark.parametrize(
    "view",
    [
        "SHL(A, 3)",
        "SHR(A, 3)",
        "ROL(A, 3)",
        "ROR(A, i)",
        "TRIM(2, 5, A)",
        "CONCAT(A, B)",
        "WRAP(A, 3)",
        "AS_SIGNED(A)",
        "AS_UNSIGNED(A)",
    ],
)
def test_views_are_free(view):
    assert cost(f"Z := COL(1, {view})", 8) == 1


@pytest.mark.parametrize("value", ["A + B + A", "A * B", "A * B - (A xor not B) + 77", "A * 1000"])
@pytest.mark.parametrize("count", ["3", "k - k + 3"])
def test_wrap_works_out_no_higher_bits(value, count):
    statement = f"F := WRAP({value}, {count})"
    assert cost(statement, 32) == cost(statement, 3)


def test_only_a_program_with_an_operator_loads_them():
    def loads(statement):
        return any(unit.source.is_operators for unit in program(statement, "unsigned").units)

    assert loads("F := A + B")
    assert not loads("ADDV(A, B, X, F); TCOPY(F, G); Z := X and COL(SHL(1, i), F)")
