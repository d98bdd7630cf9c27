"""What each call may change: which arguments need a copy, and what `assert` may not hold."""

from collections import deque
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import chain
from operator import or_

from starlang.lang import tree
from starlang.lang.limits import MAX_RECURSIVE_CALL_NESTING
from starlang.lang.operations import ARRAY, TABLE
from starlang.lang.source import Diagnostic
from starlang.lang.tree import Apply, Call, Node, Procedure, Read, Role, Variable, children, walk

_Edges = Mapping[Procedure, Iterable[Procedure]]

# Past this many, an argument is always copied: the tests would outgrow the program.
_MOST_RIVALS = 32
_LEAVES = (Read, tree.Constant)


def analyse(procedures: list[Procedure]) -> list[Diagnostic]:
    """Fill in the tree's facts about effects, and give the errors that they reveal."""
    for procedure in procedures:
        procedure.nodes = list(walk(*procedure.body))
    nodes = {each: [n for n in each.nodes if not isinstance(n, _LEAVES)] for each in procedures}
    callees = {
        procedure: dict.fromkeys(node.procedure for node in body if isinstance(node, Call))
        for procedure, body in nodes.items()
    }
    for group in _call_groups(callees):
        prints = any(isinstance(node, tree.Write) for each in group for node in nodes[each])
        prints |= any(callee.prints for each in group for callee in callees[each])
        for each in group:
            each.recursive, each.prints = len(group) > 1 or each in callees[each], prints
    written = {
        procedure: dict.fromkeys(variable for node in body for variable in _named_changes(node))
        for procedure, body in nodes.items()
    }
    numbering = _Numbering(variable for each in written.values() for variable in each)
    for variable in numbering.variables:
        variable.written = True
    outer_writes = _outer_writes(written, callees, numbering)
    planner = _CopyPlanner(numbering, outer_writes)
    errors: list[Diagnostic] = []
    for procedure in procedures:
        procedure.outer_writes = _Variables(numbering, outer_writes[procedure])
    for procedure, body in nodes.items():
        planner.plan(procedure, body)
        if procedure.recursive:
            errors += _buried_recursion(procedure)
        for node in body:
            if isinstance(node, tree.Write | tree.Assert):
                errors += _side_effects(node)
    return errors


def reachable(entry: Procedure) -> list[Procedure]:
    found, queue = {entry: None}, deque([entry])
    while queue:
        for node in queue.popleft().nodes:
            if isinstance(node, Call) and node.procedure not in found:
                found[node.procedure] = None
                queue.append(node.procedure)
    return list(found)


def changes(node: Node) -> Iterator[Variable]:
    """The variables that this node itself may change, its parts aside."""
    yield from _named_changes(node)
    if isinstance(node, Call):
        yield from node.procedure.outer_writes


def all_changes(*roots: Node) -> list[Variable]:
    """A procedure's outer variables are listed once, however often it is called."""
    nodes = list(walk(*roots))
    callees = dict.fromkeys(node.procedure for node in nodes if isinstance(node, Call))
    return list(chain(*map(_named_changes, nodes), *(each.outer_writes for each in callees)))


def _named_changes(node: Node) -> Iterator[Variable]:
    if isinstance(node, Apply):
        if node.op.changes is not None:
            yield from _root(node.operands[node.op.changes])
    elif isinstance(node, tree.Assign):
        yield node.variable
    elif isinstance(node, tree.For):
        yield node.counter
    elif isinstance(node, Call):
        for argument in node.arguments:
            if argument.parameter.role is Role.REFERENCE:
                yield from _root(argument.value)


def _root(place: tree.Expression) -> list[Variable]:
    """The variable that a changed operand, which may be an array's element, is part of."""
    holder = tree.holder_of(place.operands[0] if isinstance(place, Apply) else place)
    return [holder] if holder else []


class _Numbering:
    """Gives each variable a bit, so that a set is an int, and a chain of calls unites them fast."""

    def __init__(self, variables: Iterable[Variable]) -> None:
        self.variables = list(dict.fromkeys(variables))
        self.numbers = {variable: number for number, variable in enumerate(self.variables)}

    def bits(self, variables: Iterable[Variable]) -> int:
        return reduce(or_, (1 << self.numbers[variable] for variable in variables), 0)


class _Variables(Collection[Variable]):
    def __init__(self, numbering: _Numbering, bits: int) -> None:
        self._numbering, self._bits = numbering, bits

    def __len__(self) -> int:
        return self._bits.bit_count()

    def __contains__(self, variable: object) -> bool:
        number = self._numbering.numbers.get(variable) if isinstance(variable, Variable) else None
        return number is not None and bool(self._bits >> number & 1)

    def __iter__(self) -> Iterator[Variable]:
        rest = self._bits
        while rest:
            lowest = rest & -rest
            yield self._numbering.variables[lowest.bit_length() - 1]
            rest ^= lowest


class Changes:
    """Gathers what nodes themselves may change. A call's outer variables are never listed."""

    def __init__(self) -> None:
        self._named: set[Variable] = set()
        self._outer = _Variables(_Numbering(()), 0)

    def add(self, *nodes: Node) -> None:
        for node in nodes:
            self._named.update(_named_changes(node))
            if isinstance(node, Call) and isinstance(node.procedure.outer_writes, _Variables):
                its = node.procedure.outer_writes
                self._outer = _Variables(its._numbering, its._bits | self._outer._bits)

    def __contains__(self, variable: Variable) -> bool:
        return variable in self._named or variable in self._outer


