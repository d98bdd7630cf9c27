"""Calls, inlined or not, in IR."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from starlang.engines.native import routines
from starlang.engines.native.abi import WORD_BYTES, Box, Context
from starlang.engines.native.expressions import Expressions
from starlang.engines.native.ir import I1, IrValue
from starlang.engines.native.runtime import Runtime
from starlang.engines.native.scalar_operations import copy_array, element_address
from starlang.engines.native.stack_frame import passed_directly
from starlang.engines.native.tables import TableBox, copy_table
from starlang.lang.faults import Fault
from starlang.lang.limits import MAX_RECURSION
from starlang.lang.operations import SLICE, TABLE
from starlang.lang.source import Span
from starlang.lang.tree import (
    Apply,
    Argument,
    Call,
    Inlined,
    Read,
    Role,
    Statement,
    Variable,
    holder_of,
)


class Calls(Expressions):
    @abstractmethod
    def block(self, statements: Sequence[Statement]) -> None: ...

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

    def argument(self, argument: Argument) -> IrValue:
        e, parameter, node = self.e, argument.parameter, argument.value
        if passed_directly(parameter):
            scalar: IrValue = self.value(node)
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
                source = holder_of(node)
                assert source
                self.duplicate(node.span, argument.copy, source)
            elif node.type is SLICE:
                self.f.copy_bytes(copy, original, e.stride)
                e.note_ones(copy)
            else:
                e.allocating(routines.copy_word, node.span, copy, original)
        return is_threatened.select(copy, original)

    def duplicate(self, span: Span, copy: Variable, original: Variable) -> None:
        """Of a table or an array."""
        e, target, source = self.e, self.read(copy), self.read(original)
        e.await_elements(copy, original)
        if copy.type is TABLE:
            copy_table(e, span, target, source)
            target.box.at(Box.EXTRA).store(source.box.at(Box.EXTRA).load())
        else:
            e.reset(copy)
            copy_array(e, span, target, source)
