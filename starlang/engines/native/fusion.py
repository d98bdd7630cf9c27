"""Slice statements wait in a queue, and a run of them becomes one vector loop.

Row i of a result depends on row i of the operands alone, so the statements may be carried out
together, a strip of rows at a time. Their index checks do not wait: they are emitted in order,
and a fault ends the run, after which no column is looked at again.
"""

from starlang.engines.native.abi import Context, Shape
from starlang.engines.native.ir import PTR, IrValue
from starlang.engines.native.lanes import (
    Fetch,
    IsLive,
    Lanes,
    Logic,
    Run,
    StoredSlice,
    Top,
    padding,
)
from starlang.engines.native.reductions import Reduction

# Past this many statements, registers and addresses spill, and one loop gains nothing.
_LONGEST_RUN = 24


class Fuser:
    """Carries out each run where it stands, which suits a machine whose columns fit the cache."""

    def __init__(
        self, context: IrValue, shape: Shape, pes: IrValue, stride: IrValue, is_live: IsLive
    ) -> None:
        self.f, self.context, self.shape = context.function, context, shape
        self.pes, self.stride, self.is_live = pes, stride, is_live
        self.queue: list[tuple[StoredSlice, Lanes]] = []

    @property
    def is_full(self) -> bool:
        return len(self.queue) >= _LONGEST_RUN

    def assign(self, target: StoredSlice, value: Lanes) -> None:
        self.queue.append((target, self._without_padding(value)))

    def flush(self) -> None:
        if self.queue:
            self.carry_out(self._taken(None))

    def reduce(self, kind: Reduction, value: Lanes) -> IrValue:
        """Flush, and reduce `value` in the same loop."""
        return self.carry_out(self._taken((kind, self._without_padding(value))))

    def carry_out(self, run: Run) -> IrValue:
        starts = {
            leaf.key: self.context.at(Context.ONES).load(PTR)
            if isinstance(leaf, Top)
            else leaf.address()
            for leaf in run.leaves()
        }
        fetches = [
            Fetch(starts[leaf.key].plus_bytes(leaf.ahead))
            for leaf in run.leaves()
            if isinstance(leaf, StoredSlice) and leaf.ahead
        ]
        step = self.shape.strip_bytes
        if self.shape.stride == step:
            return run.emit(self.f, starts, None, self.shape, fetches)
        offsets = self.f.stepping(0, self.stride, step, forgets=False)
        return run.emit(self.f, starts, offsets, self.shape, fetches)

    def clear_columns(self, first: StoredSlice, count: IrValue) -> None:
        self.f.zero_bytes(first.address(), count * self.stride)

    def copy_columns(self, target: StoredSlice, source: StoredSlice, count: IrValue) -> None:
        self.f.copy_bytes(target.address(), source.address(), count * self.stride)

    def _taken(self, reduced: tuple[Reduction, Lanes] | None) -> Run:
        assignments, self.queue = self.queue, []
        return Run(assignments, reduced, self.is_live)

    def _without_padding(self, value: Lanes) -> Lanes:
        return Logic("and", value, Top(self.pes)) if padding(value) else value
