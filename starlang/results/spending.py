"""What a run's microsteps were, and what a device would charge for them."""

from typing import Any, NamedTuple

BASES = ("published", "assumed", "unpriced")
"""What a step's price rests on."""

_PRICE_KEYS = ("device", "passes", "nanoseconds", "picojoules", *BASES)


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
    """The parts of `charge`."""
    mapped: dict[str, Any] | None = None

    @property
    def charge(self) -> dict[str, Any] | None:
        """What the device's instructions cost if the run was mapped, and else `price`."""
        if self.mapped is None:
            return self.price
        return {key: value for key, value in self.mapped.items() if key in _PRICE_KEYS}

    def members(self) -> dict[str, Any]:
        keys = ("counts", "registers", "loop_passes", "price", "mapped")
        return {key: getattr(self, key) for key in keys}
