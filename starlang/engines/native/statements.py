"""Statements and whole programs, in IR."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from starlang.engines.native import routines, threads
from starlang.engines.native.abi import STACK_FOR_RECURSION, Context, Shape
from starlang.engines.native.calls import Calls
from starlang.engines.native.emitter import Emitter
from starlang.engines.native.faults import Faults, Shared
from starlang.engines.native.ir import I1, I64, PTR, Function, IrValue
from starlang.engines.native.middle.bodies import bodies_of
from starlang.engines.native.middle.futures import is_harmless
from starlang.engines.native.middle.ranges import Ranges, ranges_of
from starlang.engines.native.runtime import Runtime
from starlang.engines.native.stack_frame import passed_directly
from starlang.engines.native.tables import TableBox
from starlang.engines.native.tape import Future
from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.faults import Fault
from starlang.lang.operations import SLICE, WORD
from starlang.lang.tree import Duplicate, Fresh, Inlined, Leave, Node, walk

ENTRY_SYMBOL = "star_run"

# An unchecked loop does not listen for Ctrl-C.
_MOST_UNCHECKED_PASSES = 1 << 16


def lower(entry: tree.Procedure, shape: Shape, is_tallied: bool = False) -> Shared:
    """The entry and all that it calls, the library included, as one module."""
    bodies = bodies_of(entry)
    shared = Shared([body.procedure for body in bodies], shape, is_tallied)
    for body in bodies:
        emitter = Emitter(shared, body)
        Statements(emitter).block(body.statements)
        emitter.close()
    _lower_entry(shared, entry)
    return shared


def _lower_entry(shared: Shared, entry: tree.Procedure) -> None:
    """What the runtime calls, with the context and an array of the entry's arguments."""
    f = Function(shared.module, ENTRY_SYMBOL, I64, [PTR, PTR])
    f.linkage = ""
    context, array = f.parameters
    stack = f.cell(private=False).as_integer()
    context.at(Context.STACK_FLOOR).store(stack - f.minimum(stack, STACK_FOR_RECURSION))
    arguments = [
        array.at(position).load(I64 if passed_directly(slot) else PTR)
        for position, slot in enumerate(entry.slots)
    ]
    failed = f.call(I1, f"@{shared.symbols[entry]}", context, *arguments)
    if shared.shape.bands:
        threads.dismiss_helpers(f, context)
    f.close(failed.as_integer())


