"""Find the titles, the header and the records in a table of text, and give its columns."""

import re
from collections import Counter
from functools import partial
from itertools import pairwise

import numpy as np

from starlang.base.text import counted
from starlang.data.cells import Cells, Rows
from starlang.data.column import RawColumns, unguarded
from starlang.data.dates import is_year
from starlang.data.footnotes import without_footnotes
from starlang.data.intake import Intake
from starlang.data.row_shapes import RecordShape, is_value, is_word
from starlang.data.separators import is_punctuated

_MOST_TITLE_ROWS = 30
_SAMPLE_ROWS = 100
_MOST_COLUMNS = 100_000
_COMMENT = re.compile(r"#(\s|#|$)")
_TOTAL = re.compile(r"(?i)(grand )?totals?:?|sum(me)?:?|gesamt:?")


def columns_of_rows(table: Rows[Intake]) -> RawColumns:
    intake, rows = table.intake, table.filled()
    if not len(rows):
        raise intake.fault("it is empty")
    if rows.widths.max() > _MOST_COLUMNS:
        raise rows.fault(int(rows.widths.argmax()), f"there are over {_MOST_COLUMNS:,} columns")
    top, has_header = _find_top(rows)
    if top:
        _mention_titles(rows, top, has_header)
    rows = _without_comments(rows[top:])
    records = without_footnotes(rows[has_header:], int(rows.spans[0]))
    has_footnotes, rows = len(records) + has_header < len(rows), rows[: len(records) + has_header]
    is_table = (table.firsts >= rows.firsts[0]) & (table.firsts <= rows.firsts[-1])
    is_one_column = table.spans[is_table].max() == 1
    rows = rows.past(rows.margin())
    names, body = (_names(rows), rows[1:]) if has_header else ([], rows)
    if has_header:
        _mention_header(rows)
    else:
        intake.remark(f"there is no header above {rows.quoted(0)}, so the columns are 1, 2, ...")
    span = int(rows.spans[0])
    if has_header and _lacks_index_heading(rows):
        names, span = ["", *names], span + 1
    width = _width(body, len(names) or int(rows.widths[0]), span, has_header)
    names += [""] * (width - len(names))
    if is_one_column:
        lines = _with_blank_lines(table.cells, int(rows.firsts[0]) + has_header)
        lines = (
            lines[: rows.firsts[-1] - rows.firsts[0] + 1 - has_header] if has_footnotes else lines
        )
        return RawColumns(names, len(lines), [lambda: lines], lines.place)
    _mention_other_rows(table, body)
    return RawColumns(names, len(body), [partial(body.column, k) for k in range(width)], body.place)


def _find_top(rows: Rows[Intake]) -> tuple[int, bool]:
    """The first row that is no title, and whether it is a header."""
    sample = rows.head(_SAMPLE_ROWS)
    # Footnotes may outnumber the records of a small table.
    while len(sample) > 2 and is_punctuated(sample[-1][0]) and not any(map(is_value, sample[-1])):
        sample.pop()
    top = 0
    while top < len(sample) - 1 and _is_comment(sample[top], len(sample[top + 1])):
        top += 1
    widths = Counter(map(len, sample[top:]))
    usual = max(widths, key=lambda width: (widths[width], width))
    first, last = top, min(len(sample) - 1, top + _MOST_TITLE_ROWS)
    while top < last and _is_title(sample, top, usual):
        top += 1
    if _is_header(sample[top], sample[top + 1 :]):
        return top, True
    # With no header below them, short rows in the shape of the records are records.
    shape = RecordShape(sample[top:])
    while top > first and shape.fits(sample[top - 1]) and shape.shares_a_value(sample[top - 1]):
        top -= 1
    # The header may be short of a heading, or be written as a comment.
    above = [text for text in sample[top - 1] if text] if top else []
    fits = len(above) > 1 or usual == 2 if top > first else len(above) == usual > 1
    return (top - 1, True) if fits and all(map(is_word, above)) else (top, False)


def _mention_titles(rows: Rows[Intake], top: int, has_header: bool) -> None:
    """A note of the rows above the table, or a warning if one of them could be a record."""
    sample = rows.head(_SAMPLE_ROWS)
    records = sample[top + has_header :]
    shape = RecordShape(records)
    is_plain_header = has_header and _words_over_values(sample[top], records) > 0
    for index, row in enumerate(sample[:top]):
        is_alike = len(row) > 1 and len(shape.kinds) > 1 and shape.fits(row)
        if is_alike and row[0][:1] != "#" and (shape.shares_a_value(row) or not is_plain_header):
            what = f"{rows.quoted(index)} on {rows.place(index)} is passed over as a title"
            rows.intake.warn(f"{what}. If it is a record, put a full row of headings above it.")
            break
    rows.intake.remark(f"{counted(top, 'row')} of title, from {rows.quoted(0)}, passed over")


def _mention_header(rows: Rows[Intake]) -> None:
    """Say which row is the header, if it could be the first record."""
    names, *records = rows.head(_SAMPLE_ROWS)
    what = f"{rows.quoted(0)} on {rows.place(0)} is read as the header"
    # Such marks stand for missing values, and head no column.
    stated = rows.intake.missing or ()
    words = [name if name.strip("?.-_*") and name not in stated else "" for name in names]
    if any(map(is_value, names)):
        rows.intake.remark(what)
    elif not _words_over_values(words, records):
        shape = RecordShape(records)
        unnamed = (
            at for at in range(1, int(rows.spans[0])) if not any(map(is_word, words[at:][:1]))
        )
        lacks_a_value = any(map(shape.holds_values, unnamed))
        recurs = any(a == b != "" for row in records for a, b in zip(names, row, strict=False))
        if recurs or lacks_a_value:
            rows.intake.warn(f"{what}. If it is a record, put a row of headings above it.")


