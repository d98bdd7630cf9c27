"""The typed tree that both engines run. Every name is resolved and every operation chosen.

The checker makes all its nodes but `Inlined`, `Fresh`, `Duplicate` and `Leave`, which come only
from `passes/inlining.py`.
"""

from collections.abc import Collection, Iterator, Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple, TypeVar

from starlang.lang.operations import ARRAY, INTEGER, NOTHING, Op, Sign, Type
from starlang.lang.source import Diagnostic, Span
from starlang.lang.syntax import Directive, Unit

T = TypeVar("T")


class Role(Enum):
    LOCAL = auto()
    HIDDEN = auto()
    """A local that the checker adds: a declared length, a call's result, an argument's copy."""
    VALUE = auto()
    REFERENCE = auto()
    """A `var` parameter. A function's result is one too, and comes last."""


class Variable:
    def __init__(self, name: str, type: Type, role: Role, owner: "Procedure", span: Span) -> None:
        self.name, self.type, self.role, self.owner, self.span = name, type, role, owner, span
        self.captured = False
        """Whether a procedure inside its owner uses it."""
        self.written = False
        self.bound: Variable | None = None
        """The table of `slice(T)`, or the hidden n of `word(n)`, `unsigned(n)` or `signed(n)`."""
        self.sign: Sign | None = None
        """Of a table, or of an array's tables. None for a plain `table`."""
        self.width: Expression | None = None
        """The n of `unsigned(n)` or `signed(n)`: a `Constant`, if it is known before the run."""
        self.is_sized = False
        """Whether it declares such an n. This is known before `width` is."""
        self.element = INTEGER
        """What an array holds."""
        self.store: Variable | None = None
        """For an array of tables or slices, the table that holds them. The array has their widths.

        Its name is the array's and then `.columns`. A parameter's store is a parameter too, after
        all those that were declared.
        """

    @property
    def is_store(self) -> bool:
        return "." in self.name

    @property
    def type_name(self) -> str:
        """Its type, without any size."""
        if self.store:
            return f"array of {(self.sign or self.element).value}"
        return self.sign.value if self.sign else self.type.value

    def may_alias(self, other: "Variable") -> bool:
        """Whether a write to one could change the other."""
        return self is other or self.may_denote(other) or other.may_denote(self)

    def may_denote(self, other: "Variable") -> bool:
        """Whether this could be a `var` parameter that stands for `other` or an element of it."""
        fits = self.type is other.type or (self.type is INTEGER and other.type is ARRAY)
        if self.role is not Role.REFERENCE or not fits:
            return False
        return other.role is Role.REFERENCE or other.owner.depth < self.owner.depth


class Procedure:
    """A procedure, a function, or the main block of a `program`."""

    def __init__(self, name: str, span: Span, parent: "Procedure | None") -> None:
        self.name, self.span = name, span
        self.depth: int = parent.depth + 1 if parent else 0
        self.parameters: list[Variable] = []
        self.result: Variable | None = None
        self.locals: list[Variable] = []
        self.body: list[Statement] = []
        self.nodes: list[Node] = []
        """All of the body, parents first. This and what follows are filled in by `effects`."""
        self.recursive = False
        self.outer_writes: Collection[Variable] = ()
        """Variables of enclosing procedures that a call may change, in a stable order."""
        self.prints = False

    @property
    def slots(self) -> list[Variable]:
        """What a caller fills: the parameters, and the place for a result."""
        return [*self.parameters, self.result] if self.result else self.parameters

    @cached_property
    def declared_parameters(self) -> list[Variable]:
        """Those that stand in the source, without the stores of arrays."""
        return [parameter for parameter in self.parameters if not parameter.is_store]

    def hidden(self, type: Type, span: Span) -> Variable:
        self.locals.append(Variable("", type, Role.HIDDEN, self, span))
        return self.locals[-1]


def _node(cls: type[T]) -> type[T]:
    """Make a node equal to itself alone, so that a pass can keep its facts in a dict of nodes."""
    for method in ("__eq__", "__ne__", "__hash__"):
        setattr(cls, method, getattr(object, method))
    return cls


@_node
class Constant(NamedTuple):
    """An int, a bool, or a str for a word or text."""

    span: Span
    type: Type
    value: int | str


@_node
class Read(NamedTuple):
    span: Span
    type: Type
    variable: Variable
    as_sign: Sign | None = None
    """From `AS_SIGNED` or `AS_UNSIGNED`."""


@_node
class Apply(NamedTuple):
    """Operands are evaluated from left to right.

    A table, an array and the variable that `op` changes are looked at only after that.
    """

    span: Span
    type: Type
    op: Op
    operands: Sequence["Expression"]


class Argument:
    def __init__(self, parameter: Variable, value: "Expression") -> None:
        self.parameter, self.value = parameter, value
        self.always_copied = False
        self.rivals: list[Variable] = []
        """What the call changes. A value argument is copied if it is, or holds, one of these."""
        self.copy: Variable | None = None
        """Where the copy of a table or an array goes."""


@_node
class Call(NamedTuple):
    span: Span
    type: Type
    procedure: Procedure
    arguments: list[Argument]
    result: Variable | None
    afterwards: list[Apply]
    """Brings `var` arguments back within their declarations."""


