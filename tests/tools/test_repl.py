import io
import os
import re
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from starlang.lang.lalr import Parser
from starlang.tools.repl.entries import gathered, is_unfinished
from tests.host.processes import PATIENCE

DAYS = (
    "date,rain mm,weather,temp,note\n"
    "2014-03-01,2.5,snow,-1.5,a\n2014-03-02,0,sun,4,\n2014-03-03,0.5,snow,-3,c\n"
)


@pytest.fixture
def repl(cli, monkeypatch):
    def run(text, *flags):
        monkeypatch.setattr(sys, "stdin", io.StringIO(text))
        return cli("repl", *flags)

    return run


@pytest.mark.parametrize("engine", ["interp", "native"])
def test_variables_are_kept_and_each_entry_shows_its_cost(repl, engine):
    typed = """
        var X, Y: slice; i: integer; SET(X)
        for i := 2 to 3 do
          X(i) := '0';
        function Plus(a: integer): integer;  // It sees the session's variables.

        begin Plus := a + NUMB(X) end;
        Plus(STEP(X))
        X
    """
    outcome = repl(typed, "--pes", 4, "--engine", engine)
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out.splitlines() == [
        *("X = 1111  (4 ones)", "1 microstep"),
        *("X = 1001  (2 ones)", "i = 3", "2 microsteps"),
        *("2", "X = 0001  (1 one)", "2 microsteps"),
        "0001  (1 one)",
    ]


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("'0110'", "0110  (6)\n0 microsteps"),
        ("'1'", "'1'\n0 microsteps"),
        ("'text'", "text\n0 microsteps"),
        ("1 <\n2", "true\n0 microsteps"),
        ("{ a\ncomment } const c = 2; c * c;", "4\n0 microsteps"),
        ("var n: integer; n := 2; \nvar w: word(n)\nn := 5\nw", "00  (0)"),
        ("var A, B: array[-1..1] of integer\nA[-1] := 7; exit\nA[-1] + high(B)", "8\n0 microsteps"),
        ("var X: slice\nvar X: integer\nX", "0"),
        ("const c = 1\nconst c = 2\nc", "2\n0 microsteps"),
        ("uses arithmetic\nBITLENGTH(9)", "4\n0 microsteps"),
        (":help FND", "The position of the first 1, or 0. 1 microstep."),
        (":help\tFND", "1 microstep."),
        ("const Help = 3\nhelp", "3\n0 microsteps"),
        ("1\n:quit\n2", "1\n0 microsteps"),
    ],
)
def test_entries(repl, typed, shown):
    outcome = repl(typed)
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out.endswith(shown + "\n")


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ("CLR(X); X(9) := 1", "component 9 is out of range 1..2\n  | CLR(X); X(9) := 1\n"),
        ("X := q", "unknown name 'q'\n  | X := q\n  |      ^\n"),
        ("NUMB(q) + 1", "unknown name 'q'"),
        ("X := ;", "expected a value, found the end of the entry"),
        ("uses absent", "there is no unit 'absent'"),
        ("procedure X; begin oops end", "unknown name 'oops'"),
        ("var X: array[1..10000000000000] of integer", "memory"),
        ("while true do CLR(X)", "--max-steps"),
        ("😀\0", "has no meaning in STAR"),
        ("end; procedure P; begin", "error"),
        ("var _value: integer", "the session's own"),
        (":nonsense", "unknown command"),
        ("exit", ":quit ends the session"),
        ("quit()", ":quit ends the session"),
    ],
)
def test_an_error_loses_nothing(repl, typed, error):
    outcome = repl(f"var X: slice; SET(X)\n{typed}\nX", "--pes", 2, "--max-steps", 99)
    assert (outcome.status, outcome.out.splitlines()[-1]) == (1, "11  (2 ones)")
    assert error in outcome.err
    assert "<repl>" not in outcome.err


def test_every_half_typed_entry_is_an_error_or_a_value(repl):
    whole = "var T: table; procedure P(var X: slice); begin { a } X := '01' end; ROW(1, T) := '1'"
    assert {repl(whole[:end]).status for end in range(len(whole) + 1)} == {0, 1}


