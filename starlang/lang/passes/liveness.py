"""Liveness: given a body, inlined or not, finds which variables are still to be read, and where."""

from collections.abc import Iterator, Sequence

from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.operations import Op
from starlang.lang.tree import Apply, Inlined, Node, Read, Role, Statement, Variable, children

Variables = int
"""A set of the tracked variables, a bit for each."""


class Liveness:
    def __init__(self, body: Sequence[Statement], tracked: list[Variable]) -> None:
        self.tracked = tracked
        self._bits = {variable: 1 << number for number, variable in enumerate(tracked)}
        self._summaries: dict[Statement, tuple[Variables, Variables]] = {}
        self._before: dict[Statement, Variables] = {}
        self._after: dict[Node, Variables] = {}
        self._around: dict[Inlined, Variables] = {}
        self._at_end = sum(bit for each, bit in self._bits.items() if each.role is Role.REFERENCE)
        self.at_start = self._mark_block(body, self._at_end)

    def before(self, statement: Statement) -> Variables:
        return self._before[statement]

    def after(self, node: Node) -> Variables:
        """After a statement, or after the condition of one."""
        return self._after[node]

    def around(self, call: Inlined) -> Variables:
        """What the rest of the statement, and all after it, may read once `call` has ended."""
        return self._around[call]

    def is_live(self, variable: Variable, live: Variables) -> bool:
        return variable not in self._bits or bool(self._bits[variable] & live)

    def _set(self, *variables: Variable) -> Variables:
        return sum({self._bits.get(variable, 0) for variable in variables})

    def _unread_operand(self, op: Op) -> int | None:
        """The position of a variable that `op` names, and yet does not keep alive."""
        return op.ignores

    def _evaluated(self, *roots: Node) -> Iterator[Node]:
        """The nodes whose values are used, short of the insides of inlined calls."""
        pending = list(roots)
        while pending:
            yield (node := pending.pop())
            if isinstance(node, Apply):
                unread = self._unread_operand(node.op)
                pending += [
                    operand
                    for position, operand in enumerate(node.operands)
                    if position != unread or not isinstance(operand, Read)
                ]
            elif not isinstance(node, Inlined):
                pending += children(node)

    def _reads(self, *roots: Node) -> Variables:
        found = 0
        for node in self._evaluated(*roots):
            if isinstance(node, Read):
                found |= self._bits.get(node.variable, 0)
            elif isinstance(node, Inlined):
                found |= self._block(node.statements)[0]
        return found

    def _summary(self, node: Statement) -> tuple[Variables, Variables]:
        """What a statement may read before it writes, and what it surely overwrites."""
        if node not in self._summaries:
            self._summaries[node] = self._summarise(node)
        return self._summaries[node]

    def _summarise(self, node: Statement) -> tuple[Variables, Variables]:
        match node:
            case tree.Exit():
                return self._at_end, 0
            case tree.Leave():
                return self._set(*node.results), 0
            case tree.Assign() | tree.Fresh() | tree.Duplicate():
                return self._reads(node), self._set(node.variable)
            case tree.Do(action=Inlined() as call):
                return self._block(call.statements)
            case tree.Do(action=Apply(op=op) as action) if op.overwrites:
                assert op.changes is not None
                return self._reads(action), self._reads(action.operands[op.changes])
            case tree.If():
                then, otherwise = self._block(node.then), self._block(node.otherwise)
                return self._reads(node.condition) | then[0] | otherwise[0], then[1] & otherwise[1]
            case tree.Case():
                needed = self._reads(node.selector) | self._block(node.otherwise or [])[0]
                for arm in node.arms:
                    needed |= self._block(arm.body)[0]
                return needed, 0
            case tree.While():
                return self._reads(node.condition) | self._block(node.body)[0], 0
            case tree.Repeat():
                needed, written = self._block(node.body)
                return needed | self._reads(node.condition) & ~written, written
            case tree.For():
                return self._reads(node.first, node.last) | self._block(node.body)[0], 0
        return self._reads(node), 0

    @any_depth
    def _block(self, statements: Sequence[Statement]) -> tuple[Variables, Variables]:
        needed = written = 0
        for reads, writes in map(self._summary, statements):
            needed |= reads & ~written
            written |= writes
        return needed, written

    @any_depth
    def _mark_block(self, statements: Sequence[Statement], live: Variables) -> Variables:
        for statement in reversed(statements):
            reads, writes = self._summary(statement)
            before = reads | live & ~writes
            self._before[statement], self._after[statement] = before, live
            self._mark_parts(statement, before, live)
            self._mark_inlined(statement, before, live)
            live = before
        return live

    def _mark_parts(self, node: Statement, before: Variables, after: Variables) -> None:
        match node:
            case tree.If():
                then = self._mark_block(node.then, after)
                self._after[node.condition] = then | self._mark_block(node.otherwise, after)
            case tree.Case():
                for body in (*(arm.body for arm in node.arms), node.otherwise or []):
                    self._mark_block(body, after)
            case tree.While():
                self._after[node.condition] = after | self._mark_block(node.body, before)
            case tree.Repeat():
                self._after[node.condition] = before | after
                self._mark_block(node.body, before | after | self._reads(node.condition))
            case tree.For():
                self._mark_block(node.body, after | self._block(node.body)[0])

    def _mark_inlined(self, node: Statement, before: Variables, after: Variables) -> None:
        if isinstance(node, tree.Do) and isinstance(node.action, Inlined):
            calls, live = [node.action], after
        else:
            # The order of work within an expression is not followed: all of it keeps all alive.
            own = [part for part in children(node) if not isinstance(part, Statement)]
            calls = [part for part in self._evaluated(*own) if isinstance(part, Inlined)]
            results = self._set(*(call.result for call in calls if call.result))
            live = before | after | results | (self._reads(*own) if calls else 0)
        for call in calls:
            self._around[call] = live
            self._mark_block(call.statements, live)
