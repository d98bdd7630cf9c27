"""Find the header of a list of arcs, and the titles above it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from starlang.data.dates import is_year
from starlang.data.intake import quote
from starlang.data.numbers import is_number, natural_number, natural_numbers
from starlang.data.splitting import BLANKS
from starlang.graphs.readers import words
from starlang.graphs.readers.arc_columns import SAMPLE
from starlang.graphs.readers.entries import is_entry
from starlang.graphs.readers.intake import GraphRows
from starlang.graphs.readers.vertices import numbered
from starlang.graphs.readers.words import WEIGHT_NAMES, named_ends, simplified

MOST_TITLE_ROWS = 30
_FIGURE = re.compile(r"\d[-\d:/.T ]+|(?i:true|false)")
RULE = re.compile(r"[-=:+; ]{4,}")
"""What Markdown, SQL clients and reports draw under a header."""
_NO_WORD = re.compile(r"[-+#?.\d]|(?i:true|false)$")


def find_header(rows: GraphRows) -> tuple[list[str] | None, int]:
    """The headings if any, and the first arc's row. A row that names known vertices is an arc."""
    sample = rows.head(SAMPLE)
    widths = Counter(map(len, reversed(sample)))
    width = max(widths, key=lambda each: (widths[each] if each > 1 else 0, each))
    ragged, wanted = rows.cells.separator != BLANKS, rows.intake.ends or ()
    asked = {simplified(name) for name in wanted if not name.isdigit()}
    for index, row in enumerate(sample[:MOST_TITLE_ROWS]):
        if not index and len(row) == width - 1 > 1 and _has_unheaded_names(rows, sample[1:]):
            row = ["", *row]
        fits = len(row) == width or (ragged and len(row) > width)
        if not fits or not all(_is_title(sample, k, width) for k in range(index)):
            continue
        if index and RULE.fullmatch("".join(row)):
            cause = f"{rows.quoted(index - 1)} is not a heading for each of {width} columns"
            rows.intake.warn(f"{cause}, so it is passed over. Put quotes round one with a blank.")
            return None, index + 1
        if (asked and asked <= set(map(simplified, row))) or _is_heading(row, sample[index + 1 :]):
            # Of a title and a header that both look the part, the header is the lower.
            for lower in sample[index + 1 : MOST_TITLE_ROWS]:
                if not (named_ends(lower) and _is_heading(lower, sample[index + 2 :])):
                    break
                row, index = lower, index + 1
            return row, index + 1
    if named_ends(sample[0]) and _is_heading(sample[0], sample[1:]):
        return sample[0], 1
    start = 0
    while start < min(len(sample), MOST_TITLE_ROWS) - 1 and _is_lone_title(sample, start):
        start += 1
    return _commented_header(rows, start, len(sample[start])), start


def _is_heading(row: list[str], below: list[list[str]]) -> bool:
    """Whether a row names columns, or fits the rows below it too badly to be one of them."""
    if len(row) < 2:
        return False
    ends, has_number = named_ends(row), any(map(is_number, row))
    is_wordy = len(row) > 2 and not has_number
    if is_wordy and (not below or any(simplified(name) in WEIGHT_NAMES for name in row)):
        return bool(below or ends) or len(row) > 3
    columns = [list(filter(None, cells[1:])) for cells in zip_longest(row[:100], *below)]
    if _is_default_header(row, below, columns):
        return True
    if _recurs([row[end] for end in ends or (0, 1)], below):
        return False
    if ends and words.agreement(row[ends[0]], row[ends[1]]) > words.FAIR:
        return bool(below) or not has_number
    # Words above numbers are headings, but for the likes of NA and #DIV/0!, and "5 km".
    above = [name for name, cells in zip(row, columns, strict=False) if _are_figures(cells)]
    worded = [name for name in above if not (_NO_WORD.match(name) or is_entry(name))]
    if worded and (len(worded) > 1 or (not has_number and len(worded) == sum(map(bool, above)))):
        return len(below) > 1 or not has_number
    # "n1 n2" and "u v" may as well be arcs, if the names below look like them.
    stems = {re.sub(r"\d+|.$", "", cell) for other in below for cell in other[:2]}
    is_odd = len(row[0]) > 3 or all(len(cell) > 2 for cell in columns[0])
    ends = ends or (named_ends(row[:2], words.FAINT) if is_odd else None)
    if ends and below and re.sub(r"\d+|.$", "", row[ends[0]]) not in stems:
        return not has_number or row[-1] == "0" or is_year(row[-1])
    shapes = {_shape(cell) for cells in columns[:2] for cell in cells}
    is_unlike = 3 * len(shapes) <= len(below) and shapes.isdisjoint(map(_shape, row[:2]))
    return not has_number and bool(below) and (is_unlike or all(map(words.is_vertex, row[:2])))


