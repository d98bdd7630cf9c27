"""Try one answer on the teacher's test cases, in terms that the answer cannot change."""

import inspect
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import replace

from starlang.base.errors import StarError
from starlang.base.feedback import listening
from starlang.base.options import flag_of
from starlang.binding.interface.conventions import find_parameter
from starlang.binding.interface.directives import interface_of
from starlang.binding.request import Request
from starlang.lang.operations import TABLE
from starlang.lang.program import Program
from starlang.lang.tree import CheckedProgram, Role
from starlang.results.studies import Grade, Submission
from starlang.runner.run import RunRequest, prepare, program_of
from starlang.study.cases.comments import TALLIES, Trial
from starlang.study.cases.expectations import sizes_in
from starlang.study.cases.trial import try_case

_COSTS = ("microsteps", *TALLIES)
_OF_INPUTS, _OF_READING = ("default", "sample"), ("code", "rows", "pes")


def tested(
    case: Trial, request: RunRequest, own: RunRequest, has_model: bool
) -> Iterator[Submission]:
    """The verdicts that apply. `own` runs the answer, and `request` the file of tests."""
    path = own.program
    answer, model = program_of(own)[0], program_of(request)[0] if has_model else None
    outputs = {each.name.lower() for each in answer.entry.slots if each.role is Role.REFERENCE}
    meant = {each.name.lower() for each in model.entry.slots} if model else outputs - {_COSTS[0]}
    costs = [each for each in case.expectations if each.name.lower() in {*_COSTS} - meant]
    for name in outputs & {each.name.lower() for each in costs}:
        yield Submission(str(path), Grade.ERROR, f"its output {name} hides the cost of that name")
    try:
        judged = replace(own, program=_with_directives(answer, model, request) or path)
    except StarError as error:
        yield Submission(str(path), Grade.ERROR, str(error))
        return
    try:
        with listening(None):
            plain = request if model else replace(request, program=_heading(answer, own))
            sizes = sizes_in(prepare(plain))
    except StarError:  # The case expects an error, or cannot be read without the answer's codes.
        sizes = None
    if failures := try_case(case, judged, ["auto"], sizes):
        others = [each for each in case.expectations if each not in costs]
        wrong = failures
        if costs:
            wrong = try_case(case._replace(expectations=others), judged, ["auto"], sizes)
        place, _, fault = (wrong or failures)[0].partition("\nerror: ")
        how = "" if judged.program is path else ", with the exercise's directives for its own"
        reason = f"{fault}\n{place}\nto run it{how}:\n  {_command(own)}".lstrip()
        yield Submission(str(path), Grade.WRONG if wrong else Grade.SLOW, reason)


def _with_directives(
    answer: CheckedProgram, model: CheckedProgram | None, request: Request
) -> Program | None:
    """The answer with the model's directives about data for its own. None if neither has any."""
    names = _OF_INPUTS + _OF_READING * bool(model and request.graph is None)
    ours, theirs = (
        [each.span for each in program.units[0].directives if each.name in kinds] if program else []
        for program, kinds in ((answer, {*names}), (model, {*names} - {"sample"}))
    )
    if [each.text for each in ours] == [each.text for each in theirs]:
        return None
    source = answer.units[0].source
    text = source.text
    for span in ours:
        text = f"{text[: span.start]}{{ {text[span.start + 2 :]}"  # Now it is a plain comment.
    return Program("\n".join([text, *(each.text for each in theirs)]), source.name)


def _heading(answer: CheckedProgram, request: Request) -> Program:
    """A routine that takes just what the case gives, with no declared sizes."""
    interface, entry = interface_of(answer, request), answer.entry
    taken = [find_parameter(entry, name) for name in request.settings]
    taken += [*entry.parameters] if request.data else []
    taken += [*interface.graph_offers] if request.graph else []
    parameters = "; ".join(
        f"{each.name}: {'table' if each.type is TABLE else each.type_name}".replace(
            ": array", ": array of integer"
        )
        for each in dict.fromkeys(taken)
        if each
    )
    directives = answer.units[0].directives
    kept = "".join(d.span.text for d in directives if d.name in ("graph", "weights", "algebra"))
    return Program(f"{kept} procedure {entry.name}({parameters}); begin end;")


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
