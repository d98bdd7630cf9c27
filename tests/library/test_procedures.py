"""Each library procedure against Python's integers, and against the cost in its header."""

import random
import re
from functools import cache
from types import SimpleNamespace

import pytest

from starlang.base.bounds import Bound
from starlang.base.errors import RunError
from starlang.base.files import bundled
from tests.library.calling import ENGINES, call

WIDTHS = [1, 5, 64, 65, 130]


def marks(a, test):
    return [int(bool(x and test(t, r))) for t, r, x in zip(a.T, a.R, a.X, strict=True)]


def rows(a, selected, others=None):
    kept = others or [0] * len(a.X)
    return [selected(t, r) if x else o for t, r, x, o in zip(a.T, a.R, a.X, kept, strict=True)]


def chosen(a):
    return [t for t, x in zip(a.T, a.X, strict=True) if x]


def signed(a, number):
    return number - (number >> a.k - 1 << a.k)


def signed_sum(a, t):
    total = signed(a, t) + signed(a, a.v)
    return total % (1 << a.k) if -(1 << a.k - 1) <= total < 1 << a.k - 1 else -1


# A call, what it must leave, and the budget that the language sets for it, less 4, for each column.
CALLS = {
    "MATCH(T, X, v, Z)": (lambda a: {"Z": marks(a, lambda t, r: t == a.v)}, 4),
    "MIN(T, X, Z)": (lambda a: {"Z": marks(a, lambda t, r: t == min(chosen(a)))}, 5),
    "MAX(T, X, Z)": (lambda a: {"Z": marks(a, lambda t, r: t == max(chosen(a)))}, 5),
    "LESS(T, X, v, Z)": (lambda a: {"Z": marks(a, lambda t, r: t < a.v)}, 4),
    "GREAT(T, X, v, Z)": (lambda a: {"Z": marks(a, lambda t, r: t > a.v)}, 4),
    "GEL(T, v, Y, Z)": (lambda a: {"Y": [t > a.v for t in a.T], "Z": [t < a.v for t in a.T]}, 7),
    "HIT(T, R, X, Z)": (lambda a: {"Z": marks(a, lambda t, r: t == r)}, 4),
    "SETMIN(T, R, X, Z)": (lambda a: {"Z": marks(a, lambda t, r: t < r)}, 6),
    "SETMAX(T, R, X, Z)": (lambda a: {"Z": marks(a, lambda t, r: t > r)}, 6),
    "ADDC(T, X, v, F)": (lambda a: {"F": rows(a, lambda t, r: t + a.v)}, 7),
    "SUBTC(T, X, v, F)": (lambda a: {"F": rows(a, lambda t, r: t - a.v)}, 8),
    "ADDC1(T, X, v, F)": (lambda a: {"F": rows(a, lambda t, r: t + a.v, a.T)}, 7),
    "SUBTC1(T, X, v, F)": (lambda a: {"F": rows(a, lambda t, r: t - a.v, a.T)}, 8),
    "ADDV(T, R, X, F)": (lambda a: {"F": rows(a, lambda t, r: t + r)}, 9),
    "SUBTV(T, R, X, F)": (lambda a: {"F": rows(a, lambda t, r: t - r)}, 9),
    "TMERGE(T, X, F)": (lambda a: {"F": rows(a, lambda t, r: t, a.F)}, 6),
    "WMERGE(v, X, F)": (lambda a: {"F": rows(a, lambda t, r: a.v, a.F)}, 4),
    "WCOPY(v, X, F)": (lambda a: {"F": rows(a, lambda t, r: a.v)}, 2),
    "TCOPY(T, F)": (lambda a: {"F": a.T}, 2),
    "TCOPY1(T, 1, j, F)": (lambda a: {"F": a.T}, 2),
    "TCOPY2(T, 1, j, F)": (lambda a: {"F": a.T}, 2),
    "CLEAR(j, F)": (lambda a: {"F": [0] * len(a.X)}, 1),
    "i := TOTAL(T, X)": (lambda a: {"i": sum(chosen(a))}, None),
    "SATURATED_ADDC(T, X, v, F)": (
        lambda a: {"F": rows(a, lambda t, r: min(t + a.v, (1 << a.k) - 1))},
        None,
    ),
    "SATURATED_SUBTC(T, X, v, F)": (lambda a: {"F": rows(a, lambda t, r: max(t - a.v, 0))}, None),
    "MULC(T, X, v, F)": (
        lambda a: {"F": rows(a, lambda t, r: t * a.v), "size(F)": 2 * a.k},
        None,
    ),
    "FIELD_SETMIN(T, R, 1, X, Z)": (lambda a: {"Z": marks(a, lambda t, r: t < r)}, None),
    "FIELD_SETMAX(T, R, 1, X, Z)": (lambda a: {"Z": marks(a, lambda t, r: t > r)}, None),
    "FIELD_MERGE(T, X, 1, F)": (lambda a: {"F": rows(a, lambda t, r: t, a.F)}, None),
    "FIELD_EXCEPT(T, 1, SIZE(X), v, F, Z)": (
        lambda a: {"F": a.T, "Z": [t != a.v for t in a.T]},
        None,
    ),
    "SIGNED_ADDC(T, X, v, F)": (lambda a: {"F": rows(a, lambda t, r: signed_sum(a, t))}, None),
    "SIGNED_SETMIN(T, R, 1, X, Z)": (
        lambda a: {"Z": marks(a, lambda t, r: signed(a, t) < signed(a, r))},
        None,
    ),
    "SIGNED_SETMAX(T, R, 1, X, Z)": (
        lambda a: {"Z": marks(a, lambda t, r: signed(a, t) > signed(a, r))},
        None,
    ),
    "SIGNED_OFFER(T, X, v, R, 1, F, Z); WMERGE(BITS(0, j), not X, F)": (
        lambda a: {
            "F": rows(a, lambda t, r: signed_sum(a, t)),
            "Z": marks(a, lambda t, r: signed(a, t) + signed(a, a.v) < signed(a, r)),
        },
        None,
    ),
}


