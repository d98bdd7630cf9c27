"""Turns an operator on tables, with checked operands, into a call of the routine that does it.

The routines are in stdlib/built_in/operators.star, whose header says how operands are passed.
A call's hidden result carries the value's sign, and its width where that is known before the run.
"""

import re
from collections.abc import Sequence

from starlang.lang import tree
from starlang.lang.check_names import NameChecker
from starlang.lang.depth import any_depth
from starlang.lang.limits import MAX_INTEGER
from starlang.lang.operations import (
    BOOLEAN,
    INTEGER,
    NOTHING,
    SLICE,
    TABLE,
    TABLE_FUNCTIONS,
    WORD,
    Op,
    Sign,
)
from starlang.lang.scalars import folded
from starlang.lang.source import Span
from starlang.lang.tree import Apply, Argument, Call, Constant, Expression, Procedure, Read

NUMBER_TYPES = frozenset({TABLE, WORD, INTEGER})
"""What can be an operand, or be stored in a table."""

_GATES = ("and", "or", "xor")
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "<>": "<>"}
_BINARY = (*_GATES, *_MIRRORED, "+", "-", "*", "div", "mod", "min", "max")
_NEVER_NEGATIVE = (Op.WIDTH, Op.LENGTH, Op.NUMB, Op.FND, Op.STEP, Op.ORD, Op.BIT_ORD, Op.ABS)
_KEEP_NATURAL = (Op.PLUS, Op.TIMES, Op.DIV, Op.LESSER, Op.INTEGER_OR, Op.INTEGER_XOR)


