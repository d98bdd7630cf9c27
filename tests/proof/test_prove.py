"""`prove`, as a user meets it."""

import json
import signal
import subprocess
import sys
from dataclasses import replace
from itertools import permutations, product
from pathlib import Path

import pytest

import starlang
from starlang import Program, StarError
from starlang.base import extras
from starlang.cli.main import execute
from starlang.study.prove import replay
from tests.host.processes import PATIENCE

pytest.importorskip("bitwuzla")

PAPERS = Path(__file__).parents[3] / "shared" / "papers"
BUNDLED = Path(__file__).parents[2] / "programs"
WRONG_MIN = """
procedure Least(T: table; X: slice; var Z: slice);
var Y: slice; j: integer;
begin
  Z := X;
  for j := 1 to SIZE(T) do
  begin Y := X and not COL(j, T); if SOME(Y and Z) then Z := Y end
end;
"""


def prove(program, against=None, **options):
    """Text with a space in it is STAR source."""
    both = [Program(each) if " " in str(each) else each for each in (program, against)]
    return starlang.prove(both[0], against=both[1], **{"max_seconds": PATIENCE, **options})


def changed(name, old, new):
    text = next(BUNDLED.rglob(f"{name}.star")).read_text()
    assert old in text
    return text.replace(old, new)


def command(capsys, *words):
    status = execute([*map(str, words)])
    return status, *capsys.readouterr()


def test_a_counterexample_is_small_and_its_flags_repeat_it(tmp_path, capsys):
    (path := tmp_path / "mine.star").write_text(WRONG_MIN)
    flags = "--rows", 8, "--bits", 8, "--against", "MIN", "--format", "json"
    status, out, _ = command(capsys, "prove", path, *flags)
    proof = json.loads(out)
    assert (status, proof["verdict"], proof["scope"]) == (1, "refuted", {"rows": 2, "bits": 2})
    found = proof["counterexample"]
    assert found["inputs"]["T"].count("1") == 1
    _, out, _ = command(capsys, "run", path, *found["flags"], "--format", "json")
    assert json.loads(out)["outputs"] == found["outputs"] != found["expected"]


def test_a_bound_is_exact_and_the_worst_case_meets_it():
    proof = prove("MIN", rows=4, bits=8, bound="5*k + 1", worst=True)
    assert proof and proof.worst.microsteps == 41
    slow = prove("MIN", rows=4, bits=8, bound="5*k + 1/2")
    assert not slow and slow.counterexample.kind == "bound"


def test_a_fault_on_one_input_in_four_billion():
    needle = "procedure P(v: word); begin assert((ORD(v) * 3 + 1) <> 9000000001) end;"
    proof = prove(needle, bits=32)
    assert int(proof.counterexample.inputs["v"], 2) == 3_000_000_000


@pytest.mark.parametrize(
    ("body", "kind", "words"),
    [
        ("while SOME(X) do k := k + 1", "endless", "never ends"),
        ("repeat ROTATE(X, down, 1) until X(1) = '1'", "endless", "never ends"),
        ("if SOME(X) then P(X, i, k, F)", "fault", "recursion is too deep"),
        ("k := maxint - 2 + NUMB(X)", "fault", "integer overflow"),
        ("k := 7 div (i - NUMB(X))", "fault", "by zero"),
        ("X(FND(X)) := '0'", "fault", "component 0 is out of range"),
        ("case i of 1, 2: k := 1 end", "fault", "no label"),
        ("if SOME(X) then RESIZE(F, 1); X := COL(1, F)", "fault", "has 0 columns"),
        ("if SOME(X) then RESIZE(F, 60000000)", "fault", "out of memory"),
        ("if SOME(X) then write(i:60000000)", "fault", "written more than"),
    ],
)
def test_each_way_to_fail_is_found(body, kind, words):
    text = f"procedure P(X: slice; i: integer; var k: integer; var F: table); begin {body} end;"
    found = prove(text, rows=3, inputs={"i": "1..3"}, max_memory="512M").counterexample
    assert found.kind == kind and words in found.reason


