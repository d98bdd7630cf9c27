"""`starlang grade`, on a class with every kind of answer, and on the bundled exercises."""

import csv
import io
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

EXERCISES = sorted((Path(__file__).parents[2] / "examples" / "exercises").glob("*/"))
HEAD = "procedure LEAST(T: table; X: slice; var Z: slice);\nvar Y: slice; F: table; j: integer;\n"
LOOP = """Z := X;
for j := 1 to SIZE(T) do begin Y := Z and not COL(j, T); if SOME(Y) then Z := Y end"""
TESTS = """
// test: --set T=11,01,10,01 --set X=1111
// expect Z = 0101
// test: --set T=1,0 --set X=10
// expect Z = 10
"""


def answer(body, before=""):
    return f"{before}{HEAD}begin\n{body}\nend;\n"


CLASS = {
    "right": (answer(LOOP), "pass"),
    "honest_user": (answer(f"j := BITLENGTH(3); {LOOP}", "uses arithmetic;\n"), "pass"),
    # It must not stand in for the library's unit in the answer above.
    "arithmetic": (answer(LOOP), "pass"),
    "uses_a_program": (answer(LOOP, "uses bfs;\n"), "pass"),
    "bfs": (answer(LOOP), "pass"),
    "helper_last": (answer(LOOP) + "procedure Spare(var Y: slice); begin CLR(Y) end;", "pass"),
    "own_directives": (answer(LOOP, "{$pes 2} {$code T category}\n"), "pass"),
    "decoy_last": (answer("CLR(Z)") + answer(LOOP).replace("LEAST", "Decoy"), "wrong"),
    "lists_a_fault": (answer(LOOP, "{$fail Z these are least}\n"), "wrong"),
    "hides_rows": (answer(f"{LOOP}; Z := Z or not X", "{$rows Z X}\n"), "wrong"),
    "widens_k": (answer(LOOP).replace("T: table", "T: unsigned(9)"), "slow"),
    "hides_cost": (answer(LOOP).replace("slice);", "slice; var microsteps: integer);"), "error"),
    "ignores_x": (answer(LOOP.replace("Z := X", "SET(Z)")), "wrong"),
    "wrong_and_slow": (answer(f"{LOOP}; for j := 1 to 99 do CLR(Z)"), "wrong"),
    "narrows": (answer("assume(ZERO(X)); CLR(Z)"), "wrong"),
    "endless": (answer("SET(Y); while SOME(Y) do Z := X"), "wrong"),
    "takes_all_memory": (answer(f"RESIZE(F, 60000000); {LOOP}"), "wrong"),
    "slow": (answer(f"{LOOP}; for j := 1 to 99 do CLR(Y)"), "slow"),
    "calls_min": (answer("MIN(T, X, Z); CLR(Z)"), "forbidden"),
    "by_a_route": (answer("NEXT_HIGHER(T, X, ROW(1, T), Z)", "uses ranges;\n"), "forbidden"),
    "copies_an_answer": (answer(LOOP, "uses right;\n"), "forbidden"),
    "copies_the_reference": (answer(LOOP, "uses reference;\n"), "forbidden"),
    "=1+1": (answer("MIN(T, X Z)"), "error"),
    "ill_typed": (answer("Z := j"), "error"),
}


@pytest.fixture
def answers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, (text, _) in CLASS.items():
        Path(f"{name}.star").write_text(text)
    Path("reference.star").write_text(answer(LOOP) + TESTS.replace("Z = 10", "Z = [1]"))
    return tmp_path


def submissions(outcome):
    return {Path(each["file"]).stem: each for each in json.loads(outcome.out)["submissions"]}


@pytest.mark.parametrize(
    "judged_by", ["--against reference.star --rows 4 --bits 3", "--tests reference.star"]
)
def test_each_answer_gets_its_verdict(judged_by, answers, cli):
    flags = f"{judged_by} --bound 5*k+1 --forbid min --max-seconds 300"
    outcome = cli("grade", ".", *flags.split(), "--format", "json")
    found = submissions(outcome)

    assert outcome.status == 1
    verdicts = {name: each["verdict"] for name, each in found.items()}
    assert verdicts == {name: verdict for name, (_, verdict) in CLASS.items()}
    assert "LEAST -> NEXT_HIGHER -> MIN" in found["by_a_route"]["reason"]
    command = shlex.split(found["ignores_x"]["reason"].splitlines()[-1])
    assert "--max-memory" not in command
    if "--against" in judged_by:
        assert "--max-memory" in found["takes_all_memory"]["reason"].splitlines()[-1]
    given, expected = (
        cli("run", program, *command[3:], "--format", "json").json["outputs"]
        for program in (command[2], "reference.star")
    )
    assert given != expected


def test_tests_without_a_routine_still_set_the_sizes(answers, cli):
    Path("class").mkdir()
    moves_k = "{$default k=99}" + CLASS["slow"][0].replace("slice);", "slice; k: integer);")
    texts = {"moves_k": moves_k, "widens_k": CLASS["widens_k"][0], "two\nlines": answer(LOOP)}
    for name, text in texts.items():
        Path("class", f"{name}.star").write_text(text)
    Path("class", "missed.star.txt").write_text(answer(LOOP))
    Path("cases.star").write_text(TESTS)
    flags = ("--tests", "cases.star", "--bound", "5*k+1", "--max-seconds", 300, "--format", "json")
    outcome = cli("grade", "class", *flags)
    verdicts = {name: each["verdict"] for name, each in submissions(outcome).items()}
    assert verdicts == {"moves_k": "wrong", "widens_k": "slow", "two\nlines": "pass"}
    assert "missed.star.txt is not graded" in outcome.err


