"""Files in the shapes of real ones, each of which was once misread or refused."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "misread"
CASES = json.loads((FOLDER / "cases.json").read_text(), parse_float=Fraction)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_case_holds(cli, monkeypatch, case):
    monkeypatch.chdir(FOLDER)
    graph = [] if "--set" in case["command"] else ["--graph", case["file"]]
    outcome = cli(*case["command"].split(), *graph, "--format", "json")
    expected = case["expect"]
    if "exit" in expected:
        assert outcome.status == expected["exit"]
        cause = outcome.err.partition("error:")[2].replace(case["file"], "")
        assert expected["message"].lower() in cause.lower()
        return
    assert outcome.status == 0, outcome.err
    found = json.loads(outcome.out, parse_float=Fraction)
    if "vertices" in found:
        found["named"] = dict(zip(found["vertices"], found["values"], strict=True))
        found["vertex_count"] = len(found["vertices"])
    assert {key: found[key] for key in expected} == expected
