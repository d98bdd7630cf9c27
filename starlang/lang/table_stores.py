"""Stores into tables, and the elements of arrays of tables or slices, as calls of operators."""

from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.operations import ERROR, INTEGER, NOTHING, SLICE, TABLE, Op, Sign
from starlang.lang.scalars import folded
from starlang.lang.source import Span
from starlang.lang.table_operators import (
    TableOperators,
    is_operator,
    known_width,
    table_operands,
)
from starlang.lang.tree import Apply, Call, Do, Expression, Read, Role, Statement, Variable

_VIEWS = frozenset(
    {
        "SHIFTED_LEFT",
        "SHIFTED_RIGHT",
        "ROTATED",
        "TRIMMED",
        "JOINED",
        "WRAPPED",
        "FITTED",
        "ELEMENT",
    }
)
_NO_WIDTH = -1


class TableStores(TableOperators):
    outermost: Span | None = None
    """The call, operation or store that is the whole of the statement being checked."""
    before: list[Statement]
    after: list[Statement]
    """What must run before that statement and after it, to lend it elements of arrays."""

    def store(self, span: Span, target: Read, value: Expression) -> Expression:
        """`F := value`. What an operator works out is written straight to F."""
        width = self.declared_width(span, target.variable)
        value = self._converted(span, self.as_table(value), tree.sign_of(target), width)
        if isinstance(value, Call) and _is_computed(value):
            return self._into(value, target)
        return tree.action(span, Op.COPY_TABLE, target, value)

    def masked_store(
        self, span: Span, target: Read, mask: Expression, value: Expression, is_plain_sum: bool
    ) -> Expression:
        """`F[mask] := value`. A plain sum is one with no `WRAP` or view around it."""
        if not isinstance(mask, Read):
            rows = self.procedure.hidden(SLICE, mask.span)
            self.before.append(tree.Assign(span, rows, mask))
            mask = tree.read(mask.span, rows)
        _check_only(value, mask)
        if is_plain_sum and _adds_constant_to(target.variable, value):
            # It leaves the other rows as they are, so nothing needs to be merged.
            assert isinstance(value, Call)
            value.arguments[-2].value = mask
            return self.store(span, target, value)
        name = "MERGE" if value.type is TABLE else "MERGE_CONSTANT"
        width = self.declared_width(span, target.variable) or _NO_WIDTH
        sign = self.is_signed(target)
        return self.operator(span, name, mask, *self.operand(value), sign, width, target)

    def _converted(
        self, span: Span, value: Expression, sign: Sign | None, width: Expression | None
    ) -> Expression:
        is_signed, columns = sign is Sign.SIGNED, width and folded(width)
        has_width = width is None or (columns is not None and columns == known_width(value))
        if has_width and self.is_signed(value) == is_signed:
            return value
        given = *self.operand(value), is_signed, width or _NO_WIDTH
        return self.operator(span, "FITTED", *given, is_signed=is_signed)

    def _into(self, call: Call, target: Read) -> Call:
        """The call of a function, with `target` in place of its hidden result."""
        assert call.result and call.procedure.result
        locals = self.procedure.locals
        # It is among the last, and `remove` would search from the first.
        del locals[next(at for at in reversed(range(len(locals))) if locals[at] is call.result)]
        arguments = [*call.arguments, tree.Argument(call.procedure.result, target)]
        return call._replace(type=NOTHING, arguments=arguments, result=None)

    def table_argument(self, parameter: Variable, value: Expression, role: str) -> Expression:
        """Refuses the wrong sign. A number passed by value takes a width that is a constant."""
        wanted, given = parameter.sign, tree.sign_of(value)
        if wanted is None or given is None or value.type is not TABLE:
            return value
        if given is not wanted:
            help = (
                f"store it in a variable of type {wanted.value} to keep its numbers, "
                f"or write AS_{wanted.name}(...) to keep its bits"
            )
            message = f"{role} must be {wanted.value}, but this is {given.value}"
            return self.error(value.span, message, help)
        if parameter.role is Role.VALUE and isinstance(parameter.width, tree.Constant):
            return self._converted(value.span, value, wanted, parameter.width)
        return value

    # Arrays of tables and slices

    def whole_array(self, span: Span, array: Variable) -> tuple[Read, Read]:
        assert array.store
        return self.use(span, array), self.use(span, array.store)

    def element(self, span: Span, array: Variable, index: Expression) -> Call:
        name = "ELEMENT" if array.element is TABLE else "SLICE_ELEMENT"
        width = array.width and folded(array.width)
        call = self.operator(span, name, *self.whole_array(span, array), index, width=width)
        assert call.result
        call.result.sign = array.sign
        return call

    def lent(self, target: Expression, changer: Span, is_read: bool = True) -> Expression:
        """For an element that is to change, a hidden variable that is then stored back in it."""
        if not isinstance(target, Call) or not is_operator(target):
            return target
        if target.procedure.name not in ("ELEMENT", "SLICE_ELEMENT"):
            return target
        if changer != self.outermost:
            message = "this element cannot be changed from inside an expression"
            return self.error(target.span, message, "change it in a statement of its own")
        span, (whole, _, index) = target.span, target.arguments
        array = tree.holder_of(whole.value)
        assert array and target.result
        place, position = target.result, self.procedure.hidden(INTEGER, span)
        place.width, place.bound = array.width, array.bound
        self.before.append(tree.Assign(span, position, index.value))
        index.value = tree.read(span, position)
        if is_read:
            self.before.append(Do(span, target, implied=True))
        name, given = f"PUT_{target.procedure.name}", self.whole_array(span, array)
        back = self.operator(span, name, *given, tree.read(span, position), tree.read(span, place))
        self.after.append(Do(span, back, implied=True))
        return tree.read(span, place)

    def store_of(self, value: Expression, wanted: Variable, role: str) -> Read | None:
        """The table behind an array that is given for `wanted`, if it is of the right type."""
        given = tree.holder_of(value)
        if not given or given.type_name != wanted.type_name:
            if value.type is not ERROR:
                self.error(value.span, f"{role} must be an {wanted.type_name}")
            return None
        if wanted.is_sized != given.is_sized and (wanted.is_sized or wanted.role is Role.REFERENCE):
            message = (
                f"only one of this array and {role.removeprefix('a value for ')} declares a width"
            )
            self.error(value.span, message, "declare it for both, or for neither")
            return None
        return self.whole_array(value.span, given)[1]


def _adds_constant_to(table: Variable, value: Expression) -> bool:
    """Whether `value` is the table plus or minus a word or an integer."""
    if not isinstance(value, Call) or value.procedure.name != "PLUS_CONSTANT":
        return False
    given = {argument.parameter.name: argument.value for argument in value.arguments}
    operand = given["A"]
    is_same = isinstance(operand, Read) and operand.variable is table and not operand.as_sign
    return is_same and not folded(given["minusA"])


@any_depth
def _is_computed(value: Expression) -> bool:
    """Whether an operator writes all its columns. A view of a variable's must be copied."""
    if not isinstance(value, Call) or not is_operator(value):
        return False
    return value.procedure.name not in _VIEWS or all(map(_is_computed, table_operands(value)))


@any_depth
def _check_only(value: Expression, mask: Read) -> None:
    """Have the operators in `value` fault only in the rows of `mask`."""
    if isinstance(value, Call) and is_operator(value):
        if value.arguments[-1].parameter.name == "Skipped":
            value.arguments[-1].value = Apply(mask.span, SLICE, Op.NOT, [mask])
        for operand in table_operands(value):
            _check_only(operand, mask)
