"""One process's place in the 2-D block mapping, where it needs strips of its row and column."""

from collections.abc import Awaitable, Callable

import numpy as np

from starlang.host.algebras.kernels import Elements
from starlang.host.instance import MESSAGE, Instance, Traits
from starlang.host.machines.interface import MessagePassing, Payload, Process, Role
from starlang.host.partition import Grid, cut, owner

Share = Callable[[Process, Elements, int], Awaitable[None]]
"""Passes an array from one member of a group to all the others."""


def tiled(messages_a_step: float = 0) -> Traits:
    return Traits(
        loops=("accumulate",),
        refuses="improving cycles",
        operations=lambda it: 2 * it.n**3,
        seconds=lambda it: it.n * Grid(it.n, it.procs).size * messages_a_step * MESSAGE,
    )


def on_grid(
    machine: MessagePassing, it: Instance, role: Role[Payload]
) -> tuple[Grid, list[Payload]]:
    """Run `role` on each process, given the grid and its own block of E ∨ A."""
    grid, matrix = Grid(it.n, machine.procs), machine.kernels.add_unit(it.labelling.matrix())
    parts = [(grid, cut(matrix, *grid.place(rank))) for rank in range(grid.size)]
    del matrix
    return grid, machine.run(role, parts)


class Tile:
    def __init__(self, process: Process, grid: Grid, share: Share | None = None) -> None:
        self._grid, self._share = grid, share
        self._across = process.among(grid.row_of(process.rank))
        self._down = process.among(grid.column_of(process.rank))

    async def rows(self, wanted: range, block: Elements) -> Elements:
        """Some rows of the matrix of which this process holds `block`, over its own columns."""
        return await self._strip(self._down, self._grid.rows, wanted, block, axis=0)

    async def columns(self, wanted: range, block: Elements) -> Elements:
        """Some columns of it, over this process's own rows."""
        return await self._strip(self._across, self._grid.columns, wanted, block, axis=1)

    async def _strip(
        self, line: Process, pieces: list[range], wanted: range, block: Elements, axis: int
    ) -> Elements:
        root = owner(pieces, wanted.start)
        first = wanted.start - pieces[root].start
        # On the other processes this only gives the strip its shape.
        strip = block.take(np.arange(first, first + len(wanted)), axis, mode="clip")
        await (self._share(line, strip, root) if self._share else line.broadcast(strip, root))
        return strip
