"""Settle a large CSV file's dialect and header from its ends, and check that its lines are regular.

A regular line is one whole record in UTF-8, with quotes only round whole cells. Any parser reads
such lines alike. All else calls for our own reader, with its notes and its refusals.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.feedback import collecting_notes, listening
from starlang.data.batches import Source
from starlang.data.cells import Rows
from starlang.data.column import RawColumns
from starlang.data.header import columns_of_rows
from starlang.data.intake import Intake
from starlang.data.loading import as_lines

Splitter = Callable[[Intake], Rows[Intake]]
"""Our own reader's way from bytes to rows."""

BLOCK_BYTES = 1 << 21
_COLUMNS_PER_BLOCK = 128
# More lines than any rule of our reader takes as its sample.
_HEAD_LINES, _LEAST_RECORDS, _TAIL_LINES = 400, 200, 40
_LONGEST_LINE = 1 << 20
_NEWLINE, _RETURN, _QUOTE = b'\n\r"'


class IrregularError(Exception):
    """The file is for our own reader."""


class CsvLayout(NamedTuple):
    head: RawColumns
    """The first records, as our reader has them."""
    notes: list[str]
    separator: str
    fields: int
    """The cells of a line. Some programs end each with a separator, which makes a spare one."""
    first_line: int
    blocks: list[slice]
    """Runs of whole lines, which between them hold all the records."""


def require(is_regular: object) -> None:
    if not is_regular:
        raise IrregularError


def find_layout(source: Source, intake: Intake, split: Splitter) -> CsvLayout:
    with source.opened() as stream:
        lines = [stream.readline(_LONGEST_LINE) for _ in range(_HEAD_LINES)]
    require(all(line.endswith(b"\n") for line in lines))
    rows, head, notes = _read_alone(lines, intake, split)
    above, separator, fields = _HEAD_LINES - head.length, rows.cells.separator, int(rows.spans[-1])
    require(head.length >= _LEAST_RECORDS and separator in ",;|\t")
    require(head.place(0) == f"line {above + 1}" and fields - len(head.names) in (0, 1))
    # An empty first column, and one that R writes no heading for, are judged by every row.
    table = rows[-head.length - 1 :]
    require(table.spans[0] >= len(head.names) and not table.margin())

    start = sum(map(len, lines[:above]))
    last = max(start, source.size - _LONGEST_LINE)
    tail = source.read(slice(last, source.size)).rstrip(b"\r\n")
    last_lines = [line + b"\n" for line in tail.rsplit(b"\n", _TAIL_LINES)[1:]]
    # Totals and footnotes stand at the end, and our reader knows them.
    _, ends, more_notes = _read_alone(lines + last_lines, intake, split)
    require(last_lines and more_notes == notes and ends.length == head.length + len(last_lines))
    step = BLOCK_BYTES * (1 + fields // _COLUMNS_PER_BLOCK)
    blocks = _cut(source, start, last + len(tail), step)
    return CsvLayout(head, notes, separator, fields, above + 1, blocks)


def _read_alone(
    lines: list[bytes], intake: Intake, split: Splitter
) -> tuple[Rows[Intake], RawColumns, list[str]]:
    """What our reader would make of a file of these lines, and what it would say."""
    text = b"".join(lines)
    require(b"\r" not in normalized(text).replace(b"\r\n", b""))
    try:
        with listening(None), collecting_notes() as notes:
            rows = split(replace(intake, data=text))
            return rows, columns_of_rows(rows), notes
    except InputError:
        raise IrregularError from None


def _cut(source: Source, start: int, end: int, step: int) -> list[slice]:
    cuts = [start]
    with source.opened() as stream:
        while cuts[-1] < end:
            stream.seek(cuts[-1] + step)
            require(len(stream.readline(_LONGEST_LINE)) < _LONGEST_LINE)
            cuts.append(min(stream.tell(), end))
    return [slice(*pair) for pair in pairwise(cuts)]


def normalized(text: bytes) -> bytes:
    """The characters as our reader has them, if they are plainly UTF-8."""
    require(b"\0" not in text and b"\x1a" not in text)
    if text.isascii():
        return text
    # Most text needs no change, as its characters beyond ASCII show, each run with the one before.
    octets = np.frombuffer(text, np.uint8)
    chosen = octets > 127
    chosen[:-1] |= chosen[1:]
    runs = octets[chosen].tobytes()
    try:
        return text if as_lines(runs.decode())[1:-1] == runs else as_lines(text.decode())[1:-1]
    except UnicodeDecodeError:
        raise IrregularError from None


def count_records(text: bytes, layout: CsvLayout) -> int:
    """The number of lines, which must be regular. The parser is left to count their cells."""
    octets, separator = np.frombuffer(text, np.uint8), ord(layout.separator)
    # Flipping this bit puts the quote next above the control codes, so one test finds them all.
    marks = np.flatnonzero(octets ^ np.uint8(2) <= _QUOTE ^ 2)
    found = octets.take(marks)
    newlines, returns, quotes = (marks[found == code] for code in (_NEWLINE, _RETURN, _QUOTE))
    require(_all_among(octets.take(returns + 1), _NEWLINE) and len(quotes) % 2 == 0)
    # A doubled quote closes a cell and opens it again. Before the first byte comes the last.
    require(_all_among(octets.take(quotes[::2] - 1), separator, _NEWLINE, _QUOTE))
    require(_all_among(octets.take(quotes[1::2] + 1), separator, _NEWLINE, _RETURN, _QUOTE))
    if layout.fields > len(layout.head.names):
        finals = newlines - 1 - (octets.take(newlines - 1) == _RETURN)
        require(_all_among(octets.take(finals), separator))
    starts = np.append(0, newlines[:-1] + 1)
    initials = octets.take(starts + (octets.take(starts) == _QUOTE))
    if ((initials <= ord("#")) | (initials == separator)).any():
        require(not re.search(_no_record(layout.separator), b"\n" + text))
    return len(newlines)


def _no_record(separator: str) -> bytes:
    """A pattern for a line with no cell filled, or with only a first that could be a comment."""
    blanks, text = rf'[ \t\v\f"{separator}]*+', rf"[^\n{separator}]*+"
    return rf'\n{blanks}(?:(?<=")#(?:""|[^"\n])*+|#{text})?{blanks}\r?\n'.encode()


def _all_among(octets: NDArray[np.uint8], *codes: int) -> bool:
    return bool(np.logical_or.reduce([octets == code for code in codes]).all())
