"""Gauss and Seidel's iteration on one vector, which all processors read and write as they please.

From: R. Manger, Parallel iterative algorithms for solving path problems (1993), Algorithm 2.
Needs: a stable matrix.
Costs: ⌈n/m⌉(2n + 1) an iteration, and no more iterations than `jacobi`, whatever the schedule.
"""

from random import Random

from starlang.host.algorithms._rows import Equation, RacingSweep
from starlang.host.job import Answer, Job
from starlang.host.machines.interface import SharedMemory


def solve(machine: SharedMemory, job: Job) -> Answer:
    equation, schedule = Equation(job), Random(job.seed)
    y, grains = equation.start, machine.grains(job.n, equation.work)
    while True:
        equation.begin_iteration(y)
        schedule.shuffle(grains)
        sweeps = [RacingSweep(equation, rows, reading=y, writing=y) for rows in grains]
        machine.in_parallel(sweeps)
        if not any(sweep.changed for sweep in sweeps):
            return Answer(y, iterations=equation.iterations, layout={"seed": job.seed})
