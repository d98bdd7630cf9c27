"""A table with an arc to a row: CSV, TSV, blank-separated, SNAP, a Gephi edge table."""

import re

import numpy as np

from starlang.base.text import counted
from starlang.data.cells import Cells
from starlang.data.dates import is_year
from starlang.data.intake import quote
from starlang.data.numbers import is_number, natural_number
from starlang.data.splitting import BLANKS
from starlang.graphs.graph import Indices
from starlang.graphs.readers import directions
from starlang.graphs.readers.arc_columns import SAMPLE, ArcColumn, columns_of, listed
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.entries import SPREADSHEET_ERROR, is_entry, read_weights
from starlang.graphs.readers.formats import ends, lookalikes, miscut_arcs
from starlang.graphs.readers.formats.headings import RULE, find_header
from starlang.graphs.readers.intake import GraphRows
from starlang.graphs.readers.vertices import numbered, read_names
from starlang.graphs.readers.weights import choose_weight, weights_in
from starlang.graphs.readers.words import is_serial, mentions_measure, named_ends

MOST_COLUMNS = 1000
_HINT = "'undirected', but arcs go one way unless --undirected is given"


def read(table: GraphRows) -> Draft:
    intake = table.intake
    if not len(table):
        raise intake.fault("it holds no arcs")
    table = table.past(table.margin())
    names, start = find_header(table)
    if start == len(table):
        raise intake.fault(f"it has a header, {table.quoted(start - 1)}, and no arcs")
    has_row = bool(names and start and table.row(start - 1) in (names, names[1:]))
    if titles := start - has_row:
        if "undirected" in table.quoted(0).lower() and not (intake.directed or intake.undirected):
            intake.warn(f"its title says {_HINT}")
        intake.remark(f"{counted(titles, 'row')} of title, from {table.quoted(0)}, passed over")
    start += has_row and start + 1 < len(table) and bool(RULE.fullmatch("".join(table.row(start))))
    return read_under(names, _without_footnotes(table[start:]))


def _without_footnotes(rows: GraphRows) -> GraphRows:
    """A last row of a single cell is no arc, and may end some prose under the table."""
    if len(rows) < 2 or rows.widths[-1] > 1 or rows.cells.separator == BLANKS:
        return rows
    from starlang.data.footnotes import without_footnotes

    return without_footnotes(rows, int(rows.spans[0]))


def read_under(names: list[str] | None, rows: GraphRows) -> Draft:
    """Arcs, given their header if they have one."""
    intake, are_named = rows.intake, bool(names and named_ends(names))
    if not are_named and not intake.insists_on_arcs:
        lookalikes.refuse(rows, has_header=bool(names))
    width = _check_widths(rows, names)
    columns = columns_of(rows, names or numbered(1, width))
    tail, head = ends.choose(columns, intake)
    others = [column for column in columns if column not in (tail, head)]
    doubt = (
        "" if are_named or any(map(mentions_measure, names or ())) else _as_matrix(columns, rows)
    )
    if not intake.insists_on_arcs:
        miscut_arcs.refuse_miscut_ends(rows, tail.cells(), head.cells())
        if not names:
            _check_bare_ends(tail, head, doubt, rows)
    if not (are_named or intake.ends):
        doubt = f"The ends are {tail} and {head}, unless --ends says otherwise. {doubt}"
    weight = choose_weight(others, intake, min(tail.number or 0, head.number or 0), doubt)
    if weight and weight.numeric_share >= 0.5 and not intake.unweighted:
        _refuse_word_at_edge(rows, weight.cells())
    vertices, tails, heads = read_names(tail.cells(), head.cells())
    if names and not is_number(tail.name) and tail.name in vertices:
        _refuse_second_header(rows, names, tail.cells())
    if not intake.insists_on_arcs:
        lookalikes.refuse_listed_ends(rows, tail, head, vertices)
    kind = "a list of arcs"
    if (tail.number, head.number) != (1, 2) or (names and (len(others) > 1 or not are_named)):
        kind += f" from {tail} to {head}"
    if (
        [head.name.lower(), tail.name.lower()] == ["head", "tail"]
        and not intake.ends
        and (head.number or 0) < (tail.number or 0)
    ):
        intake.warn("arcs run from tail to head. For a knowledge graph's, give --ends head,tail.")
    stated = _heed_comments(rows, width)
    back = None if intake.directed else directions.reverse_of(weight, others)
    others = [column for column in others if column not in (weight, back)]
    heeded = directions.heed(others, tails, heads, intake)
    if weight and back:
        draft = _with_ways_back(kind, vertices, tails, heads, (weight, back), rows)
    else:
        weights, two_way = weights_in(weight, intake), heeded[1] if heeded else stated
        draft = Draft.of_arcs(kind, vertices, tails, heads, weights, two_way=two_way)
    unread = [c for c in others if not is_serial(c.name) and c not in (heeded or ())[:1]]
    if unread and weight and not intake.unweighted:
        intake.remark(f"not read: {listed(unread)}")
    miscut_arcs.warn_of_totals(rows, tail.cells(), draft.storage[-1])
    if not intake.insists_on_arcs and (not names or (width == 2 and not are_named)):
        miscut_arcs.warn_of_odd_ends(rows, vertices, tails, heads)
    if not names and not intake.insists_on_arcs:
        _mention_misfits(rows, columns, (tails, heads))
    return draft


