"""Declarations: the variable that a type makes, what its size asks for, and constants."""

from starlang.base.text import counted
from starlang.lang import syntax, tree
from starlang.lang.advice import ABSENT_TYPES, near_name
from starlang.lang.check_names import CheckerState, ConstantArray
from starlang.lang.check_statements import StatementChecker
from starlang.lang.operations import (
    ARRAY,
    ERROR,
    INTEGER,
    SLICE,
    TABLE,
    WORD,
    Op,
    Sign,
    Type,
)
from starlang.lang.scalars import folded
from starlang.lang.scopes import BuiltIn
from starlang.lang.tree import Apply, Constant, Do, Procedure, Role, Variable, action, read

DeclaredType = syntax.TypeName | syntax.ArrayType

_SIGNS = {sign.value: sign for sign in Sign}
_TYPE_NAMES = {
    **{name: Type(name) for name in ("integer", "boolean", "bit", "slice", "word", "table")},
    **dict.fromkeys(_SIGNS, TABLE),
}


def declared_variable(
    name: syntax.Name, node: DeclaredType, role: Role, owner: Procedure, state: CheckerState
) -> Variable:
    is_array = isinstance(node, syntax.ArrayType)
    type_name = node.element if isinstance(node, syntax.ArrayType) else node.name
    spelling = type_name.text.lower()
    type, sign = _TYPE_NAMES.get(spelling, ERROR), _SIGNS.get(spelling)
    if is_array and type not in (INTEGER, TABLE, SLICE):
        help = "a table holds many words" if type is WORD else ABSENT_TYPES.get(spelling, "")
        state.error(type_name.span, "an array holds integers, tables or slices", help)
        type = INTEGER
    elif type is ERROR:
        help = ABSENT_TYPES.get(spelling) or near_name(type_name.text, _TYPE_NAMES)
        help = help or f"the types are {', '.join(_TYPE_NAMES)} and array"
        state.error(node.span, f"unknown type '{type_name.text}'", help)
    elif node.size and not sign and (is_array or not type.is_vector):
        help = "unsigned(n) has n columns" if type is TABLE else ""
        state.error(node.size.span, f"{type.noun} takes no size{' here' * is_array}", help)
    variable = Variable(name.text, ARRAY if is_array else type, role, owner, name.span)
    variable.sign, variable.is_sized = sign, bool(sign and node.size)
    if is_array and type is not INTEGER:
        variable.element = type
        variable.store = Variable(f"{name.text}.columns", TABLE, role, owner, name.span)
    return variable


