from collections import Counter
from typing import get_args

import pytest

from fuzz import engines, numbers, queries
from fuzz.programs import PES, generate
from starlang.engines import storage
from starlang.lang import tree
from starlang.lang.operations import Op


# The comparison forks, and its child starts no thread's work.
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("seed", range(6))
def test_the_engines_and_the_reference_agree(seed):
    pytest.importorskip("llvmlite")
    ways = engines.variants([(128, 256)[seed % 2]], [(0, 16, 32)[seed % 3]])
    assert engines.compare(generate(seed), ways, Counter()) is None


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("seed", range(4))
def test_queries_agree_in_bands(seed):
    pytest.importorskip("llvmlite")
    ways = engines.variants([256], [16])
    assert engines.compare(queries.generate(seed), ways, Counter(), tallied=False) is None


@pytest.mark.parametrize("seed", range(20))
def test_expressions_agree_with_python_integers(seed):
    sample = numbers.generate(seed, 4)
    program = engines.check(sample)
    for setting, answer in zip(sample.settings, sample.answers, strict=True):
        seen = engines.observe(engines.make_job(program, setting), "interp")
        assert engines.wrong(seen, answer) is None, (sample.text, setting)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(("seed", "band_bytes"), [(100, 0), (101, 16)])
def test_expressions_agree_on_both_engines(seed, band_bytes):
    pytest.importorskip("llvmlite")
    ways = engines.variants([256], [band_bytes])[:1]
    assert engines.compare(numbers.generate(seed), ways, Counter(), tallied=False) is None


def test_a_wrong_answer_is_noticed():
    seen = {"error": None, "A": ["01", "10"]}
    assert "should be" in engines.wrong(seen, {"A": ["01", "11"]})
    assert "there is no error" in engines.wrong(seen, None)
    assert "overflow" in engines.wrong({"error": "overflow"}, {})


def test_the_reference_exposes_a_plan_that_copies_too_little(monkeypatch):
    def differs(seed):
        sample = generate(seed)
        job = engines.make_job(engines.check(sample), sample.settings[0])
        return engines.observe(job, "interp") != engines.observe(job, "reference")

    monkeypatch.setattr(storage.ElementCell, "is_in", lambda cell, container: False)
    seed = next(filter(differs, range(100)))
    monkeypatch.undo()
    assert not differs(seed)


def test_the_generator_covers_the_language_and_most_runs_end_normally():
    seen, sizes, errors = set(), set(), []
    for seed in range(40):
        sample = generate(seed)
        program = engines.check(sample)
        for procedure in program.procedures:
            seen |= {getattr(node, "op", type(node)) for node in tree.walk(*procedure.body)}
            seen |= {"recursion"} if procedure.recursive else set()
            seen |= {"globals"} if procedure.outer_writes else set()
        sizes |= {setting.pes for setting in sample.settings}
        job = engines.make_job(program, sample.settings[0])
        errors.append(engines.observe(job, "interp")["error"])
    for seed in range(5):
        procedures = engines.check(numbers.generate(seed)).procedures
        seen |= {getattr(node, "op", None) for each in procedures for node in each.nodes}
    written = set(get_args(tree.Statement)) - {tree.Fresh, tree.Duplicate, tree.Leave}
    assert seen >= {*Op, *written, "recursion", "globals"}
    assert sizes == set(PES)
    assert errors.count(None) > len(errors) * 2 / 3


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_planted_fault_is_found_and_shrunk(monkeypatch):
    observe = engines.observe

    def miscounting(job, engine):
        nodes = tree.walk(*job.program.entry.body)
        is_wrong = engine == "native" and any(getattr(n, "op", None) is Op.NOT for n in nodes)
        return {"error": None, "printed": observe(job, "interp")["printed"], "wrong": is_wrong}

    monkeypatch.setattr(engines, "observe", miscounting)
    sample = min(map(generate, range(10)), key=lambda sample: len(sample.lines))
    difference = engines.compare(sample, [engines.Variant()], Counter())
    assert "wrong" in difference.what
    small, _ = engines.smallest(sample, difference, seconds=600)
    assert len(small.lines) < 12
    assert "not " in small.text
