"""Floyd's algorithm in 2-D blocks, with no barrier: the steps follow each other like waves.

Row k and column k pass from neighbour to neighbour, and a process starts step k once it has both.

From: K. Hari Babu, Selected Parallel Algorithms (lecture slides, BITS Pilani).
Needs: no cycle that improves a path.
Costs: Θ(n³/p) + Θ(n²/√p).
"""

from starlang.host.algebras.kernels import Elements
from starlang.host.algorithms import floyd
from starlang.host.algorithms._tiles import tiled
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import MessagePassing, Process

TRAITS = tiled(messages_a_step=2.5)


def solve(machine: MessagePassing, it: Instance) -> Solution:
    return floyd.solve(machine, it, _relay)


async def _relay(line: Process, strip: Elements, root: int) -> None:
    """Take a strip from the neighbour on the root's side, and pass it on to the other."""
    if line.rank != root:
        await line.receive(strip, line.rank + (1 if line.rank < root else -1))
    if root <= line.rank < line.size - 1:
        await line.send(strip, line.rank + 1)
    if 0 < line.rank <= root:
        await line.send(strip, line.rank - 1)
