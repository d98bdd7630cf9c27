"""Finds the checks that a `for` loop can make once, at its two ends, in place of at every pass.

What is linear in the counter is in range throughout if it is so at both ends.
"""

from collections.abc import Sequence
from typing import NamedTuple

from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.effects import changes
from starlang.lang.operations import INTEGER, SLICE, WORD, Op
from starlang.lang.tree import Apply, Constant, Node, Read, Variable, walk

_NOT_LINEAR = 2
# The loop is compiled twice, with its checks and without.
_MOST_NODES = 400


class Ranges(NamedTuple):
    proven: set[Node]
    """The operations that cannot fault unless a probe does."""
    probes: list[Apply]
    """Expressions with no effect, to be tried at both ends."""
    held: list[Variable]
    """The tables and words that then stay where they are."""
    most_cost: int
    """The microsteps of one pass, at most."""


def ranges_of(loop: tree.For) -> Ranges | None:
    """For a loop with no other inside it, and no call, that can change the size of nothing."""
    if not _is_plain(loop.body):
        return None
    nodes = list(walk(*loop.body))
    operations = [node for node in nodes if isinstance(node, Apply)]
    if len(nodes) > _MOST_NODES or not all(map(_is_plain_part, nodes)):
        return None
    changed = [variable for node in nodes for variable in changes(node)]
    if any(map(loop.counter.may_alias, changed)):
        return None
    proven: set[Node] = set()
    probes: list[Apply] = []
    held: dict[Variable, None] = {}
    for node in operations:
        access = _access(node)
        if access and _degree(access[0], loop.counter, changed) < _NOT_LINEAR:
            index, within = access
            proven |= {node, *walk(index)}
            is_store = node.op is Op.PUT_COL
            probes.append(node._replace(op=Op.COL, operands=[index, within]) if is_store else node)
            held[within.variable] = None
        elif node.op is Op.PUT_COL:
            return None
    cost = sum(node.op.cost for node in operations)
    return Ranges(proven, probes, list(held), cost) if probes else None


@any_depth
def _is_plain(statements: Sequence[Node]) -> bool:
    return all(
        _is_plain([*node.then, *node.otherwise])
        if isinstance(node, tree.If)
        else isinstance(node, tree.Assign | tree.Do)
        for node in statements
    )


def _is_plain_part(node: Node) -> bool:
    match node:
        case tree.Assign():
            return node.variable.type is not WORD
        case Apply(op=op, operands=operands) if op.changes is not None:
            return op is Op.PUT_COL or operands[op.changes].type is SLICE
    return isinstance(node, Apply | Read | Constant | tree.If | tree.Do)


def _access(node: Apply) -> tuple[tree.Expression, Read] | None:
    """The index, and the table or the word that it must lie within."""
    if part := node.op.picks:
        index, within = node.operands[part.subscript], node.operands[part.holder]
        if isinstance(within, Read) and (part.axis == "column" or within.type is WORD):
            return index, within
    return None


@any_depth
def _degree(node: Node, counter: Variable, changed: list[Variable]) -> int:
    """0 for an integer that the loop does not change, 1 if linear in the counter, else more."""
    match node:
        case Constant():
            return 0
        case Apply(op=op, operands=[Read()]) if op.gives_size:
            return 0
        case Read(variable=variable) if variable is counter:
            return 1
        case Read(variable=variable) if variable.type is INTEGER:
            return _NOT_LINEAR * any(map(variable.may_alias, [counter, *changed]))
        case Apply(op=Op.PLUS | Op.MINUS | Op.TIMES):
            degrees = [_degree(operand, counter, changed) for operand in node.operands]
            return sum(degrees) if node.op is Op.TIMES else max(degrees)
    return _NOT_LINEAR
