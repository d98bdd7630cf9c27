"""The state of one function as it is compiled: its pending work, its costs and its way out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from starlang.engines.native import routines, skipping
from starlang.engines.native.abi import Box, Context
from starlang.engines.native.counting import Counters, Link
from starlang.engines.native.faults import Shared
from starlang.engines.native.fusion import Fuser
from starlang.engines.native.ir import PTR, IrValue, Operand
from starlang.engines.native.lanes import Filled, Lanes, StoredSlice
from starlang.engines.native.middle.bodies import Body
from starlang.engines.native.reductions import Reduction
from starlang.engines.native.runtime import Runtime
from starlang.engines.native.stack_frame import StackFrame
from starlang.engines.native.tape import Future, Scalar, Tape, from_word
from starlang.lang.faults import Fault
from starlang.lang.operations import ARRAY, SLICE, TABLE, WORD
from starlang.lang.source import Span
from starlang.lang.tree import Call, Node, Variable

NOTHING_LIVE, ALL_LIVE = 0, -1


class Emitter(StackFrame):
    def __init__(self, shared: Shared, body: Body) -> None:
        super().__init__(shared, body)
        self.liveness, self.live = body.liveness, NOTHING_LIVE
        rows = self.pes, self.stride, self.is_live
        self.tape = Tape(self, *rows, self.liveness.tracked) if shared.shape.bands else None
        self.fuser = self.tape or Fuser(self.context, shared.shape, *rows)
        self.ever_live = NOTHING_LIVE
        """What may be live at some playing of the tape, and so reach main memory."""
        self._stores: dict[Variable, Future] = {}
        self.unpaid = 0
        self.microsteps, self._passes = self.f.cell(), self.f.cell()
        self.fetch_counts()
        self.tally = None
        if shared.plan:
            shared.plan.adopt(body.origins)
            self.tally = Counters(shared.plan, body.procedure, self.fixed(Context.COUNTERS, PTR))
        self._end = self.f.label()

    def leave(self) -> None:
        """Go to the end of the innermost body. What is emitted next cannot be reached."""
        self.settle()
        self.f.jump(self._end)
        self.f.join(self.f.label())

    @contextmanager
    def inside(self, call: Call) -> Iterator[None]:
        """For an inlined body, once the call has been counted."""
        outer = self.within, self._end, self.tally
        if self.tally and self.shared.plan:
            self.tally = Counters(self.shared.plan, call.procedure, self.callees_counters(call))
        self.within, self._end = (*self.within, call), self.f.label()
        yield
        self.f.jump(self._end)
        self.f.join(self._end)
        self.within, self._end, self.tally = outer

    def close(self) -> None:
        f = self.f
        f.jump(self._end)
        f.join(self._end)
        self.live = NOTHING_LIVE
        self.catch_up()
        self.publish_counts()
        tracked = self.liveness.tracked
        self.shared.fleeting.update(
            v for v in tracked if not self.liveness.is_live(v, self.ever_live)
        )
        self.shared.fleeting.update(self.body.views)
        self.give_back_frame()
        f.close(0)
        f.join(self.failed)
        if self.tape:
            self.tape.play(NOTHING_LIVE)
        f.close(1)

    # Variables

    def column(self, variable: Variable) -> StoredSlice:
        return StoredSlice(variable, lambda: self.address(variable), variable, has_summary=True)

    def reset(self, variable: Variable) -> None:
        """Give a variable its starting value."""
        if variable.type is SLICE:
            if self.is_live(variable):
                self.fuser.assign(self.column(variable), Filled(0))
        elif variable.type.is_scalar:
            self.store(variable, self.f.value(0))
        else:
            self.address(variable).at(Box.SIZE).store(0)
            if variable.type is not WORD:
                extra = self.pes if variable.type is TABLE else 1
                self.address(variable).at(Box.EXTRA).store(extra)

    def store(self, variable: Variable, value: Scalar) -> None:
        if self.tape and variable in self.futures:
            self.tape.defer(lambda e, same: same, [value], self.address(variable))
        else:
            self.address(variable).store(self.awaited(value).as_integer())

    def stores_to(self, array: Variable) -> Future:
        """Pending while the tape holds a store to one of the array's elements."""
        if array not in self._stores:
            self._stores[array] = Future(self.f.zeroed_cell(2))
        return self._stores[array]

    def await_elements(self, *variables: Variable) -> None:
        for variable in variables:
            if variable.type is ARRAY and variable in self.futures:
                self.awaited(self.stores_to(variable))

    def new_word(self, length: IrValue, span: Span) -> IrValue:
        """A temporary word of zeros."""
        box = self.temporary(is_slice=False)
        self.allocating(routines.new_word, span, box, length)
        return box

    def admit_word(self, length: IrValue, span: Span) -> None:
        """Charge for a word that may be longer than any slice or word before it."""
        is_longest = length.compare("sgt", self.context.at(Context.WORD_ROOM).load())
        with self.f.when(is_longest, rarely=True):
            self.stop_if(self.ask(Runtime.admit_word, span, None, length))

    # Work on rows

    def is_live(self, variable: Variable) -> bool:
        return self.liveness.is_live(variable, self.live)

    def catch_up(self) -> None:
        """Bring all that is still to be read up to date in memory."""
        self.fuser.flush()
        self.ever_live |= self.live
        self.play(self.live)

    def play(self, live: int) -> None:
        if self.tape:
            self.stop_if(self.tape.play(live))

    def reduce(self, kind: Reduction, value: Lanes, finish: Callable[[IrValue], IrValue]) -> Scalar:
        found = self.fuser.reduce(kind, value)
        return self.tape.total(kind, found, finish) if self.tape else finish(found)

    def awaited(self, scalar: Scalar) -> IrValue:
        if not isinstance(scalar, Future):
            return scalar
        assert self.tape
        self.fuser.flush()
        with self.f.when(self.tape.is_pending(scalar)):
            if scalar.sighting:
                with self.f.when(~self.tape.is_sighted(scalar, self.live)):
                    self.catch_up()
            else:
                self.catch_up()
        return from_word(scalar.cell.load(), scalar.type)

    def copied(self, value: Lanes) -> StoredSlice:
        address = self.temporary(is_slice=True)
        copy = StoredSlice(address.name, lambda: address, has_summary=True)
        self.fuser.assign(copy, value)
        return copy

    def in_memory(self, value: Lanes) -> IrValue:
        column = value if isinstance(value, StoredSlice) else self.copied(value)
        self.catch_up()
        return column.address()

    def note_ones(self, bits: IrValue, row: IrValue | None = None) -> None:
        """Ones may have been written straight into a slice's memory: in this row, or in any."""
        if self.tape and row:
            skipping.note_row(self.shared.shape, self.context, bits, row)
        elif self.tape:
            skipping.forget_summary(self.f, self.context, bits)

    # Costs

    def settle(self) -> None:
        """End a straight run of code: hand on its slice statements, and pay for it."""
        self.fuser.flush()
        if self.unpaid:
            self.pay(self.unpaid)
        self.unpaid = 0
        if self.tally:
            self.tally.end_run()

    def pay(self, microsteps: Operand) -> None:
        self.microsteps.store(self.microsteps.load() + microsteps)

    def fetch_counts(self) -> None:
        """A function keeps the counts in registers, between its calls of others."""
        self.microsteps.store(self.context.at(Context.MICROSTEPS).load())
        self._passes.store(self.context.at(Context.PASSES_AND_CALLS).load())

    def publish_counts(self) -> None:
        self.context.at(Context.MICROSTEPS).store(self.microsteps.load())
        self.context.at(Context.PASSES_AND_CALLS).store(self._passes.load())

    def count_pass(self, span: Span) -> None:
        self.settle()
        f, microsteps, passes = self.f, self.microsteps.load(), self._passes.load() + 1
        self._passes.store(passes)
        # Only the display of progress reads this.
        f.emit("void", f"store {microsteps}, {self.context.at(Context.MICROSTEPS)}")
        limit = routines.step_limit(self.context)
        self.check((microsteps + passes).compare("sgt", limit), span, Fault.STEPS, limit)
        if self.tape:
            with f.when(self.tape.is_due(passes), rarely=True):
                self.play(self.live)

    def count_passes_ahead(self, passes: IrValue, most_cost: int, otherwise: str) -> None:
        """Count them all now, unless the step limit may fall among them."""
        counted = self._passes.load() + passes
        steps = self.microsteps.load() + passes * most_cost + counted
        self.f.leave_for(otherwise, steps.compare("sgt", routines.step_limit(self.context)))
        self._passes.store(counted)

    def reach(self, node: Node) -> None:
        """The present run carries out this operation, makes this call or is a pass of this loop."""
        if self.tally:
            self.tally.reach(node)

    def callees_counters(self, call: Call) -> IrValue:
        assert self.tally
        link = Link(call.procedure, self.tally.sites.get(call))
        place = self.tally.place(link)
        with self.f.when(place.load().compare("eq", 0), rarely=True):
            self.stop_if(self.ask(Runtime.link, call.span, link, self.tally.block, place))
        return place.load(PTR)
