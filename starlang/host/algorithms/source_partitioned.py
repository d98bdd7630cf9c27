"""All pairs: each process holds the whole matrix, and searches from its own sources alone.

From: K. Hari Babu, Selected Parallel Algorithms (lecture slides, BITS Pilani).
Needs: what `dijkstra` does.
Costs: Θ(n³/p) for up to n processes, and no messages.
"""

import numpy as np

from starlang.host.algorithms import source_parallel
from starlang.host.algorithms._frontier import Columns, search_time
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import MessagePassing
from starlang.host.partition import evenly

TRAITS = source_parallel.TRAITS._replace(seconds=lambda it: it.n * search_time(it.n, 1))


def solve(machine: MessagePassing, it: Instance) -> Solution:
    whole = Columns(range(it.n), it.labelling.matrix())
    teams_of_one = [(whole, 1, sources) for sources in evenly(it.n, machine.procs)]
    return Solution(np.concatenate(machine.run(source_parallel.in_team, teams_of_one)))
