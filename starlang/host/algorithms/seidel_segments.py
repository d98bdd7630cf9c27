"""Gauss and Seidel's iteration within each processor's segment, and Jacobi's between segments.

From: R. Manger, Parallel iterative algorithms for solving path problems (1993), Algorithm 3.
Needs: a stable matrix.
Costs: ⌈n/m⌉(2n + 1) an iteration, and no more iterations than `jacobi`.
"""

from math import ceil

from starlang.host.algorithms._rows import Equation, Sweep, iterative
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import SharedMemory
from starlang.host.partition import of_length

TRAITS = iterative()._replace(
    bytes=lambda it: 2 * min(it.procs, it.n) * it.n * it.labelling.element_bytes,
    leaner="Use fewer --procs.",
)


def solve(machine: SharedMemory, it: Instance) -> Solution:
    equation = Equation(it)
    y, segments = equation.start, of_length(it.n, ceil(it.n / machine.procs))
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
            return Solution(y, iterations=equation.iterations)
