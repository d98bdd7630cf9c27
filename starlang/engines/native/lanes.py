"""Slice values that are yet to be computed, and the vector loop that computes a run of them."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import nullcontext
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

from starlang.engines.native import routines
from starlang.engines.native.ir import I64, PTR, Function, Operand, Value
from starlang.lang.depth import any_depth
from starlang.lang.tree import Variable

IsLive = Callable[[Variable], bool]

# All that SSE asks for. Columns start on cache lines, so wider vectors lose nothing by it.
ALIGNMENT = 16
_CACHE_LINE = 64


class Column(NamedTuple):
    """A slice in memory. Its address is found only when needed, as a table may move till then."""

    key: Hashable
    address: Callable[[], Value]
    variable: Variable | None = None
    """The slice or the table that it is part of. A temporary has none, nor has a view's column."""
    ahead: Value | None = None
    """How many bytes further on lies a column that is likely to be wanted soon."""

    def may_overlap(self, other: "Column") -> bool:
        if self.key == other.key or self.variable is None or other.variable is None:
            return False
        return self.variable.may_alias(other.variable)


class Top(NamedTuple):
    """Ones in so many of the first rows, which are no more than the PEs."""

    rows: Value

    @property
    def key(self) -> Hashable:
        return "top", self.rows.name


class Filled(NamedTuple):
    bit: int


class Logic(NamedTuple):
    opcode: str
    left: "Lanes"
    right: "Lanes"


Lanes = Column | Top | Filled | Logic


def negated(value: Lanes) -> Lanes:
    return Logic("xor", value, Filled(1))


@any_depth
def padding(value: Lanes) -> int:
    """The bit that `value` has past the last PE, where every column in memory has 0."""
    if isinstance(value, Logic):
        left, right = padding(value.left), padding(value.right)
        return {"and": left & right, "or": left | right, "xor": left ^ right}[value.opcode]
    return value.bit if isinstance(value, Filled) else 0


class Reduction(Enum):
    ANY = auto()
    """1 if there is a 1, else 0."""
    COUNT = auto()
    FIRST = auto()
    """The position of the first 1, counted from 1, or 0."""


class Run(NamedTuple):
    """Assignments, and perhaps a reduction after them, that go through the rows together."""

    assignments: list[tuple[Column, Lanes]]
    reduced: tuple[Reduction, Lanes] | None
    is_live: IsLive

    def leaves(self) -> Iterator[Column | Top]:
        """Each once, in the order of first use."""
        pending = [part for pair in self.assignments for part in pair]
        pending = [*pending, *(self.reduced[1:] if self.reduced else ())][::-1]
        seen = set()
        while pending:
            value = pending.pop()
            if isinstance(value, Logic):
                pending += value.right, value.left
            elif not isinstance(value, Filled) and value.key not in seen:
                seen.add(value.key)
                yield value

    def emit(
        self,
        f: Function,
        starts: dict[Hashable, Value],
        size: Operand,
        step: int,
        wanted_next: Sequence[Value] = (),
    ) -> Value:
        """Cover `size` bytes from each leaf's start, `step` at a time. Gives the reduction.

        As many bytes from each of `wanted_next` are fetched into the cache on the way.
        """
        total = _Total(f, self.reduced[0], step) if self.reduced else None
        is_one_strip = isinstance(size, int) and size == step
        loop = f.stepping(0, f.value(size), step, forgets=False)
        with nullcontext(f.value(0)) if is_one_strip else loop as offset:
            strip = _Strip(f, step, {key: at.plus_bytes(offset) for key, at in starts.items()})
            for start, line in product(wanted_next, range(0, step, _CACHE_LINE)):
                f.prefetch(start.plus_bytes(offset + line))
            for target, value in self.assignments:
                strip.write(target, strip.compute(value))
            reduced = strip.compute(self.reduced[1]) if self.reduced else None
            strip.finish(self.is_live)
            if total and reduced:
                total.take(reduced, offset)
        f.forget_memory()
        return total.result() if total else f.value(0)


