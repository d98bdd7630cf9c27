"""What Prim's and Dijkstra's algorithms share: a tree that grows by its nearest vertex.

In the 1-D block mapping each process holds some columns of the matrix, and those vertices' values.
"""

from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple

import numpy as np

from starlang.host.algebras.kernels import Elements
from starlang.host.instance import MESSAGE, NO_VERTEX, STATEMENT, Solution, Traits
from starlang.host.machines.interface import MessagePassing, Process
from starlang.host.partition import cut, evenly


def search_time(n: int, team: int) -> float:
    return n * (STATEMENT if team <= 1 else min(team, n) * 4 * MESSAGE)


GREEDY = Traits(
    refuses="improving arcs",
    traces=True,
    operations=lambda it: it.n**2 * 3 // 2,
    seconds=lambda it: search_time(it.n, it.procs),
)


class Columns(NamedTuple):
    vertices: range
    cells: Elements


def split_columns(matrix: Elements, most: int) -> list[Columns]:
    n = len(matrix)
    return [Columns(piece, cut(matrix, range(n), piece)) for piece in evenly(n, most)]


class Nearest(NamedTuple):
    value: Elements
    """A slice of one element."""
    vertex: int


class Frontier:
    """One process's vertices: the best value yet offered to each, and by whom."""

    def __init__(self, team: Process, vertices: range) -> None:
        self.values = team.kernels.zeros(len(vertices))
        self.predecessors = np.full(len(vertices), NO_VERTEX)
        self.kernels, self._team, self.vertices = team.kernels, team, vertices
        self._outside = np.arange(len(vertices))

    def admit(self, vertex: int) -> None:
        """Put a vertex in the tree, where its value no longer changes."""
        if vertex in self.vertices:
            self._outside = self._outside[self._outside != vertex - self.vertices.start]

    def offer(self, vertex: int, row: Elements, before: Elements | None = None) -> None:
        """Offer each vertex outside the tree its arc in `row`, after a path of value `before`."""
        offers = row[self._outside]
        if before is not None:
            offers = self.kernels.product(before, offers)
        better = self.kernels.prefers(offers, self.values[self._outside])
        self.kernels.operations += len(offers) * (1 if before is None else 2)
        improved = self._outside[better]
        self.values[improved], self.predecessors[improved] = offers[better], vertex

    async def nearest(self) -> Nearest:
        """The best vertex outside the tree on any process: a reduction, and a broadcast."""
        own = Nearest(self.kernels.zero, NO_VERTEX)
        if len(self._outside):
            at = self._outside[self.kernels.best(self.values[self._outside])]
            self.kernels.operations += len(self._outside) - 1
            own = Nearest(self.values[at : at + 1].copy(), self.vertices[at])
        return await self._team.all_reduce(own, self._better)

    def _better(self, first: Nearest, second: Nearest) -> Nearest:
        self.kernels.operations += 1
        if first.vertex == NO_VERTEX or self.kernels.prefers(second.value, first.value)[0]:
            return second
        return first


Search = Callable[[Frontier, Elements, int], Awaitable[None]]
"""One process's part in a search, given its columns of the matrix and the first vertex."""


def grow(machine: MessagePassing, search: Search, matrix: Elements, root: int) -> Solution:
    """One search by all the processes, whose parts are then put end to end."""
    parts = machine.run(
        _process, [(search, own, root) for own in split_columns(matrix, machine.procs)]
    )
    values, predecessors = map(np.concatenate, zip(*parts, strict=True))
    return Solution(values, predecessors)


async def _process(process: Process, search: Search, own: Columns, root: int) -> Any:
    await search(frontier := Frontier(process, own.vertices), own.cells, root)
    return frontier.values, frontier.predecessors
