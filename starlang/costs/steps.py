"""Which microsteps an operation takes where it stands, and counts of them."""

from typing import TYPE_CHECKING, NamedTuple

from starlang.lang.microsteps import Microstep
from starlang.lang.operations import SLICE, TABLE
from starlang.lang.tree import Apply

if TYPE_CHECKING:
    from starlang.costs.instructions import Instruction

KINDS = tuple(dict.fromkeys(step.kind for step in Microstep))


class Work(NamedTuple):
    """Microsteps of one sort, or uses of one of a device's instructions."""

    step: "Microstep | Instruction"
    microsteps: int
    size: int
    """The bits of their rows, or the rows of their shifts. Any other step counts as 1."""


def steps_of(node: Apply) -> tuple[Microstep, ...]:
    """The operation's own steps if it has a slice or a table, and else the control unit's."""
    if any(part.type in (SLICE, TABLE) for part in (node, *node.operands)):
        return node.op.steps
    return (Microstep.WORD,) * node.op.cost
