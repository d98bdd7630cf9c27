"""Run one case on each engine, and say what is wrong."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from starlang.base.command_line import call
from starlang.base.errors import InputError, RunError, StarError
from starlang.base.feedback import listening, note
from starlang.binding.request import EVERY_SOURCE, Request
from starlang.lang.source import Diagnostic, SourceError
from starlang.results.cells import plain
from starlang.runner.run import RunRequest, prepare, program_of, run
from starlang.study.cases.comments import TALLIES, Expectation, Trial
from starlang.study.cases.expectations import judge, judge_error, judge_printed, sizes_in
from starlang.study.cases.proofs import proof_request_of, try_proof

DEFAULT_MAX_STEPS = 5_000_000
_COMPARED = ("outputs", "printed", "microsteps", "values", "predecessors", "path", "edges")
_COMPARED_COSTS = ("counts", "registers", "loop_passes")

Ending = dict[str, Any] | StarError
"""What a run gave, by JSON key, or why it gave nothing."""


def attempt_of(case: Trial, path: Path, max_steps: int) -> Callable[[Sequence[str]], list[str]]:
    """Reads the case's flags. What it gives takes the engines, and gives the case's failures."""
    if case.is_proof:
        request = proof_request_of(case, path)
        return lambda engines: try_proof(case, request)
    return partial(try_case, case, request_of(case, path, max_steps))


def request_of(case: Trial, path: Path, max_steps: int) -> RunRequest:
    """A case takes the very flags that `run` has."""
    try:
        request = call(Request, ["program", *case.flags]).beside(path.parent)
    except InputError as error:
        raise SourceError([Diagnostic(case.span, str(error))]) from None
    if request.engine != "auto":
        help = "to try one engine, run starlang test --engine NAME"
        raise SourceError([Diagnostic(case.span, "a case takes no --engine", help)])
    return replace(
        RunRequest(**vars(request)),
        program=path,
        profile=any(each.name.lower() in TALLIES for each in case.expectations),
        max_steps=max_steps if request.max_steps is None else request.max_steps,
        # The outputs are compared too, wherever there is one run to take them from.
        raw=str(request.source).lower() != EVERY_SOURCE,
    )


def try_case(
    case: Trial, request: RunRequest, engines: Sequence[str], sizes: Mapping[str, int] | None = None
) -> list[str]:
    """The case's failures. Of its notes, only the warnings about its source are passed on.

    Its bounds name the `sizes`, or else those of the run.
    """
    with suppress(StarError):  # The run reports it.
        for warning in program_of(request)[0].warnings:
            note(f"warning: {warning}")
    with listening(None):
        first, *others = [_attempt(replace(request, engine=engine)) for engine in engines]
        for engine, other in zip(engines[1:], others, strict=True):
            if difference := _difference(first, other):
                message = f"the engines {engines[0]} and {engine} differ in {difference}"
                return [str(Diagnostic(case.span, message, "this is a fault in starlang"))]
        if isinstance(first, StarError):
            return _failures_of_error(case, first)
        binding = prepare(request)
    held = partial(judge, given=first, binding=binding, sizes=sizes or sizes_in(binding))
    return _failures(case, lambda each: "there is no error" if each.is_error else held(each))


def _attempt(request: RunRequest) -> Ending:
    try:
        return {key: plain(value) for key, value in run(request).members().items()}
    except StarError as error:
        return error


def _difference(one: Ending, other: Ending) -> str | None:
    def facts(ending: Ending) -> dict[str, object]:
        if isinstance(ending, StarError):
            return {"error": str(ending), "printed": _printed(ending)}
        return {"error": None} | {key: ending.get(key) for key in (*_COMPARED, *_COMPARED_COSTS)}

    for (key, mine), theirs in zip(facts(one).items(), facts(other).values(), strict=False):
        if mine != theirs:
            return f"{key}: {mine!r:.600} against {theirs!r:.600}"
    return None


def _printed(error: StarError) -> str:
    return error.printed if isinstance(error, RunError) else ""


def _failures_of_error(case: Trial, error: StarError) -> list[str]:
    if not any(expectation.is_error for expectation in case.expectations):
        return [f"{Diagnostic(case.span, 'this case ends in an error')}\nerror: {error}"]
    return _failures(
        case,
        lambda each: (
            judge_error(each, error) if each.is_error else judge_printed(each, _printed(error))
        ),
    )


def _failures(case: Trial, failure_of: Callable[[Expectation], str | None]) -> list[str]:
    failures = []
    for expectation in case.expectations:
        try:
            failure = failure_of(expectation)
        except InputError as senseless:
            failure = str(senseless)
        if failure:
            failures.append(str(Diagnostic(expectation.span, failure)))
    return failures
