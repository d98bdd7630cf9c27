"""Detect the separator of a table of text: tab, semicolon, comma, bar or blanks."""

import re
from itertools import dropwhile

from starlang.data.intake import Intake
from starlang.data.numbers import is_number
from starlang.data.splitting import BLANKS

_SEPARATORS = "\t;,|"
"""In order of preference: a comma among semicolons is more likely part of a name or a number."""
_DECIMAL = r"[-+]?[\d.]++,\d++([eE][-+]?\d+)?"
_QUOTED = r'(?<![^\s;,|])"[^"]*+(""[^"]*+)*"'
# "Source: ONS", "Notes:", "All figures are provisional." and "* estimated"
_PUNCTUATED = r"(?s).*:(\s.*)?|\S*+\s.*[.!)]|[^\w\s]\S*+\s.*"
_SAMPLE_LINES = 100
_SAMPLE_WIDTH = 2000


def find_separator(intake: Intake, blanks: bool = True) -> str:
    """The one that a first line such as `sep=;` states, else the likeliest. That line is removed.

    Without `blanks`, text that shows no separator is a single column.
    """
    if stated := re.match(rb'(?i)\n"?sep=([\t;,| ])"?[;,]*(?=\n)', intake.data):
        intake.data = b"\n" + intake.data[stated.end() :]
        return stated[1].decode()
    if not blanks:
        return _between_columns(intake.data)
    lines = _sample(intake.data)
    counts = {mark: [_count(mark, line) for line in lines] for mark in _SEPARATORS}

    def support(mark: str) -> tuple[int, int]:
        return sum(found > 0 for found in counts[mark]), sum(found > 1 for found in counts[mark])

    best = max(_SEPARATORS, key=lambda mark: (support(mark)[0], support(mark)[1] > 0))
    # In a short file, titles may outnumber the rows below them.
    if not lines or (2 * support(best)[0] <= len(lines) and not all(counts[best][-2:])):
        return BLANKS
    return BLANKS if _blanks_fit_better(best, lines) else best


def _between_columns(data: bytes) -> str:
    """Titles may hold any punctuation, so this is the mark that reaches furthest up from below."""
    start = data[: _SAMPLE_LINES * _SAMPLE_WIDTH].decode(errors="ignore")
    lines = [line for line in _sample(re.sub(_QUOTED, "q", start).encode()) if line.strip()]
    lines = _above_footnotes(lines)

    def support(mark: str) -> tuple[bool, int, int]:
        inside = [line for line in lines if _count(mark, line.strip())]
        held = [_count(mark, line) > 0 for line in reversed(lines)]
        reach = [*held, False].index(False) if inside else 0
        # Below the table may stand a remark, or a row that is cut short.
        is_usual = 2 * len(inside) > len(lines) and (
            re.search(r"\d", "".join(inside)) or not re.fullmatch(r"[-+.\deq]+", lines[-1].strip())
        )
        is_in_all = bool(inside) and all(mark in line for line in lines)
        return is_in_all, reach, len(inside) * bool(reach or is_usual)

    best = max(_SEPARATORS, key=support)
    return best if any(support(best)) else ","


def is_punctuated(text: str) -> bool:
    """Whether it is punctuated as a sentence is, and a name seldom."""
    return bool(re.fullmatch(_PUNCTUATED, text))


def _above_footnotes(lines: list[str]) -> list[str]:
    """Without the prose under a table, whose commas would be taken for the table's."""

    def is_prose(line: str) -> bool:
        marks = re.sub(r"[;,|] |(?<=\d),(?=\d{3}\b)", "", line.rstrip(_SEPARATORS + " "))
        return any(map(str.isalpha, line)) and not set(marks) & set(_SEPARATORS)

    table = list(dropwhile(is_prose, reversed(lines)))[::-1]
    if len(table) < 2 or not any(map(is_punctuated, lines[len(table) :])):
        return lines
    is_table = any(_count(mark, table[-1]) and _count(mark, table[-2]) for mark in _SEPARATORS)
    return table if is_table else lines


def _sample(data: bytes) -> list[str]:
    """The first lines that are no comments, with each quoted cell cut down to a letter."""
    lines = []
    for found in re.finditer(rb"\n(?![ \t]*+[#%\n])(.+)", data):
        line = found[1][:_SAMPLE_WIDTH].decode(errors="ignore")
        lines.append(re.sub(_QUOTED, "q", line))
        if len(lines) == _SAMPLE_LINES:
            break
    return lines


def _count(mark: str, line: str) -> int:
    """How often `mark` separates cells. A tab beside another separator is only padding."""
    if mark == "\t":
        line = re.sub(r"(?<=[;,|])\t+|\t++(?=[;,|])", "", line)
    cells = line.rstrip(mark + " ")
    return cells.count(mark) or (line.count(mark) if len(cells.split()) < 2 else 0)


def _blanks_fit_better(mark: str, lines: list[str]) -> bool:
    """Whether the commas are decimal marks, or the tabs are mixed with blanks or repeated."""
    body = [line for line in lines if re.search(r"\d", line)]
    words = [line.split() for line in body]
    if mark == "," and body:
        decimal = all(re.fullmatch(_DECIMAL, word) for row in words for word in row if "," in word)
        return decimal and all(len(row) > 1 for row in words[1:-1]) and max(map(len, words)) > 2
    if mark != "\t" or len({len(row) for row in words}) != 1:
        return False
    cells = [line.split("\t") for line in body]
    spaced = any(" " in cell.strip() for row in cells for cell in row)
    if spaced:
        pairs = all(len(row) == 2 and is_number(row[1].strip()) for row in cells)
        return pairs or all(is_number(word) for row in words for word in row)
    # Empty cells between tabs are padding, unless they leave the table square.
    widths = {len(row) for row in cells}
    return len(widths) > 1 and max(widths) not in (len(body), len(body) + 1)
