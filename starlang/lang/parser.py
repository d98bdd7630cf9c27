"""Source text to syntax tree, by the grammar in star.lark."""

import unicodedata
from typing import Any, Literal

from starlang.lang import syntax
from starlang.lang.lalr import END_OF_FILE, Parser, Token, scan
from starlang.lang.limits import MAX_NESTING, MAX_ROUTINE_NESTING
from starlang.lang.source import Source, SourceError, Span, refusal
from starlang.lang.syntax import Block, Expression, Group, Name, Statement

_SYMBOLS = {"UNEQUAL": "<>", "AT_MOST": "<=", "AT_LEAST": ">=", "MINUS": "-", "TIMES": "*"}

_OPENERS = {
    *("LPAREN", "LSQB", "NOT", "MINUS", "PLUS"),
    *("BEGIN", "IF", "CASE", "WHILE", "REPEAT", "FOR"),
}
"""The tokens that start a level, and are read before anything in it."""


class Nesting:
    """How deep a file nests, followed as it is parsed, so that it is refused at the limit.

    A level is open from its first token on. A chain such as 1 + 1 + 1 has none to show for its
    depth, so each level that is closed also keeps its height.
    """

    def __init__(self) -> None:
        # Of each level that no closed one holds: its start, the levels open there, its height.
        self._levels = [(-1, 0, 0)]
        self._routines = 0

    def open(self, token: Span) -> None:
        self._push(token, self._levels[-1][1] + 1, 0)

    def close(self, span: Span) -> Span:
        height = 0
        while self._levels[-1][0] >= span.start:
            height = max(height, self._levels.pop()[2])
        self._push(span, self._levels[-1][1], height + 1)
        return span

    def _push(self, span: Span, depth: int, height: int) -> None:
        # A routine's own 'begin' is among the levels, but does not count.
        if depth + height - 1 > MAX_NESTING:
            message = f"this is nested more than {MAX_NESTING:,} levels deep"
            raise refusal(span, message, "split it into smaller parts")
        self._levels.append((span.start, depth, height))

    def open_routine(self, name: Span) -> None:
        del self._levels[1:]
        self._routines += 1
        if self._routines > MAX_ROUTINE_NESTING:
            message = f"this is nested in other procedures more than {MAX_ROUTINE_NESTING} deep"
            raise refusal(name, message)

    def close_routine(self) -> None:
        self._routines -= 1


def parse(source: Source) -> syntax.Unit:
    """Parse one file, or raise its first syntax error."""
    builder = _TreeBuilder(syntax.Unit(source, [], []))
    parser = Parser(builder)
    tokens: list[Token] = []
    for token in scan(source):
        if token.type == "COMMENT":
            builder.file.comments.append(token.span)
            continue
        if not parser.feed(token.type, token):
            from starlang.lang.syntax_errors import explain

            raise SourceError([explain(token, tokens)])
        if token.type in _OPENERS:
            builder.nesting.open(token.span)
        tokens.append(token)
    unit: syntax.Unit = parser.values[0]
    return unit


def standing(text: str) -> Literal["whole", "unfinished", "wrong"]:
    """Whether `text` fits the grammar, or could if more were written. It builds no tree."""
    parser = Parser()
    for token in scan(Source("", text)):
        if token.type != "COMMENT" and not parser.feed(token.type):
            return "unfinished" if token.type in (END_OF_FILE, "OPEN_COMMENT") else "wrong"
    return "whole"


def _symbol(token: Token) -> str:
    """Not `token.lower()`: a keyword's case-blind pattern also matches Turkish İ and ı."""
    return _SYMBOLS.get(token.type) or (token.type.lower() if token.isalpha() else str(token))


def _items(*items: Any) -> list[Any]:
    return list(items)


