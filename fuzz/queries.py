"""Random queries: long runs of work on rows, with little that would make the native engine wait.

They reach what programs of every kind seldom do: views, dead tables, futures, deferred faults and
empty strips.

    python -m fuzz.queries SEED
"""

import sys
from random import Random

from fuzz.programs import MOST_STEPS, Sample, Setting
from fuzz.statements import Lines, compound, indented

_HELPERS = """uses arithmetic, products, ranges, vectors;
function Part(T: table; X: slice): slice;
begin
  Part := X and COL(1, T);
  if odd(SIZE(T)) then exit;
  Part := not X
end;
function Cut(T: table; j, r: integer): table;
var F: table;
begin
  TCOPY1(T, j, r, F);
  Cut := F
end;
function Tally(X: slice; var k: integer): integer;
begin
  k := k + NUMB(X);
  Tally := k mod 7
end;
function Totals(X, Y: slice): array[1..3] of integer;
begin
  Totals[1] := NUMB(X); Totals[3] := FND(Y)
end;
procedure Deep(T: table; d: integer; var X: slice; var k: integer);
var F: table; Y: slice;
begin
  WRAPPING_MULV(T, T, X, F);
  Y := COL(1, F);
  if d > 0 then Deep(F, d - 1, Y, k);
  k := k + NUMB(Y);
  X := X xor Y
end;
procedure Main(r: integer; T, Wide: table; v, w: word; S: slice;
               var Out: table; var Z: slice; var sum: integer; var Counts: array of integer);
var
  A, B, V, W, P: table;
  All: slice(T);
  X, Y, U: slice;
  N: array[1..3] of integer;
  k, m, j0, j1: integer;
  found: boolean;
begin""".splitlines()