def test_columns_are_tables_in_their_own_terms(repl, tmp_path):
    (days := tmp_path / "days.csv").write_text(DAYS)
    typed = """:set v = snow like weather
        var All: slice(temp); X: slice
        SET(All); MATCH(weather, All, v, X); MIN(temp, X, X)
        ROW(FND(X), date)
        temp
        :set w = 0.25 like rain_mm"""
    outcome = repl(typed, "--data", days, "--pes", 2000)
    assert "(3 ones)" in outcome.out and "(2014-03-03)" in outcome.out
    assert re.findall(r"(?m)^ +\d +[01]+ +(\S+)$", outcome.out) == ["-1.5", "4", "-3"]
    assert "column 'note' lacks cells" in outcome.err
    assert "the code of rain_mm cannot hold 0.25" in outcome.err
    assert repl("n", "--data", days, "--skip-incomplete").out == "2\n"


@pytest.mark.parametrize("setting", ["v = 'snow'", 'v = "snow"', "v := snow"])
def test_text_may_be_set_as_it_is_written_in_star(repl, tmp_path, setting):
    (days := tmp_path / "days.csv").write_text(DAYS)
    assert repl(f":set {setting} like weather", "--data", days).out.endswith("(snow)\n")


def test_a_directive_is_not_passed_over_in_silence(repl):
    assert "a directive has no effect" in repl("{$code w signed} var w: word").err


def test_a_graph_gives_what_a_program_would_take(repl, tmp_path):
    (roads := tmp_path / "roads.csv").write_text("from,to,km\nMill,Quay,4.5\n")
    outcome = repl("T\nuses dijkstra; var D: table\nDIJKSTRA(T, s, r, inf, D)", "--graph", roads)
    assert re.search(r"Mill +0 +inf\n.*Quay +4.5 +0\n", outcome.out)
    assert re.search(r"Quay +[01]+ +45\n", outcome.out)


def test_through_a_terminal(tmp_path):
    pexpect = pytest.importorskip("pexpect")
    env = os.environ | {"HOME": str(tmp_path), "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    env.pop("NO_COLOR", None)

    def start():
        command = ["-m", "starlang", "repl", "--pes", "3", "--engine", "interp"]
        terminal = pexpect.spawn(sys.executable, command, env=env, timeout=PATIENCE)
        terminal.expect_exact("star>")
        return terminal

    def type(keys, *shown):
        terminal.send(keys)
        for text in shown:
            terminal.expect_exact(text)

    terminal = start()
    type("var Marked: slice;\r", "\x1b[0;36mslice", "\x1b[?2004l", "star>")
    type("SET(Mark\t", "ed")
    type(")\r", "Marked = 111", "1 microstep", "star>")
    type("while SOME(Marked) do\r", "...")
    type("Marked(1) := '0'\r", "\x1b[?2004l", "microsteps")  # The progress bar
    type("\x03", "interrupted", "star>")
    type("half typed\x03", "interrupted", "star>")
    type("NUMB(Marked) * 111\r", "333", "star>")
    type("\x04")
    terminal.expect(pexpect.EOF)
    assert terminal.wait() == 0

    terminal = start()
    type("\x1b[A", "111")
    terminal.terminate(force=True)


def test_an_entry_that_is_cut_short_is_told_in_its_own_lines(repl):
    outcome = repl("if true then\nbegin writeln(1)", "--pes", 4)
    assert outcome.status == 1
    assert outcome.err.splitlines() == [
        "error: expected ':=', ';', '(' or 'end', found the end of the entry",
        "  = help: the 'begin' on line 2 has no 'end'",
    ]


def test_lines_pasted_after_a_command_are_carried_out(cli, monkeypatch):
    monkeypatch.setattr("starlang.cli.repl.gathered", lambda _: [":vars\nvar i: integer; i := 7"])
    monkeypatch.setattr(sys, "stdin", io.StringIO())
    assert "i = 7" in cli("repl", "--pes", 4).out


def test_a_loop_whose_body_never_came_is_not_run(repl):
    outcome = repl("var X: slice;\nSET(X)\nwhile SOME(X) do\n", "--max-steps", 1000)
    assert outcome.status == 1 and "end of" in outcome.err and "max-steps" not in outcome.err


@pytest.mark.parametrize("engine", ["interp", "native"])
def test_hundreds_of_columns_and_variables(repl, tmp_path, engine):
    columns, own = (",".join(f"{stem}{at}" for at in range(300)) for stem in "ck")
    (wide := tmp_path / "wide.csv").write_text(f"{columns}\n{','.join(map(str, range(300)))}\n")
    typed = f"var {own}: integer;\nk299 := SIZE(c299)\n:set w = 7 like c299\n"
    outcome = repl(typed, "--data", wide, "--engine", engine)
    assert outcome.status == 0, outcome.err
    assert "k299 = 9\n" in outcome.out and "w = 000000111  (7)" in outcome.out


def test_one_variable_too_many(repl, monkeypatch):
    monkeypatch.setattr("starlang.tools.repl.state.MAX_PARAMETERS", 3)
    outcome = repl("var a, b: integer;\nvar c: integer;\nvar b: boolean;\n")
    assert outcome.err == "error: a session holds at most 2 variables or columns\n"


@pytest.mark.parametrize(
    ("start", "line", "end"),
    [
        ("procedure P(var k: integer);\nbegin\n", "k := k + 1;\n", "end;\n"),
        ("procedure P(var k: integer);\nbegin\n", "k := k + 1;\n", "k := := end;\n"),
        ("procedure P;\n", "procedure Q; begin end;\n", "begin end;\n"),
        ("var k: integer; for k := 1 to 2 do begin\n", "{ a\nb } write(k);\n", "end\n"),
        ("", "if 1 = 2 then write(1) else\n", "write(2)\n"),
    ],
)
def test_a_piped_entry_takes_work_in_step_with_its_length(repl, monkeypatch, start, line, end):
    def tokens_parsed(lines):
        fed.clear()
        repl(start + line * lines + end)
        return len(fed)

    fed, feed = [], Parser.feed
    repl("1\n")
    monkeypatch.setattr(Parser, "feed", lambda *given: fed.append(1) or feed(*given))
    assert tokens_parsed(90) < 3.3 * tokens_parsed(30)


PIECES = "var k: integer|const c = 1|procedure P|begin|end|;|;|.|k := 1|1 +|2|(|)|{|}|// a|:vars"
PIECES += "|if k then|else|while k do|repeat|until k|uses u|forward|'|\n|\n|\n|\n|\n"


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES.split("|")), min_size=4, max_size=14))
def test_a_pipe_is_cut_where_the_prompt_would_cut_it(pieces):
    lines, texts = " ".join(pieces).splitlines(keepends=True), [""]
    for line in lines:
        texts[-1] += line
        if not is_unfinished(texts[-1]):
            texts.append("")
    assert list(gathered(lines)) == texts


