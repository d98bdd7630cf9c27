"""A parser's complaint, put in the language's own words.

Each rule knows one family of mistakes, and gives None for any other. They are tried in order.
"""

import re
import unicodedata

from starlang.lang.advice import ABSENT_KEYWORDS, near_name
from starlang.lang.lalr import END_OF_FILE, STRAY, Token
from starlang.lang.source import Diagnostic, Span
from starlang.lang.stop import (
    COMPARISONS,
    DECLARATION_STARTS,
    KEYWORDS,
    OPERATORS,
    STATEMENT_STARTS,
    ParserStop,
    find_stop,
    quoted,
)

# What people bring from other languages, by the character that gives it away.
_FOREIGN_CHARACTERS = {
    "!": "write '<>' for \"not equal\", and 'not' to negate",
    "&": "write 'and'",
    "∧": "write 'and'",
    "|": "write 'or'",
    "∨": "write 'or'",
    "^": "write 'xor' for \"exclusive or\"; for a power, multiply",
    "⊕": "write 'xor'",
    "~": "write 'not'",
    "¬": "write 'not'",
    "←": "write ':='",
    "/": "STAR has no reals: divide with 'div'",
    "%": "write 'mod'; a binary number is written as in %1010",
    "$": "a hexadecimal number is written as in $FF",
    "#": "a comment starts with //",
    "}": "braces make a comment; group statements with 'begin' and 'end'",
}
_MISSPELT_OPERATORS = {"==": "=", "=>": ">=", "=<": "<=", "><": "<>", "===": "="}
_PRIMES = "a name may end in a prime, as in X′, but not in an apostrophe"
_OPENERS = {
    "END": ("BEGIN", "CASE"),
    "UNTIL": ("REPEAT",),
    "RPAREN": ("LPAREN",),
}


def explain(found: Token, before: list[Token]) -> Diagnostic:
    if found.type == STRAY:
        return _stray_character(found.span)
    if found.type == "OPEN_COMMENT":
        closer = {"/": "*/", "(": "*)", "{": "}"}[found[0]]
        return Diagnostic(found.span, "this comment is never closed", f"end it with {closer}")
    stop = find_stop(found, before)
    rules = (
        _apostrophe_for_prime,
        _wrong_line_number,
        _wrong_operator,
        _wrong_for_loop,
        _reserved_word,
        _wrong_keyword,
        _wrong_declaration,
        _left_open,
        _closed_too_often,
        _wrong_separator,
        _misplaced_statement,
    )
    return next(filter(None, (rule(stop) for rule in rules)), None) or stop.expected()


def _stray_character(span: Span) -> Diagnostic:
    char = span.text
    if char in "'\"‘’′`´“”„":
        help = _PRIMES if _is_false_prime(span) else "close it on the same line"
        return Diagnostic(span, "this quote is never closed", help)
    shown = f"'{char}'" if char.isprintable() else f"U+{ord(char):04X}"
    if not char.isascii():
        shown += f" ({unicodedata.name(char, 'no name').lower()})"
    return Diagnostic(span, f"{shown} has no meaning in STAR", _FOREIGN_CHARACTERS.get(char, ""))


def _is_false_prime(quote: Span) -> bool:
    lead = quote.source.text[max(0, quote.start - 80) : quote.start]
    return quote.text.startswith(("'", "’", "´")) and bool(re.search(r"[^\W\d]\w*\Z", lead))


def _apostrophe_for_prime(stop: ParserStop) -> Diagnostic | None:
    if stop.back(1).type != "NAME" or not _is_false_prime(stop.here):
        return None
    mark = stop.here._replace(end=stop.here.start + 1)
    return Diagnostic(mark, f"a quote cannot start straight after {quoted(stop.back(1))}", _PRIMES)


def _wrong_line_number(stop: ParserStop) -> Diagnostic | None:
    is_first = stop.starts_a_line or not stop.before
    if stop.found.type != "NUMBER" or not is_first or "BEGIN" not in stop.wanted:
        return None
    return stop.expected(f"a line number ends in a full stop, as in '{stop.found[:40]}.'")


