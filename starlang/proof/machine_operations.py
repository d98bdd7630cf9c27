"""The operations on slices, words, tables and arrays, as `engines/meanings.py` defines them.

Each takes operands of one shape and known indices. `apply` splits the others into such cases.
An operation that changes a variable gives its new value, paired with its result if it has one.
"""

from collections.abc import Callable, Sequence
from typing import Any

from starlang.lang.faults import Fault
from starlang.lang.limits import MAX_BITS_WIDTH, MAX_COLUMNS, MAX_INTEGER
from starlang.lang.operations import ARRAY, NOTHING, Op, Type
from starlang.proof.circuit import FALSE, TRUE, Literal
from starlang.proof.integers import Binary, Cases, Integer, options_of, unsigned
from starlang.proof.paths import Ending, Paths
from starlang.proof.values import Array, Table, Vector, padded

MOST_BITS = 1 << 22
"""In one table. An array may have a sixteenth as many items."""

# The integers that are data, and so need not be split into known values.
_DATA = {Op.BITS: slice(0, 1), Op.PUT_ELEMENT: slice(2, 3), Op.FILL: slice(1, None)}
# Those whose integers may be sizes. Any other's are indices or counts of rows.
_RESIZING = (Op.PUT_COL, Op.VIEW_COL, Op.RESIZE, Op.BITS, Op.FIT, Op.DIMENSION, Op.SHORTEN)


