"""Source text, places in it, and messages that point at them."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

from starlang.base.errors import StarError
from starlang.base.text import display_width

MOST_DIAGNOSTICS = 100
OPERATORS_UNIT = "built_in/operators.star"
"""In stdlib/. Its routines carry out the operators on tables."""
_EXCERPT_WIDTH = 120


class Source:
    """One file's text. A fault inside a `library` file is reported at its caller."""

    def __init__(self, name: str, text: str, library: bool = False) -> None:
        self.name, self.text, self.library = name, text, library

    @property
    def is_operators(self) -> bool:
        return self.library and self.name == f"stdlib/{OPERATORS_UNIT}"

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return list(accumulate((len(line) + 1 for line in self.lines), initial=0))

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column of a character, both from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1


class Span(NamedTuple):
    """The characters of `source` from `start` up to `end`."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.locate(self.start)[0]

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def place(self) -> str:
        line, column = self.source.locate(self.start)
        return f"{self.source.name}:{line}:{column}"

    def to(self, last: "Span") -> "Span":
        return Span(self.source, self.start, last.end)

    def excerpt(self) -> str:
        """The place, and its first line with the span marked."""
        number, column = self.source.locate(self.start)
        line = self.source.lines[number - 1].replace("\t", " ").removesuffix("\r")
        first = max(0, column - 1 - _EXCERPT_WIDTH * 2 // 3)
        line, start = line[first : first + _EXCERPT_WIDTH], column - 1 - first
        marks = "^" * max(1, display_width(line[start : start + self.end - self.start]))
        gutter = " " * len(str(number))
        return (
            f"{gutter}--> {self.place}\n{gutter} |\n{number} | {line}\n"
            f"{gutter} | {' ' * display_width(line[:start])}{marks}"
        )


class Diagnostic(NamedTuple):
    span: Span
    message: str
    help: str = ""
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        text = f"{self.message}\n{self.span.excerpt()}"
        return (
            f"{text}\n{' ' * len(str(self.span.line))} = help: {self.help}" if self.help else text
        )


class SourceError(StarError):
    """One or more faults in STAR source text. Its text shows the first of them."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        self.diagnostics = diagnostics
        text = "\n\nerror: ".join(map(str, diagnostics[:MOST_DIAGNOSTICS]))
        more = len(diagnostics) - MOST_DIAGNOSTICS
        super().__init__(f"{text}\n\n... and {more:,} more errors" if more > 0 else text)

    def __reduce__(self) -> tuple[object, ...]:
        return SourceError, (self.diagnostics,)


def refusal(span: Span, message: str, help: str = "") -> SourceError:
    return SourceError([Diagnostic(span, message, help)])
