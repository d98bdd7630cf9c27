"""What an engine is given, and what it gives back."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from starlang.lang.tree import CheckedProgram
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable

if TYPE_CHECKING:
    from starlang.costs.tally import Tally

Value = int | bool | Bits | PackedTable | list[int]
"""A bit is the int 0 or 1. A slice has exactly one bit for each PE."""


class Job(NamedTuple):
    """An engine never changes the inputs, so jobs may share them."""

    program: CheckedProgram
    inputs: Mapping[str, Value]
    """Every value parameter of the entry, and any `var` parameter that does not start at zero."""
    pes: int
    max_memory: int
    max_steps: int | None = None
    is_tallied: bool = False
    """Whether to count where the microsteps go."""
    threads: int | None = None
    """The most that may share the rows of a tall machine. By default, one for each core."""


class Outcome(NamedTuple):
    outputs: dict[str, Value]
    printed: str
    microsteps: int
    engine: str
    compile_seconds: float
    run_seconds: float
    tally: "Tally | None" = None
    columns: int = 0
    """The ledger's."""