class MachineOperations:
    def __init__(self, paths: Paths, pes: int) -> None:
        self.paths, self.pes, self.stop = paths, pes, paths.stop
        self.circuit, self.integers = paths.circuit, paths.values.integers
        circuit = self.circuit
        self.of: dict[Op, Callable[..., Any]] = {
            Op.SET: lambda x: (TRUE,) * len(x),
            Op.CLR: lambda x: (FALSE,) * len(x),
            Op.GET_BIT: lambda x, i: x[self._index(i, len(x), Fault.COMPONENT)],
            Op.PUT_BIT: lambda x, i, bit: _with(x, self._index(i, len(x), Fault.COMPONENT), bit),
            Op.FND: lambda x: self._step(x)[1],
            Op.STEP: self._step,
            Op.NUMB: lambda x: self.integers.total([unsigned([bit]) for bit in x]),
            Op.FRST: lambda x: self._first(x)[0],
            Op.MASK: self._mask,
            Op.AND: lambda x, y: tuple(map(circuit.both, *self._alike(x, y))),
            Op.OR: lambda x, y: tuple(map(circuit.either, *self._alike(x, y))),
            Op.XOR: lambda x, y: tuple(map(circuit.differ, *self._alike(x, y))),
            Op.NOT: lambda x: tuple([bit ^ 1 for bit in x]),
            Op.SOME: circuit.any,
            Op.ZERO: lambda x: circuit.any(x) ^ 1,
            Op.COL: self._column,
            Op.PUT_COL: self._put_column,
            Op.ROW: self._row,
            Op.PUT_ROW: self._put_row,
            Op.TRIM: lambda i, j, w: w[self._components(w, i, j)],
            Op.REP: self._replace,
            Op.TO_SLICE: self._to_slice,
            Op.TO_WORD: lambda x: x,
            Op.SHIFT: self._shift,
            Op.ROTATE: self._rotate,
            Op.MIRROR: lambda x: x[::-1],
            Op.ORD: lambda w: self._fitted(unsigned(w), MAX_INTEGER, Fault.ORD),
            Op.BITS: self._bits,
            Op.ADD: self._add,
            Op.MOVE: lambda x: x,
            Op.SAME: lambda x, y: circuit.same(*self._alike(x, y)),
            Op.DIFFERENT: lambda x, y: circuit.same(*self._alike(x, y)) ^ 1,
            Op.COPY_TABLE: lambda target, source: Table(source.columns, target.height),
            Op.LENGTH: len,
            Op.WIDTH: lambda table: len(table.columns),
            Op.RESIZE: self._resize,
            Op.VIEW_COL: lambda j, f, i, table: self._put_column(j, f, self._column(i, table)),
            Op.ELEMENT: lambda array, i: array.items[self._offset(array, i)],
            Op.PUT_ELEMENT: lambda a, i, k: Array(_with(a.items, self._offset(a, i), k), a.low),
            Op.LOW: lambda array: array.low,
            Op.HIGH: lambda array: array.high,
            Op.COPY_ARRAY: lambda a, b: Array(b.items, self._dimension(a, b.low, b.high).low),
            Op.PAD: self._to_slice,
            Op.CLIP: lambda x, table: padded(x[: table.height], len(x)),
            Op.FIT: self._fit,
            Op.KEEP_LENGTH: lambda w, n: self._require(len(w) == n, Fault.DECLARED_LENGTH),
            Op.KEEP_WIDTH: lambda t, n: self._require(len(t.columns) == n, Fault.DECLARED_WIDTH),
            Op.SHORTEN: self._shorten,
            Op.DIMENSION: self._dimension,
            Op.FILL: lambda array, *items: Array(items, array.low),
        }

    def apply(self, op: Op, types: Sequence[Type], operands: list[Any], result: Type) -> Any:
        meaning, choose = self.of[op], self.paths.values.choose
        if not any(type(each) in (Cases, Binary) for each in operands):
            return meaning(*operands)
        data = range(len(operands))[_DATA.get(op, slice(0))]
        cases: list[Sequence[tuple[Literal, Any]]] = []
        for place, value in enumerate(operands):
            if place in data:
                cases.append([(TRUE, value)])
            elif isinstance(value, Binary):
                cases.append(self.paths.cases(self._narrowed(op, value, operands, types)))
            else:
                cases.append(self.paths.cases(value))
        results = self.paths.for_each_case(meaning, cases)
        if op.changes is None:
            return None if result is NOTHING else choose(result, results)
        if result is NOTHING:
            return choose(types[op.changes], results)
        changed, given = ([(guard, pair[side]) for guard, pair in results] for side in (0, 1))
        return choose(types[op.changes], changed), choose(result, given)

    def _narrowed(
        self, op: Op, number: Binary, operands: Sequence[Any], types: Sequence[Type]
    ) -> Integer:
        """An integer with few values, on which the operation does just what it does on this one."""
        integers = self.integers
        if op in _RESIZING:
            is_signed = op in (Op.DIMENSION, Op.SHORTEN)
            return number if is_signed else integers.clamped(number, -1, MAX_COLUMNS + 1)
        holder, kind = next(
            pair for pair in zip(operands, types, strict=True) if not pair[1].is_scalar
        )
        shapes = [shape for _, shape in options_of(holder)]
        if kind is ARRAY:
            low, high = min(each.low for each in shapes), max(each.high for each in shapes)
            return integers.clamped(number, low - 1, max(low, high) + 1)
        if op is Op.ROTATE:
            turns = [(g, integers.divide(number, len(x) or 1)[1]) for g, x in options_of(holder)]
            return integers.mux(integers.less(number, 0), -1, integers.choose(turns))
        sizes = [len(each.columns if isinstance(each, Table) else each) for each in shapes]
        if op is Op.REP:
            sizes = [len(word) for _, word in options_of(operands[-1])]
        return integers.clamped(number, -1, max(self.pes, *sizes) + 2)

    def _require(self, holds: bool, fault: Fault) -> None:
        if not holds:
            self.stop(fault)

    def _require_room(self, bits: int, what: str) -> None:
        if bits > MOST_BITS:
            self.stop(Ending.UNDECIDED, f"{what} is too large for the prover")

    def _index(self, i: int, count: int, fault: Fault) -> int:
        self._require(1 <= i <= count, fault)
        return i - 1

    def _fitted(self, number: Integer, most: int, fault: Fault) -> Integer:
        self.paths.stop_if(self.integers.outside(number, 0, most), fault)
        return self.integers.within(number, 0, most)

    # Slices and words

    def _alike(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        self._require(len(x) == len(y), Fault.LENGTHS)
        return x, y

    def _components(self, x: Vector, i: int, j: int) -> slice:
        self._require(0 <= i - 1 <= j <= len(x), Fault.COMPONENTS)
        return slice(i - 1, j)

    def _mask(self, x: Vector, i: int, j: int) -> Vector:
        self._components(x, i, j)
        return tuple(int(i <= row <= j) for row in range(1, len(x) + 1))

    def _first(self, x: Vector) -> tuple[Vector, Vector, Literal]:
        """The first 1 alone, all the other 1s, and whether there is any."""
        both, seen, first, rest = self.circuit.both, FALSE, [], []
        for bit in x:
            first.append(both(bit, seen ^ 1))
            rest.append(both(bit, seen))
            seen = self.circuit.either(seen, bit)
        return tuple(first), tuple(rest), seen

    def _step(self, x: Vector) -> tuple[Vector, Integer]:
        first, rest, seen = self._first(x)
        places = [(guard, row) for row, guard in enumerate([seen ^ 1, *first]) if guard != FALSE]
        return rest, self.integers.choose(places)

    def _replace(self, i: int, j: int, v: Vector, w: Vector) -> Vector:
        self._components(w, i, j)
        self._require(len(v) == j - i + 1, Fault.REPLACEMENT)
        return (*w[: i - 1], *v, *w[j:])

    def _to_slice(self, word: Vector) -> Vector:
        self._require(len(word) <= self.pes, Fault.TOO_LONG)
        return padded(word, self.pes)

    def _shift(self, x: Vector, down: int, k: int) -> Vector:
        """The checker takes only a constant for the direction, here and in `_rotate`."""
        self._require(k >= 0, Fault.NEGATIVE_SHIFT)
        fill = (FALSE,) * min(k, len(x))
        return (*fill, *x[: len(x) - len(fill)]) if down else (*x[len(fill) :], *fill)

    def _rotate(self, x: Vector, down: int, k: int) -> Vector:
        self._require(k >= 0, Fault.NEGATIVE_SHIFT)
        cut = (-k if down else k) % max(1, len(x))
        return x[cut:] + x[:cut]

    def _bits(self, number: Integer, length: int) -> Vector:
        self._require(0 <= length <= MAX_BITS_WIDTH, Fault.WORD_LENGTH)
        return self.integers.word(self._fitted(number, (1 << length) - 1, Fault.BITS), length)

    def _add(self, v: Vector, w: Vector) -> Vector:
        total = self.integers.add(*map(unsigned, self._alike(v, w)))
        return self.integers.word(self._fitted(total, (1 << len(v)) - 1, Fault.ADD), len(v))

    def _fit(self, w: Vector, length: int) -> Vector:
        self._require(len(w) in (0, length), Fault.DECLARED_LENGTH)
        return w or self._bits(0, length)

    def _shorten(self, w: Vector, length: int) -> Any:
        is_long = self.circuit.any(w[length:])
        options = [option for option in ((is_long, w), (is_long ^ 1, w[:length])) if option[0]]
        return self.paths.values.choose(Type.WORD, options)

    # Tables

    def _resize(self, table: Table, width: int) -> Table:
        self._require(0 <= width <= MAX_COLUMNS, Fault.WIDTH)
        self._require_room(width * self.pes, f"a table of {width:,} columns")
        more = ((FALSE,) * self.pes,) * (width - len(table.columns))
        return Table(table.columns[:width] + more, table.height)

    def _column(self, j: int, table: Table) -> Vector:
        return table.columns[self._index(j, len(table.columns), Fault.COLUMN)]

    def _put_column(self, j: int, table: Table, column: Vector) -> Table:
        self._require(j >= 1, Fault.COLUMN)
        wide = self._resize(table, j) if j > len(table.columns) else table
        return Table(_with(wide.columns, j - 1, column), table.height)

    def _row(self, i: int, table: Table) -> Vector:
        row = self._index(i, self.pes, Fault.ROW)
        return tuple([column[row] for column in table.columns])

    def _put_row(self, i: int, table: Table, word: Vector) -> Table:
        row = self._index(i, self.pes, Fault.ROW)
        self._require(len(word) >= len(table.columns), Fault.SHORT_ROW)
        pairs = zip(self._resize(table, len(word)).columns, word, strict=True)
        return Table(tuple([_with(column, row, bit) for column, bit in pairs]), table.height)

    # Arrays

    def _offset(self, array: Array, index: int) -> int:
        return self._index(index - array.low + 1, len(array.items), Fault.ELEMENT)

    def _dimension(self, array: Array, low: int, high: int) -> Array:
        if array.items:
            self._require((array.low, array.high) == (low, high), Fault.BOUNDS)
            return array
        count = max(0, high - low + 1)
        self._require_room(16 * count, f"an array of {count:,} items")
        return Array((0,) * count, low if count else 1)


def _with(items: tuple[Any, ...], index: int, item: Any) -> tuple[Any, ...]:
    return (*items[:index], item, *items[index + 1 :])
