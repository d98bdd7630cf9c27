"""Inlining: gives a procedure's body with its calls opened up, as far as a budget allows."""

from copy import copy
from functools import partial

from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.operations import ARRAY, TABLE
from starlang.lang.tree import (
    Apply,
    Argument,
    Call,
    Expression,
    Fresh,
    Inlined,
    Node,
    Procedure,
    Read,
    Role,
    Statement,
    Variable,
)

Names = dict[Variable, Variable]
"""What each variable of an inlined procedure stands for. One that is absent stands for itself."""

_DEEPEST = 16


class Inliner:
    def __init__(self, host: Procedure, budget: int) -> None:
        """`budget` counts the nodes that may be added to `host`."""
        self.host, self.budget = host, budget
        self.origins: dict[Node, Node] = {}
        """For each copy of an operation, a call or a statement, its original."""
        self._open: list[list[Variable]] = []

    def body(self, procedure: Procedure, names: Names) -> list[Statement]:
        """Its statements, among which each local is given its starting value."""
        statements = self._block(procedure.body, names)
        first: list[Statement] = []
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
            named = (node.variable for node in tree.walk(statement) if isinstance(node, Read))
            first += [waiting.pop(each) for each in named if each in waiting] if waiting else []
            first.append(statement)
        return first

    @any_depth
    def _block(self, statements: list[Statement], names: Names) -> list[Statement]:
        copies = [self._statement(statement, names) for statement in statements]
        self.origins.update(zip(copies, statements, strict=True))
        return copies

    def _statement(self, node: Statement, names: Names) -> Statement:
        value, block = partial(self._expression, names=names), partial(self._block, names=names)

        def pieces(parts: list[tree.Piece]) -> list[tree.Piece]:
            return [tree.Piece(*map(value, piece)) for piece in parts]

        match node:
            case tree.Assign(span, variable, assigned, implied):
                return tree.Assign(span, names.get(variable, variable), value(assigned), implied)
            case tree.Do(span, action, implied):
                return tree.Do(span, value(action), implied)
            case tree.If(span, condition, then, otherwise):
                return tree.If(span, value(condition), block(then), block(otherwise))
            case tree.Case(span, selector, arms, rest):
                selector, arms = value(selector), [tree.Arm(a.ranges, block(a.body)) for a in arms]
                return tree.Case(span, selector, arms, None if rest is None else block(rest))
            case tree.While(span, condition, body):
                return tree.While(span, value(condition), block(body))
            case tree.Repeat(span, body, condition):
                return tree.Repeat(span, block(body), value(condition))
            case tree.For(span, counter, first, last, step, body):
                counter = names.get(counter, counter)
                return tree.For(span, counter, value(first), value(last), step, block(body))
            case tree.Write(span, written):
                return tree.Write(span, pieces(written))
            case tree.Assert(span, condition, message, is_assumption):
                return tree.Assert(span, value(condition), pieces(message), is_assumption)
            case tree.Exit(span):
                return tree.Leave(span, self._open[-1]) if self._open else node
        raise AssertionError("a body is inlined only once")

    @any_depth
    def _expression(self, node: Expression, names: Names) -> Expression:
        match node:
            case Read():
                return tree.read(node.span, names.get(node.variable, node.variable))
            case Apply():
                return self._apply(node, names)
            case Call() if self._may_inline(node):
                return self._inlined(node, names)
            case Call():
                return self._call(node, names)
        return node

    def _apply(self, node: Apply, names: Names) -> Apply:
        new = node._replace(operands=[self._expression(each, names) for each in node.operands])
        self.origins[new] = node
        return new

    def _call(self, node: Call, names: Names) -> Call:
        new = node._replace(
            arguments=[self._argument(each, names) for each in node.arguments],
            result=node.result and names.get(node.result, node.result),
            afterwards=[self._apply(step, names) for step in node.afterwards],
        )
        self.origins[new] = node
        return new

    def _argument(self, argument: Argument, names: Names) -> Argument:
        new = copy(argument)
        new.value = self._expression(argument.value, names)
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
        binding: list[Statement] = []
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
        afterwards: list[Statement] = [
            tree.Do(call.span, self._apply(step, outer)) for step in call.afterwards
        ]
        return Inlined(call.span, call.type, call, binding, body, afterwards, result)

    def _bind(self, argument: Argument, binding: list[Statement]) -> Variable:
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
                binding.append(tree.Duplicate(span, argument.copy, value))
                return argument.copy
        own = self._like(parameter)
        binding.append(tree.Assign(span, own, value))
        return own

    def _like(self, variable: Variable) -> Variable:
        return Variable(variable.name, variable.type, Role.LOCAL, self.host, variable.span)
