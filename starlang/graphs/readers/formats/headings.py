"""The header of a list of arcs: whether there is one, where, and which columns are the ends."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

from starlang.data.numbers import is_number, natural_number
from starlang.data.splitting import BLANKS
from starlang.graphs.readers.columns import NO_ARC, WEIGHT_NAMES, simplified
from starlang.graphs.readers.intake import GraphRows

MOST_TITLE_ROWS = 30

_SAMPLE_ROWS = 200
_THING = "(?:node|vertex|station|stop|city|airport|point)?(?:id|name|code|label)?"
# Each pair names a tail and a head. Earlier pairs are preferred: "start" may be a time.
_ENDS = (
    ("source|src|from|origin|orig|tail", "target|tgt|trg|dst|dest|destination|to|head|sink"),
    ("start|init|parent|sender", "end|term|child|receiver|recipient|ziel"),
    (
        "von|de|da|van|desde|origen|origem|от|откуда|из",
        "nach|à|vers|a|naar|hasta|destino|до|куда|в",
    ),
    ("u", "v"),
    ("i", "j"),
)
# These may as well head times, so they never choose columns. They only tell tails from heads.
_TRAVEL = ("departure|depart", "arrival|arrive")


class Header(NamedTuple):
    names: list[str] | None
    first_arc: int
    """The rows before this one are the header and the titles above it."""


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns whose names say that they hold tails and heads."""
    plain = [simplified(name) for name in names[:100]]
    for pair in _ENDS:
        patterns = [re.compile(f"{_THING}(?:{words}){_THING}") for words in pair]
        tail, head = ([k for k, name in enumerate(plain) if p.fullmatch(name)] for p in patterns)
        if tail and head:
            return tail[0], head[0]
    for index, name in enumerate(plain):
        # Such as station1 and station2, or node_a and node_b.
        twin = name[:-1] + {"1": "2", "a": "b"}.get(name[-1:], "?")
        if len(name) > 2 and twin in plain:
            return index, plain.index(twin)
    return None


def end_named(name: str) -> Literal["tail", "head"] | None:
    """Which end of an arc a heading names by itself. A single letter names neither."""
    for pair in (*_ENDS, _TRAVEL):
        tail, head = (
            re.fullmatch(f"{_THING}({words}){_THING}", simplified(name)) for words in pair
        )
        if (found := tail or head) and len(found[1]) > 1:
            return "tail" if tail else "head"
    return None


def find_header(rows: GraphRows) -> Header:
    """Tell the header and titles from arcs. A row that names known vertices is never dropped."""
    sample = [rows.row(index) for index in range(min(len(rows), _SAMPLE_ROWS))]
    widths = Counter(map(len, reversed(sample)))
    width = max(widths, key=lambda each: (widths[each] if each > 1 else 0, each))
    heading = [_is_heading(sample, k) for k in range(min(len(sample), MOST_TITLE_ROWS))]
    ragged = rows.cells.separator != BLANKS
    for index, is_heading in enumerate(heading):
        fits = len(sample[index]) == width or (ragged and len(sample[index]) > width)
        if is_heading and fits and all(_is_title(sample, k, width) for k in range(index)):
            # Of a title and a header that both look the part, the header is the lower.
            while heading[index + 1 :][:1] == [True] and named_ends(sample[index + 1]):
                index += 1
            return Header(sample[index], index + 1)
    if heading[0] and named_ends(sample[0]):
        return Header(sample[0], 1)
    start = 0
    while start < len(heading) - 1 and _is_lone_title(sample, start):
        start += 1
    return Header(_commented_header(rows, start, len(sample[start])), start)


