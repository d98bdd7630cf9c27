"""A result as HTML tables, for a notebook."""

from collections.abc import Iterable
from html import escape

from starlang.base.text import printable
from starlang.report.sheet import Sheet, SourceLine, shortened
from starlang.report.text_report import sections
from starlang.results.findings import Findings

# These classes stop Jupyter from reading a `$` in a name as the start of a formula.
_OPENING = '<div class="starlang tex2jax_ignore mathjax_ignore">'


def as_html(findings: Findings) -> str:
    parts = (_part(part) for section in sections(findings) for part in section)
    return f"{_OPENING}{''.join(parts)}</div>"


def _part(part: str | Sheet | SourceLine) -> str:
    if isinstance(part, Sheet):
        body = "".join(_row("td", row) for row in part.rows)
        return f"<table><thead>{_row('th', part.header)}</thead><tbody>{body}</tbody></table>"
    if isinstance(part, SourceLine):
        return f"<pre>{part.line} | {_text(part.text)}</pre>"
    return f"<pre>{_text(part)}</pre>" if "\n" in part else f"<p>{_text(part)}</p>"


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_text(shortened(cell))}</{tag}>" for cell in cells) + "</tr>"


def _text(text: str) -> str:
    return escape(printable(text, keep="\n\t"))