class TableOperators(NameChecker):
    def operator(
        self,
        span: Span,
        name: str,
        *given: Expression | int,
        is_signed: int = False,
        width: int | None = None,
    ) -> Call:
        """A call of the routine `name`. Its `limit`, if it has one, is left out of `given`."""
        callee = self.state.operators().symbols[name]
        assert isinstance(callee, Procedure)
        self.state.called.append(callee)
        values = [*given, MAX_INTEGER] if _has_limit(callee) else given
        arguments = [
            Argument(parameter, _constant(span, value, parameter.type is BOOLEAN))
            for parameter, value in zip(callee.parameters, values, strict=True)
        ]
        if not callee.result:
            return Call(span, NOTHING, callee, arguments, None, [])
        result = self.procedure.hidden(callee.result.type, span)
        if result.type is TABLE:
            result.sign = Sign.SIGNED if is_signed else Sign.UNSIGNED
            result.width = None if width is None else Constant(span, INTEGER, width)
        return Call(span, result.type, callee, arguments, result, [])

    def is_signed(self, value: Expression) -> bool:
        """An integer counts as signed unless its form shows that it cannot be negative."""
        if value.type is INTEGER:
            number = folded(value)
            return not self._is_natural(value) if number is None else number < 0
        if isinstance(value, Apply) and value.op is Op.ROW:
            value = value.operands[1]
        return tree.sign_of(value) is Sign.SIGNED

    @any_depth
    def _is_natural(self, value: Expression) -> bool:
        if not isinstance(value, Apply) or value.op is Op.MINUS:
            number = folded(value)
            return number is not None and number >= 0
        if value.op is Op.ELEMENT:
            holder = tree.holder_of(value.operands[0])
            return holder in self.constant_arrays and min(self.constant_arrays[holder].items) >= 0
        natural = map(self._is_natural, value.operands)
        if value.op in (Op.SHL, Op.SHR, Op.MOD):
            return next(natural)
        if value.op in (Op.INTEGER_AND, Op.LARGER):
            return any(natural)
        return value.op in _NEVER_NEGATIVE or (value.op in _KEEP_NATURAL and all(natural))

    def operand(self, value: Expression) -> tuple[Expression, int]:
        """A table, or the array of a constant's bits; and 1 if it is signed."""
        sign = int(self.is_signed(value))
        if isinstance(value, Apply) and re.fullmatch(r"(?i)not[\s(]*[01][\s)]*", value.span.text):
            help = "to flip all the bits of i, write -1 - i; WRAP(-1, n) is n ones"
            self.error(value.span, "this flips a single bit, not a row of the table", help)
        if value.type is WORD:
            return self.operator(value.span, "WORD_DIGITS", value, sign), sign
        if value.type is INTEGER:
            return self.operator(value.span, "DIGITS", value), sign
        return value, sign

    def as_table(self, value: Expression) -> Expression:
        """A word or an integer in every row, or a slice as one column."""
        if value.type is TABLE:
            return value
        if value.type is SLICE:
            return self.operator(value.span, "ONE_COLUMN", value, width=1)
        digits, sign = self.operand(value)
        width = known_width(value)
        return self.operator(value.span, "FILLED", digits, sign, is_signed=sign, width=width)

    def on_tables(
        self, span: Span, spelling: str, operands: Sequence[Expression]
    ) -> Expression | None:
        """The operator of this spelling that takes tables or signed words, if it fits."""
        types = [operand.type for operand in operands]
        if spelling == "ORD" and types == [WORD] and self.is_signed(operands[0]):
            return self.operator(span, "SIGNED_ORD", *operands)
        if TABLE not in types or not NUMBER_TYPES.issuperset(types):
            return None
        if spelling in _MIRRORED:
            return self._comparison(span, spelling, *operands)
        if spelling in _BINARY:
            return self._arithmetic(span, spelling, *operands)
        first, sign = operands[0], int(self.is_signed(operands[0]))
        width = known_width(first)
        match spelling, types[1:]:
            case "not", []:
                return self.operator(
                    span, "COMPLEMENT", first, sign, is_signed=sign, width=width or None
                )
            case "abs", []:
                if not sign:  # A free view, but a use all the same, for the warnings on signs.
                    return self._shifted(span, "SHL", first, Constant(span, INTEGER, 0))
                return self.operator(span, "MAGNITUDE", first, sign, width=width)
            case "SHL" | "SHR", [count] if count is INTEGER:
                return self._shifted(span, spelling, *operands)
            case "TRIM", [last, table] if first.type is last is INTEGER and table is TABLE:
                i, j = folded(first), folded(operands[1])
                width = None if i is None or j is None else j - i + 1
                return self.operator(span, "TRIMMED", *operands, width=width)
        return None

    def _arithmetic(
        self, span: Span, symbol: str, left: Expression, right: Expression
    ) -> Expression:
        is_signed = self.is_signed(left) or self.is_signed(right)
        width = self._common_width(left, right)
        if symbol in ("div", "mod", "min", "max"):
            both = *self.operand(self.as_table(left)), *self.operand(self.as_table(right))
            if symbol in ("min", "max"):
                is_max = symbol == "max"
                return self.operator(
                    span, "EXTREME", *both, is_max, is_signed=is_signed, width=width
                )
            name, sign = ("QUOTIENT", is_signed) if symbol == "div" else ("REMAINDER", both[1])
            return self.operator(span, name, *both, self.operator(span, "NO_ROWS"), is_signed=sign)
        is_swapped, has_constant = left.type is not TABLE, left.type is not right.type
        more: list[Expression | int] = []
        if symbol in _GATES:
            name, more = "BITWISE_CONSTANT" if has_constant else "BITWISE", [_GATES.index(symbol)]
        elif symbol == "*":
            name, widths = "TIMES_CONSTANT" if has_constant else "PRODUCT", _widths(left, right)
            width = widths and sum(widths)
        else:
            is_minus = symbol == "-"
            name, is_signed = "DIFFERENCE" if is_minus else "SUM", is_signed or is_minus
            width = None if width is None else width + 1
            if has_constant:
                name, rows = "PLUS_CONSTANT", self.operator(span, "ALL_ROWS")
                more = [is_minus and is_swapped, is_minus and not is_swapped, rows]
        table, other = (right, left) if is_swapped else (left, right)
        both = *self.operand(table), *self.operand(other)
        return self.operator(span, name, *both, *more, is_signed=is_signed, width=width)

    def _common_width(self, left: Expression, right: Expression) -> int | None:
        """The columns that hold every value of both, if that is known."""
        widths, signs = _widths(left, right), (self.is_signed(left), self.is_signed(right))
        if widths is None:
            return None
        return max(width - sign for width, sign in zip(widths, signs, strict=True)) + max(signs)

    def _comparison(
        self, span: Span, symbol: str, left: Expression, right: Expression
    ) -> Expression:
        if left.type is not TABLE:
            symbol, left, right = _MIRRORED[symbol], right, left
        table, (other, sign) = self.operand(left), self.operand(right)
        is_constant = right.type is not TABLE
        if symbol in ("=", "<>"):
            name, more = ("EQUALS_CONSTANT", []) if is_constant else ("DIFFERS", [sign])
            is_negated = (symbol == "=") != is_constant
        else:
            is_negated = symbol.startswith("<") == is_constant
            or_equal = symbol.endswith("=") != is_negated
            name, more = "BELOW", [sign, or_equal]
            if is_constant:
                name, more = "ABOVE_CONSTANT", [or_equal]
        call = self.operator(span, name, *table, other, *more)
        return Apply(span, SLICE, Op.NOT, [call]) if is_negated else call

    def _shifted(self, span: Span, name: str, table: Expression, count: Expression) -> Expression:
        sign, width, places = int(self.is_signed(table)), known_width(table), folded(count)
        if width is None or places is None:
            width = None
        else:
            width = width + places if name == "SHL" else max(width - places, sign)
        if name == "SHL":
            return self.operator(span, "SHIFTED_LEFT", table, count, is_signed=sign, width=width)
        return self.operator(span, "SHIFTED_RIGHT", table, sign, count, is_signed=sign, width=width)

    def table_function(self, span: Span, name: str, operands: Sequence[Expression]) -> Expression:
        """One of `TABLE_FUNCTIONS`, whose operands have no errors."""
        types = [operand.type for operand in operands]
        # An integer has no width of its own, so its bits cannot be rotated, joined or reread.
        have_widths = [type in (TABLE, WORD, SLICE) for type in types]
        if name == "MAJ" and types == [SLICE] * 3:
            return self.operator(span, name, *operands)
        if name == "WRAP" and types[1:] == [INTEGER] and types[0] in NUMBER_TYPES:
            return self._wrapped(span, self.as_table(operands[0]), operands[1])
        if name in ("ROL", "ROR") and types[1:] == [INTEGER] and have_widths[0]:
            table, way = self.as_table(operands[0]), 1 if name == "ROL" else -1
            sign, width = self.is_signed(table), known_width(table)
            return self.operator(
                span, "ROTATED", table, way, operands[1], is_signed=sign, width=width
            )
        if name == "CONCAT" and len(types) > 1 and all(have_widths):
            joined, *rest = map(self.as_table, operands)
            for part in rest:
                widths = _widths(joined, part)
                joined = self.operator(span, "JOINED", joined, part, width=widths and sum(widths))
            return joined
        if name in ("AS_SIGNED", "AS_UNSIGNED") and have_widths == [True]:
            [value] = operands
            is_word_variable = isinstance(value, Read) and value.type is WORD
            value = value if is_word_variable else self.as_table(value)
            return _read_as(span, value, Sign[name.removeprefix("AS_")])
        usage, summary = TABLE_FUNCTIONS[name]
        return self.error(span, f"these arguments do not fit {name}", f"write {usage}. {summary}")

    def _wrapped(self, span: Span, table: Expression, count: Expression) -> Expression:
        if _is_repeatable(count):
            _narrow(table, count)
        width = folded(count)
        if width is not None and known_width(table) == width:
            return _read_as(span, table, Sign.UNSIGNED)
        return self.operator(span, "WRAPPED", *self.operand(table), count, width=width)