def test_a_loop_that_neither_ends_nor_repeats_is_unknown(tmp_path, capsys):
    text = "procedure P(X: slice; var k: integer); begin while SOME(X) or odd(k) do k := k + 2 end;"
    (path := tmp_path / "p.star").write_text(text)
    status, out, _ = command(capsys, "prove", path, "--rows", 2, "--max-seconds", 0.3)
    assert status == 3 and out.startswith("unknown: the time ran out")


def test_what_is_too_large_is_unknown_and_has_its_line():
    text = "procedure P(X: slice; var F: table);\nbegin if SOME(X) then RESIZE(F, 60000000) end;"
    proof = prove(text, rows=2, max_memory="100G")
    assert proof.verdict == "unknown" and "<program>:2:" in proof.reason


def test_widths_may_differ_between_branches():
    head = "procedure P(T: table; X: slice; v: word; var F: table); begin "
    lazy = prove(head + "if SOME(X) then ADDC(T, X, v, F) end;", "ADDC", rows=2, bits=2)
    assert (lazy.counterexample.outputs, lazy.counterexample.expected) == ({"F": ""}, {"F": "0"})
    mended = head + "if SOME(X) then ADDC(T, X, v, F) else RESIZE(F, SIZE(T)) end;"
    assert prove(mended, "ADDC", rows=2, bits=2).scope["left_out"] == "ADDC fails"


def test_only_the_reference_narrows_the_inputs():
    plain = "procedure P(v: word; var b: bit); begin b := v(1) end;"
    assuming = "procedure P(v: word; var b: bit); begin assume(v(1) = '1'); b := '1' end;"
    assert prove(plain, assuming, bits=3)
    assert "assumption failed" in prove(assuming, plain, bits=3).counterexample.reason
    assert not prove(plain.replace("v: word", "v: word(1)"), plain, bits=3)
    assert prove(plain, plain.replace("v: word", "v: word(5)"))


def test_a_candidate_cannot_move_its_bound():
    reference = "procedure P(T: table; var c: integer); var X: slice; begin c := 99 end;"
    candidate = "procedure P(T: table; var k: integer); var X: slice; begin k := 99; X := X end;"
    assert prove(candidate, reference, rows=1, bits=1, bound="k - 1").counterexample.kind == "bound"


def test_a_reference_that_never_ends_leaves_those_inputs_out():
    head = "procedure P(X: slice; var k: integer); begin "
    reference = head + "while X(1) = '1' do CLR(X); while X(2) = '1' do k := 1 end;"
    proof = prove(head + "if (X(1) = '0') and (X(2) = '1') then k := 5 end;", reference, rows=2)
    assert proof.scope["left_out"] == "the reference never ends"


def test_printed_text_counts_if_the_reference_prints():
    head = "procedure P(i: integer); begin "
    reference, i = head + "writeln('twice: ', 2 * i) end;", {"i": range(-9, 90)}
    assert prove(head + "write('twice:', ' '); writeln(i + i) end;", reference, inputs=i)
    assert not prove(head + "writeln('twice: ', 2 * i:2) end;", reference, inputs=i)


def test_unknown_outputs_and_padding():
    careless = "procedure P(T: table; X: slice; var F: table); var j: integer; begin\n"
    careless += "for j := 1 to SIZE(T) do COL(j, F) := COL(j, T) and X end;"
    assert prove(careless, "TMERGE", rows=2, bits=2)
    assert not prove(careless, "TMERGE", rows=2, bits=2, inputs={"F": "?"})
    count = "procedure P(T: table; var k: integer); var X: slice%s; begin SET(X); k := NUMB(X) end;"
    assert prove(count % "", count % "(T)", rows=2, bits=1)
    assert not prove(count % "", count % "(T)", rows=2, bits=1, pes=3)


def test_the_flags_state_the_rows_where_no_input_does():
    head = "procedure P(v: word; var X: slice); begin "
    found = prove(head + "X(3) := '1' end;", head + "end;", rows=2, bits=1).counterexample
    assert found.kind == "fault" and found.flags[:2] == ["--pes", "2"]


def test_declared_sizes_stand_and_coded_inputs_repeat(tmp_path):
    text = """{$code B signed} procedure P(k: integer; A: signed(k + 2); v: word(A); B: table);
        begin assert((SIZE(v) < 4) or (ROW(1, B) <> '101')) end;"""
    found = prove(text, rows=1, bits=3, inputs={"k": "1..2"}).counterexample
    assert found.inputs == {"k": "2", "A": "0000", "v": "0000", "B": "101"}
    assert "B=raw:101" in found.flags


