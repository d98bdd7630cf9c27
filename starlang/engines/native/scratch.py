"""A tall run's working memory, which a later run may take over.

The first touch of a page costs more than a query's work on it. Compiled code never counts on
what a variable held before it was set, so memory can be handed on as it is.
"""

import weakref
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from starlang.engines.native import system

MOST_SPARE_BYTES = 64 << 20
"""The process holds on to no more than this between runs."""
_LEAST_CHARGE = 1 << 20


@dataclass
class _Block:
    key: Hashable
    buffer: NDArray[np.uint8]
    touched: int = _LEAST_CHARGE
    """About how many of its bytes may have pages."""


# From the oldest on. Each step of a dict is atomic, so no two runs can take the same block.
_spare: dict[Hashable, _Block] = {}


class Scratch:
    def __init__(self) -> None:
        self._blocks: dict[int, _Block] = {}
        self._asked: Counter[Hashable] = Counter()

    def take(self, layout: Hashable, size: int, is_dense: bool = False) -> int:
        """The address of zeros, or of what an earlier run left in memory of the same `layout`."""
        self._asked[kind := (layout, size, is_dense)] += 1
        key = kind, self._asked[kind]
        block = _spare.pop(key, None) or _Block(key, system.reserve(size, is_dense))
        self._blocks[address := block.buffer.ctypes.data] = block
        return address

    def note_use(self, address: int, size: int) -> None:
        """The run may touch so many bytes of the block, and not just a few pages."""
        if block := self._blocks.get(address):
            block.touched = max(block.touched, size)

    def drop(self, address: int) -> None:
        self._blocks.pop(address, None)

    def lend(self, address: int) -> NDArray[np.uint8] | None:
        """Any block at `address`, as an output. It is handed on once nothing refers to that."""
        if (block := self._blocks.pop(address, None)) is None:
            return None
        loan = np.frombuffer(block.buffer.data, np.uint8)
        weakref.finalize(loan, _hand_on, [block]).atexit = False
        return loan

    def release(self, is_reusable: bool) -> None:
        blocks, self._blocks = self._blocks.values(), {}
        if is_reusable and blocks:
            _hand_on(blocks)


def _hand_on(blocks: Iterable[_Block]) -> None:
    _spare.update({each.key: each for each in blocks if each.touched <= MOST_SPARE_BYTES})
    held = list(_spare.values())
    excess = sum(block.touched for block in held) - MOST_SPARE_BYTES
    for block in held:
        if excess > 0:
            _spare.pop(block.key, None)
            excess -= block.touched
