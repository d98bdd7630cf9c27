"""Cut text into rows of cells, a block of lines at a time, with array operations."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.data.cells import AnyIntake, Cells, Rows
from starlang.data.intake import Intake

BLANKS = " "
"""As a separator: any run of spaces and tabs."""

_BLOCK_BYTES = 1 << 18
_BYTES_PER_ROW, _BYTES_PER_CELL = 80, 16
_NEWLINE, _SPACE, _QUOTE = b'\n "'
# No UTF-8 text holds this byte, so it can stand for the content of a quoted cell.
_HIDDEN = 0xFF

Offsets = NDArray[Any]


def split(
    intake: AnyIntake, separator: str = BLANKS, comment_marks: str = "", loose: bool = False
) -> Rows[AnyIntake]:
    """The rows of `intake.data`, without blank and comment lines. Cells may be quoted.

    With `loose`, more passes for a plain cell: `"a" b`, and a mark with no blank after it, as #N/A.
    """
    data = intake.data
    most_rows, most_cells = _upper_counts(data, separator)
    size = 2 * len(data) + most_rows * _BYTES_PER_ROW + most_cells * _BYTES_PER_CELL
    intake.require_rows(len(data), size, lambda at: intake.line_at(max(at, 1)))
    visible, comments = _hide_quotes_and_comments(data, separator, comment_marks, loose)
    octets = np.frombuffer(visible, np.uint8)
    offset_type = np.int32 if len(data) < 1 << 31 else np.int64
    bounds = np.empty((2, most_cells), offset_type)
    shapes = np.empty((3, most_rows), offset_type)
    intake.held = bounds.nbytes + shapes.nbytes
    cell = row = 0
    for first, last in _blocks(visible):
        block = octets[first:last]
        starts, ends, widths, spans = (
            _cut_at_blanks(block) if separator == BLANKS else _cut_at(block, ord(separator))
        )
        bounds[0, cell : cell + len(starts)] = starts + first
        bounds[1, cell : cell + len(starts)] = ends + first
        kept = np.flatnonzero((widths > 0) | (spans > 1))
        firsts = np.cumsum(spans) - spans + cell
        shapes[:, row : row + len(kept)] = firsts[kept], widths[kept], spans[kept]
        cell, row = cell + len(starts), row + len(kept)
        intake.worked(last - first)
    (starts, ends), (firsts, widths, spans) = bounds[:, :cell], shapes[:, :row]
    if b'"' in data:
        if separator != BLANKS:
            _warn_of_swallowed_rows(intake, octets, separator, starts, ends, firsts, spans)
        data = _unquote(intake, octets, starts, ends, loose)
    cells = Cells(intake, data, starts, ends, intake.line_at, separator)
    return Rows(intake, cells, firsts, widths, spans, comments)


def _upper_counts(data: bytes, separator: str) -> tuple[int, int]:
    """At most how many rows and cells there are."""
    rows = gaps = 0
    for first, last in _blocks(data):
        block = np.frombuffer(data, np.uint8, last - first, first)
        newlines = int(np.count_nonzero(block == _NEWLINE))
        rows += newlines
        if separator == BLANKS:
            solid = _solid(block)
            gaps += int(np.count_nonzero(solid[:-1] > solid[1:]))
        else:
            gaps += newlines + int(np.count_nonzero(block == ord(separator)))
    return rows, gaps


def _blocks(data: bytes | bytearray) -> Iterator[tuple[int, int]]:
    """Runs of whole lines."""
    first = 1
    while first < len(data):
        last = data.find(b"\n", first + _BLOCK_BYTES) + 1 or len(data)
        yield first, last
        first = last


def _cut_at_blanks(block: NDArray[np.uint8]) -> tuple[Offsets, Offsets, Offsets, Offsets]:
    edges = np.flatnonzero(np.diff(_solid(block), prepend=False))
    starts, ends = edges[::2], edges[1::2]
    widths = np.diff(starts.searchsorted(np.flatnonzero(block == _NEWLINE)), prepend=0)
    return starts, ends, widths, widths


def _cut_at(block: NDArray[np.uint8], separator: int) -> tuple[Offsets, Offsets, Offsets, Offsets]:
    is_end = (block == separator) | (block == _NEWLINE)
    ends = np.flatnonzero(is_end)
    starts = np.concatenate(([0], ends[:-1] + 1))
    lasts = np.flatnonzero(block[ends] == _NEWLINE)
    solid = _solid(block)
    padded = np.flatnonzero((starts < ends) & ~(solid[starts] & solid[ends - 1]))
    if len(padded):
        marks = np.concatenate(([-1], np.flatnonzero(solid), [len(block)]))
        starts[padded] = np.minimum(marks[marks.searchsorted(starts[padded])], ends[padded])
        ends[padded] = np.maximum(marks[marks.searchsorted(ends[padded]) - 1] + 1, starts[padded])
    spans = np.diff(lasts, prepend=-1)
    last_filled = np.maximum.accumulate(np.where(starts < ends, np.arange(len(ends)), -1))
    return starts, ends, np.maximum(spans - (lasts - last_filled[lasts]), 0), spans


def _solid(block: NDArray[Any]) -> NDArray[np.bool_]:
    """Where there is no space, nor any of the codes from tab to carriage return."""
    solid: NDArray[np.bool_] = (block != _SPACE) & (block - np.uint8(9) > 4)
    return solid


def _hide_quotes_and_comments(
    data: bytes, separator: str, comment_marks: str, loose: bool
) -> tuple[bytes | bytearray, list[tuple[int, str]]]:
    """`data` at the same length, with comments blanked and each quoted cell made one word."""
    last = max(data.rfind(mark.encode()) for mark in '"' + comment_marks)
    if last < 0:
        return data, []
    mark = f"[{comment_marks}]" + r"(?=\s)" * loose if comment_marks else "(?!)"
    if separator == BLANKS:
        gap, indent, pad, inside = r"\n \t", r"[ \t]*+", "", r'[^"\n]'
        remark = r"|(?<=[ \t])(\#[ \t].*)" if "#" in comment_marks else ""
    else:
        indent = pad = "[ ]*+" if separator == "\t" else r"[ \t]*+"
        gap, inside, remark = rf"\n{separator}", '[^"]', ""
    # A quoted cell that holds no separator is one word already, and most are such.
    word = rf'"[^"{gap}]++"[{gap}]'
    pattern = (
        rf'[{gap}](?:{pad}(?!{word})("(?>{inside}*(?:""{inside}*)*)"){pad}(?=[{gap}])'
        rf"|(?<=\n){indent}({mark}.*){remark})"
    )
    visible = bytearray(data)
    comments = []
    for found in re.compile(pattern.encode()).finditer(data, 0, data.index(b"\n", last) + 1):
        group = found.lastindex or 0
        start, end = found.span(group)
        # Between separators, "" is an empty cell like any other.
        is_cell = group == 1 and (end - start > 2 or separator == BLANKS)
        visible[start:end] = (b"\xff" if is_cell else b" ") * (end - start)
        if group == 2:
            comments.append((start, found[2].decode()))
    return visible, comments


def _warn_of_swallowed_rows(
    intake: Intake,
    visible: NDArray[np.uint8],
    separator: str,
    starts: Offsets,
    ends: Offsets,
    firsts: Offsets,
    spans: Offsets,
) -> None:
    """Two stray quotes, such as inch marks, make one cell of all the rows between them."""
    data, mark = intake.data, separator.encode()
    # A mark with a blank after it is punctuation, unless the table's own are written so.
    punctuation = mark + b" " if mark + b" " not in data[: data.index(b"\n", 1)] else b"\0"
    hidden = np.flatnonzero(visible[starts] == _HIDDEN)
    # One search for all: each would convert the whole of `firsts` to the type of its key.
    own_spans = spans[firsts.searchsorted(hidden, side="right") - 1].tolist()
    quoted = zip(starts[hidden].tolist(), ends[hidden].tolist(), own_spans, strict=True)
    for start, end, span in quoted:
        if b"\n" not in (text := data[start:end]):
            continue
        breaks = text.count(b"\n") - text.count(b"\n\n")
        # Each swallowed row leaves separators in the cell, even if it is short.
        if span == 1 or text.count(mark) - text.count(punctuation) >= max(breaks, span // 2):
            return intake.warn(
                f'{intake.line_at(start)}: a quote (") opens a cell that ends on '
                f"{intake.line_at(end)}, though the lines look like records. If they are, "
                'put quotes round each cell that holds one, and double its own: "2"" pipe".'
            )
    return None


def _unquote(
    intake: Intake, visible: NDArray[np.uint8], starts: Offsets, ends: Offsets, loose: bool
) -> bytes:
    """Move each quoted cell's bounds inside its quotes, and give the text with `""` undoubled."""
    initials = visible[starts]
    hidden, words = np.flatnonzero(initials == _HIDDEN), np.flatnonzero(initials == _QUOTE)
    stray = (visible[ends[words] - 1] != _QUOTE) | (ends[words] - starts[words] < 2)
    for start, end in zip(starts[words[stray]], ends[words[stray]], strict=True):
        if not loose or intake.data.count(b'"', start, end) % 2:
            cause = 'a cell opens with a quote (") and does not end with one'
            raise intake.fault(cause, intake.line_at(start))
    for quoted in (hidden, words[~stray]):
        starts[quoted] += 1
        ends[quoted] -= 1
    if b'""' not in intake.data:
        return intake.data
    data = bytearray(intake.data)
    spans = zip(hidden, starts[hidden].tolist(), ends[hidden].tolist(), strict=True)
    for cell, start, end in spans:
        if b'"' in (content := data[start:end]):
            content = content.replace(b'""', b'"')
            data[start : start + len(content)] = content
            ends[cell] = start + len(content)
    return bytes(data)