def _shape(name: str) -> str:
    """With each run of capitals, small letters or digits cut down: "Gate 12" is "Aa 9"."""
    kinds = ["A" if c.isupper() else "a" if c.isalpha() else c for c in re.sub(r"\d", "9", name)]
    return re.sub(r"(.)\1+", r"\1", "".join(kinds)) + "!" * (len(name) == 1)


def _is_default_header(row: list[str], below: list[list[str]], columns: list[list[str]]) -> bool:
    """As R and pandas write: a blank above the rows' numbers, or the columns numbered from 0."""
    if below and row == numbered(0, len(row)):
        are_words = any(cells and not any(map(is_entry, cells)) for cells in columns)
        lasts = [cell.partition(".")[2] for cell in columns[len(row[:100]) - 1]]
        return are_words or (all(lasts) and "0" in lasts)
    if row == ["", "", "0"]:
        return True
    numbers = {natural_number(other[0]) for other in below} - {None}
    if len(row) < 3 or row[0] or not all(row[1:]) or not len(numbers) == len(below) > 0:
        return False
    if row[1:] == numbered(0, len(row) - 1):
        # With fewer rows of numbers than columns, it may be a labelled matrix that is cut off.
        return len(below) >= len(row) - 1 or not _are_figures(columns[1])
    return not any(map(is_number, row[:3])) and not _recurs(row[1:3], below)


def _has_unheaded_names(rows: GraphRows, below: list[list[str]]) -> bool:
    """Whether a header is short because R's write.table puts nothing above the names of rows."""
    firsts = [row[0] for row in below]
    if len(set(firsts)) < len(below) or len({is_number(cell) for cell in below[0][1:3]}) > 1:
        return False
    # Otherwise the extra cell may as well be a weight, or what follows a decimal comma.
    data, (tails, heads) = rows.cells.data, ({"".join(r[k : k + 1]) for r in below} for k in (1, 2))
    if data[rows.offset(1) - 1] == ord('"') or data[rows.offset(0) - 1] == ord(" "):
        return True
    if not any(map(is_number, tails)):
        return len(natural_numbers(firsts)) == len(firsts)
    is_joined = 2 * len(tails & heads) > len(tails | heads)
    return is_joined and rows.cells.separator == "\t" and len(below[0]) > 3


def _are_figures(cells: list[str]) -> bool:
    """Whether most are numbers, dates, times or truth values."""
    figures = [is_number(cell) or bool(_FIGURE.fullmatch(cell)) for cell in cells]
    return bool(cells) and 2 * sum(figures) >= len(cells)


def _recurs(names: Sequence[str], rows: list[list[str]]) -> bool:
    """Whether one of the names is met again, other than in a repeat of a header."""
    wanted = set(names) - {""}
    met = [row for row in rows if wanted.intersection(row)]
    return not all(wanted <= set(row) and _repeats_header(row) for row in met)


def _repeats_header(row: list[str]) -> bool:
    least = words.WEAK if len(row) > 2 else words.FIRM
    return not any(map(is_number, row)) and bool(named_ends(row, least))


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
        text, separator = comment.lstrip("#% "), rows.cells.separator
        # As in "#,From,To", where the mark heads the rows' numbers.
        is_heading = separator != BLANKS and text.startswith(separator)
        for pieces in (text.split(separator), text.replace(",", " ").split()):
            names = [piece.strip().strip('"') for piece in pieces if piece.strip()]
            weighs = any(simplified(name) in WEIGHT_NAMES for name in names[2:])
            if len(names) == width and (named_ends(names) or weighs):
                return None if any(map(is_number, names)) else names
            if is_heading and len(names) == width - 1 > 1 and not any(map(is_number, names)):
                return None if _recurs(names[:2], rows.head(SAMPLE)) else [comment[0], *names]
        if (ends := named_ends(names, words.FIRM)) and ends[0] > ends[1] and len(names) <= width:
            cause = f"the comment {quote(comment)} names heads before tails, and is no header"
            rows.intake.warn(f"{cause} of all {width} columns. --ends FROM,TO chooses the ends.")
    return None
