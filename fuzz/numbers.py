"""Random expressions on tables, each with the answer that Python's integers give.

A program is a `case` of statements on three tables of random signs, some with declared widths.
Each job runs one statement. `fuzz.engines` holds both engines to the answers.

    python -m fuzz.numbers SEED
"""

import operator
import sys
from collections.abc import Callable
from random import Random
from typing import NamedTuple

from fuzz.programs import MOST_STEPS, Sample, Setting

_TABLES = "ABC"
_ZERO_DIVISOR = "0"
"""Marks a row that divides by zero, which is a fault only if that row is stored."""
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_GATES = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}
_LITERALS = (0, 1, 2, 3, 5, 8, 15, 16, 100, -1, -2, -7, -8, 2**63 - 1, -(2**63))


class Number(NamedTuple):
    """One row's value, with the columns and the sign that the manual says it has."""

    value: int
    width: int
    is_signed: bool

    @property
    def bits(self) -> int:
        return self.value % 2**self.width

    @property
    def digits(self) -> str:
        return format(self.bits, f"0{self.width}b") if self.width else ""


def from_bits(bits: int, width: int, is_signed: bool) -> Number:
    bits %= 2**width
    is_negative = is_signed and width > 0 and bits >> width - 1
    return Number(bits - 2**width * is_negative, width, is_signed)


def _integer(value: int, is_signed: bool) -> Number:
    return Number(value, max(max(value, ~value).bit_length(), 1) + is_signed, is_signed)


Row = dict[str, Number]
Outputs = dict[str, list[str]]


class Term(NamedTuple):
    text: str
    of: Callable[[Row], Number]


def _divided(symbol: str, a: Number, b: Number) -> Number:
    quotient = abs(a.value) // (abs(b.value) or 1) * (-1 if (a.value < 0) != (b.value < 0) else 1)
    if symbol == "div":
        return Number(quotient, a.width + b.is_signed, a.is_signed or b.is_signed)
    return Number(a.value - b.value * quotient, min(a.width, b.width + a.is_signed), a.is_signed)


def _combined(symbol: str, a: Number, b: Number) -> Number:
    is_signed = a.is_signed or b.is_signed
    common = max(a.width - a.is_signed, b.width - b.is_signed) + is_signed
    match symbol:
        case "+":
            return Number(a.value + b.value, common + 1, is_signed)
        case "-":
            return Number(a.value - b.value, common + 1, True)
        case "*":
            return Number(a.value * b.value, a.width + b.width, is_signed)
        case "min" | "max":
            chosen = min(a.value, b.value) if symbol == "min" else max(a.value, b.value)
            return Number(chosen, max(common, int(is_signed)), is_signed)
        case "CONCAT":
            return Number(a.bits << b.width | b.bits, a.width + b.width, False)
        case "div" | "mod":
            return _divided(symbol, a, b)
    return Number(_GATES[symbol](a.value, b.value), common, is_signed)


def _rotated(a: Number, left: int) -> Number:
    left %= max(a.width, 1)
    return from_bits(a.bits << left | a.bits >> a.width - left, a.width, a.is_signed)


def _trimmed(a: Number, first: int, last: int) -> Number:
    if last > a.width:
        raise IndexError
    return from_bits(a.bits >> a.width - last, last - first + 1, False)


