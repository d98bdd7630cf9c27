"""On a tall machine, work on rows is not done where it stands. It is recorded on a tape.

The control unit runs ahead, through calls and loops, with all its checks and counts. The tape is
played, a band of rows at a time, only when the control unit needs something from the rows.

A reduction gives a future, and scalar work on futures goes on a second tape, to follow the first.
A fault plays both before it is reported, so that the earliest one wins.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from starlang.engines.native import bands, playing
from starlang.engines.native.abi import WORD_BYTES, Context
from starlang.engines.native.entries import entry_words
from starlang.engines.native.faults import Faults
from starlang.engines.native.fusion import Fuser
from starlang.engines.native.ir import I1, I64, PTR, Function, IrValue, Operand
from starlang.engines.native.kernels import compile_kernel
from starlang.engines.native.lanes import IsLive, Run, StoredSlice
from starlang.engines.native.reductions import AnyOne, FirstOne, Reduction
from starlang.lang.tree import Variable

# A deferred fault must end even a loop that records nothing.
_PASSES_BETWEEN_PLAYS = 1 << 20


class Future(NamedTuple):
    """A scalar in a cell of two words: its value, and the epoch that must end before it has one."""

    cell: IrValue
    type: str = I64
    sighting: tuple[IrValue, IrValue] | None = None
    """If any 1 decides it: the place on the tape of the kernel that looks, and the value then."""


Scalar = IrValue | Future
DeferredWork = Callable[..., Any]
"""Takes a `Faults` and the operands' values, and emits scalar work that waits for the tape."""


class Tape(Fuser):
    """The recording of one function. The tape is empty whenever that calls or returns."""

    def __init__(
        self, e: Faults, pes: IrValue, stride: IrValue, is_live: IsLive, tracked: list[Variable]
    ) -> None:
        super().__init__(e.context, e.shared.shape, pes, stride, is_live)
        self.e = e
        # All other memory has the number 0, which is always live.
        self._numbers = {variable: number for number, variable in enumerate(tracked, 1)}
        self._set_words = len(tracked) // 64 + 1
        self._kept = self.f.zeroed_cell(self._set_words)

    # Playing

    def play(self, live: int) -> IrValue:
        """Gives whether the run must end. `live` has a bit for each tracked variable."""
        return playing.play(self.f, self.context, self._kept, self._set(live), self._set_words)

    def is_sighted(self, future: Future, live: int) -> IrValue:
        """Play the first band alone. If it shows a 1, the future has its value, ahead of time."""
        assert future.sighting
        place, answer = future.sighting
        sets = self._kept, self._set(live), self._set_words
        with self.f.when(is_found := playing.scout(self.f, self.context, *sets, place)):
            future.cell.store(answer.as_integer())
        return is_found

    def is_due(self, passes: IrValue) -> IrValue:
        """Whether to play now, for lack of room. Between two passes, no site records twice."""
        ends = self.context.at(Context.KERNELS_END).load() + self._deferred_end().as_integer()
        is_full = ends.compare("sgt", self.context.at(Context.ENDS_WHEN_FULL).load())
        return is_full | (passes & (_PASSES_BETWEEN_PLAYS - 1)).compare("eq", 0)

    def _set(self, live: int) -> IrValue:
        bits = live << 1 | 1
        words = [bits >> at & (1 << 64) - 1 for at in range(0, len(self._numbers) + 1, 64)]
        return IrValue(self.f, PTR, self.f.module.constant(words))

    # Kernels

    def carry_out(self, run: Run) -> IrValue:
        """Gives the place of the run's entry on the tape."""
        function, fetches, columns, tops = compile_kernel(self.f.module, run, self.shape)
        return self._record(self._address(function), fetches, columns, [top.rows for top in tops])

    def clear_columns(self, first: StoredSlice, count: IrValue) -> None:
        self._record(bands.clear_columns.address(self.f), 0, [first], [count])

    def copy_columns(self, target: StoredSlice, source: StoredSlice, count: IrValue) -> None:
        self._record(bands.copy_columns.address(self.f), 0, [target, source], [count])

    def _operand(self, column: StoredSlice) -> tuple[IrValue, int]:
        return column.address(), self._numbers.get(column.variable, 0) if column.variable else 0

    def _record(
        self, kernel: IrValue, fetches: int, columns: list[StoredSlice], numbers: list[IrValue]
    ) -> IrValue:
        words = entry_words(kernel, fetches, [*map(self._operand, columns)], numbers)
        end = self.context.at(Context.KERNELS_END)
        entry = end.load(PTR)
        end.store(self._fill(entry, words))
        return entry.as_integer() - self.context.at(Context.KERNELS).load()

    def _fill(self, entry: IrValue, words: Sequence[Operand]) -> IrValue:
        for position, word in enumerate(words):
            entry.at(position).store(word)
        self.e.shared.recorded_bytes += len(words) * WORD_BYTES
        return entry.at(len(words))

    def _address(self, function: Function) -> IrValue:
        return IrValue(self.f, PTR, self.f.module.intern(function))

    # Futures

    def is_pending(self, future: Future) -> IrValue:
        return future.cell.at(1).load().compare("eq", self.context.at(Context.EPOCH).load())

    def total(
        self, kind: Reduction, place: IrValue, finish: Callable[[IrValue], IrValue]
    ) -> Future:
        """The reduction of the kernel at `place`."""

        def gather(e: Faults, at: IrValue) -> IrValue:
            return finish(bands.gather(e.f, e.context, at, e.f.value(kind is FirstOne, I1)))

        total = self.defer(gather, [place], must_wait=True)
        if kind is AnyOne:
            return total._replace(sighting=(place, finish(self.f.value(1))))
        return total

    def defer(
        self,
        work: DeferredWork,
        operands: Sequence[Scalar],
        cell: IrValue | None = None,
        must_wait: bool = False,
    ) -> Future:
        """Do `work` at once if its operands and its `cell` wait for nothing, and else record it.

        An operand is recorded as a pointer: to its cell if it is pending, or else to a copy.
        """
        f, result = self.f, Future(cell or self.f.zeroed_cell(2))
        function, type = self._compiled(work, operands)
        entry, waits = self._deferred_end(), self.is_pending(result) | f.value(must_wait, I1)
        words = [function, result.cell]
        for operand in operands:
            copy = entry.at(len(words) + 1)
            if isinstance(operand, Future):
                waits |= (is_pending := self.is_pending(operand))
                words += is_pending.select(operand.cell, copy), operand.cell.load()
            else:
                words += copy, operand.as_integer()
        self.e.stop_if(playing.submit(f, self.context, entry, self._fill(entry, words), waits))
        return Future(result.cell, type)

    def _compiled(self, work: DeferredWork, operands: Sequence[Scalar]) -> tuple[IrValue, str]:
        """A function that gives the next entry, or null on a fault; and the type of its result."""
        f = Function(self.f.module, "", PTR, [PTR, PTR])
        e, entry = Faults(self.e.shared, f, self.e.within), f.parameters[1]
        values = [
            from_word(entry.at(2 + 2 * position).load(PTR).load(), operand.type)
            for position, operand in enumerate(operands)
        ]
        result = work(e, *values) or f.value(0)
        entry.at(1).load(PTR).store(result.as_integer())
        f.close(entry.at(2 + 2 * len(operands)))
        f.join(e.failed)
        f.close(IrValue(f, PTR, "null"))
        return self._address(f), result.type

    def _deferred_end(self) -> IrValue:
        return self.context.at(Context.DEFERRED_END).load(PTR)


def from_word(word: IrValue, type: str) -> IrValue:
    return word.compare("ne", 0) if type == I1 else word
