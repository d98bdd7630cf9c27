"""Ways to divide a vector or a matrix."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import isqrt

import numpy as np

from starlang.host.algebras.kernels import Elements


def of_length(n: int, length: int) -> list[range]:
    """0 to n in pieces of this length, the last perhaps shorter."""
    return [range(start, min(start + length, n)) for start in range(0, n, length)]


def evenly(n: int, most: int) -> list[range]:
    """0 to n in `most` pieces, or in n if that is fewer. Lengths differ by 1 at most."""
    count = min(n, most)
    return [range(*ends) for ends in pairwise(n * piece // count for piece in range(count + 1))]


def owner(pieces: list[range], index: int) -> int:
    """Which piece holds `index`."""
    return bisect_right(pieces, index, key=lambda piece: piece.start) - 1


def cut(matrix: Elements, rows: range, columns: range) -> Elements:
    """A copy of one block."""
    return matrix[rows.start : rows.stop, columns.start : columns.stop].copy()


class Grid:
    """The 2-D block mapping, on the squarest grid that `procs` processes can fill."""

    def __init__(self, n: int, procs: int) -> None:
        self.n = n
        self.columns = evenly(n, isqrt(procs))
        self.rows = evenly(n, procs // len(self.columns))
        self.size = len(self.rows) * len(self.columns)

    def __str__(self) -> str:
        return f"{len(self.rows)}x{len(self.columns)}"

    def place(self, rank: int) -> tuple[range, range]:
        """The rows and the columns of the matrix that a process holds."""
        row, column = divmod(rank, len(self.columns))
        return self.rows[row], self.columns[column]

    def row_of(self, rank: int) -> range:
        """The ranks in the same row of the grid."""
        first = rank - rank % len(self.columns)
        return range(first, first + len(self.columns))

    def column_of(self, rank: int) -> range:
        return range(rank % len(self.columns), self.size, len(self.columns))

    def panels(self) -> Iterator[range]:
        """0 to n in the longest pieces that lie within one block both across and down."""
        edges = sorted({self.n, *(piece.start for piece in self.rows + self.columns)})
        return (range(*ends) for ends in pairwise(edges))

    def assemble(self, blocks: list[Elements]) -> Elements:
        width = len(self.columns)
        return np.block([blocks[first : first + width] for first in range(0, self.size, width)])
