"""Exact decimals: weights are held as scaled integers, and shown in the user's units."""

from typing import Self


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
