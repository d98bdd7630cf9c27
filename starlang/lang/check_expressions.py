"""Expressions: resolve each name, choose each operation, and check the types."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeGuard

from starlang.base.text import counted
from starlang.lang import advice, lint_names, syntax, tree
from starlang.lang.depth import any_depth
from starlang.lang.faults import FaultError
from starlang.lang.limits import MAX_INTEGER, MIN_INTEGER
from starlang.lang.operations import (
    ARRAY,
    BIT,
    BOOLEAN,
    ERROR,
    INTEGER,
    NOTHING,
    OVERLOADS,
    SLICE,
    TABLE,
    TABLE_FUNCTIONS,
    TEXT,
    WORD,
    Op,
    Type,
)
from starlang.lang.overloads import adapt, best_form
from starlang.lang.scalars import SCALAR_MEANINGS, folded
from starlang.lang.scopes import STATEMENT_NAMES, BuiltIn, Symbol
from starlang.lang.source import Span
from starlang.lang.table_stores import TableStores
from starlang.lang.tree import Apply, Constant, Expression, Procedure, Read, Role, Variable

_BASES = {"$": 16, "%": 2}


class ExpressionChecker(TableStores):
    """Checks the expressions of the last of the `enclosing` procedures."""

    def typed(self, node: syntax.Expression, wanted: Type, role: str) -> Expression:
        return self.convert(self.value(node, wanted), wanted, role)

    def convert(self, value: Expression, wanted: Type, role: str) -> Expression:
        return adapt(value, wanted) or self.error(
            value.span,
            f"{role} must be {wanted.noun}, but this is {_noun(value)}",
            advice.conversion(value, wanted),
        )

    def value(self, node: syntax.Expression, hint: Type | None = None) -> Expression:
        result = self.expression(node, hint)
        if result.type is not NOTHING:
            return result
        name = node.head.span.text if isinstance(node, syntax.Application) else node.span.text
        help = "call it as a statement of its own; its results come back in variables"
        return self.error(node.span, f"{name} is a procedure, and has no value", help)

    def expression(self, node: syntax.Expression, hint: Type | None = None) -> Expression:
        """`hint` settles what a constant means where nothing else does."""
        match node:
            case syntax.Name():
                return self._name(node)
            case syntax.Application():
                return self._application(node)
            case syntax.Number():
                return self._number(node.span, node.digits, 1)
            case syntax.String():
                is_bits = not node.text.strip("01")
                return Constant(node.span, WORD if is_bits else TEXT, node.text)
            case syntax.Brackets():
                return self._bracketed(node, hint)
            case syntax.Operator():
                return self._operator(node, hint)
            case syntax.Range():
                return self.error(node.span, "a range belongs in MASK, 'case' or 'array'")
            case syntax.Padded():
                return self.error(node.span, "a width after ':' belongs in write")
            case syntax.Items():
                help = f"declare its type, as in 'const K: array[1..{len(node.items)}] of integer'"
                return self.error(node.span, "a list of values belongs to a constant array", help)

    def constant(self, node: syntax.Expression) -> Constant:
        @any_depth
        def fold(value: Expression) -> Constant:
            if isinstance(value, Constant):
                return value
            if not isinstance(value, Apply) or not value.op.is_scalar:
                return self.error(value.span, "this must be a constant, known before the run")
            operands = [fold(operand) for operand in value.operands]
            if any(operand.type is ERROR for operand in operands):
                return Constant(value.span, ERROR, 0)
            try:
                result = SCALAR_MEANINGS[value.op](*[operand.value for operand in operands])
            except FaultError as fault:
                return self.error(value.span, str(fault))
            return Constant(value.span, value.type, result)

        return fold(self.value(node))

    def _number(self, span: Span, digits: str, sign: int) -> Expression:
        number = sign * int(digits.lstrip("$%0")[:65] or "0", _BASES.get(digits[0], 10))
        if MIN_INTEGER <= number <= MAX_INTEGER:
            return Constant(span, INTEGER, number)
        if digits[0] in _BASES:
            message = "this number is greater than maxint, which is $7FFFFFFFFFFFFFFF"
            return self.error(span, message, "write CONCAT(WRAP(high, 32), WRAP(low, 32))")
        return self.error(span, "this number does not fit in 64 bits", "quote a word's bits")

    def _name(self, node: syntax.Name) -> Expression:
        symbol = self.resolve(node)
        symbol = self.own_result(symbol) or symbol
        if isinstance(symbol, Variable) and symbol.store:
            message = f"'{node.text}' is an {symbol.type_name}, and cannot stand here whole"
            return self.error(node.span, message, f"name one element, as in {node.text}[i]")
        if isinstance(symbol, Variable):
            return self.use(node.span, symbol)
        if isinstance(symbol, Constant) and symbol.type is ARRAY:
            return self.use_constant_array(node.span, symbol)
        if isinstance(symbol, Constant):
            return self._minding_case(node, symbol, symbol._replace(span=node.span))
        return self._minding_case(node, symbol, self._invoke(node.span, symbol, []))

    def array_or_value(self, node: syntax.Expression) -> Expression:
        """As `value`, for the few places where an array of tables or slices may stand whole."""
        symbol = self.resolve(node) if isinstance(node, syntax.Name) else None
        if isinstance(symbol, Variable) and symbol.store:
            return self.use(node.span, symbol)
        return self.value(node)

    def _minding_case(self, name: syntax.Name, meant: Symbol, use: Expression) -> Expression:
        """Gives `use` back. Inside a user's `Min`, a call of `MIN` is taken to be meant."""
        for spelling, other in lint_names.passed_over(name.text, meant, self.scope):
            if other not in self.enclosing and lint_names.would_fit(other, use):
                warning = lint_names.case_warning(name.span, name.text, meant, spelling, other)
                self.state.warnings.append(warning)
                break
        return use

    @any_depth
    def _bracketed(self, node: syntax.Brackets, hint: Type | None) -> Expression:
        return self.value(node.inner, hint)

    @any_depth
    def _operator(self, node: syntax.Operator, hint: Type | None) -> Expression:
        if len(node.operands) == 1 and node.symbol != "not":
            [operand] = node.operands
            if isinstance(operand, syntax.Number) and node.symbol == "-":
                return self._number(node.span, operand.digits, -1)
            operands = [Constant(node.span, INTEGER, 0), self.value(operand)]
            if node.symbol == "+" and operands[1].type is TABLE:
                return operands[1]
        else:
            inherited = hint if node.symbol in ("and", "or", "xor", "not") else None
            operands = [self.value(node.operands[0], inherited)]
            if not isinstance(operands[0], Constant):
                inherited = operands[0].type
            operands += [self.value(operand, inherited) for operand in node.operands[1:]]
        return self.apply(node.span, node.symbol, operands, hint)

    @any_depth
    def _application(self, node: syntax.Application) -> Expression:
        if isinstance(node.head, syntax.Name):
            symbol = self.resolve(node.head)
            if _is_table_search(symbol) and len(node.arguments) == 2:
                return self._minding_case(node.head, symbol, self._extreme(node, symbol))
            # Inside the function F, F(i) calls it again, but F[i] is part of its result.
            is_part = node.span.source.text[node.span.end - 1] == "]" and self.own_result(symbol)
            if isinstance(symbol, (Procedure, BuiltIn)) and not is_part:
                use = self._invoke(node.span, symbol, node.arguments)
                return self._minding_case(node.head, symbol, use)
        return self.indexed(node.span, node, self.array_or_value(node.head))

    def _extreme(self, node: syntax.Application, search: Procedure) -> Expression:
        """The library's MIN and MAX take three arguments. With two numbers, they are built in."""
        operands = [self.value(argument) for argument in node.arguments]
        if operands[0].type is TABLE and operands[1].type is SLICE:
            return self._miscounted(node.span, search, len(operands))
        self.state.meanings[node.head.span] = BuiltIn(search.name.lower())
        return self.apply(node.span, search.name.lower(), operands)

    def indexed(
        self,
        span: Span,
        node: syntax.Application,
        head: Expression,
        stored: syntax.Expression | None = None,
    ) -> Expression:
        """A component or an element, read or else given the value `stored`."""
        operands = [head, *(self.value(argument) for argument in node.arguments)]
        if stored:
            operands.append(self.value(stored, INTEGER if head.type is ARRAY else BIT))
        name, array = node.head.span.text, tree.holder_of(head)
        if head.type is TABLE:
            help = f"use COL(j, {name}) or ROW(i, {name})"
            if [operand.type for operand in operands[1:]] == [SLICE]:
                help = f"a slice picks rows only in a store, as in {name}[X] := ..."
            return self.error(node.span, "a table has no components of its own", help)
        if head.type not in (SLICE, WORD, ARRAY, ERROR):
            return self.error(
                node.head.span, f"'{name}' is {head.type.noun}, and takes no brackets"
            )
        if head.type is not ERROR and len(node.arguments) != 1:
            return self.error(node.span, f"'{name}' takes one index")
        if array and array.store:
            return self.element(node.span, array, self.convert(operands[1], INTEGER, "the index"))
        if array in self.constant_arrays and not stored:
            (low, items), index = self.constant_arrays[array], folded(operands[1])
            if index is not None and 0 <= index - low < len(items):
                return Constant(node.span, INTEGER, items[index - low])
        if stored:
            operands[0] = self.lent(head, span)
        return self.apply(node.span, "():=" if stored else "()", operands)

    def _invoke(
        self, span: Span, callee: Procedure | BuiltIn, nodes: Sequence[syntax.Expression]
    ) -> Expression:
        if isinstance(callee, Procedure):
            return self._call(span, callee, nodes)
        if callee.name in STATEMENT_NAMES:
            return self.error(span, f"{callee.name} is a statement, and has no value")
        if callee.name in TABLE_FUNCTIONS:
            operands = [self.value(node) for node in nodes]
            if any(operand.type is ERROR for operand in operands):
                return Constant(span, ERROR, 0)
            return self.table_function(span, callee.name, operands)
        op, nodes = OVERLOADS[callee.name][0], list(nodes)
        if op is Op.MASK and len(nodes) == 2 and isinstance(nodes[1], syntax.Range):
            nodes[1:] = nodes[1].first, nodes[1].last
        if len(nodes) != len(op.operands) or any(isinstance(n, syntax.Range) for n in nodes):
            return self.error(
                span, f"these arguments do not fit {op.spelling}", f"write {op.usage}"
            )
        if op in (Op.LOW, Op.HIGH):
            array = self.array_or_value(nodes[0])
            if isinstance(array, Read) and array.variable in self.constant_arrays:
                low, items = self.constant_arrays[array.variable]
                return Constant(span, INTEGER, low if op is Op.LOW else low + len(items) - 1)
            return self.apply(span, callee.name, [array])
        operands = [
            self._direction(node) if type is BOOLEAN else self.value(node, type)
            for node, type in zip(nodes, op.operands, strict=True)
        ]
        return self.apply(span, callee.name, operands)

    def _direction(self, node: syntax.Expression) -> Expression:
        if isinstance(node, syntax.Name) and node.text.lower() in ("down", "up"):
            return Constant(node.span, BOOLEAN, node.text.lower() == "down")
        return self.error(node.span, "the direction must be 'down' or 'up'")

    def apply(
        self, span: Span, spelling: str, operands: Sequence[Expression], hint: Type | None = None
    ) -> Expression:
        """The operation of this spelling that fits the operands."""
        if any(operand.type is ERROR for operand in operands):
            return Constant(span, ERROR, 0)
        if on_tables := self.on_tables(span, spelling, operands):
            return on_tables
        op, types = best_form(spelling, operands, hint)
        checked = []
        for position, (operand, type) in enumerate(zip(operands, types, strict=False)):
            fitted = adapt(operand, type)
            if fitted is None:
                return self._misfit(span, op, operands, position, type)
            if position == op.changes:
                operand = fitted = self.lent(operand, span) if fitted is operand else operand
                if operand.type is ERROR or not self.may_change(operand, op.usage):
                    return Constant(span, ERROR, 0)
            checked.append(fitted)
        if types[:-1] == (WORD, WORD):
            checked = [self.shortened(*checked), self.shortened(*reversed(checked))]
        return Apply(span, types[-1], op, checked)

    def shortened(self, value: Expression, other: Expression) -> Expression:
        """Where `CONVERT(X)` meets a `word(n)`, it sheds the zeros of the PEs past n."""
        is_converted = isinstance(value, Apply) and value.op is Op.TO_WORD
        if is_converted and isinstance(other, Read) and other.variable.bound:
            length = self.use(value.span, other.variable.bound)
            return Apply(value.span, WORD, Op.SHORTEN, [value, length])
        return value

    def _misfit(
        self, span: Span, op: Op, operands: Sequence[Expression], position: int, wanted: Type
    ) -> Expression:
        operand = operands[position]
        if op.spelling.isidentifier() and op.usage.startswith(op.spelling + "("):
            wanted = op.operands[position]
            role = f"argument {position + 1} of {op.usage}"
            if Counter(each.type for each in operands) == Counter(op.operands):
                message = f"the arguments of {op.spelling} are in the wrong order"
                return self.error(span, message, f"write {op.usage}")
        elif op.spelling.endswith((")", ":=")):
            stored = op.spelling.endswith(":=") and position == len(operands) - 1
            role = "the value stored here" if stored else "the index"
        else:
            nouns = " and ".join(_noun(operand) for operand in operands)
            help = advice.operator(op.spelling, operands, operand, wanted)
            return self.error(span, f"'{op.spelling}' cannot be applied to {nouns}", help)
        message = f"{role} must be {wanted.noun}, but this is {_noun(operand)}"
        return self.error(operand.span, message, advice.conversion(operand, wanted))

    def _call(
        self, span: Span, callee: Procedure, nodes: Sequence[syntax.Expression]
    ) -> Expression:
        self.state.called.append(callee)
        errors_before, parameters = len(self.errors), callee.declared_parameters
        if len(nodes) != len(parameters):
            return self._miscounted(span, callee, len(nodes))
        types = [parameter.type for parameter in parameters]
        values = [
            self.array_or_value(node) if parameter.store else self.value(node, parameter.type)
            for node, parameter in zip(nodes, parameters, strict=True)
        ]
        if not all(map(adapt, values, types)) and Counter(v.type for v in values) == Counter(types):
            message = f"the arguments of {callee.name} are in the wrong order"
            return self.error(span, message, self.state.declared_as(callee))
        arguments, stores, afterwards = [], [], []
        for parameter, value in zip(parameters, values, strict=True):
            role = f"parameter {parameter.name:.200} of {callee.name}"
            if parameter.store and (store := self.store_of(value, parameter, role)):
                stores.append(tree.Argument(parameter.store, store))
            elif not parameter.store:
                value = self.convert(value, parameter.type, role)
                value = self.table_argument(parameter, value, role)
            if parameter.role is Role.REFERENCE:
                value = self.lent(value, span)
                if isinstance(value, Apply) and value.op is Op.ELEMENT:
                    if tree.holder_of(value.operands[0]) in self.constant_arrays:
                        self.may_change(value.operands[0], f"the var {role}")
                elif value.type is not ERROR and self.may_change(value, f"the var {role}"):
                    afterwards += self.conformance(value)
            arguments.append(tree.Argument(parameter, value))
        if len(self.errors) > errors_before or len(arguments + stores) < len(callee.parameters):
            return Constant(span, ERROR, 0)
        if not callee.result:
            return tree.Call(span, NOTHING, callee, arguments + stores, None, afterwards)
        result = self.procedure.hidden(callee.result.type, span)
        result.sign, width = callee.result.sign, callee.result.width
        result.width = width if isinstance(width, Constant) else None
        return tree.Call(span, result.type, callee, arguments + stores, result, afterwards)

    def _miscounted(self, span: Span, callee: Procedure, given: int) -> Expression:
        expected = counted(len(callee.declared_parameters), "argument")
        message = f"{callee.name} takes {expected}, not {given}"
        return self.error(span, message, self.state.declared_as(callee))


def _is_table_search(symbol: Symbol) -> TypeGuard[Procedure]:
    is_routine = isinstance(symbol, Procedure) and symbol.span.source.library
    return is_routine and getattr(symbol, "name", "") in ("MIN", "MAX")


def _noun(value: Expression) -> str:
    if isinstance(value, Constant) and value.type is WORD and len(str(value.value)) == 1:
        return BIT.noun
    return value.type.noun