def aliased(statement):
    """The call with its results written over its operands."""
    return re.sub(r"\bZ\b", "X", re.sub(r"\bF\b", "T", statement)) if ";" not in statement else None


STATEMENTS = [*CALLS, *filter(None, map(aliased, CALLS))]


def name_of(statement):
    return re.search(r"(\w+)\(", statement)[1]


@cache
def stated_cost(name):
    """The bound in the procedure's header, as an expression."""
    text = "".join(path.read_text() for path in bundled("stdlib").glob("*.star"))
    header = re.search(rf"((?://.*\n)+)(?:procedure|function) {name}\(", text)[1]
    cost = re.search(r"([0-9jkh][0-9jkh +]*) microsteps", header)[1]
    return Bound(re.sub(r"(?<=\w)(?=[jkh])", "*", cost))


def arguments(rng, k, attempt):
    """Numbers with many ties and long carries. The first attempt selects no row, the next all."""
    pes, top = rng.choice([1, 7, 64, 65]), (1 << k) - 1
    pool = [0, 1, top, top >> 1, (top >> 1) + 1, *(rng.getrandbits(k) for _ in range(3))]
    pool += [number ^ 1 << rng.randrange(k) for number in pool]
    tables = {name: rng.choices(pool, k=pes) for name in "TRF"}
    slices = {name: rng.choices([0, 1], k=pes) for name in "XYZ"}
    if attempt < 2:
        slices["X"] = [attempt] * pes
    return SimpleNamespace(k=k, v=rng.choice(pool), **tables, **slices)


def misfits(expected, k):
    width = expected.get("size(F)", k)
    return [row for row, number in enumerate(expected.get("F", ())) if number >> width]


def check(statement, engine, a, *, alias):
    """Rows whose results do not fit must be refused, and are then left out."""
    oracle, budget = CALLS[statement]
    text = aliased(statement) if alias else statement
    if alias:
        a.F = a.T

    def run():
        inputs = {name: value for name, value in vars(a).items() if name != "k"}
        return call(STATEMENTS, text, engine, a.k, j=a.k, **inputs)

    unfit = misfits(oracle(a), a.k)
    if oracle(a).get("i", 0) >> 63:
        unfit = [row for row, number in enumerate(a.T) if number >> 50]
    if unfit:
        with pytest.raises(RunError, match="overflow"):
            run()
        a.X = [x * (row not in unfit) for row, x in enumerate(a.X)]
    expected, found = oracle(a), run()
    if alias:
        renamed = {"F": "T", "Z": "X", "size(F)": "size(T)"}
        expected = {renamed.get(name, name): value for name, value in expected.items()}
    untouched = {name: getattr(a, name) for name in "TRFXYZ"}
    expected = untouched | {"size(T)": a.k, "size(F)": a.k} | expected
    assert {name: found[name] for name in expected} == expected
    sizes = dict.fromkeys("jkh", a.k)
    stated = sum(stated_cost(name_of(part)).value(sizes) for part in statement.split(";"))
    assert found["microsteps"] <= stated + 2 * statement.count(";")
    assert budget is None or stated <= budget * a.k + 4


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("statement", CALLS, ids=name_of)
def test_agrees_with_python_integers_within_its_cost(statement, engine):
    rng = random.Random(statement)
    for k in WIDTHS:
        for attempt in range(3 if "MULC" in statement else 6):
            check(statement, engine, arguments(rng, k, attempt), alias=False)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("statement", list(filter(aliased, CALLS)), ids=name_of)
def test_results_may_overwrite_operands(statement, engine):
    rng = random.Random(statement)
    for k in WIDTHS:
        for attempt in (0, 2):
            check(statement, engine, arguments(rng, k, attempt), alias=True)


def test_every_procedure_is_tested():
    text = "".join(path.read_text() for path in bundled("stdlib").glob("*.star"))
    from tests.library.test_vectors import CALLS as MORE

    declared = set(re.findall(r"^(?:procedure|function) ([A-Z]\w*)", text, re.M))
    assert declared - set(map(name_of, CALLS | MORE)) == {"FIELD", "BITLENGTH"}  # see test_shapes
