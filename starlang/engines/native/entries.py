"""The layout of a kernel's entry on the tape: a head, then fetches, columns and plain numbers.

A column is an address and the number of its variable. A fetch is an address and a pace, which
`prefetching` fills in.
"""

from enum import IntEnum
from typing import NamedTuple

from starlang.engines.native.ir import IrValue, Operand

TYPICAL_BYTES = 88

_COUNT_BITS = 21


class Head(IntEnum):
    KERNEL = 0
    """First, since a thread's share of a reduction lies at this word's place in its mirror."""
    COUNTS = 1
    IS_SPARSE = 2
    """Whether the kernel skipped most of the first band."""


class Entry(NamedTuple):
    """An entry, with how many it has of each part."""

    address: IrValue
    fetches: Operand
    columns: Operand
    numbers: Operand

    @classmethod
    def read(cls, address: IrValue) -> "Entry":
        """For code that does not know the kernel."""
        counts, mask = address.at(Head.COUNTS).load(), (1 << _COUNT_BITS) - 1
        return cls(address, *((counts >> part * _COUNT_BITS) & mask for part in range(3)))

    def fetch(self, index: Operand) -> IrValue:
        return self.address.at(len(Head)).at(index * 2)

    def column(self, index: Operand) -> IrValue:
        return self.fetch(self.fetches).at(index * 2)

    def number(self, index: Operand) -> IrValue:
        return self.column(self.columns).at(index)

    @property
    def following(self) -> IrValue:
        return self.number(self.numbers)


def entry_words(
    kernel: IrValue, fetches: int, columns: list[tuple[IrValue, int]], numbers: list[IrValue]
) -> list[Operand]:
    counts = fetches | len(columns) << _COUNT_BITS | len(numbers) << 2 * _COUNT_BITS
    operands = [word for column in columns for word in column]
    return [kernel, counts, 0, *[0, 0] * fetches, *operands, *numbers]
