"""A table that is a matrix: bare or labelled, full or triangular. Row i, column j is arc i to j."""

import re

import numpy as np

from starlang.base.text import counted
from starlang.data.intake import quote
from starlang.data.numbers import is_number, natural_number, natural_numbers
from starlang.data.splitting import BLANKS
from starlang.graphs.readers import dense
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.entries import is_entry
from starlang.graphs.readers.formats.headings import MOST_TITLE_ROWS
from starlang.graphs.readers.formats.matrix_cells import (
    TableMatrix,
    by_label,
    diagonal_of,
    has_hollow_diagonal,
    in_order,
    is_numeric,
    read_matrix,
)
from starlang.graphs.readers.intake import GraphRows
from starlang.graphs.readers.vertices import numbered, repeated
from starlang.graphs.readers.words import HEAD, named_ends, side_of

_SAMPLE = 20
# So many words both along the top and down the side make a matrix, whatever its entries.
_TELLING_LABELS = 3
# A block of numbers with more columns than this is not taken for a list of arcs unasked.
_WIDEST_LIST = 3


def find(table: GraphRows, shape: str) -> Draft | None:
    """The graph, if the table is a matrix. `shape` is the `--graph-format`, which may insist."""
    filled, asked = table.filled(), shape.endswith("matrix")
    if not asked and len(filled) > table.spans.max() + MOST_TITLE_ROWS:
        return None
    trimmed = filled.past(filled.margin())
    matrix = None
    if shape != "bare-matrix" and (matrix := _labelled(body := _past_row_numbers(trimmed), shape)):
        _heed_corner(body, matrix)
    if matrix is None and shape != "labelled-matrix":
        matrix = _with_empty_rows(table) or _unlabelled(trimmed, asked)
    if matrix is None and asked:
        body = trimmed[_titles(trimmed) :]
        width = int(body.widths.max(initial=0))
        body.expect_width(width, width, f"a row of {width} entries")
        dense.square_size((len(body), width), table.intake)
        raise table.intake.fault(f"it is not a {shape.replace('-', ' ')} of numbers")
    return matrix and read_matrix(matrix)


def _heed_corner(rows: GraphRows, matrix: TableMatrix) -> None:
    """In "To/From", the first word is taken to head the rows."""
    corner = rows.text(len(rows) - len(matrix.entries) - 1, 0)
    if corner not in matrix.names and side_of(re.split(r"[\\/|]", corner)[0]) == HEAD:
        rows.intake.warn(f"arcs run from rows to columns, though {quote(corner)} heads the rows")


def _past_row_numbers(rows: GraphRows) -> GraphRows:
    """After `reset_index()`, pandas writes the numbers of a matrix's rows before their labels."""
    header, body = rows.row(0), rows[1:]
    for k in range(1, min(len(header) - 2, 3)):
        corner, numbers = header[k], natural_numbers(body.column(k - 1).texts())
        if is_number(corner) or not len(numbers) == len(body) > 0:
            break
        sides = body.column(k).texts()
        tops = _as_before_r(header[k + 1 :], sides)
        if sorted(tops) == sorted(sides) or _is_pivot(corner, tops, sides, body.past(k + 1)):
            return rows.past(k)
    return rows


def _labelled(rows: GraphRows, shape: str) -> TableMatrix | None:
    """A matrix with labels along its top and down its side, perhaps below titles."""
    for top in range(min(len(rows) - 1, MOST_TITLE_ROWS)):
        header, body = rows.row(top), rows[top + 1 :]
        entries, sides = body.past(1), body.column(0).texts()
        has_corner = not header[0] or int(body.widths.max()) <= len(header)
        if len(header) == len(body) and header[0] in sides and not is_number(header[0]):
            has_corner = False
        corner, tops = (header[0], header[1:]) if has_corner else (None, header)
        tops = _as_before_r(tops, sides)
        usable = bool(tops) and all(tops) and all(sides) and is_numeric(entries)
        if usable and corner and _is_pivot(corner, tops, sides, entries):
            return _pivoted(tops, sides, entries)
        if len(header) > 1 and _mostly_entries(tops) and not _share_words(tops, sides):
            usable = usable and sorted(tops) == sorted(sides)
            if usable and _are_labels(corner, tops, entries, shape):
                return _mention_list(by_label(sides, tops, sides, entries), corner, shape)
            return None
        # In a list of arcs, the second column names vertices too.
        names = {name for name in header + sides if name and not is_number(name)}
        is_list = not names.isdisjoint(entries.column(0).texts())
        telling = len(names.intersection(tops, sides)) >= _TELLING_LABELS
        if (telling or (usable and not is_list)) and (
            matrix := _by_words(rows[top:], corner, tops, sides, shape)
        ):
            return matrix
        # Only a title may stand above the labels: not a list's header, nor one of its arcs.
        as_wide = len(header) == body.widths[0] and all(header)
        if len(header) > 1 and (
            header[0] in names.intersection(sides) or (as_wide and named_ends(header))
        ):
            return None
    return None


