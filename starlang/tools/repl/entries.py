"""What has been typed: declarations, an expression, statements, or the start of one of these."""

from itertools import accumulate
from typing import Literal, NamedTuple

from starlang.lang.parser import standing
from starlang.lang.stop import DECLARATION_STARTS
from starlang.report.lexer import classified

Form = Literal["declarations", "expression", "statements"]
_AROUND: dict[Form, tuple[str, str]] = {
    "declarations": ("", ""),
    "expression": ("const _ = ", "\n;"),
    "statements": ("procedure _; begin begin ", "\nend end"),
}


class Entry(NamedTuple):
    text: str
    """Up to its last word, without any semicolon."""
    forms: list[Form]
    """Those that it has. If it has none, the likeliest."""
    is_unfinished: bool = False


def entries(text: str) -> list[Entry]:
    """One, unless statements follow declarations. Comments alone make none."""
    pieces = classified(text)
    ends = accumulate(len(piece) for _, piece in pieces)
    words = [
        (piece, end)
        for (kind, piece), end in zip(pieces, ends, strict=True)
        if kind != "comment" and not piece.isspace()
    ]
    if standing(text[words[-1][1] if words else 0 :].lstrip(". \n")) == "unfinished":
        return [Entry(text, ["statements"], is_unfinished=True)]  # A comment is still open.
    semicolons = [end for piece, end in words if piece == ";"]
    while words and words[-1][0] in (";", "."):
        words.pop()
    if not words:
        return []
    bare = text[: words[-1][1]]
    if words[0][0].upper() not in DECLARATION_STARTS:
        return [_action(bare, words[-1][0].lower(), text[len(bare) :].lstrip().startswith(";"))]
    if standing(bare + ";") == "whole":
        return [Entry(bare, ["declarations"])]
    if standing(text) == "unfinished":
        return [Entry(text, ["declarations"], is_unfinished=True)]
    for end in reversed(semicolons):
        if standing(text[:end]) == "whole":
            rest = entries(text[end:])
            if rest and (rest[0].is_unfinished or _has(rest[0].text, rest[0].forms[0])):
                return [Entry(text[: end - 1], ["declarations"]), *rest]
            break
    return [Entry(bare, ["declarations"])]


def _action(text: str, last_word: str, is_closed: bool) -> Entry:
    either: list[Form] = ["expression", "statements"]
    if forms := [form for form in either if _has(text, form)]:
        return Entry(text, forms, last_word in ("then", "else", "do") and not is_closed)
    for form in reversed(either):
        if standing(_AROUND[form][0] + text + ";" * is_closed) == "unfinished":
            return Entry(text, [form], is_unfinished=True)
    is_value = ":=" not in text and ";" not in text and classified(text.lstrip())[0][0] != "keyword"
    return Entry(text, ["expression" if is_value else "statements"])


def _has(text: str, form: Form) -> bool:
    before, after = _AROUND[form]
    return standing(before + text + (after or ";")) == "whole"


def cut_short(entry: Entry) -> str | None:
    """Source that ends where the entry does, if that is too soon. Its lines are the entry's."""
    return _AROUND[entry.forms[0]][0] + entry.text if entry.is_unfinished else None


def is_unfinished(text: str) -> bool:
    return not text.lstrip().startswith(":") and any(e.is_unfinished for e in entries(text))
