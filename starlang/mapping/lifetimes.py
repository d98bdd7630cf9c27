"""Which of a procedure's slices and tables will never be read again, at each operation and call.

`assert` and `write` keep nothing alive, since the device does not run them.
"""

from functools import lru_cache
from typing import Self

from starlang.costs.registers import CallLiveness
from starlang.lang import tree
from starlang.lang.operations import SLICE, TABLE
from starlang.lang.passes.liveness import Variables
from starlang.lang.tree import Apply, Call, Expression, Node, Procedure, Role, Variable


class Lifetimes(CallLiveness):
    def __init__(self, procedure: Procedure, known: dict[Procedure, Self]) -> None:
        super().__init__(procedure, known)
        own = [each for each in self.tracked if _is_own(each)]
        self.dead: dict[Node, tuple[Variable, ...]] = {}
        for statement in procedure.nodes:
            for root, live in self._roots(statement):
                nodes = [node for node in tree.walk(root) if isinstance(node, Apply | Call)]
                live |= self._reads(root)
                for call in nodes:
                    if isinstance(call, Call):
                        hidden = [call.result, *(argument.copy for argument in call.arguments)]
                        live |= self._set(*filter(None, hidden))
                dead = tuple(each for each in own if not self.is_live(each, live))
                self.dead |= dict.fromkeys(nodes, dead)

    def _tracked_in(self, procedure: Procedure) -> list[Variable]:
        variables = (*procedure.slots, *procedure.locals)
        return [each for each in variables if each.type in (SLICE, TABLE) and not each.captured]

    def _summarise(self, node: tree.Statement) -> tuple[Variables, Variables]:
        return (0, 0) if isinstance(node, tree.Write | tree.Assert) else super()._summarise(node)

    def _roots(self, node: Node) -> list[tuple[Expression, Variables]]:
        """A statement's own expressions, each with what is live after it."""
        match node:
            case tree.Assign():
                return [(node.value, self.after(node) & ~self._set(node.variable))]
            case tree.Do():
                return [(node.action, self.after(node))]
            case tree.If() | tree.While() | tree.Repeat():
                return [(node.condition, self.after(node.condition))]
            case tree.Case():
                return [(node.selector, self.before(node))]
            case tree.For():
                return [(node.first, self.before(node)), (node.last, self.before(node))]
        return []


@lru_cache(maxsize=8)
def lifetimes_under(entry: Procedure) -> dict[Procedure, Lifetimes]:
    """Those worked out so far for a program's procedures, which all its runs share."""
    return {}


def _is_own(variable: Variable) -> bool:
    """A table that is passed by value may still be the caller's."""
    if variable.role is Role.VALUE:
        return variable.type is SLICE
    return variable.role is not Role.REFERENCE
