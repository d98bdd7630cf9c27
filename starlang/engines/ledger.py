"""The memory account. Both engines keep it with this code, so both stop at the same place.

A variable is charged for the most it has held, once for each level of recursion reached.
"""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from starlang.base.memory import format_size, require_memory
from starlang.engines.job import Job
from starlang.lang.faults import Fault, FaultError
from starlang.lang.limits import MAX_COLUMNS
from starlang.lang.operations import SLICE, WORD
from starlang.lang.tree import Procedure
from starlang.machine.bits import Bits, column_bytes
from starlang.machine.packed import PackedTable

INTEGER_BYTES = 8
_VARIABLE_BYTES = 64


class Ledger:
    def __init__(self, job: Job) -> None:
        self.budget = job.max_memory
        self.column_bytes = column_bytes(job.pes)
        lengths = [len(value) for value in job.inputs.values() if isinstance(value, Bits)]
        self.word_room = 8 * column_bytes(max([job.pes, *lengths]))
        """The bits charged for each word: those of a slice, or of the longest word so far."""
        self.words = sum(_census(each).words for each in job.program.procedures)
        self.used = sum(map(self._frame_bytes, job.program.procedures))
        self.columns = 0
        """What the tables have asked for, without the room that they were given to spare."""
        self._spares: defaultdict[int, list[int]] = defaultdict(list)
        for value in job.inputs.values():
            if isinstance(value, PackedTable):
                self.columns += value.width
                self.used += value.width * self.column_bytes
            elif isinstance(value, list):
                self.used += len(value) * INTEGER_BYTES
        require_memory(self.used, self.budget, f"this run on {job.pes:,} PEs")

    def _frame_bytes(self, procedure: Procedure) -> int:
        variables, slices, words = _census(procedure)
        return (
            variables * _VARIABLE_BYTES + slices * self.column_bytes + words * self.word_room // 8
        )

    def add_frame(self, procedure: Procedure) -> None:
        self.charge(self._frame_bytes(procedure))
        self.words += _census(procedure).words

    def admit_word(self, length: int) -> None:
        """A word has been made, and any word variable may come to hold it."""
        if length > self.word_room:
            self.charge(self.words * (column_bytes(length) - self.word_room // 8))
            self.word_room = 8 * column_bytes(length)

    def charge(self, size: int) -> None:
        if self.used + size > self.budget:
            raise FaultError(Fault.MEMORY, format_size(self.used + size), format_size(self.budget))
        self.used += size

    def grow_table(self, capacity: int, width: int) -> int:
        """Charge for a table that outgrows `capacity`, and give its new capacity."""
        if not 0 <= width <= MAX_COLUMNS:
            raise FaultError(Fault.WIDTH, width)
        self.charge((width - capacity) * self.column_bytes)
        # Room to spare keeps growth by single columns linear, and must not starve other tables.
        affordable = (self.budget - self.used) // (8 * self.column_bytes)
        spare = min(max(0, capacity * 3 // 2 - width), affordable, MAX_COLUMNS - width)
        self.charge(spare * self.column_bytes)
        filled = self._spares[capacity].pop() if self._spares[capacity] else 0
        self.columns += width - capacity + filled
        self._spares[width + spare].append(spare)
        return width + spare

    def grow_array(self, capacity: int, count: int) -> int:
        self.charge((count - capacity) * INTEGER_BYTES)
        return count


class _Census(NamedTuple):
    variables: int
    slices: int
    words: int


@lru_cache(maxsize=256)
def _census(procedure: Procedure) -> _Census:
    types = [variable.type for variable in (*procedure.slots, *procedure.locals)]
    return _Census(len(types), types.count(SLICE), types.count(WORD))
