"""`--code` and `--missing` say how to read records, with no change to the program."""

import io

import pytest

import starlang

GROUPS = "run", "groupby", "--data", "t.csv", "--format", "json"
COPY = "{$code B like A} procedure P(A: table; var B: table); begin B := A end;"


@pytest.fixture(autouse=True)
def records(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text("key,value\nNA,1\nDE,-999\nNA,2\nunknown,4\n")
    (tmp_path / "ids.csv").write_text("a\n01\n2\n")


def groups(decoded):
    return dict(zip(decoded["Keys"], decoded["Sums"], strict=True))


def test_a_code_takes_the_place_of_the_programs_own(cli):
    found = groups(cli(*GROUPS, "--code", "key=category").json["decoded"])
    assert found == {"DE": -999, "NA": 3, "unknown": 4}


def test_a_code_holds_for_one_run():
    program = starlang.Program(COPY)
    for codes, values in [(None, [1, 2]), ({"A": "category"}, ["01", "2"]), (None, [1, 2])]:
        assert list(starlang.run(program, data="ids.csv", codes=codes).decoded["B"]) == values


def test_a_code_may_be_like_another():
    program = starlang.Program(COPY.removeprefix("{$code B like A}"))
    result = starlang.run(program, data={"a": [1.5]})
    assert 'codes={"B": "like A"}' in " ".join(result.notes)
    result = starlang.run(program, data={"a": [1.5]}, codes={"B": "like A"})
    assert list(result.decoded["B"]) == [1.5]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("Key=catgory", "--code Key=catgory: unknown code 'catgory'. Did you mean 'category'?"),
        ("Ke=signed", "has no parameter 'Ke'. Did you mean 'Key'?"),
        ("Key=like", "this is not a complete code"),
        ("Key=like Keys", "follow from itself"),
        ("Key=,Value signed", "this is no code"),
        ("Key", "--code takes NAME=KIND"),
    ],
)
def test_a_faulty_code_is_refused(cli, code, message):
    outcome = cli(*GROUPS, "--code", code)
    assert outcome.status == 2 and message in outcome.err


def test_missing_spellings_take_the_place_of_the_usual_ones(cli):
    outcome = cli(*GROUPS, "--missing", "-999,unknown", "--skip-incomplete")
    assert groups(outcome.json["decoded"]) == {"NA": 3}
    assert len(groups(cli(*GROUPS, "--missing", "").json["decoded"])) == 3
    records = starlang.read_data("t.csv", missing=[-999, "unknown"])
    assert groups(starlang.run("groupby", data=records, skip_incomplete=True).decoded) == {"NA": 3}
    with pytest.raises(starlang.StarError, match="Give missing= to read_data"):
        starlang.run("groupby", data=records, missing=["x"])


def test_missing_needs_records(cli):
    assert "--missing is about records" in cli("run", "sort", "--missing", "x").err


def test_samples_cases_and_the_repl_take_both(cli, tmp_path, monkeypatch):
    flags = "--data ids.csv --code A=category --missing x"
    case = f'// test: {flags}\n// expect B = ["01", "2"]'
    (tmp_path / "p.star").write_text(f"{{$sample {flags}}}\n{COPY}\n{case}\n")
    assert cli("run", "p.star", "--format", "json").json["decoded"]["B"] == ["01", "2"]
    assert cli("test", "p.star", "--engine", "interp").status == 0
    monkeypatch.setattr("sys.stdin", io.StringIO("a\n"))
    assert " 01\n" in cli("repl", *flags.split()).out
