"""The interpreter, which defines STAR: statements, calls and the count of microsteps.

Each node of the tree becomes a closure once, and the run only calls closures. What the
operations do is in meanings.py.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from starlang.base.errors import RunError
from starlang.base.feedback import Advance
from starlang.engines.job import Job, Outcome
from starlang.engines.ledger import Ledger
from starlang.engines.meanings import Meanings, on_equal_lengths
from starlang.engines.messages import Printer, program_error
from starlang.engines.storage import Cell, ElementCell, Slot, Storage, emptied, exported
from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.faults import Fault, FaultError
from starlang.lang.limits import MAX_RECURSION
from starlang.lang.operations import ARRAY, NOTHING, TABLE, WORD, Op
from starlang.lang.source import Span
from starlang.lang.tree import Apply, Call, Constant, Procedure, Read, Role, Variable
from starlang.machine.bits import Bits, bits

Thunk = Callable[[], Any]

_STEPS_BETWEEN_REPORTS = 20_000
# A look at the depth of Python's stack takes as long as several operations.
_LEVELS_BETWEEN_LOOKS = 12


class _ExitError(Exception):
    """No error: it carries `exit` out to the routine's body."""


def _exit() -> None:
    raise _ExitError


class Interpreter:
    """Runs one job. A tracer overrides `statement` or `apply`, and wraps the closure."""

    def __init__(self, job: Job, advance: Advance = lambda microsteps: None) -> None:
        self.job, self.advance = job, advance
        self.ledger = Ledger(job)
        self.meanings = Meanings(job.pes, self.ledger)
        self.storage = Storage(job.pes)
        self.slots: defaultdict[Variable, Slot] = defaultdict(Slot)
        self.bodies: dict[Procedure, Thunk] = {}
        self.printer = Printer()
        self.microsteps = 0
        self.passes_and_calls = 0
        self.checkpoint = self.next_checkpoint(0)
        self.calls: list[Call] = []
        self.recursion = int(job.program.entry.recursive)
        self.nesting = 0
        """The levels around the node being made; during the run, around the calls under way."""
        self.active: Counter[Procedure] = Counter()
        self.deepest: Counter[Procedure] = Counter()

    @any_depth
    def run(self) -> Outcome:
        start = time.perf_counter()
        entry, inputs = self.job.program.entry, self.job.inputs
        cells = {
            slot: Cell(self.storage.imported(slot, inputs.get(slot.name))) for slot in entry.slots
        }
        self.bodies = {each: self.body(each) for each in self.job.program.procedures}
        ready = time.perf_counter()
        self.enter(entry, list(cells.values()))
        seconds = ready - start, time.perf_counter() - ready
        outputs = {
            slot.name: exported(cell.value)
            for slot, cell in cells.items()
            if slot.role is Role.REFERENCE
        }
        return Outcome(outputs, self.printer.text, self.microsteps, "interp", *seconds)

    def error(self, fault: FaultError, span: Span) -> RunError:
        entry = self.job.program.entry
        return program_error(fault, span, entry, self.calls, self.printer.text)

    def count_pass(self, span: Span) -> None:
        """A loop repeats or a call starts: the only moments at which the step limit is tested."""
        self.passes_and_calls += 1
        steps = self.microsteps + self.passes_and_calls
        if steps > self.checkpoint:
            limit = self.job.max_steps
            if limit is not None and steps > limit:
                raise self.error(FaultError(Fault.STEPS, limit), span)
            self.advance(self.microsteps)
            self.checkpoint = self.next_checkpoint(steps)

    def next_checkpoint(self, steps: int) -> int:
        report, limit = steps + _STEPS_BETWEEN_REPORTS, self.job.max_steps
        return report if limit is None else min(report, limit)

    @any_depth
    def nested(self, make: Callable[[Any], Thunk], node: tree.Node) -> Thunk:
        """The closure for a node one level further in."""
        self.nesting += 1
        work = make(node) if self.nesting % _LEVELS_BETWEEN_LOOKS else any_depth(make(node))
        self.nesting -= 1
        return work

    # Statements

    def body(self, procedure: Procedure) -> Thunk:
        work = self.block(procedure.body)

        def until_exit() -> None:
            with suppress(_ExitError):
                work()

        has_exit = any(isinstance(node, tree.Exit) for node in procedure.nodes)
        return until_exit if has_exit else work

    def block(self, statements: Sequence[tree.Statement]) -> Thunk:
        steps = [self.nested(self.statement, statement) for statement in statements]
        if len(steps) == 1:
            return steps[0]

        def run() -> None:
            for step in steps:
                step()

        return run

    def statement(self, node: tree.Statement) -> Thunk:
        match node:
            case tree.Assign():
                return self.assignment(self.slots[node.variable], self.expression(node.value))
            case tree.Do():
                return self.expression(node.action)
            case tree.If():
                condition = self.expression(node.condition)
                then, otherwise = self.block(node.then), self.block(node.otherwise)
                return lambda: then() if condition() else otherwise()
            case tree.Case():
                return self.case(node)
            case tree.While():
                return self.while_loop(node)
            case tree.Repeat():
                return self.repeat_loop(node)
            case tree.For():
                return self.for_loop(node)
            case tree.Write():
                write = self.printing(node.pieces, node.span)
                return self.for_free(lambda: write(self.printer))
            case tree.Assert():
                return self.for_free(self.assertion(node))
            case tree.Exit():
                return _exit
        raise AssertionError("the interpreter runs only what the checker makes")

    def assignment(self, slot: Slot, value: Thunk) -> Thunk:
        def run() -> None:
            slot.cell.value = value()

        return run

    def case(self, node: tree.Case) -> Thunk:
        selector = self.expression(node.selector)
        arms = [(arm.ranges, self.block(arm.body)) for arm in node.arms]
        otherwise = None if node.otherwise is None else self.block(node.otherwise)

        def run() -> Any:
            selected = int(selector())
            for ranges, body in arms:
                if any(first <= selected <= last for first, last in ranges):
                    return body()
            if otherwise is None:
                raise self.error(FaultError(Fault.NO_CASE, selected), node.span)
            return otherwise()

        return run

    def loop_body(self, node: tree.Loop) -> Thunk:
        return self.block(node.body)

    def while_loop(self, node: tree.While) -> Thunk:
        condition, body = self.expression(node.condition), self.loop_body(node)

        def run() -> None:
            while condition():
                body()
                self.count_pass(node.span)

        return run

    def repeat_loop(self, node: tree.Repeat) -> Thunk:
        body, condition = self.loop_body(node), self.expression(node.condition)

        def run() -> None:
            while True:
                body()
                self.count_pass(node.span)
                if condition():
                    break

        return run

    def for_loop(self, node: tree.For) -> Thunk:
        first, last = self.expression(node.first), self.expression(node.last)
        counter, body = self.slots[node.counter], self.loop_body(node)
        step, span = node.step, node.span

        def run() -> None:
            for index in range(first(), last() + step, step):
                counter.cell.value = index
                body()
                self.count_pass(span)

        return run

    def for_free(self, work: Thunk) -> Thunk:
        """`assert` and `write` are not the machine's work, nor is anything inside them."""

        def run() -> None:
            before = self.microsteps
            work()
            self.microsteps = before

        return run

    def printing(self, pieces: list[tree.Piece], span: Span) -> Callable[[Printer], None]:
        parts = [(self.expression(value), self.expression(width)) for value, width in pieces]

        def run(printer: Printer) -> None:
            evaluated = [(value(), width()) for value, width in parts]
            try:
                for value, width in evaluated:
                    printer.write(exported(value), width)
            except FaultError as fault:
                raise self.error(fault, span) from None

        return run

    def assertion(self, node: tree.Assert) -> Thunk:
        condition, explain = self.expression(node.condition), self.printing(node.message, node.span)

        def run() -> None:
            if not condition():
                explain(message := Printer())
                raise self.error(FaultError(Fault.ASSERTION, message.text), node.span)

        return run

    # Expressions

    def expression(self, node: tree.Expression) -> Thunk:
        match node:
            case Constant():
                value = bits(str(node.value)) if node.type is WORD else node.value
                if isinstance(value, Bits) and len(value) > self.ledger.word_room:
                    return self.guarded(lambda: self.meanings.admitted(value), node.span)
                return lambda: value
            case Read():
                slot = self.slots[node.variable]
                return lambda: slot.cell.value
            case Apply():
                return self.nested(self.apply, node)
            case Call():
                return self.nested(self.call, node)
        raise AssertionError("the interpreter runs only what the checker makes")

    def apply(self, node: Apply) -> Thunk:
        """Charge for the operation, evaluate its operands from left to right, and carry it out."""
        operands = [self.expression(operand) for operand in node.operands]
        if node.op.decided_by is not None:
            left, right = operands
            if node.op.decided_by:
                return lambda: left() or right()
            return lambda: left() and right()
        meaning, cost = self.meaning(node), 0 if node.op.is_per_column else node.op.cost
        first, second, third = (operands * 3)[:3]
        a, b, c = [
            self.slots[x.variable] if isinstance(x, Read) else None for x in [*node.operands] * 3
        ][:3]

        # All do what the last does. A list of operands, or a call to fetch a variable, would take
        # longer than the operation itself.
        def unary() -> Any:
            self.microsteps += cost
            try:
                return meaning(a.cell.value if a else first())
            except FaultError as fault:
                raise self.error(fault, node.span) from None

        def binary() -> Any:
            self.microsteps += cost
            try:
                return meaning(a.cell.value if a else first(), b.cell.value if b else second())
            except FaultError as fault:
                raise self.error(fault, node.span) from None

        def ternary() -> Any:
            self.microsteps += cost
            try:
                return meaning(
                    a.cell.value if a else first(),
                    b.cell.value if b else second(),
                    c.cell.value if c else third(),
                )
            except FaultError as fault:
                raise self.error(fault, node.span) from None

        def general() -> Any:
            self.microsteps += cost
            try:
                return meaning(*[operand() for operand in operands])
            except FaultError as fault:
                raise self.error(fault, node.span) from None

        return {1: unary, 2: binary, 3: ternary}.get(len(operands), general)

    def meaning(self, node: Apply) -> Callable[..., Any]:
        op, meaning = node.op, self.meanings.of[node.op]
        if [operand.type for operand in node.operands] == [WORD, WORD]:
            return on_equal_lengths(meaning)
        if op.is_per_column:

            def per_column(*operands: Any) -> Any:
                result = meaning(*operands)
                self.microsteps += op.cost * len(operands[-1].columns)
                return result

            return per_column
        position = op.changes
        changed = None if position is None else node.operands[position]
        if position is None or not isinstance(changed, Read) or not changed.type.is_vector:
            return meaning
        slot, has_result = self.slots[changed.variable], op.result is not NOTHING

        def change(*values: Any) -> Any:
            new = meaning(*values[:position], slot.cell.value, *values[position + 1 :])
            slot.cell.value, result = new if has_result else (new, None)
            return result

        return change

    # Calls

    def call(self, node: Call) -> Thunk:
        callee = node.procedure
        arguments = [self.argument(argument) for argument in node.arguments]
        afterwards = [self.apply(step) for step in node.afterwards]
        result = self.slots[node.result] if node.result else None
        levels, enter_deep = self.nesting, any_depth(self.enter)

        def run() -> Any:
            cells = [argument() for argument in arguments]
            if result and node.result:
                result.cell.value = self.storage.zero(node.result, self.active[node.result.owner])
                cells.append(result.cell)
            self.count_pass(node.span)
            if callee.recursive:
                self.deepen(callee, node.span)
            self.calls.append(node)
            self.nesting += levels
            is_due = self.nesting % _LEVELS_BETWEEN_LOOKS < levels
            (enter_deep if is_due else self.enter)(callee, cells)
            self.nesting -= levels
            self.calls.pop()
            self.recursion -= callee.recursive
            for step in afterwards:
                step()
            return result.cell.value if result else None

        return run

    def argument(self, argument: tree.Argument) -> Thunk:
        """Gives the cell that the parameter will stand for."""
        node = argument.value
        if argument.parameter.role is Role.REFERENCE and isinstance(node, Read):
            slot = self.slots[node.variable]
            return lambda: slot.cell
        if argument.parameter.role is Role.REFERENCE:
            assert isinstance(node, Apply)
            array, index = map(self.expression, node.operands)
            return self.guarded(lambda: ElementCell(array(), index()), node.span)
        value = self.expression(node)
        if argument.copy is None:
            return lambda: Cell(value())
        spare, rivals = self.slots[argument.copy], [self.slots[each] for each in argument.rivals]

        def copy_if_needed() -> Cell:
            original = value()
            if not argument.always_copied and not any(r.cell.is_in(original) for r in rivals):
                return Cell(original)
            copy: Any = spare.cell.value
            emptied(copy)
            self.meanings.of[Op.COPY_ARRAY if node.type is ARRAY else Op.COPY_TABLE](copy, original)
            if node.type is TABLE:
                copy.height = original.height
            return Cell(copy)

        return self.guarded(copy_if_needed, node.span)

    def guarded(self, work: Thunk, span: Span) -> Thunk:
        def run() -> Any:
            try:
                return work()
            except FaultError as fault:
                raise self.error(fault, span) from None

        return run

    def deepen(self, callee: Procedure, span: Span) -> None:
        self.recursion += 1
        if self.recursion > MAX_RECURSION:
            raise self.error(FaultError(Fault.RECURSION), span)
        if self.active[callee] > self.deepest[callee]:
            self.deepest[callee] += 1
            self.guarded(lambda: self.ledger.add_frame(callee), span)()

    def enter(self, procedure: Procedure, cells: list[Any]) -> None:
        """Bind the parameters and fresh locals, run the body, and put back the older bindings."""
        level = self.active[procedure] = self.active[procedure] + 1
        cells += [Cell(self.storage.zero(local, level)) for local in procedure.locals]
        slots = [self.slots[variable] for variable in (*procedure.slots, *procedure.locals)]
        older = [slot.cell for slot in slots]
        for slot, cell in zip(slots, cells, strict=True):
            slot.cell = cell
        self.bodies[procedure]()
        for slot, cell in zip(slots, older, strict=True):
            slot.cell = cell
        self.active[procedure] = level - 1
