"""Give one answer its verdict: check it, look for what is forbidden, test it, and prove it."""

import inspect
import shlex
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from starlang.base.errors import StarError
from starlang.base.options import flag_of
from starlang.base.text import counted
from starlang.binding.interface.directives import interface_of
from starlang.binding.request import Request
from starlang.lang.loading import library_before, load_program
from starlang.report.proof import proof_text
from starlang.results.studies import Grade, Submission
from starlang.runner.run import RunRequest
from starlang.study.cases.comments import TALLIES, Trial
from starlang.study.cases.trial import try_case
from starlang.study.grade.forbidden import Bans
from starlang.study.grade.request import GradeRequest
from starlang.study.prove.replay import ProverError
from starlang.study.prove.run import prove

_COSTS = ("microsteps", *TALLIES)


class Exercise(NamedTuple):
    request: GradeRequest
    answers: frozenset[Path]
    bans: Bans
    cases: list[tuple[Trial, RunRequest]]


def judge(exercise: Exercise, path: Path) -> Submission:
    """Of the verdicts that apply, the first in the order of `Grade`."""
    began = time.monotonic()
    with library_before(exercise.answers):
        found = _refusal(exercise, path)
        if found is None:
            verdicts = [*_tested(exercise, path)]
            if exercise.request.against and Grade.WRONG not in (each.verdict for each in verdicts):
                verdicts.append(_proved(exercise.request, path, time.monotonic() - began))
            found = min(verdicts, key=lambda each: [*Grade].index(each.verdict))
    return found


def _refusal(exercise: Exercise, path: Path) -> Submission | None:
    asked = exercise.request
    entries = {(request.entry, request.algebra) for _, request in exercise.cases}
    entries |= {(asked.entry, asked.algebra)} if asked.against else set()
    try:
        programs = [load_program(path, *each) for each in entries]
        for program in programs:
            interface_of(program)
    except StarError as error:
        return Submission(str(path), Grade.ERROR, str(error))
    broken = next(filter(None, map(exercise.bans.broken_by, programs)), None)
    return Submission(str(path), Grade.FORBIDDEN, broken) if broken else None


def _tested(exercise: Exercise, path: Path) -> Iterator[Submission]:
    """The first wrong case ends it. They come from the shortest to the longest."""
    for case, request in exercise.cases:
        request = replace(request, program=path)
        if failures := try_case(case, request, ["auto"]):
            others = [each for each in case.expectations if each.name.lower() not in _COSTS]
            wrong = try_case(case._replace(expectations=others), request, ["auto"])
            reason = f"{(wrong or failures)[0]}\nto run it:\n  {_command(request)}"
            yield Submission(str(path), Grade.WRONG if wrong else Grade.SLOW, reason)
            if wrong:
                return
    if not exercise.request.against:
        yield Submission(str(path), Grade.PASS, f"it passes {counted(len(exercise.cases), 'test')}")


def _command(request: RunRequest) -> str:
    words = ["starlang", "run", str(request.program)]
    for name, parameter in inspect.signature(Request).parameters.items():
        usage, value = flag_of(parameter), getattr(request, name)
        if not usage or not usage.flag or name in ("raw", "max_memory"):
            continue
        if isinstance(value, Mapping):
            words += [word for key in value for word in (usage.flag, f"{key}={value[key]}")]
        elif value != parameter.default:
            words += [usage.flag] if value is True else [usage.flag, str(value)]
    return shlex.join(words)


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
    return Submission(str(path), verdict, reason, proof.worst.microsteps if proof.worst else None)
