"""The sorts of microstep, told apart as finely as a device prices them."""

from enum import Enum
from typing import NamedTuple


class _Sort(NamedTuple):
    key: str
    """Its name in a device's file."""
    kind: str
    """The heading that it comes under in a run's `counts`."""
    is_parallel: bool = True
    """Whether all PEs take part. The other sorts reach one PE or none."""
    is_sized: bool = False
    """Whether a device may take it a piece at a time: the bits of a row, or the rows of a shift."""


class Microstep(_Sort, Enum):
    COLUMN_READ = _Sort("column_read", "column_reads")
    COLUMN_WRITE = _Sort("column_write", "column_writes")
    LOGIC = _Sort("logic", "logic")
    COUNT = _Sort("count", "reductions")
    SEARCH = _Sort("search", "reductions")
    BIT_READ = _Sort("bit_read", "bit_accesses", is_parallel=False)
    BIT_WRITE = _Sort("bit_write", "bit_accesses", is_parallel=False)
    ROW_READ = _Sort("row_read", "row_accesses", is_parallel=False, is_sized=True)
    ROW_WRITE = _Sort("row_write", "row_accesses", is_parallel=False, is_sized=True)
    CONVERT = _Sort("convert", "row_accesses")
    SHIFT = _Sort("shift", "shifts", is_sized=True)
    MIRROR = _Sort("mirror", "shifts")
    WORD = _Sort("word", "control_unit", is_parallel=False)
