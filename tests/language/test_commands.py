"""`starlang test`, `check` and `list`, and the bounds that cases use."""

from fractions import Fraction
from pathlib import Path

import pytest

from starlang.base.bounds import Bound
from starlang.base.errors import InputError
from starlang.base.files import bundled
from starlang.engines.interpreter import Interpreter
from starlang.host.catalog import ALGORITHMS
from starlang.lang.loading import bundled_programs, find_program

PROGRAM = """
procedure P(X: slice; n: integer; var k: integer; var Y: slice; var w: word; var T: table;
            var yes: boolean; var A: array of integer);
begin
  k := FND(X); Y := X; w := '01'; COL(2, T) := X; writeln('hi');
  while n < 0 do k := 0;
  assert(n < 9, 'large') // overflow
end;
"""
CASE = "// test: --set X=0110 --set n=3 --set A=4,5\n"


@pytest.fixture
def run_tests(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(comments, *flags, program=PROGRAM):
        Path("my.star").write_text(f"{comments}\n{program}", encoding="utf-8")
        return cli("test", "my.star", *(flags or ("--engine", "interp")))

    return run


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("k = 2", "k = 3", "k is 2"),
        ("k <> 3", "k ≠ 2", "k is 2"),
        ("k < n", "k > n", "k is 2, and n is 3 for n = 3"),
        ("microsteps <= p", "microsteps <= p - 1", "microsteps is 4, and p - 1 is 3 for p = 4"),
        ("Y = 011", "Y = 01100", "Y is 0110"),
        ("w = '01'", "w = 010", "w is 01"),
        ("T = 00,01,01", "T = 00,01", "T is 00,01,01,00"),
        ("T = [0, 1, 1]", "T = [0, 1, 1, 0, 0]", "T is [0, 1, 1, 0]"),
        ("yes = false", "yes = true", "yes is false"),
        ("A = 4,5", "A = 4", "A is 4,5"),
        ("printed = hi", "printed = 'h'", "printed is 'hi\\n'"),
        ("pes = 4", "error: large", "there is no error"),
        ("k = 2", "kk = 2", "this run gives no 'kk'. Did you mean 'k'?"),
        ("k = 2", "values = 2", "this run gives no 'values'"),
        ("k = 2", "k <= m", "unknown name 'm'"),
        ("K = N - 1", "K = N", "K is 2, and N is 3 for N = 3"),
        ("k = 2 // it's why", "k = 4 // 2", "k is 2"),
        ("printed <> 'hi // there'", "printed = 'hi // there' // why", "printed is 'hi"),
        ("Y <> 1", "Y <> 2", "Y is a slice: write its bits"),
        ("Y <> 1", "Y < 1111", "Y is not a number"),
        ("yes <> true", "yes <> 1", "write true or false"),
    ],
)
def test_an_expectation_can_hold_and_can_fail(run_tests, right, wrong, message):
    outcome = run_tests(f"{CASE}// expect {right}\n{CASE}// expect {wrong}")
    assert outcome.status == 1
    assert message in outcome.out
    assert "my.star:4:1" in outcome.out
    assert outcome.out.endswith("1 passed, 1 failed on interp\n")


@pytest.mark.parametrize(
    ("comments", "status", "message"),
    [
        ("", 2, "there is no test in my.star"),
        (CASE, 2, "this case expects nothing"),
        ("// expect k = 2", 2, "belongs to no case"),
        (f"{CASE}// expect k == 2", 2, "cannot read this expectation"),
        (f"{CASE}// expect k", 2, "cannot read this expectation"),
        (f"{CASE}// expect error:", 2, "cannot read this expectation"),
        (f"{CASE}// expect k = 2\n// expects k = 3", 2, "looks like part of a test"),
        (f"{CASE}// expect k = 2\n// test --set n=4\n// expect k = 2", 2, "looks like part"),
        *(
            (f"{CASE}// expect k = 2\n// {line}\n// expect k = 2", 2, "looks like part")
            for line in ("test 2: --set X=1", "test2:", "Test #2", "case b: none", "b: --set X=1")
        ),
        (f"{CASE}// expect k = 2 or so", 2, "cannot read the bound"),
        (f"{CASE}// expect microsteps <= 4p", 2, "cannot read the bound '4p'"),
        (f"{CASE}// expect k = 2\n(* expect k = 3 *)", 2, "is never run"),
        (f"{CASE}// expect error: x\n// expect k = 2", 2, "which leaves no 'k'"),
        ("// test: --set 'X\n// expect k = 2", 2, "cannot read these flags"),
        ("// test: --sett X=1\n// expect error: --sett", 2, "--sett"),
        ("// test: --help\n// expect k = 2", 2, "could not be read"),
        ("// test: --engine interp\n// expect k = 2", 2, "takes no --engine"),
        ("// test: --set X=1\n// expect k = 1", 1, "needs a value for n"),
        # The word is in the quoted line, but not in the message.
        ("// test: --set X=1 --set n=9\n// expect error: overflow", 1, "is another: large"),
    ],
)
def test_an_unsound_case_does_not_pass(run_tests, comments, status, message):
    outcome = run_tests(comments)
    assert outcome.status == status
    assert message in outcome.out + outcome.err


def test_prose_is_not_taken_for_a_case(run_tests):
    prose = (
        "// Tests: see below.\n// The test is that k = 2,\n// except k = 0 for none.\n// Cost:\n"
    )
    assert run_tests(f"{prose}{CASE}// expect k = 2").status == 0
    assert run_tests(f"{CASE}// prove:\n//   that k is 2\n// expect k = 2").status == 0
    assert run_tests(f"// Test 1: a one\n{CASE[:-1]} // why\n// expect k = 2").status == 0


