"""The block escalator algorithm: the strong closure of ever larger corners of a matrix.

From: R. Manger, Gaussian block algorithms for solving path problems (1998), Algorithms 3 and 4.
Needs: a closure for each cycle's value.
Costs: 2n(n² − n − l + 1) operations and 8n³/3l + n² − 5ln/3 transfers, for blocks of l.
"""

from itertools import chain

from starlang.host.algorithms._blocks import GAUSSIAN, BlockMatrix, Update, join
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import SharedMemory

TRAITS = GAUSSIAN


def solve(machine: SharedMemory, it: Instance) -> Solution:
    matrix = it.labelling.matrix()
    A, B = BlockMatrix(matrix, it.block), BlockMatrix(matrix, it.block)
    C = A  # No block of A is needed once the same block of C is written.
    for k in range(len(A)):
        done = range(k)
        machine.in_parallel(
            chain(
                (Update(B[i, k], join(C[i, j] @ A[j, k] for j in done)) for i in done),
                (Update(B[k, j], join(A[k, i] @ C[i, j] for i in done)) for j in done),
            )
        )
        cycles = A[k, k] | join(A[k, j] @ B[j, k] for j in done)
        machine.do(Update(C[k, k], cycles, closure="strong"))
        machine.in_parallel(
            chain(
                (Update(C[i, k], B[i, k] @ C[k, k]) for i in done),
                (Update(C[k, j], C[k, k] @ B[k, j]) for j in done),
            )
        )
        machine.in_parallel(
            Update(C[i, j], C[i, j] | C[i, k] @ B[k, j]) for i in done for j in done
        )
    return Solution(C.assemble(matrix), layout={"block": it.block})
