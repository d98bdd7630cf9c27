"""Find the cases in a file's comments."""

import re
import shlex
from typing import NamedTuple

from starlang.base.bounds import Bound
from starlang.base.errors import InputError, did_you_mean
from starlang.binding.interface.code_directives import named_in
from starlang.costs.steps import KINDS
from starlang.lang import syntax
from starlang.lang.source import Diagnostic, SourceError, Span

COUNTS = ("microsteps", "pes")
TALLIES = (*KINDS, "registers", "loop_passes")
"""Counts that only a profile has. They give way to a parameter's name, in any case."""
ANSWERS = ("values", "predecessors", "path", "length", "edges", "weight")
_VERDICTS = [("verdict", "=", each) for each in ("proved", "refuted", "unknown")]
_RELATION = r"<=|>=|<>|[=<>≤≥≠]"
_PLAIN_RELATIONS = {"≤": "<=", "≥": ">=", "≠": "<>"}
_NOT_A_TEST = "this line looks like part of a test, but is not one"
_TEST = re.compile(r"test\s*:(.*)", re.I)
# Prose may start with "prove:" too, so a flag must follow.
_PROVE = re.compile(r"prove\s*:(\s*--[a-z].*)", re.I)
_EXPECT = re.compile(r"expect\b(.*)", re.I)
_COMPARISON = re.compile(rf"\s+(\w+′*)\s*({_RELATION})\s*([^=\s].*)")
_ERROR = re.compile(r"\s+error\s*:\s*(\S.*)", re.I)
# What may be a case's line, but for its first word or its kind of comment.
_LOOKALIKE = re.compile(rf"(\w+)(?:\s*:?\s*--[a-z]|\s*:\s*$|:?\s+(?:\w+\s*(?:{_RELATION})|error:))")
# What is surely meant to start a case if an `expect` comes next, such as `test 2:`.
_HEADING = re.compile(r"(?:test|case)(?:[^:]{0,40}:|\W*[0-9])|[^:]{0,40}:\s*--[a-z]", re.I)
_QUOTE_OR_REMARK = re.compile(r"""'[^']*'|"[^"]*"|(\s//|//\s)""")


class Expectation(NamedTuple):
    """`name relation value`, or `error: value`."""

    span: Span
    name: str
    relation: str
    value: str

    @property
    def is_error(self) -> bool:
        return self.relation == ":"


class Trial(NamedTuple):
    span: Span
    flags: list[str]
    expectations: list[Expectation]
    is_proof: bool = False


def find_cases(unit: syntax.Unit) -> list[Trial]:
    """The `// test:` cases."""
    return [case for case in find_trials(unit) if not case.is_proof]


def find_trials(unit: syntax.Unit) -> list[Trial]:
    """Raises with every line that looks like part of a case and is not a sound one."""
    cases: list[Trial] = []
    errors: list[Diagnostic] = []
    unread: set[Span] = set()
    integers = integer_names(unit)
    texts = [_without_remark(comment.text.lstrip("/").strip()) for comment in unit.comments]
    for comment, text, following in zip(unit.comments, texts, [*texts[1:], ""], strict=False):
        if not comment.text.startswith("//"):
            errors += _misplaced(comment)
        elif test := _TEST.match(text) or _PROVE.match(text):
            cases.append(Trial(comment, [], [], test.re is _PROVE))
            try:
                cases[-1].flags.extend(shlex.split(test[1]))
            except ValueError as error:
                errors.append(Diagnostic(comment, f"cannot read these flags: {error}".lower()))
        elif expect := _EXPECT.match(text):
            found = _expectation(comment, expect[1], cases, integers)
            if isinstance(found, Diagnostic):
                errors.append(found)
                unread.update(case.span for case in cases[-1:])
            else:
                cases[-1].expectations.append(found)
        elif _HEADING.match(text) and _EXPECT.match(following):
            errors.append(Diagnostic(comment, _NOT_A_TEST, "start it with '// test:'"))
        else:
            errors += _misspelt(comment, text)
    errors += [error for case in cases if case.span not in unread for error in _unsound(case)]
    if errors:
        raise SourceError(sorted(errors, key=lambda error: error.span.start))
    return cases


