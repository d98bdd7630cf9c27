"""Counts by kind, registers and loop passes, worked out from the programs' text."""

import pytest

import starlang
from starlang import Program

pytestmark = pytest.mark.parametrize("engine", ["interp", "native"])


def run(text, engine, **keywords):
    return starlang.run(Program(text), engine=engine, profile=True, **keywords)


def test_each_operation_has_its_kind(engine):
    result = run(
        """
        procedure P(T: table; var F: table; var X: slice; var w: word; var k: integer);
        var Y: slice;
        begin
          F := T; COL(1, F) := COL(2, T);
          SET(X); CLR(Y); MASK(Y, 1..2); Y := X; X := not (X and Y or X xor Y);
          if SOME(X) then k := 0; if ZERO(X) then k := 0;
          k := FND(Y) + STEP(Y) + NUMB(Y); FRST(Y);
          if X = Y then k := 0;
          X(1) := Y(2);
          w := ROW(1, T); ROW(2, F) := w; X := CONVERT(w);
          SHIFT(X, down, 2); ROTATE(X, up, 1); MIRROR(X);
          SET(w); w(1) := w(2); SHIFT(w, down, 1); w := w and w; if w <> w then k := ORD(w);
          assert(SOME(not COL(1, T))); writeln(X and Y)
        end;
        """,
        engine,
        inputs={"T": "011,101,110,000"},
    )
    assert result.counts == {
        "column_reads": 3 + 1,
        "column_writes": 3 + 1,
        "logic": 8 + 1,
        "reductions": 6 + 1,
        "bit_accesses": 2,
        "row_accesses": 3,
        "shifts": 3,
        "control_unit": 7,
    }
    assert sum(result.counts.values()) == result.microsteps


FILL = "procedure FILL(var X: slice); var H: slice; begin SET(H); X := not H end;"
DOWN = """procedure DOWN(n: integer); var H: slice;
          begin SET(H); if n > 0 then DOWN(n - 1); if ZERO(H) then n := 0 end;"""


@pytest.mark.parametrize(
    ("others", "body", "registers"),
    [
        ("", "k := 1", 0),
        ("", "SET(A); k := NUMB(A); SET(B); k := NUMB(B); SET(C); k := NUMB(C)", 1),
        ("", "SET(A); SET(B); SET(C); k := NUMB(A) + NUMB(B) + NUMB(C)", 3),
        ("", "k := NUMB((COL(1, T) and COL(1, T)) or (COL(1, T) and COL(1, T)))", 3),
        ("", "k := NUMB(COL(1, T) and COL(1, T) and COL(1, T) and COL(1, T))", 2),
        ("", "SET(A); for i := 1 to 2 do begin B := not A; k := NUMB(B) end", 2),
        ("", "if k = 1 then begin SET(A); SET(B); k := NUMB(A and B) end; SET(C)", 1),
        ("", "SET(A); assert(SOME((A and A) or (A and A)))", 1),
        (FILL, "FILL(A); k := NUMB(A); FILL(B); k := NUMB(B)", 2),
        (FILL, "FILL(A); FILL(B); k := NUMB(A and B)", 3),
        (DOWN, "DOWN(4)", 5),
    ],
)
def test_the_most_slices_live_at_once(engine, others, body, registers):
    heading = "procedure P(T: table; var k: integer); var A, B, C: slice; i: integer;"
    result = run(f"{others} {heading} begin {body} end;", engine, inputs={"T": "1,0"})
    assert result.registers == registers


def test_a_serial_loop_has_passes_and_no_microsteps(engine):
    result = run(
        """
        function SUM(n: integer): integer; var i, s: integer;
        begin for i := 1 to n do s := s + i; SUM := s end;
        procedure P(var k: integer);
        begin
          k := SUM(5); assert(SUM(100) > 0);
          while k > 12 do k := k - 1;
          repeat k := k - 6 until k = 0
        end;
        """,
        engine,
    )
    assert (result.microsteps, result.loop_passes) == (0, 5 + 3 + 2)
    passes = {row["name"]: row["loop_passes"] for row in result.profile["procedures"]}
    assert passes == {"SUM": 5, "P": 5}
