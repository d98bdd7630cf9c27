"""Finds the `for` loops that only sweep over columns, as those of the library do.

Such a loop changes nothing but slices and columns, row by row, and what it does at each pass
does not depend on them. So its checks can be made once, before it, and it can run a strip of
rows at a time, with a carry in registers.
"""

from collections.abc import Sequence

from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.effects import all_changes
from starlang.lang.operations import SLICE, Op
from starlang.lang.scalars import SCALAR_MEANINGS
from starlang.lang.tree import Apply, Constant, Expression, Read, Statement, Variable, walk

_ROW_BY_ROW = (Op.AND, Op.OR, Op.XOR, Op.NOT, Op.MOVE)
_CAN_FAIL = (Op.PLUS, Op.MINUS, Op.TIMES, Op.DIV, Op.MOD, Op.ABS, Op.ELEMENT)
_MOST_NODES = 400


class ColumnLoop:
    def __init__(self, loop: tree.For, nodes: list[tree.Node]) -> None:
        self.loop = loop
        self.changed = set(all_changes(*loop.body))
        self.variables = list(
            dict.fromkeys(node.variable for node in nodes if isinstance(node, Read | tree.Assign))
        )
        self.most_cost = sum(node.op.cost for node in nodes if isinstance(node, Apply))
        self.accesses: list[tuple[Expression, Variable]] = []
        """Each index, with the table, word or slice that it must lie within."""
        self.arithmetic: list[Expression] = []
        """Other integers that could overflow. Like the indices, each is linear in the counter."""

    @classmethod
    def of(cls, loop: tree.For) -> "ColumnLoop | None":
        nodes = []
        for node in walk(*loop.body):
            nodes.append(node)
            if len(nodes) > _MOST_NODES:
                return None
        found = cls(loop, nodes)
        counter = loop.counter
        if any(other is not counter and other.may_alias(counter) for other in found.variables):
            return None
        return found if found.changed and found._block(loop.body) else None

    def unshared_slices(self) -> list[Variable]:
        """Those that the loop reaches by one name only, and so may keep in registers."""
        slices = [variable for variable in self.variables if variable.type is SLICE]
        return [own for own in slices if sum(map(own.may_alias, slices)) == 1]

    @any_depth
    def _block(self, statements: Sequence[Statement]) -> bool:
        return all(map(self._statement, statements))

    def _statement(self, node: Statement) -> bool:
        match node:
            case tree.Assign():
                return node.variable.type is SLICE and self._slice(node.value)
            case tree.Do(action=Apply(op=Op.SET | Op.CLR, operands=[target])):
                return target.type is SLICE
            case tree.Do(action=Apply(op=Op.PUT_COL, operands=[index, table, value])):
                return self._access(index, table) and self._slice(value)
            case tree.If():
                return self._scalar(node.condition) and self._block([*node.then, *node.otherwise])
        return False

    @any_depth
    def _slice(self, node: Expression) -> bool:
        if isinstance(node, Apply) and node.op is Op.COL:
            return self._access(*node.operands)
        if isinstance(node, Apply):
            return node.op in _ROW_BY_ROW and all(map(self._slice, node.operands))
        return isinstance(node, Read)

    def _access(self, index: Expression, within: Expression) -> bool:
        if not isinstance(within, Read) or self._degree(index) > 1:
            return False
        self.accesses.append((index, within.variable))
        return True

    @any_depth
    def _scalar(self, node: Expression) -> bool:
        if not isinstance(node, Apply):
            return isinstance(node, Constant | Read)
        if node.op is Op.GET_BIT:
            vector, index = node.operands
            is_fixed = isinstance(vector, Read) and not any(
                map(vector.variable.may_alias, self.changed)
            )
            return is_fixed and self._access(index, vector)
        if node.op in (*_CAN_FAIL, Op.LENGTH, Op.WIDTH):
            self.arithmetic.append(node)
            return self._degree(node) <= 1
        return node.op in SCALAR_MEANINGS and all(map(self._scalar, node.operands))

    @any_depth
    def _degree(self, node: Expression) -> int:
        """0 for an integer that the loop does not change, 1 if linear in the counter, else more."""
        if not isinstance(node, Apply):
            is_counter = isinstance(node, Read) and node.variable is self.loop.counter
            return int(is_counter) if isinstance(node, Constant | Read) else 2
        if node.op in (Op.LENGTH, Op.WIDTH):
            return 0 if isinstance(node.operands[0], Read) else 2
        degrees = [self._degree(operand) for operand in node.operands]
        if node.op in (Op.PLUS, Op.MINUS):
            return max(degrees)
        if node.op is Op.TIMES:
            return sum(degrees)
        return 0 if node.op in _CAN_FAIL and not any(degrees) else 2
