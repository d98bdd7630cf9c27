"""Many values of one kind, kept as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.numbers import Exact, unscale


@dataclass(frozen=True)
class Cells:
    """A value for each vertex (1-D) or each pair (2-D), kept as arrays until someone looks."""

    data: NDArray[Any]
    missing: NDArray[np.bool_] | None = None
    """Where there is no path."""
    decimals: int = 0
    """Integers in `data` stand for themselves times 10**-decimals."""
    labels: Sequence[str] | None = None
    """If given, `data` holds indices into these."""

    def rows(self) -> Iterator[list[Any]]:
        """Each row in the user's terms, with None where there is no path. 1-D cells are one row."""
        if self.data.ndim == 2:
            yield from (self.row(index) for index in range(len(self.data)))
        else:
            yield self._convert(self.data, self.missing)

    def row(self, index: int) -> list[Any]:
        return self._convert(
            self.data[index], None if self.missing is None else self.missing[index]
        )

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

    def _convert(self, data: NDArray[Any], missing: NDArray[np.bool_] | None) -> list[Any]:
        cells: list[Any] = data.tolist()
        if missing is not None:
            for index in np.flatnonzero(missing).tolist():
                cells[index] = None
        if self.labels is not None:
            return [None if cell is None else self.labels[cell] for cell in cells]
        if self.decimals:
            return [unscale(cell, self.decimals) if type(cell) is int else cell for cell in cells]
        return cells


def plain(member: Any) -> Any:
    """A member of the findings, as Python's own lists and numbers."""
    return member.tolist() if isinstance(member, Cells) else member


def _fits_float(cell: Any) -> bool:
    if isinstance(cell, Exact):
        return 0 < abs(cell) < np.inf
    return isinstance(cell, float) or (type(cell) is int and abs(cell) <= 2**53)


def _all_fit_floats(integers: NDArray[Any], decimals: int) -> bool:
    """Whether they and their scale are floats exactly, so that dividing rounds only once."""
    ends = integers.min(initial=0), integers.max(initial=0)
    return decimals <= 22 and all(_fits_float(int(end)) for end in ends)
