"""Scopes, and the symbols that their names stand for."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from starlang.lang.limits import MAX_INTEGER
from starlang.lang.names import candidates
from starlang.lang.operations import BOOLEAN, BUILT_IN_NAMES, INTEGER
from starlang.lang.source import Source, Span
from starlang.lang.tree import Constant, Procedure, Variable


class BuiltIn(NamedTuple):
    name: str


Symbol = Variable | Procedure | Constant | BuiltIn
PRINTING_NAMES = ("write", "writeln", "assert")
NOWHERE = Span(Source("", ""), 0, 0)


class Scope:
    def __init__(self, outer: "Scope | None") -> None:
        self._outer: list[Scope] = [outer, *outer._outer] if outer else []
        self.symbols: dict[str, Symbol] = {}
        self._alike: dict[str, dict[str, Symbol]] = {}

    def declare(self, name: str, symbol: Symbol) -> None:
        self.symbols[name] = self._alike.setdefault(name.casefold(), {})[name] = symbol

    def find(self, name: str) -> Mapping[str, Symbol]:
        """All that `name` could mean here, by spelling."""
        key = name.casefold()
        return candidates(name, [s._alike[key] for s in (self, *self._outer) if key in s._alike])

    def visible_names(self) -> Iterator[str]:
        return (name for scope in (self, *self._outer) for name in scope.symbols)


def built_in_scope() -> Scope:
    scope = Scope(None)
    for name in (*BUILT_IN_NAMES, *PRINTING_NAMES):
        scope.declare(name, BuiltIn(name))
    scope.declare("true", Constant(NOWHERE, BOOLEAN, True))
    scope.declare("false", Constant(NOWHERE, BOOLEAN, False))
    scope.declare("maxint", Constant(NOWHERE, INTEGER, MAX_INTEGER))
    return scope
