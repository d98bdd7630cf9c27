"""A device, and how its TOML file is read. Figures are exact, in nanoseconds and picojoules."""

import os
import re
import tomllib
from collections.abc import Collection, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from starlang.base.errors import InputError, did_you_mean
from starlang.data.loading import read_text
from starlang.lang.microsteps import Microstep

_BUNDLED = Path(__file__).with_name("devices")
_MOST_BYTES = 1 << 24
_MOST_COUNT = 10**18


class _Quantity(NamedTuple):
    noun: str
    units: Mapping[str, int]
    """The power of ten that each stands for."""
    example: str


_TIME = _Quantity("a time", {"ps": -3, "ns": 0, "us": 3, "ms": 6, "s": 9}, "46.5 ns")
_ENERGY = _Quantity(
    "an energy", {"aJ": -6, "fJ": -3, "pJ": 0, "nJ": 3, "uJ": 6, "mJ": 9, "J": 12}, "342 pJ"
)
_POWER = _Quantity("a power", {"nW": -6, "uW": -3, "mW": 0, "W": 3, "kW": 6}, "0.6 W")
_FIGURE = re.compile(
    r"([-+]?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?)(.*)"
)

_STEPS = {step.key: step for step in Microstep}
_ENERGIES = ("energy_per_core", "energy_per_pe")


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
    rates: Mapping[Microstep, Rate]


def bundled_devices() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_BUNDLED.glob("*.toml"))}


def load_device(given: object) -> Device:
    """A bundled device by its name, or else a file."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"--device is a name or a .toml file, not {type(given).__name__}")
    name, known = os.fspath(given), bundled_devices()
    path = known.get(name.lower(), name) if isinstance(given, str) else name
    if not os.fspath(path).lower().endswith(".toml") and not os.path.exists(path):
        near = [*known, *(file.name for file in Path().glob("*.toml"))]
        raise InputError(
            f"unknown device '{name}'. Choose from {', '.join(known)}, or give a .toml file. "
            f"{did_you_mean(name, near)}".rstrip()
        )
    try:
        content = tomllib.loads(read_text(path, _MOST_BYTES))
    except (ValueError, RecursionError) as error:
        advice = 'A figure goes in quotes with its unit, as in time = "46.5 ns".'
        raise InputError(f"{name}: this is not TOML: {error}. {advice}") from None
    return _device(Path(path).stem, _Table(name, "", content))


class _Table:
    """One table of a device's file. Each refusal names the file and the key."""

    def __init__(self, file: str, prefix: str, content: dict[str, Any]) -> None:
        self.file, self.prefix, self.content = file, prefix, content

    def __contains__(self, key: str) -> bool:
        return key in self.content

    def refusal(self, key: str, fault: str) -> InputError:
        return InputError(f"{self.file}: '{self.prefix}{key}' {fault}".rstrip())

    def allow(self, keys: Collection[str]) -> None:
        for key in self.content:
            if key not in keys:
                choices = f"The keys here are: {', '.join(keys)}. {did_you_mean(key, keys)}"
                raise self.refusal(key, f"is an unknown key. {choices}")

    def get(self, key: str, type_: type, wanted: str, default: Any = None) -> Any:
        if key in self and type(self.content[key]) is not type_:
            raise self.refusal(key, f"must be {wanted}")
        return self.content.get(key, default)

    def table(self, key: str, wanted: str) -> "_Table":
        return _Table(self.file, f"{self.prefix}{key}.", self.get(key, dict, wanted))

    def count(self, key: str) -> int | None:
        count: int | None = self.get(key, int, "a whole number")
        if count is not None and not 1 <= count <= _MOST_COUNT:
            raise self.refusal(key, f"must be from 1 to {_MOST_COUNT:,}")
        return count

    def figure(self, key: str, quantity: _Quantity) -> Fraction:
        if key not in self:
            return Fraction(0)
        how = f'Write {quantity.noun} in {", ".join(quantity.units)}, as in "{quantity.example}".'
        found = _FIGURE.fullmatch(str(self.content[key]).strip().replace("\u2212", "-"))
        if not found or re.match("[0-9,.]", found[2].strip()):
            raise self.refusal(key, f"is not a number with a unit. {how}")
        number, unit = Fraction(found[1]), re.sub("[\u00b5\u03bc]", "u", found[2].strip())
        if number < 0:
            raise self.refusal(key, f"is negative, which {quantity.noun} cannot be")
        if unit not in quantity.units:
            fault = f"has the unknown unit '{unit}'" if unit else "has no unit"
            raise self.refusal(key, f"{fault}. {how}")
        return number * Fraction(10) ** quantity.units[unit]


def _device(name: str, top: _Table) -> Device:
    top.allow(["summary", "pes", "cores", "registers", "columns", "power", *_STEPS])
    tables = {key: top.table(key, f"a table, headed [{key}]") for key in _STEPS if key in top}
    for key, table in tables.items():
        table.allow(["time", *_ENERGIES, "as", "assumed", *["serial"] * _STEPS[key].is_sized])
    own = {key: _own_rate(table) for key, table in tables.items() if "as" not in table}
    rates = {_STEPS[key]: own.get(key) or _made_rate(table, own) for key, table in tables.items()}
    lacking = [key for key in own if not any(each in tables[key] for each in _ENERGIES)]
    if 0 < len(lacking) < len(own):
        advice = f'Give it {" or ".join(_ENERGIES)}, even if that is "0 pJ".'
        raise top.refusal(lacking[0], f"has no energy, though other steps do. {advice}")
    if (pes := top.count("pes")) is None:
        raise top.refusal("pes", "is missing. It is the number of PEs in a core.")
    if not rates:
        raise InputError(f"{top.file}: no step has a price. Add a table such as [column_read].")
    return Device(
        name,
        top.get("summary", str, "text in quotes", ""),
        pes,
        top.count("cores") or 1,
        top.count("registers"),
        top.count("columns"),
        top.figure("power", _POWER) if "power" in top or not lacking else None,
        rates,
    )


def _marks(table: _Table) -> tuple[bool, bool]:
    assumed, serial = (
        table.get(key, bool, "true or false", False) for key in ("assumed", "serial")
    )
    return assumed, serial


def _own_rate(table: _Table) -> Rate:
    if "time" not in table:
        raise table.refusal("time", "is missing. To leave the step unpriced, leave its table out.")
    per_core, per_pe = (table.figure(key, _ENERGY) for key in _ENERGIES)
    return Rate(table.figure("time", _TIME), per_core, per_pe, *_marks(table))


def _made_rate(table: _Table, own: Mapping[str, Rate]) -> Rate:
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
