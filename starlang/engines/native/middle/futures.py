"""Finds the scalars and arrays that may wait for a reduction, such as a running sum of `NUMB`."""

from collections import defaultdict
from collections.abc import Iterator

from starlang.lang import tree
from starlang.lang.operations import SLICE, Op
from starlang.lang.tree import Apply, Node, Read, Variable, holder_of, walk


def can_wait(node: Node) -> bool:
    """Whether this is an operation that needs only its operands' values, and steers nothing."""
    return isinstance(node, Apply) and node.op.is_scalar and node.op.decided_by is None


def is_harmless(node: tree.Expression) -> bool:
    """Whether this is a scalar that cannot fault, and so may be worked out before it is wanted."""
    return node.type.is_scalar and all(map(_is_harmless_part, walk(node)))


def _is_harmless_part(node: Node) -> bool:
    if not isinstance(node, Apply):
        return isinstance(node, Read)
    op = node.op
    is_logic = (op.is_reduction or op.is_row_wise) and node.operands[0].type is SLICE
    return op.gives_size or (is_logic and not op.may_fail)


def find_futures(nodes: list[Node], unaliased: set[Variable]) -> set[Variable]:
    """Those among the `unaliased` into which a reduction can flow."""
    eligible = unaliased - {node.counter for node in nodes if isinstance(node, tree.For)}
    flows: defaultdict[Variable | None, list[Variable]] = defaultdict(list)
    for node in nodes:
        match node:
            case (
                tree.Assign(variable=target, value=value)
                | Apply(op=Op.PUT_ELEMENT, operands=[Read(variable=target), _, value])
            ) if value.type.is_scalar and target in eligible:
                for source in _sources(value):
                    flows[source].append(target)
    found: set[Variable] = set()
    pending = flows.pop(None, [])
    while pending:
        found.add(variable := pending.pop())
        pending += flows.pop(variable, [])
    return found


def _sources(value: tree.Expression) -> Iterator[Variable | None]:
    """The variables that `value` can wait for, and None for each reduction."""
    pending = [value]
    while pending:
        node = pending.pop()
        if isinstance(node, Apply) and can_wait(node):
            pending += node.operands
        elif isinstance(node, Apply) and node.op.is_reduction and node.operands[0].type is SLICE:
            yield None
        elif variable := holder_of(node):
            yield variable