def test_it_works_upwards_and_says_when_one_row_is_enough():
    assert prove(WRONG_MIN, "MIN").scope == {"rows": 2, "bits": 2}
    assert prove("HIT", bits=3).scope["any_rows"]
    assert "any_rows" not in prove("MIN", rows=2, bits=2).scope
    some = "procedure P(X: slice); begin assume(SOME(X)); assert(ZERO(not X)) end;"
    assert "any_rows" not in prove(some, rows=1).scope
    proof = prove("procedure P(X: slice); begin assume(NUMB(X) = 3); X(FND(X)) := '0' end;")
    assert proof and (proof.scope["rows"], proof.scope["up_to"]) == (64, ["rows"])


@pytest.mark.parametrize(
    ("program", "options", "words"),
    [
        ("MIN", {"against": "ADDC"}, "do not pair"),
        ("MIN", {"against": "MINN"}, "Did you mean 'MIN'"),
        ("TCOPY1", {"rows": 2, "bits": 2}, "the integer j has no range"),
        ("CLEAR", {"inputs": {"j": "3..1"}}, "the range 3..1 is empty"),
        ("MIN", {"rows": 10**9, "bits": 64}, "a proof of this size needs"),
        ("dijkstra", {"vertices": 10**6}, "a proof of this size needs"),
        ("MIN", {"rows": 0}, "rows= is out of range"),
        ("MIN", {"rows": 2, "bits": 2, "bound": "5*q"}, "unknown name 'q' in '5\\*q'"),
        ("MIN", {"rows": 3, "bits": 2, "pes": 2}, "only 2 PEs"),
        ("MIN", {"max_seconds": float("nan")}, "a number above 0"),
        ("CLEAR", {"vertices": 3}, "takes none"),
        ("dijkstra", {"weights": "-1..3"}, "none below 0"),
        ("dijkstra", {"against": "toposort"}, "do not pair"),
        ("jordan", {"against": "dijkstra", "algebra": "longest"}, "different kinds of answer"),
        ("bfs", {"against": "warshall"}, "different kinds of answer"),
        ("procedure P(X: slice); begin assume(X <> X) end;", {"rows": 2}, "nothing to prove"),
        ("procedure P(X: slice); begin assume(X <> X) end;", {}, "nothing to prove"),
        ("CLEAR", {"against": "CLEAR", "inputs": {"j": "-3..-1"}}, "nothing to prove"),
    ],
)
def test_bad_input_is_refused_with_its_cause(program, options, words):
    with pytest.raises(StarError, match=words):
        prove(program, **options)


@pytest.mark.parametrize(
    ("program", "against", "options"),
    [
        ("dijkstra", "floyd", {}),
        ("dijkstra_triples", "dijkstra", {"weights": "0..1"}),
        ("recov", "dijkstra", {}),
        ("kruskal", "prim", {}),
        ("jordan", "floyd", {"weights": "-1..1"}),
        ("jordan", "warshall", {"algebra": "reachable"}),
    ],
)
def test_programs_for_one_problem_agree(program, against, options):
    assert prove(program, against, vertices=3, **options)


@pytest.mark.parametrize(
    ("name", "old", "new", "against"),
    [
        ("dijkstra", "MIN(D, U, X)", "X := U", "floyd"),
        ("dijkstra", "SETMIN(Offers, D, X, Z)", "Z := X", "dijkstra"),
        ("recov", "SETMIN(", "SETMAX(", "dijkstra"),
        ("kruskal", "MIN(", "MAX(", "prim"),
        ("prim", "MIN(", "MAX(", "kruskal"),
    ],
)
def test_a_wrong_graph_program_is_refuted_by_a_graph_that_repeats(
    name, old, new, against, tmp_path, capsys
):
    (path := tmp_path / "wrong.star").write_text(changed(name, f" {old}", f" {new}"))
    found = starlang.prove(path, vertices=4, against=against).counterexample
    (graph := tmp_path / "found.gr").write_text(found.graph)
    status, out, _ = command(capsys, "run", path, *found.flags, "--graph", graph)
    assert status == 1 or f"{found.microsteps:,} microsteps" in out


