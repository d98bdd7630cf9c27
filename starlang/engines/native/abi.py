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
    """A column with a 1 for each PE. On a tall machine, a band of ones."""
    SERVE = 6
    RECURSION = 7
    STACK_FLOOR = 8
    WORD_ROOM = 9
    """A longer word must be charged for."""
    COUNTERS = 10
    """In a tallied run, the block of counters for the call that is about to start."""
    ZEROS = 11
    SLICE_BYTES = 12
    """A column, and on a tall machine the summary that follows it."""
    # The rest are for a tall machine.
    KERNELS = 13
    """The tape of work on rows."""
    KERNELS_END = 14
    SCOUTED = 15
    """How far along that tape the first band has gone, ahead of the others."""
    DEFERRED = 16
    """The tape of scalar work that waits for it."""
    DEFERRED_END = 17
    ENDS_WHEN_FULL = 18
    """The sum of the two ends at which the tapes must be played."""
    TAPE_BYTES = 19
    EPOCH = 20
    """Counts the playings, from 1."""
    KEPT = 21
    """The set of variables whose bands all have their own memory in this playing."""
    BAND_BYTES = 22
    THREAD_BYTES = 23
    THREADS = 24
    START_THREAD = 25
    JOIN_THREAD = 26
    THREAD_ATTRIBUTES = 27
    CLAIMED = 28
    """The bytes of each column that threads have taken on."""
    SCOUTS_TOIL = 29
    """The work that the first band has had since the last playing."""
    SKIPPED = 30
    """How many times a kernel has passed over a strip."""
    PLAN = 31
    """Twice a tape's room, for planning what to fetch ahead."""
    IS_UPWARD = 32
    """Whether the bands after the first are played from the last one up."""
    BANDS = 33
    """Each thread's `Band`."""
    PLAYERS = 34
    """How many threads have a part in this playing."""
    YIELD_THREAD = 35


CONTEXT_WORDS = len(Context)


class Box(IntEnum):
    """Describes a word, a table or an array. Sizes count bits, columns or elements.

    A slice needs no box: it is its column's address.
    """

    DATA = 0
    SIZE = 1
    CAPACITY = 2
    EXTRA = 3
    """A table's height, or an array's lower bound."""
    ROOM = 4
    """On a tall machine, a width that the table can reach without moving."""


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
    lasting: tuple[int, ...]
    """The slices of which a tall machine may touch every band."""


class Bands(NamedTuple):
    """How a tall machine is cut up. Sizes count bytes."""

    size: int = 4096
    """Of one column's band. The temporaries of a query should fit the second-level cache.

    It has no more than 64 strips, so that its summary is one word.
    """
    tape: int = 1 << 22
    thread: int = 3 << 20
    """Work, in bytes of column for each kernel, that repays starting a thread."""
    table_room: int = 96
    """The columns for which a table gets address space at once."""

    def summary_bytes(self, stride: int) -> int:
        return -(-stride // self.size) * SUMMARY_PITCH


SUMMARY_PITCH = 128
"""The words of a summary lie two cache lines apart, so that no thread disturbs another."""


class Shape(NamedTuple):
    """All that compiled code assumes about the processor and the number of PEs."""

    vector_bytes: int
    strip_bytes: int
    """What one pass of a vector loop covers."""
    stride: int | None = None
    """A column's bytes, where they are so few that a slice can stay in registers."""
    bands: Bands | None = None


MOST_THREADS = 64
BAND_WORDS = 32
REQUEST_ARGUMENTS = 4

STACK_FOR_RECURSION = 160 << 20
STACK_FOR_THE_REST = 64 << 20
