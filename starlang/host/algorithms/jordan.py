"""The block Jordan algorithm: the weak closure of a matrix. With blocks of 1 it is the scalar one.

From: R. Manger, Gaussian block algorithms for solving path problems (1998), Algorithms 1 and 2.
Needs: a closure for each cycle's value.
Costs: 2n(n² − n − l + 1) operations and 4n³/l − 2n² transfers, for blocks of l.
"""

from itertools import chain

from starlang.host.algorithms._blocks import GAUSSIAN, BlockMatrix, OrUnit, Update
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import SharedMemory

TRAITS = GAUSSIAN._replace(weak=True)


def solve(machine: SharedMemory, it: Instance) -> Solution:
    matrix = it.labelling.matrix()
    A = BlockMatrix(matrix, it.block)
    for k in range(len(A)):
        others = [i for i in range(len(A)) if i != k]
        machine.do(Update(A[k, k], A[k, k], closure="weak"))
        machine.in_parallel(
            chain(
                (Update(A[k, j], OrUnit(A[k, k]) @ A[k, j]) for j in others),
                (Update(A[i, k], A[i, k] @ OrUnit(A[k, k])) for i in others),
            )
        )
        machine.in_parallel(
            Update(A[i, j], A[i, j] | A[i, k] @ A[k, j]) for i in others for j in others
        )
    return Solution(A.assemble(matrix), layout={"block": it.block})