def _without_remark(text: str) -> str:
    remark = next((found for found in _QUOTE_OR_REMARK.finditer(text) if found[1]), None)
    return text[: remark.start()].rstrip() if remark else text


def _expectation(
    span: Span, text: str, cases: list[Trial], integers: set[str]
) -> Expectation | Diagnostic:
    if not cases:
        return Diagnostic(span, "this 'expect' belongs to no case", "put '// test:' above it")
    if error := _ERROR.fullmatch(text):
        return Expectation(span, "error", ":", error[1])
    if comparison := _COMPARISON.fullmatch(text):
        name, relation, value = comparison.groups()
        if name in integers:
            try:
                Bound(value)
            except InputError as unreadable:
                return Diagnostic(span, str(unreadable))
        return Expectation(span, name, _PLAIN_RELATIONS.get(relation, relation), value)
    help = "write 'expect k = 2', 'expect microsteps <= 4*n' or 'expect error: some words'"
    return Diagnostic(span, "cannot read this expectation", help)


def _unsound(case: Trial) -> list[Diagnostic]:
    if case.is_proof:
        help = "a proof takes 'expect verdict = refuted' and 'expect worst = 5*k + 1'"
        return [
            Diagnostic(each.span, "a '// prove:' case cannot expect this", help)
            for each in case.expectations
            if each.name != "worst" and each[1:] not in _VERDICTS
        ]
    if not case.expectations:
        help = "follow it with a line such as '// expect k = 2'"
        return [Diagnostic(case.span, "this case expects nothing", help)]
    if not any(expectation.is_error for expectation in case.expectations):
        return []
    return [
        Diagnostic(each.span, f"this case expects an error, which leaves no '{each.name}'")
        for each in case.expectations
        if not each.is_error and each.name != "printed"
    ]


def _misspelt(comment: Span, text: str) -> list[Diagnostic]:
    lookalike = _LOOKALIKE.match(text[:200])
    if not lookalike:
        return []
    keyword = "test" if lookalike[0].rstrip().endswith(":") or "--" in lookalike[0] else "expect"
    keyword = "expect" if lookalike[0].endswith("error:") else keyword
    word = lookalike[1].lower()
    if not did_you_mean(word, [keyword]) or word[0] != keyword[0] or word == "except":
        return []
    help = "start it with '// test:'" if keyword == "test" else "start it with '// expect'"
    return [Diagnostic(comment, _NOT_A_TEST, help)]


def _misplaced(comment: Span) -> list[Diagnostic]:
    text = comment.text.strip("{}()/* \t\n")
    is_case = _TEST.match(text) or (_PROVE.match(text) and "--" in text)
    if not is_case and not (_EXPECT.match(text) and _LOOKALIKE.match(text[:200])):
        return []
    return [Diagnostic(comment, "a test in this kind of comment is never run", "start it with //")]


def integer_names(unit: syntax.Unit) -> set[str]:
    """Those that stand for an integer, whichever routine is the entry."""
    routines = [item for item in unit.declarations if isinstance(item, syntax.Routine)]
    declared = [(routine.name, routine.result) for routine in routines if routine.result]
    for group in (group for routine in routines for group in routine.parameters):
        declared += [(name, group.type) for name in group.names]
    integers, others = set(COUNTS), {*ANSWERS, "printed"}
    for directive in unit.directives:
        others.update(named_in(directive.argument) if directive.name == "code" else ())
    for name, type in declared:
        is_integer = isinstance(type, syntax.TypeName) and type.name.text.lower() == "integer"
        (integers if is_integer else others).add(name.text)
    return (integers - others) | (set(TALLIES) - {name.lower() for name in others})
