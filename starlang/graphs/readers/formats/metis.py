"""METIS (G. Karypis and V. Kumar): a line of counts, then each vertex's line of neighbours."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from starlang.base.errors import InputError
from starlang.data.numbers import natural_numbers
from starlang.data.splitting import BLANKS, split
from starlang.graphs.graph import Arcs, Indices
from starlang.graphs.readers.draft import Draft, Weights
from starlang.graphs.readers.entries import read_weights
from starlang.graphs.readers.formats import plain_name
from starlang.graphs.readers.intake import GraphIntake, GraphRows
from starlang.graphs.readers.vertices import numbered, read_indices

_SUFFIXES = (".graph", ".mgraph", ".metis", ".chaco")


class _Counts(NamedTuple):
    vertices: int
    edges: int
    leading: int
    """How many numbers open a line and describe its vertex: a size, and weights."""
    stride: int
    """How many numbers a neighbour has: 2 with the weight of its edge."""


def read(intake: GraphIntake) -> Draft:
    rows = split(intake, comment_marks="%")
    if not len(rows) or not (counts := _counts(rows)):
        raise intake.fault("a METIS file opens with 'VERTICES EDGES', and perhaps a format code")
    return _read(rows, counts)


def find(rows: GraphRows) -> Draft | None:
    """The graph, if the rows bear out a first line of METIS's counts. It has no other mark."""
    intake = rows.intake
    if intake.graph_format or intake.ends or len(rows) < 2 or not (counts := _counts(rows)):
        return None
    if rows.cells.separator != BLANKS and " " in rows.text(0, 0):
        # NetworKit puts tabs between the neighbours, and blanks elsewhere.
        rows = split(intake, comment_marks="%")
    body = rows[1:]
    is_named = plain_name(intake).lower().endswith(_SUFFIXES)
    is_even = body.widths.min() == body.widths.max()
    if is_named and not is_even and counts.vertices >= len(body) - 1:
        return read(intake)
    n, m, leading, stride = counts
    if len(body) > n or body.widths.sum() != n * leading + 2 * m * stride:
        return None
    with suppress(InputError):
        draft = _read(rows, counts)
        # A ring's lines of two neighbours are also a list of as many arcs.
        if not is_even or body.widths[0] != 2 or rows.widths[0] != 2 or is_named:
            return draft
        intake.chose("it is", {"sedgewick": "a list of arcs", "metis": "METIS"}, second=False)
    return None


def _counts(rows: GraphRows) -> _Counts | None:
    words = " ".join(rows.row(0)).split() if rows.widths[0] <= 4 else []
    sizes, code = natural_numbers(words), "".join(words[2:3])
    if not 2 <= len(words) == len(sizes) <= 4 or not re.fullmatch("[01]{0,3}", code):
        return None
    has_size, has_weights, has_edge_weights = map(int, code.zfill(3))
    leading = has_size + has_weights * max([1, *sizes[3:]])
    return _Counts(sizes[0], sizes[1], leading, 1 + has_edge_weights)


def _read(rows: GraphRows, counts: _Counts) -> Draft:
    intake, body, (n, m, leading, stride) = rows.intake, rows[1:], counts
    intake.require_graph(n, 2 * m)
    owners = _owners(rows, n)
    leading = min(leading, int(body.widths.max(initial=0)) + 1)
    if (wrong := (body.widths < leading) | ((body.widths - leading) % stride > 0)).any():
        index = int(wrong.argmax())
        cause = f"{body.quoted(index)} lacks a weight that the METIS format code calls for"
        raise body.fault(index, cause)
    body = body.past(leading)
    cells = body.flat()
    tails, heads = np.repeat(owners, body.widths // stride), read_indices(cells[::stride], n)
    weights = read_weights(cells[1::2], intake) if stride > 1 else Weights()
    draft = Draft.of_arcs("METIS", numbered(1, n), tails, heads, weights, in_order=True)
    edges = int((tails <= heads).sum())
    intake.check_count(m, min(edges, m), "edge")
    arcs = Arcs(*draft.storage)
    _check_both_ends(arcs, intake)
    intake.check_count(m, edges, "edge")
    draft.keep(arcs.tails <= arcs.heads)
    return replace(draft, two_way=True, infinite=draft.infinite // 2)


def _owners(rows: GraphRows, n: int) -> Indices:
    """The vertex of each row. A blank line is a vertex with no edges, and a comment is none."""
    newlines = np.flatnonzero(np.frombuffer(rows.intake.data, np.uint8) == ord("\n"))
    starts = rows.cells.starts[rows.firsts]
    comments = np.array([offset for offset, _ in rows.comments], np.int64)
    lines = newlines.searchsorted(starts) - comments.searchsorted(starts)
    owners: Indices = lines[1:] - lines[0] - 1
    if len(owners) and owners[-1] >= n:
        cause = (
            f"METIS has a line for each vertex, blank ones too, and this is past the {n:,} counted"
        )
        raise rows.fault(int((owners >= n).argmax()) + 1, cause)
    return owners


def _check_both_ends(arcs: Arcs, intake: GraphIntake) -> None:
    tails, heads, weights = arcs
    ranks = np.unique(weights, return_inverse=True)[1]
    listed, mirrored = np.stack((tails, heads, ranks)), np.stack((heads, tails, ranks))
    listed, mirrored = (each[:, np.lexsort(each[::-1])] for each in (listed, mirrored))
    if (differs := (listed != mirrored).any(axis=0)).any():
        index = int(differs.argmax())
        one, other, _ = min(listed[:, index].tolist(), mirrored[:, index].tolist())
        raise intake.fault(
            "METIS lists each edge at both its ends, with one weight, "
            f"and the lines of vertices {one + 1} and {other + 1} differ on theirs"
        )