@_node
class Inlined(NamedTuple):
    """A call, opened up. It counts as a step, and stands in a call stack, just as `call` would.

    Its parameters are gone: `body` names the caller's own variables, once `binding` has run.
    """

    span: Span
    type: Type
    call: Call
    binding: list["Statement"]
    body: list["Statement"]
    afterwards: list["Statement"]
    result: Variable | None

    @property
    def statements(self) -> list["Statement"]:
        return [*self.binding, *self.body, *self.afterwards]


Expression = Constant | Read | Apply | Call | Inlined


@_node
class Assign(NamedTuple):
    span: Span
    variable: Variable
    value: Expression
    implied: bool = False


@_node
class Do(NamedTuple):
    """An operation or a call, for its effect. An `implied` one is not in the source."""

    span: Span
    action: Expression
    implied: bool = False


@_node
class If(NamedTuple):
    span: Span
    condition: Expression
    then: list["Statement"]
    otherwise: list["Statement"]


class Arm(NamedTuple):
    ranges: list[tuple[int, int]]
    body: list["Statement"]


@_node
class Case(NamedTuple):
    span: Span
    selector: Expression
    arms: list[Arm]
    otherwise: list["Statement"] | None


@_node
class While(NamedTuple):
    span: Span
    condition: Expression
    body: list["Statement"]


@_node
class Repeat(NamedTuple):
    span: Span
    body: list["Statement"]
    condition: Expression


@_node
class For(NamedTuple):
    span: Span
    counter: Variable
    first: Expression
    last: Expression
    step: int
    body: list["Statement"]


class Piece(NamedTuple):
    """A value to print, set to the right in `width` characters."""

    value: Expression
    width: Expression


@_node
class Write(NamedTuple):
    span: Span
    pieces: list[Piece]


@_node
class Assert(NamedTuple):
    span: Span
    condition: Expression
    message: list[Piece]
    is_assumption: bool = False
    """`assume`. A run stops on it too, but a proof leaves out the inputs on which it fails."""


@_node
class Exit(NamedTuple):
    """Leaves the routine that it stands in."""

    span: Span


@_node
class Fresh(NamedTuple):
    """Gives a variable its starting value."""

    span: Span
    variable: Variable


@_node
class Duplicate(NamedTuple):
    """Copies a table or an array for an inlined call's value parameter, at no cost."""

    span: Span
    variable: Variable
    original: Read


@_node
class Leave(NamedTuple):
    """`exit` from an inlined body."""

    span: Span
    results: list[Variable]
    """What the body may change, and its caller see."""


Loop = While | Repeat | For
Statement = Assign | Do | If | Case | Loop | Write | Assert | Exit | Fresh | Duplicate | Leave
Node = Expression | Statement


class CheckedProgram(NamedTuple):
    entry: Procedure
    procedures: list[Procedure]
    """All that the entry can reach, itself first."""
    units: list[Unit]
    """The main file, and then each unit that it loads."""
    warnings: list[Diagnostic]

    @property
    def directives(self) -> list[Directive]:
        return self.units[0].directives


def action(span: Span, op: Op, *operands: Expression) -> Apply:
    return Apply(span, NOTHING, op, operands)


def read(span: Span, variable: Variable) -> Read:
    return Read(span, variable.type, variable)


def holder_of(node: Expression) -> Variable | None:
    """The variable in which an expression's value lies, if there is one."""
    if isinstance(node, Call | Inlined):
        return node.result
    return node.variable if isinstance(node, Read) else None


def sign_of(node: Expression) -> Sign | None:
    """What numbers a table's value is declared, or worked out, to hold."""
    if isinstance(node, Read) and node.as_sign:
        return node.as_sign
    holder = holder_of(node)
    return holder.sign if holder else None


def children(node: Node) -> Sequence[Node]:
    """A node's parts, in the order in which they stand in the source."""
    match node:
        case Read() | Constant():
            return ()
        case Apply():
            return node.operands
        case Call():
            return [*(argument.value for argument in node.arguments), *node.afterwards]
        case Assign():
            return (node.value,)
        case Do():
            return (node.action,)
        case If():
            return [node.condition, *node.then, *node.otherwise]
        case Case():
            bodies = [*(arm.body for arm in node.arms), node.otherwise or []]
            return [node.selector, *(statement for body in bodies for statement in body)]
        case While():
            return [node.condition, *node.body]
        case Repeat():
            return [*node.body, node.condition]
        case For():
            return [node.first, node.last, *node.body]
        case Write():
            return [part for piece in node.pieces for part in piece]
        case Assert():
            return [node.condition, *(part for piece in node.message for part in piece)]
        case Inlined():
            return node.statements
        case Duplicate():
            return (node.original,)
        case Exit() | Fresh() | Leave():
            return ()


def walk(*roots: Node) -> Iterator[Node]:
    """Every node under `roots`, parents first."""
    pending = list(reversed(roots))
    while pending:
        node = pending.pop()
        yield node
        if not isinstance(node, Read):
            pending += reversed(children(node))
