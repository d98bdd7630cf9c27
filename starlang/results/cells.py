"""`Cells`: decoded values, kept as arrays until they are wanted as Python objects."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.numbers import Exact, unscale
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable


@dataclass(frozen=True)
class Cells:
    """A value for each row or vertex (1-D), or for each field, pixel or pair (2-D)."""

    data: NDArray[Any]
    missing: NDArray[np.bool_] | None = None
    """Where there is no path."""
    decimals: int = 0
    """Integers in `data` stand for themselves times 10**-decimals."""
    labels: Sequence[Any] | None = None
    """If given, `data` holds indices into these."""
    infinite: NDArray[np.bool_] | None = None

    def rows(self) -> Iterator[list[Any]]:
        """Each row as Python values, with None where there is no path. 1-D cells are one row."""
        if self.data.ndim == 2:
            yield from (self.row(index) for index in range(len(self.data)))
        else:
            yield self.row(slice(None))

    def row(self, index: Any) -> list[Any]:
        """A row of 2-D cells, or the items of 1-D cells that `index` picks."""
        cells: list[Any] = self.data[index].tolist()
        if self.labels is not None:
            cells = [self.labels[cell] if len(self.labels) else None for cell in cells]
        elif self.decimals:
            cells = [unscale(cell, self.decimals) if type(cell) is int else cell for cell in cells]
        for marks, mark in ((self.missing, None), (self.infinite, math.inf)):
            for at in () if marks is None else np.flatnonzero(marks[index]).tolist():
                cells[at] = mark
        return cells

    @property
    def length(self) -> int:
        return len(self.data)

    def piece(self, places: NDArray[Any]) -> "Cells":
        """These items of 1-D cells, or these rows of 2-D cells."""
        missing, infinite = (m if m is None else m[places] for m in (self.missing, self.infinite))
        return replace(self, data=self.data[places], missing=missing, infinite=infinite)

    def tolist(self) -> list[Any]:
        return list(self.rows()) if self.data.ndim == 2 else next(self.rows())

    def to_numpy(self, missing: Any) -> NDArray[Any]:
        data, kind = self.data, self.data.dtype.kind
        gaps = np.zeros(data.shape, bool) if self.missing is None else self.missing
        default: Any
        if kind == "b":
            array, default = data.copy(), False
        elif kind == "f" or (kind in "iu" and _all_fit_floats(data[~gaps], self.decimals)):
            is_whole = kind != "f" and not self.decimals
            scale = 1.0 if kind == "f" else 10.0**self.decimals
            array, default = data.astype(np.int64) if is_whole else data / scale, np.nan
        else:
            cells = [cell for row in self.rows() for cell in row]
            array, default = np.fromiter(cells, object, len(cells)).reshape(data.shape), None
            if all(_fits_float(cell) for cell in array[~gaps]):
                array, default = np.array(np.where(gaps, 0, array).tolist()), np.nan
        if not gaps.any():
            return array
        return np.where(gaps, default if missing is None else missing, array)

    def to_array(self) -> NDArray[Any]:
        """Whole numbers stay exact, decimals become floats, and anything else is an object."""
        marked = [marks for marks in (self.missing, self.infinite) if marks is not None]
        if self.labels is None and not self.decimals and not any(map(np.any, marked)):
            with suppress(OverflowError):
                return self.data.astype(np.int64) if self.data.dtype == object else self.data
            return self.data
        if self.labels is None:
            numbers = replace(self, infinite=None).to_numpy(None)
            has_inf = self.infinite is not None and self.infinite.any()
            return np.where(self.infinite, np.inf, numbers) if has_inf else numbers  # type: ignore[arg-type]
        cells = [cell for row in self.rows() for cell in row]
        is_whole = all(type(cell) is int for cell in cells)
        return np.array(cells, np.int64 if is_whole else object).reshape(self.data.shape)


def plain(member: Any) -> Any:
    """A member of the findings, as Python's own lists, numbers and bit strings."""
    if isinstance(member, Mapping):
        return {key: plain(item) for key, item in member.items()}
    if isinstance(member, PackedTable):
        return member.row_strings()
    if isinstance(member, Bits):
        return member.to01()
    return member.tolist() if hasattr(member, "tolist") else member


def _fits_float(cell: Any) -> bool:
    if isinstance(cell, Exact):
        return 0 < abs(cell) < np.inf
    return isinstance(cell, float) or (type(cell) is int and abs(cell) <= 2**53)


def _all_fit_floats(integers: NDArray[Any], decimals: int) -> bool:
    """Whether they and their scale are floats exactly, so that dividing rounds only once."""
    ends = integers.min(initial=0), integers.max(initial=0)
    return decimals <= 22 and all(_fits_float(int(end)) for end in ends)