def test_a_graph_answer_gives_all_that_the_reference_gives(tmp_path, cli):
    model = (Path(__file__).parents[2] / "programs" / "paths" / "bfs.star").read_text()
    texts = {
        "whole": model,
        "undeclared": model.replace("{$result P predecessors}", ""),
        "lazy": model.replace("BITS(k, r), Found", "BITS(s, r), Found"),
    }
    for name, text in texts.items():
        (tmp_path / f"{name}.star").write_text(text)
    flags = ("--against", "bfs", "--vertices", 3, "--max-seconds", 300, "--format", "json")
    found = submissions(cli("grade", tmp_path, *flags))
    verdicts = {name: each["verdict"] for name, each in found.items()}
    assert verdicts == {"whole": "pass", "undeclared": "error", "lazy": "wrong"}


def test_the_librarys_routine_is_never_judged_in_place_of_an_answer(tmp_path, cli):
    for name in ("ignores_x", "calls_min", "right"):
        (tmp_path / f"{name}.star").write_text(CLASS[name][0])
    flags = ("--against", "MIN", "--max-seconds", 300, "--format", "json")
    for name, each in submissions(cli("grade", tmp_path, *flags)).items():
        assert each["verdict"] == CLASS[name][1]


def test_programs_forbids_every_bundled_program(tmp_path, cli):
    (tmp_path / "lazy.star").write_text(
        "uses dijkstra; procedure P(T: table; s, r: integer; inf: word; var D: table);"
        "begin DIJKSTRA(T, s, r, inf, D) end;"
    )
    found = submissions(
        cli("grade", tmp_path, "--tests", "bfs", "--forbid", "programs", "--format", "json")
    )
    assert found["lazy"]["verdict"] == "forbidden"


def test_csv_is_safe_for_a_spreadsheet(answers, cli):
    for name in CLASS.keys() - {"=1+1", "right"}:
        Path(f"{name}.star").unlink()
    outcome = cli("grade", ".", "--tests", "reference.star", "--format", "csv")
    rows = [row[:2] for row in csv.reader(io.StringIO(outcome.out))]
    assert rows == [["file", "verdict"], ["'=1+1.star", "error"], ["right.star", "pass"]]


def test_an_answer_that_outlasts_its_time_is_unknown(tmp_path, cli):
    (tmp_path / "class").mkdir()
    (tmp_path / "class" / "long.star").write_text(answer("while true do j := j + 1"))
    (tmp_path / "cases.star").write_text(TESTS.replace("test:", "test: --max-steps 999999999999"))
    flags = ("--tests", tmp_path / "cases.star", "--max-seconds", 0.1, "--format", "json")
    found = submissions(cli("grade", tmp_path / "class", *flags))["long"]
    assert (found["verdict"], "time ran out" in found["reason"]) == ("unknown", True)


def test_the_sample_is_the_teachers_and_a_bundled_reference_is_no_unit(tmp_path, cli):
    shutil.copy(EXERCISES[-1] / "reference.star", tmp_path / "own.star")
    (tmp_path / "lazy.star").write_text(
        "uses dijkstra; procedure P(T: table; s, r: integer; inf: word; var D: table);"
        "begin DIJKSTRA(T, s, r, inf, D) end;"
    )
    flags = ("--tests", "dijkstra", "--max-seconds", 300, "--format", "json")
    found = submissions(cli("grade", tmp_path, *flags))
    assert (found["own"]["verdict"], found["lazy"]["verdict"]) == ("pass", "forbidden")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "--against REF, --tests FILE"),
        ("--against MIN --forbid MINN", "Did you mean 'MIN'?"),
        ("--against MIN --bound 5*q", "q"),
        ("--tests reference.star --bound 5*q", "gives no q"),
        ("--tests reference.star --rows 4", "needs --against"),
        ("--tests right.star", "no '// test:' case"),
        ("--against bfs", "bfs.star is among the answers"),
        ("--against absent.star", "absent.star"),
        ("--against MIN --output right.star", "overwrite"),
    ],
)
def test_a_slip_of_the_teachers_is_blamed_on_no_answer(flags, words, answers, cli):
    outcome = cli("grade", ".", *flags.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.parametrize("exercise", EXERCISES, ids=lambda path: path.name)
def test_an_exercise_passes_its_model_and_catches_its_slip(exercise, tmp_path, monkeypatch, cli):
    monkeypatch.chdir(shutil.copytree(exercise, tmp_path / "copy"))
    shutil.copy("reference.star", "answers/model.star")
    command = re.search(r"(?s)```sh\nstarlang (.*?)```", Path("README.md").read_text("utf-8"))[1]
    words = shlex.split(command.replace("\\\n", ""))
    found = submissions(cli(*words, "--max-seconds", 300, "--format", "json"))
    assert (found["model"]["verdict"], found["plausible"]["verdict"]) == ("pass", "wrong")


def test_test_gives_json(answers, cli):
    Path("ignores_x.star").write_text(CLASS["ignores_x"][0] + TESTS)
    outcome = cli("test", "ignores_x.star", "--engine", "interp", "--format", "json")
    found = json.loads(outcome.out)
    assert (outcome.status, found["passed"], found["failed"]) == (1, 1, 1)
    assert [case["passed"] for case in found["cases"]] == [True, False]
    assert found["cases"][1]["failures"][0].startswith("Z is 01")
