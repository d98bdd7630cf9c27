"""All pairs: each source has a team of p/n processes, which runs `dijkstra` in 1-D blocks.

With fewer than 2n processes each team is one process, as in `source-partitioned`.

From: K. Hari Babu, Selected Parallel Algorithms (lecture slides, BITS Pilani).
Needs: what `dijkstra` does.
Costs: Θ(n³/p) + Θ(n log p), for up to n² processes.
"""

import numpy as np

from starlang.host.algebras.kernels import Elements
from starlang.host.algorithms._frontier import GREEDY, Columns, Frontier, search_time, split_columns
from starlang.host.algorithms.dijkstra import search
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import MessagePassing, Process
from starlang.host.partition import evenly

TRAITS = GREEDY._replace(
    traces=False,
    operations=lambda it: it.n**3 * 3 // 2,
    seconds=lambda it: it.n * search_time(it.n, it.procs // it.n),
    replicated=True,
)


def solve(machine: MessagePassing, it: Instance) -> Solution:
    teams = evenly(it.n, machine.procs)
    shares = split_columns(it.labelling.matrix(), machine.procs // len(teams))
    size = len(shares)
    blocks = machine.run(in_team, [(own, size, sources) for sources in teams for own in shares])
    values = np.block([blocks[first : first + size] for first in range(0, len(blocks), size)])
    return Solution(values, layout={"teams": len(teams), "team_size": size})


async def in_team(process: Process, own: Columns, size: int, sources: range) -> Elements:
    """This process's columns of the rows of its team's sources."""
    first = process.rank - process.rank % size
    team, rows = process.among(range(first, first + size)), []
    for source in sources:
        await search(frontier := Frontier(team, own.vertices), own.cells, source)
        rows.append(frontier.values)
    return np.stack(rows)
