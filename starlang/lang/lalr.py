"""Runs the LALR tables that lark makes of star.lark.

They are cached as plain data. Lark's own loops take over twice as long, and its import a tenth
of a small run.
"""

import pickle
import re
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from starlang.base.cache import cached
from starlang.lang.source import Source, Span

END_OF_FILE = "$END"
STRAY = "STRAY"
"""The type of a character that starts no token. No rule accepts it."""
GRAMMAR = Path(__file__).with_name("star.lark")


class Token(str):
    __slots__ = ("span", "type")
    type: str
    span: Span


def token_at(span: Span, type: str) -> Token:
    token = Token(span.text)
    token.type, token.span = type, span
    return token


class _Rule(NamedTuple):
    origin: str
    size: int
    method: str | None
    """The builder's. None where the parts are spliced into the rule above, as in a repetition."""
    parts: list[tuple[int | None, bool]]
    """Each one's place on the stack, or None for an absent [option], and whether it is spliced."""


class _Tables(NamedTuple):
    tokens: str
    keywords: str
    states: list[dict[str, Any]]
    """For each symbol, the next state, or a rule, or the origin of one that only renames."""
    start: int


def scan(source: Source) -> Iterator[Token]:
    """Every token and comment, in order, and last the end of the file."""
    for match in re.finditer(_tables().tokens, source.text):
        type = match.lastgroup or STRAY
        if type not in ("BLANK", "LINE_NUMBER"):
            token = Token(text := match[0])
            token.type = _word_type(text) if type == "NAME" else type
            token.span = Span(source, *match.span())
            yield token
    yield token_at(Span(source, len(source.text), len(source.text)), END_OF_FILE)


@lru_cache(maxsize=1024)
def _word_type(word: str) -> str:
    match = re.fullmatch(_tables().keywords, word)
    return (match and match.lastgroup) or "NAME"


class Parser:
    """Calls the method of `builder` that is named for each rule, with the rule's parts."""

    def __init__(self, builder: object = None) -> None:
        self._builder, self._table = builder, _tables().states
        self._states = [_tables().start]
        self.values: list[Any] = []

    def feed(self, type: str, value: object = None) -> bool:
        """Whether the token fits. After one that does not, the parser is of no more use."""
        table, states, values = self._table, self._states, self.values
        while (action := table[states[-1]].get(type)) is not None:
            if action.__class__ is str:
                states[-1] = table[states[-2]][action]
            elif action.__class__ is int:
                states.append(action)
                values.append(value)
                return True
            else:
                origin, size, method, parts = action
                if self._builder:
                    found: list[Any] = []
                    for at, is_spliced in parts:
                        if not is_spliced:
                            found.append(at and values[at])
                        elif found:
                            found += values[at]
                        else:
                            found = values[at]  # Not a copy, or a long list would be quadratic.
                    built = getattr(self._builder, method)(*found) if method else found
                    values[len(values) - size :] = [built]
                del states[len(states) - size :]
                states.append(table[states[-1]][origin])
        return False

    def fits(self, *types: str) -> bool:
        """Whether tokens of these types could come next."""
        trial = Parser()
        trial._states = self._states.copy()
        return all(map(trial.feed, types))

    def wanted(self) -> set[str]:
        """The types of token that fit here."""
        known = self._table[self._states[-1]]
        return {type for type in known if type.isupper() and self.fits(type)}


@cache
def _tables() -> _Tables:
    key = GRAMMAR.read_text("utf-8") + Path(__file__).read_text("utf-8")
    tables: _Tables = pickle.loads(cached("parser", key, lambda: pickle.dumps(_generate(), 5)))
    return tables


def _generate() -> _Tables:
    from lark import Lark

    lark = Lark(GRAMMAR.read_text("utf-8"), start="unit", parser="lalr", lexer="basic")
    tokens, keywords = list[str](), list[str]()
    for each in sorted(lark.terminals, key=lambda t: (-t.priority, -len(t.pattern.value))):
        # With the name last, `re` can pass over a choice by its first character.
        group = f"(?:{each.pattern.to_regexp()})(?P<{each.name}>)"
        (keywords if each.pattern.value.isalpha() else tokens).append(group)
    automaton, action = lark.parse_interactive("").parser_state.parse_conf, cache(_action)
    states = [
        {str(symbol): action(target) for symbol, (_, target) in automaton.states[state].items()}
        for state in range(len(automaton.states))
    ]
    states[automaton.end_state][END_OF_FILE] = automaton.end_state
    return _Tables("|".join([*tokens, "(?s:.)"]), "|".join(keywords), states, automaton.start_state)


def _action(target: Any) -> int | str | _Rule:
    if isinstance(target, int):
        return target
    origin, size = str(target.origin.name), len(target.expansion)
    if target.options.expand1 and not target.alias and size == 1:
        return origin
    symbols = enumerate(target.expansion, -size)
    parts: list[tuple[int | None, bool]] = []
    for is_absent in target.options.empty_indices or [False] * size:
        at, symbol = (None, None) if is_absent else next(symbols)
        if symbol is None or not symbol.is_term:
            parts.append((at, symbol is not None and symbol.name.startswith("_")))
        elif not symbol.filter_out:
            parts.append((at, False))
    method = None if origin.startswith("_") else str(target.alias or origin)
    return _Rule(origin, size, method, parts)