def _wrong_operator(stop: ParserStop) -> Diagnostic | None:
    kind, previous, pair = stop.found.type, stop.back(1), stop.last_two
    if right := _MISSPELT_OPERATORS.get(pair.text):
        return Diagnostic(pair, f"compare with '{right}', not '{pair.text}'")
    if pair.text in ("<<", ">>"):
        help = "SHL(A, i) and SHR(A, i) shift numbers, and SHIFT(X, down, k) moves a slice's bits"
        return Diagnostic(pair, f"STAR has no '{pair.text}'", help)
    if based := re.fullmatch("0(?:[xX]([0-9A-Fa-f]{1,40})|[bB]([01]{1,70}))", pair.text):
        right = f"${based[1]}" if based[1] else f"%{based[2]}"
        return Diagnostic(pair, f"write this number as {right}")
    if kind == "EQUAL" and "ASSIGN" in stop.wanted:
        return Diagnostic(stop.here, "expected ':=', found '='", "':=' assigns; '=' compares")
    if kind == "ASSIGN" and "EQUAL" in stop.wanted:
        help = "'=' compares, and defines a constant"
        return Diagnostic(stop.here, "expected '=', found ':='", help)
    if kind in COMPARISONS and "AND" in stop.wanted:
        help = "'and' and 'or' bind tighter than comparisons: write (a < b) and (b < c)"
        return Diagnostic(stop.here, "a second comparison needs brackets", help)
    if kind in ("PLUS", "MINUS", "TIMES") and {"ASSIGN", "SEMICOLON"} <= stop.wanted:
        name, sign = previous if previous.type == "NAME" else "k", stop.found
        help = f"write {name} := {name} {sign} {'...' if stop.rest.startswith('=') else 1}"
        return Diagnostic(stop.here, f"expected ':=', found '{sign}'", help)
    if previous.type == "NUMBER" and kind == "DOT" and stop.rest[:1].isdigit():
        return Diagnostic(pair, "STAR has no real numbers", "scale the values to whole numbers")
    return None


def _wrong_for_loop(stop: ParserStop) -> Diagnostic | None:
    if stop.back(2).type != "FOR" and "TO" not in stop.wanted:
        return None
    return stop.expected("write 'for i := 1 to n do', or 'for i := n downto 1 do'")


def _reserved_word(stop: ParserStop) -> Diagnostic | None:
    if stop.found.type not in KEYWORDS or "NAME" not in stop.wanted:
        return None
    if not re.match("[:,]", stop.rest):
        return None
    message = f"{quoted(stop.found)} is a reserved word, and cannot be a name"
    return Diagnostic(stop.here, message, "choose another name")


def _wrong_keyword(stop: ParserStop) -> Diagnostic | None:
    """A name that is a misspelt keyword, or another language's."""
    suspects: list[tuple[Token, set[str]]] = []
    # The parser takes a word that opens a statement for a call, and stops only at the next.
    opens_statement = stop.back(2).type in ("SEMICOLON", "BEGIN", "THEN", "DO", "ELSE", "REPEAT")
    goes_on = stop.found.type in STATEMENT_STARTS | {"NUMBER", "NOT"}
    if stop.back(1).type == "NAME" and opens_statement and goes_on:
        suspects.append((stop.back(1), STATEMENT_STARTS | DECLARATION_STARTS | {"UNTIL", "END"}))
    if stop.found.type == "NAME" and not stop.rest.startswith((":", "(", ",")):
        suspects.append((stop.found, stop.wanted))
    if stop.found.lower() == "step" and "DO" in stop.wanted and not stop.rest.startswith("("):
        return stop.expected("a 'for' loop counts by one; use 'while' for other steps")
    for token, possible in suspects:
        keywords = [word.lower() for word in KEYWORDS if word in possible - OPERATORS]
        help = ABSENT_KEYWORDS.get(token.lower()) or near_name(token, keywords)
        if help and len(token) > 1:
            return Diagnostic(token.span, f"{quoted(token)} is not a keyword", help)
    return None


def _wrong_declaration(stop: ParserStop) -> Diagnostic | None:
    kind = stop.found.type
    # After a heading, a name can only be 'forward'. After 'var', it needs ':' or ','.
    follows_heading = stop.wanted == {"SEMICOLON"} and stop.back(2).type == "SEMICOLON"
    awaits_type = stop.wanted == {"COLON", "COMMA"}
    if (follows_heading or awaits_type) and kind in ("ASSIGN", "LPAREN"):
        return _missing_before(stop, "'begin'", "statements go between 'begin' and 'end'")
    if follows_heading and kind in ("COLON", "COMMA"):
        return _missing_before(stop, "'var'", "variables are declared after 'var'")
    if awaits_type:
        return stop.expected("a name comes first and then its type, as in 'k: integer'")
    if kind == "VAR" and "END" in stop.wanted:
        return stop.expected("declare variables above the procedure's 'begin'")
    if kind in ("ASSIGN", "EQUAL") and stop.back(2).type == "COLON":
        return stop.expected("a variable starts at zero; give it a value after 'begin'")
    return None


