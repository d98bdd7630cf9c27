"""A window: the shape of a short run of gates, and all else that its instructions depend on."""

from typing import NamedTuple

from starlang.costs.instructions import Line
from starlang.mapping.steps import DottedLine

AND_GATE, OR_GATE, XOR_GATE, ZERO_GATE = range(4)

# What is known of a value, as flags. With none of the first four, it is dead after the window.
SOON = 1
"""It is read within the next few gates."""
HELD = 2
"""A slice variable holds it, for a use that is not yet known."""
FAR = 4
"""It is read only after so many gates that it cannot keep a register."""
STORE = 8
"""A table holds it, and so it must get a column."""
STORE_NEGATED = 16
IN_COLUMN = (32, 64)
"""A column has it, and a column has its negation."""
ALIVE = SOON | HELD | FAR | STORE


class Window(NamedTuple):
    """Values are numbered from 0, and a literal is twice that, plus 1 if it is negated."""

    gates: tuple[tuple[int, int, int, int], ...]
    """The value that each makes, its sort, and two literals."""
    step: DottedLine | None
    """What follows the gates."""
    operands: tuple[int, ...]
    """The literals that the step takes."""
    made: tuple[int, ...]
    """The values that the step makes."""
    registers: tuple[tuple[str, int], ...]
    """The literal in each register at the start."""
    flags: tuple[int, ...]


class Plan(NamedTuple):
    """A window's instructions. Its first columns are those that hold its values at the start."""

    groups: list[tuple[int, list[Line]]]
    """The lines, under the value that they are for, or under -1 for the step."""
    cost: float
    spills: int
    given: list[int]
    """The literal in each of the first columns."""
    width: int
    """How many columns it uses."""
    columns: dict[int, int]
    """At the end, the number of the column of each literal that has one."""
    registers: list[tuple[str, int]]
