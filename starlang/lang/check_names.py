"""What every part of the checker needs: names resolved, errors gathered, and variables used."""

from collections import deque
from collections.abc import Callable
from functools import cache
from itertools import islice
from typing import NamedTuple

from starlang.lang import advice, syntax, tree
from starlang.lang.operations import ERROR, INTEGER, SLICE, TABLE, Op
from starlang.lang.scopes import Scope, Symbol
from starlang.lang.source import Diagnostic, Span
from starlang.lang.tree import Apply, Constant, Expression, Procedure, Read, Variable

# Finding a near name is slow, and of no use in a file with this many faults.
_MOST_SUGGESTIONS = 50


class ConstantArray(NamedTuple):
    low: int
    items: list[int]


class CheckerState:
    """What the checkers of all procedures share."""

    def __init__(
        self, unit_with: Callable[[str], str | None], operators: Callable[[], Scope]
    ) -> None:
        self.unit_with = unit_with
        """The name of the library unit that has a routine of this name, if any has."""
        self.operators = cache(operators)
        """The routines behind the operators on tables. The first call loads them."""
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []
        self.meanings: dict[Span, Symbol | syntax.Unit] = {}
        self.called: deque[Procedure] = deque()
        self.declared_as = cache(advice.declared_as)
        self.constant_arrays: dict[Span, ConstantArray] = {}
        """By the place where each is declared."""

    def error(self, span: Span, message: str, help: str = "") -> Constant:
        self.errors.append(Diagnostic(span, message, help))
        return Constant(span, ERROR, 0)


class NameChecker:
    """Checks the names in the last of the `enclosing` procedures."""

    def __init__(self, enclosing: list[Procedure], scope: Scope, state: CheckerState) -> None:
        self.enclosing, self.procedure, self.scope = enclosing, enclosing[-1], scope
        self.state, self.errors, self.error = state, state.errors, state.error
        self.counters: set[Variable] = set()
        self.prologue: list[tree.Statement] = []
        """What must run before the procedure's body: it fills the constant arrays that it uses."""
        self.constant_arrays: dict[Variable, ConstantArray] = {}
        self._copies: dict[Span, Variable] = {}
        self._unknown: set[str] = set()

    def resolve(self, name: syntax.Name) -> Symbol:
        found = self.scope.find(name.text)
        if len(found) > 1:
            choices = " or ".join(f"'{spelling}'" for spelling in islice(found, 4))
            return self.error(name.span, f"'{name.text}' could mean {choices}", "spell it exactly")
        if found:
            [symbol] = found.values()
            self.state.meanings[name.span] = symbol
            return symbol
        if name.text in self._unknown:
            return Constant(name.span, ERROR, 0)
        self._unknown.add(name.text)
        help = self._advice_on(name) if len(self.errors) < _MOST_SUGGESTIONS else ""
        return self.error(name.span, f"unknown name '{name.text}'", help)

    def _advice_on(self, unknown: syntax.Name) -> str:
        is_called = unknown.span.source.text[unknown.span.end :].lstrip().startswith("(")
        if is_called and (unit := self.state.unit_with(unknown.text)):
            return f"the library has it: write 'uses {unit};' at the top of the file"
        return advice.unknown_name(unknown.text, self.scope.visible_names())

    def own_result(self, symbol: Symbol | None) -> Variable | None:
        """Inside a function, its name also stands for its result."""
        return symbol.result if isinstance(symbol, Procedure) and symbol in self.enclosing else None

    def use(self, span: Span, variable: Variable) -> Read:
        variable.captured |= variable.owner is not self.procedure
        return tree.read(span, variable)

    def use_constant_array(self, span: Span, constant: Constant) -> Read:
        """Each procedure has its own hidden copy, so the engines know only variables."""
        if constant.span not in self._copies:
            copy = self._copies[constant.span] = self.procedure.hidden(constant.type, span)
            low, items = self.constant_arrays[copy] = self.state.constant_arrays[constant.span]
            for op, numbers in ((Op.DIMENSION, [low, low + len(items) - 1]), (Op.FILL, items)):
                operands = [Constant(span, INTEGER, number) for number in numbers]
                step = tree.action(span, op, tree.read(span, copy), *operands)
                self.prologue.append(tree.Do(span, step, implied=True))
        return tree.read(span, self._copies[constant.span])

    def may_change(self, target: Expression, changer: str) -> bool:
        if not isinstance(target, Read):
            kind = "a constant" if isinstance(target, Constant) else "a value"
            message = f"{changer} needs a variable to change, but this is {kind}"
            is_named = isinstance(target, Constant) and target.span.text.isidentifier()
            help = "to change it, declare it after 'var'" if is_named else "give a variable here"
            self.error(target.span, message, help)
        elif target.variable in self.constant_arrays:
            message = f"{changer} needs a variable to change, but this is a constant"
            self.error(target.span, message, "to change it, declare it after 'var'")
        elif target.variable in self.counters:
            message = f"'{target.variable.name}' counts a 'for' loop, and cannot change inside it"
            self.error(target.span, message, "use another variable, or a 'while' loop")
        else:
            return True
        return False

    def declared_width(self, span: Span, table: Variable) -> Expression | None:
        """The n of `unsigned(n)` or `signed(n)`, as it was when its procedure started."""
        return self.use(span, table.bound) if table.bound else table.width

    def conformance(self, changed: Expression) -> list[Apply]:
        """What keeps a variable within its declared size once it has changed."""
        if not isinstance(changed, Read):
            return []
        span, variable = changed.span, changed.variable
        if changed.type is TABLE and (width := self.declared_width(span, variable)):
            return [tree.action(span, Op.KEEP_WIDTH, changed, width)]
        if not changed.type.is_vector or variable.bound is None:
            return []
        op = Op.CLIP if changed.type is SLICE else Op.KEEP_LENGTH
        return [tree.action(span, op, changed, self.use(span, variable.bound))]
