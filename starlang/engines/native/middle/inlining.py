"""Opens up the calls of the entry, the library's included, as far as a budget allows."""

from copy import copy

from starlang.engines.native.middle.nodes import Duplicate, Fresh, Inlined, Leave, Node, walk
from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.operations import ARRAY, TABLE
from starlang.lang.tree import Apply, Argument, Call, Procedure, Read, Role, Variable

Names = dict[Variable, Variable]
"""What each variable of an inlined procedure stands for. One that is absent stands for itself."""

_DEEPEST = 16


class Inliner:
    def __init__(self, host: Procedure, budget: int) -> None:
        """`budget` counts the nodes that may be added to `host`."""
        self.host, self.budget = host, budget
        self.origins: list[tuple[Node, Node]] = []
        """Each new node, with the one in the typed tree that it was made from."""
        self._open: list[list[Variable]] = []

    def body(self, procedure: Procedure, names: Names) -> list[Node]:
        """Its statements, among which each local is given its starting value."""
        statements = self._rewritten(procedure.body, names)
        first: list[Node] = []
        # A table starts only where it is first named, so that it is not thought live till then.
        waiting: dict[Variable, Fresh] = {}
        for local in procedure.locals:
            if local.role is Role.LOCAL or local.type.is_scalar:
                start = Fresh(local.span, names.get(local, local))
                if local.type is TABLE and not local.captured:
                    waiting[local] = start
                else:
                    first.append(start)
        for statement in statements:
            named = (node.variable for node in walk(statement) if isinstance(node, Read))
            first += [waiting.pop(each) for each in named if each in waiting] if waiting else []
            first.append(statement)
        return first

    @any_depth
    def _rewritten(self, node: Node, names: Names) -> Node:
        match node:
            case list():
                return [self._rewritten(part, names) for part in node]
            case Read():
                return tree.read(node.span, names.get(node.variable, node.variable))
            case tree.Constant():
                return node
            case tree.Exit():
                return Leave(node.span, self._open[-1]) if self._open else node
            case Call() if self._may_inline(node):
                return self._inlined(node, names)
        changed: dict[str, Node] = {}
        for field in _PARTS[type(node)]:
            part = getattr(node, field)
            if isinstance(part, Variable):
                changed[field] = names.get(part, part)
            elif part is not None:
                changed[field] = self._rewritten(list(part) if type(part) is tuple else part, names)
        if isinstance(node, Call):
            changed["arguments"] = [self._argument(each, names) for each in node.arguments]
        self.origins.append((new := node._replace(**changed), node))
        return new

    def _argument(self, argument: Argument, names: Names) -> Argument:
        new = copy(argument)
        new.value = self._rewritten(argument.value, names)
        new.rivals = [names.get(rival, rival) for rival in argument.rivals]
        return new

    def _may_inline(self, call: Call) -> bool:
        """A variable must stand for a variable, and no other function may need the frame."""
        callee = call.procedure
        if callee.recursive or len(self._open) >= _DEEPEST or len(callee.nodes) >= self.budget:
            return False
        places = [each.value for each in call.arguments if each.parameter.role is Role.REFERENCE]
        is_shared = any(each.captured for each in (*callee.slots, *callee.locals))
        return not is_shared and not any(isinstance(place, Apply) for place in places)

    def _inlined(self, call: Call, outer: Names) -> Inlined:
        callee = call.procedure
        self.budget -= len(callee.nodes) + len(callee.locals) + len(callee.slots) + 1
        binding: list[Node] = []
        # Other locals keep their identity, and so their storage and its charge in the ledger.
        names = {each: self._like(each) for each in callee.locals if each.type.is_scalar}
        for argument in call.arguments:
            names[argument.parameter] = self._bind(self._argument(argument, outer), binding)
        result = call.result and outer.get(call.result, call.result)
        if result and callee.result:
            names[callee.result] = result
            binding.append(Fresh(call.span, result))
        given = [names[slot] for slot in callee.slots if slot.role is Role.REFERENCE]
        self._open.append([*given, *callee.outer_writes])
        body = self.body(callee, names)
        self._open.pop()
        afterwards = [tree.Do(call.span, step) for step in self._rewritten(call.afterwards, outer)]
        return Inlined(call.span, call.type, call, binding, body, afterwards, result)

    def _bind(self, argument: Argument, binding: list[Node]) -> Variable:
        """The variable that the parameter stands for, once `binding` has been carried out."""
        parameter, value, span = argument.parameter, argument.value, argument.value.span
        if isinstance(value, Call | Inlined) and value.result and not parameter.type.is_scalar:
            binding.append(tree.Do(span, value))
            value = tree.read(span, value.result)
        if isinstance(value, Read):
            is_copied = argument.always_copied or value.variable in argument.rivals
            if parameter.role is Role.REFERENCE or not (is_copied or parameter.type.is_scalar):
                return value.variable
            if parameter.type in (TABLE, ARRAY):
                assert argument.copy
                binding.append(Duplicate(span, argument.copy, value))
                return argument.copy
        own = self._like(parameter)
        binding.append(tree.Assign(span, own, value))
        return own

    def _like(self, variable: Variable) -> Variable:
        return Variable(variable.name, variable.type, Role.LOCAL, self.host, variable.span)


_PARTS: dict[type, tuple[str, ...]] = {
    Apply: ("operands",),
    Call: ("result", "afterwards"),
    tree.Assign: ("variable", "value"),
    tree.Do: ("action",),
    tree.If: ("condition", "then", "otherwise"),
    tree.Case: ("selector", "arms", "otherwise"),
    tree.Arm: ("body",),
    tree.While: ("condition", "body"),
    tree.Repeat: ("body", "condition"),
    tree.For: ("counter", "first", "last", "body"),
    tree.Piece: ("value", "width"),
    tree.Write: ("pieces",),
    tree.Assert: ("condition", "message"),
}
