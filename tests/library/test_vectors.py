"""The units vectors, products, ranges and tables against Python's integers, and PIMeval."""

import operator
import random
import re
from itertools import accumulate

import pytest

import starlang
from starlang.base.errors import RunError
from tests.library.calling import ENGINES, call
from tests.library.test_procedures import arguments, name_of, stated_cost

WIDTHS = [1, 8, 64, 65]


class Refused(Exception):
    """The rows that a procedure must refuse."""


def signed(number, k):
    return number - (number >> k - 1 << k)


def fitted(numbers, width, kind):
    """A table, as its rows and its width."""
    least = -(1 << width - 1) if kind == "signed" else 0
    unfit = [row for row, n in enumerate(numbers) if n is None or (n - least) >> width]
    if unfit and kind != "wrapping":
        raise Refused(*unfit)
    return [number % (1 << width) for number in numbers], width


def by_row(compute, width=lambda k: k, *, takes="unsigned", gives=None, masked=True, name="F"):
    def oracle(a):
        read = (lambda number: signed(number, a.k)) if takes == "signed" else int
        rows = zip(a.T, a.R, a.X, strict=True)
        numbers = [compute(read(t), read(r)) if x or not masked else 0 for t, r, x in rows]
        return {name: fitted(numbers, width(a.k), gives or takes)}

    return oracle


def marks(a, test):
    return {"Z": [int(bool(x and test(t))) for t, x in zip(a.T, a.X, strict=True)]}


def chosen(a):
    return [t for t, x in zip(a.T, a.X, strict=True) if x]


def same(t, r):
    return t


def wider(k):
    return k + 1


def twice(k):
    return 2 * k


def halved(k):
    return (k + 1) // 2


