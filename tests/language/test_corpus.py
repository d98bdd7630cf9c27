"""Runs the `// test:` cases of the .star files in the folders here, on both engines."""

import re
from pathlib import Path

import pytest

from starlang.lang import tree
from starlang.lang.faults import Fault
from starlang.lang.loading import load_program
from starlang.lang.operations import Op
from starlang.lang.source import SourceError

HERE = Path(__file__).parent
TEXTS = {path: path.read_text(encoding="utf-8") for path in sorted(HERE.rglob("*.star"))}
TESTED = [path for path, text in TEXTS.items() if "// test:" in text]


@pytest.mark.parametrize("path", TESTED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_the_cases_pass(cli, path):
    outcome = cli("test", path)
    assert outcome.status == 0, outcome.out
    assert outcome.out.startswith(f"{TEXTS[path].count('// test:')} passed on")


def test_every_operation_is_in_the_corpus():
    used = set()
    for path in TESTED:
        try:
            procedures = load_program(path).procedures
        except SourceError:
            assert path.stem == "endless"
            continue
        used |= {getattr(node, "op", None) for p in procedures for node in tree.walk(*p.body)}
    assert [op.name for op in Op if op not in used] == []


@pytest.mark.parametrize("fault", [f for f in Fault if f is not Fault.ASSERTION], ids=str)
def test_every_fault_is_expected_by_some_case(fault):
    def shape(message):
        return re.sub(r"-?\d+(,\d{3})*(\.\d+ [KMG]B)?|\{\d\}", "#", message)

    expected = re.findall(r"// expect error: (.{20,})", "".join(TEXTS.values()))
    assert any(shape(text) in shape(fault.value) for text in expected)
