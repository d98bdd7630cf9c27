"""Settle a large CSV file's dialect and header from its ends, and check that its lines are regular.

A regular line is empty, or one whole record in UTF-8 with quotes only round whole cells, which may
hold line breaks. Any parser reads such lines alike.
All else calls for our own reader, with its notes and its refusals.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate, islice, pairwise
from typing import IO, NamedTuple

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
_HEAD_LINES, _LEAST_RECORDS, _TAIL_LINES, _LEAST_LAST_RECORDS = 400, 150, 150, 35
_LONGEST_LINE, _QUOTE_REACH = 1 << 20, 1 << 16
_NEWLINE, _RETURN, _QUOTE = b'\n\r"'


class IrregularError(Exception):
    """The file is for our own reader."""


class CsvLayout(NamedTuple):
    head: RawColumns
    """The first records, as our reader has them."""
    notes: Callable[[int], list[str]]
    """What our reader says of the file's ends, given the line breaks in all the blocks."""
    separator: str
    fields: int
    """The cells of a line. Some programs end each with a separator, which makes a spare one."""
    first_line: int
    blocks: list[slice]
    """Runs of whole lines, which between them hold all the records."""
    is_crlf: bool
    has_spaced_cells: bool
    """Whether the first line has a blank after a separator."""


class Block(NamedTuple):
    text: bytes
    records: int
    breaks: int


def require(is_regular: object) -> None:
    if not is_regular:
        raise IrregularError


