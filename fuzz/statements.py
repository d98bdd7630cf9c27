"""Random statements. Each simple one is a line, and a body is indented, for shrinking."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fuzz.expressions import Expressions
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
)

Lines = list[str]

MOST_NESTING = 3
# A procedure of the basic library, with the kinds of its value and its var parameters.
_LIBRARY = (
    ("MATCH LESS GREAT", (TABLE, SLICE, WORD), (SLICE,)),
    ("MIN MAX", (TABLE, SLICE), (SLICE,)),
    ("GEL", (TABLE, WORD), (SLICE, SLICE)),
    ("HIT SETMIN SETMAX", (TABLE, TABLE, SLICE), (SLICE,)),
    ("TMERGE", (TABLE, SLICE), (TABLE,)),
    ("WMERGE WCOPY", (WORD, SLICE), (TABLE,)),
    ("TCOPY", (TABLE,), (TABLE,)),
)


def indented(lines: Lines) -> Lines:
    return [f"  {line}" for line in lines]


def compound(opening: str, body: Lines) -> Lines:
    return [f"{opening} begin", *indented(body), "end;"]


class Statements(Expressions):
    """A body at nesting n has the counter `j{n}` and the slice `Q{n}` to itself."""

    def block(self, count: int, nesting: int) -> Lines:
        return [line for _ in range(count) for line in self.statement(nesting)]

    def body(self, nesting: int) -> Lines:
        return self.block(self.scope.random.randint(1, 3), nesting + 1)

    def statement(self, nesting: int) -> Lines:
        s = self.scope
        s.work += s.passes
        nests = 1 / (1 + nesting) if nesting < MOST_NESTING else 0
        return s.pick(
            (10, lambda: [self.assignment()]),
            (5, lambda: [self.slice_statement()]),
            (6, lambda: [self.vector_statement()]),
            (5, self.table_statement),
            (2, self.word_statements),
            (6, self.invocation),
            (2, self.printing),
            (0.7 * (nesting > 0), self.leaving),
            (3 * s.style.library, self.library_call),
            (4 * nests, lambda: self.branch(nesting)),
            (2 * nests, lambda: self.case(nesting)),
            (2 * nests, lambda: self.counted_loop(nesting)),
            (3 * nests, lambda: self.tested_loop(nesting)),
            (4 * nests, lambda: self.column_loop(nesting)),
            (2 * nests, lambda: self.recursion(nesting)),
        )

    def assignment(self) -> str:
        s = self.scope
        if s.chance(0.1):
            return f"{self.element(s.writable(ARRAY), 1)} := {self.stored(INTEGER)};"
        kind = s.one_of(*Kind, INTEGER, INTEGER, SLICE, SLICE, WORD)
        return f"{s.writable(kind)} := {self.stored(kind, s.one_of(1, 2, 2, 3))};"

    def slice_statement(self) -> str:
        """What the native engine may fuse with its neighbours."""
        s = self.scope

        def place(table: str, slice: str, share: float) -> str:
            column = self.column(0) if s.columns else s.one_of("1", "r")
            if s.columns and s.chance(0.15):
                column = f"abs({self.seemingly_fixed()}) mod r + 1"
            return f"COL({column}, {table})" if s.chance(share) else slice

        def formula(depth: int) -> str:
            if depth == 0 or s.chance(0.25):
                return "not " * s.chance(0.2) + place(s.readable(TABLE), s.readable(SLICE), 0.4)
            return f"({formula(depth - 1)} {s.one_of('and', 'or', 'xor')} {formula(depth - 1)})"

        if s.chance(0.08):
            return f"{s.one_of('SET', 'CLR')}({s.writable(SLICE)});"
        return f"{place(s.writable(TABLE), s.writable(SLICE), 0.3)} := {formula(2)};"

    def seemingly_fixed(self) -> str:
        """An integer that a loop does not assign, but that may be its counter by another name."""
        s = self.scope
        return f"{s.borrowed(ARRAY)}[{s.style.bounds[0]}]" if s.chance(0.7) else s.readable(INTEGER)

    def vector_statement(self) -> str:
        s = self.scope
        kind = s.one_of(SLICE, SLICE, WORD, ANY_WORD)
        x = s.writable(kind)
        length = f"SIZE({x})"

        def put_bit() -> str:
            store = f"{x}({self.within(1, length, 1)}) := {self.stored(BIT, 1)};"
            return f"if {length} > 0 then {store}" if kind is ANY_WORD else store

        def move() -> str:
            name, direction = s.one_of("SHIFT", "ROTATE"), s.one_of("up", "down")
            return f"{name}({x}, {direction}, {self.distance()});"

        return s.pick(
            (4, lambda: f"{s.one_of('SET', 'CLR', 'FRST', 'MIRROR', 'MIRROR', 'STEP')}({x});"),
            (2, lambda: "MASK({}, {}..{});".format(x, *self.span(length))),
            (3, put_bit),
            (3, move),
        )

    def word_statements(self) -> Lines:
        s = self.scope
        v, w = s.writable(WORD), s.writable(WORD)
        if s.chance(0.2):
            # TRIM is for a word of no declared length, which would keep all p bits.
            there_and_back = [f"{v} := CONVERT(CONVERT({w}));", f"{v} := TRIM(1, r, {v});"]
            return compound(f"if r <= {self.pes()} then", there_and_back)
        if s.chance(0.5):
            return [f"{v}(1) := 0;", f"{w}(1) := 0;", f"{s.writable(WORD)} := ADD({v}, {w});"]
        first, last = self.span("r")
        part = f"TRIM(1, ({last}) - ({first}) + 1, {self.of(WORD, 1)})"
        return [f"REP({first}, {last}, {self.of(ANY_WORD, 0) if s.risky() else part}, {w});"]

    def table_statement(self) -> Lines:
        s = self.scope
        table, other = s.writable(TABLE), s.writable(ANY_TABLE)

        def put_any_row() -> str:
            word = s.readable(ANY_WORD)
            store = f"ROW({self.row(0)}, {other}) := {word};"
            fits = f"(SIZE({word}) >= SIZE({other})) and (SIZE({word}) < 300)"
            return store if s.risky() else f"if {fits} then {store}"

        def get_any_column() -> str:
            column = self.within(1, f"SIZE({other})", 0)
            return f"if SIZE({other}) > 0 then {s.writable(SLICE)} := COL({column}, {other});"

        line = s.pick(
            (3, lambda: f"COL({self.column(1)}, {table}) := {self.stored(SLICE)};"),
            (3, lambda: f"ROW({self.row(1)}, {table}) := {self.of(WORD)};"),
            (2, lambda: f"COL({self.within(1, '20', 1)}, {other}) := {self.stored(SLICE)};"),
            (1, lambda: f"COL(SIZE({other}) + 1, {other}) := {self.stored(SLICE)};"),
            (2, lambda: f"RESIZE({other}, {self.within(0, '12', 1)});"),
            (1, put_any_row),
            (2, get_any_column),
        )
        return [line]

    def invocation(self) -> Lines | None:
        s = self.scope
        if not (routines := self.callable()):
            return None
        routine = s.one_of(*routines)
        target = f"{s.writable(routine.result.kind)} := " if routine.result else ""
        return [f"{target}{self.call(routine, 1)};"]

    def recursion(self, nesting: int) -> Lines | None:
        s = self.scope
        unfinished = [r for r in s.routines if r.work is None and (r.pure or not s.pure)]
        if not unfinished or s.passes > 1 or not s.affords(1500):
            return None
        routine = s.one_of(*unfinished)
        with self.changed(may_recurse=True):
            target = f"{s.writable(routine.result.kind)} := " if routine.result else ""
            call = f"{target}{self.call(routine, 1)};"
        return compound("if d > 0 then", [*self.block(s.one_of(0, 1), nesting + 1), call])

    def library_call(self) -> Lines | None:
        s = self.scope
        if not s.affords(200):
            return None
        s.work += 200 * s.passes
        table, rows, result = s.readable(TABLE), s.readable(SLICE), s.writable(TABLE)
        if s.chance(0.15):
            return [f"TCOPY1({table}, 1, r, {result});"]
        if s.chance(0.2):
            # Neither can overflow: T + not T is all ones, and a row less itself is zero.
            one, word = s.writable(SLICE), f"ROW(1, {table})"
            name, word = s.one_of(("ADDC", f"not {word}"), ("SUBTC1", word), ("ADDC1", word))
            selection = [] if s.risky() else [f"MATCH({table}, {rows}, ROW(1, {table}), {one});"]
            word = f"not {word}" if name == "ADDC1" else word
            return [*selection, f"{name}({table}, {one}, {word}, {result});"]
        names, values, results = s.one_of(*_LIBRARY)
        arguments = [self.of(kind, s.one_of(0, 0, 1)) for kind in values]
        arguments += [s.writable(kind) for kind in results]
        return [f"{s.one_of(*names.split())}({', '.join(arguments)});"]

    def printing(self) -> Lines | None:
        s = self.scope
        if s.passes > 20:
            return None
        kinds = (INTEGER, BOOLEAN, BIT, SLICE, WORD, ANY_WORD, ARRAY)
        with self.changed(printing=True):
            width = f":{self.within(-2, '12', 0)}" * s.chance(0.3)
            pieces = f"{self.of(s.one_of(*kinds))}{width}, ' é ', {self.of(s.one_of(*kinds), 1)}"
            condition = self.of(BOOLEAN)
        if s.pure or s.chance(0.3):
            return [f"assert({condition}{'' if s.risky() else ' or (r > 0)'}, {pieces});"]
        return [f"{s.one_of('write', 'writeln')}({pieces});"]

    def leaving(self) -> Lines:
        return [self.scope.one_of("exit;", f"if {self.of(BOOLEAN)} then exit;")]

    def branch(self, nesting: int) -> Lines:
        then = compound(f"if {self.of(BOOLEAN)} then", self.body(nesting))
        if self.scope.chance(0.5):
            return then
        return [*then[:-1], *compound("end else", self.body(nesting))]

    def case(self, nesting: int) -> Lines:
        s = self.scope
        kind, labels = s.one_of(
            (INTEGER, ("0", "1, 3", "4..9, -3..-1", "10..maxint")),
            (INTEGER, ("-maxint - 1..0", "1", "2", "seven")),
            (BIT, ("'1'",)),
            (BOOLEAN, ("true", "false")),
        )
        lines = [f"case {self.of(kind)} of"]
        for label in labels:
            lines += indented(compound(f"{label}:", self.statement(nesting + 2)))
        if kind is not BOOLEAN and not s.risky():
            lines += indented(compound("else", self.statement(nesting + 2)))
        return [*lines, "end;"]

    def has_spare_integer(self) -> bool:
        s = self.scope
        return sum(v.kind is INTEGER and v.name not in s.frozen for v in s.variables) > 1

    def counted_loop(self, nesting: int) -> Lines | None:
        """Its counter may be any variable, even one that a callee changes."""
        s = self.scope
        if not self.has_spare_integer() or not s.affords(20):
            return None
        counter = s.one_of(s.writable(INTEGER), f"j{nesting}")
        low, high = f"{self.of(INTEGER, 1)} mod 3", f"abs({self.of(INTEGER, 1)}) mod 5"
        if counter == f"j{nesting}" and s.chance(0.2):
            low, high = s.one_of(("maxint - 1", "maxint"), ("-maxint - 1", "-maxint"))
        ends = s.one_of(f"{low} to {high}", f"{high} downto {low}")
        with self.changed(passes=s.passes * 4, frozen=s.frozen | {counter}):
            return compound(f"for {counter} := {ends} do", self.body(nesting))

    def tested_loop(self, nesting: int) -> Lines | None:
        s = self.scope
        if not s.affords(20):
            return None
        counter, queue = f"j{nesting}", f"Q{nesting}"
        if s.chance(0.3) and s.affords(600):
            start = f"{queue} := {self.of(SLICE)} and {s.readable(SLICE)};"
            with self.changed(passes=s.passes * 100):
                row = f"{s.writable(WORD)} := ROW(STEP({queue}), {s.readable(TABLE)});"
                take = s.one_of(row, f"{s.writable(INTEGER)} := STEP({queue});")
                return [start, *compound(f"while SOME({queue}) do", [take, *self.body(nesting)])]
        with self.changed(passes=s.passes * 3):
            body = [*self.body(nesting), f"{counter} := {counter} + 1;"]
            condition = self.of(BOOLEAN)
        if s.chance(0.5):
            loop = compound(f"while {condition} and ({counter} < 3) do", body)
        else:
            loop = ["repeat", *indented(body), f"until {condition} or ({counter} >= 3);"]
        return [f"{counter} := 0;", *loop]

    def column_loop(self, nesting: int) -> Lines | None:
        """Like the library's: slice statements for each column, some under a word's bit."""
        s = self.scope
        if not s.affords(150):
            return None
        j = s.borrowed(INTEGER) if s.chance(0.4) and self.has_spare_integer() else f"j{nesting}"
        last = s.one_of("r", f"SIZE({s.readable(TABLE)})", f"SIZE({s.readable(WORD)})")
        ends = s.one_of(f"1 to {last}", f"{last} downto 1", f"2 to {last}")

        def run() -> Lines:
            return [self.slice_statement() for _ in range(s.random.randint(1, 3))]

        def on_a_bit() -> Lines:
            test = f"{s.name(WORD)}({j}) = {self.bit_constant()}"
            test = f"odd({self.seemingly_fixed()})" if s.chance(0.25) else test
            then = compound(f"if {test} then", run())
            return then if s.chance(0.3) else [*then[:-1], *compound("end else", run())]

        def on_any() -> Lines:
            return compound(f"if {s.one_of('SOME', 'ZERO')}({s.readable(SLICE)}) then", run())

        def to_another() -> Lines:
            column = s.one_of(j, f"{j} + 1", f"2 * {j}", f"r + {j}")
            return [f"COL({column}, {s.writable(ANY_TABLE)}) := {self.of(SLICE, 1)};"]

        with self.changed(passes=s.passes * 30, columns=[*s.columns, j], frozen=s.frozen | {j}):
            s.work += s.passes * 4
            parts = ((5, run), (4, on_a_bit), (1.5, on_any), (1, to_another))
            body = [
                line
                for _ in range(s.random.randint(1, 3))
                for line in s.pick(*parts, (0.7, lambda: self.statement(nesting + 1)))
            ]
        return [*run()[: s.one_of(0, 1)], *compound(f"for {j} := {ends} do", body)]

    @contextmanager
    def changed(self, **facts: Any) -> Iterator[None]:
        before = {name: getattr(self.scope, name) for name in facts}
        vars(self.scope).update(facts)
        yield
        vars(self.scope).update(before)
