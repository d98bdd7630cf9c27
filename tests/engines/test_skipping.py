"""Tall machines pass over empty strips, scout with one band, and hand their memory on."""

import numpy as np
import pytest

from starlang.engines.choose import execute
from starlang.engines.job import Job
from starlang.engines.native import engine, jit, scratch
from starlang.engines.native.abi import Context
from starlang.engines.native.runtime import Runtime
from starlang.lang.loading import load_text
from starlang.machine.bits import from_bytes, word_of
from starlang.machine.packed import PackedTable

ROWS = 600_001
KEYS = np.random.default_rng(1).integers(0, 1 << 24, ROWS)
TABLE = PackedTable.from_fields(KEYS[np.newaxis], 24)

SEARCHES = """
procedure P(T: table; v: word; var count, greatest: integer; var Z: slice);
var All: slice(T); Y: slice;
begin
  SET(All); MATCH(T, All, v, Y); count := NUMB(Y);
  MAX(T, All, Z); greatest := ORD(ROW(FND(Z), T))
end;
"""


@pytest.fixture
def seen(monkeypatch):
    """Of the last run: the columns' worth of strips that it skipped, and its playings."""
    counts, release = {}, Runtime.release

    def watched(runtime):
        skipped = runtime.context[Context.SKIPPED] * runtime.manifest.shape.strip_bytes
        counts.update(skipped=skipped / runtime.stride, playings=runtime.context[Context.EPOCH] - 1)
        release(runtime)

    monkeypatch.setattr(Runtime, "release", watched)
    return counts


def as_slice(flags):
    return from_bytes(np.packbits(flags, bitorder="little").tobytes(), len(flags))


@pytest.mark.parametrize(("vector_bits", "threads"), [("128", 1), ("512", 1), ("512", 2)])
def test_a_search_skips_most_of_its_later_columns(vector_bits, threads, seen, monkeypatch):
    monkeypatch.setenv(jit.VECTOR_BITS_VARIABLE, vector_bits)
    program = load_text("p.star", SEARCHES)
    # Each run after the first starts on the memory and the summaries that the last one left.
    for row in (ROWS - 1, 0, 300_000):
        inputs = {"T": TABLE, "v": word_of(int(KEYS[row]), 24)}
        outputs = execute(Job(program, inputs, ROWS, 1 << 30, threads=threads), "native").outputs
        assert outputs["count"] == np.count_nonzero(KEYS[row] == KEYS)
        assert (outputs["greatest"], outputs["Z"]) == (KEYS.max(), as_slice(KEYS.max() == KEYS))
        # A strip of 1,024 rows is mostly decided by 11 of the 24 columns, in each search.
        assert seen["skipped"] > 2 * 11
        # The first band, of 2^15 rows, answers MAX's first dozen questions by itself.
        assert seen["playings"] <= 24 - 12 + 3


# Each leaves a 1 in X where its summary had an empty strip, unless that is brought up to date.
@pytest.mark.parametrize(
    "statements",
    [
        "X(700) := '1'; X(1024) := '1'",
        "X := S; SHIFT(X, down, 1); SHIFT(X, down, 63); SHIFT(X, down, 0)",
        "X := S; SHIFT(X, up, 1); SHIFT(X, up, 63); SHIFT(X, up, 0)",
        "X := S; SHIFT(X, down, 200); Y := S; SHIFT(Y, up, 64); X := X xor Y",
        "X := S; ROTATE(X, up, 300); Y := S; MIRROR(Y); X := X or Y",
        "X := CONVERT(CONVERT(S))",
        "X := S; Twice(X, X, X, 1)",
        "for k := 1 to 3 do begin Y := S and COL(k, T); if SOME(Y) then X := X xor Y end",
    ],
)
def test_every_write_keeps_a_summary_true(statements, monkeypatch):
    monkeypatch.setenv(engine.BAND_BYTES_VARIABLE, "32")
    program = load_text(
        "p.star",
        f"""procedure Twice(A: slice; var B, C: slice; depth: integer);
        begin CLR(B); B(1) := '0'; C := C or A; if depth > 0 then Twice(B, B, C, depth - 1) end;
        procedure P(T: table; S: slice; var Z: slice; var k: integer); var X, Y: slice;
        begin {statements}; Z := X and not COL(24, T); k := NUMB(X) end;""",
    )
    for rows, ones in [(1024, [0, 255, 512, 1023]), (1100, [63, 256, 767, 1099]), (1100, [900])]:
        inputs = {"T": TABLE.picked(np.arange(rows)), "S": as_slice(np.isin(range(rows), ones))}
        job = Job(program, inputs, rows, 1 << 30, threads=2)
        assert execute(job, "native").outputs == execute(job, "interp").outputs


def test_an_output_in_use_is_not_handed_on_and_little_else_is_held(monkeypatch):
    text = """procedure P(T: table; v: word; var F: table); var All: slice; G: table;
        begin SET(All); WCOPY(v, All, G); if ZERO(COL(1, G)) then F := G else F := T end;"""
    program = load_text("p.star", text)

    def run(number):
        job = Job(program, {"T": TABLE, "v": word_of(number, 24)}, ROWS, 1 << 30)
        return execute(job, "native").outputs["F"]

    first, second = run(5), run(6)
    assert [set(np.unique(each.fields(24))) for each in (first, second)] == [{5}, {6}]
    assert scratch._spare
    monkeypatch.setattr(scratch, "MOST_SPARE_BYTES", 2 << 20)
    run(7)
    assert 0 < sum(block.touched for block in scratch._spare.values()) <= 2 << 20
