"""The time and energy of counted steps, on a device."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from starlang.base.numbers import unscale
from starlang.base.text import counted
from starlang.costs.device import Device
from starlang.costs.instructions import Instruction
from starlang.costs.steps import Work
from starlang.lang.microsteps import Microstep
from starlang.results.spending import BASES

_DECIMALS = 9


class Tariff:
    """A device, as a run on `pes` PEs fills it."""

    def __init__(self, device: Device, pes: int) -> None:
        self.device = device
        self.passes = -(-pes // (device.pes * device.cores))
        self._cores = min(device.cores, -(-pes // device.pes))
        self._pes_in_a_core = min(pes, device.pes)

    def basis(self, step: Microstep | Instruction) -> str:
        published, assumed, unpriced = BASES
        rate = self.device.rates.get(step)
        return unpriced if rate is None else assumed if rate.is_assumed else published

    def time(self, work: Work) -> Fraction:
        rate = self.device.rates.get(work.step)
        return rate.time * self._repeats(work) if rate else Fraction(0)

    def _energy(self, work: Work) -> Fraction:
        if not (rate := self.device.rates.get(work.step)):
            return Fraction(0)
        in_a_core = rate.energy_per_core + rate.energy_per_pe * self._pes_in_a_core
        return in_a_core * self._repeats(work) * (self._cores if work.step.is_parallel else 1)

    def _repeats(self, work: Work) -> int:
        count = work.size if self.device.rates[work.step].is_serial else work.microsteps
        return count * self.passes if work.step.is_parallel else count

    def price(self, works: Iterable[Work]) -> dict[str, Any]:
        """By JSON key."""
        time, energy, bases = Fraction(0), Fraction(0), dict.fromkeys(BASES, 0)
        for work in works:
            time, energy = time + self.time(work), energy + self._energy(work)
            bases[self.basis(work.step)] += work.microsteps
        price = {"device": self.device.name, "passes": self.passes, "nanoseconds": decimal(time)}
        if self.device.power is not None:
            price["picojoules"] = decimal(energy + self.device.power * time)
        return price | bases

    def shortfalls(self, registers: int, columns: int) -> Iterator[str]:
        """What the run needs and the device lacks. A PE holds the columns of every pass."""
        device = self.device
        if device.registers and registers > device.registers:
            yield (
                f"has {registers:,} slices live at once, and {device.name} has "
                f"{counted(device.registers, 'register')}. The price leaves out the spills."
                " Add --map to count them."
            )
        if device.columns and columns * self.passes > device.columns:
            passes = f" for each of {self.passes:,} passes" * (self.passes > 1)
            yield (
                f"needs at least {counted(columns, 'column')}{passes}, and {device.name} has "
                f"{device.columns:,}. The price leaves out moving them in and out."
            )


def decimal(figure: Fraction | int) -> float:
    return unscale(round(figure * 10**_DECIMALS), _DECIMALS)