class _Writer:
    """T, A, B, V, W and Out have r columns, and Wide three times as many. V and W may be views."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.risk = random.choice((0, 0, 0.05))

    def one_of(self, *choices: str) -> str:
        return self.random.choice(choices)

    def table(self) -> str:
        return self.one_of("T", "A", "B", "V", "W", "A", "V", "Out", "Cut(Wide, 2, r)")

    def column(self) -> str:
        return "r + 1" if self.random.random() < self.risk else self.one_of("1", "r", "r div 2 + 1")

    def slice(self, depth: int = 1) -> str:
        if depth == 0 or self.random.random() < 0.5:
            return self.one_of("All", "S", "X", "Y", "U", "Z")
        return self.one_of(
            f"COL({self.column()}, {self.table()})",
            f"({self.slice(depth - 1)} {self.one_of('and', 'or', 'xor')} {self.slice(depth)})",
            f"not {self.slice(0)}",
            f"Part({self.table()}, {self.slice(0)})",
        )

    def integer(self, depth: int = 1) -> str:
        if self.random.random() < self.risk:
            return f"(maxint div {self.integer(0)} * {self.integer(0)})"
        if depth and self.random.random() < 0.6:
            left, right = self.integer(depth - 1), self.integer(depth - 1)
            return self.one_of(f"({left} + {right})", f"({left} * 3 - {right}) mod 9973")
        rows = self.slice()
        return self.one_of("k", "m", "sum", "r", f"NUMB({rows})", f"NUMB({rows})", f"FND({rows})")

    def boolean(self) -> str:
        rows = self.slice()
        tests = f"SOME({rows})", f"ZERO({rows})", f"({rows} = X)", f"odd({self.integer()})"
        return self.one_of("found", "odd(r)", *tests)

    def simple(self) -> str:
        one_of, table, rows, word = self.one_of, self.table(), self.slice(), self.one_of("v", "w")
        marks, result = one_of("X", "Y", "U", "Z"), one_of("A", "B", "A", "B", "Out")
        view, number = one_of("V", "W"), one_of("k", "m", "sum")
        sound = "" if self.risk else " or (r > 0)"
        waiting = (
            f"{marks}({one_of('1', 'SIZE(X)', 'SIZE(X) div 2 + 1')}) := '1'",
            f"{one_of('MIRROR(', 'FRST(', f'{number} := STEP(')}{marks})",
            f"ROTATE({marks}, {one_of('up', 'down')}, 70)",
            f"SHIFT({marks}, {one_of('up', 'down')}, {self.random.choice((0, 1, 63, 64, 999))})",
            f"ROW(1, {result}) := ROW(1, {one_of('T', 'A', 'B')})",
            f"{one_of('MIN', 'MAX')}({table}, {rows}, {marks})",
            f"Deep({one_of('T', 'A')}, 1, {marks}, {number})",
            f"writeln({self.integer(0)})",
        )
        return one_of(
            f"{marks} := {self.slice(2)}",
            f"{marks} := {marks} {one_of('and', 'and not', 'or', 'xor')} {rows}",
            f"{one_of('LESS', 'GREAT', 'MATCH')}({table}, {rows}, {word}, {marks})",
            f"BETWEEN({table}, {rows}, v, w, {marks})",
            f"MASK({marks}, 1 + SIZE(X) div {one_of('2', '5')}..SIZE(X) - SIZE(X) div 7)",
            f"SETMIN({table}, {self.table()}, {rows}, {marks})",
            f"TMERGE({table}, {rows}, {result})",
            f"{'ADDC' if self.risk else 'SATURATED_ADDC'}({table}, {rows}, {word}, {result})",
            f"WRAPPING_MULV({table}, {self.table()}, {rows}, {result})",
            f"MULV({table}, {self.table()}, {rows}, P); {number} := TOTAL(P, {self.slice(0)})",
            f"COL(SIZE(P) + {one_of('1', '5')}, P) := {rows}; {marks} := COL(SIZE(P) div 2 + 1, P)",
            f"{result} := {one_of('T', 'A', 'B', table)}",
            f"TCOPY1(Wide, {one_of('1', '2', '3')}, r, {view})",
            f"COL(1, {view}) := COL(r, {one_of('T', 'V', 'W')})",
            f"RESIZE({(emptied := one_of(view, result))}, r div 2); RESIZE({emptied}, r)",
            f"{number} := {self.integer(2)}",
            f"{number} := {number} + Tally({rows}, {one_of('k', 'm')})",
            f"{number} := {self.integer(0)} + TOTAL({table}, {rows})",
            f"N[{one_of('1', '3', 'abs(k) mod 3 + 1')}] := {one_of('', 'N[1] + ')}{self.integer()}",
            f"N := Totals({rows}, {self.slice(0)})",
            f"found := {self.boolean()}",
            f"assert(NUMB({self.slice(0)}) >= {int(bool(self.risk))}, k, ' ', FND(X and not Y))",
            f"assert({self.one_of('SOME(All)', 'SOME(X)')}{sound}, 'none of ', SIZE(T))",
            one_of(*waiting),
            one_of(*waiting),
        )

    def block(self, count: int, nesting: int) -> Lines:
        lines = []
        for _ in range(count):
            if nesting < 2 and self.random.random() < 0.15:
                opening = self.one_of(f"for j{nesting} := 1 to 3 do", f"if {self.boolean()} then")
                lines += compound(opening, self.block(self.random.randint(1, 3), nesting + 1))
            else:
                lines.append(f"{self.simple()};")
        return lines

    def setting(self) -> Setting:
        random = self.random
        pes, r = random.choice((1, 127, 129, 300, 700, 1024, 1025)), random.randint(1, 5)

        def bits(length: int) -> str:
            return f"{random.getrandbits(length):0{length}b}"

        def rows(width: int, count: int) -> list[str]:
            """Often nearly all alike, so that a search leaves whole strips empty."""
            usual, others = bits(width), random.choice((1, 0.03, 0.005))
            return [bits(width) if random.random() < others else usual for _ in range(count)]

        def table(width: int) -> str:
            return ",".join(rows(width, random.choice((pes, pes - pes // 3))))

        inputs = {"r": str(r), "T": table(r), "Wide": table(3 * r), "v": bits(r), "w": bits(r)}
        steps = MOST_STEPS if random.random() < 0.85 else random.randint(1, 600)
        spare = None if random.random() < 0.9 else random.randint(1000, 9000)
        return Setting(pes, inputs | {"S": "".join(rows(1, pes))}, steps, spare)


def generate(seed: int) -> Sample:
    writer = _Writer(Random(seed))
    start = ["SET(All); X := S; Y := All;", "V := T; W := T; A := T; B := T; RESIZE(Out, r);"]
    body = writer.block(writer.random.randint(3, 9), 0)
    end = [f"Z := Z xor {writer.slice(2)};", "sum := sum + k + m;", "Counts := N;"]
    lines = [*_HELPERS, *indented([*start, *body, *end]), "end;"]
    return Sample(lines, [writer.setting() for _ in range(3)])


if __name__ == "__main__":
    print(generate(int(sys.argv[1])).text, end="")
