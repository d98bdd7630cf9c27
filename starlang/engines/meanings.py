"""What each operation means. With the interpreter, this is the definition of STAR."""

import operator
from collections.abc import Callable
from typing import Any

from starlang.engines.ledger import Ledger
from starlang.lang.faults import Fault, FaultError
from starlang.lang.limits import MAX_BITS_WIDTH, MAX_INTEGER
from starlang.lang.operations import Op
from starlang.lang.scalars import SCALAR_MEANINGS
from starlang.machine.bits import Bits, padded, replaced, value, word_of, zeros
from starlang.machine.table import Table


class Array:
    __slots__ = ("capacity", "items", "low")

    def __init__(self) -> None:
        self.low, self.capacity = 1, 0
        self.items: list[int] = []

    @property
    def high(self) -> int:
        return self.low + len(self.items) - 1

    def offset(self, index: int) -> int:
        if not 0 <= index - self.low < len(self.items):
            raise FaultError(Fault.ELEMENT, index, self.low, self.high)
        return index - self.low


class Meanings:
    """Each operation as a function of its operands, on a machine of `pes` PEs.

    Slices and words are values: an operation that changes one gives the new value, paired with its
    result if it has one. Tables and arrays change in place.
    """

    def __init__(self, pes: int, ledger: Ledger) -> None:
        self.pes, self.ledger = pes, ledger
        self.of: dict[Op, Callable[..., Any]] = SCALAR_MEANINGS | {
            Op.SET: lambda x: ~zeros(len(x)),
            Op.CLR: lambda x: zeros(len(x)),
            Op.GET_BIT: lambda x, i: x[_component(x, i)],
            Op.PUT_BIT: lambda x, i, bit: replaced(x, _component(x, i), bit),
            Op.FND: _first,
            Op.STEP: _step,
            Op.NUMB: Bits.count,
            Op.FRST: lambda x: replaced(zeros(len(x)), _first(x) - 1, 1) if x.any() else x,
            Op.MASK: lambda x, i, j: replaced(zeros(len(x)), _components(x, i, j), 1),
            Op.AND: operator.and_,
            Op.OR: operator.or_,
            Op.XOR: operator.xor,
            Op.NOT: operator.invert,
            Op.SOME: Bits.any,
            Op.ZERO: lambda x: not x.any(),
            Op.COL: _column,
            Op.PUT_COL: self.put_column,
            Op.ROW: lambda i, table: self.admitted(table.row(self.row_index(i))),
            Op.PUT_ROW: self.put_row,
            Op.TRIM: lambda i, j, w: w[_components(w, i, j)],
            Op.REP: _replace,
            Op.TO_SLICE: self.to_slice,
            Op.TO_WORD: lambda x: x,
            Op.SHIFT: _shift,
            Op.ROTATE: _rotate,
            Op.MIRROR: lambda x: x[::-1],
            Op.ORD: _ord,
            Op.BITS: lambda number, length: self.admitted(_bits(number, length)),
            Op.ADD: _add,
            Op.MOVE: lambda x: x,
            Op.SAME: operator.eq,
            Op.DIFFERENT: operator.ne,
            Op.COPY_TABLE: self.copy_table,
            Op.LENGTH: len,
            Op.WIDTH: lambda table: len(table.columns),
            Op.RESIZE: self.resize,
            Op.VIEW_COL: lambda j, view, i, table: self.put_column(j, view, _column(i, table)),
            Op.ELEMENT: lambda array, i: array.items[array.offset(i)],
            Op.PUT_ELEMENT: lambda array, i, k: operator.setitem(array.items, array.offset(i), k),
            Op.LOW: lambda array: array.low,
            Op.HIGH: lambda array: array.high,
            Op.COPY_ARRAY: self.copy_array,
            Op.PAD: self.to_slice,
            Op.CLIP: lambda x, table: replaced(x, slice(table.height, None), 0),
            Op.FIT: lambda w, length: self.admitted(_fit(w, length)),
            Op.KEEP_LENGTH: _keep_length,
            Op.KEEP_WIDTH: _keep_width,
            Op.SHORTEN: lambda w, length: w if w[length:].any() else w[:length],
            Op.DIMENSION: self.dimension,
            Op.FILL: lambda array, *items: operator.setitem(array.items, slice(None), items),
        }

    def admitted(self, word: Bits) -> Bits:
        """A word that may be longer than any slice or word before it."""
        self.ledger.admit_word(len(word))
        return word

    def to_slice(self, word: Bits) -> Bits:
        if len(word) > self.pes:
            raise FaultError(Fault.TOO_LONG, len(word), self.pes)
        return padded(word, self.pes)

    def row_index(self, i: int) -> int:
        if not 1 <= i <= self.pes:
            raise FaultError(Fault.ROW, i, self.pes)
        return i - 1

    def resize(self, table: Table, width: int) -> None:
        if not 0 <= width <= table.capacity:
            table.capacity = self.ledger.grow_table(table.capacity, width)
        table.resize(width)

    def put_column(self, j: int, table: Table, column: Bits) -> None:
        if j < 1:
            raise FaultError(Fault.COLUMN, j, len(table.columns))
        if j > len(table.columns):
            self.resize(table, j)
        table.columns[j - 1] = column

    def put_row(self, i: int, table: Table, word: Bits) -> None:
        index = self.row_index(i)
        if len(word) < len(table.columns):
            raise FaultError(Fault.SHORT_ROW, len(word), len(table.columns))
        self.resize(table, len(word))
        table.put_row(index, word)

    def copy_table(self, target: Table, source: Table) -> None:
        self.resize(target, len(source.columns))
        target.columns[:] = source.columns

    def dimension(self, array: Array, low: int, high: int) -> None:
        """An array with no elements takes any bounds; one with some must have these."""
        count = max(0, high - low + 1)
        if array.items and (array.low, array.high) != (low, high):
            raise FaultError(Fault.BOUNDS, array.low, array.high, low, high)
        if not array.items:
            if count > array.capacity:
                array.capacity = self.ledger.grow_array(array.capacity, count)
            array.low, array.items = low if count else 1, [0] * count

    def copy_array(self, target: Array, source: Array) -> None:
        self.dimension(target, source.low, source.high)
        target.items[:] = source.items


