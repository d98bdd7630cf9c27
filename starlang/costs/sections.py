"""One table of a device's TOML file, read with refusals that name the file and the key."""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from starlang.base.errors import InputError, did_you_mean

_MOST_COUNT = 10**18


class Quantity(NamedTuple):
    noun: str
    units: Mapping[str, int]
    """The power of ten that each stands for."""
    example: str


TIME = Quantity("a time", {"ps": -3, "ns": 0, "us": 3, "ms": 6, "s": 9}, "46.5 ns")
ENERGY = Quantity(
    "an energy", {"aJ": -6, "fJ": -3, "pJ": 0, "nJ": 3, "uJ": 6, "mJ": 9, "J": 12}, "342 pJ"
)
POWER = Quantity("a power", {"nW": -6, "uW": -3, "mW": 0, "W": 3, "kW": 6}, "0.6 W")
BANDWIDTH = Quantity("a bandwidth", {"kB/s": -6, "MB/s": -3, "GB/s": 0, "TB/s": 3}, "25.6 GB/s")
_FIGURE = re.compile(
    r"([-+]?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?)(.*)"
)


class Section:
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

    def table(self, key: str, wanted: str) -> "Section":
        return Section(self.file, f"{self.prefix}{key}.", self.get(key, dict, wanted))

    def count(self, key: str) -> int | None:
        count: int | None = self.get(key, int, "a whole number")
        if count is not None and not 1 <= count <= _MOST_COUNT:
            raise self.refusal(key, f"must be from 1 to {_MOST_COUNT:,}")
        return count

    def figure(self, key: str, quantity: Quantity) -> Fraction:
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