def is_operator(value: Expression) -> bool:
    return isinstance(value, Call) and value.procedure.span.source.is_operators


def table_operands(call: Call) -> list[Expression]:
    return [each.value for each in call.arguments if each.parameter.type is TABLE]


def known_width(value: Expression) -> int | None:
    """The columns that a value has as a table, if they are known before the run."""
    if value.type is INTEGER:
        number = folded(value)
        if number is None:
            return None
        return max(max(number, ~number).bit_length(), 1) + (number < 0)
    holder = tree.holder_of(value)
    return folded(holder.width) if holder and holder.width else None


def _widths(left: Expression, right: Expression) -> tuple[int, int] | None:
    first, second = known_width(left), known_width(right)
    return (first, second) if first and second else None


def _constant(span: Span, value: Expression | int, is_boolean: bool) -> Expression:
    if not isinstance(value, int):
        return value
    return Constant(span, BOOLEAN, bool(value)) if is_boolean else Constant(span, INTEGER, +value)


def _has_limit(routine: Procedure) -> bool:
    return any(parameter.name == "limit" for parameter in routine.parameters)


def _read_as(span: Span, value: Expression, sign: Sign) -> Expression:
    if isinstance(value, Read):
        return value._replace(span=span, as_sign=sign)
    assert isinstance(value, Call) and value.result
    value.result.sign = sign
    return value


def _is_repeatable(value: Expression) -> bool:
    """Whether working it out again is free, and gives the same integer."""
    return all(
        isinstance(node, Read | Constant)
        or (isinstance(node, Apply) and not node.op.cost and node.op.changes is None)
        for node in tree.walk(value)
    )


@any_depth
def _repeated(value: Expression) -> Expression:
    """A copy, since a node stands in only one place of the tree."""
    if isinstance(value, Apply):
        return value._replace(operands=[_repeated(operand) for operand in value.operands])
    return value


@any_depth
def _narrow(value: Expression, limit: Expression) -> None:
    """Have the operators in `value` work out no more than its last `limit` bits."""
    if not isinstance(value, Call) or not is_operator(value) or not _has_limit(value.procedure):
        return
    assert value.result
    old, new = folded(value.arguments[-1].value), folded(limit)
    if old != MAX_INTEGER and (old is None or new is None or new >= old):
        return
    value.arguments[-1].value = _repeated(limit)
    for operand in table_operands(value):
        _narrow(operand, limit)
    # No such operator gives fewer columns than an operand has.
    own, widths = known_width(value), [known_width(each) or 0 for each in table_operands(value)]
    value.result.width = None
    if new is not None and (own is not None or max(widths) >= new):
        value.result.width = Constant(value.span, INTEGER, new if own is None else min(own, new))
