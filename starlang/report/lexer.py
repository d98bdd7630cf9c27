"""STAR for Pygments, which finds this lexer through the package's entry points."""

import re
from collections.abc import Callable
from typing import ClassVar

from pygments.lexer import RegexLexer, bygroups, words
from pygments.token import (
    Comment,
    Keyword,
    Name,
    Number,
    Operator,
    Punctuation,
    String,
    Text,
    Whitespace,
    is_token_subtype,
)

from starlang.lang.operations import BUILT_IN_NAMES, OPERATOR_WORDS, TABLE_FUNCTIONS
from starlang.lang.stop import KEYWORDS

TYPES = ("integer", "boolean", "bit", "slice", "word", "table", "unsigned", "signed")
_KEYWORDS = sorted({word.lower() for word in KEYWORDS} - {*OPERATOR_WORDS, "array"})
_IN_NAME = re.compile(r"[\w′″‴]")
_in_turn: Callable[..., object] = bygroups


class StarLexer(RegexLexer):
    """STAR, the Pascal of associative processors."""

    name = "STAR"
    aliases = ["star", "starlang"]  # noqa: RUF012  # Pygments declares both as lists
    filenames = ["*.star"]  # noqa: RUF012
    flags = re.IGNORECASE | re.MULTILINE | re.DOTALL

    tokens: ClassVar = {
        "root": [
            (r"^([^\S\n]*)([0-9]+\.)(?![.0-9])", _in_turn(Whitespace, Name.Label)),
            (r"\n|[^\S\n]+", Whitespace),
            (r"\{\$[^}]*\}?", Comment.Preproc),
            (r"/[*∗].*?([*∗]/|\Z)|\([*∗].*?([*∗]\)|\Z)|\{[^}]*\}?", Comment.Multiline),
            (r"//[^\n]*", Comment.Single),
            (r"'(?:[^'\n]|'')*'|[‘’′`´'][^‘’′´'\n]*[‘’′´']|\"[^\"\n]*\"|[“”„][^“”\n]*[“”]", String),
            (
                r"(procedure|proc|function|program)([^\S\n]+)(\w+)",
                _in_turn(Keyword, Whitespace, Name.Function),
            ),
            (words(_KEYWORDS, suffix=r"\b"), Keyword),
            (words((*TYPES, "array"), suffix=r"\b"), Keyword.Type),
            (words(("true", "false"), suffix=r"\b"), Keyword.Constant),
            (words(sorted(OPERATOR_WORDS), suffix=r"\b"), Operator.Word),
            (
                words(
                    [*BUILT_IN_NAMES, *TABLE_FUNCTIONS, "write", "assert", "assume"],
                    suffix=r"(?=\s*\()",
                ),
                Name.Builtin,
            ),
            (r"(writeln|exit)\b", Name.Builtin),
            (r"[^\W\d]\w*", Name),
            (r"[0-9]+", Number.Integer),
            (r"\$[0-9a-f]+", Number.Hex),
            (r"%[01]+", Number.Bin),
            (r":=|<>|<=|>=|\.\.|[-+*=<>≔≠≤≥⩽⩾−–∗×·]", Operator),
            (r"[()\[\],;:.]", Punctuation),
            (r".", Text),
        ]
    }


_KINDS = [
    (Comment, "comment"),
    (Name.Label, "comment"),
    (Keyword.Type, "type"),
    (Keyword, "keyword"),
    (Operator.Word, "keyword"),
    (Name.Builtin, "builtin"),
    (Name.Function, "builtin"),
    (String, "literal"),
    (Number, "literal"),
]


def name_around(text: str, offset: int) -> tuple[int, int]:
    """The start and end of the name that touches this place. They are equal if none does."""
    start = end = offset
    while start and _IN_NAME.match(text, start - 1):
        start -= 1
    while _IN_NAME.match(text, end):
        end += 1
    return start, end


def classified(text: str) -> list[tuple[str, str]]:
    """`text`, unchanged, in pieces: each with the kind that sets its colour, or ""."""
    return [
        (next((kind for family, kind in _KINDS if is_token_subtype(token, family)), ""), piece)
        for _, token, piece in StarLexer().get_tokens_unprocessed(text)
    ]
