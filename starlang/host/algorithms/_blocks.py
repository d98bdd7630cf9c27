"""Block matrices in the common memory, and assignments to their blocks.

`Update(A[i, j], A[i, j] | A[i, k] @ A[k, j])` is the papers' A_ij := A_ij ∨ A_ik ∘ A_kj.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from starlang.host.algebras.kernels import Elements, Kernels
from starlang.host.examples import NEGATIVE_ARCS
from starlang.host.instance import CALL, RECORD_BYTES, STATEMENT, Traits
from starlang.host.machines.interface import Action, Compute, Load, Store
from starlang.host.partition import cut, of_length

GAUSSIAN = Traits(
    options=("block",),
    loops=("accumulate", "close"),
    example=NEGATIVE_ARCS,
    operations=lambda it: 2 * it.n**3,
    seconds=lambda it: it.blocks**2 * (it.blocks * STATEMENT + it.machine.simulated * it.n * CALL),
    bytes=lambda it: 2 * it.blocks**2 * RECORD_BYTES,
)


@dataclass(slots=True, eq=False)
class Submatrix:
    cells: Elements

    def __matmul__(self, right: "Submatrix | OrUnit") -> "Sum":
        return Sum(None, [(self, right)])

    def __or__(self, products: "Sum") -> "Sum":
        return Sum(self, products.products)


class OrUnit(NamedTuple):
    """E ∨ a block."""

    block: Submatrix

    def __matmul__(self, right: Submatrix) -> "Sum":
        return Sum(None, [(self, right)])


class Sum(NamedTuple):
    """The join of a block, if there is one, and some products of two."""

    first: Submatrix | None
    products: list[tuple[Submatrix | OrUnit, Submatrix | OrUnit]]


def join(terms: Iterable[Sum]) -> Sum:
    return Sum(None, [product for term in terms for product in term.products])


class BlockMatrix:
    """A matrix cut into blocks. Those on the last row and column may be smaller."""

    def __init__(self, matrix: Elements, size: int) -> None:
        pieces = of_length(len(matrix), size)
        self._blocks = [[Submatrix(cut(matrix, rows, span)) for span in pieces] for rows in pieces]

    def __len__(self) -> int:
        return len(self._blocks)

    def __getitem__(self, place: tuple[int, int]) -> Submatrix:
        return self._blocks[place[0]][place[1]]

    def assemble(self, matrix: Elements) -> Elements:
        """Write the blocks into `matrix`."""
        top = 0
        for row in self._blocks:
            bottom = top + len(row[0].cells)
            np.concatenate([block.cells for block in row], axis=1, out=matrix[top:bottom])
            top = bottom
        return matrix


class Update:
    """target := a sum, or its closure. It reads each block that it names, and writes its result."""

    __slots__ = ("_closure", "_sum", "_target")

    def __init__(
        self,
        target: Submatrix,
        value: Sum | Submatrix,
        closure: Literal["weak", "strong"] | None = None,
    ) -> None:
        self._target, self._closure = target, closure
        self._sum = value if isinstance(value, Sum) else Sum(value, [])

    def perform(self, kernels: Kernels) -> None:
        first, products = self._sum
        factors = [(_cells(left, kernels), _cells(right, kernels)) for left, right in products]
        if first is None:
            total = kernels.multiply(*factors.pop(0))
        else:
            total = first.cells if first is self._target else first.cells.copy()
        for left, right in factors:
            kernels.accumulate(total, left, right)
        if self._closure:
            kernels.close(total)
        self._target.cells = kernels.add_unit(total) if self._closure == "strong" else total

    def steps(self, kernels: Kernels) -> Iterator[Action]:
        first, products = self._sum
        if first:
            yield Load(first.cells.size, first)
        for product in products:
            for factor in product:
                block = factor if isinstance(factor, Submatrix) else factor.block
                yield Load(block.cells.size, block)
        before = kernels.operations
        self.perform(kernels)
        size = self._target.cells.size
        yield Compute(kernels.operations - before, sums=size * len(products))
        yield Store(size)


def _cells(factor: Submatrix | OrUnit, kernels: Kernels) -> Elements:
    if isinstance(factor, Submatrix):
        return factor.cells
    return kernels.add_unit(factor.block.cells.copy())
