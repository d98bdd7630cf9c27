"""Which of a procedure's slices and tables will never be read again, at each operation and call.

`assert` and `write` keep nothing alive, since the device does not run them.
"""

from functools import lru_cache

from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.operations import SLICE, TABLE
from starlang.lang.passes.liveness import Liveness, Variables
from starlang.lang.tree import Apply, Call, Expression, Node, Procedure, Role, Variable


class Lifetimes(Liveness):
    def __init__(self, procedure: Procedure, known: dict[Procedure, "Lifetimes"]) -> None:
        self._known = known
        variables = [x for x in (*procedure.slots, *procedure.locals) if x.type in (SLICE, TABLE)]
        super().__init__(procedure.body, [each for each in variables if not each.captured])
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

    @classmethod
    @any_depth
    def of(cls, procedure: Procedure, known: dict[Procedure, "Lifetimes"]) -> "Lifetimes":
        if procedure not in known:
            known[procedure] = cls(procedure, known)
        return known[procedure]

    def _summarise(self, node: tree.Statement) -> tuple[Variables, Variables]:
        if isinstance(node, tree.Write | tree.Assert):
            return 0, 0
        call = node.action if isinstance(node, tree.Do) else None
        if not isinstance(call, Call) or call.procedure.recursive:
            return super()._summarise(node)
        callee, reads, writes = self.of(call.procedure, self._known), 0, 0
        for argument in call.arguments:
            is_filled = not callee.is_live(argument.parameter, callee.at_start)
            if (
                is_filled
                and argument.parameter.role is Role.REFERENCE
                and isinstance(argument.value, tree.Read)
            ):
                writes |= self._reads(argument.value)
            else:
                reads |= self._reads(argument.value)
        return reads, writes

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
