"""Liveness for an inlined body: where the bits of each slice and table are still to be read."""

from collections.abc import Iterator, Sequence

from starlang.lang import tree
from starlang.lang.passes.liveness import Liveness, Variables
from starlang.lang.tree import (
    Apply,
    Duplicate,
    Fresh,
    Inlined,
    Leave,
    Node,
    Read,
    Statement,
    Variable,
    children,
)


class Lifetimes(Liveness):
    def __init__(self, body: Sequence[Statement], tracked: list[Variable]) -> None:
        self.tracked = tracked
        self._around: dict[Inlined, Variables] = {}
        super().__init__(body, tracked)

    def around(self, call: Inlined) -> Variables:
        """What the rest of the statement, and all after it, may read once `call` has ended."""
        return self._around[call]

    def _reads(self, *roots: Node) -> Variables:
        found = 0
        for node in _evaluated(*roots):
            if isinstance(node, Read):
                found |= self._bits.get(node.variable, 0)
            elif isinstance(node, Inlined):
                found |= self._block(node.statements)[0]
        return found

    def _summarise(self, node: Statement) -> tuple[Variables, Variables]:
        match node:
            case Fresh() | Duplicate():
                return self._reads(node), self._bits.get(node.variable, 0)
            case Leave():
                return self._set(*node.results), 0
            case tree.Do(action=Inlined() as call):
                return self._block(call.statements)
            case tree.Do(action=Apply(op=op) as action) if op.overwrites:
                assert op.changes is not None
                return self._reads(action), self._reads(action.operands[op.changes])
        return super()._summarise(node)

    def _mark_parts(self, node: Statement, before: Variables, after: Variables) -> None:
        super()._mark_parts(node, before, after)
        if isinstance(node, tree.Do) and isinstance(node.action, Inlined):
            calls, live = [node.action], after
        else:
            # The order of work within an expression is not followed: all of it keeps all alive.
            own = [part for part in children(node) if not isinstance(part, Statement)]
            calls = [part for part in _evaluated(*own) if isinstance(part, Inlined)]
            results = self._set(*(call.result for call in calls if call.result))
            live = before | after | results | (self._reads(*own) if calls else 0)
        for call in calls:
            self._around[call] = live
            self._mark_block(call.statements, live)

    def _set(self, *variables: Variable) -> Variables:
        return sum({self._bits.get(variable, 0) for variable in variables})


def _evaluated(*roots: Node) -> Iterator[Node]:
    """The nodes whose values are used, short of the insides of inlined calls."""
    pending = list(roots)
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Apply):
            pending += [
                operand
                for position, operand in enumerate(node.operands)
                if position != node.op.ignores or not isinstance(operand, Read)
            ]
        elif not isinstance(node, Inlined):
            pending += children(node)
