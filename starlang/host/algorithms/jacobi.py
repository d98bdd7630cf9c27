"""Jacobi's iteration: each element of the new vector comes from the old vector alone.

From: R. Manger, Parallel iterative algorithms for solving path problems (1993), Algorithm 1.
Needs: a stable matrix, of index q.
Costs: ⌈n/m⌉(2n + 1) an iteration, and at most q + 1 iterations from y = b.
"""

from starlang.host.algorithms._rows import Equation, Sweep, iterative
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import SharedMemory

TRAITS = iterative()


def solve(machine: SharedMemory, it: Instance) -> Solution:
    equation = Equation(it)
    y, grains = equation.start, machine.grains(it.n, equation.work)
    while True:
        equation.begin_iteration(y)
        old, y = y, y.copy()
        sweeps = [Sweep(equation, rows, reading=old, writing=y) for rows in grains]
        machine.in_parallel(sweeps)
        if not any(sweep.changed for sweep in sweeps):
            return Solution(y, iterations=equation.iterations)
