"""Find two different spellings in a column that would be read as one value, as 01 and 1 would."""

import re
from collections.abc import Iterable
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from starlang.data.cells import Cells
from starlang.data.intake import quote
from starlang.data.numbers import Scan

_PLUS, _MINUS, _POINT, _ZERO = b"+-.0"
_LEADING_ZEROS = re.compile(r"[-+]?(0*)(?=\d)|")
_TRAILING_ZEROS = re.compile(r"[.,]0*$|(?<=[.,])(\d*?)0+$")


class Difference(IntEnum):
    """How two spellings differ. The greater, the likelier they are to be different names."""

    NONE = 0
    """As 2 and 2.0, or 0 and -0."""
    TRAILING_ZEROS = 1
    NOTATION = 2
    LEADING_ZEROS = 3


class Twins(NamedTuple):
    one: str
    other: str
    difference: Difference = Difference.NOTATION

    def __str__(self) -> str:
        return f"{quote(self.one)} and {quote(self.other)}"


def first_twins(texts: Iterable[str], values: Iterable[object]) -> Twins | None:
    """The first two different texts that have the same value."""
    seen: dict[object, str] = {}
    for text, value in zip(texts, values, strict=True):
        if (twin := seen.setdefault(value, text)) != text:
            return Twins(twin, text)
    return None


def number_twins(
    cells: Cells, scanned: Scan, values: NDArray[Any], gaps: NDArray[np.bool_]
) -> Twins | None:
    """The two cells of one value that differ most. `values` are the numbers in the cells."""
    rows = _rows_of_rival_spellings(cells, scanned, values, gaps)
    worst, seen = None, dict[int, str]()
    for text, value in zip(cells[rows].texts(), values[rows].tolist(), strict=True):
        if (twin := seen.setdefault(value, text)) != text:
            found = Twins(twin, text, _difference(twin, text))
            worst = found if worst is None or found.difference > worst.difference else worst
    return worst


def _difference(one: str, other: str) -> Difference:
    zeros = {found[1] or "" for text in (one, other) if (found := _LEADING_ZEROS.match(text))}
    if len(zeros) > 1:
        return Difference.LEADING_ZEROS
    bare = {_TRAILING_ZEROS.sub(r"\1", text) for text in (one, other)}
    if len(bare) > 1:
        return Difference.NONE if bare == {"0", "-0"} else Difference.NOTATION
    return Difference.TRAILING_ZEROS if re.search(r"[.,]\d*[1-9]", one) else Difference.NONE


def _rows_of_rival_spellings(
    cells: Cells, scanned: Scan, values: NDArray[Any], gaps: NDArray[np.bool_]
) -> NDArray[np.intp]:
    """The first row of each spelling of every value that has several."""
    none = np.empty(0, np.intp)
    if (scanned.natural | gaps).all():
        return none
    places = scanned.places[scanned.plain] if gaps.any() else scanned.places
    may_pad = bool(len(places)) and places.min() < places.max()
    unusual = np.empty(len(cells), bool)
    for span, block in cells.blocks():
        unusual[span] = ~gaps[span] & (~scanned.plain[span] | _is_unusual(block, may_pad))
    if not unusual.any():
        return none
    # Only a value that is once written in an unusual way can be written in two ways.
    rows = np.flatnonzero(np.isin(_ranks(values), _ranks(values)[unusual]) & ~gaps)
    forms = _forms(cells[rows], scanned.places[rows], scanned.plain[rows])
    if forms.min() == forms.max():
        return none
    ranks = _ranks(values[rows])
    order = np.lexsort((forms, ranks))
    rows, forms, ranks = rows[order], forms[order], ranks[order]
    is_first = np.append(True, (forms[1:] != forms[:-1]) | (ranks[1:] != ranks[:-1]))
    rows, ranks = rows[is_first], ranks[is_first]
    repeats = ranks[1:] == ranks[:-1]
    return np.sort(rows[np.append(repeats, False) | np.append(False, repeats)])


def _is_unusual(cells: Cells, may_pad: bool) -> NDArray[np.bool_]:
    """Which plain numbers have a character that they could do without, or lack a usual one."""
    octets = cells.octets
    initial, final = octets.take(cells.starts), octets.take(cells.ends - 1)
    start = cells.starts + (initial == _MINUS)
    first, second = octets.take(start, mode="clip"), octets[1:].take(start, mode="clip")
    is_padded = (first == _ZERO) & (second != _POINT) & (cells.ends - start > 1)
    is_minus_zero = (initial == _MINUS) & (first == _ZERO) & (final == _ZERO)
    unusual = is_padded | is_minus_zero | (first == _PLUS) | (first == _POINT) | (final == _POINT)
    if may_pad:
        unusual |= final == _ZERO
    return np.asarray(unusual)


def _forms(cells: Cells, places: NDArray[Any], plain: NDArray[np.bool_]) -> NDArray[np.int64]:
    """A number for each cell, which two cells of one value share only if they are spelt alike."""
    initial, final = cells.octets[cells.starts], cells.octets[cells.ends - 1]
    forms: NDArray[Any] = (cells.ends - cells.starts).astype(np.int64) * 32 + places
    for mark in (initial == _PLUS, initial == _MINUS, final == _POINT):
        forms = 2 * forms + mark
    forms[~plain] = ~cells[~plain].distinct()[1]
    return forms


def _ranks(values: NDArray[Any]) -> NDArray[Any]:
    """Machine integers that are equal where the values are."""
    return np.unique(values, return_inverse=True)[1] if values.dtype == object else values
