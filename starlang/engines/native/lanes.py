"""Slice values that are yet to be computed, and the vector loop that computes a run of them."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from starlang.engines.native.abi import Shape
from starlang.engines.native.ir import (
    Function,
    IrValue,
    load_vector,
    store_vector,
    vector_type,
)
from starlang.engines.native.reductions import Reduction
from starlang.engines.native.vectors import joined
from starlang.lang.depth import any_depth
from starlang.lang.tree import Variable

IsLive = Callable[[Variable], bool]

_CACHE_LINE = 64
PACE_BITS = 16


class StoredSlice(NamedTuple):
    """A slice in memory. Its address is found only when needed, as a table may move till then."""

    key: Hashable
    address: Callable[[], IrValue]
    variable: Variable | None = None
    """The slice or the table that it is part of. A temporary has none, nor has a view's column."""
    ahead: IrValue | None = None
    """How many bytes further on lies a column that is likely to be wanted soon."""
    has_summary: bool = False
    """Whether it is a slice in its own right, which on a tall machine has a summary."""

    def may_overlap(self, other: "StoredSlice") -> bool:
        if self.key == other.key or self.variable is None or other.variable is None:
            return False
        return self.variable.may_alias(other.variable)


class Top(NamedTuple):
    """Ones in so many of the first rows, which are no more than the PEs."""

    rows: IrValue

    @property
    def key(self) -> Hashable:
        return "top", self.rows.name


class Filled(NamedTuple):
    bit: int


class Logic(NamedTuple):
    opcode: str
    left: "Lanes"
    right: "Lanes"


Lanes = StoredSlice | Top | Filled | Logic


def negated(value: Lanes) -> Lanes:
    return Logic("xor", value, Filled(1))


@any_depth
def padding(value: Lanes) -> int:
    """The bit that `value` has past the last PE, where every column in memory has 0."""
    if isinstance(value, Logic):
        left, right = padding(value.left), padding(value.right)
        return {"and": left & right, "or": left | right, "xor": left ^ right}[value.opcode]
    return value.bit if isinstance(value, Filled) else 0


class Fetch(NamedTuple):
    """Memory to bring into the cache during a loop."""

    start: IrValue
    pace: IrValue | None = None
    """The bytes for each that the loop covers, with `PACE_BITS` after the point. By default, 1."""


class Run(NamedTuple):
    """Assignments, and perhaps a reduction after them, that go through the rows together."""

    assignments: list[tuple[StoredSlice, Lanes]]
    reduced: tuple[Reduction, Lanes] | None
    is_live: IsLive

    def leaves(self) -> Iterator[StoredSlice | Top]:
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

    def stored(self) -> list[StoredSlice]:
        """The targets that may reach memory: those still to be read, under any name."""
        columns = [leaf for leaf in self.leaves() if isinstance(leaf, StoredSlice)]
        return [
            target
            for target in {target.key: target for target, _ in self.assignments}.values()
            if not target.variable
            or self.is_live(target.variable)
            or any(map(target.may_overlap, columns))
        ]

    def emit(
        self,
        f: Function,
        starts: dict[Hashable, IrValue],
        offsets: AbstractContextManager[IrValue] | None,
        shape: Shape,
        fetches: Sequence[Fetch],
    ) -> IrValue:
        """Work on the strip at each of a loop's `offsets` from the leaves' starts.

        With no loop there is only one strip. Gives the reduction.
        """
        step, is_one_strip = shape.strip_bytes, offsets is None
        total = self.reduced[0](f, step) if self.reduced else None
        with offsets or nullcontext(f.value(0)) as offset:
            for start, pace in fetches:
                reached = start.plus_bytes((offset * pace) >> PACE_BITS if pace else offset)
                for line in range(0, step, _CACHE_LINE):
                    f.prefetch(reached.plus_bytes(line))
            # Whole slices are in registers then, and leave room for only one vector's work at once.
            part = shape.vector_bytes if is_one_strip else step
            places = map(f.value, range(0, step, part)) if is_one_strip else [offset]
            parts = [self._part(starts, at, part) for at in places]
            if total:
                total.take(joined(parts), offset)
        f.forget_memory()
        return total.result() if total else f.value(0)

    def _part(self, starts: dict[Hashable, IrValue], offset: IrValue, size: int) -> IrValue:
        """Gives what is to be reduced."""
        places = {key: at.plus_bytes(offset) for key, at in starts.items()}
        strip = _Strip(offset.function, size, places)
        for target, value in self.assignments:
            strip.write(target, strip.compute(value))
        reduced = strip.compute(self.reduced[1] if self.reduced else Filled(0))
        strip.finish(self.is_live)
        return reduced


class _Strip:
    """One pass of a vector loop. It keeps columns in registers, and stores as late as it may."""

    def __init__(self, f: Function, size: int, places: dict[Hashable, IrValue]) -> None:
        self.f, self.type, self.places = f, vector_type(size), places
        self.words = size // 8
        self.held: dict[Hashable, tuple[StoredSlice, IrValue]] = {}
        self.unsaved: dict[Hashable, StoredSlice] = {}

    @any_depth
    def compute(self, value: Lanes) -> IrValue:
        if isinstance(value, Filled):
            return IrValue(
                self.f, self.type, "<" + ", ".join([f"i64 {-value.bit}"] * self.words) + ">"
            )
        if isinstance(value, Logic):
            return self.compute(value.left).binary(value.opcode, self.compute(value.right))
        if isinstance(value, Top):
            return load_vector(self.places[value.key], self.type)
        if value.key not in self.held:
            self._save_overlapping(value)
            self.held[value.key] = value, load_vector(self.places[value.key], self.type)
        return self.held[value.key][1]

    def write(self, target: StoredSlice, value: IrValue) -> None:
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

    def _save_overlapping(self, column: StoredSlice) -> None:
        for other in list(self.unsaved.values()):
            if column.may_overlap(other):
                self._save(other)

    def _save(self, column: StoredSlice) -> None:
        store_vector(self.places[column.key], self.held[column.key][1])
        del self.unsaved[column.key]
