"""Graphs given as records with attributes, as GraphML, GML and NetworkX give them."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from unicodedata import normalize

import numpy as np

from starlang.data.cells import Cells
from starlang.data.intake import quote
from starlang.graphs.readers.arc_columns import ArcColumn
from starlang.graphs.readers.directions import heed
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.intake import GraphIntake
from starlang.graphs.readers.vertices import with_labels
from starlang.graphs.readers.weights import weigh

MOST_ATTRIBUTES = 1000
_BYTES_PER_RECORD, _BYTES_PER_ATTRIBUTE = 250, 150


class DraftBuilder:
    """Gathers vertices and arcs in any order. Each has a position, which `place` can name."""

    def __init__(self, intake: GraphIntake, place: Callable[[int], str]) -> None:
        self._intake, self._place = intake, place
        self._index: dict[str, int] = {}
        self._labels: list[str] = []
        self._ends: list[str] = []
        self._positions: list[int] = []
        self._two_way: list[bool | None] = []
        self._attributes: defaultdict[str, dict[int, str]] = defaultdict(dict)
        self._size = 0

    def add_vertex(self, position: int, name: str | None, label: str = "") -> None:
        if name is None:
            raise self._intake.fault("a node has no id", self._place(position))
        if name in self._index:
            raise self._intake.fault(
                f"a second node is called {quote(name)}", self._place(position)
            )
        self._index[name] = len(self._index)
        self._labels.append(normalize("NFC", label.strip()))
        self._grow(_BYTES_PER_RECORD)

    def add_arc(
        self,
        position: int,
        tail: str | None,
        head: str | None,
        attributes: Mapping[str, str],
        two_way: bool | None = None,
    ) -> None:
        if tail is None or head is None:
            cause = f"an edge has no {'source' if tail is None else 'target'}"
            raise self._intake.fault(cause, self._place(position))
        arc = len(self._positions)
        self._ends += tail, head
        self._positions.append(position)
        self._two_way.append(two_way)
        for name, value in attributes.items():
            self._attributes[name][arc] = value
        if len(self._attributes) > MOST_ATTRIBUTES:
            cause = f"the edges have more than {MOST_ATTRIBUTES:,} different attributes, the limit"
            raise self._intake.fault(cause, self._place(position))
        self._grow(_BYTES_PER_RECORD + _BYTES_PER_ATTRIBUTE * len(attributes))

    def draft(self, kind: str, two_way: bool, defaults: Mapping[str, str] | None = None) -> Draft:
        """`two_way` is for arcs that do not say. `defaults` are for attributes that they lack."""
        defaults = defaults or {}
        ends = np.array([self._index.get(name, -1) for name in self._ends], np.int64)
        if (ends < 0).any():
            end = int(ends.argmin())
            cause = f"an edge ends at {quote(self._ends[end])}, which is not the id of a node"
            raise self._intake.fault(cause, self._place_of_arc(end // 2))
        columns = [
            ArcColumn(name, partial(self._cells, name, defaults.get(name, "")))
            for name in dict.fromkeys([*self._attributes, *defaults])
        ]
        weights = weigh(columns, self._intake)
        names, ids = with_labels(list(self._index), self._labels, self._intake)
        tails, heads = ends[::2].copy(), ends[1::2].copy()
        each = np.array([two_way if own is None else own for own in self._two_way], bool)
        heed(columns, tails, heads, self._intake, stated=bool(each.all()))
        ways = each if len(each) else two_way
        return Draft.of_arcs(kind, names, tails, heads, weights, ids=ids, two_way=ways)

    def _grow(self, size: int) -> None:
        self._size += size
        self._intake.require(self._size, "reading its first nodes and edges")

    def _place_of_arc(self, arc: int) -> str:
        return self._place(self._positions[arc])

    def _cells(self, name: str, default: str) -> Cells:
        values = self._attributes[name]
        self._intake.require(len(default) * len(self._positions) * 2)
        texts = [values.get(arc, default).strip() for arc in range(len(self._positions))]
        return Cells.of(self._intake, texts, self._place_of_arc)
