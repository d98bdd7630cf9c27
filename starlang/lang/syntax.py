"""The syntax tree: a file as it was written, with no name looked up.

Some nodes share a name with what they become in `tree`. Those are always written `syntax.If`.
"""

from collections.abc import Iterator
from typing import NamedTuple, Union

from starlang.lang.source import Source, Span


class Name(NamedTuple):
    span: Span
    text: str


class Number(NamedTuple):
    span: Span
    digits: str
    """In decimal, or after `$` in hexadecimal, or after `%` in binary."""


class String(NamedTuple):
    span: Span
    text: str


class Brackets(NamedTuple):
    span: Span
    inner: "Expression"


class Operator(NamedTuple):
    """A unary or binary operator, in its plain ASCII spelling."""

    span: Span
    symbol: str
    operands: list["Expression"]


class Application(NamedTuple):
    """`head(arguments)`: a call, a component or an array element. Only types tell which."""

    span: Span
    head: "Expression"
    arguments: list["Expression"]


class Range(NamedTuple):
    span: Span
    first: "Expression"
    last: "Expression"


class Padded(NamedTuple):
    """`value:width`, in `write`."""

    span: Span
    value: "Expression"
    width: "Expression"


class Items(NamedTuple):
    """`(1, 2, 4)`, the value of a constant array."""

    span: Span
    items: list["Expression"]


Expression = Name | Number | String | Brackets | Operator | Application | Range | Padded | Items


class Block(NamedTuple):
    span: Span
    body: list["Statement"]


class Assignment(NamedTuple):
    span: Span
    target: Expression
    value: Expression


class Invocation(NamedTuple):
    span: Span
    call: Expression


class If(NamedTuple):
    span: Span
    condition: Expression
    then: list["Statement"]
    otherwise: list["Statement"]


class Case(NamedTuple):
    span: Span
    selector: Expression
    arms: list[tuple[list[Expression], list["Statement"]]]
    otherwise: list["Statement"] | None


class While(NamedTuple):
    span: Span
    condition: Expression
    body: list["Statement"]


class Repeat(NamedTuple):
    span: Span
    body: list["Statement"]
    condition: Expression


class For(NamedTuple):
    span: Span
    counter: Name
    first: Expression
    last: Expression
    step: int
    body: list["Statement"]


Statement = Block | Assignment | Invocation | If | Case | While | Repeat | For


class TypeName(NamedTuple):
    """`integer`, or with a `size`, `slice(T)`, `word(n)` and `unsigned(n)`."""

    span: Span
    name: Name
    size: Expression | None


class ArrayType(NamedTuple):
    span: Span
    bounds: list[Expression]
    element: Name
    size: Expression | None = None
    """Of each element, as in `array of unsigned(n)`."""


class Group(NamedTuple):
    """Variables or parameters of one type."""

    names: list[Name]
    type: TypeName | ArrayType
    by_reference: bool = False


class Definition(NamedTuple):
    """`const name = value`, or `const name: type = value`."""

    name: Name
    value: Expression
    type: TypeName | ArrayType | None = None


class Uses(NamedTuple):
    name: Name


class Routine(NamedTuple):
    keyword: Name
    name: Name
    parameters: list[Group]
    result: TypeName | ArrayType | None
    declarations: list[Union[Uses, Definition, Group, "Routine"]]
    body: Block


Declaration = Uses | Definition | Group | Routine


class Directive(NamedTuple):
    """`{$name argument}`."""

    span: Span
    name: str
    argument: str


class Unit(NamedTuple):
    """A file. A Pascal `program` is its one routine, and holds all but the `uses`."""

    source: Source
    declarations: list[Declaration]
    comments: list[Span]

    @property
    def directives(self) -> list[Directive]:
        found = []
        for comment in self.comments:
            if comment.text.startswith("{$"):
                name, *rest = comment.text[2:-1].split(None, 1) or [""]
                found.append(Directive(comment, name.lower(), "".join(rest).strip()))
        return found


def nodes(root: object, skipping: tuple[type, ...] = ()) -> Iterator[object]:
    """`root`, and every node and list of nodes under it."""
    pending, skipping = [root], (Span, *skipping)
    while pending:
        node = pending.pop()
        if isinstance(node, (tuple, list)) and not isinstance(node, skipping):
            yield node
            pending += node
