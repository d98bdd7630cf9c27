"""A device, and how its TOML file is read. Figures are exact, in nanoseconds and picojoules."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from starlang.base.errors import InputError
from starlang.costs.device_files import read_device
from starlang.costs.instructions import INSTRUCTION_KEYS, SET_KEYS, Instruction, InstructionSet
from starlang.costs.sections import BANDWIDTH, ENERGY, POWER, TIME, Section
from starlang.lang.microsteps import Microstep

_STEPS = {step.key: step for step in Microstep}
_DEVICE_KEYS = ("summary", "extends", "pes", "cores", "registers", "columns", "power", "bandwidth")
_ENERGIES = ("energy_per_core", "energy_per_pe")
_RATE_KEYS = ("time", *_ENERGIES, "as", "assumed")


class Rate(NamedTuple):
    """What one step costs."""

    time: Fraction
    energy_per_core: Fraction
    energy_per_pe: Fraction
    is_assumed: bool
    is_serial: bool
    """Whether it is paid for each bit of a row, or each row of a shift."""


class Device(NamedTuple):
    name: str
    summary: str
    pes: int
    """In one core."""
    cores: int
    registers: int | None
    columns: int | None
    power: Fraction | None
    """In milliwatts, which are picojoules a nanosecond. None if the device has no energies."""
    rates: Mapping[Microstep | Instruction, Rate]
    instruction_set: InstructionSet
    bandwidth: Fraction
    """To and from the host, in bytes a nanosecond. 0 if it is not given."""

    @property
    def must_be_mapped(self) -> bool:
        """Whether it has instructions of its own, and no price for STAR's gates."""
        return self.instruction_set.is_own and Microstep.LOGIC not in self.rates


def load_device(given: object, settings: Mapping[str, Any] | None = None) -> Device:
    """A bundled device by its name, or else a file, with the changes of `--device-set`."""
    name, top = read_device(given, settings or {})
    top.allow([*_DEVICE_KEYS, *_STEPS, *SET_KEYS])
    tables = {key: top.table(key, f"a table, headed [{key}]") for key in _STEPS if key in top}
    for key, table in tables.items():
        table.allow([*_RATE_KEYS, *["serial"] * _STEPS[key].is_sized])
    own = {key: _own_rate(table) for key, table in tables.items() if "as" not in table}
    steps = {key: own.get(key) or _made_rate(table, own) for key, table in tables.items()}
    rates: dict[Microstep | Instruction, Rate] = {_STEPS[key]: rate for key, rate in steps.items()}
    timed = [tables[key] for key in own]
    instruction_set = InstructionSet(top)
    for instruction, table in instruction_set.sections.items():
        table.allow([*INSTRUCTION_KEYS, *_RATE_KEYS])
        if "as" in table:
            # STAR's gates, which a file need not list, go unpriced where its steps do.
            if instruction_set.is_own or table.content["as"].keys() <= steps.keys():
                rates[instruction] = _made_rate(table, steps)
        elif any(key in table for key in ("time", *_ENERGIES)):
            rates[instruction] = _own_rate(table)
            timed.append(table)
    lacking = [table for table in timed if not any(each in table for each in _ENERGIES)]
    if 0 < len(lacking) < len(timed):
        advice = f'Give it {" or ".join(_ENERGIES)}, even if that is "0 pJ".'
        raise top.refusal(lacking[0].prefix[:-1], f"has no energy, though other steps do. {advice}")
    if (pes := top.count("pes")) is None:
        raise top.refusal("pes", "is missing. It is the number of PEs in a core.")
    if not rates and not instruction_set.is_own:
        raise InputError(f"{top.file}: no step has a price. Add a table such as [column_read].")
    return Device(
        name,
        top.get("summary", str, "text in quotes", ""),
        pes,
        top.count("cores") or 1,
        top.count("registers"),
        top.count("columns"),
        top.figure("power", POWER) if "power" in top or (timed and not lacking) else None,
        rates,
        instruction_set,
        top.figure("bandwidth", BANDWIDTH),
    )


def _marks(table: Section) -> tuple[bool, bool]:
    assumed, serial = (
        table.get(key, bool, "true or false", False) for key in ("assumed", "serial")
    )
    return assumed, serial


def _own_rate(table: Section) -> Rate:
    if "time" not in table:
        raise table.refusal("time", "is missing. To leave the step unpriced, leave its table out.")
    per_core, per_pe = (table.figure(key, ENERGY) for key in _ENERGIES)
    return Rate(table.figure("time", TIME), per_core, per_pe, *_marks(table))


def _made_rate(table: Section, own: Mapping[str, Rate]) -> Rate:
    """The rate of a step that is priced `as` several others. It is assumed if one of them is."""
    for key in ("time", *_ENERGIES):
        if key in table:
            raise table.refusal(key, "cannot stand beside 'as', which gives the whole price")
    wanted = "steps and their counts, as in { logic = 3 }"
    recipe = table.table("as", wanted)
    recipe.allow(_STEPS)
    if not recipe.content:
        raise table.refusal("as", f"must be {wanted}")
    for key in recipe.content:
        if key not in own:
            raise recipe.refusal(key, "names a step that has no 'time' of its own")
    parts = [(own[key], recipe.count(key) or 0) for key in recipe.content]
    assumed, serial = _marks(table)
    return Rate(
        Fraction(sum(rate.time * count for rate, count in parts)),
        Fraction(sum(rate.energy_per_core * count for rate, count in parts)),
        Fraction(sum(rate.energy_per_pe * count for rate, count in parts)),
        assumed or any(rate.is_assumed for rate, _ in parts),
        serial,
    )