def find_layout(source: Source, intake: Intake, split: Splitter) -> CsvLayout:
    with source.opened() as stream:
        lines = list(islice(_whole_lines(stream), _HEAD_LINES))
    require(len(lines) == _HEAD_LINES and lines[0].count(b"\n") == 1)
    top = b"".join(lines)
    rows, head, _ = _read_alone(top, intake, split)
    separator, fields = rows.cells.separator, int(rows.spans[-1])
    require(head.length >= _LEAST_RECORDS and separator in ",;|\t")
    require(head.place(head.length - 1) == rows.place(-1) and fields - len(head.names) in (0, 1))
    # An empty first column, and one that R writes no heading for, are judged by every row.
    table = rows[-head.length - 1 :]
    require(table.spans[0] >= len(head.names) and not table.margin())
    first_line = _line_number(head, 0)
    start = len(top) - len(top.split(b"\n", first_line - 1)[-1])

    # Totals and footnotes stand at the end, and our reader knows them.
    with source.opened() as stream:
        _seek_line(stream, max(start, source.size - max(len(top), _LONGEST_LINE)), separator)
        last_lines = list(_whole_lines(stream))[-_TAIL_LINES:]
    bottom, above = b"".join(last_lines), top.count(b"\n")
    _, ends, said = _read_alone(top + bottom, intake, split)
    require(ends.names == head.names and ends.length >= head.length + _LEAST_LAST_RECORDS)
    last = _line_number(ends, ends.length - 1) - above
    reached = accumulate(line.count(b"\n") for line in last_lines[:-1])
    records = b"".join(last_lines[: 1 + sum(count < last for count in reached)])

    def notes(breaks: int) -> list[str]:
        left_out = first_line - 1 + breaks - above - _ended(records).count(b"\n")
        numbered = replace(intake, left_out=(above, left_out))
        return said and _read_alone(top + bottom, numbered, split)[2]

    step, end = BLOCK_BYTES * (1 + fields // _COLUMNS_PER_BLOCK), source.size - len(bottom)
    blocks = [*_cut(source, start, end, step, separator), slice(end, end + len(records))]
    is_spaced = f"{separator} ".encode() in rows.intake.data[: rows.intake.data.index(b"\n", 1)]
    is_crlf = lines[0].endswith(b"\r\n")
    return CsvLayout(head, notes, separator, fields, first_line, blocks, is_crlf, is_spaced)


def _line_number(columns: RawColumns, row: int) -> int:
    return int(columns.place(row).removeprefix("line "))


def _read_alone(
    text: bytes, intake: Intake, split: Splitter
) -> tuple[Rows[Intake], RawColumns, list[str]]:
    """What our reader would make of a file of this text, and what it would say."""
    require(b"\r" not in normalized(text).replace(b"\r\n", b""))
    try:
        with listening(None), collecting_notes() as notes:
            rows = split(replace(intake, data=text))
            return rows, columns_of_rows(rows), notes
    except InputError:
        raise IrregularError from None


def _whole_lines(stream: IO[bytes], is_quoted: bool = False) -> Iterator[bytes]:
    """The lines from here on. One that ends within quotes goes on to where they close."""
    line = bytearray()
    while piece := stream.readline(_LONGEST_LINE):
        line += piece
        require(len(line) < _LONGEST_LINE)
        if not (is_quoted := is_quoted != piece.count(b'"') % 2):
            yield bytes(line)
            line.clear()
    if line:
        yield bytes(line)


def _seek_line(stream: IO[bytes], offset: int, separator: str) -> None:
    """Go to the next line that starts outside quotes. A wrong guess makes its block irregular."""
    stream.seek(offset)
    near = stream.read(_QUOTE_REACH)
    # Only within a quoted cell can a quote follow an ordinary character.
    inner = re.search(rf'"(?<=[^\n"{separator}]")'.encode(), near)
    stream.seek(offset)
    next(_whole_lines(stream, bool(inner and near.count(b'"', 0, inner.end()) % 2)), None)


def _cut(source: Source, start: int, end: int, step: int, separator: str) -> list[slice]:
    cuts = [start]
    with source.opened() as stream:
        while cuts[-1] < end:
            _seek_line(stream, cuts[-1] + step, separator)
            cuts.append(min(stream.tell(), end))
    return [slice(*pair) for pair in pairwise(cuts)]


def _ended(text: bytes) -> bytes:
    return text if text.endswith(b"\n") else text + b"\n"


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


def regular_block(text: bytes, layout: CsvLayout) -> Block:
    """Check that these lines are regular. The parser is left to count their cells."""
    text = _ended(normalized(text))
    octets, separator = np.frombuffer(text, np.uint8), ord(layout.separator)
    # Flipping this bit puts the quote next above the control codes, so one test finds them all.
    marks = np.flatnonzero(octets ^ np.uint8(2) <= _QUOTE ^ 2)
    found = octets.take(marks)
    newlines, returns, quotes = (marks[found == code] for code in (_NEWLINE, _RETURN, _QUOTE))
    require(_all_among(octets.take(returns + 1), _NEWLINE) and len(quotes) % 2 == 0)
    # A doubled quote closes a cell and opens it again. Before the first byte comes the last.
    require(_all_among(octets.take(quotes[::2] - 1), separator, _NEWLINE, _QUOTE))
    require(_all_among(octets.take(quotes[1::2] + 1), separator, _NEWLINE, _RETURN, _QUOTE))
    is_quoted = np.logical_xor.accumulate(found == _QUOTE)[found == _NEWLINE]
    ends = newlines[~is_quoted]
    starts, finals = np.append(0, ends[:-1] + 1), ends - 1 - (octets.take(ends - 1) == _RETURN)
    starts, finals = starts[starts <= finals], finals[starts <= finals]
    # In a single column, an empty line is a missing value.
    require(layout.fields > 1 or len(starts) == len(newlines))
    if layout.fields > len(layout.head.names):
        require(_all_among(octets.take(finals), separator))
    initials = octets.take(starts + (octets.take(starts) == _QUOTE))
    if ((initials <= ord("#")) | (initials == separator)).any():
        odd = [each.start() for each in re.finditer(_no_record(layout.separator), b"\n" + text)]
        require(not np.isin(odd, starts).any())
    if is_quoted.any():
        _require_no_swallowed_rows(octets, quotes, newlines[is_quoted], layout)
        text = text.replace(b"\r\n", b"\n") if layout.is_crlf else text
    return Block(text, len(starts), len(newlines))


def _no_record(separator: str) -> bytes:
    """A pattern for a line with no cell filled, or with only a first that could be a comment."""
    blanks, text = rf'[ \t\v\f"{separator}]*+', rf"[^\n{separator}]*+"
    return rf'\n(?={blanks}(?:(?<=")#(?:""|[^"])*+|#{text})?{blanks}\r?\n)'.encode()


def _require_no_swallowed_rows(
    octets: NDArray[np.uint8], quotes: NDArray[np.intp], breaks: NDArray[np.intp], layout: CsvLayout
) -> None:
    """Our reader warns of a cell with line `breaks` that holds separators as records would."""
    opens = quotes[::2][octets.take(quotes[::2] - 1) != _QUOTE]
    closes = quotes[1::2][octets.take(quotes[1::2] + 1) != _QUOTE]
    cells = closes.searchsorted(breaks)
    marks = np.flatnonzero(octets == ord(layout.separator))
    marks = marks if layout.has_spaced_cells else marks[octets.take(marks + 1) != ord(" ")]
    held = marks.searchsorted(closes[cells]) - marks.searchsorted(opens[cells])
    require(held.max() < layout.fields // 2)


def breaks_above(text: bytes, separator: str, row: int, column: int) -> int:
    """The line breaks before a cell of a regular block."""
    octets = np.frombuffer(text, np.uint8)
    is_bare = ~np.logical_xor.accumulate(octets == _QUOTE)
    starts = np.append(0, np.flatnonzero(is_bare & (octets == _NEWLINE))[:-1] + 1)
    start = starts[~np.isin(octets[starts], [_NEWLINE, _RETURN])][row]
    marks = np.flatnonzero((is_bare & (octets == ord(separator)))[start:])
    return text.count(b"\n", 0, start + (marks[column - 1] if column else 0))


def _all_among(octets: NDArray[np.uint8], *codes: int) -> bool:
    return bool(np.logical_or.reduce([octets == code for code in codes]).all())
