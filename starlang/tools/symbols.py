"""The names that are visible at a place in a source, and what to say of each."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Literal, NamedTuple

from starlang.base.text import counted
from starlang.lang import syntax
from starlang.lang.operations import ERROR, NOTHING, OVERLOADS, TABLE_FUNCTIONS, TEXT, WORD
from starlang.lang.scopes import YIELDING_NAMES, Analysis, BuiltIn, Scope, Symbol
from starlang.lang.source import Span
from starlang.lang.stop import KEYWORDS
from starlang.lang.tree import Constant, Procedure, Variable
from starlang.report.lexer import TYPES

WORDS = (*(keyword.lower() for keyword in KEYWORDS), *TYPES)

_STATEMENTS = {
    "exit": ((), "Leaves the routine."),
    "write": (("value", "..."), "Prints text and values, as in `write('k = ', k:4)`."),
    "writeln": (("value", "..."), "Prints text and values, and ends the line."),
    "assert": (("condition", "message", "..."), "Stops the run unless the condition holds."),
    "assume": (("condition", "message", "..."), "An `assert` whose failures a proof leaves out."),
}


class Description(NamedTuple):
    kind: Literal["routine", "variable", "constant", "unit"]
    heading: str
    """In STAR."""
    remarks: str = ""
    parameters: Sequence[tuple[int, int]] = ()
    """Where each parameter stands in `heading`."""


def scope_at(analysis: Analysis, offset: int) -> Scope:
    """The innermost one at this place in the main file."""
    source = analysis.units[0].source
    own = [(span, scope) for span, scope in analysis.scopes if span.source is source]
    around = [(span, scope) for span, scope in own if span.start <= offset < span.end]
    return (around or own[:1])[-1][1]


def visible(scope: Scope) -> dict[str, Symbol]:
    """Nearest first, and without the helpers whose names start with `_`."""
    names = [name for name in (*scope.visible_names(), *YIELDING_NAMES) if name[0] != "_"]
    return {name: found[name] for name in names if name in (found := scope.find(name))}


class Glossary:
    """Describes the symbols of one analysis."""

    def __init__(self, analysis: Analysis) -> None:
        self._files = {unit.source: _File(unit) for unit in analysis.units}

    def describe(self, name: str, meaning: Symbol | syntax.Unit) -> list[Description]:
        """One description, or one for each form of a built-in operation."""
        if isinstance(meaning, syntax.Unit):
            return [Description("unit", f"uses {name}", self._files[meaning.source].header)]
        if isinstance(meaning, BuiltIn):
            return list(_built_in(meaning.name))
        if isinstance(meaning, Constant):
            return [Description("constant", f"const {name}{_value(meaning)}")]
        return [self._files[meaning.span.source].describe(meaning)]


def _value(constant: Constant) -> str:
    if constant.type is ERROR:
        return ""
    is_quoted = constant.type in (WORD, TEXT)
    return f" = '{constant.value}'" if is_quoted else f" = {str(constant.value).lower()}"


def _built_in(name: str) -> Iterator[Description]:
    if name in _STATEMENTS:
        parameters, remarks = _STATEMENTS[name]
        yield _routine(name, parameters, ", ", "", f"{remarks} No microsteps.")
    if name in TABLE_FUNCTIONS:
        usage, summary = TABLE_FUNCTIONS[name]
        yield _routine(name, _operands(usage), ", ", "", summary)
    for op in OVERLOADS.get(name, ()):
        parameters = _operands(op.usage)
        result = "" if op.result is NOTHING else f": {op.result.value}"
        remarks = f"{op.summary} {counted(op.cost, 'microstep')}.".lstrip()
        yield _routine(name, parameters, ", ", result, remarks)


def _operands(usage: str) -> tuple[str, ...]:
    return tuple(usage.partition("(")[2].removesuffix(")").split(", "))


def _routine(start: str, parts: Sequence[str], between: str, end: str, remarks: str) -> Description:
    places, at = [], len(start) + 1
    for part in parts:
        places.append((at, at + len(part)))
        at += len(part) + len(between)
    inside = f"({between.join(parts)})" if parts else ""
    return Description("routine", f"{start}{inside}{end}", remarks, places)


def _variable(name: str, group: syntax.Group) -> str:
    return f"{'var ' * group.by_reference}{name}: {type_text(group.type)}"


def type_text(node: syntax.TypeName | syntax.ArrayType) -> str:
    if isinstance(node, syntax.TypeName) and node.size:
        return f"{node.name.text}({node.size.span.text})"
    return " ".join(node.span.text.split())


class _File:
    """A file's declarations by the place of their names, and its comments by line."""

    def __init__(self, unit: syntax.Unit) -> None:
        self.unit = unit
        self.declarations: dict[Span, syntax.Group | syntax.Routine] = {}
        pending = list(unit.declarations)
        while pending:
            node = pending.pop()
            if isinstance(node, syntax.Routine):
                self.declarations[node.name.span] = node
                pending += [*node.parameters, *node.declarations]
            elif isinstance(node, syntax.Group):
                self.declarations |= {name.span: node for name in node.names}
        self.alone: dict[int, str] = {}
        self.trailing: dict[int, str] = {}
        for comment in unit.comments:
            if not comment.text.startswith("{$"):
                lines = self.alone if _starts_its_line(comment) else self.trailing
                lines |= enumerate(_inside(comment.text).split("\n"), comment.line)

    @property
    def header(self) -> str:
        return self.above(next(line for line in count(1) if line not in self.alone))

    def describe(self, symbol: Variable | Procedure) -> Description:
        node = self.declarations[symbol.span]
        if isinstance(node, syntax.Group):
            remark = self.trailing.get(symbol.span.line, "")
            return Description("variable", _variable(symbol.name, node), remark)
        parts = [_variable(name.text, group) for group in node.parameters for name in group.names]
        result = f": {type_text(node.result)}" if node.result else ""
        remarks = self.above(node.keyword.span.line)
        # A program's header, which gives its cost, stands at the top of its file.
        if node is self.unit.declarations[-1] and not self.unit.source.library:
            remarks = "\n\n".join(dict.fromkeys(filter(None, [remarks, self.header])))
        return _routine(f"{node.keyword.text} {symbol.name}", parts, "; ", result, remarks)

    def above(self, line: int) -> str:
        first = line
        while first - 1 in self.alone:
            first -= 1
        return "\n".join(self.alone[number].rstrip() for number in range(first, line)).strip()


def _starts_its_line(span: Span) -> bool:
    line, column = span.source.locate(span.start)
    return not span.source.lines[line - 1][: column - 1].strip()


def _inside(comment: str) -> str:
    if comment.startswith("//"):
        return comment[2:].removeprefix(" ")
    return (comment[1:-1] if comment.startswith("{") else comment[2:-2]).strip(" ")
