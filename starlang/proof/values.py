"""STAR's values as gates: merge them, compare them, and turn them to and from known values.

A bit or a Boolean is a literal, and a slice or a word a tuple of literals. No value ever changes.
A word, a table or an array whose size depends on the input is `Cases`, with one for each size.
"""

from collections.abc import Hashable, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, SLICE, TABLE, WORD, Type
from starlang.machine.bits import bits
from starlang.machine.packed import PackedTable
from starlang.proof.circuit import FALSE, TRUE, Circuit, Literal, Model
from starlang.proof.integers import Arithmetic, Cases, Integer, integer_in, options_of

Vector = tuple[Literal, ...]


class Table(NamedTuple):
    columns: tuple[Vector, ...]
    height: int
    """The rows of the input that it holds, for `slice(T)`. Each column has a bit for every PE."""


class Array(NamedTuple):
    items: tuple[Integer, ...] = ()
    low: int = 1

    @property
    def high(self) -> int:
        return self.low + len(self.items) - 1


def zero(type: Type, pes: int) -> Any:
    """The value with which a variable starts."""
    if type.is_scalar:
        return 0
    return {SLICE: (FALSE,) * pes, WORD: (), TABLE: Table((), pes), ARRAY: Array()}[type]


def padded(vector: Sequence[Literal], length: int) -> Vector:
    return (*vector, *[FALSE] * (length - len(vector)))


def from_known(value: Any, pes: int) -> Any:
    """One of a job's inputs."""
    if isinstance(value, PackedTable):
        columns = value.bits().astype(int).tolist()
        return Table(tuple(padded(column, pes) for column in columns), value.rows)
    if isinstance(value, list):
        return Array(tuple(value))
    return int(value) if isinstance(value, int) else tuple(value)


def known_in(model: Model, type: Type, value: Any, rows: int | None = None) -> Any:
    """The value on one input, as an engine takes it. A table has `rows`, or else its height."""
    if type is INTEGER:
        return integer_in(model, value)
    value = next(option for guard, option in options_of(value) if model[guard])
    if type in (BIT, BOOLEAN):
        return model[value] if type is BIT else bool(model[value])
    if type is ARRAY:
        return [integer_in(model, item) for item in value.items]
    if type is TABLE:
        rows = value.height if rows is None else rows
        cells = [[model[bit] for bit in column[:rows]] for column in value.columns]
        return PackedTable.from_bits(np.array(cells, bool).reshape(len(cells), rows))
    return bits([model[bit] for bit in value])


def _shape(value: Any) -> Hashable:
    if isinstance(value, Table):
        return len(value.columns), value.height
    return (len(value.items), value.low) if isinstance(value, Array) else len(value)


class Values:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit, self.integers = circuit, Arithmetic(circuit)

    def choose(self, type: Type, options: Sequence[tuple[Literal, Any]]) -> Any:
        """The value whose guard is true, given that exactly one is."""
        if len(options) == 1:
            return options[0][1]
        if type is INTEGER:
            return self.integers.choose(options)
        if type.is_scalar:
            if len(options) > 2 and all(value <= TRUE for _, value in options):
                return self.integers.truth(options)
            return self.circuit.pick(*zip(*options, strict=True))
        shapes: dict[Hashable, list[tuple[Literal, Literal, Any]]] = {}
        for outer, value in options:
            for inner, each in options_of(value):
                shapes.setdefault(_shape(each), []).append((outer, inner, each))
        merged = []
        for alike in shapes.values():
            outers, inners, values = zip(*alike, strict=True)
            value = self._of_one_shape(outers, values)
            if len(shapes) == 1:
                return value
            merged.append((self.circuit.any(map(self.circuit.both, outers, inners)), value))
        merged = [option for option in merged if option[0] != FALSE] or merged[:1]
        return Cases(merged) if len(merged) > 1 else merged[0][1]

    def _of_one_shape(self, guards: Sequence[Literal], values: Sequence[Any]) -> Any:
        first = values[0]
        if values.count(first) == len(values):
            return first
        if isinstance(first, Table):
            columns = zip(*(table.columns for table in values), strict=True)
            return Table(tuple(self._of_one_shape(guards, each) for each in columns), first.height)
        if isinstance(first, Array):
            places = zip(*(array.items for array in values), strict=True)
            items = (self.integers.choose(list(zip(guards, each, strict=True))) for each in places)
            return Array(tuple(items), first.low)
        if len(values) == 2:
            mux, guard = self.circuit.mux, guards[0]
            return tuple([mux(guard, a, b) for a, b in zip(*values, strict=True)])
        return tuple([self.circuit.pick(guards, each) for each in zip(*values, strict=True)])

    def same(self, type: Type, a: Any, b: Any, as_output: bool = False) -> Literal:
        """Whether two values are equal. An output shows no table's height, nor array's bounds."""
        circuit = self.circuit
        if a is b:
            return TRUE
        if type is INTEGER:
            return self.integers.equal(a, b)
        if type.is_scalar:
            return circuit.differ(a, b) ^ 1
        return circuit.any(
            circuit.all([g, h, self._same_contents(x, y)])
            for (g, x), (h, y) in product(options_of(a), options_of(b))
            if as_output or _shape(x) == _shape(y)
        )

    def _same_contents(self, a: Any, b: Any) -> Literal:
        circuit = self.circuit
        if isinstance(a, Table):
            is_alike = len(a.columns) == len(b.columns)
            return circuit.all(map(circuit.same, a.columns, b.columns)) if is_alike else FALSE
        if isinstance(a, Array):
            is_alike = len(a.items) == len(b.items)
            return circuit.all(map(self.integers.equal, a.items, b.items)) if is_alike else FALSE
        return circuit.same(a, b) if len(a) == len(b) else FALSE
