"""Each file in this folder is read as it is meant, or refused, or gets a warning."""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent
CASES = json.loads((FOLDER / "cases.json").read_text("utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_case(cli, monkeypatch, case):
    monkeypatch.chdir(FOLDER)
    outcome, expected = cli(*case["command"].split(), "--format", "json"), case["expect"]
    assert outcome.status == expected.get("exit", 0), outcome.err
    if outcome.status:
        assert expected["message"] in outcome.err
        return
    warnings = [line for line in outcome.err.splitlines() if line.startswith("warning:")]
    assert expected["warning"] in " ".join(warnings) if "warning" in expected else not warnings
    result = json.loads(outcome.out)
    if "groups" in expected:
        keys, sums = map(str, result["decoded"]["Keys"]), result["decoded"]["Sums"]
        assert dict(zip(keys, sums, strict=True)) == expected["groups"]
    for name, value in expected.get("decoded", {}).items():
        assert result["decoded"][name] == value
    if "values" in expected:
        assert result["values"] == expected["values"]
