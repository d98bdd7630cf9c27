"""Finds the scalars and arrays that may wait for a reduction, such as a running sum of `NUMB`."""

from collections import defaultdict
from collections.abc import Iterator

from starlang.engines.native.middle.nodes import Node, holder_of, walk
from starlang.lang import tree
from starlang.lang.operations import SLICE, WORD, Op
from starlang.lang.scalars import SCALAR_MEANINGS
from starlang.lang.tree import Apply, Read, Variable

_REDUCTIONS = (Op.NUMB, Op.FND, Op.SOME, Op.ZERO, Op.SAME, Op.DIFFERENT)


def is_reduction(node: Node) -> bool:
    return isinstance(node, Apply) and node.op in _REDUCTIONS and node.operands[0].type is SLICE


def can_wait(node: Node) -> bool:
    """Whether this is an operation that needs only its operands' values, and steers nothing."""
    is_scalar = isinstance(node, Apply) and node.op in SCALAR_MEANINGS
    return is_scalar and node.op not in (Op.AND_THEN, Op.OR_ELSE)


def is_harmless(node: Node) -> bool:
    """Whether this is a scalar that cannot fault, and so may be worked out before it is wanted."""
    safe = (*_REDUCTIONS, Op.LENGTH, Op.WIDTH, Op.AND, Op.OR, Op.XOR, Op.NOT)
    return node.type.is_scalar and all(
        isinstance(part, Read)
        or (isinstance(part, Apply) and part.op in safe and not _works_on_words(part))
        for part in walk(node)
    )


def _works_on_words(node: Apply) -> bool:
    return node.operands[0].type is WORD and node.op is not Op.LENGTH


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


def _sources(value: Node) -> Iterator[Variable | None]:
    """The variables that `value` can wait for, and None for each reduction."""
    pending = [value]
    while pending:
        node = pending.pop()
        if can_wait(node):
            pending += node.operands
        elif is_reduction(node):
            yield None
        elif variable := holder_of(node):
            yield variable
