"""The forms in which a reader hands over a column, before its kind is known."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from starlang.data.cells import Cells


@dataclass(frozen=True)
class Coded:
    """A column as its different entries and each row's index among them, so each is read once."""

    entries: "Cells | Decimals | NDArray[Any]"
    codes: NDArray[Any]
    """One past the last entry stands for null."""
    is_categorical: bool = False
    """Whether its library holds it as categories, whatever their text looks like."""
    ranks: Sequence[object] = ()
    """All the categories, from least to greatest, if they have an order of their own."""

    def __len__(self) -> int:
        return len(self.codes)


@dataclass(frozen=True)
class Decimals:
    """Each number is its value × 10**-places. The array may be masked."""

    values: NDArray[Any]
    places: int
    shown_places: int
    """The places of its type, which are more if zeros were dropped to fit it in 64 bits."""

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, chosen: NDArray[Any]) -> "Decimals":
        return Decimals(self.values[chosen], self.places, self.shown_places)


Raw = Cells | Coded | Decimals | NDArray[Any]
AnyRaw = TypeVar("AnyRaw", bound=Raw)


def python_values(raw: Raw) -> NDArray[Any]:
    """An array with an element for each row. A null is None, or is masked."""
    if isinstance(raw, Cells):
        return np.array([text or None for text in raw.texts()], object)
    if isinstance(raw, Decimals):
        factor, places = 10 ** (raw.shown_places - raw.places), raw.shown_places
        numbers = raw.values.tolist()
        exact = (None if v is None else Decimal(f"{v * factor}e{-places}") for v in numbers)
        return np.fromiter(exact, object, len(numbers))
    if isinstance(raw, Coded):
        entries = python_values(raw.entries)
        if not len(entries):
            return np.full(len(raw.codes), None)
        return masked(entries.take(raw.codes, mode="clip"), raw.codes == len(entries))
    return raw


def masked(values: NDArray[Any], missing: NDArray[np.bool_]) -> NDArray[Any]:
    return np.ma.masked_array(values, missing) if missing.any() else values


def as_datetimes(raw: AnyRaw) -> AnyRaw:
    """Mark timestamps that are named as Python writes them, "2020-01-02 03:04:05", with no T."""
    if isinstance(raw, np.ndarray) and raw.dtype.kind == "M":
        return cast(AnyRaw, raw.view(np.dtype(raw.dtype.str, metadata={"as_datetimes": True})))
    return raw


def narrowest_type(least: int, most: int) -> np.dtype[Any]:
    """The narrowest signed type that holds both numbers and their negations, or else object."""
    return np.min_scalar_type(-max(-least, most) - 1)


def narrowed(values: NDArray[Any]) -> NDArray[Any]:
    """The same integers in as few bytes as will do."""
    kind = narrowest_type(int(values.min(initial=0)), int(values.max(initial=0)))
    return values.astype(kind) if kind.itemsize < values.itemsize else values
