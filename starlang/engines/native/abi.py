"""The memory layout on which compiled code and its Python runtime agree. Offsets count words."""

from enum import IntEnum
from typing import NamedTuple

WORD_BYTES = 8


class Context(IntEnum):
    """One run's state. A slot for each procedure's frames and each captured variable follows."""

    MICROSTEPS = 0
    PASSES_AND_CALLS = 1
    STEP_LIMIT = 2
    """The runtime lowers it to stop a run."""
    PES = 3
    COLUMN_BYTES = 4
    ONES = 5
    """A column with a 1 for each PE."""
    SERVE = 6
    RECURSION = 7
    STACK_FLOOR = 8
    WORD_ROOM = 9
    """A longer word must be charged for."""
    COUNTERS = 10
    """In a tallied run, the block of counters for the call that is about to start."""


class Box(IntEnum):
    """Describes a word, a table or an array. Sizes count bits, columns or elements.

    A slice needs no box: it is its column's address.
    """

    DATA = 0
    SIZE = 1
    CAPACITY = 2
    EXTRA = 3
    """A table's height, or an array's lower bound."""


BOX_WORDS = len(Box)

# A frame's address is that of its first slice. Below it lie the link to the next free frame of
# the same procedure, and then its boxes. Buffers stay with a frame from call to call, so a
# procedure allocates only when it needs more than it ever did.
FRAME_LINK = -1


def box_offset(number: int) -> int:
    return FRAME_LINK - (number + 1) * BOX_WORDS


class FrameShape(NamedTuple):
    slot: int
    boxes: int
    slices: int


REQUEST_ARGUMENTS = 4

STACK_FOR_RECURSION = 160 << 20
STACK_FOR_THE_REST = 64 << 20