def _refuse_word_at_edge(rows: GraphRows, weights: Cells) -> None:
    """Ignoring the weights would make an arc of a first or last line such as `6 8 directed`."""
    for index in (0, len(rows) - 1):
        if (text := weights.text(index))[:1].isalpha() and not is_entry(text):
            cause = f"the weight {quote(text)} is not a number"
            raise rows.fault(index, f"{cause}. If {rows.quoted(index)} is no arc, put # before it.")


def _refuse_second_header(rows: GraphRows, names: list[str], tails: Cells) -> None:
    """Files that were joined leave their headers among the arcs."""
    for index, text in enumerate(tails.texts()):
        if text in names and rows.row(index) == names:
            raise rows.fault(index, f"{rows.quoted(index)} repeats the header. Remove it.")


def _with_ways_back(
    kind: str,
    vertices: list[str],
    tails: Indices,
    heads: Indices,
    costs: tuple[ArcColumn, ArcColumn],
    rows: GraphRows,
) -> Draft:
    """A row is an arc each way. As in pgRouting, a cost that is negative or empty is no arc."""
    intake, cells = rows.intake, costs[0].cells().beside(costs[1].cells())
    given = ~cells.empty & (cells.octets[cells.starts] != ord("-"))
    weights = read_weights(cells[given], intake)._replace(origin=f"{costs[0]} and {costs[1]}")
    intake.remark(f"{costs[1]} gives each row's arc back, and a negative cost means no arc")
    pairs = np.stack((tails, heads), axis=1)
    return Draft.of_arcs(
        kind, vertices, pairs.ravel()[given], pairs[:, ::-1].ravel()[given], weights
    )


def _check_widths(rows: GraphRows, names: list[str] | None) -> int:
    """The number of columns. A row with more has a separator in a name or a number."""
    usual = np.bincount(rows.widths[:SAMPLE])
    width = len(names) if names else len(usual) - 1 - int(usual[::-1].argmax())
    if width > MOST_COLUMNS:
        as_matrix = _as_matrix(columns_of(rows, [""] * width), rows)
        raise rows.intake.fault(as_matrix or f"it has over {MOST_COLUMNS} columns")
    # Between blanks, an empty cell would shift the cells after it.
    least = width if rows.cells.separator == BLANKS else 2
    if not names and rows.cells.separator != BLANKS:
        width = max(width, int(rows.widths[rows.spans <= rows.spans.min()].max()))
    wrong = (rows.widths < max(least, 2)) | (rows.widths > width)
    if not names and width > 3 and columns_of(rows, [""] * width)[-1].numeric_share == 1:
        wrong |= rows.spans < width
    if wrong.any():
        index = int(wrong.argmax())
        found = int(rows.widths[index])
        cause = f"{rows.quoted(index)} has {counted(found, 'cell')}"
        if found < 2:
            raise rows.fault(index, f"{cause}, and an arc needs a tail and a head")
        cause += f" where {'the header has' if names else 'other rows have'} {width}. "
        if names and (rows.widths == width + 1).all() and rows.cells.separator != ",":
            raise rows.fault(index, cause + "So has every row. Give each column a heading.")
        if found > width:
            cause += "Put a name that holds a separator in quotes, or a # before a title."
            raise rows.fault(index, cause + (" Do others lack a weight?" if width == 2 else ""))
        raise rows.fault(index, cause + "Is its weight missing? A title needs a # before it.")
    return width