SIZES: dict[Op, Callable[..., int]] = {
    Op.COPY_TABLE: lambda target, source: len(source.columns),
    Op.ROW: lambda i, table: len(table.columns),
    Op.PUT_ROW: lambda i, table, word: len(word),
    Op.SHIFT: lambda x, down, k: min(k, len(x)),
    Op.ROTATE: lambda x, down, k: k % len(x),
}
"""For a price that depends on them: the columns that an operation touches, or the rows it moves."""


def on_equal_lengths(meaning: Callable[[Bits, Bits], Any]) -> Callable[[Bits, Bits], Any]:
    """An operation on two words. Two slices need no such test."""

    def checked(v: Bits, w: Bits) -> Any:
        if len(v) != len(w):
            raise FaultError(Fault.LENGTHS, len(v), len(w))
        return meaning(v, w)

    return checked


def _component(x: Bits, i: int) -> int:
    if not 1 <= i <= len(x):
        raise FaultError(Fault.COMPONENT, i, len(x))
    return i - 1


def _components(x: Bits, i: int, j: int) -> slice:
    """i..j, which is empty when j is i - 1."""
    if not 0 <= i - 1 <= j <= len(x):
        raise FaultError(Fault.COMPONENTS, i, j, len(x))
    return slice(i - 1, j)


def _first(x: Bits) -> int:
    return x.find(1) + 1


def _step(x: Bits) -> tuple[Bits, int]:
    position = _first(x)
    return replaced(x, position - 1, 0) if position else x, position


def _column(j: int, table: Table) -> Bits:
    if not 1 <= j <= len(table.columns):
        raise FaultError(Fault.COLUMN, j, len(table.columns))
    return table.columns[j - 1]


def _replace(i: int, j: int, v: Bits, w: Bits) -> Bits:
    place = _components(w, i, j)
    if len(v) != j - i + 1:
        raise FaultError(Fault.REPLACEMENT, len(v), j - i + 1)
    return replaced(w, place, v)


def _shift(x: Bits, down: bool, k: int) -> Bits:
    if k < 0:
        raise FaultError(Fault.NEGATIVE_SHIFT, k)
    return x >> k if down else x << k


def _rotate(x: Bits, down: bool, k: int) -> Bits:
    if k < 0:
        raise FaultError(Fault.NEGATIVE_SHIFT, k)
    cut = (-k if down else k) % max(1, len(x))
    return x[cut:] + x[:cut]


def _ord(w: Bits) -> int:
    if value(w) > MAX_INTEGER:
        raise FaultError(Fault.ORD, len(w))
    return value(w)


def _bits(number: int, length: int) -> Bits:
    if not 0 <= length <= MAX_BITS_WIDTH:
        raise FaultError(Fault.WORD_LENGTH, length)
    if number < 0 or number.bit_length() > length:
        raise FaultError(Fault.BITS, number, length)
    return word_of(number, length)


def _add(v: Bits, w: Bits) -> Bits:
    total = value(v) + value(w)
    if total.bit_length() > len(v):
        raise FaultError(Fault.ADD, len(v))
    return word_of(total, len(v))


def _fit(w: Bits, length: int) -> Bits:
    """A word that is still empty takes its declared length."""
    if not len(w):
        return _bits(0, length)
    _keep_length(w, length)
    return w


def _keep_width(table: Table, width: int) -> None:
    if len(table.columns) != width:
        raise FaultError(Fault.DECLARED_WIDTH, len(table.columns), width)


def _keep_length(w: Bits, length: int) -> None:
    if len(w) != length:
        raise FaultError(Fault.DECLARED_LENGTH, len(w), length)