class Statements(Calls):
    @any_depth
    def block(self, statements: Sequence[tree.Statement]) -> None:
        """Lower the statements, and settle at their end."""
        e = self.e
        for statement in statements:
            e.release_temporaries()
            e.live = e.liveness.before(statement)
            if e.fuser.is_full:
                e.fuser.flush()
            e.live |= e.liveness.after(statement)
            self.statement(statement)
            e.live = e.liveness.after(statement)
        e.settle()

    def statement(self, node: tree.Statement) -> None:
        match node:
            case tree.Assign():
                self.assignment(node)
            case tree.Do():
                self.promised(node.action)
            case tree.If():
                self.if_statement(node)
            case tree.Case():
                self.case(node)
            case tree.While():
                self.while_loop(node)
            case tree.Repeat():
                self.repeat_loop(node)
            case tree.For():
                self.for_loop(node)
            case tree.Write():
                with self.for_free(node):
                    values = self.pieces(node.pieces)
                    self.e.stop_if(self.e.ask(Runtime.write, node.span, node.pieces, values))
            case tree.Assert():
                self.assertion(node)
            case tree.Exit() | Leave():
                self.e.leave()
            case Fresh():
                self.e.reset(node.variable)
            case Duplicate():
                self.duplicate(node.span, node.variable, node.original.variable)

    def assignment(self, node: tree.Assign) -> None:
        e, variable, value = self.e, node.variable, self.promised(node.value)
        if variable.type is SLICE:
            e.fuser.assign(e.column(variable), value)
        elif variable.type is WORD:
            e.allocating(routines.copy_word, node.span, e.address(variable), value)
        else:
            e.store(variable, value)

    def test(self, condition: tree.Expression) -> IrValue:
        result = self.condition(condition)
        self.e.settle()
        return result

    def if_statement(self, node: tree.If) -> None:
        f, condition = self.f, self.test(node.condition)
        if not node.otherwise:
            with f.when(condition):
                self.block(node.then)
            return
        then, otherwise, after = f.label(), f.label(), f.label()
        f.branch(condition, then, otherwise)
        for label, body in ((then, node.then), (otherwise, node.otherwise)):
            f.join(label)
            self.block(body)
            f.jump(after)
        f.join(after)

    def case(self, node: tree.Case) -> None:
        f, selector = self.f, self.value(node.selector).as_integer()
        self.e.settle()
        after = f.label()
        for arm in node.arms:
            chosen, following, matches = f.label(), f.label(), f.value(0, I1)
            for first, last in arm.ranges:
                matches |= selector.compare("sge", first) & selector.compare("sle", last)
            f.branch(matches, chosen, following)
            f.open(chosen)
            self.block(arm.body)
            f.jump(after)
            f.join(following)
        if node.otherwise is None:
            self.e.fail(Runtime.fault, node.span, Fault.NO_CASE, selector)
        else:
            self.block(node.otherwise)
            f.jump(after)
        f.join(after)

    def while_loop(self, node: tree.While) -> None:
        self.e.settle()
        with self.f.repeat_while(lambda: self.test(node.condition)):
            self.e.reach(node)
            self.block(node.body)
            self.e.count_pass(node.span)

    def repeat_loop(self, node: tree.Repeat) -> None:
        f, head, after = self.f, self.f.label(), self.f.label()
        self.e.settle()
        f.jump(head)
        f.join(head)
        self.e.reach(node)
        self.block(node.body)
        self.e.count_pass(node.span)
        self.e.release_temporaries()
        f.branch(self.test(node.condition), after, head)
        f.join(after)

    def for_loop(self, node: tree.For) -> None:
        f, first, last = self.f, self.value(node.first), self.value(node.last)
        self.e.settle()
        outer, self.passes = self.passes, (last - first) * node.step + 1
        # On a tall machine, checks take no time beside the work on rows.
        ranges = None if self.e.tape else ranges_of(node)
        done = f.label()
        with f.when(first.compare("sle" if node.step > 0 else "sge", last)):
            if ranges:
                self.unchecked_passes(node, first, last, ranges, done)
            with self.each_pass(node, first, last):
                self.e.count_pass(node.span)
        f.jump(done)
        f.join(done)
        self.passes = outer

    @contextmanager
    def each_pass(self, node: tree.For, first: IrValue, last: IrValue) -> Iterator[None]:
        # The count is kept apart from the variable, which a procedure may reach and change.
        with self.f.stepping(first, last + node.step, node.step, forgets=True) as index:
            self.e.address(node.counter).store(index)
            self.e.reach(node)
            self.block(node.body)
            yield

    def unchecked_passes(
        self, node: tree.For, first: IrValue, last: IrValue, ranges: Ranges, done: str
    ) -> None:
        """Where a check might fail, go on to the checked loop, which finds the right pass."""
        e, f, checked = self.e, self.f, self.f.label()
        assert self.passes
        f.leave_for(checked, (self.passes - 1).compare("uge", _MOST_UNCHECKED_PASSES))
        tally, e.tally, e.fallback, self.is_free = e.tally, None, checked, True
        for end in (first, last):
            e.address(node.counter).store(end)
            for probe in ranges.probes:
                self.value(probe)
        e.tally, e.fallback, self.is_free = tally, None, False
        e.count_passes_ahead(self.passes, ranges.most_cost, checked)
        self.proven = ranges.proven
        with f.holding([*map(e.address, ranges.held)]), self.each_pass(node, first, last):
            pass
        self.proven = set()
        f.jump(done)
        f.join(checked)

    @contextmanager
    def for_free(self, node: Node) -> Iterator[None]:
        """A called function pays as always, and its microsteps are taken back afterwards."""
        e, counter = self.e, self.e.microsteps
        if any(isinstance(part, tree.Call | Inlined) for part in walk(node)):
            e.settle()
            before = counter.load()
            yield
            e.settle()
            counter.store(before)
        else:
            self.is_free = True
            yield
            self.is_free = False

    def pieces(self, pieces: list[tree.Piece]) -> IrValue:
        values = {}
        for position, part in _variable_parts(pieces):
            value = self.value(part)
            if part.type is SLICE:
                value = self.e.in_memory(value)
            values[position] = value.box if isinstance(value, TableBox) else value
        self.e.catch_up()
        return _array_of(self.f, pieces, values)

    def assertion(self, node: tree.Assert) -> None:
        e = self.e

        def fail() -> None:
            unpaid, e.unpaid = e.unpaid, 0
            e.fail(Runtime.fail_assertion, node.span, node.message, self.pieces(node.message))
            e.unpaid = unpaid

        with self.for_free(node):
            holds, parts = self.promised(node.condition), _variable_parts(node.message)
            if isinstance(holds, Future) and all(is_harmless(part) for _, part in parts):
                self.deferred_assertion(node, holds)
                return
            holds = e.awaited(holds)
            e.fuser.flush() if self.is_free else e.settle()
            # A message that is never made must not count as a reason to keep anything in memory.
            ever_live = e.ever_live
            self.f.leave_if(~holds, fail)
            e.ever_live = ever_live

    def deferred_assertion(self, node: tree.Assert, holds: Future) -> None:
        """The message is worked out now, in case it is wanted when the tape has been played."""
        parts = dict(_variable_parts(node.message))

        def check(e: Faults, is_true: IrValue, *values: IrValue) -> None:
            array = _array_of(e.f, node.message, dict(zip(parts, values, strict=True)))
            failure = Runtime.fail_assertion, node.span, node.message, array
            e.f.leave_if(~is_true, lambda: e.fail(*failure))

        assert self.e.tape
        self.e.tape.defer(check, [holds, *map(self.promised, parts.values())])


def _variable_parts(pieces: list[tree.Piece]) -> list[tuple[int, tree.Expression]]:
    """The values and widths that the runtime does not know, with their places among all."""
    parts = enumerate(part for piece in pieces for part in piece)
    return [(at, part) for at, part in parts if not isinstance(part, tree.Constant)]


def _array_of(f: Function, pieces: list[tree.Piece], values: dict[int, IrValue]) -> IrValue:
    array = f.cell(max(2, 2 * len(pieces)), private=False)
    for position, value in values.items():
        array.at(position).store(value.as_integer())
    return array