def _vector_type(size: int) -> str:
    return f"<{size // 8} x i64>"


def _load(place: Value, type: str) -> Value:
    return place.function.emit(type, f"load {type}, {place}, align {ALIGNMENT}")


def _store(place: Value, value: Value) -> None:
    place.function.emit("void", f"store {value}, {place}, align {ALIGNMENT}")


class _Total:
    """A reduction under way."""

    def __init__(self, f: Function, kind: Reduction, size: int) -> None:
        self.f, self.kind, self.size, self.type = f, kind, size, _vector_type(size)
        self.suffix = f"v{size // 8}i64"
        self.gathered = f.at_entry(PTR, f"alloca {self.type}")
        _store(self.gathered, Value(f, self.type, "zeroinitializer"))
        if kind is Reduction.FIRST:
            self.found_at = f.cell(private=False)
            self.found_at.store(-1)

    def take(self, strip: Value, offset: Value) -> None:
        f = self.f
        if self.kind is Reduction.FIRST:
            is_first = f.emit(I64, f"load i64, {self.found_at}").compare("slt", 0)
            with f.when(is_first), f.when(self._across("or", strip).compare("ne", 0), rarely=True):
                _store(self.gathered, strip)
                self.found_at.store(offset)
        elif self.kind is Reduction.COUNT:
            ones = f.intrinsic(self.type, f"ctpop.{self.suffix}", strip)
            _store(self.gathered, _load(self.gathered, self.type) + ones)
        else:
            _store(self.gathered, _load(self.gathered, self.type) | strip)

    def result(self) -> Value:
        if self.kind is Reduction.FIRST:
            within = routines.first_one(self.f, self.gathered, 8 * self.size)
            return within.compare("eq", 0).select(0, within + self.found_at.load() * 8)
        gathered = _load(self.gathered, self.type)
        if self.kind is Reduction.COUNT:
            return self._across("add", gathered)
        return self._across("or", gathered).compare("ne", 0).as_integer()

    def _across(self, opcode: str, vector: Value) -> Value:
        return self.f.intrinsic(I64, f"vector.reduce.{opcode}.{self.suffix}", vector)


class _Strip:
    """One pass of a vector loop. It keeps columns in registers, and stores as late as it may."""

    def __init__(self, f: Function, size: int, places: dict[Hashable, Value]) -> None:
        self.f, self.type, self.places = f, _vector_type(size), places
        self.words = size // 8
        self.held: dict[Hashable, tuple[Column, Value]] = {}
        self.unsaved: dict[Hashable, Column] = {}

    @any_depth
    def compute(self, value: Lanes) -> Value:
        if isinstance(value, Filled):
            return Value(
                self.f, self.type, "<" + ", ".join([f"i64 {-value.bit}"] * self.words) + ">"
            )
        if isinstance(value, Logic):
            return self.compute(value.left).binary(value.opcode, self.compute(value.right))
        if isinstance(value, Top):
            return _load(self.places[value.key], self.type)
        if value.key not in self.held:
            self._save_overlapping(value)
            self.held[value.key] = value, _load(self.places[value.key], self.type)
        return self.held[value.key][1]

    def write(self, target: Column, value: Value) -> None:
        self._save_overlapping(target)
        self.held = {
            key: held for key, held in self.held.items() if not target.may_overlap(held[0])
        }
        self.held[target.key] = target, value
        self.unsaved[target.key] = target

    def finish(self, is_live: IsLive) -> None:
        for column in list(self.unsaved.values()):
            if column.variable is None or is_live(column.variable):
                self._save(column)

    def _save_overlapping(self, column: Column) -> None:
        for other in list(self.unsaved.values()):
            if column.may_overlap(other):
                self._save(other)

    def _save(self, column: Column) -> None:
        _store(self.places[column.key], self.held[column.key][1])
        del self.unsaved[column.key]
