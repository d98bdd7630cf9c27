"""Floyd's algorithm in 2-D blocks: at step k, row k and column k are broadcast; then all wait.

From: K. Hari Babu, Selected Parallel Algorithms (lecture slides, BITS Pilani).
Needs: no cycle that improves a path.
Costs: Θ(n³/p) + Θ(n² log p / √p).
"""

from starlang.host.algebras.kernels import Elements
from starlang.host.algorithms._tiles import Tile, on_grid, tiled
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import MessagePassing, Process
from starlang.host.partition import Grid, of_length

TRAITS = tiled(messages_a_step=4)


def solve(machine: MessagePassing, it: Instance) -> Solution:
    grid, blocks = on_grid(machine, it, _process)
    return Solution(grid.assemble(blocks), layout={"grid": str(grid)})


async def _process(process: Process, grid: Grid, block: Elements) -> Elements:
    tile = Tile(process, grid)
    for k in of_length(grid.n, 1):
        row = await tile.rows(k, block)
        column = await tile.columns(k, block)
        process.kernels.accumulate(block, column, row)
        await process.barrier()
    return block
