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
from starlang.study.grade.forbidden import Bans, bundled_names, file_of, forbidden_names
from starlang.study.grade.judge import Exercise, Heading
from starlang.study.grade.request import GradeRequest
from starlang.study.grade.workers import judge_all
from starlang.study.prove.replay import MEMORY_OF_A_SHORT_RUN
from starlang.study.prove.run import prove
from starlang.study.prove.subjects import Subject, subjects_of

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
    budget = memory_budget(asked.max_memory)
    if not asked.max_memory:  # With more, the prover would not try an answer that takes it all.
        budget = min(budget // workers, MEMORY_OF_A_SHORT_RUN)
    asked = replace(asked, max_memory=budget)
    _check_names(asked, found)
    names = forbidden_names([name.strip() for name in asked.forbid.split(",") if name.strip()])
    files = frozenset(path.resolve() for path in found)
    own: dict[Path, str] = {}
    has_model, heading, results = False, None, []
    with library_before(files), each_note_once():
        cases = []
        if asked.tests:
            tests = find_program(asked.tests)
            own[tests.resolve()] = "the file of tests"
            has_model = any(isinstance(e, syntax.Routine) for e in read_unit(tests).declarations)
            cases = _cases(asked, tests, has_model)
            heading = Heading.of(load_program(tests).entry) if has_model else None
        if asked.against:
            asked, reference = _with_reference(asked)
            source, heading = reference.program.units[0].source, Heading.of(reference.entry)
            results = [*reference.interface.results] if reference.is_on_graph else []
            if source.library:
                names |= {heading.name}
            else:
                own[file_of(source)] = "the reference"
    # A command could not name a file that looks like a flag.
    paths = [p.absolute() if str(p)[0] == "-" else p for p in found if p.resolve() not in own]
    if not paths:
        raise InputError(f"there is no answer in {asked.program}, only the exercise's own files")
    bans = Bans(names, dict.fromkeys(files, "another answer") | own)
    verdicts: dict[str, Submission] = {}
    exercise = Exercise(asked, files, bans, cases, has_model, heading, results)
    with progress("answers", len(paths)) as advance:
        for each in judge_all(exercise, paths, workers):
            verdicts[each.file] = each
            advance(len(verdicts))
    return [verdicts[str(path)] for path in paths]


def _check_names(asked: GradeRequest, found: list[Path]) -> None:
    """No answer may be missed in silence, or be taken for a bundled reference of its name."""
    for path in sorted(Path(asked.program).rglob("*")):
        if ".star" in path.name.lower() and path not in found and not path.is_dir():
            note(f"warning: {path} is not graded: an answer is a file whose name ends in .star")
    for name in map(str, filter(None, (asked.against, asked.tests))):
        is_in_folder = Path(f"{name}.star").resolve() in map(Path.resolve, found)
        if is_in_folder and name.lower() in bundled_names():
            raise InputError(
                f"'{name}' is bundled, and {name}.star is among the answers. For that file, "
                f"write {name}.star. For the bundled one, run from outside the folder."
            )


def _with_reference(asked: GradeRequest) -> tuple[GradeRequest, Subject]:
    """The request with its sizes, and the reference.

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
    return asked, reference


def _cases(asked: GradeRequest, path: Path, has_model: bool) -> list[tuple[Trial, RunRequest]]:
    """The file's cases, shortest first, each with all its inputs and with the bound."""
    unit, cases = read_unit(path), []
    for case in sorted(find_cases(unit), key=lambda case: len(" ".join(case.flags))):
        request = request_of(case, path, DEFAULT_MAX_STEPS)
        if has_model:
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
