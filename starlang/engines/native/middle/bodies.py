"""Given the entry, gives each function to compile: its inlined body, and the analyses of it."""

from collections import deque

from starlang.engines.native.middle.futures import find_futures
from starlang.engines.native.middle.views import find_views
from starlang.lang.operations import SLICE, TABLE
from starlang.lang.passes.inlining import Inliner
from starlang.lang.passes.liveness import Liveness
from starlang.lang.tree import Assign, Call, Duplicate, Fresh, Procedure, Read, Role, Variable, walk

# Compile time grows with the code. This many nodes are some sixty calls of the library.
INLINING_BUDGET = 4000


class Body:
    def __init__(self, procedure: Procedure, is_whole: bool) -> None:
        """`is_whole` says that only the runtime calls it, so that no two parameters alias."""
        self.procedure = procedure
        inliner = Inliner(procedure, INLINING_BUDGET * is_whole)
        self.statements, self.origins = inliner.body(procedure, {}), inliner.origins
        nodes = list(walk(*self.statements))
        self.calls = [node for node in nodes if isinstance(node, Call)]
        self.escaping = self._escaping()
        """What the functions that it calls can change."""
        naming = (node for node in nodes if isinstance(node, Read | Assign | Fresh | Duplicate))
        named = dict.fromkeys(node.variable for node in naming)
        own = [each for each in named if self.holds(each) and each not in self.escaping]
        private = [each for each in own if each.role in (Role.LOCAL, Role.HIDDEN)]
        given = set(procedure.slots if is_whole else ())
        self.constant = {each for each in given if each.role is Role.VALUE and not each.written}
        self.views = find_views(nodes, set(private), self.constant)
        self.futures = find_futures(nodes, {*private, *(given & {*own})})
        in_rows = [each for each in private if each.type in (SLICE, TABLE)]
        self.liveness = Liveness(self.statements, in_rows)

    def holds(self, variable: Variable) -> bool:
        """Whether it lives in this function, and not in that of an enclosing procedure."""
        return variable.owner is self.procedure or not variable.captured

    def _escaping(self) -> set[Variable]:
        found: set[Variable | None] = set()
        for call in self.calls:
            found.add(call.result)
            for argument in call.arguments:
                found.add(argument.copy)
                if argument.parameter.role is Role.REFERENCE and isinstance(argument.value, Read):
                    found.add(argument.value.variable)
                found.update(argument.rivals)
        own = self.procedure
        if any(call.procedure.depth > own.depth for call in self.calls):
            found.update(each for each in (*own.slots, *own.locals) if each.captured)
        return set(filter(None, found))


def bodies_of(entry: Procedure) -> list[Body]:
    """The entry's, and then those of the procedures that are still called."""
    found = {entry: Body(entry, is_whole=not entry.recursive)}
    queue = deque(found.values())
    while queue:
        for call in queue.popleft().calls:
            if call.procedure not in found:
                found[call.procedure] = Body(call.procedure, is_whole=False)
                queue.append(found[call.procedure])
    return list(found.values())
