"""A run's outputs, as bits and as values. Each is decoded when it is first read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.results.cells import Cells
from starlang.results.codes import Code, Integers

Output = int | bool | str | list[str] | list[int]
"""A STAR value: an integer, a Boolean, a bit string, a table's rows or an array."""


def as_bits(value: Any) -> Output:
    if isinstance(value, PackedTable):
        return value.row_strings()
    return value.to01() if isinstance(value, Bits) else value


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


class Marks(_ByRow):
    """A slice: the rows that it marks."""

    def flags(self) -> Integers:
        flags = unpacked(self.held, self.count)
        return flags if self.marks is None else flags[self.rows]

    def tolist(self) -> list[Any]:
        marked = np.flatnonzero(self.flags())
        return self.names.of(marked if self.marks is None else self.rows[marked])

    in_python = tolist


@dataclass(frozen=True, eq=False)
class Items(_ByRow):
    """A table or an array: a value for each row."""

    code: Code = Code()  # noqa: RUF009

    @cached_property
    def cells(self) -> Cells:
        if isinstance(self.held, list):
            items = self.held[: self.count]
            return self.code.read(items if self.marks is None else [items[at] for at in self.rows])
        if self.marks is None:
            return self.code.read(self.held._replace(rows=self.count))
        return self.code.read(self.held.picked(self.rows))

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


Decoded = Single | Marks | Items


def unpacked(marks: Bits, count: int) -> Integers:
    bytes = np.frombuffer(marks.tobytes(), np.uint8)
    return np.unpackbits(bytes, count=count, bitorder="little").view(bool)


class BitStrings(Mapping[str, Output]):
    """A tall table takes far more room and time as strings than it took to compute."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values

    def __getitem__(self, name: str) -> Output:
        return as_bits(self._values[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


class Readout(NamedTuple):
    decoded: Mapping[str, Decoded]
    codes: dict[str, Any]
    bits: BitStrings
    gives_bits: bool
    has_answer: bool
    """Whether an answer about a graph stands for the outputs."""
    shown: Sequence[str]
    """The outputs that a person is shown as values,"""
    shown_as_bits: Sequence[str]
    """and those shown as bits."""
    records: Integers | None
    """The number of the record in each row, if any was skipped."""

    def members(self) -> dict[str, Any]:
        return {
            "decoded": self.decoded,
            "codes": self.codes or None,
            "records": self.records,
            "outputs": self.bits if self.gives_bits else None,
        }
