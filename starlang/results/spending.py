"""What a run's microsteps were, and what a device would charge for them."""

from typing import Any, NamedTuple

BASES = ("published", "assumed", "unpriced")
"""What a step's price rests on."""


class Share(NamedTuple):
    """The steps of one name in a device's file."""

    step: str
    microsteps: int
    nanoseconds: float | None
    basis: str


class Spending(NamedTuple):
    counts: dict[str, int]
    registers: int
    loop_passes: int
    price: dict[str, Any] | None
    shares: list[Share]
    """The parts of the price."""

    def members(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("counts", "registers", "loop_passes", "price")}
