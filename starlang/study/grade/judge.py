"""Give one answer its verdict: check it, look for what is forbidden, test it, and prove it."""

import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from starlang.base.errors import InputError, StarError
from starlang.base.text import counted
from starlang.binding.interface.directives import interface_of
from starlang.binding.request import Request
from starlang.lang.loading import library_before, load_program
from starlang.lang.tree import Procedure
from starlang.report.proof import proof_text
from starlang.results.studies import Grade, Submission
from starlang.runner.run import RunRequest
from starlang.study.cases.comments import Trial
from starlang.study.grade.cases import tested
from starlang.study.grade.forbidden import Bans
from starlang.study.grade.request import GradeRequest
from starlang.study.prove.replay import ProverError
from starlang.study.prove.run import prove

_ALL_PAIRS = {"all-pairs", "reachability"}


class Heading(NamedTuple):
    """A routine's name, and the kinds of its parameters in any order."""

    name: str
    kinds: list[str]

    @classmethod
    def of(cls, entry: Procedure) -> "Heading":
        return cls(entry.name.lower(), sorted(f"{e.role} {e.type}" for e in entry.slots))


class Exercise(NamedTuple):
    request: GradeRequest
    answers: frozenset[Path]
    bans: Bans
    cases: list[tuple[Trial, RunRequest]]
    has_model: bool
    """Whether the file of tests has a routine."""
    heading: Heading | None
    results: list[str]
    """The kinds of answer that the reference gives about a graph."""


def judge(exercise: Exercise, path: Path) -> Submission:
    """Of the verdicts that apply, the first in the order of `Grade`."""
    began = time.monotonic()
    with library_before(exercise.answers):
        entry = exercise.request.entry or _namesake(exercise, path)
        asked = replace(exercise.request, entry=entry)
        runs = [replace(run, program=path, entry=run.entry or entry) for _, run in exercise.cases]
        if found := _refusal(exercise._replace(request=asked), path, runs):
            return found
        verdicts: list[Submission] = []
        # From the shortest case to the longest, until one is wrong.
        for (case, request), own in zip(exercise.cases, runs, strict=True):
            verdicts += tested(case, request, own, exercise.has_model)
            if any(each.verdict is not Grade.SLOW for each in verdicts):
                break
        else:
            passed = Submission(str(path), Grade.PASS, f"it passes {counted(len(runs), 'test')}")
            spent = time.monotonic() - began
            verdicts.append(_proved(asked, path, spent) if asked.against else passed)
    return min(verdicts, key=lambda each: [*Grade].index(each.verdict))


def _namesake(exercise: Exercise, path: Path) -> str | None:
    """The answer's own routine with the exercise's heading, if another comes after it."""
    with suppress(StarError):
        if heading := exercise.heading:
            program = load_program(path, heading.name)
            named, last = program.entry, load_program(path).entry
            # The name may also lead to the library's routine, or to a unit's.
            is_own = named.span.source is program.units[0].source
            if is_own and Heading.of(named) == heading and named.name != last.name:
                return named.name
    return None


def _refusal(exercise: Exercise, path: Path, runs: list[RunRequest]) -> Submission | None:
    asked = exercise.request
    entries = {(request.entry, request.algebra) for request in runs}
    entries |= {(asked.entry, asked.algebra)} if asked.against else set()
    try:
        programs = [load_program(path, *each) for each in entries]
        for program in programs:
            interface_of(program, Request(path, entry=asked.entry))
        if exercise.results:
            request = Request(path, graph="", entry=asked.entry, bind=asked.bind)
            given = {*interface_of(load_program(path, asked.entry, asked.algebra), request).results}
            given |= {"values", *_ALL_PAIRS} if given & _ALL_PAIRS else set()
            for kind in (each for each in exercise.results if each not in given):
                raise InputError(f"it declares no {{$result NAME {kind}}}, as the reference does")
    except StarError as error:
        return Submission(str(path), Grade.ERROR, str(error))
    broken = next(filter(None, map(exercise.bans.broken_by, programs)), None)
    return Submission(str(path), Grade.FORBIDDEN, broken) if broken else None


def _proved(asked: GradeRequest, path: Path, spent: float) -> Submission:
    seconds = max(asked.max_seconds - round(spent), min(asked.max_seconds, 1))
    try:
        proof = prove(replace(asked.to_prove(path), max_seconds=seconds))
    except ProverError as error:
        return Submission(str(path), Grade.UNKNOWN, str(error))
    except StarError as error:  # The flags suit the reference, so its heading is at fault.
        return Submission(str(path), Grade.ERROR, str(error))
    verdict = Grade.PASS if proof.verdict == "proved" else Grade.UNKNOWN
    if proof.counterexample:
        verdict = Grade.SLOW if proof.counterexample.kind == "bound" else Grade.WRONG
    reason = proof_text(proof).removeprefix(f"{proof.verdict}: ")
    if not (proof.counterexample and proof.counterexample.is_out_of_memory):
        # The student's command then has no need of the limit.
        reason = reason.replace(f" --max-memory {asked.max_memory}", "")
    return Submission(str(path), verdict, reason, proof.worst.microsteps if proof.worst else None)