def _as_before_r(tops: list[str], sides: list[str]) -> list[str]:
    """R makes identifiers of the labels along the top: 11 becomes X11, and Old Mill, Old.Mill."""
    if len(tops) != len(sides) or set(tops) == set(sides):
        return tops
    originals = {re.sub(r"^(?=[\W\d_])", "X", re.sub(r"[^\w.]", ".", s)): s for s in sides}
    return [originals[name] for name in tops] if originals.keys() == set(tops) else tops


def _is_pivot(corner: str, tops: list[str], sides: list[str], entries: GraphRows) -> bool:
    """A pivot table has rows only for the tails of arcs, and columns only for their heads."""
    if is_entry(corner) or set(tops) == set(sides) or set(tops).isdisjoint(sides):
        return False
    if repeated(tops) or repeated(sides) or len(tops) < 2 or (entries.spans < len(tops)).any():
        return False
    if named_ends([corner, *tops]) or corner in sides or not entries.widths.all():
        return False
    has_gaps = (entries.widths < len(tops)).any() or entries.flat().empty.any()
    is_triangle = tops[1:] == sides[:-1] or sides[1:] == tops[:-1]
    return side_of(corner) is not None or (bool(has_gaps) and not is_triangle and _are_sorted(tops))


def _are_sorted(labels: list[str]) -> bool:
    numbers = natural_numbers(labels)
    return numbers == sorted(numbers) if len(numbers) == len(labels) else labels == sorted(labels)


def _pivoted(tops: list[str], sides: list[str], entries: GraphRows) -> TableMatrix:
    entries.intake.remark(
        f"its {counted(len(sides), 'row')} and {counted(len(tops), 'column')} name different "
        "vertices, as a pivot table's do"
    )
    return by_label(list(dict.fromkeys(sides + tops)), tops, sides, entries)._replace(is_pivot=True)


def _mention_list(matrix: TableMatrix, corner: str | None, shape: str) -> TableMatrix:
    """pandas writes two pairs, or three triples, just as it writes a matrix."""
    is_small = matrix.names in (numbered(0, 2), numbered(0, 3))
    if (
        is_small
        and corner in ("", "index")
        and "matrix" not in shape
        and not has_hollow_diagonal(matrix)
    ):
        readings = {"arcs": "a list of arcs with numbered rows", "matrix": "a matrix"}
        matrix.entries.intake.chose("this block of numbers is", readings, second=True)
    return matrix


def _share_words(tops: list[str], sides: list[str]) -> bool:
    return any(not is_entry(name) for name in set(tops) & set(sides))


def _mostly_entries(cells: list[str]) -> bool:
    written = [cell for cell in cells[:_SAMPLE] if cell]
    return 2 * sum(map(is_entry, written)) > len(written)


def _are_labels(corner: str | None, tops: list[str], entries: GraphRows, shape: str) -> bool:
    """Whether numbers that run along the top and down the side label the matrix.

    They may as well be the first row and column of a symmetric one.
    """
    if shape == "labelled-matrix" or corner is None or not is_entry(corner):
        return True
    if repeated(tops) is not None or any(natural_number(label) is None for label in tops):
        return False
    serial = tops in (numbered(0, len(tops)), numbered(1, len(tops)))
    if is_number(corner):
        labels, doubtful = False, serial and len(tops) > 2
    else:
        diagonal = [entries.text(k, k) for k in range(min(len(tops), _SAMPLE))]
        doubtful = set(diagonal) == {corner}
        labels = serial or not doubtful or _is_sparse_below(tops, entries)
    if doubtful:
        readings = {"bare-matrix": "weights", "labelled-matrix": "labels"}
        entries.intake.chose("the first row and column are", readings, second=labels)
    return labels


