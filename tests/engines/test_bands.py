"""Tall machines: the middle representation, the tape, and its playing in bands."""

import signal
import sys

import numpy as np
import pytest

from starlang.base.errors import InputError, RunError
from starlang.engines.choose import execute
from starlang.engines.job import Job
from starlang.engines.native import engine, runtime
from starlang.engines.native.middle import bodies
from starlang.lang.loading import load_program, load_text
from starlang.machine.bits import word_of
from starlang.machine.packed import PackedTable
from tests.host.processes import needs_proc, started

QUERY = """
uses arithmetic, products;
procedure P(T: table; v: word; var sum, first: integer; var Z: slice);
var A, B, Product: table; All: slice(T); X: slice;
begin
  SET(All); TCOPY1(T, 1, 6, A); TCOPY1(T, 2, 6, B);
  LESS(A, All, v, X); MULV(A, B, X, Product);
  sum := TOTAL(Product, X);
  MATCH(B, X, v, Z); first := FND(Z)
end;
"""


def job_for(text, fields, **inputs):
    table = PackedTable.from_fields(np.asarray(fields), 6)
    return Job(load_text("p.star", text), {"T": table, **inputs}, table.rows, 1 << 30)


def ending(job, name):
    try:
        outcome = execute(job, name)
    except RunError as error:
        return str(error), error.printed
    return outcome.outputs, outcome.microsteps, outcome.printed


@pytest.fixture
def tiny_bands(monkeypatch):
    monkeypatch.setenv(engine.BAND_BYTES_VARIABLE, "16")


