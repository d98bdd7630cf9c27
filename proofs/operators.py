"""Prove the operators, views and stores on tables against arithmetic on integers.

Signs are types, so each pair of kinds of operand needs a program of its own. It holds many
statements, and its input `which` picks one.
"""

import shutil
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from proofs.verdicts import SPECIFICATIONS, equivalent


class Kind(NamedTuple):
    """A kind of operand or destination. `{}` is its name, and `{w}` its width."""

    type: str
    is_signed: bool
    spelling: str
    number: str
    """Its value in row i, as an integer."""


TABLES = {
    "unsigned": Kind("unsigned({w})", False, "{}", "AT({}, i)"),
    "signed": Kind("signed({w})", True, "{}", "SIGNED_AT({}, i)"),
}
KINDS = TABLES | {
    "word": Kind("word({w})", False, "{}", "ORD({})"),
    "signed_word": Kind("word({w})", True, "AS_SIGNED({})", "SIGNED_ORD({})"),
    "natural": Kind("integer", False, "abs({})", "abs({})"),
    "integer": Kind("integer", True, "{}", "{}"),
}
# Each destination's type, the kind of the rows that it starts with, and the numbers that it holds.
DESTINATIONS = {
    "table": ("table", "unsigned", "f >= 0"),
    "unsigned": ("unsigned", "unsigned", "f >= 0"),
    "signed": ("signed", "signed", "true"),
    "unsigned(k)": ("unsigned(k)", "unsigned", "(0 <= f) and (f < SHL(1, k))"),
    "signed(k)": ("signed(k)", "signed", "(-SHL(1, k) <= 2 * f) and (2 * f < SHL(1, k))"),
}


class Statement(NamedTuple):
    on_tables: str
    on_integers: str
    """The same for one row, in which A, B and F hold a, b and f."""

    @property
    def takes_count(self) -> bool:
        return "j" in self.on_tables


def _value(expression: str, number: str, columns: str | None) -> Statement:
    check = f"; assert({columns.replace('#', f'SIZE({expression})')})" if columns else ""
    return Statement(f"F := {expression}{check}", f"f := {number}")


def _wrapped(expression: str, number: str) -> Statement:
    return _value(f"WRAP({expression}, j)", f"ORD(LAST_BITS({number}, j))", "# = j")


def _masked(expression: str, number: str) -> Statement:
    return Statement(f"F[X] := {expression}", f"if HAS(X, i) then f := {number}")


def _on_two(first: Kind, second: Kind) -> list[Statement]:
    """With the columns that the manual gives each result, where the operands have widths."""
    a, b = first.is_signed, second.is_signed
    common = f"max(k + {int(b and not a)}, h + {int(a and not b)})"
    columns = {
        "{} + {}": f"# = {common} + 1",
        "{} - {}": f"# = {common} + 1",
        "{} * {}": "# = k + h",
        "{} div {}": f"# = k + {int(b)}",
        "{} mod {}": "# <= min(k, h + 1)",
        **dict.fromkeys(["{} and {}", "{} or {}", "{} xor {}"], f"# = {common}"),
        **dict.fromkeys(["min({}, {})", "max({}, {})"], f"# = {common}"),
    }
    names = first.spelling.format("A"), second.spelling.format("B")
    has_widths = "integer" not in (first.type, second.type)
    statements = []
    for form, width in columns.items():
        both = form.format(*names), form.format("a", "b")
        statements += [_value(*both, width if has_widths else None), _wrapped(*both)]
        statements += [_masked(*both)] if "div" in form or "mod" in form else []
    return statements + [
        _value(f"AS_UNSIGNED({relation.join(names)})", f"ONE_IF(a{relation}b)", None)
        for relation in (" < ", " <= ", " > ", " >= ", " = ", " <> ")
    ]


def _on_one(kind: Kind) -> list[Statement]:
    """B is only there to be joined to A."""
    bits = "ORD(LAST_BITS(a, k))"
    like_a = "SIGNED_ORD(LAST_BITS({}, k))" if kind.is_signed else "ORD(LAST_BITS({}, k))"
    twice, turn = f"SHL({bits}, k) + {bits}", "NATURAL(j) mod k"
    negated = "-A", "-a", f"# = max(k, {1 + kind.is_signed}) + 1"  # It is 0 - A.
    flipped = "not A", like_a.format("-1 - a"), "# = k"
    shifted = "SHL(A, j)", "a * SHL(1, j)", "# = k + j"
    return [
        *(_value(*each) for each in (negated, flipped, shifted)),
        *(_wrapped(*each[:2]) for each in (negated, flipped, shifted, ("A", "a"))),
        _value("abs(A)", "abs(a)", "# = k"),
        _value("SHR(A, j)", "SHR(a, j)", f"# = max(k - j, {int(kind.is_signed)})"),
        _value("ROL(A, j)", like_a.format(f"SHR({twice}, k - {turn})"), "# = k"),
        _value("ROR(A, j)", like_a.format(f"SHR({twice}, {turn})"), "# = k"),
        _value("TRIM(j, h, A)", "ORD(TRIM(j, h, ROW(i, A)))", "# = h - j + 1"),
        _value("CONCAT(A, B)", f"SHL({bits}, h) + ORD(LAST_BITS(b, h))", "# = k + h"),
        _value("CONCAT(A, X, A)", f"SHL(2 * {bits} + ORD(X(i)), k) + {bits}", "# = 2 * k + 1"),
        _value("AS_SIGNED(A)", "SIGNED_ORD(LAST_BITS(a, k))", "# = k"),
        _value("AS_UNSIGNED(A)", bits, "# = k"),
    ]


