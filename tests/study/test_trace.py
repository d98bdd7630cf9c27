import csv
import io
import json
import re

import pytest

import starlang
from starlang.study.trace import watcher

# Section 6 of Nepomniaschaya and Dvoskina: U, Z and D (in decimal) for N = 1 to 9.
# At N = 6 the paper leaves rows 3 and 8 of D at infinity, 25, where they are 8 and 9.
NINE_TABLES = [
    ("0111111111", "1000100011", [0, 25, 25, 25, 4, 25, 25, 25, 3, 5]),
    ("0111111101", "0100000010", [0, 6, 25, 25, 4, 25, 25, 25, 3, 5]),
    ("0111011101", "0001100000", [0, 6, 25, 6, 4, 25, 25, 25, 3, 5]),
    ("0111011100", "0000010001", [0, 6, 25, 6, 4, 6, 25, 25, 3, 5]),
    ("0011011100", "0100000000", [0, 6, 25, 6, 4, 6, 25, 25, 3, 5]),
    ("0010011100", "0011000100", [0, 6, 8, 6, 4, 6, 25, 9, 3, 5]),
    ("0010001100", "0000010100", [0, 6, 8, 6, 4, 6, 25, 8, 3, 5]),
    ("0000001100", "0010001000", [0, 6, 8, 6, 4, 6, 10, 8, 3, 5]),
    ("0000001000", "0000000100", [0, 6, 8, 6, 4, 6, 10, 8, 3, 5]),
]

COUNTER = """
    procedure COUNT(X: slice; var k: integer);
    var i: integer; Y: slice;
    begin
      Y := X;
      while SOME(Y) do
      begin
        i := STEP(Y); k := k + i
      end
    end;
"""


def seen(result, name):
    return [frame.values[name] for frame in result.frames]


@pytest.fixture
def recov(shared):
    papers = shared / "papers"
    inputs = [f"T=@{papers / 'example-T.txt'}", "s=1", "f=7", "n=10", "r=5", "inf=11001"]
    return [papers / "recov-as-printed.star", *(part for i in inputs for part in ("--set", i))]


def test_the_papers_nine_tables(cli, recov):
    arguments = "trace", *recov, "--at", 39, "--watch", "U,Z,D"
    expected = [(u, z, [f"{d:05b}" for d in distances]) for u, z, distances in NINE_TABLES]
    frames = cli(*arguments, "--format", "json").json["frames"]
    assert [tuple(frame["values"].values()) for frame in frames] == expected
    assert {frame["line"] for frame in frames} == {39}

    printed = re.findall(r"(?m)^ *\d+  ([01])[* ]  ([01])[* ]  ([01]{5})[* ] ", cli(*arguments).out)
    assert printed == [row for table in expected for row in zip(*table, strict=True)]


def test_a_printed_line_number_is_told_from_the_files(cli, recov):
    outcome = cli("trace", *recov, "--at", 19)
    assert outcome.status == 2
    assert "'19.' is on line 39" in outcome.err


def test_the_default_is_the_main_loop_and_what_it_changes(star):
    result = starlang.trace(star(COUNTER), inputs={"X": "0101"})
    assert [(frame.line, frame.microsteps) for frame in result.frames] == [(5, 1), (5, 3), (5, 5)]
    assert result.frames[1].values == {"k": 2, "i": 2, "Y": "0001"}
    assert (result.outputs, result.microsteps) == ({"k": 6}, 6)


def test_a_line_of_two_statements_starts_once(star):
    result = starlang.trace(star(COUNTER), at=7, watch="k", inputs={"X": "0101"})
    assert seen(result, "k") == [0, 2]


def test_several_lines_and_the_last_end(star):
    result = starlang.trace(star(COUNTER), at=[4, 9], watch=["K"], inputs={"X": "0101"})
    assert [(frame.line, frame.values) for frame in result.frames] == [(4, {"k": 0}), (9, {"k": 6})]


@pytest.mark.parametrize(
    ("loop", "expected"),
    [
        ("for i := 1 to 3 do k := k + i", [0, 1, 3, 6]),
        ("for i := 1 to 0 do k := k + i", [0]),
        ("while k < 2 do k := k + 1", [0, 1, 2]),
        ("repeat k := k + 1 until k = 3", [0, 1, 2]),
        ("repeat k := k + 1\nuntil k = 3", [1, 2, 3]),
    ],
)
def test_each_kind_of_loop(star, loop, expected):
    program = star(f"procedure P(var k: integer); var i: integer; begin\n{loop}\nend;")
    assert seen(starlang.trace(program, watch="k"), "k") == expected


def test_recursion_and_enclosing_variables(star):
    program = star("""
        program Factorial;
        var calls, k: integer;
        function F(n: integer): integer;
        begin
          calls := calls + 1;
          if n = 0 then F := 1 else F := n * F(n - 1)
        end;
        begin k := F(3) end.
    """)
    result = starlang.trace(program, at=7, watch="n,F,calls")
    assert [tuple(frame.values.values()) for frame in result.frames] == [
        (n, factorial, 4) for n, factorial in enumerate([1, 1, 2, 6])
    ]


def test_one_name_for_two_variables(cli, star):
    program = star("""
        procedure A; var X: word; begin X := '1'
        end;
        procedure B; var X: slice; begin A; SET(X)
        end;
    """)
    out = cli("trace", program, "--at", "2,4", "--watch", "X", "--pes", 3).out
    assert "X = 1 (1)\n" in out
    assert "  3  1\n" in out