def _is_heading(sample: list[list[str]], index: int) -> bool:
    row, below = sample[index], sample[index + 1 :]
    if len(row) < 2:
        return False
    ends, has_number = named_ends(row), any(map(is_number, row))
    if not has_number and any(simplified(name) in WEIGHT_NAMES for name in row) and len(row) > 2:
        return True
    if _heads_numbered_rows(row, below):
        return True
    if _recurs([row[end] for end in ends or (0, 1)], below):
        return False
    roles = {end_named(name) for name in row[:2] if len(name) > 3}
    if below and not ends and not has_number and roles == {"tail", "head"}:
        return True
    numeric = [_is_numeric(below, column) for column in range(min(len(row), 100))]
    if ends:
        # "n1 n2" and "u v" may as well be arcs. "from,to,2019" is hardly one.
        if re.fullmatch(f"{_THING}(?:{_ENDS[0][0]}){_THING}", simplified(row[ends[0]])):
            return not has_number or (len(below) > 0 and not index)
        vertex_like = {re.sub(r"\d+|.$", "", cell) for other in below for cell in other[:2]}
        stem = re.sub(r"\d+|.$", "", row[ends[0]])
        return not has_number and (any(numeric) or (bool(below) and stem not in vertex_like))
    # Words above numbers are headings, but for the likes of NA and #DIV/0!, and "5 km".
    above = [name for name, is_numeric in zip(row, numeric, strict=False) if is_numeric]
    spoilt = any(re.match(r"[-+#?\d]", name) or name.lower() in NO_ARC - {""} for name in above)
    return any(above) and not has_number and not spoilt


def _heads_numbered_rows(row: list[str], below: list[list[str]]) -> bool:
    """Whether this is a header as R and pandas write it, with a blank above the rows' numbers."""
    if len(row) < 3 or row[0] or not all(row[1:]) or not below:
        return False
    numbers = {natural_number(other[0]) for other in below}
    if None in numbers or len(numbers) < len(below):
        return False
    if row[1:] in (["0", "1"], ["0", "1", "2"]):
        # With fewer rows of numbers than columns, it may be a labelled matrix that is cut off.
        return len(below) >= len(row) - 1 or not _is_numeric(below, 1)
    return not any(map(is_number, row)) and not _recurs(row[1:3], below)


def _is_numeric(rows: list[list[str]], column: int) -> bool:
    cells = [row[column] for row in rows if len(row) > column and row[column]]
    return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)


def _recurs(names: Sequence[str], rows: list[list[str]]) -> bool:
    """Whether one of the names is met again, other than in a repeat of its whole row."""
    wanted = set(names) - {""}
    return any(wanted.intersection(row) for row in rows if not _repeats(wanted, row))


def _repeats(names: set[str], row: list[str]) -> bool:
    return (
        len(row) > 2
        and names <= set(row)
        and not any(map(is_number, row))
        and bool(named_ends(row))
    )


def _is_title(sample: list[list[str]], index: int, width: int) -> bool:
    """Whether a row above the header can be let go: it is not an arc."""
    row = sample[index]
    if len(row) != width:
        return len(row) < 2 or not (_recurs(row[:1], sample[index + 1 :]) and len(row) == 2)
    return (index == 0 and not _recurs(row[:2], sample[1:])) or not all(row)


def _is_lone_title(sample: list[list[str]], index: int) -> bool:
    row = [cell for cell in sample[index] if cell]
    return len(row) == 1 and not is_number(row[0]) and not _recurs(row, sample[index + 1 :])


def _commented_header(rows: GraphRows, start: int, width: int) -> list[str] | None:
    """The names in the last comment above the arcs, if that is a header."""
    above = [text for offset, text in rows.comments if offset < rows.offset(start)]
    for comment in above[-1:]:
        text = comment.lstrip("#% ")
        for pieces in (text.split(rows.cells.separator), text.replace(",", " ").split()):
            names = [piece.strip().strip('"') for piece in pieces if piece.strip()]
            weighs = any(simplified(name) in WEIGHT_NAMES for name in names[2:])
            if len(names) == width and (named_ends(names) or weighs):
                return None if any(map(is_number, names)) else names
    return None
