"""Gauss and Seidel's iteration within each processor's segment, and Jacobi's between segments.

From: R. Manger, Parallel iterative algorithms for solving path problems (1993), Algorithm 3.
Needs: a stable matrix.
Costs: ⌈n/m⌉(2n + 1) an iteration, and no more iterations than `jacobi`.
"""

from math import ceil

from starlang.host.algorithms._rows import Equation, Sweep
from starlang.host.job import Answer, Job
from starlang.host.machines.interface import SharedMemory
from starlang.host.partition import of_length


def solve(machine: SharedMemory, job: Job) -> Answer:
    equation = Equation(job)
    y, segments = equation.start, of_length(job.n, ceil(job.n / machine.procs))
    while True:
        equation.begin_iteration(y)
        # Each processor works in its own registers, so it sees its own new values and no others.
        registers = [y.copy() for _ in segments]
        sweeps = [
            Sweep(equation, rows, reading=own, writing=own)
            for rows, own in zip(segments, registers, strict=True)
        ]
        machine.in_parallel(sweeps)
        for rows, own in zip(segments, registers, strict=True):
            y[rows.start : rows.stop] = own[rows.start : rows.stop]
        if not any(sweep.changed for sweep in sweeps):
            return Answer(y, iterations=equation.iterations)
