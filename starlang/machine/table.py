"""The interpreter's table: a list of columns."""

import numpy as np

from starlang.machine.bits import Bits, bits, from_bytes, replaced, zeros
from starlang.machine.packed import PackedTable


class Table:
    """Rows and columns count from 0 here."""

    __slots__ = ("capacity", "columns", "height", "pes")

    def __init__(self, pes: int) -> None:
        self.pes = pes
        self.height = pes
        """The rows of the input that it holds, for `slice(T)`."""
        self.columns: list[Bits] = []
        self.capacity = 0
        """The columns for which the memory budget has been charged."""

    def load(self, packed: PackedTable) -> None:
        self.columns = [from_bytes(column.tobytes(), self.pes) for column in packed.columns]
        self.height, self.capacity = packed.rows, packed.width

    def pack(self) -> PackedTable:
        packed = PackedTable.zeros(self.pes, len(self.columns))
        for target, column in zip(packed.columns, self.columns, strict=True):
            target[: column.nbytes] = np.frombuffer(column.tobytes(), np.uint8)
        return packed

    def resize(self, width: int) -> None:
        del self.columns[width:]
        if width > len(self.columns):
            self.columns += [zeros(self.pes)] * (width - len(self.columns))

    def row(self, index: int) -> Bits:
        return bits([column[index] for column in self.columns])

    def put_row(self, index: int, word: Bits) -> None:
        for position, bit in enumerate(word):
            if self.columns[position][index] != bit:
                self.columns[position] = replaced(self.columns[position], index, bit)
