"""Prim's algorithm in 1-D blocks: the best spanning tree of each component.

From: K. Hari Babu, Selected Parallel Algorithms (lecture slides, BITS Pilani).
Needs: an algebra that orders the weights. Arcs are taken as edges.
Costs: Θ(n²/p) + Θ(n log p).
"""

from starlang.base.errors import InputError
from starlang.host.algebras.kernels import Elements
from starlang.host.algebras.labelling import Labelling
from starlang.host.algebras.numeric import Ranks
from starlang.host.algorithms._frontier import GREEDY, Frontier, grow
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import MessagePassing


def _ranked(labelling: Labelling) -> Ranks:
    if not labelling.sign:
        raise InputError(
            f"prim compares weights, which the algebra '{labelling.name}' does not order. "
            "shortest and minimax give the lightest forest; longest, widest and reliable give "
            "the heaviest."
        )
    return Ranks(labelling.graph, labelling.sign, labelling.zero_is_no_arc)


TRAITS = GREEDY._replace(adapt=_ranked, leaner="It holds the whole matrix of weights.")


def solve(machine: MessagePassing, it: Instance) -> Solution:
    arcs = it.labelling.matrix()
    return grow(machine, _search, machine.kernels.join(arcs, arcs.T), it.source or 0)


async def _search(frontier: Frontier, columns: Elements, u: int) -> None:
    for _ in range(len(columns) - 1):
        frontier.admit(u)
        frontier.offer(u, columns[u])
        # A vertex that no edge has reached has no predecessor, and so starts the next tree.
        _, u = await frontier.nearest()