def division(a):
    quotients = by_row(lambda t, r: t // r if r else None)(a)
    return quotients | by_row(lambda t, r: t % r, name="R")(a)


def prefix_sums(a):
    sums = accumulate(map(operator.mul, a.T, a.X))
    return {"F": (list(sums), a.k + (len(a.X) - 1).bit_length())}


def band(a):
    """The first row and the height that the calls below use."""
    return len(a.X) // 3, len(a.X) // 2


def pasted(a):
    first, count = band(a)
    return {"F": (a.F[:first] + a.T[:count] + a.F[first + count :], a.k)}


def padded(a, numbers):
    return {"F": (numbers + [0] * (len(a.X) - len(numbers)), a.k)}


def signed_total(a):
    total = sum(signed(t, a.k) for t in chosen(a))
    if not -(1 << 63) <= total < 1 << 63:
        raise Refused(*(row for row, t in enumerate(a.T) if abs(signed(t, a.k)) >> 50))
    return {"i": total}


def wide_total(a, terms, kind):
    try:
        [total], width = fitted([sum(terms)], a.k + 2, kind)
    except Refused:
        raise Refused(*range(4, len(a.X))) from None
    return {"v": list(map(int, f"{total:0{width}b}"))}


add, sub, mul = operator.add, operator.sub, operator.mul
BAND = "SIZE(X) div 3 + 1, SIZE(X) div 2"
CALLS = {
    "WIDEN(T, j + 1, F)": by_row(same, wider, masked=False),
    "SIGNED_WIDEN(T, j + 1, F)": by_row(same, wider, takes="signed", masked=False),
    "NARROW(T, (j + 1) div 2, F)": by_row(same, halved, masked=False),
    "SIGNED_NARROW(T, (j + 1) div 2, F)": by_row(same, halved, takes="signed", masked=False),
    "WRAPPING_ADDV(T, R, X, F)": by_row(add, gives="wrapping"),
    "WRAPPING_SUBTV(T, R, X, F)": by_row(sub, gives="wrapping"),
    "SIGNED_ADDV(T, R, X, F)": by_row(add, takes="signed"),
    "SIGNED_SUBTV(T, R, X, F)": by_row(sub, takes="signed"),
    "WIDE_ADDV(T, R, X, F)": by_row(add, wider),
    "WIDE_SUBTV(T, R, X, F)": by_row(sub, wider, gives="signed"),
    "SIGNED_WIDE_ADDV(T, R, X, F)": by_row(add, wider, takes="signed"),
    "SIGNED_WIDE_SUBTV(T, R, X, F)": by_row(sub, wider, takes="signed"),
    "ABSV(T, X, F)": by_row(lambda t, r: abs(t), takes="signed", gives="unsigned"),
    "ABSDIFFV(T, R, X, F)": by_row(lambda t, r: abs(t - r)),
    "ABSDIFFC(T, X, v, F)": lambda a: by_row(lambda t, r: abs(t - a.v))(a),
    "SELECT(T, R, X, F)": lambda a: {
        "F": ([t if x else r for t, r, x in zip(a.T, a.R, a.X, strict=True)], a.k)
    },
    "MINV(T, R, X, F)": by_row(min),
    "MAXV(T, R, X, F)": by_row(max),
    "SIGNED_MINV(T, R, X, F)": by_row(min, takes="signed"),
    "SIGNED_MAXV(T, R, X, F)": by_row(max, takes="signed"),
    "i := SIGNED_TOTAL(T, X)": signed_total,
    "v := WIDE_TOTAL(T, X, j + 2)": lambda a: wide_total(a, chosen(a), "unsigned"),
    "v := SIGNED_WIDE_TOTAL(T, X, j + 2)": lambda a: wide_total(
        a, [signed(t, a.k) for t in chosen(a)], "signed"
    ),
    "STRIDE(3, Z)": lambda a: {"Z": [int(row % 3 == 0) for row in range(len(a.X))]},
    "MULV(T, R, X, F)": by_row(mul, twice),
    "SIGNED_MULV(T, R, X, F)": by_row(mul, twice, takes="signed"),
    "WRAPPING_MULV(T, R, X, F)": by_row(mul, gives="wrapping"),
    "DIVV(T, R, X, F, R)": division,
    "BETWEEN(T, X, v, ROW(1, R), Z)": lambda a: marks(a, lambda t: a.v <= t <= a.R[0]),
    "MASKED_MATCH(T, X, v, ROW(1, R), Z)": lambda a: marks(a, lambda t: not (t ^ a.v) & a.R[0]),
    "NEXT_HIGHER(T, X, v, Z)": lambda a: marks(
        a, lambda t: t == min((t for t in chosen(a) if t > a.v), default=None)
    ),
    "NEXT_LOWER(T, X, v, Z)": lambda a: marks(
        a, lambda t: t == max((t for t in chosen(a) if t < a.v), default=None)
    ),
    "TAND(T, R, F)": by_row(operator.and_, masked=False),
    "TOR(T, R, F)": by_row(operator.or_, masked=False),
    "TXOR(T, R, F)": by_row(operator.xor, masked=False),
    "TNOT(T, F)": by_row(lambda t, r: ~t, gives="wrapping", masked=False),
    "ROW_ONES(T, F)": by_row(lambda t, r: t.bit_count(), int.bit_length, masked=False),
    "TSHIFT(T, 1, F)": lambda a: padded(a, [0, *a.T[:-1]]),
    "TSHIFT(T, -3, F)": lambda a: padded(a, a.T[3:]),
    "PREFIX_SUM(T, X, F)": prefix_sums,
    f"TCOPY3(T, {BAND}, F)": lambda a: padded(a, a.T[band(a)[0] :][: band(a)[1]]),
    f"TCOPY4(T, {BAND}, F)": pasted,
    "WTRANS(v, j, F)": lambda a: padded(a, [a.v]),
}
WIDTH = "the tables differ in width: 6 columns and 2"
WORD = "the table has 6 columns, but the word has 2 bits"
# With T = 011011, 110001 and R = 01, 00.
FAULTS = {
    **dict.fromkeys((each for each in CALLS if "(T, R, " in each), WIDTH),
    **dict.fromkeys((each for each in CALLS if "(T, X, v, " in each), WORD),
    "WIDEN(T, 5, F)": "cannot widen 6 columns to 5",
    "SIGNED_NARROW(T, 7, F)": "cannot narrow 6 columns to 7",
    "NARROW(T, 5, F)": "overflow: row 2 does not fit in 5 bits",
    "DIVV(R, R, X, F, T)": "division by zero in row 2",
    "TCOPY3(T, 2, 2, F)": "a band of 2 rows from row 2 is out of range 1..2",
    "TCOPY4(T, 0, 1, F)": "a band of 1 rows from row 0 is out of range 1..2",
    "WTRANS(ROW(1, T), 4, F)": "a word of 6 bits cannot be cut into pieces of 4",
    "WTRANS(ROW(1, T), 2, F)": "3 pieces do not fit in 2 rows",
}
RESULTS = {
    "MULV(T, R, X, F)": {"F": [27, 0], "size(F)": 8},
    "SIGNED_MULV(T, R, X, F)": {"F": [27, 0], "size(F)": 8},
    "SIGNED_MULV(R, T, X, F)": {"F": [27, 0], "size(F)": 8},
    "WTRANS(ROW(1, T), 3, T)": {"T": [3, 3], "size(T)": 3},
}


def aliased(statement):
    return re.sub(r"\bZ\b", "X", re.sub(r"\bF\b", "T", statement))


STATEMENTS = list(dict.fromkeys([*CALLS, *map(aliased, CALLS)]))


def check(statement, engine, a, *, alias):
    """Rows that do not fit must be refused, and are then cleared and left out."""

    def run():
        inputs = {name: value for name, value in vars(a).items() if name != "k"}
        text = aliased(statement) if alias else statement
        return call(STATEMENTS, text, engine, a.k, j=a.k, **inputs)

    a.F = a.T if alias else a.F
    try:
        results = CALLS[statement](a)
    except Refused as refused:
        with pytest.raises(RunError, match=r"overflow|division by zero"):
            run()
        for row in refused.args:
            a.X[row] = a.T[row] = 0
        results = CALLS[statement](a)
    expected = {name: getattr(a, name) for name in "TRFXYZ"}
    for name, result in results.items():
        name = aliased(name) if alias else name
        if isinstance(result, tuple):
            expected[name], expected[f"size({name})"] = result
        else:
            expected[name] = result
    found = run()
    assert {name: found[name] for name in expected} == expected
    name = name_of(statement)
    h = (len(a.X) - 1).bit_length() if name in ("PREFIX_SUM", "STRIDE") else a.k
    h += 2 * name.endswith("WIDE_TOTAL")
    h = expected.get("size(T)" if alias else "size(F)") if "(T, j +" in statement else h
    cost = stated_cost(name).value({"k": a.k, "h": h, "j": 1})
    assert found["microsteps"] <= cost + statement.count("ROW(")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("statement", CALLS, ids=name_of)
def test_agrees_with_python_integers_within_its_cost(statement, engine):
    rng = random.Random(statement)
    is_slow = engine == "interp" and re.search("MULV|DIVV", statement)
    for k in WIDTHS:
        for attempt in (1, 2) if is_slow and k > 8 else range(4):
            check(statement, engine, arguments(rng, k, attempt), alias=attempt % 2 == 0)


def on_two_rows(statement):
    return call([], statement, "interp", 2, T=([0b011011, 0b110001], 6), R=[1, 0], X=[1, 1])


@pytest.mark.parametrize("statement", [each for each in FAULTS if each not in RESULTS])
def test_a_fault_is_reported_at_the_call(statement):
    with pytest.raises(RunError) as raised:
        on_two_rows(statement)
    assert str(raised.value).startswith(f"in {name_of(statement)}: {FAULTS[statement]}")


@pytest.mark.parametrize("statement", RESULTS)
def test_operands_of_different_widths(statement):
    found = on_two_rows(statement)
    assert {name: found[name] for name in RESULTS[statement]} == RESULTS[statement]


@pytest.mark.parametrize(
    ("statement", "ours", "pimeval"),
    [
        ("WRAPPING_MULV(T, R, X, F)", (1056, 528), (1056, 528)),
        ("DIVV(T, R, X, F, M)", (2208, 624), (3168, 1712)),
        ("ABSV(T, X, F)", (33, 32), (33, 32)),
        ("MINV(T, R, X, F)", (128, 32), (128, 32)),
        ("ROW_ONES(T, F)", (63, 37), (114, 114)),
    ],
)
def test_column_reads_and_writes_at_32_bits(statement, ours, pimeval, tmp_path):
    program = tmp_path / "counted.star"
    program.write_text(
        "uses vectors, products, tables;\n"
        f"procedure P(T, R: table; X: slice; var F, M: table); begin {statement} end;"
    )
    inputs = {"T": "1" * 32, "R": "01" * 16, "X": "1"}
    profile = starlang.run(program, inputs=inputs, profile=True, engine="interp").profile
    spent = {row["name"]: row["microsteps"] for row in profile["operations"]}
    copied = spent.get("F := T", 0) // 2
    assert (spent["COL(j, T)"] + copied, spent["COL(j, T) := X"] + copied) == ours
    assert all(map(operator.le, ours, pimeval))
