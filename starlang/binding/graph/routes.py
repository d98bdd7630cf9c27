"""Find the path to a target: from predecessors, or by a search that the values guide."""

from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.binding.graph.layout import GraphLayout
from starlang.binding.graph.packing import JOINS
from starlang.graphs.graph import Dense, Graph
from starlang.results.cells import Cells
from starlang.results.codes import Integers

Vertices = NDArray[np.int64]

# How far a fixed-point product may be from the value shown, in units of the last place.
_SLACK = 2


class Neighbours:
    """The arcs that leave each vertex."""

    def __init__(self, graph: Graph) -> None:
        self._storage = storage = graph.storage
        if not isinstance(storage, Dense):
            self._order = np.argsort(storage.tails, kind="stable")
            self._firsts = np.searchsorted(storage.tails[self._order], np.arange(len(graph) + 1))

    def of(self, tail: int) -> tuple[Vertices, Integers]:
        """Their heads and their weights."""
        if isinstance(self._storage, Dense):
            heads = np.flatnonzero(self._storage.present[tail])
            return heads, self._storage.weights[tail, heads]
        leaving = self._order[self._firsts[tail] : self._firsts[tail + 1]]
        return self._storage.heads[leaving], self._storage.weights[leaving]

    def weight(self, tail: int, head: int, join: str) -> int | None:
        """Of the arcs from `tail` to `head`, joined. None if there is none."""
        heads, weights = self.of(tail)
        parallel = weights[heads == head]
        return int(JOINS[join].reduce(parallel)) if len(parallel) else None


def follow(predecessors: Vertices, source: int, target: int) -> list[int] | None:
    """None if the way back from `target` ends, at -1, or circles before it meets `source`."""
    path = [target]
    while path[-1] != source:
        if path[-1] < 0 or len(path) > len(predecessors):
            return None
        path.append(int(predecessors[path[-1]]))
    return path[::-1]


def search(layout: GraphLayout, values: Cells, source: int, target: int) -> list[int] | None:
    """A path with the value that `values` gives the target, and with the fewest arcs."""
    bears_out, neighbours = _test_of_arcs(layout, values, target), Neighbours(layout.graph)
    predecessors = np.full(len(layout.graph), -1)
    predecessors[source] = source
    waiting = deque([source])
    while waiting and predecessors[target] < 0:
        tail = waiting.popleft()
        heads, weights = neighbours.of(tail)
        fresh = predecessors[heads] < 0
        heads, weights = heads[fresh], weights[fresh]
        reached = np.unique(heads[bears_out(tail, heads, layout.code.widened(weights))])
        predecessors[reached] = tail
        waiting.extend(reached.tolist())
    return follow(predecessors, source, target)


def _test_of_arcs(
    layout: GraphLayout, values: Cells, target: int
) -> Callable[[int, Vertices, Integers], Any]:
    """Which of a vertex's arcs may lie on a best path to the target."""
    data, scale = values.data, 10**layout.graph.decimals
    quantity, product = layout.interface.quantity, layout.interface.product
    if quantity == "reachable":
        return lambda tail, heads, weights: data[heads]
    if quantity == "hops":
        return lambda tail, heads, weights: data[heads] == data[tail] + 1
    if product == "plus":
        return lambda tail, heads, weights: data[heads] == data[tail] + weights
    if product == "max":
        return lambda tail, heads, weights: weights <= data[target]
    if product == "min":
        return lambda tail, heads, weights: weights >= data[target]
    return lambda tail, heads, weights: (
        (weights > 0) & (abs(weights.astype(object) * data[tail] // scale - data[heads]) <= _SLACK)
    )
