"""Today's code gives the answers that each release gave. README.md says what may differ."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
# Simulated times, which a release gave to six decimals, and the figures worked out from them.
ROUNDED = {"time", "cost", "lanes", "speed_up", "efficiency", "ratio", "exponent"}


def differences(old, new, path=()):
    """Each place where `new` does more than add to `old`."""
    key = next((step for step in reversed(path) if isinstance(step, str)), None)
    if isinstance(old, dict) and isinstance(new, dict):
        for name, item in old.items():
            yield from differences(item, new.get(name, "(absent)"), (*path, name))
    elif path == ("text",) and isinstance(new, list):
        rest = iter(new)
        if lost := [line for line in old if line not in rest]:
            yield path, lost[0], new
    elif path == ("study",) and isinstance(new, list):
        rows = [row[: len(old[0])] for row in new]
        yield from ((path, row, new) for row in old if row not in rows)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, (*path, index))
    elif key in ROUNDED and {type(old), type(new)} <= {int, float}:
        if not math.isclose(old, new, rel_tol=0, abs_tol=1e-6):
            yield path, old, new
    elif type(old) is not type(new) or old != new:
        yield path, old, new


def replay(recorded, folder, **environment):
    """The question, place, old value and new value of each difference."""
    command = [sys.executable, HERE / "record.py", folder, recorded]
    subprocess.run(command, env=os.environ | environment, check=True)
    old, new = (
        dict(line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
        for path in (recorded, folder / recorded.name)
    )
    assert old
    return [
        (question, *difference)
        for question in old
        for difference in differences(json.loads(old[question]), json.loads(new[question]))
    ]


@pytest.mark.parametrize(
    "recorded",
    sorted(set(HERE.glob("*/*.tsv")) - set(HERE.glob("inputs/*"))),
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_the_answers_are_those_of_the_release(recorded, tmp_path):
    if recorded.stem == "mpi" and not find_spec("mpi4py"):
        pytest.skip("mpi4py is not installed")
    found = replay(recorded, tmp_path)
    report = [f"{asked}\n  {place}: was {old!r}, is {new!r}" for asked, place, old, new in found]
    assert not found, "\n".join(report[:20])


@pytest.mark.parametrize(
    ("topic", "released", "changed"),
    [
        ("records", '"Sums":[-1,4,-1]', '"Sums":[-1,4,1]'),
        ("devices", '"passes":1', '"passes":2'),
        ("repl", '"3 microsteps"', '"4 microsteps"'),
    ],
)
def test_one_changed_answer_is_caught(topic, released, changed, tmp_path):
    rows = (HERE / "f6f00c4" / f"{topic}.tsv").read_text(encoding="utf-8").splitlines(keepends=True)
    row = next(row for row in rows if released in row and "--engine both" not in row)
    recorded = tmp_path / "changed.tsv"
    recorded.write_text(row.replace(released, changed), encoding="utf-8")

    found = replay(recorded, tmp_path / "answers")

    assert [question for question, *_ in found] == [row.split("\t")[0]]


def test_a_library_procedure_that_gains_a_microstep_is_caught(tmp_path):
    copy = tmp_path / "copy"
    for name in ("starlang", "stdlib"):
        shutil.copytree(ROOT / name, copy / name)
    library = copy / "stdlib" / "basic.star"
    text = library.read_text(encoding="utf-8")
    slower = re.sub(r"(?ms)^procedure MAX\(.*?^begin", r"\g<0> CLR(Z);", text, count=1)
    library.write_text(slower, encoding="utf-8")
    rows = (HERE / "849f4c2" / "library.tsv").read_text(encoding="utf-8").splitlines(keepends=True)
    searches = tmp_path / "searches.tsv"
    searches.write_text("".join(row for row in rows if re.search("_M(IN|AX) ", row)), "utf-8")

    found = replay(searches, tmp_path / "answers", PYTHONPATH=str(copy))

    assert len(found) == sum("_MAX " in row for row in rows) > 0
    for question, place, old, new in found:
        assert ("_MAX " in question, place, new) == (True, ("json", "microsteps"), old + 1)


@pytest.mark.parametrize(
    ("old", "new", "is_kept"),
    [
        ({"pes": 1}, {"pes": 1, "codes": {}}, True),
        ({"pes": 1}, {}, False),
        ({"path": None}, {}, False),
        ({"values": [1]}, {"values": [1, 2]}, False),
        ({"values": [1]}, {"values": [True]}, False),
        ({"values": [0.3]}, {"values": [0.1 + 0.2]}, False),
        ({"time": 0.3}, {"time": 0.1 + 0.2}, True),
        ({"time": 0.3}, {"time": 0.30001}, False),
        ({"text": ["a", "b"]}, {"text": ["a", "new", "b"]}, True),
        ({"text": ["a", "b"]}, {"text": ["b", "a"]}, False),
        ({"study": [["n"], ["8"]]}, {"study": [["n", "k"], ["8", "1"]]}, True),
        ({"study": [["n"], ["8"]]}, {"study": [["k", "n"], ["1", "8"]]}, False),
    ],
)
def test_only_additions_are_let_through(old, new, is_kept):
    assert (not list(differences(old, new))) == is_kept
