"""The middle representation: the typed tree, with calls opened up.

It adds four nodes, which say outright what a call does silently. Parameters are gone: an inlined
body names the caller's own variables, so it is known which of them are one and the same.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from starlang.lang import tree
from starlang.lang.operations import Type
from starlang.lang.source import Span
from starlang.lang.tree import Call, Read, Variable

Node = Any
"""One of `tree.Node`, or of the classes below, which may stand wherever those do."""


class Inlined(NamedTuple):
    """An expression. It counts as a step, and stands in a call stack, just as `call` would."""

    span: Span
    type: Type
    call: Call
    binding: list[Node]
    body: list[Node]
    afterwards: list[Node]
    result: Variable | None


class Fresh(NamedTuple):
    """Gives a variable its starting value."""

    span: Span
    variable: Variable


class Duplicate(NamedTuple):
    """Copies a table or an array for a value parameter, at no cost."""

    span: Span
    variable: Variable
    original: Read


class Leave(NamedTuple):
    """`exit` from an inlined body."""

    span: Span
    results: list[Variable]
    """What the body may change, and its caller see."""


def holder_of(node: Node) -> Variable | None:
    """The variable in which an expression's value lies, if there is one."""
    if isinstance(node, Call | Inlined):
        return node.result
    return node.variable if isinstance(node, Read) else None


def children(node: Node) -> Sequence[Node]:
    match node:
        case Inlined():
            return [*node.binding, *node.body, *node.afterwards]
        case Duplicate():
            return (node.original,)
        case Fresh() | Leave():
            return ()
    return tree.children(node)


def walk(*roots: Node) -> Iterator[Node]:
    """Every node under `roots`, parents first."""
    pending = list(reversed(roots))
    while pending:
        yield (node := pending.pop())
        pending.extend(reversed(children(node)))
