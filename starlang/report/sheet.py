"""A report is laid out once, in sections, and then shown as text or as HTML."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from starlang.base.text import display_width, printable
from starlang.report.colour import paint, paint_star
from starlang.results.codes import Integers

CHANGED, ELLIPSIS = "*", "..."
WHOLE = "--format csv or json gives all"
_MOST_CHARACTERS, _KEPT_CHARACTERS = 500, 60
_NUMBER = re.compile(r"(-?[\d.,]+(e[-+]?\d+)?%?|-?inf|-|)[* ]?")


class Sheet(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class SourceLine(NamedTuple):
    line: int
    text: str


Section = Sequence[str | Sheet | SourceLine]
"""Lines of text and tables that stand together."""

ColumnsAt = Callable[[Integers], Mapping[str, Sequence[Any]]]
"""Gives each column's heading, and its cells in these rows."""


def sections_as_text(sections: Iterable[Section], colour: bool = False) -> str:
    return "\n".join(
        "".join(_as_text(part, colour) for part in section) for section in sections if section
    )


def _as_text(part: str | Sheet | SourceLine, colour: bool) -> str:
    if isinstance(part, str):
        return printable(part, keep="\n\t") + "\n"
    if isinstance(part, SourceLine):
        text = printable(part.text, keep="\t")
        return f"{part.line} | {paint_star(text) if colour else text}\n"
    table = format_table(*part)
    if colour:
        return re.sub(r"(?<!\S)[\d.inf-]+\*(?!\S)", lambda cell: paint(cell[0], "changed"), table)
    return table


def format_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns under a ruled header. Columns of numbers are set to the right."""
    columns = []
    for title, *cells in zip(header, *rows, strict=True):
        texts = [printable(shortened(text)) for text in (title, *cells)]
        width = max(map(display_width, texts))
        numeric = all(_NUMBER.fullmatch(cell) for cell in cells)
        padded = [_pad(text, width, numeric) for text in texts]
        columns.append([padded[0], "-" * width, *padded[1:]])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*columns, strict=True))


def abridge(count: int, most: int) -> list[int | None]:
    """The indices to show of `count`: all, or both ends with None for the gap."""
    if count <= most:
        return list(range(count))
    ends = min(most // 2, 10)
    return [*range(ends), None, *range(count - ends, count)]


def abridged_sheet(
    count: int, most: int, columns_at: ColumnsAt, as_text: Callable[[Any], str]
) -> Sheet:
    """A table of `count` rows, of which only those that are shown are worked out."""
    places = abridge(count, most)
    columns = columns_at(np.array([at for at in places if at is not None], np.int64))
    rows = ([*map(as_text, row)] for row in zip(*columns.values(), strict=True))
    gap = [ELLIPSIS] * len(columns)
    return Sheet(list(columns), [gap if at is None else next(rows) for at in places])


def shortened(text: str) -> str:
    """One value, or its start if it is too long to read."""
    if len(text) <= _MOST_CHARACTERS:
        return text
    return f"{text[:_KEPT_CHARACTERS]}{ELLIPSIS} (abridged from {len(text):,} characters; {WHOLE})"


def _pad(text: str, width: int, to_the_right: bool) -> str:
    padding = " " * (width - display_width(text))
    return padding + text if to_the_right else text + padding
