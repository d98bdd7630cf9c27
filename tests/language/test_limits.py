"""Past each limit comes a quick, clear refusal, in a process with little memory and time."""

import subprocess
import sys

import pytest

import starlang
from starlang.lang import limits

resource = pytest.importorskip("resource")

ENGINES = ("interp", "native")
RUNAWAYS = """
procedure Forever(T: table);
begin
  RESIZE(T, SIZE(T) + 50);
  Forever(T)
end;

function Depth(n: integer): integer;
begin
  if n > 0 then Depth := Depth(n - 1) + 1
end;

procedure Main(op: integer; var k: integer);
var T: table; X: slice; A: array[1..k] of integer;
begin
  SET(X);
  case op of
    1: COL(10000000000, T) := X;
    2: while true do COL(2 * SIZE(T) + 1, T) := X;
    3: k := Depth(maxint);
    4: Forever(T);
    5: while true do k := 1;
    6: while true do write(X:100000);
    7: k := Depth(9999)
  end
end;
"""


def capped(folder, source, *flags):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    (folder / "my.star").write_text(source)
    command = [sys.executable, "-m", "starlang", "run", "my.star", *flags]
    done = subprocess.run(command, cwd=folder, preexec_fn=cap, capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done


def body(statement):
    return f"procedure P(var k: integer); begin {statement} end;"


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--set op=1", 1, "a table cannot have 10000000000 columns"),
        ("--set op=2 --pes 100000", 1, "out of memory"),
        ("--set op=3", 1, "recursion is too deep: the limit is 10,000 calls"),
        ("--set op=4 --max-memory 200M", 1, "out of memory"),
        ("--set op=5 --max-steps 100000", 1, "the run passed --max-steps 100000"),
        ("--set op=6", 1, "written more than the limit of 50,000,000 characters"),
        ("--set op=0 --set k=1000000000000", 1, "out of memory"),
        ("--set op=1 --pes 1000000000000", 2, "--pes is out of range"),
        ("--set op=1 --pes 2000000000 --max-memory 100M", 2, "--max-memory allows 100.0 MB"),
    ],
)
def test_a_runaway_is_stopped(tmp_path, engine, flags, status, message):
    done = capped(tmp_path, RUNAWAYS, "--engine", engine, *flags.split())
    assert done.returncode == status
    assert message in done.stderr[-5000:]


@pytest.mark.parametrize("engine", ENGINES)
def test_the_deepest_recursion_that_is_allowed_runs(tmp_path, engine):
    done = capped(tmp_path, RUNAWAYS, "--engine", engine, "--set", "op=7", "--format", "json")
    assert '"k": 9999' in done.stdout


