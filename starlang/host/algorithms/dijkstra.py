"""Dijkstra's algorithm in 1-D blocks: the best paths from one source.

From: K. Hari Babu, Selected Parallel Algorithms (lecture slides, BITS Pilani).
Needs: a join that picks one of its operands, and no arc that improves a path.
Costs: Θ(n²/p) + Θ(n log p).
"""

from starlang.host.algebras.kernels import Elements
from starlang.host.algorithms._frontier import GREEDY, Frontier, grow
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import MessagePassing

TRAITS = GREEDY


def solve(machine: MessagePassing, it: Instance) -> Solution:
    return grow(machine, search, it.labelling.matrix(), it.source or 0)


async def search(frontier: Frontier, columns: Elements, u: int) -> None:
    value = frontier.kernels.unit
    if u in frontier.vertices:
        frontier.values[u - frontier.vertices.start] = value[0]
    for _ in range(len(columns) - 1):
        frontier.admit(u)
        frontier.offer(u, columns[u], before=value)
        value, u = await frontier.nearest()
        if value[0] == frontier.kernels.zero[0]:
            break
