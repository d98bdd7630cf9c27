"""Where the parser stopped: the token that it met, those before it, and what it wanted."""

from typing import NamedTuple

from starlang.lang.lalr import END_OF_FILE, Parser, Token, token_at
from starlang.lang.source import Diagnostic, Source, Span

KEYWORDS = (
    *("PROGRAM", "USES", "PROCEDURE", "PROC", "FUNCTION", "CONST", "VAR", "ARRAY", "OF", "BEGIN"),
    *("END", "IF", "THEN", "ELSE", "CASE", "WHILE", "DO", "REPEAT", "UNTIL", "FOR", "TO"),
    *("DOWNTO", "AND", "OR", "XOR", "NOT", "DIV", "MOD"),
)
COMPARISONS = {"EQUAL", "UNEQUAL", "LESS", "AT_MOST", "GREATER", "AT_LEAST"}
OPERATORS = COMPARISONS | {"PLUS", "MINUS", "OR", "XOR", "TIMES", "DIV", "MOD", "AND"}
STATEMENT_STARTS = {"NAME", "BEGIN", "IF", "CASE", "WHILE", "REPEAT", "FOR"}
DECLARATION_STARTS = {"VAR", "CONST", "USES", "PROCEDURE", "PROC", "FUNCTION"}

_SPELLINGS = {
    "NAME": "a name",
    "ASSIGN": "':='",
    "EQUAL": "'='",
    "SEMICOLON": "';'",
    "COLON": "':'",
    "COMMA": "','",
    "DOT": "'.'",
    "_DOTS": "'..'",
    "LPAREN": "'('",
    "RPAREN": "')'",
    "RBRACKET": "']'",
    **{keyword: f"'{keyword.lower()}'" for keyword in KEYWORDS if keyword != "PROC"},
    END_OF_FILE: "the end of the file",
}


class ParserStop(NamedTuple):
    before: list[Token]
    found: Token
    wanted: set[str]
    """The terminals that could have stood in the place of `found`."""

    @property
    def source(self) -> Source:
        return self.found.span.source

    def back(self, count: int) -> Token:
        if count > len(self.before):
            return token_at(Span(self.source, 0, 0), "$START")
        return self.before[-count]

    @property
    def gap(self) -> Span:
        """Just after the last sound token."""
        end = self.back(1).span.end
        return Span(self.source, end, end)

    @property
    def here(self) -> Span:
        return self.gap if self.found.type == END_OF_FILE else self.found.span

    @property
    def last_two(self) -> Span:
        return self.back(1).span.to(self.here)

    @property
    def rest(self) -> str:
        """The text that follows, without the blanks at its start."""
        return self.source.text[self.here.end :].lstrip()

    @property
    def starts_a_line(self) -> bool:
        return self.here.line > self.gap.line

    def expected(self, help: str = "") -> Diagnostic:
        """The plain account: what could have stood here, and what does."""
        wanted, choices = set(self.wanted), []
        if "NUMBER" in wanted:
            choices.append("a value")
            wanted -= {"NAME", "LPAREN", "NOT"}
        if "WHILE" in wanted:
            choices.append("a statement")
            wanted -= STATEMENT_STARTS
        if "PROCEDURE" in wanted:
            choices.append("a declaration")
            wanted -= DECLARATION_STARTS | {"PROGRAM", END_OF_FILE}
        if "TIMES" in wanted:
            # An operator could always go on; what ends the expression tells more.
            wanted -= OPERATORS | {"LPAREN", "_DOTS"}
            wanted -= {"COLON"} if "RPAREN" in wanted else set()
        choices += [spelling for kind, spelling in _SPELLINGS.items() if kind in wanted]
        listed = " or ".join(filter(None, [", ".join(choices[:-1]), *choices[-1:]]))
        return Diagnostic(self.here, f"expected {listed}, found {quoted(self.found)}", help)


def quoted(token: Token) -> str:
    if token.type == END_OF_FILE:
        return _SPELLINGS[END_OF_FILE]
    return token[:40] if token.type == "STRING" else f"'{token[:40]}'"


def find_stop(found: Token, before: list[Token]) -> ParserStop:
    """LALR may reduce before it meets an error, so the tokens before that are fed again."""
    parser = Parser()
    for token in before:
        parser.feed(token.type)
    return ParserStop(before, found, parser.wanted())