def _is_comment(row: list[str], width_below: int) -> bool:
    """In "#,name,age", the mark is a heading."""
    return bool(_COMMENT.match(row[0])) and not (row[0] == "#" and len(row) >= width_below > 1)


def _is_title(sample: list[list[str]], index: int, usual: int) -> bool:
    row, below = [text for text in sample[index] if text], sample[index + 1 :]
    if not row:
        return True
    if len(sample[index]) < usual:
        return is_word(row[0]) or not any(map(is_value, below[0]))
    # As wide as the table, such as "Exported,2020-04-23", above what is plainly the header.
    if is_word(row[0]) and (len(row) == 1 < usual or any(map(is_value, row))):
        return all(map(is_word, below[0])) and _words_over_values(below[0], below[1:]) > 0
    return False


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    values = list(filter(is_value, row))
    if not values:
        return any(map(is_word, row))
    # pandas numbers the columns that have no names.
    if row == ["", *map(str, range(len(row) - 1))]:
        return True
    # A matrix has the names of its rows above its columns.
    names = [other[0] for other in below if other]
    if is_word(row[0]) and len(names) > 1 and row[1:_SAMPLE_ROWS] == names:
        return True
    years = [int(text) for text in values if is_year(text)]
    steps = {later - year for year, later in pairwise(years)}
    if len(years) == len(values) and steps in ({1}, {5}, {10}) and len(row) > len(years):
        return True
    return _words_over_values(row, below) > len(values) - len(years)


def _words_over_values(row: list[str], below: list[list[str]]) -> int:
    count = 0
    for index, text in enumerate(row[:_SAMPLE_ROWS]):
        cells = [other[index] for other in below if len(other) > index and other[index]]
        count += is_word(text) and 2 * sum(map(is_value, cells)) > len(cells)
    return count


def _without_comments(rows: Rows[Intake]) -> Rows[Intake]:
    """A line that opens with "# " is a comment, unless it has the cells of a record."""
    kept = np.ones(len(rows), bool)
    is_short = (rows.spans < rows.spans[0]) | (rows.widths == 1) & (rows.widths[0] > 1)
    for index in np.flatnonzero((rows.initials() == ord("#")) & is_short).tolist():
        kept[index] = not _COMMENT.match(rows.text(index, 0))
    if kept.all():
        return rows
    first = int(kept.argmin())
    rows.intake.remark(f"comments such as {rows.quoted(first)} on {rows.place(first)} passed over")
    return rows[kept]


def _names(rows: Rows[Intake]) -> list[str]:
    names = list(map(unguarded, rows.row(0)))
    return [names[0].removeprefix("# "), *names[1:]]


def _lacks_index_heading(rows: Rows[Intake]) -> bool:
    """R's write.table puts nothing above the rows' names, and puts those in quotes."""
    body = rows[1:]
    if (
        not len(body)
        or (body.spans != rows.spans[0] + 1).any()
        or body.widths.max() < body.spans[0]
    ):
        return False
    return bool((rows.cells.octets[body.column(0).starts - 1] == ord('"')).all())


def _width(body: Rows[Intake], named: int, span: int, has_header: bool) -> int:
    """The number of columns, given how many cells the first row fills, and how many it has."""
    if not len(body):
        return named
    # Some programs end every record with a separator.
    usual = max(span, int(np.bincount(body.spans[:_SAMPLE_ROWS]).argmax()))
    width = max(named, int(body.widths[body.spans <= span].max(initial=0)))

    def misfit(index: int) -> str:
        found, model = (
            counted(int(body.spans[index]), "cell"),
            "header" if has_header else "first row",
        )
        return f"{body.quoted(index)} has {found}, and the {model} has {span}"

    if (long := (body.spans > usual) | (body.widths > width)).any():
        index = int(long.argmax())
        advice = "Put quotes round a value that holds the separator, or give each column a heading."
        raise body.fault(index, f"{misfit(index)}. {advice}")
    if (short := body.spans < width).any():
        index, count = int(short.argmax()), counted(int(short.sum()), "such row")
        reading = f"In {count}, the last cells are read as missing."
        body.intake.warn(f"{body.place(index)}: {misfit(index)}. {reading}")
    return width


def _with_blank_lines(cells: Cells, first: int) -> Cells:
    """In a single column, a blank line between others is a missing value."""
    end = len(cells.intake.data.rstrip())
    return cells[first : int(cells.starts.searchsorted(end, side="right"))]


def _mention_other_rows(table: Rows[Intake], body: Rows[Intake]) -> None:
    if not len(body):
        return
    within = (table.firsts > body.firsts[0]) & (table.firsts < body.firsts[-1])
    if (empty := within & (table.widths == 0)).any():
        place = table.place(int(empty.argmax()))
        table.intake.remark(f"{counted(int(empty.sum()), 'empty row')}, from {place}, passed over")
    last = len(body) - 1
    if last and _TOTAL.fullmatch(next(filter(None, body.row(last)), "")):
        cause = f"{body.place(last)}, {body.quoted(last)}, is read as a record"
        table.intake.warn(f"{cause}. If it sums the others, remove it.")
