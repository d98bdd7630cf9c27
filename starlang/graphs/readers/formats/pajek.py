"""Pajek networks (V. Batagelj and A. Mrvar), as `.net` files or one to a `.paj` project."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from starlang.data.cells import Cells
from starlang.data.intake import quote
from starlang.data.numbers import Scaled, is_number, natural_numbers, read_scaled
from starlang.data.splitting import split
from starlang.graphs.graph import Indices
from starlang.graphs.readers.draft import Draft, Weights
from starlang.graphs.readers.entries import INFINITE, read_weights
from starlang.graphs.readers.intake import GraphIntake, GraphRows
from starlang.graphs.readers.vertices import numbered, read_indices, unescaped, with_labels

_NOT_OF_THE_NETWORK = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
# What may follow an arc's ends in place of a weight: how to draw it.
_DRAWING = re.compile(r"(?i)[wcpsabl]|ap|l[prca]|lphi|fos|font|[hak][12]")


class _Part(NamedTuple):
    """The arcs of one section."""

    tails: Indices
    heads: Indices
    weights: Cells
    """Empty where an arc has none."""
    two_way: bool
    listed: bool = False
    """From a list of neighbours, where every arc weighs 1."""


def read(intake: GraphIntake) -> Draft:
    sections = _sections(split(intake, comment_marks="%#"))
    heading, body = next(sections, (None, None))
    if heading is None or body is None or heading.row(0)[0].lower() != "*vertices":
        raise intake.fault("a Pajek network opens with '*Vertices N', and this does not")
    sizes = natural_numbers(heading.row(0)[1:3])
    if not sizes or max(sizes) > sizes[0]:
        raise heading.fault(0, f"expected '*Vertices N', and found {heading.quoted(0)}")
    n = sizes[0]
    intake.require_graph(n, 0)
    labels = [""] * n
    for vertex, label in zip(read_indices(body.column(0), n), body.column(1).texts(), strict=True):
        labels[vertex] = unescaped(label)
    parts = [_part(heading, body, sizes) for heading, body in sections]
    if not parts:
        intake.check_count(n if len(body) else 0, len(body), "vertex")
        intake.warn("it has no section of *Arcs or *Edges. Is it cut off?")
        parts = [_neighbours(body[:0], n, False)]
    tails = np.concatenate([part.tails for part in parts])
    heads = np.concatenate([part.heads for part in parts])
    two_way = np.repeat([part.two_way for part in parts], [len(part.tails) for part in parts])
    names, ids = with_labels(numbered(1, n), labels, intake)
    weights = _weights(parts, intake)
    return Draft.of_arcs("Pajek", names, tails, heads, weights, two_way=two_way, ids=ids)


def _sections(rows: GraphRows) -> Iterator[tuple[GraphRows, GraphRows]]:
    """The heading and the body of each section of the network."""
    starts = np.flatnonzero(rows.initials() == ord("*")).tolist()
    if starts and starts[0]:
        if is_number(rows.text(0, 0)):
            raise rows.fault(0, f"expected '*Vertices N', and found {rows.quoted(0)}")
        rows.intake.remark(f"the text from {rows.quoted(0)} to the first * is passed over")
    within, begun = True, False
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        word = rows.row(start)[0].lower()
        if word == "*network" or word in _NOT_OF_THE_NETWORK:
            within = word == "*network"
        elif word == "*description":
            if within and begun and any(map(is_number, rows[start + 1 : end].column(0).texts())):
                raise rows.fault(start, "*Description splits a section. Move it above *Vertices.")
        elif within and word == "*vertices" and begun:
            raise rows.fault(start, "a second network starts here. Keep one to a file.")
        elif within:
            begun = True
            yield rows[start : start + 1], rows[start + 1 : end]


def _part(heading: GraphRows, body: GraphRows, sizes: list[int]) -> _Part:
    word, n = heading.row(0)[0].lower(), sizes[0]
    if word in ("*arcslist", "*edgeslist"):
        return _neighbours(body, n, word == "*edgeslist")
    if word == "*matrix":
        return _matrix(heading, body, sizes)
    if word not in ("*arcs", "*edges"):
        raise heading.fault(0, f"{quote(word)} is not a section of a Pajek network")
    # A line may open with the number of its relation, as in "1: 2 3".
    prefixed = (body.cells.octets[body.column(0).ends - 1] == ord(":")) & (body.widths > 1)
    if prefixed.any():
        widths = body.widths - prefixed
        body = replace(body, firsts=body.firsts + prefixed, widths=widths, spans=widths)
    body.expect_width(2, 1 << 30, "'TAIL HEAD', and perhaps a weight")
    weights = body.column(2)
    longer = np.flatnonzero(body.widths > 3)
    drawn = longer[
        np.array([bool(_DRAWING.fullmatch(text)) for text in weights[longer].texts()], bool)
    ]
    weights = replace(weights, ends=weights.ends.copy())
    weights.ends[drawn] = weights.starts[drawn]
    tails, heads = (read_indices(body.column(index), n) for index in (0, 1))
    return _Part(tails, heads, weights, word == "*edges")


def _neighbours(body: GraphRows, n: int, two_way: bool) -> _Part:
    heads = body.past(1).flat()
    tails = np.repeat(read_indices(body.column(0), n), body.widths - 1)
    none = replace(heads, ends=heads.starts)
    return _Part(tails, read_indices(heads, n), none, two_way, listed=True)


def _matrix(heading: GraphRows, body: GraphRows, sizes: list[int]) -> _Part:
    """Zero is no arc. In a two-mode network, rows are the first mode and columns the second."""
    n, first_mode = sizes[0], sizes[1] if len(sizes) > 1 else 0
    height, width = first_mode or n, n - first_mode
    cells = body.flat()
    if len(cells) != height * width:
        cause = f"the matrix needs {height:,} × {width:,} entries, and has {len(cells):,}"
        raise heading.fault(0, cause)
    numbers, infinite = read_scaled(cells, "the weight", "For no arc, write 0.", INFINITE)
    arcs = (numbers.values != 0) | infinite
    if body.intake.zeros == "weights":
        index = np.arange(len(cells))
        arcs |= index // width != index % width + first_mode
    tails, heads = np.divmod(np.flatnonzero(arcs), max(width, 1))
    return _Part(tails, heads + first_mode, cells[arcs], two_way=bool(first_mode))


def _weights(parts: list[_Part], intake: GraphIntake) -> Weights:
    cells = replace(
        parts[0].weights,
        starts=np.concatenate([part.weights.starts for part in parts]),
        ends=np.concatenate([part.weights.ends for part in parts]),
    )
    if cells.empty.all():
        return Weights()
    sizes = [len(part.tails) for part in parts]
    given: NDArray[np.bool_] = np.repeat([not part.listed for part in parts], sizes)
    numbers, marked, _ = read_weights(cells[given], intake)
    infinite = np.zeros(len(cells), bool)
    infinite[given] = marked
    if numbers is None:
        return Weights(None, infinite)
    values, decimals = numbers
    weights = np.full(len(cells), 10**decimals, object if decimals > 18 else values.dtype)
    weights[given] = values
    return Weights(Scaled(weights, decimals), infinite)
