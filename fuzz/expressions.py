"""Random expressions of each kind. `depth` bounds their nesting."""

from fuzz.scope import (
    ANY_TABLE,
    ANY_WORD,
    ARRAY,
    BIT,
    BOOLEAN,
    INTEGER,
    SLICE,
    TABLE,
    WORD,
    Kind,
    Routine,
    Scope,
)

_EXTREMES = ("maxint", "(-maxint - 1)", "(-1)", "0", "4294967296", "3037000500", "(-2147483649)")
_DISTANCES = (0, 1, 2, 7, 63, 64, 65, 127, 128, 256, 512, 600, 1 << 40)
_LOGIC = ("and", "or", "xor")


class Expressions:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def of(self, kind: Kind, depth: int = 2) -> str:
        s = self.scope
        if depth > 0 and s.chance(0.15) and (call := self.function_call(kind, depth - 1)):
            return call
        if kind in (ANY_WORD, ANY_TABLE) and s.chance(0.3):
            return self.of(WORD if kind is ANY_WORD else TABLE, depth)
        if kind in (WORD, TABLE) and s.risky():
            return s.readable(ANY_WORD if kind is WORD else ANY_TABLE)
        if kind is INTEGER and (depth <= 0 or s.chance(0.2)):
            return self.plain_integer()
        if depth <= 0 or kind in (TABLE, ANY_TABLE, ARRAY) or s.chance(0.2):
            return s.readable(kind)
        compound = {
            INTEGER: self.integer,
            BOOLEAN: self.boolean,
            BIT: self.bit,
            SLICE: self.slice,
            WORD: self.word,
            ANY_WORD: self.any_word,
        }
        return compound[kind](depth - 1)

    def plain_integer(self) -> str:
        s = self.scope
        if s.risky():
            return s.one_of(*_EXTREMES)
        number = s.random.randint(-9, 70)
        constant = f"({number})" if number < 0 else str(number)
        return s.one_of(s.readable(INTEGER), s.readable(INTEGER), constant, "r", "seven")

    def integer(self, depth: int) -> str:
        s = self.scope

        def operand() -> str:
            return self.of(INTEGER, depth)

        def quotient() -> str:
            divisor = operand() if s.risky() else f"(2 * {operand()} + 1)"
            dividend = operand() if s.chance(0.8) else s.one_of("maxint", "(-maxint)")
            return f"({dividend} {s.one_of('div', 'mod')} {divisor} mod 1000)"

        def step() -> str | None:
            return None if s.printing else f"STEP({s.writable(s.one_of(SLICE, WORD, ANY_WORD))})"

        def value_of_word() -> str:
            word = self.of(WORD, depth)
            return f"ORD({word})" if s.risky() else f"(ORD(TRIM(1, r mod 64, {word})) mod 1000)"

        return s.pick(
            (4, lambda: f"({operand()} {s.one_of('+', '-', '*')} {operand()})"),
            (2, quotient),
            (1, lambda: f"{s.one_of('min', 'max', 'MIN')}({operand()}, {operand()})"),
            (0.5, lambda: f"{s.one_of('low', 'high')}({s.readable(ARRAY)})"),
            (1, lambda: f"{s.one_of('abs', '-', '+')}({operand()})"),
            (4, lambda: f"{s.one_of('FND', 'NUMB')}({self.vector(depth + 1)})"),
            (2, step),
            (1, lambda: f"SIZE({self.of(s.one_of(SLICE, ANY_WORD, ANY_TABLE), depth)})"),
            (1, value_of_word),
            (1, lambda: f"ORD({self.of(BIT, depth + 1)})"),
            (2, lambda: self.element(s.name(ARRAY), depth)),
        )

    def boolean(self, depth: int) -> str:
        s = self.scope

        def relation(kind: Kind, *symbols: str) -> str:
            return f"({self.of(kind, depth)} {s.one_of(*symbols)} {self.of(kind, depth)})"

        return s.pick(
            (4, lambda: relation(INTEGER, "=", "<>", "<", "<=", ">", ">=")),
            (3, lambda: relation(BOOLEAN, *_LOGIC, "and", "or", "=", "<>")),
            (3, lambda: relation(s.one_of(BIT, SLICE, WORD), "=", "<>")),
            (3, lambda: f"({self.of(BIT, depth + 1)} = {self.bit_constant()})"),
            (4, lambda: f"{s.one_of('SOME', 'ZERO')}({self.vector(depth + 1)})"),
            (1, lambda: f"(not {self.of(BOOLEAN, depth)})"),
            (1, lambda: f"odd({self.of(INTEGER, depth)})"),
            (0.5, lambda: s.one_of("true", "false")),
        )

    def bit(self, depth: int) -> str:
        s = self.scope
        return s.pick(
            (3, lambda: f"{s.name(SLICE)}({self.row(depth)})"),
            (3, lambda: f"{s.name(WORD)}({self.column(depth)})"),
            (1, lambda: f"CONVERT({self.of(SLICE, depth + 1)})({self.row(depth)})"),
            (1, lambda: f"ROW({self.row(depth)}, {s.readable(TABLE)})({self.column(depth)})"),
            (2, lambda: f"({self.of(BIT, depth)} {s.one_of(*_LOGIC)} {self.of(BIT, depth)})"),
            (1, lambda: f"(not {self.of(BIT, depth)})"),
        )

    def slice(self, depth: int) -> str:
        s = self.scope

        def converted() -> str:
            word = self.of(WORD, depth)
            fitting = f"TRIM(1, r mod ({self.pes()} + 1), {word})"
            return f"CONVERT({word if s.risky() else fitting})"

        def operand() -> str:
            return self.slice_constant() if s.chance(0.1) else self.of(SLICE, depth)

        return s.pick(
            (6, lambda: f"({self.of(SLICE, depth)} {s.one_of(*_LOGIC)} {operand()})"),
            (2, lambda: f"(not {self.of(SLICE, depth)})"),
            (4, lambda: f"COL({self.column(depth)}, {self.of(TABLE, depth)})"),
            (1, converted),
        )

    def word(self, depth: int) -> str:
        s = self.scope

        def total() -> str:
            first, second = s.readable(WORD), self.of(WORD, depth)
            return f"ADD({first}, {second if s.risky() else f'({second} and not {first})'})"

        return s.pick(
            (4, lambda: f"({self.of(WORD, depth)} {s.one_of(*_LOGIC)} {self.of(WORD, depth)})"),
            (2, lambda: f"(not {self.of(WORD, depth)})"),
            (4, lambda: f"ROW({self.row(depth)}, {self.of(TABLE, depth)})"),
            (1, lambda: f"BITS({self.within(0, 'r', depth)}, r)"),
            (1, total),
            (5 * s.style.risk, lambda: f"({s.readable(WORD)} or CONVERT({s.readable(SLICE)}))"),
        )

    def any_word(self, depth: int) -> str:
        s = self.scope

        def number() -> str:
            length = self.of(INTEGER, 0) if s.risky() else s.one_of(40, 63, 64, 65, 130)
            return f"BITS(abs({self.of(INTEGER, depth)}), {length})"

        return s.pick(
            (3, lambda: "TRIM({}, {}, {})".format(*self.span("r"), self.of(WORD, depth))),
            (
                2,
                lambda: "TRIM({}, {}, CONVERT({}))".format(
                    *self.span(self.pes()), s.readable(SLICE)
                ),
            ),
            (2, lambda: f"CONVERT({self.of(SLICE, depth)})"),
            (2, lambda: f"ROW({self.row(depth)}, {self.of(ANY_TABLE, depth)})"),
            (2, lambda: self.bits(s.one_of(2, 3, 8, 64, 65, 200))),
            (1, lambda: f"(not {self.of(ANY_WORD, depth)})"),
            (1, number),
        )

    def vector(self, depth: int) -> str:
        return self.of(self.scope.one_of(SLICE, SLICE, WORD, ANY_WORD), depth)

    def stored(self, kind: Kind, depth: int = 2) -> str:
        """A value for a variable or a parameter, where a constant can tell its type."""
        s = self.scope
        if kind is BIT and s.chance(0.3):
            return self.bit_constant()
        if kind is SLICE and s.chance(0.05):
            return self.slice_constant()
        value = self.of(kind, depth)
        return f"{value} mod 997" if kind is INTEGER and "*" in value and not s.risky() else value

    def bit_constant(self) -> str:
        return self.scope.one_of("'0'", "'1'", "'1'", "0", "1")

    def slice_constant(self) -> str:
        s = self.scope
        return self.bits(70 if s.risky() else s.random.randint(0, s.style.least_pes))

    def bits(self, length: int) -> str:
        return "'" + "".join(self.scope.random.choices("01", k=length)) + "'"

    def pes(self) -> str:
        return f"SIZE({self.scope.readable(SLICE)})"

    def within(self, first: int, count: str, depth: int) -> str:
        """One of `count` integers from `first` on, unless the guard is left out."""
        s = self.scope
        if s.risky():
            return s.one_of(self.of(INTEGER, depth), f"({first - 1})", f"({first} + {count})")
        if s.chance(0.3):
            return s.one_of(f"({first})", f"({count} + ({first - 1}))")
        return f"(abs({self.of(INTEGER, depth)}) mod {count} + ({first}))"

    def row(self, depth: int) -> str:
        return self.within(1, self.pes(), depth)

    def column(self, depth: int) -> str:
        s = self.scope
        if s.columns and s.chance(0.85):
            counter = s.one_of(*s.columns)
            return f"{counter} + 1" if s.risky() else s.one_of(*[counter] * 5, f"r + 1 - {counter}")
        return self.within(1, "r", depth)

    def span(self, length: str) -> tuple[str, str]:
        """The ends of a range within 1..length, which may be empty."""
        s = self.scope
        if s.risky():
            return self.of(INTEGER, 0), self.of(INTEGER, 0)
        low, high = sorted((s.random.randint(0, 7), s.random.randint(0, 7)))
        return f"{length} * {low} div 7 + 1", f"{length} * {high} div 7"

    def distance(self) -> str:
        s = self.scope
        if s.risky():
            return self.of(INTEGER, 1)
        return s.one_of(str(s.one_of(*_DISTANCES)), f"abs({self.of(INTEGER, 1)})")

    def element(self, array: str, depth: int) -> str:
        low, high = self.scope.style.bounds
        if self.scope.chance(0.5):  # so that two names often meet in one element
            return f"{array}[{low}]"
        return f"{array}[{self.within(low, str(high - low + 1), depth)}]"

    def function_call(self, kind: Kind, depth: int) -> str | None:
        functions = [r for r in self.callable() if r.result and r.result.kind is kind]
        return self.call(self.scope.one_of(*functions), depth) if functions else None

    def callable(self) -> list[Routine]:
        s = self.scope
        return [
            routine
            for routine in s.routines
            if (s.may_recurse if routine.work is None else s.affords(routine.work))
            and (routine.pure or not (s.pure or s.printing))
        ]

    def call(self, routine: Routine, depth: int) -> str:
        s = self.scope
        s.work += s.passes * (routine.work or 500)
        passed: dict[Kind, str] = {}
        arguments = {}
        # The var arguments are drawn first, so that the others can often be the same variables.
        ordered = sorted(
            routine.parameters, key=lambda p: (not p.by_reference, p.kind is not ARRAY)
        )
        for parameter in ordered:
            kind = parameter.kind
            if kind is INTEGER and parameter.by_reference and ARRAY in passed and s.chance(0.7):
                argument = self.element(passed[ARRAY], 0)
            elif kind in passed and s.chance(0.4):
                argument = passed[kind]
            elif not parameter.by_reference:
                argument = self.stored(kind, s.one_of(0, depth))
            elif kind is INTEGER and s.chance(0.2):
                argument = self.element(s.writable(ARRAY), 0)
            else:
                argument = passed[kind] = s.one_of(s.writable, s.borrowed)(kind)
            arguments[parameter.name] = argument
        levels = "d - 1" if routine.work is None else "d"
        listed = [arguments[parameter.name] for parameter in routine.parameters]
        return f"{routine.name}({', '.join(['r', levels, *listed])})"
