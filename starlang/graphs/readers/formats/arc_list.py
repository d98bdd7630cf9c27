"""A table with an arc to a row: CSV, TSV, blank-separated, SNAP, KONECT, a Gephi edge table."""

import re
from itertools import pairwise

import numpy as np

from starlang.base.text import counted
from starlang.data.intake import quote
from starlang.data.numbers import is_number, natural_number
from starlang.data.splitting import BLANKS
from starlang.graphs.graph import Indices
from starlang.graphs.readers.columns import (
    SERIAL_NAMES,
    ArcColumn,
    columns_of,
    is_measure,
    named_weight,
    numeric_share,
    simplified,
    weigh,
)
from starlang.graphs.readers.draft import Draft, TwoWay
from starlang.graphs.readers.formats import slips
from starlang.graphs.readers.formats.headings import end_named, find_header, named_ends
from starlang.graphs.readers.intake import GraphRows
from starlang.graphs.readers.vertices import numbered, read_names

MOST_COLUMNS = 1000

_SAMPLE = 200
_DIRECTIONS = {"directed": False, "undirected": True, "mutual": True}


def read(table: GraphRows) -> Draft:
    intake = table.intake
    if not len(table):
        raise intake.fault("it holds no arcs")
    table = table.past(table.margin())
    names, start = find_header(table)
    rows = table[start:]
    if not len(rows):
        raise intake.fault(f"it has a header, {table.quoted(start - 1)}, and no arcs")
    if not (names and named_ends(names)):
        slips.refuse_other_shapes(rows)
    width = _check_widths(rows, names)
    if titles := start - (bool(names) and start > 0 and table.row(start - 1) == names):
        intake.remark(f"{counted(titles, 'row')} of title, from {table.quoted(0)}, passed over")
    columns = columns_of(rows, names or numbered(1, width))
    tail, head = _ends(columns, names is not None, rows)
    others = [column for column in columns if column not in (tail, head)]
    are_named = bool(names and named_ends(names))
    doubt = "" if are_named else _as_matrix(rows, width)
    slips.refuse_miscut_ends(rows, tail.cells(), head.cells())
    if not names:
        _check_bare_ends(rows, tail, head, doubt)
    weights = weigh(others, intake, doubt)
    vertices, tails, heads = read_names(tail.cells(), head.cells())
    kind = "a list of arcs"
    if (tail.number, head.number) != (1, 2) or (names and (len(others) > 1 or not are_named)):
        kind += f" from {tail} to {head}"
    two_way = _direction(others) if names else None
    stated = _heed_comments(rows, width)
    two_way = stated if two_way is None else two_way
    if not names or (width == 2 and not are_named):
        slips.warn_of_odd_ends(rows, vertices, tails, heads)
    if not names:
        _mention_possible_header(rows, weights.numbers is None, tails, heads)
    return Draft.of_arcs(kind, vertices, tails, heads, weights, two_way=two_way)


def _check_widths(rows: GraphRows, names: list[str] | None) -> int:
    """The number of columns. A row with more has a separator in a name or a number."""
    usual = np.bincount(rows.widths[:_SAMPLE])
    width = len(names) if names else len(usual) - 1 - int(usual[::-1].argmax())
    if width > MOST_COLUMNS:
        raise rows.intake.fault(_as_matrix(rows, width) or f"it has over {MOST_COLUMNS} columns")
    # Between blanks, an empty cell would shift the cells after it.
    least = width if rows.cells.separator == BLANKS else 2
    if not names and rows.cells.separator != BLANKS:
        width = max(width, int(rows.widths[rows.spans <= rows.spans.min()].max()))
    wrong = (rows.widths < max(least, 2)) | (rows.widths > width)
    if not names and width > 3 and numeric_share(rows.column(width - 1)) == 1:
        wrong |= rows.spans < width
    if wrong.any():
        index = int(wrong.argmax())
        found = int(rows.widths[index])
        cause = f"{rows.quoted(index)} has {counted(found, 'cell')}"
        if found < 2:
            raise rows.fault(index, f"{cause}, and an arc needs a tail and a head")
        cause += f" where {'the header has' if names else 'other rows have'} {width}. "
        if found > width:
            cause += "Put a name that holds a separator in quotes, or a # before a title."
            raise rows.fault(index, cause + (" Do others lack a weight?" if width == 2 else ""))
        raise rows.fault(index, cause + "Is its weight missing? A title needs a # before it.")
    return width


