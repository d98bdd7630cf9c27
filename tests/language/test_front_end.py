import cProfile
import os
import subprocess
import sys

import pytest

from starlang.lang.limits import MAX_NESTING
from starlang.lang.loading import collector_paused, load_program, load_text
from starlang.lang.parser import parse
from starlang.lang.source import Source, SourceError
from tests.language.dense import SHAPES, body, each


def work(text):
    """The calls that checking `text` and printing its faults take, and what is printed."""
    # Else the finalizers of other tests' garbage would be counted too.
    with collector_paused(), cProfile.Profile() as profile:
        try:
            printed = "".join(map(str, load_text("my.star", text).warnings))
        except SourceError as error:
            printed = str(error)
    return sum(entry.callcount for entry in profile.getstats()), printed


@pytest.mark.parametrize("shape", SHAPES)
def test_checking_takes_work_in_proportion_to_the_source(shape):
    work(SHAPES[shape](2))
    small, middle, large = (work(SHAPES[shape](n))[0] for n in (120, 240, 480))
    assert large - middle <= 2.1 * (middle - small)


NESTS = {
    "brackets": lambda n: body(f"k := {'(' * n}1{')' * n}"),
    "indices": lambda n: body(
        f"k := {'A[' * n}1{']' * n}", "k: integer; A: array[1..1] of integer"
    ),
    "calls": lambda n: body(f"k := {'ABS(' * n}1{')' * n}"),
    "signs": lambda n: body(f"k := {'+' * n}1"),
    "nots": lambda n: body(f"X := {'not ' * n}X"),
    "a chain": lambda n: body(f"k := 1{'*1' * n}"),
    "chains": lambda n: body(f"k := {'(' * (n // 2)}1{'*1)' * (n // 2)}{'*1' * (n % 2)}"),
    "blocks": lambda n: body("begin " * n + "end " * n),
    "ifs": lambda n: body("if true then else " * n),
    "whiles": lambda n: body("while true do " * n),
    "repeats": lambda n: body("repeat " * n + "until true " * n),
    "cases": lambda n: body("case k of 1:" * n + " end" * n),
    "fors": lambda n: body("for k := 1 to 2 do " * n),
}


@pytest.mark.parametrize("kind", NESTS)
def test_nesting_is_refused_at_the_limit_with_the_rest_unread(kind):
    nest, refusal = NESTS[kind], "more than 1,000 levels deep"
    parse(Source("my.star", nest(MAX_NESTING)))
    with pytest.raises(SourceError, match=refusal):
        parse(Source("my.star", nest(MAX_NESTING + 1)))
    (near, _), (far, printed) = work(nest(3000)), work(nest(30_000))
    assert refusal in printed
    assert far <= near


def test_nested_routines_are_refused_at_the_limit_with_the_rest_unread():
    load_text("my.star", "proc P(k: bit);" * 50 + "begin end;" * 50)
    (near, printed), (far, _) = work("proc P;" * 51 + "begin end;" * 51), work("proc P;" * 30_000)
    assert "more than 50 deep" in printed
    assert far <= near


def test_what_is_closed_adds_nothing_to_the_nesting():
    routines = "proc Q(a: bit); forward; proc P(w: word(1)); var A: array[1..2] of integer;"
    parse(Source("my.star", f"{routines} begin repeat until -1 = (1) end;" * 1100))


def test_a_long_size_for_many_names_is_refused():
    declaration = f"{each(3000, 'w#', ',')}: word(1{'+1' * 900})"
    assert "sizes pass 4,000,000 characters" in work(body("", declaration))[1]


def test_a_broken_saved_parser_is_rebuilt(tmp_path):
    (tmp_path / "my.star").write_text(body(""))

    def check():
        command = [sys.executable, "-m", "starlang", "check", tmp_path / "my.star"]
        subprocess.run(command, env=os.environ | {"STARLANG_CACHE": str(cache)}, check=True)

    cache = tmp_path / "cache"
    check()
    [saved] = cache.glob("*.parser")
    torn = saved.read_bytes()[:5000]
    saved.write_bytes(torn)
    check()
    assert len(saved.read_bytes()) > len(torn)


def test_a_keyword_in_a_turkish_case_is_still_that_keyword():
    load_text("my.star", "functıon F(k: integer): integer; begin F := k dİv 2 end;")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_source_saved_on_windows(tmp_path, encoding):
    text = "/* Кратчайшие пути из одной вершины */\r\nprocedure P;\r\nbegin\r\n  k := 1\r\nend.\r\n"
    (tmp_path / "my.star").write_bytes(text.encode(encoding))
    with pytest.raises(SourceError, match=r"unknown name 'k'\n.*my.star:4:3"):
        load_program(tmp_path / "my.star")


@pytest.mark.parametrize(
    "statements",
    [
        "SET(X); Y := X",
        "for k := 1 to 2 do begin if k > 1 then Y := X; SET(X) end",
        "MATCH(T, Y, '1', X); Y := X",
        "k := SIZE(X)",
        "{ $n$ rows } // $ starlang run\n",
        "\n  if k > 0 then\n    k := 1;\n  k := 2",
        "\n9. if k > 0 then\n  k := 1;\n10. k := 2",
        "\n    if k > 0 then k := 1;\n\tk := 2",
        "\n  if k > 0 then\n    begin k := 1 end;\n    k := 2",
        "{ k := 1 } (* a (b) *) /* a * b / c */ k := 1",
    ],
)
def test_sound_code_gets_no_warning(statements):
    heading = "procedure P(T: table; var Y: slice; var k: integer); var X: slice;"
    assert load_text("my.star", f"{heading} begin {statements} end;").warnings == []


@pytest.mark.parametrize("name", ["dijkstra", "recov"])
def test_the_papers_listings_pass_as_printed(cli, shared, name):
    outcome = cli("check", shared / "papers" / f"{name}-as-printed.star")
    assert (outcome.status, outcome.err) == (0, "")


def test_each_loop_whose_counter_a_call_changes_is_named_once():
    function = "function F: integer; begin i := 1; k := 1; F := 1 end;"
    loops = "for i := 1 to F do for k := 1 to F do begin n := F; n := F end"
    text = f"program P; var i, k, n: integer; {function} begin {loops} end."
    found = [(each.message[:13], each.span.start) for each in load_text("my.star", text).warnings]
    assert found == [
        ("F changes 'i'", text.index("F do begin")),
        ("F changes 'k'", text.index("F; n")),
    ]