def _missing_before(stop: ParserStop, word: str, help: str) -> Diagnostic:
    name = stop.back(1)
    return Diagnostic(name.span, f"expected {word} before {quoted(name)}", help)


def _left_open(stop: ParserStop) -> Diagnostic | None:
    kind = stop.found.type
    ends_routine = kind in DECLARATION_STARTS | {END_OF_FILE, "DOT"}
    if "END" in stop.wanted and (ends_routine or kind == "UNTIL"):
        return stop.expected(_unclosed(stop, "END", "'end'"))
    if "UNTIL" in stop.wanted and (ends_routine or kind == "END"):
        return stop.expected(_unclosed(stop, "UNTIL", "'until'"))
    if {"RPAREN", "COMMA", "TIMES"} <= stop.wanted and kind == "SEMICOLON":
        return stop.expected("separate arguments with ',', and close them with ')'")
    if {"RPAREN", "TIMES"} <= stop.wanted and (kind == "SEMICOLON" or kind in KEYWORDS):
        return stop.expected(_unclosed(stop, "RPAREN", "')'"))
    return None


def _unclosed(stop: ParserStop, closer: str, spelling: str) -> str:
    """Names the first opener whose closer is indented less than it is, else the last one open."""

    def indent(token: Token) -> int:
        line = stop.source.lines[token.span.line - 1]
        return len(re.split(r"[^\s\d.]", line[:200], maxsplit=1)[0].expandtabs())

    opened: list[Token] = []
    outdented = None
    for token in stop.before:
        if token.type in _OPENERS[closer]:
            opened.append(token)
        elif token.type == closer:
            opener = opened.pop()
            if not opened:
                outdented = None
            elif not outdented and indent(token) < indent(opener):
                outdented = opener
    suspect = outdented or opened[-1]
    return f"the '{suspect}' on line {suspect.span.line} has no {spelling}"


def _closed_too_often(stop: ParserStop) -> Diagnostic | None:
    if stop.found.type == "END" and END_OF_FILE in stop.wanted:
        help = "look above it for one 'end' too many, or a 'begin' left out"
        return Diagnostic(stop.here, "this 'end' has no 'begin'", help)
    kinds = [token.type for token in stop.before]
    if stop.found.type == "RPAREN" and kinds.count("LPAREN") == kinds.count("RPAREN"):
        return Diagnostic(stop.here, "this ')' has no '('", "remove it, or add the '('")
    return None


def _wrong_separator(stop: ParserStop) -> Diagnostic | None:
    kind = stop.found.type
    if kind == "ELSE" and stop.back(1).type == "SEMICOLON":
        return Diagnostic(
            stop.back(1).span,
            "a ';' cannot come before 'else', since it ends the 'if'",
            "remove the ';', and put 'begin' and 'end' around a branch of several statements",
        )
    if kind == "COMMA" and {"SEMICOLON", "RPAREN"} <= stop.wanted:
        help = "a ';' follows each type, as in (X, Y: slice; k: integer)"
        return Diagnostic(stop.here, "expected ';', found ','", help)
    if kind not in STATEMENT_STARTS | DECLARATION_STARTS or "SEMICOLON" not in stop.wanted:
        return None
    is_operand = kind == "NAME" and not stop.starts_a_line and not stop.rest.startswith(":")
    if is_operand and "TIMES" in stop.wanted:
        return Diagnostic(stop.gap, f"expected ';' or an operator before {quoted(stop.found)}")
    return Diagnostic(stop.gap, f"expected ';' before {quoted(stop.found)}")


def _misplaced_statement(stop: ParserStop) -> Diagnostic | None:
    if stop.found.type not in STATEMENT_STARTS:
        return None
    if END_OF_FILE not in stop.wanted:
        is_early = "BEGIN" in stop.wanted and "VAR" in stop.wanted
        return stop.expected("statements go between 'begin' and 'end'") if is_early else None
    help = (
        "look above it for one 'end' too many"
        if any(token.type == "END" for token in stop.before)
        else "start with 'procedure NAME;', and put statements between 'begin' and 'end'"
    )
    return Diagnostic(stop.here, f"{quoted(stop.found)} stands outside any procedure", help)