class _TreeBuilder:
    """Called as each rule is reduced, so that nesting costs no recursion."""

    names = parameters = statements = body = arms = arguments = staticmethod(_items)
    constants = variables = staticmethod(_items)
    group = staticmethod(Group)

    def __init__(self, file: syntax.Unit) -> None:
        self.file, self.nesting = file, Nesting()

    def _level(self, first: Span, last: Span) -> Span:
        """The span of a construct that holds others."""
        return self.nesting.close(first.to(last))

    def unit(self, *parts: Any) -> syntax.Unit:
        heading = parts[0] if isinstance(parts[0], tuple) else None
        declarations = parts[1] if heading else parts[0]
        main = parts[-1] if isinstance(parts[-1], Block) else None
        if heading and not main:
            raise refusal(
                heading[0].span,
                "this program has no main block",
                "put its statements last, between 'begin' and 'end.'",
            )
        if main and not heading:
            raise refusal(
                main.span._replace(end=main.span.start + len("begin")),
                "this block belongs to no procedure",
                "look for one 'end' too many above it, or start the file with 'program NAME;'",
            )
        if heading and main:
            uses = [item for item in declarations if isinstance(item, syntax.Uses)]
            own = [item for item in declarations if not isinstance(item, syntax.Uses)]
            declarations = [*uses, syntax.Routine(heading[0], heading[1], [], None, own, main)]
        return self.file._replace(declarations=declarations)

    def program_heading(self, keyword: Token, name: Name, *_: Any) -> tuple[Name, Name]:
        self.nesting.open_routine(name.span)
        return Name(keyword.span, "program"), name

    def declarations(self, *sections: list[syntax.Declaration]) -> list[syntax.Declaration]:
        return [declaration for section in sections for declaration in section]

    def uses(self, _: Token, names: list[Name]) -> list[syntax.Uses]:
        return [syntax.Uses(name) for name in names]

    def constant(self, name: Name, type: Any, _: Token, value: Expression) -> syntax.Definition:
        return syntax.Definition(name, value, type)

    def items(self, opening: Token, *rest: Any) -> Expression:
        return syntax.Items(self._level(opening.span, rest[-1].span), list(rest[:-1]))

    def parameter(self, var: Token | None, group: Group) -> Group:
        return group._replace(by_reference=var is not None)

    def heading(self, keyword: Token, name: Name, parameters: list[Any], result: Any) -> Any:
        self.nesting.open_routine(name.span)
        groups = [group for group in parameters if isinstance(group, Group)]
        return Name(keyword.span, keyword.type.lower()), name, groups, result

    def routine(self, heading: Any, declarations: Any, body: Block) -> list[syntax.Routine]:
        self.nesting.close_routine()
        return [syntax.Routine._make((*heading, declarations, body))]

    def forward(self, _: Any, word: Token) -> list[syntax.Routine]:
        """Routines may be declared in any order, so a forward declaration adds nothing."""
        if word.lower() != "forward":
            raise refusal(word.span, f"expected 'var' or 'begin', found '{word}'")
        self.nesting.close_routine()
        return []

    def named_type(self, name: Name, size: Expression | None, _: Token | None) -> syntax.TypeName:
        return syntax.TypeName(self._level(name.span, name.span), name, size)

    def array_type(self, keyword: Token, bounds: Any, _: Any, *rest: Any) -> syntax.ArrayType:
        element, size, _closing = rest
        span = self._level(keyword.span, element.span)
        return syntax.ArrayType(span, bounds or [], element, size)

    def block(self, begin: Token, body: list[Statement], end: Token) -> Block:
        return Block(self._level(begin.span, end.span), body)

    def assignment(self, target: Expression, _: Token, value: Expression) -> Statement:
        return syntax.Assignment(target.span.to(value.span), target, value)

    def invocation(self, call: Expression) -> Statement:
        return syntax.Invocation(call.span, call)

    def if_statement(self, word: Token, condition: Expression, then: Any, other: Any) -> Statement:
        return syntax.If(self._level(word.span, condition.span), condition, then, other or [])

    def case_statement(
        self, word: Token, selector: Expression, arms: Any, otherwise: Any, _: Token
    ) -> Statement:
        return syntax.Case(self._level(word.span, selector.span), selector, arms, otherwise)

    def arm(self, *parts: Any) -> tuple[list[Expression], list[Statement]]:
        return list(parts[:-1]), parts[-1]

    def while_statement(self, word: Token, condition: Expression, body: Any) -> Statement:
        return syntax.While(self._level(word.span, condition.span), condition, body)

    def repeat_statement(self, word: Token, body: Any, _: Token, until: Expression) -> Statement:
        return syntax.Repeat(self._level(word.span, word.span), body, until)

    def for_statement(self, word: Token, counter: Name, _: Token, *rest: Any) -> Statement:
        first, direction, last, body = rest
        step = 1 if direction.type == "TO" else -1
        return syntax.For(self._level(word.span, last.span), counter, first, last, step, body)

    def binary(self, left: Expression, token: Token, right: Expression) -> Expression:
        return syntax.Operator(self._level(left.span, right.span), _symbol(token), [left, right])

    def unary(self, token: Token, operand: Expression) -> Expression:
        return syntax.Operator(self._level(token.span, operand.span), _symbol(token), [operand])

    def brackets(self, opening: Token, inner: Expression, closing: Token) -> Expression:
        return syntax.Brackets(self._level(opening.span, closing.span), inner)

    def application(self, head: Expression, arguments: Any, closing: Token) -> Expression:
        return syntax.Application(self._level(head.span, closing.span), head, arguments or [])

    def padded(self, value: Expression, width: Expression) -> Expression:
        return syntax.Padded(value.span.to(width.span), value, width)

    def range(self, first: Expression, last: Expression) -> Expression:
        return syntax.Range(first.span.to(last.span), first, last)

    def number(self, token: Token) -> Expression:
        return syntax.Number(token.span, str(token))

    def string(self, token: Token) -> Expression:
        text = token[1:-1]
        return syntax.String(token.span, text.replace("''", "'") if token[0] == "'" else text)

    def name(self, token: Token) -> Name:
        # NFKC undoes a PDF's ligatures and mathematical italics.
        return Name(token.span, unicodedata.normalize("NFKC", token[:]))
