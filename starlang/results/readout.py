"""A run's outputs, as bits and as values. Each is decoded when it is first read."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.results.cells import Cells
from starlang.results.codes import Code, CodeKind, Integers

Output = int | bool | str | list[str] | list[int]
"""A STAR value: an integer, a Boolean, a bit string, a table's rows or an array."""


class RowNames(NamedTuple):
    """What the machine's rows stand for."""

    heading: str = "row"
    names: Sequence[Any] | Integers = ()
    """Those of the first rows. Later ones count on from `after`."""
    after: int = 0

    def of(self, rows: Integers) -> list[Any]:
        """`rows` count from 0, and ascend."""
        named = int(np.searchsorted(rows, len(self.names)))
        if isinstance(self.names, np.ndarray):
            first = self.names[rows[:named]].tolist()
        else:
            first = [self.names[row] for row in rows[:named].tolist()]
        return [*first, *(rows[named:] + 1 + self.after - len(self.names)).tolist()]


@dataclass(frozen=True)
class Single:
    """An integer, a Boolean, a bit or a word."""

    value: Any

    def tolist(self) -> Any:
        return self.value

    in_python = tolist


@dataclass(frozen=True, eq=False)
class _ByRow:
    held: Any
    names: RowNames
    count: int
    """Only the first `count` rows are shown,"""
    marks: Bits | None = None
    """and of those only the marked."""

    @cached_property
    def rows(self) -> Integers:
        if self.marks is None:
            return np.arange(self.count)
        return np.flatnonzero(unpacked(self.marks, self.count))

    def __len__(self) -> int:
        return self.count if self.marks is None else len(self.rows)

    @property
    def length(self) -> int:
        """Of the list that `piece` takes from, without decoding the rest."""
        return len(self)

    def rows_at(self, places: Integers) -> Integers:
        """The machine's rows at these places in the list of those shown."""
        return places if self.marks is None else self.rows[places]

    def places_of(self, rows: Integers) -> Integers:
        """The places in that list of those of these rows that are shown."""
        rows = rows[rows < self.count]
        if self.marks is None:
            return rows
        marked: Integers = rows[_bits_at(self.marks, rows) == 1]
        return np.searchsorted(self.rows, marked)


class Marks(_ByRow):
    """A slice: the rows that it marks."""

    def piece(self, places: Integers) -> Cells:
        return Cells(_bits_at(self.held, self.rows_at(places)).view(bool))

    def tolist(self) -> list[Any]:
        flags = unpacked(self.held, self.count)
        shown = flags if self.marks is None else flags[self.rows]
        return self.names.of(self.rows_at(np.flatnonzero(shown)))

    in_python = tolist


@dataclass(frozen=True, eq=False)
class Items(_ByRow):
    """A table or an array: a value for each row."""

    code: Code = Code()  # noqa: RUF009

    @cached_property
    def cells(self) -> Cells:
        if self.marks is None and isinstance(self.held, PackedTable):
            return self.code.read(self.held._replace(rows=self.count))
        return self._read(self.rows)

    def piece(self, places: Integers) -> Cells:
        if self.code.kind is CodeKind.BOOLEAN and self.code.bits > 1:
            return self.cells.piece(places)  # They are truth values only if all are 0 or 1.
        return self._read(self.rows_at(places))

    def _read(self, rows: Integers) -> Cells:
        if isinstance(self.held, list):
            return self.code.read([self.held[at] for at in rows.tolist()])
        return self.code.read(self.held.picked(rows))

    def tolist(self) -> list[Any]:
        return self.cells.tolist()

    def in_python(self) -> Any:
        return self.tolist() if isinstance(self.held, list) else self.cells.to_array()


class Picture(Items):
    """A table or a slice with a pixel in each row."""

    @cached_property
    def cells(self) -> Cells:
        assert self.code.picture is not None
        if isinstance(self.held, Bits):
            pixels = Cells(unpacked(self.held, self.count).astype(np.int64))
        else:
            pixels = replace(self.code, fields=1).read(self.held._replace(rows=self.count))
        shape, gaps = self.code.picture, pixels.missing
        gaps = None if gaps is None else gaps.reshape(shape)
        return replace(pixels, data=pixels.data.reshape(shape), missing=gaps)

    @property
    def length(self) -> int:
        assert self.code.picture is not None
        return self.code.picture[0]

    def piece(self, places: Integers) -> Cells:
        """These lines of the picture."""
        width = self.count // max(1, self.length)
        rows = places[:, np.newaxis] * width + np.arange(width)
        return self.pixels(rows.ravel()).piece(np.arange(rows.size).reshape(rows.shape))

    def pixels(self, rows: Integers) -> Cells:
        if isinstance(self.held, Bits):
            return Cells(_bits_at(self.held, rows).astype(np.int64))
        return replace(self.code, fields=1).read(self.held.picked(rows))


Decoded = Single | Marks | Items


def unpacked(marks: Bits, count: int) -> Integers:
    bytes = np.frombuffer(marks.tobytes(), np.uint8)
    return np.unpackbits(bytes, count=count, bitorder="little").view(bool)


def _bits_at(marks: Bits, rows: Integers) -> Integers:
    bytes = np.frombuffer(memoryview(marks), np.uint8)
    bits: Integers = bytes[rows >> 3] >> (rows & 7).astype(np.uint8) & 1
    return bits


class Readout(NamedTuple):
    decoded: Mapping[str, Decoded]
    codes: dict[str, Any]
    bits: Mapping[str, Any]
    """Still packed: as strings, a tall table takes far more room and time than its run did."""
    gives_bits: bool
    has_answer: bool
    """Whether an answer about a graph stands for the outputs."""
    shown: Sequence[str]
    """The outputs that a person is shown as values,"""
    shown_as_bits: Sequence[str]
    """and those shown as bits."""
    records: Integers | None
    """The number of the record in each row, if any was skipped."""
    signed: Collection[str] = ()
    """The outputs that are declared `signed`."""

    def members(self) -> dict[str, Any]:
        return {
            "decoded": self.decoded,
            "codes": self.codes or None,
            "records": self.records,
            "outputs": self.bits if self.gives_bits else None,
        }