def test_every_source_is_tried_on_larger_graphs_too():
    text = "procedure P(T: table; s, r, n: integer); begin assert((s < 5) or (n <> 5)) end;"
    assert prove(text, vertices=5).counterexample.inputs == {"source": "5"}


def test_a_graph_that_is_given_back_is_compared():
    head = "{$graph adjacency} procedure P(var T: table); begin "
    assert not prove(head + "end;", head + "COL(1, T) := COL(2, T) end;", vertices=2)


def test_the_worst_graph_is_the_worst_of_all(tmp_path):
    worst = prove("dijkstra", vertices=3, weights=1, source=1, worst=True).worst
    costs = []
    for arcs in product((0, 1), repeat=6):
        lines = [
            f"a {u} {v} 1\n"
            for (u, v), arc in zip(permutations("123", 2), arcs, strict=True)
            if arc
        ]
        (graph := tmp_path / "g.gr").write_text(f"p sp 3 {len(lines)}\n{''.join(lines)}")
        costs.append(
            starlang.run("dijkstra", graph=graph, inputs={"r": 3, "inf": "[4]"}).microsteps
        )
    assert worst.microsteps == max(costs) and "inf=[4]" in worst.flags


@pytest.mark.skipif(not PAPERS.is_dir(), reason="the papers are not beside the checkout")
@pytest.mark.parametrize(("name", "bound"), [("dijkstra", "30*r*n"), ("recov", "30*r*n + 20*n")])
def test_the_printed_listings_are_right_and_within_their_cost(name, bound):
    assert prove(PAPERS / f"{name}-as-printed.star", "floyd", vertices=4, bound=bound)


def test_a_finding_that_does_not_repeat_is_no_verdict(monkeypatch):
    honest = replay._run

    def cheaper(*arguments):
        run = honest(*arguments)
        return run._replace(example=replace(run.example, microsteps=1))

    monkeypatch.setattr(replay, "_run", cheaper)
    with pytest.raises(StarError, match="internal error"):
        prove("MIN", rows=2, bits=2, worst=True)


CASES = """
// prove: this line is prose
// prove: --rows 3 --bits 3 --against MIN
// expect verdict = refuted
// prove: --rows 3 --bits 3
// expect worst = 6*k + 1
// prove: --rows 2 --bits 2 --against MIN
"""


def test_cases_run_and_are_skipped_without_the_solver(tmp_path, capsys, monkeypatch):
    (path := tmp_path / "mine.star").write_text(WRONG_MIN + CASES)
    status, out, _ = command(capsys, "test", path)
    assert status == 1 and "2 passed, 1 failed" in out and "differs from MIN" in out
    monkeypatch.setattr(extras, "find_spec", lambda module: None)
    status, _, err = command(capsys, "test", path)
    assert status == 0 and "skipped 3 proofs" in err and "pip install bitwuzla" in err
    assert command(capsys, "prove", path)[0] == 2


@pytest.mark.parametrize("case", ["--rowz 3", "--bound 5*", "--rows 3\n// expect Z = 1"])
def test_check_reports_a_faulty_case(case, tmp_path, capsys):
    (path := tmp_path / "mine.star").write_text(f"{WRONG_MIN}// prove: {case}\n")
    assert command(capsys, "check", path)[0] == 2


INTERRUPTED = """
import sys
from contextlib import contextmanager
import starlang
from starlang.base.feedback import listening

@contextmanager
def display(activity, total):
    def advance(seconds):
        if "Solver.solve" in sys._getframe(3).f_code.co_qualname:
            print("solving", flush=True)
    yield advance

try:
    with listening(None, display):
        starlang.prove("dijkstra", vertices=6, weights="1..7", against="floyd", max_seconds=9999)
except KeyboardInterrupt:
    sys.exit(130)
"""


def test_the_solver_shows_progress_and_stops_on_ctrl_c():
    with subprocess.Popen([sys.executable, "-c", INTERRUPTED], stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline() == b"solving\n"
            child.send_signal(signal.SIGINT)
            assert child.wait(PATIENCE) == 130
        finally:
            child.kill()