def _ends(
    columns: list[ArcColumn], has_header: bool, rows: GraphRows
) -> tuple[ArcColumn, ArcColumn]:
    """The columns of tails and heads: by name, else the first two that can be."""
    if has_header and (named := named_ends([column.name for column in columns])):
        return columns[named[0]], columns[named[1]]
    weight = named_weight(columns, rows.intake)
    left = [column for column in columns if column is not weight]
    if len(left) < 2:
        raise rows.intake.fault(f"beside {weight}, an arc needs columns for its tail and its head")
    if not has_header:
        return left[0], left[1]
    plain = [column for column in left if not is_measure(column.name)]
    left = plain if len(plain) > 1 else left
    plain = [column for column in left if simplified(column.name) not in SERIAL_NAMES]
    left = plain if len(plain) > 1 else left
    # Tails and heads share names. Numbers may do so by chance, so only words are evidence.
    names = [set(column.cells()[:_SAMPLE].texts()) - {""} for column in left]
    for index, (one, other) in enumerate(pairwise(names)):
        if any(not index or not is_number(name) for name in one & other):
            return _tail_first(left[index], left[index + 1])
    if len(rows) > 2 and len(columns) > 2:
        guess = f"{left[0]} and {left[1]} are taken for tails and heads"
        rows.intake.warn(f"{guess}, though they seem to share no vertex. Name the two: from, to.")
    return _tail_first(left[0], left[1])


def _tail_first(one: ArcColumn, other: ArcColumn) -> tuple[ArcColumn, ArcColumn]:
    """The name of either end is enough to tell which is which."""
    roles = end_named(one.name), end_named(other.name)
    is_reversed = roles[0] != roles[1] and (roles[0] == "head" or roles[1] == "tail")
    return (other, one) if is_reversed else (one, other)


def _as_matrix(rows: GraphRows, width: int) -> str:
    """What to say of a block of numbers that may have been meant as a matrix."""
    if len(rows) == width or any(
        numeric_share(rows.column(k)) < 1 for k in range(1, min(width, 9))
    ):
        return ""
    return (
        f"If it is a matrix, it is rectangular ({counted(len(rows), 'row')} of {width} cells), "
        "and a graph's matrix is square."
    )


def _check_bare_ends(rows: GraphRows, tail: ArcColumn, head: ArcColumn, as_matrix: str) -> None:
    """Among nothing but numbers, a fraction or a negative one is unlikely to name a vertex."""
    ends = tail.cells()[:_SAMPLE].beside(head.cells()[:_SAMPLE])
    texts = ends.texts()
    if rows.intake.graph_format or not as_matrix or not all(map(is_number, texts)):
        return
    for index, text in enumerate(texts):
        if natural_number(text.removeprefix("-")) is None:
            cause = f"{quote(text)} is an odd name for a vertex; --graph-format arcs accepts it."
            raise ends.fault(index, f"{cause} {as_matrix}")


def _direction(columns: list[ArcColumn]) -> TwoWay | None:
    """What a column such as Gephi's `Type` says of each arc."""
    for column in columns:
        if simplified(column.name) in ("type", "direction"):
            cells = column.cells()
            texts, codes = cells.distinct()
            meanings = [_DIRECTIONS.get(text.lower()) for text in texts]
            if set(meanings) == {None}:
                continue
            if None in meanings:
                index = int((codes == meanings.index(None)).argmax())
                cause = f"{column} is Directed or Undirected, not {quote(cells.text(index))}"
                raise cells.fault(index, cause)
            return np.array(meanings, bool)[codes]
    return None


def _heed_comments(rows: GraphRows, width: int) -> bool:
    """Check the count that a SNAP file states, and say whether the arcs go both ways."""
    intake, separator = rows.intake, rows.cells.separator
    above = "\n".join(text for offset, text in rows.comments if offset < rows.offset(0))
    promise = re.search(r"(?im)^#[ \t]*Nodes: *\d+,?[ \t]+Edges: *(\d{1,30})", above)
    # Some undirected SNAP files list each edge twice and count it once.
    if promise and len(rows) != 2 * int(promise[1]):
        intake.check_count(int(promise[1]), len(rows), "arc")
    for offset, text in rows.comments:
        cells = text.rstrip("\t").split(None if separator == BLANKS else separator)
        numbers = [is_number(cell.strip()) for cell in cells[2:]]
        if len(cells) == width and re.match(r".\w", text) and (any(numbers) or width == 2):
            place, shown = intake.line_at(offset), quote(" ".join(text.split()))
            intake.warn(f"{place}, {shown}, is a comment. If it is an arc, quote its tail.")
            break
    return bool(re.search(r"(?im)^#[ \t]*undirected( graph\b|[ \t]*$)|\A% *sym\b", above))


def _mention_possible_header(
    rows: GraphRows, unweighted: bool, tails: Indices, heads: Indices
) -> None:
    """Above words alone, a header of unknown words looks like any arc."""
    first = rows.row(0)
    if unweighted and len(rows) > 2 and not any(map(is_number, first)):
        ends = (tails[0], heads[0])
        if not any((others[1:] == end).any() for others in (tails, heads) for end in ends):
            rows.intake.remark(
                f"{rows.quoted(0)} is read as an arc. If it is a header, put # first."
            )
