"""All pairs by squaring E ∨ A, on a grid of up to one process for each element.

Where witness w improves the path from i to j, j's predecessor is that on the path from w, as the
round before left it. Predecessors need every cycle to make a path strictly worse, so they are
kept under `shortest` and `longest`, where a tie goes to the path of fewer arcs.

From: R. Manger, Gaussian block algorithms for solving path problems (1998), section 2; and
M. A. K. September, Advantages of parallel compared with serial computation ... (2022).
Needs: no cycle that improves a path.
Costs: ⌈log₂ n⌉ rounds, each of Θ(n³/p) + Θ(n² log p / √p).
"""

from functools import partial

import numpy as np

from starlang.host.algebras.kernels import Elements
from starlang.host.algebras.labelling import Labelling
from starlang.host.algebras.numeric import Sums
from starlang.host.algorithms._tiles import Tile, on_grid, tiled
from starlang.host.instance import CALL, MESSAGE, NO_VERTEX, Instance, Solution
from starlang.host.machines.interface import MessagePassing, Process
from starlang.host.partition import Grid


def _rounds(n: int) -> int:
    return (n - 1).bit_length()


def _counting_arcs(labelling: Labelling) -> Labelling:
    is_sum = isinstance(labelling, Sums)
    return Sums(labelling.graph, labelling.sign, count_arcs=True) if is_sum else labelling


def _seconds(it: Instance) -> float:
    procs = Grid(it.n, it.procs).size
    each = min(it.n, 2 * procs**0.5) * MESSAGE + it.machine.simulated * it.n * CALL
    return _rounds(it.n) * 3 * procs * each


TRAITS = tiled()._replace(
    loops=("accumulate", "accumulate_traced"),
    adapt=_counting_arcs,
    operations=lambda it: 2 * it.n**3 * _rounds(it.n),
    seconds=_seconds,
    bytes=lambda it: it.n**2 * (2 * it.labelling.element_bytes + 5 * 8),
)


def solve(machine: MessagePassing, it: Instance) -> Solution:
    traced = isinstance(it.labelling, Sums)
    grid, parts = on_grid(machine, it, partial(_process, traced=traced))
    values, *traces = (grid.assemble(list(blocks)) for blocks in zip(*parts, strict=True))
    if traced:
        np.fill_diagonal(traces[0], NO_VERTEX)
    return Solution(values, traces[0] if traced else None, _rounds(it.n), {"grid": str(grid)})


async def _process(process: Process, grid: Grid, block: Elements, traced: bool) -> list[Elements]:
    tile, (rows, columns) = Tile(process, grid), grid.place(process.rank)
    trace = np.repeat(np.array(rows)[:, None], len(columns) * traced, axis=1)
    for _ in range(_rounds(grid.n)):
        old, old_trace = block.copy(), trace.copy()
        for witnesses in grid.panels():
            left, right = await tile.columns(witnesses, old), await tile.rows(witnesses, old)
            if traced:
                right_trace = await tile.rows(witnesses, old_trace)
                process.kernels.accumulate_traced(block, left, right, trace, right_trace)
            else:
                process.kernels.accumulate(block, left, right)
    return [block, trace] if traced else [block]