def _as_matrix(columns: list[ArcColumn], rows: GraphRows) -> str:
    """What to say of a block of numbers that may have been meant as a matrix."""
    if len(rows) == len(columns) or any(column.numeric_share < 1 for column in columns[1:9]):
        return ""
    return (
        f"If it is a matrix, it is rectangular ({counted(len(rows), 'row')} of {len(columns)} "
        "cells), and a graph's matrix is square."
    )


def _check_bare_ends(tail: ArcColumn, head: ArcColumn, as_matrix: str, rows: GraphRows) -> None:
    """Among nothing but numbers, a fraction or a negative one is unlikely to name a vertex."""
    cells = tail.cells()[:SAMPLE].beside(head.cells()[:SAMPLE])
    texts = cells.texts()
    if rows.intake.graph_format or not as_matrix or not all(map(is_number, texts)):
        return
    for index, text in enumerate(texts):
        if natural_number(text.removeprefix("-")) is None:
            cause = (
                f"{quote(text)} is an odd name for a vertex; --ends FROM,TO chooses the columns."
            )
            raise cells.fault(index, f"{cause} {as_matrix}")


def _heed_comments(rows: GraphRows, width: int) -> bool:
    """Check the count that a SNAP file states, and say whether the arcs go both ways."""
    intake, separator = rows.intake, rows.cells.separator
    above = "\n".join(text for offset, text in rows.comments if offset < rows.offset(0))
    promise = re.search(r"(?im)^#[ \t]*Nodes: *\d+,?[ \t]+Edges: *(\d{1,30})", above)
    # Some undirected SNAP files list each edge twice and count it once.
    if promise and len(rows) != 2 * int(promise[1]):
        intake.check_count(int(promise[1]), len(rows), "arc")
    for offset, text in sorted(rows.comments, key=lambda c: not SPREADSHEET_ERROR.match(c[1])):
        cells = text.rstrip("\t").split(None if separator == BLANKS else separator)
        numbers = [is_number(cell.strip()) for cell in cells[2:]]
        fits = len(cells) == width and (any(numbers) or width == 2)
        fits |= separator != BLANKS and len(cells) > 1 and offset > rows.offset(0)
        is_error = SPREADSHEET_ERROR.match(text)
        # A space or a second mark after the mark is how people put a row out of use.
        if is_error or (fits and re.match(r".[^ #%]" if separator == "\t" else r".[^\s#%]", text)):
            advice = "mend its first cell" if is_error else "quote its tail"
            place, shown = intake.line_at(offset), quote(" ".join(text.split()))
            intake.warn(f"{place}, {shown}, is a comment. If it is an arc, {advice}.")
            break
    if re.search(r"(?im)^[#%][ \t]*undirected( graph\b|[ \t]*$)|\A% *sym\b", above):
        return True
    is_hinted = re.search(r"(?i)\bundirected\b", above)
    if is_hinted and not (intake.directed or intake.undirected):
        intake.warn(f"a comment says {_HINT}")
    return False


def _mention_misfits(
    rows: GraphRows, columns: list[ArcColumn], arcs: tuple[Indices, Indices]
) -> None:
    """Without a header, the first row may be one after all, and the last may mark the end."""
    if len(rows) < 3:
        return

    def is_apart(index: int) -> bool:
        own = {side[index] for side in arcs}
        return sum(int((side == vertex).sum()) for side in arcs for vertex in own) == 2

    first, last = rows.row(0), rows.row(len(rows) - 1)
    is_default = first == numbered(0, len(first)) and rows.cells.separator == ","
    is_wordy = not any(map(is_number, first[:2])) and all(
        is_year(cell) for cell in first if is_number(cell)
    )
    has_lone_word = len(rows) > 3 and any(
        len(word) > 3
        and word.isalpha()
        and not is_entry(word)
        and all(map(is_number, column.written[1:]))
        for word, column in zip(first, columns, strict=False)
    )
    if is_default or has_lone_word or (is_wordy and is_apart(0)):
        rows.intake.warn(f"{rows.quoted(0)} is read as an arc. If it is a header, put # first.")
    if set(last) in ({"0"}, {"-1"}) and is_apart(-1):
        shown = rows.quoted(len(rows) - 1)
        rows.intake.warn(f"{shown} is read as a loop. If it only marks the end, remove it.")