@pytest.mark.parametrize("rows", [131_072, 1_000_003])
@pytest.mark.parametrize("threads", [1, 2, 5])
def test_a_tall_query_agrees_with_numpy(rows, threads):
    a, b = np.random.default_rng(rows).integers(0, 64, (2, rows))
    b[: rows // 2] = np.where(b[: rows // 2] == 40, 0, b[: rows // 2])
    job = job_for(QUERY, [a, b], v=word_of(40, 6))._replace(threads=threads)
    outputs, found = execute(job, "native").outputs, (a < 40) & (b == 40)
    assert outputs["sum"] == (a * b)[a < 40].sum()
    assert outputs["first"] == found.argmax() + 1
    assert np.array_equal(np.frombuffer(outputs["Z"].unpack(), bool), found)


def test_temporaries_and_views_touch_only_a_few_pages(monkeypatch):
    buffers, reserve = [], runtime.system.reserve

    def watched(*arguments, **keywords):
        buffers.append(reserve(*arguments, **keywords))
        return buffers[-1]

    monkeypatch.setattr(runtime.system, "reserve", watched)
    fields = np.random.default_rng(1).integers(0, 64, (2, 1 << 21))
    execute(job_for(QUERY, fields, v=word_of(40, 6))._replace(threads=1), "native")
    # Two dozen bands of 4,096 bytes, where one whole column has 262,144.
    assert 12 * 2000 < sum(map(np.count_nonzero, buffers)) < 1 << 17


def names(variables):
    return sorted(each.name for each in variables if each.name)


@pytest.mark.parametrize(
    ("statements", "views"),
    [
        ("TCOPY1(T, 1, 2, A); B := T", ["A", "B"]),
        ("TCOPY1(T, 1, 2, A); TCOPY1(A, 2, 1, B)", ["A", "B"]),
        ("TCOPY1(T, 1, 2, A); TCOPY1(A, 2, 1, B); COL(1, A) := not COL(1, B)", []),
        ("TCOPY1(T, 1, 2, A); TCOPY1(A, 2, 1, B); COL(1, B) := not COL(1, B)", ["A"]),
        ("TCOPY1(T, 1, 2, A); B := T; COL(1, T) := not COL(1, T)", []),
        ("TCOPY1(T, 1, 2, A); B := T; write(A)", ["B"]),
    ],
)
def test_only_copies_of_what_nothing_writes_are_views(statements, views, tiny_bands):
    text = f"""procedure P(T: table; var X: slice); var A, B: table;
        begin {statements}; RESIZE(A, 9); X := COL(1, A) xor COL(1, B) xor COL(9, A) end;"""
    job = job_for(text, [np.arange(300) % 61])
    assert names(bodies.bodies_of(job.program.entry)[0].views) == views
    assert ending(job, "native") == ending(job, "interp")


@pytest.mark.parametrize(
    "statements",
    [
        "ADDC(T, X, not BITS(20, 6), F); k := 1 div (k - k)",
        "ADDC(T, X, not BITS(20, 6), F); write('too late')",
        "ADDC(T, X, not BITS(20, 6), F); while true do",
        "k := maxint - 9; k := k + NUMB(X) + NUMB(COL(99, T))",
        "k := NUMB(COL(99, T)) + maxint + NUMB(X)",
        "k := NUMB(X); j := k + Bump(k); k := 5; assert(j = 0, j, ' ', k, ' ', FND(X))",
        "for j := 1 to 500 do begin COL(j, F) := X xor COL(j mod 6 + 1, T);"
        " k := k + NUMB(COL(j div 2 + 1, F)) end; assert(k = 0, k)",
    ],
)
def test_deferred_work_fails_as_the_interpreter_does(statements, tiny_bands):
    text = f"""function Bump(var i: integer): integer; begin i := i + 7; Bump := i end;
        procedure P(T: table; var k: integer); var F: table; X: slice; j: integer;
        begin SET(X); write('begun'); {statements} end;"""
    job = job_for(text, [np.arange(300) // 5])._replace(threads=2)
    assert ending(job, "native") == ending(job, "interp")
    assert "call stack" in ending(job, "native")[0]


@pytest.mark.parametrize("budget", [0, 60, 150])
def test_calls_beyond_the_budget_give_the_same_answer(budget, tiny_bands, monkeypatch):
    monkeypatch.setattr(bodies, "INLINING_BUDGET", budget)
    job = job_for(QUERY, np.random.default_rng(1).integers(0, 64, (2, 700)), v=word_of(40, 6))
    assert len(bodies.bodies_of(job.program.entry)) > 1
    assert ending(job, "native") == ending(job, "interp")


def test_counts_go_into_an_array_without_a_wait(tiny_bands):
    text = """procedure P(T: table; var Counts: array[0..63] of integer; var most: integer);
        var All: slice(T); X: slice; i: integer;
        begin
          SET(All);
          for i := 0 to 63 do begin MATCH(T, All, BITS(i, 6), X); Counts[i] := NUMB(X) end;
          Counts[0] := -1;
          for i := 0 to 63 do most := max(most, Counts[i])
        end;"""
    values = np.random.default_rng(1).integers(0, 64, 900)
    job, counts = job_for(text, [values]), [-1, *np.bincount(values)[1:]]
    assert "Counts" in names(bodies.bodies_of(job.program.entry)[0].futures)
    assert execute(job, "native").outputs == {"Counts": counts, "most": max(counts)}


ENDLESS = "procedure P(var X: slice); begin while true do X := not X end;"


def test_the_step_limit_ends_a_tall_run():
    job = Job(load_text("p.star", ENDLESS), {}, 1 << 20, 1 << 30, max_steps=1000)
    assert ending(job, "native") == ending(job, "interp")


@needs_proc
def test_ctrl_c_ends_a_tall_run_and_its_threads():
    script = f"""
import os, starlang, time
def threads(): return len(os.listdir("/proc/self/task"))
program = starlang.Program({ENDLESS!r})
try: starlang.run(program, pes=10**8, max_steps=1)
except starlang.StarError: pass
try:
    print(flush=True)
    starlang.run(program, pes=10**8)
except KeyboardInterrupt:
    while threads() > 1: time.sleep(0.01)
    print("stopped")
"""
    with started(sys.executable, "-c", script, OPENBLAS_NUM_THREADS="1") as job:
        job.process.stdout.readline()
        job.wait_for_work(job.worked() + 0.3)
        job.process.send_signal(signal.SIGINT)
        assert job.end() == (0, "stopped\n", "")


def test_an_unknown_band_size_is_refused(monkeypatch):
    monkeypatch.setenv(engine.BAND_BYTES_VARIABLE, "100")
    with pytest.raises(InputError, match="must be 16, 32, 64 or 128"):
        execute(Job(load_text("p.star", ENDLESS), {}, 8, 1 << 20), "native")


def test_a_program_is_checked_again_only_when_a_file_changes(tmp_path):
    main = tmp_path / "p.star"
    main.write_text("uses arithmetic; procedure P(var k: integer); begin k := BITLENGTH(4) end;")
    assert load_program(main) is load_program(main)
    for answer in (7, 8):
        unit = f"function BITLENGTH(i: integer): integer; begin BITLENGTH := {answer} end;"
        (tmp_path / "arithmetic.star").write_text(unit)
        assert execute(Job(load_program(main), {}, 8, 1 << 20), "interp").outputs == {"k": answer}
