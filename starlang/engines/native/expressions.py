"""Expressions, in IR."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from starlang.engines.native import routines
from starlang.engines.native.counting import Count
from starlang.engines.native.emitter import Emitter
from starlang.engines.native.faults import Faults
from starlang.engines.native.ir import I1, I64, PTR, IrValue
from starlang.engines.native.machine_operations import MACHINE_LOWERINGS
from starlang.engines.native.middle.futures import can_wait
from starlang.engines.native.scalar_operations import SCALAR_LOWERINGS, element_address
from starlang.engines.native.tables import TABLE_LOWERINGS, TableBox
from starlang.engines.native.tape import Future, Scalar, from_word
from starlang.lang.depth import any_depth
from starlang.lang.effects import changes
from starlang.lang.operations import BOOLEAN, SLICE, TABLE, WORD, Op
from starlang.lang.source import Span
from starlang.lang.tree import (
    Apply,
    Call,
    Constant,
    Expression,
    Fresh,
    Inlined,
    Node,
    Read,
    Variable,
    children,
    holder_of,
)
from starlang.machine.bits import column_bytes

LOWERINGS = SCALAR_LOWERINGS | MACHINE_LOWERINGS | TABLE_LOWERINGS

SIZE_LOWERINGS: dict[Op, Callable[..., IrValue]] = {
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
        self.passes: IrValue | None = None
        """How many the innermost `for` loop makes."""
        self.proven: set[Node] = set()
        """The operations whose checks have been made before their loop."""
        self._has_effects: dict[Node, bool] = {}

    @abstractmethod
    def call(self, node: Call) -> Any: ...

    @abstractmethod
    def inlined(self, node: Inlined) -> Any: ...

    def value(self, node: Expression) -> Any:
        return self.e.awaited(self.promised(node))

    @any_depth
    def promised(self, node: Expression) -> Any:
        """The node's value, or a future for it."""
        match node:
            case Constant():
                if node.type is WORD:
                    return self.word_constant(str(node.value), node.span)
                return self.f.value(int(node.value), I1 if node.type is BOOLEAN else I64)
            case Read():
                return self.read(node.variable)
            case Apply():
                if node.op.decided_by is not None:
                    return self.short_circuit(node)
                return self.apply(node, self.operands(node))
            case Call():
                return self.call(node)
            case Inlined():
                return self.inlined(node)

    def apply(self, node: Apply, operands: list[Any]) -> Any:
        if self.is_deferred_store(node):
            return self.deferred_store(node, *operands)
        self.e.await_elements(*filter(None, map(holder_of, node.operands)))
        lower = LOWERINGS[node.op]
        if self.e.tape and any(isinstance(operand, Future) for operand in operands):
            return self.e.tape.defer(lambda e, *values: lower(e, node.span, *values), operands)
        self.e.is_proven = node in self.proven
        result: Any = lower(self.e, node.span, *operands)
        self.e.is_proven = False
        is_at_offset = node.op is Op.COL and isinstance(node.operands[0], Apply)
        if is_at_offset and self.passes and result.variable:
            # A loop at an offset goes through one field of many, and the next field often follows.
            return result._replace(ahead=self.passes * self.e.stride)
        return result

    def is_deferred_store(self, node: Apply) -> bool:
        return node.op is Op.PUT_ELEMENT and holder_of(node.operands[0]) in self.e.futures

    def deferred_store(self, node: Apply, array: IrValue, index: IrValue, value: Scalar) -> None:
        e, target = self.e, holder_of(node.operands[0])
        assert e.tape and target

        def store(deferred: Faults, place: IrValue, number: IrValue) -> None:
            deferred.f.pure(PTR, f"inttoptr {place} to ptr").store(number)

        place = element_address(e, node.span, array, index).as_integer()
        e.tape.defer(store, [place, value], e.stores_to(target).cell)

    def condition(self, node: Expression) -> IrValue:
        """The test of a statement. What only the test reads need never be stored."""
        if isinstance(node, Apply) and node.op.is_reduction:
            operands = self.operands(node)
            self.e.live = self.e.liveness.after(node)
            result = self.e.awaited(self.apply(node, operands))
        else:
            result = self.value(node)
        assert isinstance(result, IrValue)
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

    def word_constant(self, digits: str, span: Span) -> IrValue:
        module = self.f.module
        if len(digits) > 8 * column_bytes(1):
            self.e.admit_word(self.f.value(len(digits)), span)
        words = [int(digits[at : at + 64][::-1], 2) for at in range(0, len(digits), 64)]
        bits = module.constant(words)
        name, box = f"{bits}.{len(digits)}", f"{{ptr, i64}} {{ptr {bits}, i64 {len(digits)}}}"
        module.globals[f"{name} = private constant {box}"] = None
        return IrValue(self.f, PTR, name)

    def operands(self, node: Apply) -> list[Any]:
        if not self.is_free and not node.op.is_per_column:
            self.e.unpaid += node.op.cost
        values = []
        for position, operand in enumerate(node.operands):
            may_wait = can_wait(node) or (position == 2 and self.is_deferred_store(node))
            value = self.promised(operand) if may_wait else self.value(operand)
            # What is only pointed at must not see what later operands change.
            is_pointer = operand.type.is_vector or isinstance(value, Future)
            is_exposed = is_pointer and position != node.op.changes
            if is_exposed and any(map(self.has_effects, node.operands[position + 1 :])):
                value = self.copied(value, operand)
            values.append(value)
        self.e.reach(node)
        if self.e.tally and (site := self.e.tally.sites.get(node)) and site.is_sized:
            self.e.tally.add(Count([site], is_size=True), SIZE_LOWERINGS[node.op](self.e, *values))
        return values

    @any_depth
    def has_effects(self, node: Node) -> bool:
        if node not in self._has_effects:
            parts = [self.has_effects(part) for part in children(node)]
            self._has_effects[node] = any(parts) or any(changes(node)) or type(node) is Fresh
        return self._has_effects[node]

    def copied(self, value: Any, node: Expression) -> Any:
        if self.e.tape and isinstance(value, Future):
            return self.e.tape.defer(lambda e, same: same, [value])
        if node.type is SLICE:
            return self.e.copied(value)
        copy = self.e.temporary(is_slice=False)
        self.e.allocating(routines.copy_word, node.span, copy, value)
        return copy

    def short_circuit(self, node: Apply) -> IrValue:
        left, result = self.value(node.operands[0]), self.f.cell()
        result.store(left.as_integer())
        self.e.settle()
        with self.f.when(~left if node.op.decided_by else left):
            result.store(self.value(node.operands[1]).as_integer())
            self.e.settle()
        return result.load().compare("ne", 0)
