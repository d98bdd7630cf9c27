"""Warnings about text that looks other than it runs: comments and indentation."""

import re
from collections.abc import Iterator
from itertools import pairwise

from starlang.lang import syntax
from starlang.lang.source import Diagnostic, Span

_CLOSERS = {"/*": "*/", "(*": "*)", "{": "}"}
# A remark may well start with a number such as $FF.
_FALSE_DIRECTIVE = re.compile(
    r"(?:\(\*|/\*|//|\{\s)\s*\$(?![A-Fa-f]+\b)([A-Za-z]+\b[^$\n]*?)\s*(?:\*[)/]|\})?"
)
_LINE_NUMBER = re.compile(r"^\s*[0-9]+\.")
_LEAST_INDENT, _MOST_INDENT = 2, 10_000
_WITHOUT_STATEMENTS = (syntax.Assignment, syntax.Invocation, syntax.Group)


def text_warnings(unit: syntax.Unit) -> Iterator[Diagnostic]:
    for comment in unit.comments:
        if warning := _hidden_code(comment) or _false_directive(comment):
            yield warning
    for node in syntax.nodes(unit.declarations, skipping=_WITHOUT_STATEMENTS):
        if isinstance(node, list):
            yield from filter(None, (_false_indent(*pair) for pair in pairwise(node)))


def _hidden_code(comment: Span) -> Diagnostic | None:
    """A comment that has swallowed what was meant to run."""
    opener = next(filter(comment.text.startswith, _CLOSERS), None)
    if opener is None:
        return None
    start = comment._replace(end=comment.start + len(opener))
    inner = comment.text.find(opener, len(opener), -len(opener))
    if inner > 0:
        line = comment.source.locate(comment.start + inner)[0]
        message = f"this comment runs on past another '{opener}', on line {line}"
        return Diagnostic(start, message, f"is its {_CLOSERS[opener]} missing?")
    lead = comment.source.text[max(0, comment.start - 80) : comment.start]
    if opener == "{" and ":=" in comment.text and re.search(r"(?i)\b(then|do|else)\s*$", lead):
        message = "braces make a comment, so these statements never run"
        return Diagnostic(start, message, "group statements with 'begin' and 'end'")
    return None


def _false_directive(comment: Span) -> Diagnostic | None:
    found = len(comment.text) < 100 and _FALSE_DIRECTIVE.fullmatch(comment.text)
    if not found:
        return None
    return Diagnostic(comment, "this is a plain comment, not a directive", f"write {{${found[1]}}}")


def _false_indent(head: object, follower: syntax.Statement) -> Diagnostic | None:
    """A statement that is indented as if it were in the body of the one before it."""
    if not isinstance(head, syntax.If | syntax.While | syntax.For):
        return None
    body = (head.otherwise or head.then) if isinstance(head, syntax.If) else head.body
    if not body or isinstance(body[0], syntax.Block) or follower.span.line == head.span.line:
        return None
    outer, inner, own = (_lead(each.span) for each in (head, body[0], follower))
    if _LINE_NUMBER.sub("", own).strip():
        return None
    # It must look so whatever a tab's width, and whether or not line numbers are padded.
    for at_head, at_body, at_follower in zip(*map(_widths, (outer, inner, own)), strict=True):
        if at_follower <= at_head or at_follower < min(at_body, at_head + _LEAST_INDENT):
            return None
    place = f"the '{type(head).__name__.lower()}' on line {head.span.line}"
    return Diagnostic(
        follower.span,
        f"this is indented as if inside {place}, but comes after it",
        "put 'begin' and 'end' around a body of several statements",
    )


def _lead(span: Span) -> str:
    """What stands before `span` on its line, as far as any indentation goes."""
    column = span.source.locate(span.start)[1]
    return span.source.text[span.start - column + 1 : span.start - max(0, column - _MOST_INDENT)]


def _widths(lead: str) -> list[int]:
    forms = (lead, _LINE_NUMBER.sub("", lead))
    return [len(form.expandtabs(tab)) for form in forms for tab in (1, 8)]
