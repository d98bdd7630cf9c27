"""A report is laid out once, in sections, and then shown as text or as HTML."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from starlang.base.text import printable
from starlang.report.colour import paint, paint_star
from starlang.report.table import format_table

CHANGED = "*"
WHOLE = "--format csv or json gives all"


class Sheet(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class Code(NamedTuple):
    """A line of STAR."""

    line: int
    text: str


Section = Sequence[str | Sheet | Code]
"""Lines of text and tables that stand together."""


def sections_as_text(sections: Iterable[Section], colour: bool = False) -> str:
    return "\n".join(
        "".join(_as_text(part, colour) for part in section) for section in sections if section
    )


def _as_text(part: str | Sheet | Code, colour: bool) -> str:
    if isinstance(part, str):
        return printable(part, keep="\n\t") + "\n"
    if isinstance(part, Code):
        text = printable(part.text, keep="\t")
        return f"{part.line} | {paint_star(text) if colour else text}\n"
    table = format_table(*part)
    if colour:
        return re.sub(r"(?<!\S)[\d.inf-]+\*(?!\S)", lambda cell: paint(cell[0], "changed"), table)
    return table
