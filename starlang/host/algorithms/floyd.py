"""Floyd's algorithm in 2-D blocks: at step k, row k and column k are broadcast; then all wait.

From: K. Hari Babu, Selected Parallel Algorithms (lecture slides, BITS Pilani).
Needs: no cycle that improves a path.
Costs: Θ(n³/p) + Θ(n² log p / √p).
"""

from functools import partial

from starlang.host.algebras.kernels import Elements
from starlang.host.algorithms._tiles import Share, Tile, on_grid, tiled
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import MessagePassing, Process
from starlang.host.partition import Grid, of_length

TRAITS = tiled(messages_a_step=4)


def solve(machine: MessagePassing, it: Instance, relay: Share | None = None) -> Solution:
    """A `relay` takes the place of the broadcasts, and then no process waits for all."""
    grid, blocks = on_grid(machine, it, partial(_process, relay=relay))
    return Solution(grid.assemble(blocks), layout={"grid": str(grid)})


async def _process(process: Process, grid: Grid, block: Elements, relay: Share | None) -> Elements:
    tile = Tile(process, grid, relay)
    for k in of_length(grid.n, 1):
        row = await tile.rows(k, block)
        column = await tile.columns(k, block)
        process.kernels.accumulate(block, column, row)
        if relay is None:
            await process.barrier()
    return block