def _outer_writes(
    written: Mapping[Procedure, Iterable[Variable]], callees: _Edges, numbering: _Numbering
) -> dict[Procedure, int]:
    """A write passes from callee to caller, but not out of its variable's owner.

    So the variables of each depth go through the calls among the procedures that lie deeper.
    """
    found = dict.fromkeys(written, 0)
    for depth in range(max((procedure.depth for procedure in written), default=0)):
        calls = {
            procedure: [callee for callee in called if callee.depth > depth]
            for procedure, called in callees.items()
            if procedure.depth > depth
        }
        passed: dict[Procedure, int] = {}
        for group in _call_groups(calls):
            own = (v for each in group for v in written[each] if v.owner.depth == depth)
            inherited = (passed.get(callee, 0) for each in group for callee in calls[each])
            bits = reduce(or_, inherited, numbering.bits(own))
            for each in group:
                passed[each] = bits
                found[each] |= bits
    return found


class _CopyPlanner:
    """A value parameter shares its argument's storage unless one of the two may change."""

    def __init__(self, numbering: _Numbering, outer_writes: Mapping[Procedure, int]) -> None:
        self._numbering, self._outer_writes = numbering, outer_writes
        alike: dict[Hashable, list[Variable]] = {}
        for variable in numbering.variables:
            alike.setdefault(_alias_class(variable), []).append(variable)
        self._classes = [(each[0], numbering.bits(each)) for each in alike.values()]
        self._aliases: dict[Hashable, int] = {}

    def plan(self, caller: Procedure, nodes: Sequence[Node]) -> None:
        """`nodes` has parents first."""
        within: dict[Node, int] = {}
        for node in reversed(nodes):
            if isinstance(node, Call):
                threats = self._numbering.bits(_named_changes(node))
                threats |= self._outer_writes[node.procedure]
                for argument in reversed(node.arguments):
                    self._plan_argument(argument, threats, caller)
                    threats |= within.pop(argument.value, 0)
                within[node] = threats
                continue
            inner = [within.pop(part, 0) for part in children(node)]
            if isinstance(node, Apply):
                within[node] = reduce(or_, inner, self._numbering.bits(_named_changes(node)))

    def _plan_argument(self, argument: tree.Argument, threats: int, caller: Procedure) -> None:
        """`threats` are what may change once the argument has been worked out."""
        parameter, value = argument.parameter, argument.value
        if parameter.role is not Role.VALUE or parameter.type.is_scalar:
            return
        argument.always_copied = parameter.written
        if isinstance(value, Read) and not parameter.written:
            rivals = _Variables(self._numbering, threats & self._aliases_of(value.variable))
            if value.variable in _Variables(self._numbering, threats) or len(rivals) > _MOST_RIVALS:
                argument.always_copied = True
            else:
                argument.rivals = list(rivals)
        if parameter.type in (TABLE, ARRAY) and (argument.always_copied or argument.rivals):
            argument.copy = caller.hidden(parameter.type, value.span)

    def _aliases_of(self, variable: Variable) -> int:
        key = _alias_class(variable)
        if key not in self._aliases:
            self._aliases[key] = sum(
                bits
                for other, bits in self._classes
                if variable.may_denote(other) or other.may_denote(variable)
            )
        return self._aliases[key]


def _alias_class(variable: Variable) -> Hashable:
    """All that `may_denote` looks at."""
    return variable.type, variable.role, variable.owner.depth


def _buried_recursion(procedure: Procedure) -> Iterator[Diagnostic]:
    """Nesting and recursion multiply, and the interpreter's memory must hold their product."""
    level: list[Node] = list(procedure.body)
    for _ in range(MAX_RECURSIVE_CALL_NESTING):
        level = [part for node in level for part in children(node)]
    for node in walk(*level):
        if isinstance(node, Call) and node.procedure.recursive:
            message = f"a recursive call is nested more than {MAX_RECURSIVE_CALL_NESTING} deep"
            yield Diagnostic(node.span, message, "use 'case' for a long chain of 'else if'")
            return


def _side_effects(statement: tree.Write | tree.Assert) -> Iterator[Diagnostic]:
    name = "write"
    if isinstance(statement, tree.Assert):
        name = "assume" if statement.is_assumption else "assert"
    for node in walk(*children(statement)):
        changed = next(changes(node), None)
        if changed or (isinstance(node, Call) and node.procedure.prints):
            effect = f"changes '{changed.name}'" if changed else "prints"
            yield Diagnostic(
                node.span,
                f"this {effect}, and nothing inside {name} may have an effect",
                f"{name} costs no microsteps, so do the work in a statement before it",
            )
            return


def _call_groups(callees: _Edges) -> Iterator[list[Procedure]]:
    """The sets of procedures that call each other, callees first (Kosaraju's algorithm)."""

    def finish_order(
        starts: Iterable[Procedure], edges: _Edges, seen: set[Procedure]
    ) -> list[Procedure]:
        order: list[Procedure] = []
        path: list[Procedure] = []
        pending = [iter(starts)]
        while pending:
            if following := next((each for each in pending[-1] if each not in seen), None):
                seen.add(following)
                path.append(following)
                pending.append(iter(edges[following]))
            else:
                pending.pop()
                order += [path.pop()] if path else []
        return order

    callers: dict[Procedure, list[Procedure]] = {procedure: [] for procedure in callees}
    for caller, called in callees.items():
        for callee in called:
            callers[callee].append(caller)
    grouped: set[Procedure] = set()
    for procedure in reversed(finish_order(callees, callers, set())):
        if group := finish_order([procedure], callees, grouped):
            yield group