def _stores(kind: Kind) -> list[Statement]:
    """Of B itself, and of expressions that have the destination among their operands."""
    forms = ["{1}", "{0} + {1}", "{1} - {0}", "{0} * {1}", "{0} div {1}", "{1} xor SHR({0}, 1)"]
    pairs = [(form.format("F", kind.spelling.format("B")), form.format("f", "b")) for form in forms]
    return [each for pair in pairs for each in (_value(*pair, None), _masked(*pair))]


class Suite(NamedTuple):
    """Statements on A and B, whose destination F starts as 0 or as a copy of A."""

    first: Kind
    second: Kind
    statements: Sequence[Statement]
    destination: str = "signed"
    starts_as_a: bool = False


SUITES = {
    **{
        f"{a} with {b}": Suite(KINDS[a], KINDS[b], _on_two(KINDS[a], KINDS[b]))
        for a, b in product(KINDS, KINDS)
        if a in TABLES or b in TABLES
    },
    **{f"views of {a}": Suite(kind, kind, _on_one(kind)) for a, kind in TABLES.items()},
    **{
        f"{b} stored in {f}": Suite(KINDS[a], KINDS[b], _stores(KINDS[b]), f, starts_as_a=True)
        for (f, (_, a, _)), b in product(DESTINATIONS.items(), KINDS)
    },
}

_PROGRAM = """uses serial;

procedure ON_TABLES({parameters});
var F: {destination}; i: integer;
begin
  {start_tables};
  case which of
{on_tables}
  end;
  for i := 1 to PES do PUT_SIGNED(Numbers, i, {result})
end;

procedure ON_INTEGERS({parameters});
var a, b, f, i: integer;
begin
  for i := 1 to PES do
  begin
    a := {a}; b := {b}; f := {start};
    case which of
{on_integers}
    end;
    assert({fits});
    PUT_SIGNED(Numbers, i, f)
  end
end;
"""


def program_of(suite: Suite) -> str:
    """Two procedures, which leave the numbers of F in a table that is wide enough for any."""
    destination, rows, fits = DESTINATIONS[suite.destination]
    operands = f"A: {suite.first.type.format(w='k')}; B: {suite.second.type.format(w='h')}"
    on_tables, on_integers = (
        ";\n".join(f"      {which}: begin {text} end" for which, text in enumerate(texts, 1))
        for texts in zip(*sorted(suite.statements, key=lambda s: s.takes_count), strict=True)
    )
    return _PROGRAM.format(
        parameters=f"which, j, k, h: integer; {operands}; X: slice; var Numbers: signed(24)",
        destination=destination,
        start_tables="F := A" if suite.starts_as_a else "F := 0",
        on_tables=on_tables,
        result=KINDS[rows].number.format("F"),
        a=suite.first.number.format("A"),
        b=suite.second.number.format("B"),
        start="a" if suite.starts_as_a else "0",
        on_integers=on_integers,
        fits=fits,
    )


class Size(NamedTuple):
    """A has k bits and B has h. An integer runs from -2^k to 2^k instead."""

    k: int
    h: int
    counts: Sequence[int]
    """The values of j, by which a table is shifted, or to which it is cut."""
    rows: int = 1


def full_sizes(name: str) -> list[Size]:
    suite = SUITES[name]
    if "integer" in (suite.first.type, suite.second.type):
        return [Size(2, 3, [3]), Size(3, 1, [2])]
    if not {suite.first, suite.second} <= {*TABLES.values()}:
        return [Size(1, 1, [2]), Size(2, 3, [1, 4]), Size(4, 2, [3], rows=2)]
    every = [Size(k, h, range(-1, k + h + 2)) for k, h in product((1, 2, 3), repeat=2)]
    return [*every, Size(2, 4, [3], rows=2), Size(5, 4, [6])]


def prove_suite(name: str, folder: Path, size: Size) -> None:
    """Raises unless all is proved. The program is written in the folder."""
    k, h, counts, rows = size
    suite, path = SUITES[name], folder / f"{name.replace(' ', '_')}.star"
    if not path.exists():
        shutil.copy(SPECIFICATIONS / "serial.star", folder)
        path.write_text(program_of(suite), encoding="utf-8")
    inputs: dict[str, int | range] = {"k": k, "h": h}
    for operand, kind, width in (("A", suite.first, k), ("B", suite.second, h)):
        if kind.type == "integer":
            inputs[operand] = range(-(2**width), 2**width + 1)
    # An unknown j would make widths unknown, which is far slower than a proof for each j.
    plain, first = sum(not each.takes_count for each in suite.statements), 1
    for j in counts if plain < len(suite.statements) else counts[:1]:
        chosen = {"which": range(first, len(suite.statements) + 1), "j": j}
        equivalent(f"{path}:ON_TABLES", f"{path}:ON_INTEGERS", rows=rows, inputs=inputs | chosen)
        first = plain  # One that needs no j stays, in case all that do fail.
