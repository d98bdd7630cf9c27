"""Statements and whole programs, in IR."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from starlang.engines.native import routines
from starlang.engines.native.abi import STACK_FOR_RECURSION, Context
from starlang.engines.native.column_loops import ColumnLoop
from starlang.engines.native.emitter import Emitter, Shared, passed_directly
from starlang.engines.native.expressions import Expressions
from starlang.engines.native.ir import I1, I64, PTR, Function, Value
from starlang.engines.native.machine_operations import TableBox
from starlang.engines.native.runtime import Runtime
from starlang.engines.native.sweeps import sweep
from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.faults import Fault
from starlang.lang.operations import SLICE, TEXT, WORD
from starlang.lang.tree import Statement

ENTRY_SYMBOL = "star_run"


def lower(procedures: list[tree.Procedure], strip_bytes: int, is_tallied: bool = False) -> Shared:
    """The entry, which comes first, and all that it calls, the library included, as one module."""
    shared = Shared(procedures, strip_bytes, is_tallied)
    for procedure in procedures:
        emitter = Emitter(shared, procedure)
        Statements(emitter).block(procedure.body)
        emitter.close()
    _lower_entry(shared, procedures[0])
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
    f.close(f.call(I1, f"@{shared.symbols[entry]}", context, *arguments).as_integer())


class Statements(Expressions):
    @any_depth
    def block(self, statements: Sequence[Statement]) -> None:
        """Lower the statements, and settle at their end."""
        e = self.e
        for statement in statements:
            e.release_temporaries()
            e.live = e.liveness.before(statement)
            if e.fuser.is_full:
                e.flush()
            e.live |= e.liveness.after(statement)
            self.statement(statement)
            e.live = e.liveness.after(statement)
        e.settle()

    def statement(self, node: Statement) -> None:
        match node:
            case tree.Assign():
                self.assignment(node)
            case tree.Do():
                self.value(node.action)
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
            case tree.Exit():
                self.e.leave()

    def assignment(self, node: tree.Assign) -> None:
        e, variable, value = self.e, node.variable, self.value(node.value)
        if variable.type is SLICE:
            e.fuser.assign(e.column(variable), value)
        elif variable.type is WORD:
            e.allocating(routines.copy_word, node.span, e.address(variable), value)
        else:
            e.address(variable).store(value.as_integer())

    def test(self, condition: tree.Expression) -> Value:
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

        def run_passes(is_counted: bool = False) -> None:
            # The count is kept apart from the variable, which a procedure may reach and change.
            with f.stepping(first, last + node.step, node.step, forgets=True) as index:
                self.e.address(node.counter).store(index)
                self.e.reach(node)
                self.block(node.body)
                if is_counted:
                    self.e.count_pass(node.span)

        with f.when(first.compare("sle" if node.step > 0 else "sge", last)):
            ordinary, done = f.label(), f.label()
            if column_loop := ColumnLoop.of(node):
                sweep(self, column_loop, (first, last), run_passes, ordinary)
                f.jump(done)
                f.join(ordinary)
            run_passes(is_counted=True)
            f.jump(done)
            f.join(done)

    @contextmanager
    def for_free(self, node: Statement) -> Iterator[None]:
        """A called function pays as always, and its microsteps are taken back afterwards."""
        e, counter = self.e, self.e.counters[Context.MICROSTEPS]
        if any(isinstance(part, tree.Call) for part in tree.walk(node)):
            e.settle()
            before = counter.load()
            yield
            e.settle()
            counter.store(before)
        else:
            self.is_free = True
            yield
            self.is_free = False

    def pieces(self, pieces: list[tree.Piece]) -> Value:
        """An array with each piece's value and width, for the runtime, which knows the text."""
        array = self.f.cell(max(2, 2 * len(pieces)), private=False)
        for position, part in enumerate(part for piece in pieces for part in piece):
            if part.type is TEXT or isinstance(part, tree.Constant):
                continue
            value = self.value(part)
            if part.type is SLICE:
                value = self.e.in_memory(value)
            word = value.box if isinstance(value, TableBox) else value
            array.at(position).store(word.as_integer())
        self.e.flush()
        return array

    def assertion(self, node: tree.Assert) -> None:
        e = self.e

        def fail() -> None:
            unpaid, e.unpaid = e.unpaid, 0
            e.fail(Runtime.fail_assertion, node.span, node.message, self.pieces(node.message))
            e.unpaid = unpaid

        with self.for_free(node):
            holds = self.value(node.condition)
            e.flush() if self.is_free else e.settle()
            self.f.leave_if(~holds, fail)
