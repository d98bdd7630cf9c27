"""Microsteps, told apart as finely as a device prices them."""

from enum import Enum
from typing import NamedTuple

from starlang.lang.operations import SLICE, TABLE, Op
from starlang.lang.tree import Apply


class _Named(NamedTuple):
    key: str
    """In a device's file."""
    kind: str
    """In a run's `counts`."""


class Step(_Named, Enum):
    COLUMN_READ = "column_read", "column_reads"
    COLUMN_WRITE = "column_write", "column_writes"
    LOGIC = "logic", "logic"
    COUNT = "count", "reductions"
    SEARCH = "search", "reductions"
    BIT_READ = "bit_read", "bit_accesses"
    BIT_WRITE = "bit_write", "bit_accesses"
    ROW_READ = "row_read", "row_accesses"
    ROW_WRITE = "row_write", "row_accesses"
    CONVERT = "convert", "row_accesses"
    SHIFT = "shift", "shifts"
    MIRROR = "mirror", "shifts"
    WORD = "word", "control_unit"


class Work(NamedTuple):
    """Microsteps of one sort."""

    step: Step
    microsteps: int
    size: int
    """The bits of their rows, or the rows of their shifts. Any other step counts as 1."""


KINDS = tuple(dict.fromkeys(step.kind for step in Step))

_ON_SLICES: dict[Op, tuple[Step, ...]] = {
    Op.COL: (Step.COLUMN_READ,),
    Op.PUT_COL: (Step.COLUMN_WRITE,),
    Op.COPY_TABLE: (Step.COLUMN_READ, Step.COLUMN_WRITE),
    **dict.fromkeys((Op.AND, Op.OR, Op.XOR, Op.NOT), (Step.LOGIC,)),
    **dict.fromkeys((Op.SET, Op.CLR, Op.MASK, Op.MOVE), (Step.LOGIC,)),
    **dict.fromkeys((Op.SAME, Op.DIFFERENT), (Step.LOGIC, Step.SEARCH)),
    **dict.fromkeys((Op.SOME, Op.ZERO, Op.FND, Op.STEP, Op.FRST), (Step.SEARCH,)),
    Op.NUMB: (Step.COUNT,),
    Op.GET_BIT: (Step.BIT_READ,),
    Op.PUT_BIT: (Step.BIT_WRITE,),
    Op.ROW: (Step.ROW_READ,),
    Op.PUT_ROW: (Step.ROW_WRITE,),
    **dict.fromkeys((Op.TO_WORD, Op.TO_SLICE), (Step.CONVERT,)),
    **dict.fromkeys((Op.SHIFT, Op.ROTATE), (Step.SHIFT,)),
    Op.MIRROR: (Step.MIRROR,),
}


def steps_of(node: Apply) -> tuple[Step, ...]:
    """One for each microstep of an operation that has a cost; of a table's copy, for a column."""
    if any(part.type in (SLICE, TABLE) for part in (node, *node.operands)):
        return _ON_SLICES[node.op]
    return (Step.WORD,) * node.op.cost
