"""The sequential Gauss-Seidel iteration, step for step, with each new y_i spread in parallel.

w_r holds the terms of row r from the diagonal on, and z_r those before it.

From: R. Manger, Parallel iterative algorithms for solving path problems (1993), Algorithm 4.
Needs: a stable matrix.
Costs: at most 2n(⌈n/m⌉ + 1) an iteration, and as many iterations for every m.
"""

from starlang.host.algorithms._rows import Equation, Settle, Spread, iterative
from starlang.host.instance import CALL, STATEMENT, Instance, Solution
from starlang.host.machines.interface import SharedMemory

TRAITS = iterative(
    lambda it, _: STATEMENT * (1 + min(it.procs, it.n) / 2) if it.machine.simulated else 3 * CALL
)._replace(loops=("spread",))


def solve(machine: SharedMemory, it: Instance) -> Solution:
    n, equation = it.n, Equation(it, by_columns=True)
    y, w, z = equation.start, equation.b.copy(), machine.kernels.zeros(n)
    shares = machine.shares(n, equation.work // n)

    def spread(i: int) -> None:
        machine.in_parallel(Spread(equation, i, rows, y, w, z) for rows in shares)

    for i in range(n):
        spread(i)
    settled = False
    while not settled:
        equation.begin_iteration(y)
        settled = True
        for i in range(n):
            machine.do(step := Settle(i, y, w, z))
            if step.changed:
                settled = False
                spread(i)
    return Solution(y, iterations=equation.iterations)