def test_work_inside_assert_never_shows_in_the_count(star):
    program = star("""
        function ONES(X: slice): integer;
        begin
          ONES := NUMB(X)
        end;
        procedure P(X: slice; var k: integer);
        begin k := ONES(X); assert(ONES(not X) = 1); k := ONES(X) end;
    """)
    result = starlang.trace(program, at=4, inputs={"X": "011"})
    assert [frame.microsteps for frame in result.frames] == [1, 1, 2]


@pytest.mark.parametrize("program", ["dijkstra", "floyd", "kruskal", "sort", "recov"])
def test_a_trace_changes_nothing(program):
    traced, plain = starlang.trace(program), starlang.run(program, engine="interp")
    for key in ("values", "edges", "path", "outputs", "microsteps"):
        assert getattr(traced, key) == getattr(plain, key)
    counts = [frame.microsteps for frame in traced.frames]
    assert len(counts) > 1
    assert counts == sorted(counts)


def test_text_marks_exactly_what_changed(cli, star):
    out = cli("trace", star(COUNTER), "--set", "X=0101", "--watch", "X,Y,k").out
    assert out.split("\n\n")[2].splitlines() == [
        "Frame 2 of 3, after 3 microsteps",
        "5 | while SOME(Y) do",
        "k = 2*",
        "row  X   Y",
        "---  --  --",
        "  1  0   0",
        "  2  1   0*",
        "  3  0   0",
        "  4  1   1",
    ]


def test_an_abridged_frame_keeps_the_row_that_changed(cli, star):
    out = cli("trace", star(COUNTER), "--set", f"X={'0' * 76}1{'0' * 200}", "--watch", "Y").out
    assert re.search(r"\n 77 +0\*\n", out)
    assert "abridged from 277 rows" in out


def test_signed_fields_show_their_sign(cli, tmp_path):
    (graph := tmp_path / "g.txt").write_text("a b -3\nb c 2\n")
    last = cli("trace", "floyd", "--graph", graph, "--watch", "D").out.split("Frame")[-1]
    assert re.search(r"\nc +-1 +2 +0\n", last.replace("*", ""))


def test_csv(cli, star):
    out = cli("trace", star(COUNTER), "--set", "X=01", "--watch", "Y,k", "--format", "csv").out
    assert list(csv.reader(io.StringIO(out))) == [
        ["frame", "line", "microsteps", "name", "row", "value"],
        ["1", "5", "1", "Y", "", "01"],
        ["1", "5", "1", "k", "", "0"],
        ["2", "5", "3", "Y", "", "00"],
        ["2", "5", "3", "k", "", "2"],
    ]


def test_a_failed_run_shows_the_frames_that_led_there(cli, star):
    program = star(
        "procedure P(X: slice); var i: integer; begin\nfor i := 1 to 9 do X(i) := 1 end;"
    )
    outcome = cli("trace", program, "--set", "X=00", "--watch", "X", "--format", "json")
    assert outcome.status == 1
    assert "out of range" in outcome.err
    assert [frame["values"]["X"] for frame in json.loads(outcome.out)["frames"]] == [
        "00",
        "10",
        "11",
    ]
    with pytest.raises(starlang.StarError, match="out of range"):
        starlang.trace(program, inputs={"X": "00"})


def test_an_endless_trace_is_refused(cli, star, tmp_path):
    program = star("procedure P(var k: integer); begin while true do k := k + 1 end;")
    outcome = cli("trace", program, "--output", tmp_path / "trace.json")
    assert outcome.status == 1
    assert f"the limit is {watcher.MAX_FRAMES:,} frames" in outcome.err
    assert not (tmp_path / "trace.json").exists()


def test_a_frame_that_is_too_large_is_refused_before_it_is_made(cli, star):
    program = star("procedure P; var T: table; begin RESIZE(T, 1000);\nRESIZE(T, 0) end;")
    outcome = cli("trace", program, "--pes", 1_000_000, "--at", 2)
    assert outcome.status == 1
    assert f"the limit is {watcher.MAX_TRACE_BITS:,} bits" in outcome.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--at", 6], "no statement that COUNT can reach starts on that line"),
        (["--at", 6], "Try line 5 or 7"),
        (["--at", 99], "has no such line"),
        (["--at", "x"], "--at must be a whole number"),
        (["--at", 0], "--at is out of range"),
        (["--watch", ","], "--watch needs a value"),
        (["--watch", "W"], "There are: X, k, i, Y"),
        (["--engine", "fast"], "unknown engine"),
        (["--output", "trace.png"], "unknown output format"),
    ],
)
def test_faults_in_the_call(cli, star, flags, message):
    outcome = cli("trace", star(COUNTER), "--set", "X=01", *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_notes(cli, star):
    assert "never reached line 7" in cli("trace", star(COUNTER), "--set", "X=00", "--at", 7).err
    assert "runs on the interpreter" in cli("trace", "dijkstra", "--engine", "native").err
    assert "follows one run" in cli("trace", "dijkstra", "--source", "all").err


def test_a_line_of_a_unit(cli, star):
    star("procedure FLIP(var X: slice);\nbegin\n  X := not X\nend;", "flips.star")
    program = star("uses flips;\nprocedure P(var X: slice);\nbegin FLIP(X); FLIP(X) end;")
    frames = starlang.trace(program, at="flips:3,3", watch="X", pes=2).frames
    seen = [(bool(frame.file), frame.line, frame.values["X"]) for frame in frames]
    assert seen == [(False, 3, "00"), (True, 3, "00"), (True, 3, "11")]
    assert "3 | X := not X" in cli("trace", program, "--at", "flips.star:3").out
    assert "unknown unit in --at 'flops'" in cli("trace", program, "--at", "flops:3").err
