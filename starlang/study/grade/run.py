"""Check the teacher's flags, find the answers, and have each judged."""

import os
from dataclasses import replace
from math import inf
from pathlib import Path

from starlang.base.bounds import Bound
from starlang.base.computer import core_count
from starlang.base.errors import InputError
from starlang.base.feedback import each_note_once, listening, note, progress
from starlang.base.memory import memory_budget
from starlang.binding.inputs.sample import with_sample
from starlang.binding.interface.directives import interface_of
from starlang.lang import syntax
from starlang.lang.loading import library_before, load_program, read_unit
from starlang.lang.source import Source, Span
from starlang.results.studies import Submission
from starlang.runner.programs import find_program, find_sources
from starlang.runner.run import RunRequest
from starlang.study.cases.comments import Expectation, Trial, find_cases
from starlang.study.cases.trial import DEFAULT_MAX_STEPS, request_of
from starlang.study.grade.forbidden import Bans, file_of, forbidden_names
from starlang.study.grade.judge import Exercise
from starlang.study.grade.request import GradeRequest
from starlang.study.grade.workers import judge_all
from starlang.study.prove.run import prove
from starlang.study.prove.subjects import subjects_of

_USUAL_SIZE = 4
_FOR_PROOFS = ("rows", "bits", "vertices", "weights", "source", "target", "inputs", "pes", "worst")


def grade(asked: GradeRequest) -> list[Submission]:
    """A verdict for each answer, in the order of their names."""
    if asked.against is None and asked.tests is None:
        raise InputError("grade needs something to judge by: --against REF, --tests FILE, or both")
    if not os.path.isdir(asked.program):
        raise InputError(f"there is no folder '{asked.program}'")
    if not 0 < asked.max_seconds < inf:
        raise InputError(f"--max-seconds takes a number above 0, not '{asked.max_seconds}'")
    if asked.against is None and any(getattr(asked, name) for name in _FOR_PROOFS):
        raise InputError("sizes, --set and --worst are for a proof, which needs --against REF")
    workers, found = core_count(), find_sources([asked.program])
    budget = memory_budget(asked.max_memory) // (1 if asked.max_memory else workers)
    asked = replace(asked, max_memory=budget)
    names = forbidden_names([name.strip() for name in asked.forbid.split(",") if name.strip()])
    files = frozenset(path.resolve() for path in found)
    own: dict[Path, str] = {}
    with library_before(files), each_note_once():
        cases = _cases(asked, find_program(asked.tests)) if asked.tests else []
        if asked.tests:
            own[find_program(asked.tests).resolve()] = "the file of tests"
        if asked.against:
            asked, reference, routine = _with_reference(asked)
            if reference.library:
                names |= {routine.lower()}
            else:
                own[file_of(reference)] = "the reference"
    paths = [path for path in found if path.resolve() not in own]
    if not paths:
        raise InputError(f"there is no answer in {asked.program}, only the exercise's own files")
    bans = Bans(names, dict.fromkeys(files, "another answer") | own)
    verdicts: dict[str, Submission] = {}
    with progress("answers", len(paths)) as advance:
        for each in judge_all(Exercise(asked, files, bans, cases), paths, workers):
            verdicts[each.file] = each
            advance(len(verdicts))
    return [verdicts[str(path)] for path in paths]


def _with_reference(asked: GradeRequest) -> tuple[GradeRequest, Source, str]:
    """The request with its sizes, and the reference's source and name.

    The reference is proved alone first, so that a slip in the flags is blamed on no answer.
    """
    assert asked.against
    alone = replace(asked.to_prove(asked.against), against=None, entry=None, layout=None, bind=None)
    reference = subjects_of(alone).candidate
    if not (asked.vertices if reference.is_on_graph else asked.rows and asked.bits):
        lacking = ("vertices",) if reference.is_on_graph else ("rows", "bits")
        sizes = {name: _USUAL_SIZE for name in lacking if getattr(asked, name) is None}
        note(f"judging at {' '.join(f'--{name} {size}' for name, size in sizes.items())}")
        asked, alone = replace(asked, **sizes), replace(alone, **sizes)  # type: ignore[arg-type]
    with listening(None):
        proof = prove(replace(alone, against=asked.against, worst=False))
    if proof.verdict != "proved":
        why = proof.counterexample.reason if proof.counterexample else proof.reason
        note(f"warning: as an answer, the reference itself would not pass: {why}")
    return asked, reference.program.units[0].source, reference.entry.name


def _cases(asked: GradeRequest, path: Path) -> list[tuple[Trial, RunRequest]]:
    """The file's cases, shortest first, each with all its inputs and with the bound."""
    unit, cases = read_unit(path), []
    for case in sorted(find_cases(unit), key=lambda case: len(" ".join(case.flags))):
        request = request_of(case, path, DEFAULT_MAX_STEPS)
        if any(isinstance(each, syntax.Routine) for each in unit.declarations):
            # The sample is the teacher's, whatever sample an answer may have.
            interface = interface_of(load_program(path, request.entry, request.algebra), request)
            with listening(None):
                filled = with_sample(request, path.parent, interface)
            if interface.sample and filled.graph is not request.graph:
                filled = replace(filled, graph=interface.sample.beside(path.parent).graph)
            request = replace(request, **vars(filled))
        if asked.bound and not asked.against and not any(e.is_error for e in case.expectations):
            known = {"n", "k", "m", "r", "p", *request.settings}
            if unknown := [n for n in Bound(asked.bound).names if n not in known and "(" not in n]:
                raise InputError(f"--bound: the case at {case.span.place} gives no {unknown[0]}")
            flag = Span(Source("--bound", asked.bound), 0, len(asked.bound))
            case.expectations.append(Expectation(flag, "microsteps", "<=", asked.bound))
        shared = {name: getattr(asked, name) for name in ("entry", "layout", "bind", "algebra")}
        shared = {name: getattr(request, name) or value for name, value in shared.items()}
        cases.append((case, replace(request, max_memory=asked.max_memory, **shared)))
    if not cases:
        raise InputError(f"--tests: there is no '// test:' case in {asked.tests}")
    return cases