@pytest.mark.parametrize("engine", ENGINES)
def test_the_deepest_nesting_that_is_allowed_runs(tmp_path, engine):
    depth = limits.MAX_NESTING - 5
    source = body("k := " + "1 + (" * (depth // 2) + "1" + ")" * (depth // 2) + ";")
    source = source.replace(" end;", " if k > 0 then" * depth + " k := -k end;")
    done = capped(tmp_path, source, "--engine", engine, "--format", "json")
    assert f'"k": -{depth // 2 + 1}' in done.stdout


@pytest.mark.parametrize("engine", ENGINES)
def test_the_deepest_recursion_runs_under_the_deepest_nesting(tmp_path, engine):
    nesting = "if k < 9999 then begin k := k; " * (limits.MAX_RECURSIVE_CALL_NESTING - 2)
    source = body(f"k := k + 1; {nesting} P(k) {'end ' * nesting.count('begin')}")
    assert '"k": 9999' in capped(tmp_path, source, "--engine", engine, "--format", "json").stdout


DEEP = limits.MAX_NESTING - 10
SHAPES = {
    "chain": ("k := " + "1 + " * DEEP + "0", DEEP),
    "calls": ("k := " + "Next(" * DEEP + "0" + ")" * DEEP, DEEP),
    "slices": ("SET(X); X := " + "X and " * DEEP + "X; k := NUMB(X)", 1),
    "conditions": ("if " + "(k = 0) and " * DEEP + "true then k := 1", 1),
    "cases": ("case k of 0: " * DEEP + "k := 1" + " end" * DEEP, 1),
    "loops": ("while k = 0 do repeat " * (DEEP // 2) + "k := 1" + " until true" * (DEEP // 2), 1),
    "sweep": ("for j := 1 to 1 do X := " + "not " * 391 + "X; k := NUMB(X)", 1),
    "constant": ("case 0 of " + "0 + " * DEEP + "0: k := 1 end", 1),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_deep_programs_leave_the_recursion_limit_alone(tmp_path, monkeypatch, shape):
    statement, k = SHAPES[shape]
    (tmp_path / "my.star").write_text(
        "function Next(n: integer): integer; begin Next := n + 1 end;"
        f"procedure P(var k: integer); var X: slice; j: integer; begin {statement} end;"
    )
    monkeypatch.delattr(sys, "setrecursionlimit")
    for engine in ENGINES:
        assert starlang.run(tmp_path / "my.star", pes=1, engine=engine).outputs == {"k": k}


def test_a_chain_of_calls_may_be_longer_than_pythons_stack(tmp_path):
    chain = [f"procedure P{i}; begin P{i + 1} end;" for i in range(1500)]
    source = f"procedure Main(var k: integer); {' '.join(chain)}"
    (tmp_path / "my.star").write_text(f"{source} procedure P1500; begin k := 7 end; begin P0 end;")
    assert starlang.run(tmp_path / "my.star", engine="interp").outputs == {"k": 7}


@pytest.mark.parametrize(
    ("declared", "made"),
    [
        ("word", "w := BITS(0, 60000)"),
        ("word(60000)", ""),
        ("word", "RESIZE(T, 60000); w := ROW(1, T)"),
        ("word", f"w := '{'1' * 60000}'"),
    ],
    ids=["BITS", "declared", "ROW", "constant"],
)
@pytest.mark.parametrize("order", ["{made}; {deeper}", "{deeper}; {made}"])
def test_a_long_word_is_charged_by_its_length(tmp_path, declared, made, order):
    statements = order.format(made=made, deeper="if n > 0 then P(n - 1, T)")
    path = tmp_path / "my.star"
    path.write_text(
        f"procedure P(n: integer; var T: table); var w: {declared};\nbegin {statements} end;"
    )
    errors = []
    for engine in ENGINES:
        starlang.run(path, inputs={"n": 100}, pes=1, max_memory="10M", engine=engine)
        with pytest.raises(starlang.StarError, match="out of memory") as caught:
            starlang.run(path, inputs={"n": 2000}, pes=1, max_memory="10M", engine=engine)
        errors.append(str(caught.value))
    assert errors[0] == errors[1]


SOURCES = {
    "size": (body(" " * limits.MAX_SOURCE_BYTES), "the limit is 1,000,000 bytes"),
    "brackets": (body("k := " + "(" * 5000 + "1" + ")" * 5000), "more than 1,000 levels deep"),
    "blocks": (body("begin " * 5000 + "end " * 5000), "more than 1,000 levels deep"),
    "operators": (body("k := " + "- " * 5000 + "k"), "more than 1,000 levels deep"),
    "procedures": ("procedure P; " * 500 + "begin end; " * 500, "more than 50 deep"),
    "recursion": (
        body("if k > 0 then " * 150 + "P(k)"),
        "a recursive call is nested more than 100",
    ),
    "parameters": (
        "procedure P(" + ", ".join(f"a{i}" for i in range(10_001)) + ": bit); begin end;",
        "the limit of 10,000 parameters",
    ),
    "digits": (body("k := " + "9" * 100_000), "does not fit in 64 bits"),
    "errors": (body("k := true;" * 500), "... and 400 more errors"),
    "itself": ("uses my; " + body(""), "unit 'my' uses itself"),
    "units": ("uses u0; " + body(""), "the limit is 200 units"),
}


# The front end refuses these, before any engine is chosen.
@pytest.mark.parametrize("name", SOURCES)
def test_a_source_past_a_limit_is_refused(tmp_path, name):
    source, message = SOURCES[name]
    for number in range(300 if name == "units" else 0):
        (tmp_path / f"u{number}.star").write_text(f"uses u{number + 1};")
    done = capped(tmp_path, source)
    assert done.returncode == 2
    assert message in done.stderr
