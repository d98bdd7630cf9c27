"""The state of one procedure as it is compiled: its variables, its costs and its way out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from starlang.engines.native import routines
from starlang.engines.native.abi import FRAME_LINK, Box, Context, FrameShape, box_offset
from starlang.engines.native.counting import Counters, Link, Plan
from starlang.engines.native.fusion import Column, Filled, Fuser, Lanes
from starlang.engines.native.ir import I1, I64, PTR, Function, Module, Operand, Value
from starlang.engines.native.routines import IrRoutine
from starlang.engines.native.runtime import Runtime, Service, ServiceCall
from starlang.lang.faults import Fault
from starlang.lang.liveness import Liveness
from starlang.lang.operations import SLICE, TABLE, WORD
from starlang.lang.source import Span
from starlang.lang.tree import Call, Node, Procedure, Read, Role, Variable, walk


class Shared:
    """What the procedures of one program have in common."""

    def __init__(self, procedures: list[Procedure], strip_bytes: int, is_tallied: bool) -> None:
        self.plan = Plan(procedures[0]) if is_tallied else None
        self.module = Module()
        self.strip_bytes = strip_bytes
        self.symbols = {each: f"star{at}" for at, each in enumerate(procedures)}
        self.requests: list[ServiceCall] = []
        self.frames: dict[Procedure, FrameShape] = {}
        self.slots: dict[Procedure | Variable, int] = {}
        self.constants: dict[str, str] = {}

    def slot(self, owner: Procedure | Variable) -> int:
        """Where the context holds a procedure's free frames, or a captured variable's address."""
        return self.slots.setdefault(owner, len(Context) + len(self.slots))


def passed_directly(parameter: Variable) -> bool:
    return parameter.role is Role.VALUE and parameter.type.is_scalar


class Emitter:
    """Each procedure is a function that takes the context first, and gives whether it failed."""

    def __init__(self, shared: Shared, procedure: Procedure) -> None:
        self.shared, self.procedure = shared, procedure
        types = [I64 if passed_directly(slot) else PTR for slot in procedure.slots]
        self.f = f = Function(shared.module, shared.symbols[procedure], I1, [PTR, *types])
        self.context, *arguments = f.parameters
        self.pes, self.stride = self._fixed(Context.PES), self._fixed(Context.COLUMN_BYTES)
        self.frame = self._fixed(shared.slot(procedure), PTR)
        self.counters = [
            f.at_entry(PTR, f"getelementptr i64, {self.context}, i64 {at}") for at in (0, 1)
        ]
        ones = self._fixed(Context.ONES, PTR)
        self.fuser = Fuser(f, self.stride, Column("ones", lambda: ones), shared.strip_bytes)
        self.liveness = Liveness(procedure)
        self.live = self.liveness.at_start
        self.unpaid = 0
        self.tally = shared.plan and Counters(
            shared.plan, procedure, self._fixed(Context.COUNTERS, PTR)
        )
        self.on_check: Callable[[Value], None] | None = None
        """Set where a guard stands in for the checks."""
        self.failed = f.label()
        self._account = self.counters[Context.MICROSTEPS]
        self._escaping = _passed_by_reference(procedure)
        self._addresses: dict[Variable, Value] = {}
        self._boxes = self._slices = 0
        self._temporaries: dict[bool, list[Value]] = {True: [], False: []}
        self._temporaries_taken = {True: 0, False: 0}
        self._restore: list[tuple[Value, Value]] = []
        self._end = self.f.label()
        self._bind(arguments)

    def _fixed(self, slot: int, type: str = I64) -> Value:
        """A word of the context that does not change while this call lasts."""
        address = self.f.at_entry(PTR, f"getelementptr i64, {self.context}, i64 {slot:d}")
        return self.f.at_entry(type, f"load {type}, {address}")

    def _bind(self, arguments: list[Value]) -> None:
        procedure = self.procedure
        if procedure.recursive:
            self.free_frames(procedure).store(self.frame.at(FRAME_LINK).load(PTR))
        for parameter, argument in zip(procedure.slots, arguments, strict=True):
            if passed_directly(parameter):
                self.address(parameter).store(argument)
            else:
                self._addresses[parameter] = argument
        for variable in procedure.locals:
            if variable.role is Role.LOCAL or variable.type.is_scalar:
                self.reset(variable)
        for variable in (*procedure.slots, *procedure.locals):
            if variable.captured:
                published = self.context.at(self.shared.slot(variable))
                self._restore.append((published, published.load(PTR)))
                published.store(self.address(variable))

    def leave(self) -> None:
        """Go to the procedure's end. What is emitted next cannot be reached."""
        self.settle()
        self.f.jump(self._end)
        self.f.join(self.f.label())

    def close(self) -> None:
        f, procedure = self.f, self.procedure
        self.settle()
        f.jump(self._end)
        f.join(self._end)
        if procedure.recursive:
            for published, older in self._restore:
                published.store(older)
            self.frame.at(FRAME_LINK).store(self.free_frames(procedure).load(PTR))
            self.free_frames(procedure).store(self.frame)
        f.close(0)
        f.join(self.failed)
        f.close(1)
        shape = FrameShape(self.shared.slot(procedure), self._boxes, self._slices)
        self.shared.frames[procedure] = shape

    def free_frames(self, procedure: Procedure) -> Value:
        return self.context.at(self.shared.slot(procedure))

    # Variables

    def address(self, variable: Variable) -> Value:
        """Of a scalar's word, a slice's column, or the box of anything else."""
        if variable not in self._addresses:
            if variable.owner is not self.procedure:
                address = self._fixed(self.shared.slot(variable), PTR)
            elif variable.type.is_scalar:
                address = self.f.cell(private=not (variable.captured or variable in self._escaping))
            else:
                address = self._allocate(variable.type is SLICE)
            self._addresses[variable] = address
        return self._addresses[variable]

    def _allocate(self, is_slice: bool) -> Value:
        if is_slice:
            offset = self.f.at_entry(I64, f"mul {self.stride}, {self._slices}")
            self._slices += 1
            return self.f.at_entry(PTR, f"getelementptr i8, {self.frame}, {offset}")
        self._boxes += 1
        place = box_offset(self._boxes - 1)
        return self.f.at_entry(PTR, f"getelementptr i64, {self.frame}, i64 {place}")

    def column(self, variable: Variable) -> Column:
        return Column(variable, lambda: self.address(variable), variable)

    def reset(self, variable: Variable) -> None:
        """Give a variable its starting value."""
        if variable.type is SLICE:
            if self.liveness.is_live(variable, self.live):
                self.fuser.assign(self.column(variable), Filled(0))
        elif variable.type.is_scalar:
            self.address(variable).store(0)
        else:
            self.address(variable).at(Box.SIZE).store(0)
            if variable.type is not WORD:
                extra = self.pes if variable.type is TABLE else 1
                self.address(variable).at(Box.EXTRA).store(extra)

    def temporary(self, is_slice: bool) -> Value:
        """A column or a word's box that lasts until the next statement."""
        pool, taken = self._temporaries[is_slice], self._temporaries_taken[is_slice]
        if taken == len(pool):
            pool.append(self._allocate(is_slice))
        self._temporaries_taken[is_slice] += 1
        return pool[taken]

    def release_temporaries(self) -> None:
        self._temporaries_taken = {True: 0, False: 0}

    def temporary_column(self) -> Column:
        address = self.temporary(is_slice=True)
        return Column(address.name, lambda: address)

    def new_word(self, length: Value, span: Span) -> Value:
        """A temporary word of zeros."""
        box = self.temporary(is_slice=False)
        self.allocating(routines.new_word, span, box, length)
        return box

    def admit_word(self, length: Value, span: Span) -> None:
        """Charge for a word that may be longer than any slice or word before it."""
        is_longest = length.compare("sgt", self.context.at(Context.WORD_ROOM).load())
        with self.f.when(is_longest, rarely=True):
            self.stop_if(self.ask(Runtime.admit_word, span, None, length))

    # Slices

    def is_live(self, variable: Variable) -> bool:
        return self.liveness.is_live(variable, self.live)

    def flush(self) -> None:
        """Bring every slice that is still to be read up to date in memory."""
        self.fuser.flush(self.is_live)

    def copied(self, value: Lanes) -> Column:
        copy = self.temporary_column()
        self.fuser.assign(copy, value)
        return copy

    def in_memory(self, value: Lanes) -> Value:
        column = value if isinstance(value, Column) else self.copied(value)
        self.flush()
        return column.address()

    # Costs and faults

    def settle(self) -> None:
        """End a straight run of code: carry out its slice statements, and pay for it."""
        self.flush()
        if self.unpaid:
            self.pay(self.unpaid)
        self.unpaid = 0
        if self.tally:
            self.tally.end_run()

    def reach(self, node: Node) -> None:
        """The present run carries out this operation, makes this call or is a pass of this loop."""
        if self.tally:
            self.tally.reach(node)

    def hand_on_counters(self, call: Call) -> None:
        if self.tally:
            link = Link(call.procedure, self.tally.sites.get(id(call)))
            place = self.tally.place(link)
            with self.f.when(place.load().compare("eq", 0), rarely=True):
                self.stop_if(self.ask(Runtime.link, call.span, link, self.tally.block, place))
            self.context.at(Context.COUNTERS).store(place.load())

    def pay(self, microsteps: Operand) -> None:
        self._account.store(self._account.load() + microsteps)

    @contextmanager
    def paying_into(self, account: Value) -> Iterator[None]:
        usual, self._account = self._account, account
        yield
        self._account = usual

    def step_limit(self) -> Value:
        place = self.context.at(Context.STEP_LIMIT)
        return self.f.emit(I64, f"load atomic i64, {place} monotonic, align 8")

    def count_pass(self, span: Span) -> None:
        self.settle()
        microsteps = self.counters[Context.MICROSTEPS].load()
        counter = self.counters[Context.PASSES_AND_CALLS]
        passes = counter.load() + 1
        counter.store(passes)
        limit = self.step_limit()
        self.check((microsteps + passes).compare("sgt", limit), span, Fault.STEPS, limit)

    def request(self, service: Service, span: Span, detail: Any = None) -> int:
        self.shared.requests.append(ServiceCall(service, span, detail))
        return len(self.shared.requests) - 1

    def ask(self, service: Service, span: Span, detail: Any, *values: Operand) -> Value:
        request = self.request(service, span, detail)
        return routines.call_runtime(self.f, self.context, request, *values)

    def fail(self, service: Service, span: Span, detail: Any, *values: Operand) -> None:
        self.ask(service, span, detail, *values)
        self.f.jump(self.failed)

    def check(self, wrong: Value, span: Span, fault: Fault, *values: Operand) -> None:
        if self.on_check:
            self.on_check(wrong)
        else:
            self.f.leave_if(wrong, lambda: self.fail(Runtime.fault, span, fault, *values))

    @contextmanager
    def checks_replaced_by(self, on_check: Callable[[Value], None]) -> Iterator[None]:
        self.on_check = on_check
        yield
        self.on_check = None

    def stop_if(self, failed: Value) -> None:
        self.f.leave_for(self.failed, failed)

    def allocating(self, routine: IrRoutine, span: Span, *values: Value) -> None:
        """Call a routine that may ask the runtime for memory, and be refused."""
        assert routine.grow
        self.stop_if(routine(self.f, self.context, self.request(routine.grow, span), *values))


def _passed_by_reference(procedure: Procedure) -> set[Variable]:
    calls = [node for node in walk(*procedure.body) if isinstance(node, Call)]
    places = [a.value for c in calls for a in c.arguments if a.parameter.role is Role.REFERENCE]
    results = {call.result for call in calls if call.result}
    return results | {place.variable for place in places if isinstance(place, Read)}