_UNARY: dict[str, Callable[[Number, int], Number]] = {
    "(-{0})": lambda a, n: _combined("-", _integer(0, False), a),
    "(not {0})": lambda a, n: from_bits(~a.value, max(a.width, int(a.is_signed)), a.is_signed),
    "abs({0})": lambda a, n: Number(abs(a.value), a.width, False),
    "SHL({0}, {1})": lambda a, n: Number(a.value << n, a.width + n, a.is_signed),
    "SHR({0}, {1})": lambda a, n: Number(
        a.value >> n, max(a.width - n, int(a.is_signed)), a.is_signed
    ),
    "ROL({0}, {1})": _rotated,
    "ROR({0}, {1})": lambda a, n: _rotated(a, -n),
    "TRIM({1} div 3 + 1, {1} div 2, {0})": lambda a, n: _trimmed(a, n // 3 + 1, n // 2),
    "WRAP({0}, {1})": lambda a, n: from_bits(a.value, n, False),
    "WRAP({0}, {1} + 1)": lambda a, n: from_bits(a.value, n + 1, False),
    "AS_SIGNED({0})": lambda a, n: from_bits(a.value, a.width, True),
    "AS_UNSIGNED({0})": lambda a, n: from_bits(a.value, a.width, False),
}


class Declared(NamedTuple):
    type: str
    width: int | None

    @property
    def is_signed(self) -> bool:
        return self.type == "signed"


class Statement(NamedTuple):
    text: str
    target: str
    """A table, or the slice Z."""
    value: Term
    is_masked: bool = False


class _Writer:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.declared = {name: self.declaration() for name in _TABLES}

    def declaration(self) -> Declared:
        type = self.random.choice(("table", "unsigned", "unsigned", "signed", "signed"))
        is_sized = type != "table" and self.random.random() < 0.5
        return Declared(type, self.random.choice((1, 2, 4, 4, 8, 12)) if is_sized else None)

    def constant(self) -> Term:
        number = self.random.choice(_LITERALS)
        spelling = self.random.choice(("{}", "${:X}", "%{:b}") if number >= 0 else ("({})",))
        if 0 < number < 2**32 and self.random.random() < 0.2:
            spelling = "(-{} * -1)"
        return self.random.choice(
            (
                *[Term(spelling.format(number), lambda row: _integer(number, number < 0))] * 3,
                Term("i", lambda row: row["i"]),
                Term("v", lambda row: row["v"]),
                Term("AS_SIGNED(v)", lambda row: from_bits(row["v"].bits, row["v"].width, True)),
                Term("K[n mod 4]", lambda row: _integer((3, 0, 12, 7)[row["n"].value % 4], False)),
            )
        )

    def pair(self, depth: int) -> tuple[Term, Term]:
        other = self.constant() if self.random.random() < 0.35 else self.table(depth)
        pair = self.table(depth), other
        return pair if self.random.random() < 0.6 else (pair[1], pair[0])

    def table(self, depth: int) -> Term:
        random = self.random
        if depth == 0 or random.random() < 0.15:
            name = random.choice(_TABLES)
            return Term(name, lambda row: row[name])
        if random.random() < 0.4:
            form, inner = random.choice([*_UNARY]), self.table(depth - 1)
            count = random.choice((0, 1, 2, 3, 4, 8, 12, None, None))
            return Term(
                form.format(inner.text, "n" if count is None else count),
                lambda row: _UNARY[form](inner.of(row), row["n"].value if count is None else count),
            )
        symbol = random.choice((*"++--**", *_GATES, "div", "mod", "min", "max", "CONCAT"))
        a, b = [self.table(depth - 1) for _ in "ab"] if symbol == "CONCAT" else self.pair(depth - 1)
        form = "{1}({0}, {2})" if symbol in ("min", "max", "CONCAT") else "({0} {1} {2})"

        def value(row: Row) -> Number:
            left, right = a.of(row), b.of(row)
            if symbol in ("div", "mod") and right.value == 0:
                row[_ZERO_DIVISOR] = right
            return _combined(symbol, left, right)

        return Term(form.format(a.text, symbol, b.text), value)

    def statement(self) -> Statement:
        random, depth = self.random, self.random.choice((1, 1, 2, 2, 3))
        if random.random() < 0.25:
            symbol, (a, b) = random.choice([*_COMPARISONS]), self.pair(depth - 1)

            def truth(row: Row) -> Number:
                return Number(_COMPARISONS[symbol](a.of(row).value, b.of(row).value), 1, False)

            return Statement(f"Z := {a.text} {symbol} {b.text}", "Z", Term("", truth))
        value = self.constant() if random.random() < 0.1 else self.table(depth)
        target, mask = random.choice(_TABLES), random.choice(("", "", "[X]", "[not not X]"))
        if random.random() < 0.15:
            symbol, step = random.choice("+-"), self.constant()
            value = Term(
                f"{target} {symbol} {step.text}",
                lambda row: _combined(symbol, row[target], step.of(row)),
            )
        if random.random() < 0.2:
            # By way of an element of an array, which has the target's type.
            element = f"{target}s[n mod 2]"
            text = f"{element} := {target}; {element}{mask} := {value.text}; {target} := {element}"
            return Statement(f"begin {text} end", target, value, bool(mask))
        return Statement(f"{target}{mask} := {value.text}", target, value, bool(mask))

    def lines(self, statements: list[Statement]) -> list[str]:
        types = {
            name: type if width is None else f"{type}({self.size(name)})"
            for name, (type, width) in self.declared.items()
        }
        rest = "var X, Z: slice; v: word; which, i, n, zero: integer"
        return [
            "const K: array[0..3] of integer = (3, 0, $C, %111);",
            f"procedure Work({''.join(f'var {n}: {t}; ' for n, t in types.items())}{rest});",
            f"var {' '.join(f'{n}s: array[0..1] of {t};' for n, t in types.items())}",
            "begin",
            "  case which of",
            *(f"    {number}: {each.text};" for number, each in enumerate(statements)),
            "  else",
            "  end",
            "end;",
            f"procedure Main(var A, B, C: table; {rest});",
            "begin",
            "  Work(A, B, C, X, Z, v, which, i and (i or 1), n xor SHL(zero, 3), zero)",
            "end;",
        ]

    def size(self, name: str) -> str:
        """The checker takes short cuts with a constant, so some are hidden from it."""
        return f"{self.declared[name].width}{' + zero' * (self.random.random() < 0.3)}"

    def job(self, number: int, statement: Statement) -> tuple[Setting, Outputs | None]:
        random, pes = self.random, self.random.choice((1, 2, 5, 5, 9, 70, 300))
        i, n = random.choice(_LITERALS), random.choice((0, 1, 2, 3, 4, 5, 9, 70))
        word = from_bits(random.getrandbits(70), random.choice((1, 3, 4, 8, 70)), False)
        shared = {"i": _integer(i, True), "n": _integer(n, False), "v": word}
        rows = [dict(shared) for _ in range(pes)]
        inputs = {"which": str(number), "i": str(i), "n": str(n), "zero": "0", "v": word.digits}
        for name, declared in self.declared.items():
            width = declared.width or random.choice((0, 1, 2, 3, 4, 4, 5, 8, 8, 67))
            most = random.choice((width, width, width // 2 + 1))
            for row in rows:
                bits = random.choice((0, 1, -1, 2**width // 2, *[random.getrandbits(most)] * 16))
                row[name] = from_bits(bits, width, declared.is_signed)
            if width:
                inputs[name] = ",".join(row[name].digits for row in rows)
        mask = [random.random() < 0.6 for _ in rows]
        inputs["X"] = "".join(str(int(bit)) for bit in mask)
        try:
            outputs = self.answer(statement, rows, mask if statement.is_masked else [True] * pes)
        except (ZeroDivisionError, OverflowError, IndexError):
            outputs = None
        return Setting(pes, inputs, 10 * MOST_STEPS, None), outputs

    def answer(self, statement: Statement, rows: list[Row], mask: list[bool]) -> Outputs:
        target, outputs = statement.target, {n: [row[n].digits for row in rows] for n in _TABLES}
        if target == "Z":
            outputs["Z"] = [statement.value.of(row).digits for row in rows]
            if any(_ZERO_DIVISOR in row for row in rows):
                raise ZeroDivisionError
            return outputs
        declared, values = self.declared[target], [statement.value.of(row) for row in rows]
        width = declared.width or max(values[0].width - values[0].is_signed, 0) + declared.is_signed
        if declared.width is None and values[0].is_signed == declared.is_signed:
            width = values[0].width
        if statement.is_masked and declared.width is None:
            needed = (
                values[0].width - min(values[0].is_signed, values[0].width) + declared.is_signed
            )
            width = max(needed, rows[0][target].width)
        outputs[target] = []
        for row, new, is_stored in zip(rows, values, mask, strict=True):
            stored = from_bits((new if is_stored else row[target]).value, width, declared.is_signed)
            if is_stored and (stored.value != new.value or _ZERO_DIVISOR in row):
                raise OverflowError
            outputs[target].append(stored.digits)
        return outputs


def generate(seed: int, count: int = 6) -> Sample:
    """A program of `count` statements, with three jobs for each."""
    writer = _Writer(Random(seed))
    statements = [writer.statement() for _ in range(count)]
    jobs = [writer.job(*numbered) for numbered in enumerate(statements) for _ in range(3)]
    return Sample(writer.lines(statements), [job[0] for job in jobs], [job[1] for job in jobs])


if __name__ == "__main__":
    print(generate(int(sys.argv[1])).text, end="")
