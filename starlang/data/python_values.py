"""Convert Python and NumPy values to an array of one type, or to the text that a file holds."""

import unicodedata
from collections.abc import Callable, Collection, Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.data.cells import Cells
from starlang.data.intake import Intake, quote
from starlang.data.numbers import MOST_DIGITS, integers

_BYTES_PER_VALUE = 200
_NO_CELLS = (Collection, complex, np.complexfloating, timedelta, np.timedelta64)


def array_of(values: Iterable[object]) -> NDArray[Any]:
    """One item an element. Unlike `np.array`, it never turns one value into another's type."""
    if isinstance(values, np.ndarray):
        return values
    items: list[Any] = list(values)
    types = set(map(type, items))
    if types <= {int}:
        return integers(items)
    if len(types) == 1 and issubclass(types.pop(), float | np.floating | np.integer):
        return np.array(items)
    return np.fromiter(items, object, len(items))


def cells_of(array: NDArray[Any], intake: Intake, place: Callable[[int], str]) -> Cells:
    """A value that is masked, None, NaN or the like becomes an empty cell."""
    intake.require_rows(len(array), len(array) * _BYTES_PER_VALUE, place)
    plain = np.asarray(array)
    items = plain.tolist() if plain.dtype.kind in "OUST" else list(plain)
    if "as_datetimes" in (plain.dtype.metadata or ()):
        items = list(map(_datetime_text, items))
    for index in np.flatnonzero(getattr(array, "mask", False)).tolist():
        items[index] = None
    texts: list[str] = []
    try:
        for item in items:
            texts.append(written_as(item))
    except ValueError as error:
        raise intake.fault(str(error), place(len(texts))) from None
    return Cells.of(intake, texts, place)


def written_as(value: Any) -> str:
    """The text that a file would hold for a value. ValueError if no cell can hold it."""
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.replace("\xa0", " ").strip())
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, bytes):
        return written_as(value.decode())
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return ""
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, _NO_CELLS):
        raise ValueError(f"a {type(value).__name__} is not a number, a date or a text")
    if isinstance(value, float | np.floating):
        return "" if value != value else str(value).removesuffix(".0")
    if isinstance(value, int | Fraction):
        if digits := exact_digits(value):
            return digits
        raise ValueError(f"{quote(str(value))} is not a finite decimal")
    if isinstance(value, datetime | np.datetime64):
        return _date_text(value)
    return str(value)


def exact_digits(number: int | Fraction) -> str:
    """The number as a decimal, or "" if it has no finite one."""
    # Decimal, unlike str, writes an integer of any length.
    if number.denominator == 1:
        return str(Decimal(number.numerator))
    if 10**MOST_DIGITS % number.denominator:
        return ""
    return f"{Decimal(int(number * 10**MOST_DIGITS))}e-{MOST_DIGITS}"


def _date_text(moment: datetime | np.datetime64) -> str:
    if isinstance(moment, datetime):
        return str(moment.replace(tzinfo=None)).removesuffix(" 00:00:00")
    day = moment.astype("datetime64[D]")
    return "" if np.isnat(moment) else str(day if day == moment else moment)


def _datetime_text(moment: np.datetime64) -> str:
    """As pandas and Python write it: with no fraction of a second, or with 6 digits, or 9."""
    whole, _, fraction = _date_text(moment).replace("T", " ").partition(".")
    return f"{whole}.{fraction.ljust(9, '0').removesuffix('000')}".removesuffix(".000000")
