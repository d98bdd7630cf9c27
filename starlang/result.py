"""What a run gives back, on either half of the package."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from starlang.errors import InputError
from starlang.exact import Exact, unscale

Output = int | bool | str | list[str] | list[int]
"""A STAR value: an integer, a Boolean, a bit string, a table's rows or an array."""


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


def _fits_float(cell: Any) -> bool:
    if isinstance(cell, Exact):
        return 0 < abs(cell) < np.inf
    return isinstance(cell, float) or (type(cell) is int and abs(cell) <= 2**53)


def _all_fit_floats(integers: NDArray[Any], decimals: int) -> bool:
    """Whether they and their scale are floats exactly, so that dividing rounds only once."""
    ends = integers.min(initial=0), integers.max(initial=0)
    return decimals <= 22 and all(_fits_float(int(end)) for end in ends)


@dataclass(frozen=True)
class Cost:
    """What a host run was charged. A figure that the machine does not count is None."""

    time: float | None = None
    iterations: int | None = None
    operations: int | None = None
    transfers: int | None = None
    messages: int | None = None


class Span(NamedTuple):
    """What a processor did from `start` to `end`. "send" is any message it sends or fetches."""

    start: float
    end: float
    kind: Literal["compute", "send", "wait"]


@dataclass(frozen=True)
class Timeline:
    """A simulated run, in the units of its cost."""

    lanes: list[list[Span]]
    """For each processor, spans in order that cover 0 to `end`."""
    end: float
    whole: bool
    """False if later spans, or further processors, were left out to bound the size."""


@dataclass(frozen=True)
class Seconds:
    """Wall time."""

    load: float = 0.0
    compile: float = 0.0
    run: float = 0.0


@dataclass(frozen=True)
class Frame:
    """The watched variables, as a traced run was about to start a line."""

    line: int
    microsteps: int
    values: Mapping[str, Output]


class Legend(NamedTuple):
    """How to read the tables of a traced run."""

    vertices: Sequence[str] | None
    """The name of each row, if rows stand for vertices."""
    field_width: int | None
    infinity: int | None
    signed: bool = False
    """Whether a field is in two's complement."""


class Watch(NamedTuple):
    """What a trace's frames are frames of."""

    file: str
    texts: Mapping[int, str]
    """Each traced line, by its number."""
    types: Mapping[int, Mapping[str, str]]
    """For each traced line, the type of each variable watched there."""
    legend: Legend


@dataclass(repr=False, eq=False)
class Result:
    """An answer and its cost. Attributes follow the JSON keys, and are None where none applies."""

    vertices: list[str] | None = None
    path: list[str] | None = None
    length: Any = None
    edges: list[tuple[str, str, float]] | None = None
    weight: float | None = None
    outputs: dict[str, Output] | None = None
    printed: str | None = None
    microsteps: int | None = None
    pes: int | None = None
    engine: str | None = None
    cost: Cost | None = None
    machine: dict[str, Any] | None = None
    """A host run's machine: its name, the settings used and each processor's busy share."""
    timeline: Timeline | None = None
    seconds: Seconds = field(default_factory=Seconds)
    frames: list[Frame] | None = None
    profile: dict[str, list[dict[str, Any]]] | None = None
    notes: list[str] = field(default_factory=list)
    """What the command line would have said on standard error."""

    # The rest is for starlang's own reports, and may change.
    value_cells: Cells | None = None
    predecessor_cells: Cells | None = None
    quantity: str = "distance"
    """What a value is, as a column heading."""
    caption: str = ""
    """What the answer is, as in "distances from 1"."""
    algorithm: str = ""
    """The name of the host algorithm that found it."""
    watch: Watch | None = None

    @cached_property
    def values(self) -> list[Any] | None:
        """One for each vertex, or a row for each source; None where there is no path."""
        return None if self.value_cells is None else self.value_cells.tolist()

    @cached_property
    def predecessors(self) -> list[Any] | None:
        """The vertex before each on its best path, in the shape of `values`."""
        return None if self.predecessor_cells is None else self.predecessor_cells.tolist()

    def to_numpy(self, missing: Any = None) -> NDArray[Any]:
        """`values` as a new array, with `missing` where there is no path.

        By default that is NaN among numbers and False among Booleans. Whole numbers stay integers
        if they can. Whole numbers past 2**53, and any beyond a float's range, are Python objects.
        """
        if self.value_cells is None:
            raise InputError("this result has no values to make an array of: see its outputs")
        return self.value_cells.to_numpy(missing)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a Result cannot become an array without a copy")
        return np.asarray(self.to_numpy(), dtype)

    def __repr__(self) -> str:
        from starlang.report.text_report import as_text

        return as_text(self).removesuffix("\n")

    def _repr_html_(self) -> str:
        from starlang.report.notebook import as_html

        return as_html(self)
