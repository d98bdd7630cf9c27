"""KONECT (J. Kunegis, Handbook of Network Analysis): tail, head, and perhaps weight and time."""

import re

import numpy as np

from starlang.base.text import counted
from starlang.data.numbers import is_number, natural_numbers, read_scaled
from starlang.graphs.graph import Arcs, Indices
from starlang.graphs.readers.arc_columns import columns_of
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.formats import table
from starlang.graphs.readers.intake import GraphIntake, GraphRows
from starlang.graphs.readers.vertices import numbered, read_names
from starlang.graphs.readers.weights import weigh

_MULTIPLICITIES = ("unweighted", "positive")


def read(intake: GraphIntake) -> Draft:
    found = re.match(
        rb"(?i)\s*+% *(sym|asym|bip)\b[ \t]*(\w*).*(?:\s*+%([\d \t]+)\n)?", intake.data
    )
    if not found:
        raise intake.fault("a KONECT file opens with '% sym', '% asym' or '% bip'")
    shape, kind, counts = (part.decode().lower() for part in found.groups(b""))
    rows, sizes = table.rows_of(intake).filled(), natural_numbers(counts.split())
    if not len(rows):
        raise intake.fault("it holds no arcs")
    if shape != "bip" and not all(map(is_number, rows.row(0)[:2])):
        return table.read_rows(rows)
    width = min(max(int(rows.widths[0]), 2), 4)
    rows.expect_width(width, width, f"'{' '.join(['FROM', 'TO', 'WEIGHT', 'TIME'][:width])}'")
    if sizes:
        intake.check_count(sizes[0], len(rows), "edge")
    intake.require_graph(sum(sizes[1:3]), len(rows))
    names, tails, heads = read_names(rows.column(0), rows.column(1))
    # A bipartite network numbers each side from 1, unless it was made by another program.
    if shape == "bip" and np.isin(heads, tails).any():
        left, tails = _vertices_met(names, tails, sizes[1:2])
        right, heads = _vertices_met(names, heads, sizes[2:3])
        names = [f"L{name}" for name in left] + [f"R{name}" for name in right]
        heads = heads + len(left)
        intake.remark(
            "each side has its own numbers, so the vertices are L1, L2, ... and R1, R2, ..."
        )
    elif shape != "bip" and max(sizes[1:3], default=0) > len(names):
        names, ends = _vertices_met(names, np.concatenate((tails, heads)), sizes[1:3])
        tails, heads = np.split(ends, 2)
    columns = columns_of(rows, numbered(1, width))[2 : 3 if intake.weight is None else 4]
    weights = weigh([] if kind == "dynamic" else columns, intake)
    draft = Draft.of_arcs("KONECT", names, tails, heads, weights, two_way=shape != "asym")
    if kind == "dynamic" and width > 2:
        _replay(draft, rows)
    elif kind in _MULTIPLICITIES and intake.weight is None and (draft.storage.weights != 1).any():
        intake.remark(
            "column 3 counts parallel edges. It is their weight, unless --unweighted is given."
        )
    return draft


def _vertices_met(names: list[str], ends: Indices, sizes: list[int]) -> tuple[list[str], Indices]:
    """The vertices that `ends` meet, or all from 1 to the count, if those are among them."""
    used, ends = np.unique(ends, return_inverse=True)
    met = [names[index] for index in used]
    ranks = {name: rank for rank, name in enumerate(numbered(1, max(sizes, default=0)))}
    if not ranks.keys() >= set(met):
        return met, ends
    return list(ranks), np.array([ranks[name] for name in met], np.int64)[ends]


def _replay(draft: Draft, rows: GraphRows) -> None:
    """In a dynamic network, +1 adds an edge and -1 removes it. Keep those that are left."""
    signs, times = (
        read_scaled(rows.column(min(k, int(rows.widths[0]) - 1)), noun, "")[0].values
        for k, noun in ((2, "the change"), (3, "the time"))
    )
    tails, heads, _ = Arcs(*draft.storage)
    if draft.two_way:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    order = np.argsort(times, kind="stable") if rows.widths[0] > 3 else np.arange(len(rows))
    latest = order[::-1]
    last = latest[np.unique((tails * len(draft.vertices) + heads)[latest], return_index=True)[1]]
    draft.keep(np.sort(last[signs[last] > 0]))
    rows.intake.remark(f"the graph is what is left after {counted(len(rows), 'change')}")
