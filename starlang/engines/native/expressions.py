"""Expressions and calls, in IR."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

from starlang.engines.native import routines
from starlang.engines.native.abi import WORD_BYTES, Box, Context
from starlang.engines.native.counting import Size
from starlang.engines.native.emitter import Emitter
from starlang.engines.native.frames import passed_directly
from starlang.engines.native.ir import I1, I64, PTR, Value
from starlang.engines.native.machine_operations import MACHINE_LOWERINGS
from starlang.engines.native.middle.futures import can_wait
from starlang.engines.native.middle.nodes import Fresh, Inlined, Node, children
from starlang.engines.native.runtime import Runtime
from starlang.engines.native.scalar_operations import SCALAR_LOWERINGS, copy_array, element_address
from starlang.engines.native.tables import TABLE_LOWERINGS, TableBox, copy_table
from starlang.engines.native.tape import Future, from_word
from starlang.lang.depth import any_depth
from starlang.lang.effects import changes
from starlang.lang.faults import Fault
from starlang.lang.limits import MAX_RECURSION
from starlang.lang.operations import BOOLEAN, SLICE, TABLE, WORD, Op
from starlang.lang.source import Span
from starlang.lang.tree import Apply, Argument, Call, Constant, Expression, Read, Role, Variable
from starlang.machine.bits import column_bytes

LOWERINGS = SCALAR_LOWERINGS | MACHINE_LOWERINGS | TABLE_LOWERINGS

_SIZES: dict[Op, Callable[..., Value]] = {
    Op.COPY_TABLE: lambda e, target, source: routines.size_of(source.box),
    Op.ROW: lambda e, i, table: routines.size_of(table.box),
    Op.PUT_ROW: lambda e, i, table, word: routines.size_of(word),
    Op.SHIFT: lambda e, x, down, k: e.f.minimum(k, e.pes),
    Op.ROTATE: lambda e, x, down, k: k.binary("urem", e.pes),
}


class Expressions(ABC):
    def __init__(self, emitter: Emitter) -> None:
        self.e, self.f = emitter, emitter.f
        self.is_free = False
        """Whether operations go unpaid, as inside `assert`."""
        self.passes: Value | None = None
        """How many the innermost `for` loop makes."""
        self._has_effects: dict[int, bool] = {}

    @abstractmethod
    def block(self, statements: Sequence[Node]) -> None: ...

    def value(self, node: Node) -> Any:
        return self.e.awaited(self.promised(node))

    @any_depth
    def promised(self, node: Node) -> Any:
        """The node's value, or a future for it."""
        match node:
            case Constant():
                if node.type is WORD:
                    return self.word_constant(str(node.value), node.span)
                return self.f.value(int(node.value), I1 if node.type is BOOLEAN else I64)
            case Read():
                return self.read(node.variable)
            case Apply():
                if node.op in (Op.AND_THEN, Op.OR_ELSE):
                    return self.short_circuit(node)
                return self.apply(node, self.operands(node))
            case Call():
                return self.call(node)
            case Inlined():
                return self.inlined(node)

    def apply(self, node: Apply, operands: list[Any]) -> Any:
        lower = LOWERINGS[node.op]
        if self.e.tape and any(isinstance(operand, Future) for operand in operands):
            return self.e.tape.defer(lambda e, *values: lower(e, node.span, *values), operands)
        result: Any = lower(self.e, node.span, *operands)
        is_at_offset = node.op is Op.COL and isinstance(node.operands[0], Apply)
        if is_at_offset and self.passes and result.variable:
            # A loop at an offset goes through one field of many, and the next field often follows.
            return result._replace(ahead=self.passes * self.e.stride)
        return result

    def condition(self, node: Expression) -> Value:
        """The test of a statement. What only the test reads need never be stored."""
        if isinstance(node, Apply) and node.op in (Op.SOME, Op.ZERO, Op.SAME, Op.DIFFERENT):
            operands = self.operands(node)
            self.e.live = self.e.liveness.after(node)
            result = self.e.awaited(self.apply(node, operands))
        else:
            result = self.value(node)
        assert isinstance(result, Value)
        return result

    def read(self, variable: Variable) -> Any:
        if variable.type is SLICE:
            return self.e.column(variable)
        address = self.e.address(variable)
        if variable.type is TABLE:
            return TableBox(address, variable)
        if not variable.type.is_scalar:
            return address
        type = I1 if variable.type is BOOLEAN else I64
        if variable in self.e.futures:
            return Future(address, type)
        return from_word(address.load(), type)

    def word_constant(self, digits: str, span: Span) -> Value:
        module = self.f.module
        if len(digits) > 8 * column_bytes(1):
            self.e.admit_word(self.f.value(len(digits)), span)
        words = [int(digits[at : at + 64][::-1], 2) for at in range(0, len(digits), 64)]
        bits = module.constant(words)
        name, box = f"{bits}.{len(digits)}", f"{{ptr, i64}} {{ptr {bits}, i64 {len(digits)}}}"
        module.globals[f"{name} = private constant {box}"] = None
        return Value(self.f, PTR, name)

    def operands(self, node: Apply) -> list[Any]:
        if not self.is_free and node.op is not Op.COPY_TABLE:
            self.e.unpaid += node.op.cost
        values = []
        for position, operand in enumerate(node.operands):
            value = self.promised(operand) if can_wait(node) else self.value(operand)
            # What is only pointed at must not see what later operands change.
            is_pointer = operand.type.is_vector or isinstance(value, Future)
            is_exposed = is_pointer and position != node.op.changes
            if is_exposed and any(map(self.has_effects, node.operands[position + 1 :])):
                value = self.copied(value, operand)
            values.append(value)
        self.e.reach(node)
        if self.e.tally and (site := self.e.tally.sites.get(id(node))) and site.is_sized:
            self.e.tally.add(Size(site), _SIZES[node.op](self.e, *values))
        return values

    @any_depth
    def has_effects(self, node: Node) -> bool:
        if id(node) not in self._has_effects:
            parts = [self.has_effects(part) for part in children(node)]
            self._has_effects[id(node)] = any(parts) or any(changes(node)) or type(node) is Fresh
        return self._has_effects[id(node)]

    def copied(self, value: Any, node: Node) -> Any:
        if self.e.tape and isinstance(value, Future):
            return self.e.tape.defer(lambda e, same: same, [value])
        if node.type is SLICE:
            return self.e.copied(value)
        copy = self.e.temporary(is_slice=False)
        self.e.allocating(routines.copy_word, node.span, copy, value)
        return copy

    def short_circuit(self, node: Apply) -> Value:
        left, result = self.value(node.operands[0]), self.f.cell()
        result.store(left.as_integer())
        self.e.settle()
        with self.f.when(left if node.op is Op.AND_THEN else ~left):
            result.store(self.value(node.operands[1]).as_integer())
            self.e.settle()
        return result.load().compare("ne", 0)

    # Calls

    def inlined(self, node: Inlined) -> Any:
        e = self.e
        with e.keeping_temporaries():
            self.block(node.binding)
            e.reach(node.call)
            e.count_pass(node.span)
            with e.inside(node.call):
                self.block(node.body)
            self.block(node.afterwards)
        e.live = e.liveness.around(node)
        return self.read(node.result) if node.result else None

    def call(self, node: Call) -> Any:
        e, callee = self.e, node.procedure
        arguments = [self.argument(argument) for argument in node.arguments]
        if node.result:
            e.fuser.flush()
            e.reset(node.result)
            arguments.append(e.address(node.result))
        e.reach(node)
        e.count_pass(node.span)
        e.catch_up()
        if e.tally:
            e.context.at(Context.COUNTERS).store(e.callees_counters(node))
        e.publish_counts()
        if callee.recursive:
            self.deepen(node)
        failed = self.f.call(I1, f"@{e.shared.symbols[callee]}", e.context, *arguments)
        self.f.leave_if(failed, lambda: e.fail(Runtime.unwind, node.span, (*e.within, node)))
        e.fetch_counts()
        if callee.recursive:
            depth = e.context.at(Context.RECURSION)
            depth.store(depth.load() - 1)
        for step in node.afterwards:
            self.value(step)
        return self.read(node.result) if node.result else None

    def deepen(self, node: Call) -> None:
        e, depth = self.e, self.e.context.at(Context.RECURSION)
        depth.store(depth.load() + 1)
        stack = self.f.cell(private=False).as_integer()
        is_full = stack.compare("ult", e.context.at(Context.STACK_FLOOR).load())
        e.check(depth.load().compare("sgt", MAX_RECURSION) | is_full, node.span, Fault.RECURSION)
        with self.f.when(e.free_frames(node.procedure).load().compare("eq", 0), rarely=True):
            e.stop_if(e.ask(Runtime.deepen, node.span, node.procedure))

    def argument(self, argument: Argument) -> Value:
        node: Node = argument.value
        e, parameter = self.e, argument.parameter
        if passed_directly(parameter):
            scalar: Value = self.value(node)
            return scalar.as_integer()
        if isinstance(node, Apply) and parameter.role is Role.REFERENCE:
            return element_address(e, node.span, *self.operands(node))
        if isinstance(node, Read):
            original = e.address(node.variable)
        elif node.type is SLICE:
            return e.copied(self.value(node)).address()
        else:
            value = self.value(node)
            original = value.box if isinstance(value, TableBox) else value
        if not argument.always_copied and not argument.rivals:
            return original
        is_threatened = self.f.value(argument.always_copied, I1)
        for rival in argument.rivals:
            if rival.type is node.type:
                is_threatened |= original.compare("eq", e.address(rival))
            else:
                offset = e.address(rival).as_integer() - routines.data_of(original).as_integer()
                is_threatened |= offset.compare("ult", routines.size_of(original) * WORD_BYTES)
        copy = e.address(argument.copy) if argument.copy else e.temporary(node.type is SLICE)
        e.catch_up()
        with self.f.when(is_threatened):
            if argument.copy:
                source = node.variable if isinstance(node, Read) else node.result
                assert source
                self.duplicate(node.span, argument.copy, source)
            elif node.type is SLICE:
                self.f.copy_bytes(copy, original, e.stride)
            else:
                e.allocating(routines.copy_word, node.span, copy, original)
        return is_threatened.select(copy, original)

    def duplicate(self, span: Span, copy: Variable, original: Variable) -> None:
        """Of a table or an array."""
        e, target, source = self.e, self.read(copy), self.read(original)
        if copy.type is TABLE:
            copy_table(e, span, target, source)
            target.box.at(Box.EXTRA).store(source.box.at(Box.EXTRA).load())
        else:
            e.reset(copy)
            copy_array(e, span, target, source)
