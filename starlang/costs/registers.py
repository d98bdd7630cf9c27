"""How many slices are live at each operation, and how many wait while each call runs.

A slice that is passed to a procedure is its caller's to count, for the whole of the call.
"""

from collections.abc import Iterator
from typing import Any, Self

from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.operations import SLICE, Op
from starlang.lang.passes.liveness import Liveness, Variables
from starlang.lang.tree import Apply, Call, Expression, Node, Procedure, Read, Role, Variable


class CallLiveness(Liveness):
    """Follows parameters too, so that a variable is not live before the call that fills it."""

    def __init__(self, procedure: Procedure, known: dict[Procedure, Self]) -> None:
        self._known: dict[Procedure, Any] = known
        super().__init__(procedure.body, self._tracked_in(procedure))

    def _tracked_in(self, procedure: Procedure) -> list[Variable]:
        raise NotImplementedError

    @classmethod
    @any_depth
    def of(cls, procedure: Procedure, known: dict[Procedure, Any]) -> Self:
        if procedure not in known:
            known[procedure] = cls(procedure, known)
        found: Self = known[procedure]
        return found

    def _summarise(self, node: tree.Statement) -> tuple[Variables, Variables]:
        call = node.action if isinstance(node, tree.Do) else None
        if not isinstance(call, Call) or call.procedure.recursive:
            return super()._summarise(node)
        callee, reads, writes = self.of(call.procedure, self._known), 0, 0
        for argument in call.arguments:
            is_filled = not callee.is_live(argument.parameter, callee.at_start)
            if is_filled and argument.parameter.role is Role.REFERENCE:
                writes |= self._reads(argument.value)
            else:
                reads |= self._reads(argument.value)
        return reads, writes


class Registers(CallLiveness):
    def __init__(self, procedure: Procedure, known: dict[Procedure, Self]) -> None:
        super().__init__(procedure, known)
        slices = [each for each in (*procedure.slots, *procedure.locals) if each.type is SLICE]
        own = [each for each in slices if _has_own_register(each)]
        self._own = self._set(*own)
        self._captured = sum(each.captured for each in own)
        self.at: dict[Node, int] = {}
        """For each operation and call."""
        for node in procedure.nodes:
            for expression, live, is_kept in self._expressions(node):
                self._measure(expression, live, is_kept)

    def _tracked_in(self, procedure: Procedure) -> list[Variable]:
        slices = [each for each in (*procedure.slots, *procedure.locals) if each.type is SLICE]
        return [each for each in slices if each.role is not Role.HIDDEN and not each.captured]

    def _unread_operand(self, op: Op) -> int | None:
        """Only `SET` and `CLR` let a register go. All else that names a slice counts as a use."""
        return op.ignores if op in (Op.SET, Op.CLR) else None

    def _expressions(self, node: Node) -> Iterator[tuple[Expression, Variables, bool]]:
        """Each with what is live after it, and whether its value takes a register besides."""
        match node:
            case tree.Assign():
                target = self._bits.get(node.variable, 0) & self._own
                yield node.value, self.after(node) & ~target, bool(target)
            case tree.Do():
                yield node.action, self.after(node), True
            case tree.If() | tree.While() | tree.Repeat():
                yield node.condition, self.after(node.condition), True
            case tree.Case():
                yield node.selector, self.before(node), True
            case tree.For():
                yield from ((end, self.before(node), True) for end in (node.first, node.last))

    def _measure(self, root: Expression, live: Variables, is_kept: bool) -> None:
        """Go back from the last operation to the first, with the values that await their use."""
        pending = [(root, 0)]
        while pending:
            node, waiting = pending.pop()
            if not isinstance(node, Apply | Call):
                continue
            result = node.type is SLICE and (is_kept or node is not root)
            after, made = self._count(live) + result, 0
            operands = (
                [a.value for a in node.arguments] if isinstance(node, Call) else node.operands
            )
            for operand in operands:
                pending.append((operand, waiting + made))
                if isinstance(operand, Read):
                    live |= self._bits.get(operand.variable, 0)
                else:
                    made += operand.type is SLICE
            before = self._count(live) + made
            most = before + result if isinstance(node, Call) else max(before, after)
            self.at[node] = waiting + most

    def _count(self, live: Variables) -> int:
        return (live & self._own).bit_count() + self._captured


def _has_own_register(variable: Variable) -> bool:
    """A value parameter is a copy only if the procedure changes it."""
    return variable.role is Role.LOCAL or (variable.role is Role.VALUE and variable.written)