def _is_sparse_below(tops: list[str], entries: GraphRows) -> bool:
    """A full first row that ascends is unlike the others, if those have gaps off the diagonal."""
    n, written = len(tops), int((~entries.flat().empty).sum())
    return n > _WIDEST_LIST and _are_sorted(tops) and written < n * (n - 1)


def _by_words(
    rows: GraphRows, corner: str | None, tops: list[str], sides: list[str], shape: str
) -> TableMatrix | None:
    """The matrix under a first row of words, if those are its labels and not a list's header."""
    entries, common = rows[1:].past(1), len(set(tops) & set(sides))
    if common == len(tops) == len(sides) and (len(tops) > 1 or corner == ""):
        return by_label(sides, tops, sides, entries)
    is_triangle = (entries.widths < len(tops)).any() or entries.flat().empty.any()
    if common and is_triangle and (tops[1:] == sides[:-1] or sides[1:] == tops[:-1]):
        # A triangle without its diagonal lacks one row and one column.
        names = tops + sides[-1:] if tops[1:] == sides[:-1] else sides + tops[-1:]
        return by_label(names, tops, sides, entries)
    asked = shape.endswith("matrix")
    if named_ends(rows.row(0)) and not asked:
        return None
    if len(tops) == len(sides) > 1 and not common:
        matrix = in_order(tops if is_number(sides[0]) else sides, entries)
        if matrix and (asked or has_hollow_diagonal(matrix)):
            rows.intake.remark("rows and columns have different labels, and are matched in order")
            return matrix
    if 2 * common > len(tops) > 1 or (corner == "" and not all(map(is_number, sides))):
        _refuse_labels(rows, tops, sides)
    return None


def _refuse_labels(rows: GraphRows, tops: list[str], sides: list[str]) -> None:
    dense.square_size((len(sides), len(tops)), rows.intake)
    if (twice := repeated(tops) or repeated(sides)) is not None:
        raise rows.fault(0, f"the matrix has the label {quote(twice)} twice")
    columns = set(tops)
    index = next(index for index, name in enumerate(sides) if name not in columns)
    raise rows.fault(index + 1, f"the matrix has a row {quote(sides[index])} and no such column")


def _unlabelled(rows: GraphRows, asked: bool) -> TableMatrix | None:
    """A matrix with labels down its side only, along its top only, or with none."""
    start = _titles(rows)
    header, body = rows.row(start - 1) if start else [], rows[start:]
    if not asked and (named_ends(header) or rows.intake.weight is not None):
        return None
    if not start and (matrix := _under_numbers(body, asked)):
        return matrix
    sized = False
    if _opens_with_size(body):
        body, sized = body[1:], bool(body.widths[0] == 1)
    sides = body.column(0).texts()
    if not any(map(is_entry, sides)) and (asked or sized or len(body) > 2):
        return in_order(sides, body.past(1)) if is_numeric(body.past(1)) else None
    matrix = _bare(body) if is_numeric(body) else None
    if matrix is None:
        return None
    if len(header) == len(matrix.names) and all(header) and repeated(header) is None:
        matrix = matrix._replace(names=header)
    # A size proves nothing of a block that is as narrow as a list: it may count vertices or arcs.
    if sized and (len(body) > _WIDEST_LIST or (body.widths < len(body)).any()):
        return matrix
    return matrix if asked or _is_likelier_than_list(matrix, bool(header)) else None