class DeclarationChecker(StatementChecker):
    def definition(self, node: syntax.Definition) -> Constant:
        """The symbol for `const name = value`. An array's has its text, and the state its items."""
        span = node.name.span
        if node.type is None:
            return self.constant(node.value)._replace(span=span)
        declared = declared_variable(node.name, node.type, Role.LOCAL, self.procedure, self.state)
        if declared.type is not ARRAY or declared.store:
            help = "other constants take no type, as in 'const n = 8'"
            return self.error(node.type.span, "this constant must be an array of integers", help)
        assert isinstance(node.type, syntax.ArrayType)
        bounds = self._bounds(node.type)
        nodes = node.value.items if isinstance(node.value, syntax.Items) else [node.value]
        numbers = [
            folded(self.convert(self.constant(each), INTEGER, "a bound or an element"))
            for each in (*bounds, *nodes)
        ]
        known = [number for number in numbers if number is not None]
        if not bounds or known != numbers:
            return Constant(span, ERROR, 0)
        low, high, *items = known
        if len(items) != high - low + 1:
            count = counted(max(high - low + 1, 0), "element")
            message = f"the array has {count}, but this gives {counted(len(items), 'value')}"
            return self.error(node.value.span, message)
        self.state.constant_arrays[span] = ConstantArray(low, items)
        return Constant(span, ARRAY, f"({', '.join(map(str, items))})")

    def _bounds(self, node: syntax.ArrayType) -> list[syntax.Expression]:
        if len(node.bounds) == 1 and isinstance(node.bounds[0], syntax.Range):
            return [node.bounds[0].first, node.bounds[0].last]
        self.error(node.span, "an array has one range", "write array[1..n] of integer")
        return []

    def fix_constant_width(self, variable: Variable, node: DeclaredType) -> None:
        """Note the n of `unsigned(n)` or `signed(n)`, if it names nothing but constants."""
        if not variable.is_sized or variable.width or not node.size:
            return
        names = [part for part in syntax.nodes(node.size) if isinstance(part, syntax.Name)]
        symbols = [next(iter(self.scope.find(name.text).values()), None) for name in names]
        if all(isinstance(each, Constant | BuiltIn) for each in symbols):
            width = folded(self.value(node.size))
            variable.width = None if width is None else Constant(node.size.span, INTEGER, width)

    def sizing(self, variable: Variable, node: DeclaredType) -> list[tree.Statement]:
        """What a declared size asks for as the procedure starts."""
        span, steps = variable.span, list[tree.Statement]()
        if variable.type is ARRAY:
            assert isinstance(node, syntax.ArrayType)
            is_open = not node.bounds and variable.role is not Role.LOCAL
            if bounds := [] if is_open else self._bounds(node):
                ends = [self.typed(end, INTEGER, "a bound") for end in bounds]
                dimension = action(span, Op.DIMENSION, read(span, variable), *ends)
                steps.append(Do(span, dimension, implied=True))
            if variable.element is SLICE:
                return [*steps, self._fit_elements(variable, Constant(span, INTEGER, 1))]
        if node.size is None:
            return steps
        if variable.is_sized:
            return [*steps, *self._table_sizing(variable, node, node.size)]
        if variable.type is SLICE:
            return self._slice_sizing(variable, node.size)
        if variable.type is not WORD:
            return steps
        length = self._bind_size(variable, node.size, "a word's length")
        fit = action(span, Op.FIT, read(span, variable), read(span, length.variable))
        return [length, Do(span, fit, implied=True)]

    def _bind_size(self, variable: Variable, node: syntax.Expression, role: str) -> tree.Assign:
        """Keeps a size, which is an integer or a table's width, in the variable's `bound`."""
        size = self.value(node)
        if size.type is TABLE:
            size = Apply(size.span, INTEGER, Op.WIDTH, [size])
        variable.bound = variable.owner.hidden(INTEGER, variable.span)
        size = self.convert(size, INTEGER, role)
        return tree.Assign(variable.span, variable.bound, size, implied=True)

    def _slice_sizing(self, variable: Variable, size: syntax.Expression) -> list[tree.Statement]:
        table = self.typed(size, TABLE, "the size of a slice")
        if isinstance(table, tree.Read):
            variable.bound = table.variable
        elif table.type is not ERROR:
            self.error(table.span, "the size of a slice must be a table's name")
        span = variable.span
        steps = [] if variable.role is Role.LOCAL else self.conformance(read(span, variable))
        return [Do(span, step, implied=True) for step in steps]

    def _table_sizing(
        self, variable: Variable, node: DeclaredType, size: syntax.Expression
    ) -> list[tree.Statement]:
        span, steps = variable.span, list[tree.Statement]()
        self.fix_constant_width(variable, node)
        if not variable.width:
            steps.append(binding := self._bind_size(variable, size, "a table's width"))
            variable.width = binding.value
        table, width = read(span, variable), self.declared_width(span, variable)
        assert width
        if variable.store:
            return [*steps, self._fit_elements(variable, width)]
        if variable.role is Role.LOCAL or variable is variable.owner.result:
            return [*steps, Do(span, action(span, Op.RESIZE, table, width), implied=True)]
        if variable.role is Role.REFERENCE:
            steps.append(Do(span, self.operator(span, "FIT_WIDTH", table, width), implied=True))
        return [*steps, *self.after_change(table)]

    def _fit_elements(self, array: Variable, width: tree.Expression) -> Do:
        span, (widths, store) = array.span, self.whole_array(array.span, array)
        if array.role is Role.VALUE:
            return Do(span, self.operator(span, "KEEP_WIDTHS", widths, width), implied=True)
        return Do(span, self.operator(span, "FIT_WIDTHS", widths, store, width), implied=True)
