"""An open file, and what is known of it. Places here are offsets in its text."""

import re
from pathlib import Path
from typing import NamedTuple

from starlang.base.errors import StarError
from starlang.lang import syntax
from starlang.lang.loading import analyse_text
from starlang.lang.scopes import Analysis, Scope, Symbol
from starlang.lang.source import Diagnostic, Source, Span
from starlang.report.lexer import classified, name_around
from starlang.study.check import check_text
from starlang.tools.symbols import Description, Glossary, scope_at

_MOST_LINES_BLANKED = 5


class Mention(NamedTuple):
    start: int
    end: int
    meaning: Symbol | syntax.Unit
    descriptions: list[Description]


class Document:
    """Half-typed text has no tree, so names are looked up in the last version that had one."""

    def __init__(self, path: Path, text: str, earlier: "Document | None" = None) -> None:
        self.path, self.typed = path, text
        self.text = text = re.sub(r"\r(?!\n)", "\n", text)
        try:
            analysis = check_text(str(path), text)
        except StarError as error:
            start = Span(Source(str(path), text), 0, 0)
            analysis = Analysis(None, [Diagnostic(start, str(error))], {})
        self.diagnostics = analysis.diagnostics
        if not analysis.units:
            analysis = earlier.parsed if earlier else self._salvaged(analysis)
        self.parsed: Analysis = analysis

    def _salvaged(self, analysis: Analysis) -> Analysis:
        """For a file that is opened with a syntax error: the rest of it, or else nothing."""
        lines = self.text.split("\n")
        for _ in range(_MOST_LINES_BLANKED):
            fault = analysis.diagnostics[0].span
            if fault.start == 0:
                break
            line = fault.source.locate(len(fault.source.text[: fault.start].rstrip()))[0] - 1
            lines[line] = " " * len(lines[line])
            analysis = analyse_text(str(self.path), "\n".join(lines))
            if analysis.units:
                return analysis
        return analyse_text(str(self.path), "")

    @property
    def source(self) -> Source:
        """Of the version that was parsed."""
        return self.parsed.units[0].source

    def uses(self, path: Path) -> bool:
        """Whether a unit that it loads has that file's name."""
        return any(Path(unit.source.name).name == path.name for unit in self.parsed.units[1:])

    def current(self, offset: int) -> int:
        """Where a place in the parsed version is now."""
        return _moved(offset, self.source.text, self.text)

    def scope(self, offset: int) -> Scope:
        return scope_at(self.parsed, _moved(offset, self.text, self.source.text))

    def is_code(self, offset: int) -> bool:
        """Whether this place is outside comments and quotes."""
        kind, piece = classified(self.text[:offset] + "x")[-1]
        return kind != "comment" and (kind != "literal" or piece.isdigit())

    def mention(self, offset: int) -> Mention | None:
        """The name at this place, if it has a meaning."""
        start, end = name_around(self.text, offset)
        name, then = self.text[start:end], _moved(start, self.text, self.source.text)
        span = Span(self.source, then, then + len(name))
        meaning = self.parsed.meanings.get(span) if span.text == name else None
        if meaning is None and name and self.is_code(start):
            found = list(self.scope(start).find(name).values())
            meaning = found[0] if len(found) == 1 else None
        if meaning is None:
            return None
        return Mention(start, end, meaning, Glossary(self.parsed).describe(name, meaning))

    def open_call(self, offset: int) -> tuple[Mention, int] | None:
        """The innermost call whose brackets are open here, and which argument this is."""
        depth = commas = 0
        for kind, piece in reversed(classified(self.text[:offset])):
            offset -= len(piece)
            if kind:
                continue
            if piece in (";", ":="):
                break
            depth += (piece in (")", "]")) - (piece in ("(", "["))
            commas += piece == "," and depth == 0
            if depth < 0:
                called = self.mention(len(self.text[:offset].rstrip()))
                if called and called.descriptions[0].kind == "routine":
                    return called, commas
                depth = commas = 0
        return None


def _moved(offset: int, old: str, new: str) -> int:
    """The place in `new` of one in `old`. One inside what differs goes to the start of that."""
    if old == new:
        return offset
    same_start = _shared(old, new)
    same_end = _shared(old[same_start:][::-1], new[same_start:][::-1])
    if offset >= len(old) - same_end:
        return offset + len(new) - len(old)
    return min(offset, same_start)


def _shared(one: str, other: str) -> int:
    """The length of their common start."""
    differences = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differences, min(len(one), len(other)))
