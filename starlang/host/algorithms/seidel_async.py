"""Gauss and Seidel's iteration on one vector, which all processors read and write as they please.

From: R. Manger, Parallel iterative algorithms for solving path problems (1993), Algorithm 2.
Needs: a stable matrix.
Costs: ⌈n/m⌉(2n + 1) an iteration, and no more iterations than `jacobi`, whatever the schedule.
"""

from random import Random

from starlang.host.algorithms._rows import Equation, RacingSweep, iterative
from starlang.host.instance import STATEMENT, Instance, Solution
from starlang.host.machines.interface import SharedMemory

TRAITS = iterative(lambda it, arcs: it.machine.simulated * (2 + min(8, arcs)) * STATEMENT)
TRAITS = TRAITS._replace(options=("start", "seed"))


def solve(machine: SharedMemory, it: Instance) -> Solution:
    equation, schedule = Equation(it), Random(it.seed)
    y, grains = equation.start, machine.grains(it.n, equation.work)
    while True:
        equation.begin_iteration(y)
        schedule.shuffle(grains)
        sweeps = [RacingSweep(equation, rows, reading=y, writing=y) for rows in grains]
        machine.in_parallel(sweeps)
        if not any(sweep.changed for sweep in sweeps):
            return Solution(y, iterations=equation.iterations, layout={"seed": it.seed})
