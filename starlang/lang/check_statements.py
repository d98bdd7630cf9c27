"""Statements: check each, and put in what declarations imply."""

from collections.abc import Sequence
from itertools import pairwise

from starlang.lang import syntax, tree
from starlang.lang.check_expressions import ExpressionChecker
from starlang.lang.depth import any_depth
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
    TEXT,
    WORD,
    Op,
)
from starlang.lang.overloads import adapt
from starlang.lang.scopes import PRINTING_NAMES, BuiltIn
from starlang.lang.source import Span
from starlang.lang.table_operators import NUMBER_TYPES
from starlang.lang.tree import (
    Apply,
    Constant,
    Do,
    Expression,
    Piece,
    Read,
    Statement,
    Variable,
    action,
)


class StatementChecker(ExpressionChecker):
    @any_depth
    def block(self, nodes: Sequence[syntax.Statement]) -> list[Statement]:
        return [statement for node in nodes for statement in self._statement(node)]

    def _statement(self, node: syntax.Statement) -> list[Statement]:
        match node:
            case syntax.Block():
                return self.block(node.body)
            case syntax.Assignment() | syntax.Invocation():
                self.outermost, self.before, self.after = node.span, [], []
                if isinstance(node, syntax.Assignment):
                    own = self._assignment(node)
                else:
                    own = self._invocation(node)
                return [*self.before, *own, *self.after]
            case syntax.If():
                condition, then = self._condition(node.condition), self.block(node.then)
                return [tree.If(node.span, condition, then, self.block(node.otherwise))]
            case syntax.Case():
                return [self._case(node)]
            case syntax.While():
                condition = self._condition(node.condition)
                return [tree.While(node.span, condition, self.block(node.body))]
            case syntax.Repeat():
                body = self.block(node.body)
                return [tree.Repeat(node.span, body, self._condition(node.condition))]
            case syntax.For():
                return self._for(node)

    def _condition(self, node: syntax.Expression) -> Expression:
        return self.typed(node, BOOLEAN, "a condition")

    def _do(self, span: Span, effect: Expression) -> list[Statement]:
        statements: list[Statement] = [Do(span, effect)]
        if isinstance(effect, Apply) and effect.op.changes is not None:
            statements += self.after_change(effect.operands[effect.op.changes])
        return statements

    def after_change(self, changed: Expression) -> list[Statement]:
        return [Do(step.span, step, implied=True) for step in self.conformance(changed)]

    def _assignment(self, node: syntax.Assignment) -> list[Statement]:
        span = node.span
        if isinstance(node.target, syntax.Application):
            return self._partial_store(span, node.target, node.value)
        assert isinstance(node.target, syntax.Name)
        symbol = self.resolve(node.target)
        if isinstance(symbol, tree.Procedure | BuiltIn) and not self.own_result(symbol):
            target: Expression = self.error(
                node.target.span,
                f"'{node.target.text}' is not a variable: it names the routine {symbol.name}",
                "declare a variable of that name, or use another",
            )
        else:
            target = self.array_or_value(node.target)
        if isinstance(target, Read) and target.variable.store:
            return self._copy_of_tables(span, target.variable, self.array_or_value(node.value))
        if target.type.is_scalar:
            self.outermost = node.value.span  # As in `k := STEP(S[i])`.
        return self._whole_store(span, target, node.value)

    def _stored(self, target: Expression, node: syntax.Expression) -> Expression:
        value = self.value(node, target.type)
        if target.type is TABLE and value.type in NUMBER_TYPES:
            return value
        return self.convert(value, target.type, f"a value for '{target.span.text}'")

    def _whole_store(
        self, span: Span, target: Expression, node: syntax.Expression
    ) -> list[Statement]:
        value = self._stored(target, node)
        if target.type is ERROR or not self.may_change(target, "':='"):
            return []
        assert isinstance(target, Read)
        if target.type is TABLE and value.type is not ERROR:
            return [Do(span, self.store(span, target, value))]
        if target.type in (TABLE, ARRAY):
            return [Do(span, action(span, Op.COPY_ARRAY, target, value))]
        value = self.shortened(value, target)
        is_plain = isinstance(value, Read | Constant) or getattr(value, "op", None) is Op.PAD
        if target.type.is_vector and is_plain:
            value = Apply(span, value.type, Op.MOVE, [value])
        return [tree.Assign(span, target.variable, value), *self.after_change(target)]

    def _copy_of_tables(self, span: Span, array: Variable, value: Expression) -> list[Statement]:
        """`A := B`, on arrays of tables or slices."""
        source = self.store_of(value, array, f"a value for '{array.name}'")
        if source is None:
            return []
        widths, store = self.whole_array(span, array)
        steps: list[Expression] = [
            action(span, Op.COPY_ARRAY, widths, value),
            action(span, Op.COPY_TABLE, store, source),
        ]
        if width := self.declared_width(span, array):
            steps.append(self.operator(span, "KEEP_WIDTHS", widths, width))
        return [Do(span, step) for step in steps]

    def _partial_store(
        self, span: Span, target: syntax.Application, value: syntax.Expression
    ) -> list[Statement]:
        """`X(i) :=`, `A[i] :=`, `F[X] :=`, `COL(j, T) :=` or `ROW(i, T) :=`."""
        symbol = self.resolve(target.head) if isinstance(target.head, syntax.Name) else None
        if isinstance(symbol, BuiltIn):
            return self._do(span, self._row_or_column_store(span, symbol.name, target, value))
        head = self.array_or_value(target.head)
        if isinstance(head, Read) and head.variable.store:
            place = self.lent(self.indexed(span, target, head), span, is_read=False)
            return self._whole_store(span, place, value)
        if head.type is TABLE and len(target.arguments) == 1:
            mask = adapt(self.value(target.arguments[0], SLICE), SLICE)
            if mask is not None:
                head = self.lent(head, span)
                stored = self._stored(head, value)
                if ERROR in (mask.type, stored.type) or not self.may_change(head, "':='"):
                    return []
                assert isinstance(head, Read)
                is_sum = isinstance(value, syntax.Operator) and len(value.operands) == 2
                return [Do(span, self.masked_store(span, head, mask, stored, is_sum))]
        return self._do(span, self.indexed(span, target, head, value))

    def _row_or_column_store(
        self, span: Span, name: str, target: syntax.Application, value: syntax.Expression
    ) -> Expression:
        place = self.expression(target)
        stored = self.value(value, place.type)
        if place.type is ERROR:
            return place
        if not isinstance(place, Apply) or f"{name}:=" not in OVERLOADS:
            help = "only a variable, a component, COL(j, T) and ROW(i, T) can be assigned"
            return self.error(target.span, f"cannot assign to {name}", help)
        return self.apply(span, f"{name}:=", [*place.operands, stored])

    def _invocation(self, node: syntax.Invocation) -> list[Statement]:
        call = node.call
        head, arguments = call[1:] if isinstance(call, syntax.Application) else (call, [])
        symbol = self.resolve(head) if isinstance(head, syntax.Name) else None
        if isinstance(symbol, BuiltIn) and symbol.name in PRINTING_NAMES:
            return self._printing(node.span, symbol.name, arguments)
        if symbol == BuiltIn("exit"):
            if arguments:
                help = "a function gives its result by assigning to its own name"
                self.error(node.span, "exit takes no arguments", help)
            return [tree.Exit(node.span)]
        effect = self.expression(call)
        has_effect = isinstance(effect, Apply) and effect.op.changes is not None
        if effect.type not in (NOTHING, ERROR) and not has_effect:
            help = "assign it to a variable with ':='"
            self.error(node.span, f"this gives {effect.type.noun}, which nothing uses", help)
        return self._do(node.span, effect)

    def _printing(self, span: Span, name: str, nodes: list[syntax.Expression]) -> list[Statement]:
        def text(characters: str) -> Piece:
            return Piece(Constant(span, TEXT, characters), Constant(span, INTEGER, 0))

        if name in ("write", "writeln"):
            pieces = [self._piece(node) for node in nodes]
            return [tree.Write(span, [*pieces, text("\n")] if name == "writeln" else pieces)]
        if not nodes:
            self.error(span, f"{name} needs a condition", f"write {name}(condition, 'message')")
            return []
        condition = self._condition(nodes[0])
        is_assumption = name == "assume"
        usual = text("assumption failed" if is_assumption else "assertion failed")
        message = [self._piece(node) for node in nodes[1:]] or [usual]
        return [tree.Assert(span, condition, message, is_assumption)]

    def _piece(self, node: syntax.Expression) -> Piece:
        width: Expression = Constant(node.span, INTEGER, 0)
        if isinstance(node, syntax.Padded):
            width = self.typed(node.width, INTEGER, "a width")
            node = node.value
        value = self.value(node)
        if isinstance(value, Constant) and value.type is WORD:
            value = value._replace(type=TEXT)
        return Piece(value, width)

    def _for(self, node: syntax.For) -> list[Statement]:
        counter = self.typed(node.counter, INTEGER, "a loop's counter")
        first = self.typed(node.first, INTEGER, "a loop's bound")
        last = self.typed(node.last, INTEGER, "a loop's bound")
        if counter.type is ERROR or not self.may_change(counter, "'for'"):
            self.block(node.body)
            return []
        assert isinstance(counter, Read)
        self.counters.add(counter.variable)
        body = self.block(node.body)
        self.counters.remove(counter.variable)
        return [tree.For(node.span, counter.variable, first, last, node.step, body)]

    def _case(self, node: syntax.Case) -> Statement:
        selector = self.value(node.selector)
        if selector.type not in (INTEGER, BOOLEAN, BIT):
            selector = self.convert(selector, INTEGER, "the selector of 'case'")

        def label(node: syntax.Expression) -> int | None:
            value = self.convert(self.constant(node), selector.type, "a label of this 'case'")
            is_valid = isinstance(value, Constant) and value.type.is_scalar
            return int(value.value) if isinstance(value, Constant) and is_valid else None

        arms, taken = [], []
        for labels, body in node.arms:
            ranges = []
            for item in labels:
                first = label(item.first if isinstance(item, syntax.Range) else item)
                last = label(item.last) if isinstance(item, syntax.Range) else first
                if first is None or last is None:
                    continue
                if first > last:
                    self.error(item.span, "this range is empty", "put the lower bound first")
                ranges.append((first, last))
                taken.append((first, last, item.span))
            arms.append(tree.Arm(ranges, self.block(body)))
        for earlier, later in pairwise(sorted(taken, key=lambda label: label[0])):
            if later[0] <= earlier[1]:
                self.error(later[2], f"the label {later[0]} stands twice in this 'case'")
        otherwise = None if node.otherwise is None else self.block(node.otherwise)
        return tree.Case(node.span, selector, arms, otherwise)