def test_an_endless_case_meets_the_default_step_limit(run_tests):
    pytest.importorskip("llvmlite")
    outcome = run_tests("// test: --set X=1 --set n=-1\n// expect k = 0", "--engine", "native")
    assert "the run passed --max-steps 5000000" in outcome.out


def test_the_engines_must_agree_on_what_no_line_expects(run_tests, monkeypatch):
    pytest.importorskip("llvmlite")
    run = Interpreter.run
    monkeypatch.setattr(Interpreter, "run", lambda self: run(self)._replace(microsteps=99))
    outcome = run_tests(f"{CASE}// expect k = 2", "--max-steps", "100")
    assert outcome.status == 1
    assert "differ in microsteps: 99 against 4" in outcome.out


@pytest.mark.parametrize(
    ("name", "flags", "right", "wrong"),
    [
        ("dijkstra", "", "values = 0 0.1 0.3 -", "values = 0 0.1 0.3 0"),
        ("dijkstra", "", "values = [0, 0.10, 0.3, null]", "values = 0 0.1 0.3"),
        ("dijkstra", "", "microsteps <= 30*r*n + 40*n", "microsteps <= r"),
        ("recov", "--target c", "path = a b c", "path = a c"),
        ("recov", "--target c", "length <= 0.3", "length < 0.3"),
        ("prim", "", "weight = 1.3", "weight = 1"),
        (
            "dijkstra",
            "--source all",
            "values = 0 0.1 0.3 -; - 0 0.2 -; - - 0 -; 1 1.1 1.3 0",
            "values = 0 0.1 0.3 - - 0 0.2 - - - 0 - 1 1.1 1.3 0",
        ),
    ],
)
def test_a_decoded_answer_from_a_graph_beside_the_file(cli, tmp_path, name, flags, right, wrong):
    (tmp_path / "arcs.txt").write_text("a b 0.1\nb c 0.2\nd a 1\n")
    code = find_program(name).read_text("utf-8").partition("// test:")[0]
    case = f"// test: --graph arcs.txt {flags}\n// expect"
    (tmp_path / "my.star").write_text(f"{code}{case} {right}\n{case} {wrong}\n", "utf-8")
    outcome = cli("test", tmp_path, "--engine", "interp")
    assert outcome.out.endswith("1 passed, 1 failed on interp\n")
    assert f"// expect {wrong}" in outcome.out


def test_with_no_path_the_bundled_files_are_tested(cli):
    outcome = cli("test", "--engine", "interp", "--no-proofs")
    assert outcome.status == 0, outcome.out
    assert "programs/paths/dijkstra.star: " in outcome.out


def test_a_program_is_found_without_its_subjects_folder(cli, monkeypatch):
    monkeypatch.chdir(bundled("programs").parent)
    assert cli("run", "programs/sort.star").out == cli("run", "sort").out != ""
    assert cli("run", "elsewhere/sort.star").status == 2


def test_check_goes_through_every_file(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.star").write_text("procedure P; begin k := 1 end;")
    Path("b.star").write_text("{$pes none} procedure P; begin end;")
    Path("c.star").write_text("// expect k = 1\nprocedure P; begin end;")
    Path("d.star").write_text("procedure P(k: integer); begin k := 1 end;")
    outcome = cli("check", ".")
    assert (outcome.status, outcome.out) == (2, "d.star: no errors, 1 warning\n")
    assert all(f"--> {name}.star:1:" in outcome.err for name in "abcd")
    assert cli("check", "d.star").status == 0


@pytest.mark.parametrize(("text", "status"), [("const a = 1;", 0), ("const a = b;", 2), ("", 2)])
def test_check_takes_a_unit_of_constants(cli, tmp_path, text, status):
    (tmp_path / "my.star").write_text(text)
    assert cli("check", tmp_path / "my.star").status == status


def test_the_bundled_files_have_no_warnings(cli):
    outcome = cli("check", bundled("programs"), bundled("stdlib"))
    assert (outcome.status, outcome.err) == (0, "")


def test_list_has_a_line_for_each_thing(cli):
    lines = [line.split(None, 1) for line in cli("list").out.splitlines() if line.startswith(" ")]
    names = {name.partition("(")[0] for name, _ in lines}
    assert names >= set(bundled_programs())
    assert names >= {*ALGORITHMS, "MATCH", "CLEAR", "TOTAL", "widest"}
    assert not any(". " in summary for _, summary in lines)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("30*r*n + 40*n", 1900),
        ("r·n² - n^2", 400),
        ("n * (r + log2(n))", 90),
        ("log2(1) + log2(8) + log2(9)", 7),
        ("sqrt(9) + sqrt(n)", 7),
        ("n / 4", Fraction(5, 2)),
        ("-7 div 2 + 7 mod -2", -2),
        ("min(r, n) + max(r, n, 11) + size(T)", 66),
    ],
)
def test_a_bound(text, value):
    assert Bound(text).value({"r": 5, "n": 10, "size(T)": 50}) == value


@pytest.mark.parametrize(
    "text",
    [
        *("", "2n", "n n", "1.5", "n.real", "n < 3", "True", "f(n)", "log2()", "(n, n)", "[n]"),
        *("__import__('os')", "n if n else n", "9^9^9", "n^(1/2)", "n / 0", "log2(0)", "-" * 999),
    ],
)
def test_what_is_not_a_bound(text):
    with pytest.raises(InputError):
        Bound(text).value({"n": 10})
