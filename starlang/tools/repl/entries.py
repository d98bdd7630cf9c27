"""What has been typed: declarations, an expression, statements, or the start of one of these."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Literal, NamedTuple

from starlang.lang.lalr import END_OF_FILE, Parser, Token, scan
from starlang.lang.parser import standing
from starlang.lang.source import Source
from starlang.lang.stop import DECLARATION_STARTS
from starlang.report.lexer import classified

Form = Literal["declarations", "expression", "statements"]
_AROUND: dict[Form, tuple[str, str]] = {
    "declarations": ("", ""),
    "expression": ("const _ = ", "\n;"),
    "statements": ("procedure _; begin begin ", "\nend end"),
}
_WANTING_A_BODY = ("then", "else", "do")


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
    if end := _end_of_declarations(text):
        rest = entries(text[end:])
        if rest and (rest[0].is_unfinished or _has(rest[0].text, rest[0].forms[0])):
            return [Entry(text[: end - 1], ["declarations"]), *rest]
    return [Entry(bare, ["declarations"])]


def _end_of_declarations(text: str) -> int:
    """The place after the last semicolon at which whole declarations end, or 0."""
    parser, end = Parser(), 0
    for token in _tokens(text):
        if not parser.feed(token.type):
            break
        if token == ";" and parser.fits(END_OF_FILE):
            end = token.span.end
    return end


def _tokens(text: str) -> list[Token]:
    return [each for each in scan(Source("", text)) if each.type not in ("COMMENT", END_OF_FILE)]


def _action(text: str, last_word: str, is_closed: bool) -> Entry:
    either: list[Form] = ["expression", "statements"]
    if forms := [form for form in either if _has(text, form)]:
        return Entry(text, forms, last_word in _WANTING_A_BODY and not is_closed)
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


def gathered(lines: Iterable[str]) -> Iterator[str]:
    """The lines, joined until each text is finished, and last whatever is left."""
    text, follower = "", _Follower()
    for line in lines:
        text += line
        if follower.needs_more_after(line):
            continue
        if not is_unfinished(text):
            yield text
            text, follower = "", _Follower()
        elif not follower.parsers:  # Statements have begun, after declarations.
            follower = _Follower()
            follower.needs_more_after(text[text.rindex(entries(text)[-1].text) :])
    yield text


class _Follower:
    """Parses each line once, in every form, so that a long entry is not read again at each."""

    def __init__(self) -> None:
        self.parsers = {form: Parser() for form in _AROUND}
        """Of the forms that the text may still have."""
        self._open_comment = self._last_word = ""
        for form, parser in self.parsers.items():
            for token in _tokens(_AROUND[form][0]):
                parser.feed(token.type)

    def needs_more_after(self, line: str) -> bool:
        """True only if the entry is surely unfinished."""
        text, self._open_comment = self._open_comment + line, ""
        for token in _tokens(text):
            if token.type == "OPEN_COMMENT":
                self._open_comment = text[token.span.start :]
                break
            self._last_word = token.lower()
            self.parsers = {form: p for form, p in self.parsers.items() if p.feed(token.type)}
        is_open = self._open_comment or self._last_word in _WANTING_A_BODY
        return bool(self.parsers and (is_open or not any(map(self._could_end, self.parsers))))

    def _could_end(self, form: Form) -> bool:
        closings = (_AROUND[form][1] or ";", "")
        return any(
            self.parsers[form].fits(*(token.type for token in _tokens(closing)), END_OF_FILE)
            for closing in closings
        )
