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

_PLUS, _MINUS, _POINT = b"+-."
_FORM_BITS, _VALUE_MASK = 13, (1 << 50) - 1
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
    if (scanned.natural | gaps).all():
        return None
    rows = _rivals(cells, scanned, values, gaps)
    texts, codes = cells[rows].distinct()
    firsts = rows[np.unique(codes, return_index=True)[1]]
    worst, seen = None, dict[int, str]()
    for text, value in zip(texts, values[firsts].tolist(), strict=True):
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


def _rivals(
    cells: Cells, scanned: Scan, values: NDArray[Any], gaps: NDArray[np.bool_]
) -> NDArray[np.intp]:
    """The rows whose value may have several spellings. Most columns have none."""
    # Two plain cells of one value are spelt alike if they are alike in these ways.
    initial, final = cells.octets[cells.starts], cells.octets[cells.ends - 1]
    forms = (cells.ends - cells.starts).astype(np.int16) * 32 + scanned.places
    for mark in (initial == _PLUS, initial == _MINUS, final == _POINT):
        forms = 2 * forms + mark
    keys = _low_bits(values)
    others = keys[~scanned.plain & ~gaps]
    keys <<= _FORM_BITS
    keys |= forms
    keys = keys if scanned.plain.all() else keys[scanned.plain]
    keys.sort()
    changes = keys[1:] ^ keys[:-1]
    doubtful = np.append(
        keys[1:][(changes > 0) & (changes < 1 << _FORM_BITS)] >> _FORM_BITS, others
    )
    return np.flatnonzero(len(doubtful) and np.isin(_low_bits(values), doubtful) & ~gaps)


def _low_bits(values: NDArray[Any]) -> NDArray[np.int64]:
    """Big numbers lose their high bits, which can only add a few rows to be looked at."""
    return np.asarray(values & np.int64(_VALUE_MASK), np.int64)