def values(shown):
    """The last column of every table that a session shows."""
    return re.findall(r"(?m)^ +\d+ +[01]+ +(\S+)$", shown)


def test_tables_are_set_and_shown_with_their_signs(repl):
    outcome = repl(":set A=[3,5]\n:set B=[-2,7]\nB - A\nAS_SIGNED(A)\nSHL(A, 1)\n")
    assert values(outcome.out) == ["3", "5", "-2", "7", "-5", "2", "3", "-3", "6", "10"]
    assert outcome.out.endswith("\n0 microsteps\n") and not outcome.err


def test_a_declared_variable_is_set_in_its_own_type(repl):
    typed = """var k: integer; k := 2
        var F: signed(k + 2); w: word; V: array[0..1] of integer;
        k := 9
        :set F=[-8]
        :set F=[8]
        :set w=0xA
        :set V=4,5
        :set V=4
        V[0]
        :set q=5"""
    outcome = repl(typed)
    assert values(outcome.out) == ["-8"] and "w = 1010" in outcome.out and "\n4\n" in outcome.out
    for cause in ("4 bits of F: it needs 5", "V has 2 items", "Declare it first"):
        assert cause in outcome.err


def test_a_session_keeps_constant_arrays_and_arrays_of_tables(repl):
    typed = """const K: array[0..1] of integer = ($F, %101);
        var W: array[1..2] of unsigned(4); Y: array[1..2] of slice; Q: integer;
        W[2] := K[1]
        Y[2] := W[2] > W[1]
        W[2] + K[0]
        var Z: array[0..1] of table;"""
    outcome = repl(typed, "--pes", 1)
    assert values(outcome.out) == ["0", "5", "20"] and "Y[2] = 1 " in outcome.out
    assert "write array[1..2]" in outcome.err and outcome.err.count("error") == 1


def test_a_plain_number_beside_decimals_is_named_and_has_a_cure(repl):
    outcome = repl(":set R=[0.5,2]\nR > 1\n:set w = 1 like R\nR > w\n", "--pes", 2)
    assert outcome.err.count("warning") == 1 and ":set w = VALUE like" in outcome.err
    assert re.findall(r"(?m)^([01]+)  \(", outcome.out) == ["11", "01"]


def test_help_knows_the_functions_on_tables(repl):
    assert "WRAP(A, n)\nThe last n bits" in repl(":help wrap\n").out