def _under_numbers(rows: GraphRows, asked: bool) -> TableMatrix | None:
    """A square below a row of numbers, such as the 0, 1, 2 that pandas gives unnamed columns."""
    n, labels = len(rows) - 1, rows.row(0)
    if n < 2 or not len(natural_numbers(labels)) == len(labels) == n or not _are_sorted(labels):
        return None
    matrix, is_default = in_order(labels, rows[1:]), labels == numbered(0, n)
    if matrix is None or not is_numeric(rows) or (rows.spans < n).any():
        return None
    if asked or n > _WIDEST_LIST:
        return matrix if is_default or has_hollow_diagonal(matrix) else None
    if not is_default or not has_hollow_diagonal(matrix) or rows.cells.separator == BLANKS:
        return None
    readings = {"arcs": "a list of arcs", "matrix": "a matrix under its labels"}
    rows.intake.chose("this block of numbers is", readings, second=True)
    return matrix


def _titles(rows: GraphRows) -> int:
    """How many rows at the top hold words and not entries, but for a label in front."""
    for index in range(min(len(rows), MOST_TITLE_ROWS)):
        row, three = rows.row(index)[:_SAMPLE], rows[index : index + 3]
        if _mostly_entries(row[1:] or row):
            return index
        # The first row of a labelled triangle may be its label alone.
        if three.widths.tolist() == [1, 2, 3] and not any(map(is_entry, three.column(0).texts())):
            return index
    return 0


def _opens_with_size(rows: GraphRows) -> bool:
    """Whether the first row is `n` or `n n`, for the n rows below it."""
    n, first = len(rows) - 1, rows.row(0)
    if n < 2 or len(first) > 2 or {natural_number(word) for word in first} != {n}:
        return False
    is_own_triangle = (rows.widths == np.arange(1, n + 2)).all()
    return not is_own_triangle and (len(first) == 1 or rows.widths[1] > 2)


def _bare(body: GraphRows) -> TableMatrix | None:
    n = len(body)
    matrix = in_order(numbered(1, n), body)
    if matrix is None or (body.spans >= n).all() or has_hollow_diagonal(matrix):
        return matrix
    if n < 3:
        return None
    body.intake.remark(
        "no zeros lie along the triangle's edge, so it is read as having no diagonal"
    )
    lower = int(body.widths[0] == 1)
    indents = np.zeros(n, int) if lower else np.arange(1, n + 1)
    return TableMatrix(numbered(1, n + 1), body, range(lower, n + lower), range(n + 1), indents)


def _with_empty_rows(table: GraphRows) -> TableMatrix | None:
    """A matrix in which a vertex with no arcs has left a row or a column of bare separators."""
    n = int(table.spans.min())
    rows = table[:n]
    if len(rows) < n or table.widths[n:].any() or (rows.widths.all() and not rows.margin()):
        return None
    matrix = in_order(numbered(1, n), rows)
    return matrix if matrix and not any(diagonal_of(matrix)) and is_numeric(rows) else None


def _is_likelier_than_list(matrix: TableMatrix, has_header: bool) -> bool:
    """Decide on a block of numbers that could be a list of arcs too, and say so."""
    entries, n = matrix.entries, len(matrix.names)
    hollow = has_hollow_diagonal(matrix)
    if n == 1:
        return diagonal_of(matrix) == ["0"]
    if (entries.spans < n).any():
        return hollow
    if entries.widths.max() < n and not hollow:
        return False
    if n > _WIDEST_LIST and (hollow or not has_header):
        _mention_loops(matrix)
        return True
    ends = entries.column(0).beside(entries.column(1)).texts()
    if not all(map(is_entry, ends)):
        return False
    if any(natural_number(text) is None for text in ends):
        return True
    is_matrix = hollow or set(entries.flat().texts()) <= {"0", "1"}
    readings = {"arcs": "a list of arcs", "matrix": "a matrix"}
    entries.intake.chose(f"this {n}×{n} block of numbers is", readings, second=is_matrix)
    return is_matrix


def _mention_loops(matrix: TableMatrix) -> None:
    """A few arcs with further columns may make a square by chance."""
    entries, n = matrix.entries, len(matrix.names)
    if n < _SAMPLE and all(
        is_number(text) and text.strip("0.") for text in diagonal_of(matrix)[1:]
    ):
        ends = entries.column(0).beside(entries.column(1)).texts()
        if all(map(str.isdigit, ends)) and not {*ends} <= {"0", "1"}:
            entries.intake.warn(
                f"this {n}×{n} block of numbers is read as a matrix, with a loop at each vertex. "
                "For a list of arcs, give --ends FROM,TO."
            )
