"""Map the cells of a table to the entries of a matrix, and make a graph of them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from starlang.base.text import counted
from starlang.data.cells import Cells
from starlang.data.intake import quote
from starlang.data.numbers import natural_number, scan
from starlang.graphs.readers import dense
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.entries import NO_ARC, is_entry
from starlang.graphs.readers.intake import GraphRows
from starlang.graphs.readers.vertices import numbered, repeated
from starlang.graphs.readers.words import is_total

_SAMPLE = 20


class TableMatrix(NamedTuple):
    """The rows of a table, with the place of each cell in a matrix."""

    names: list[str]
    entries: GraphRows
    tails: Sequence[int]
    """The vertex of each row."""
    heads: Sequence[int]
    """The vertex of each column."""
    indents: NDArray[Any]
    """The column of each row's first entry."""
    is_pivot: bool = False


def by_label(
    names: list[str], tops: list[str], sides: list[str], entries: GraphRows
) -> TableMatrix:
    if (twice := repeated(names)) is not None:
        raise entries.intake.fault(f"the matrix has the label {quote(twice)} twice")
    indents = _indents(entries, len(tops))
    if indents is None:
        index = int(((entries.spans < len(tops)) | (entries.widths > len(tops))).argmax())
        found = counted(int(entries.spans[index]), "entry")
        raise entries.fault(index, f"the row has {found}, and the matrix {len(tops):,} columns")
    index_of = {name: index for index, name in enumerate(names)}
    tails, heads = ([index_of[name] for name in labels] for labels in (sides, tops))
    return TableMatrix(names, entries, tails, heads, indents)


def in_order(names: list[str], entries: GraphRows) -> TableMatrix | None:
    n = len(names)
    indents = _indents(entries, n)
    if indents is None or repeated(names) is not None:
        return None
    return TableMatrix(names, entries, range(n), range(n), indents)


def _indents(entries: GraphRows, columns: int) -> NDArray[Any] | None:
    """Each row's first column, if the rows are full or make a triangle."""
    widths, steps = entries.widths, np.diff(entries.widths)
    if widths.max() > columns:
        return None
    if (entries.spans >= columns).all() or ((steps == 1).all() and widths[0] <= 1):
        return np.zeros(len(entries), int)
    return columns - widths if (steps == -1).all() and widths[-1] <= 1 else None


def is_numeric(entries: GraphRows) -> bool:
    """Whether every column holds entries, bar slips that reading will point out."""
    sample = entries[:_SAMPLE]
    for index in range(min(int(sample.widths.max(initial=0)), _SAMPLE)):
        texts = sample.column(index).texts()
        if 2 * sum(map(is_entry, texts)) < len(texts):
            return False
    return True


def diagonal_of(matrix: TableMatrix) -> list[str]:
    """What is written on the diagonal, in a matrix whose columns are in the order of its rows."""
    entries = matrix.entries
    columns = np.array(matrix.tails) - matrix.indents
    written = (columns >= 0) & (columns < entries.widths)
    return entries.cells[(entries.firsts + columns)[written]].texts()


def has_hollow_diagonal(matrix: TableMatrix) -> bool:
    """Whether no vertex has a loop."""
    texts = set(diagonal_of(matrix))
    return all(
        text.lower() in NO_ARC or natural_number(text.replace(",", ".")) == 0 for text in texts
    )


def read_matrix(matrix: TableMatrix) -> Draft:
    intake, n = matrix.entries.intake, len(matrix.names)
    intake.require(n * n * dense.BYTES_PER_ENTRY, f"a matrix of {n:,} by {n:,}")
    cells = _grid(matrix)
    last = matrix.tails[-1]
    if is_total(matrix.names[last]) and re.search("[1-9]", cells.text(last * n + last)):
        cause = f"the row and column {quote(matrix.names[last])} hold totals. Remove them."
        raise matrix.entries.fault(len(matrix.entries) - 1, cause)
    empty, below = cells.empty.reshape(n, n), np.tri(n, k=-1, dtype=bool)
    halves = [empty[below], empty.T[below]]
    blank = [bool(half.all()) for half in halves]
    two_way = False
    if matrix.is_pivot and not empty[np.ix_(matrix.tails, matrix.heads)].any():
        # Where zero fills the table's gaps, it fills those of the missing rows and columns too.
        digits, _, plain, _ = scan(cells)
        for zero in np.flatnonzero(plain & (digits == 0))[:1]:
            for bounds in (cells.starts, cells.ends):
                bounds[empty.ravel()] = bounds[zero]
        blank = [False, False]
    if blank[0] != blank[1] and not (intake.directed or intake.undirected):
        two_way = not halves[blank[0]].any() or bool((matrix.entries.spans < n - 1).any())
        taken, flag = ("both ways", "directed") if two_way else ("one way", "undirected")
        intake.remark(f"only a triangle is filled; its arcs go {taken}, unless --{flag} is given")
    if two_way or (blank[0] != blank[1] and intake.undirected):
        missing = below if blank[0] else below.T
        for bounds in (cells.starts.reshape(n, n), cells.ends.reshape(n, n)):
            bounds[missing] = bounds.T[missing]
    numbers = ", numbered from 1" if matrix.names == numbered(1, n) else ""
    draft = dense.from_cells(cells, intake, matrix.names, f"a matrix{numbers}")
    draft.two_way = two_way
    return draft


def _grid(matrix: TableMatrix) -> Cells:
    """Every entry of the matrix, row after row. Those that the table leaves out are empty."""
    entries, n = matrix.entries, len(matrix.names)
    cells, heads = entries.cells, np.array(matrix.heads)
    starts, ends = (np.zeros((n, n), cells.starts.dtype) for _ in range(2))
    places = zip(matrix.tails, matrix.indents, entries.firsts, entries.widths, strict=True)
    for tail, indent, first, width in places:
        columns = heads[indent : indent + width]
        starts[tail, columns] = cells.starts[first : first + width]
        ends[tail, columns] = cells.ends[first : first + width]
    return replace(cells, starts=starts.ravel(), ends=ends.ravel())
