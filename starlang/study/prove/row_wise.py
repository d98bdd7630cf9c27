"""Tell whether a program treats each row alone, so that a proof on one row holds for any number."""

from collections.abc import Iterator

from starlang.lang import tree
from starlang.lang.operations import ARRAY, SLICE, TABLE, WORD, Op
from starlang.lang.tree import Apply, Call, Procedure

# Where every PE holds a row, these neither mix rows nor tell how many there are.
_BLIND_TO_ROWS = (Op.WIDTH, Op.KEEP_WIDTH, Op.CLIP)


def is_row_wise(entry: Procedure) -> bool:
    """Whether nothing but a failed check carries anything from a row to the control unit.

    Then all runs with the same words and scalars take the same steps, and one fails just if it
    would on some one of its rows alone.
    """
    if any(each.type is ARRAY for each in entry.parameters):
        return False
    seen, pending = {entry}, list[tree.Node](entry.body)
    while pending:
        node = pending.pop()
        if isinstance(node, tree.Assert):
            pending += _parts_of_check(node.condition)
            continue
        if isinstance(node, tree.Write) or (isinstance(node, Apply) and _mixes_rows(node)):
            return False
        if isinstance(node, Call) and node.procedure not in seen:
            seen.add(node.procedure)
            pending += node.procedure.body
        pending += tree.children(node)
    return True


def _parts_of_check(condition: tree.Expression) -> Iterator[tree.Node]:
    """What is left of a condition without its tests of all the rows, such as ZERO(X)."""
    pending = [condition]
    while pending:
        node = pending.pop()
        if isinstance(node, Apply) and node.op is Op.AND_THEN:
            pending += node.operands
        elif isinstance(node, Apply) and node.op in (Op.ZERO, Op.SAME):
            yield from node.operands
        else:
            yield node


def _mixes_rows(node: Apply) -> bool:
    types = {node.type, *(operand.type for operand in node.operands)}
    if not types & {SLICE, TABLE} or node.op in _BLIND_TO_ROWS:
        return False
    return not node.op.is_row_wise or WORD in types
