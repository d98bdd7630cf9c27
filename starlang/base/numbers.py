"""Exact numbers: whole ones from flags and keywords, and decimals from scaled integers."""

import re
from numbers import Integral
from typing import Any, Self

from starlang.base.errors import InputError


def whole_number(raw: Any, what: str, least: int = -(2**63), most: int | None = 2**63 - 1) -> int:
    is_text = isinstance(raw, str) and re.fullmatch(r"\s*[-+]?[0-9]{1,1000}\s*", raw)
    if not is_text and (isinstance(raw, bool) or not isinstance(raw, Integral)):
        kind = "" if isinstance(raw, str | float | bool | None) else f"the {type(raw).__name__} "
        raise InputError(f"{what} must be a whole number, not {kind}'{str(raw)[:40]}'")
    if most is None and int(raw) < least:
        raise InputError(f"{what} takes a whole number of at least {least}, not {raw!r}")
    if most is not None and not least <= int(raw) <= most:
        raise InputError(f"{what} is out of range: it must be from {least:,} to {most:,}")
    return int(raw)


class Exact(float):
    """A float that remembers its exact decimal digits: `str()` of it never rounds."""

    __slots__ = ("_digits",)
    _digits: str

    def __new__(cls, digits: str) -> Self:
        number = super().__new__(cls, digits)
        number._digits = digits
        return number

    def __repr__(self) -> str:
        return self._digits

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self._digits,)


def unscale(scaled: int, decimals: int) -> int | Exact:
    """`scaled` × 10**-decimals, as an int if it is whole."""
    scaled = int(scaled)
    whole, fraction = divmod(abs(scaled), 10**decimals)
    if not fraction:
        return int(-whole if scaled < 0 else whole)
    sign = "-" if scaled < 0 else ""
    return Exact(f"{sign}{whole}.{fraction:0{decimals}d}".rstrip("0"))
