"""Slice statements wait in a queue, and a run of them becomes one vector loop.

Row i of a result depends on row i of the operands alone, so the statements may be carried out
together, a strip of rows at a time. Their index checks do not wait: they are emitted in order,
and a fault ends the run, after which no column is looked at again.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from starlang.engines.native.ir import I64, PTR, Function, Value
from starlang.lang.depth import any_depth
from starlang.lang.tree import Variable

IsLive = Callable[[Variable], bool]

# All that SSE asks for. Columns start on cache lines, so wider vectors lose nothing by it.
_ALIGNMENT = 16


class Column(NamedTuple):
    """A slice in memory. Its address is found only when needed, as a table may move till then."""

    key: Hashable
    address: Callable[[], Value]
    variable: Variable | None = None
    """The slice or the table that it is part of. A temporary has none."""

    def may_overlap(self, other: "Column") -> bool:
        if self.key == other.key or self.variable is None or other.variable is None:
            return False
        return self.variable.may_alias(other.variable)


class Filled(NamedTuple):
    bit: int


class Logic(NamedTuple):
    opcode: str
    left: "Lanes"
    right: "Lanes"


Lanes = Column | Filled | Logic
"""A slice value that is yet to be computed."""


def negated(value: Lanes) -> Lanes:
    return Logic("xor", value, Filled(1))


@any_depth
def _padding(value: Lanes) -> int:
    """The bit that `value` has past the last PE, where every column in memory has 0."""
    if isinstance(value, Logic):
        left, right = _padding(value.left), _padding(value.right)
        return {"and": left & right, "or": left | right, "xor": left ^ right}[value.opcode]
    return value.bit if isinstance(value, Filled) else 0


class Fuser:
    # Past this many statements, registers and addresses spill, and one loop gains nothing.
    _LONGEST_RUN = 24

    def __init__(self, function: Function, stride: Value, ones: Column, strip_bytes: int) -> None:
        self.function, self.stride, self.ones = function, stride, ones
        self.strip_bytes = strip_bytes
        self.type = f"<{strip_bytes // 8} x i64>"
        self.queue: list[tuple[Column, Lanes]] = []
        self.registers: dict[Hashable, Value] = {}

    @property
    def is_full(self) -> bool:
        return len(self.queue) >= self._LONGEST_RUN

    def assign(self, target: Column, value: Lanes) -> None:
        self.queue.append((target, self._without_padding(value)))

    def flush(self, is_live: IsLive) -> None:
        if self.queue:
            addresses = self._addresses()
            with self.strips() as offset:
                self._carry_out(addresses, offset).finish(is_live)

    def some(self, value: Lanes, is_live: IsLive) -> Value:
        """Flush, and tell in the same loop whether `value` has a 1."""
        f, value = self.function, self._without_padding(value)
        addresses, gathered = self._addresses(value), f.at_entry(PTR, f"alloca {self.type}")
        self.store(gathered, Value(f, self.type, "zeroinitializer"))
        with self.strips() as offset:
            strip = self._carry_out(addresses, offset)
            self.store(gathered, self.load(gathered) | strip.compute(value))
            strip.finish(is_live)
        name = f"vector.reduce.or.v{self.strip_bytes // 8}i64"
        return f.intrinsic(I64, name, self.load(gathered)).compare("ne", 0)

    @contextmanager
    def strips(self) -> Iterator[Value]:
        """A loop over the byte offsets of a column's strips."""
        with self.function.stepping(0, self.stride, self.strip_bytes, forgets=False) as offset:
            yield offset
        self.function.forget_memory()

    def load(self, place: Value) -> Value:
        return self.function.emit(self.type, f"load {self.type}, {place}, align {_ALIGNMENT}")

    def store(self, place: Value, value: Value) -> None:
        self.function.emit("void", f"store {value}, {place}, align {_ALIGNMENT}")

    def _without_padding(self, value: Lanes) -> Lanes:
        return Logic("and", value, self.ones) if _padding(value) else value

    def _addresses(self, *extra: Lanes) -> dict[Hashable, Value]:
        addresses: dict[Hashable, Value] = {}
        pending = [*extra, *(part for pair in self.queue for part in pair)]
        while pending:
            value = pending.pop()
            if isinstance(value, Logic):
                pending += value.left, value.right
            elif isinstance(value, Column):
                addresses[value.key] = value.address()
        return addresses

    def _carry_out(self, addresses: dict[Hashable, Value], offset: Value) -> "Strip":
        places = {key: address.plus_bytes(offset) for key, address in addresses.items()}
        strip = Strip(self, places | self.registers)
        for target, value in self.queue:
            strip.write(target, strip.compute(value))
        self.queue = []
        return strip


class StripFuser(Fuser):
    """Works on the one strip at `offset`, inside a loop over strips, with `slices` in registers."""

    def __init__(self, outer: Fuser, offset: Value, slices: Sequence[Variable]) -> None:
        super().__init__(outer.function, outer.stride, outer.ones, outer.strip_bytes)
        self.offset = offset
        self.registers = {
            variable: self.function.at_entry(PTR, f"alloca {self.type}") for variable in slices
        }

    def fetch(self, column: Column) -> None:
        self.store(self.registers[column.key], self.load(column.address().plus_bytes(self.offset)))

    def put_back(self, column: Column) -> None:
        self.store(column.address().plus_bytes(self.offset), self.load(self.registers[column.key]))

    def flush(self, is_live: IsLive) -> None:
        self._carry_out(self._addresses(), self.offset).finish(is_live)


class Strip:
    """One pass of a vector loop. It keeps columns in registers, and stores as late as it may."""

    def __init__(self, fuser: Fuser, places: dict[Hashable, Value]) -> None:
        self.fuser, self.places = fuser, places
        self.held: dict[Hashable, tuple[Column, Value]] = {}
        self.unsaved: dict[Hashable, Column] = {}

    @any_depth
    def compute(self, value: Lanes) -> Value:
        if isinstance(value, Filled):
            lanes = ", ".join([f"i64 {-value.bit}"] * (self.fuser.strip_bytes // 8))
            return Value(self.fuser.function, self.fuser.type, f"<{lanes}>")
        if isinstance(value, Logic):
            return self.compute(value.left).binary(value.opcode, self.compute(value.right))
        if value.key not in self.held:
            self._save_overlapping(value)
            self.held[value.key] = value, self.fuser.load(self.places[value.key])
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
        self.fuser.store(self.places[column.key], self.held[column.key][1])
        del self.unsaved[column.key]
