"""Expressions and calls, in IR."""

from collections.abc import Callable
from typing import Any

from starlang.engines.native import routines
from starlang.engines.native.abi import WORD_BYTES, Box, Context
from starlang.engines.native.counting import Size
from starlang.engines.native.emitter import Emitter, passed_directly
from starlang.engines.native.ir import I1, I64, PTR, Value
from starlang.engines.native.machine_operations import MACHINE_LOWERINGS, TableBox
from starlang.engines.native.runtime import Runtime
from starlang.engines.native.scalar_operations import SCALAR_LOWERINGS, copy_array, element_address
from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.effects import changes
from starlang.lang.faults import Fault
from starlang.lang.limits import MAX_RECURSION
from starlang.lang.operations import ARRAY, BOOLEAN, SLICE, TABLE, WORD, Op
from starlang.lang.source import Span
from starlang.lang.tree import Apply, Argument, Call, Constant, Expression, Read, Role, Variable
from starlang.machine.bits import column_bytes

LOWERINGS = SCALAR_LOWERINGS | MACHINE_LOWERINGS

_SIZES: dict[Op, Callable[..., Value]] = {
    Op.COPY_TABLE: lambda e, target, source: routines.size_of(source.box),
    Op.ROW: lambda e, i, table: routines.size_of(table.box),
    Op.PUT_ROW: lambda e, i, table, word: routines.size_of(word),
    Op.SHIFT: lambda e, x, down, k: e.f.minimum(k, e.pes),
    Op.ROTATE: lambda e, x, down, k: k.binary("urem", e.pes),
}


class Expressions:
    def __init__(self, emitter: Emitter) -> None:
        self.e, self.f = emitter, emitter.f
        self.is_free = False
        """Whether operations go unpaid, as inside `assert`."""
        self._has_effects: dict[int, bool] = {}

    @any_depth
    def value(self, node: Expression) -> Any:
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
                return LOWERINGS[node.op](self.e, node.span, *self.operands(node))
            case Call():
                return self.call(node)

    def condition(self, node: Expression) -> Value:
        """The test of a statement. What only the test reads need never be stored."""
        if isinstance(node, Apply) and node.op in (Op.SOME, Op.ZERO, Op.SAME, Op.DIFFERENT):
            operands = self.operands(node)
            self.e.live = self.e.liveness.after(node)
            result = LOWERINGS[node.op](self.e, node.span, *operands)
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
        if variable.type is BOOLEAN:
            return address.load().compare("ne", 0)
        return address.load() if variable.type.is_scalar else address

    def word_constant(self, digits: str, span: Span) -> Value:
        shared = self.e.shared
        if len(digits) > 8 * column_bytes(1):
            self.e.admit_word(self.f.value(len(digits)), span)
        if digits not in shared.constants:
            name = shared.constants[digits] = f"@word{len(shared.constants)}"
            words = [int(digits[at : at + 64][::-1], 2) for at in range(0, len(digits), 64)]
            data = f"[{len(words)} x i64] [{', '.join(f'i64 {word}' for word in words)}]"
            box = f"{{ptr, i64}} {{ptr {name}.bits, i64 {len(digits)}}}"
            shared.module.globals[f"{name}.bits = private constant {data}"] = None
            shared.module.globals[f"{name} = private constant {box}"] = None
        return Value(self.f, PTR, shared.constants[digits])

    def operands(self, node: Apply) -> list[Any]:
        if not self.is_free and node.op is not Op.COPY_TABLE:
            self.e.unpaid += node.op.cost
        values = []
        for position, operand in enumerate(node.operands):
            value = self.value(operand)
            # A slice or word that is only pointed at must not see what later operands change.
            is_exposed = operand.type.is_vector and position != node.op.changes
            if is_exposed and any(map(self.has_effects, node.operands[position + 1 :])):
                is_slice = operand.type is SLICE
                value = self.e.copied(value) if is_slice else self.copied_word(value, operand.span)
            values.append(value)
        self.e.reach(node)
        if self.e.tally and (site := self.e.tally.sites.get(id(node))) and site.is_sized:
            self.e.tally.add(Size(site), _SIZES[node.op](self.e, *values))
        return values

    @any_depth
    def has_effects(self, node: tree.Node) -> bool:
        if id(node) not in self._has_effects:
            parts = [self.has_effects(part) for part in tree.children(node)]
            self._has_effects[id(node)] = any(parts) or any(changes(node))
        return self._has_effects[id(node)]

    def copied_word(self, word: Value, span: Span) -> Value:
        copy = self.e.temporary(is_slice=False)
        self.e.allocating(routines.copy_word, span, copy, word)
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

    def call(self, node: Call) -> Any:
        e, callee = self.e, node.procedure
        arguments = [self.argument(argument) for argument in node.arguments]
        if node.result:
            e.flush()
            e.reset(node.result)
            arguments.append(e.address(node.result))
        e.reach(node)
        e.count_pass(node.span)
        e.hand_on_counters(node)
        if callee.recursive:
            self.deepen(node)
        failed = self.f.call(I1, f"@{e.shared.symbols[callee]}", e.context, *arguments)
        self.f.leave_if(failed, lambda: e.fail(Runtime.unwind, node.span, node))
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
        e, node, parameter = self.e, argument.value, argument.parameter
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
        e.flush()
        with self.f.when(is_threatened):
            self.copy_argument(argument, copy, original)
        return is_threatened.select(copy, original)

    def copy_argument(self, argument: Argument, copy: Value, original: Value) -> None:
        e, type, span = self.e, argument.parameter.type, argument.value.span
        if type is SLICE:
            self.f.copy_bytes(copy, original, e.stride)
        elif type is WORD:
            e.allocating(routines.copy_word, span, copy, original)
        elif type is ARRAY and argument.copy:
            e.reset(argument.copy)
            copy_array(e, span, copy, original)
        else:
            e.allocating(routines.copy_table, span, copy, original)
            copy.at(Box.EXTRA).store(original.at(Box.EXTRA).load())
