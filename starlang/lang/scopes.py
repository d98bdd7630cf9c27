"""Scopes, the symbols that their names stand for, and what each name in a source means."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from starlang.lang.limits import MAX_INTEGER
from starlang.lang.names import candidates
from starlang.lang.operations import BOOLEAN, BUILT_IN_NAMES, INTEGER, TABLE_FUNCTIONS, Op
from starlang.lang.source import Diagnostic, Source, Span
from starlang.lang.syntax import Unit
from starlang.lang.tree import CheckedProgram, Constant, Procedure, Variable


class BuiltIn(NamedTuple):
    name: str


Symbol = Variable | Procedure | Constant | BuiltIn
PRINTING_NAMES = ("write", "writeln", "assert", "assume")
STATEMENT_NAMES = (*PRINTING_NAMES, "exit")
YIELDING_NAMES = (*(op.spelling for op in Op if op.gives_way), *TABLE_FUNCTIONS, "exit", "assume")
"""Built in, but common in programs: any declared name hides one, whatever its case."""
_YIELDING = {name.casefold(): {name: BuiltIn(name)} for name in YIELDING_NAMES}
NOWHERE = Span(Source("", ""), 0, 0)
_MOST_SPELLINGS = 8


class Scope:
    def __init__(self, outer: "Scope | None") -> None:
        self._outer: list[Scope] = [outer, *outer._outer] if outer else []
        self.symbols: dict[str, Symbol] = {}
        self._alike: dict[str, dict[str, Symbol]] = {}

    def declare(self, name: str, symbol: Symbol) -> None:
        self.symbols[name] = self._alike.setdefault(name.casefold(), {})[name] = symbol

    def find(self, name: str) -> Mapping[str, Symbol]:
        """All that `name` could mean here, by spelling."""
        if name in self.symbols:
            return {name: self.symbols[name]}
        key = name.casefold()
        found = candidates(name, [s._alike[key] for s in (self, *self._outer) if key in s._alike])
        return found or _YIELDING.get(key, {})

    def near_spellings(self, name: str) -> list[tuple[str, Symbol]]:
        """A few of the names in another case that `name` passes over for its exact spelling."""
        found: list[tuple[str, Symbol]] = []
        for scope in (self, *self._outer):
            found += islice(scope._alike.get(name.casefold(), {}).items(), _MOST_SPELLINGS)
            if name in scope.symbols:
                return [pair for pair in found if pair[0] != name]
        return []

    def visible_names(self) -> Iterator[str]:
        return (name for scope in (self, *self._outer) for name in scope.symbols)


def built_in_scope() -> Scope:
    scope = Scope(None)
    for name in (*BUILT_IN_NAMES, *PRINTING_NAMES):
        if name not in YIELDING_NAMES:
            scope.declare(name, BuiltIn(name))
    scope.declare("true", Constant(NOWHERE, BOOLEAN, True))
    scope.declare("false", Constant(NOWHERE, BOOLEAN, False))
    scope.declare("maxint", Constant(NOWHERE, INTEGER, MAX_INTEGER))
    return scope


class Analysis(NamedTuple):
    """All that checking finds out about a source, sound or not."""

    program: CheckedProgram | None
    """None if there are errors."""
    diagnostics: list[Diagnostic]
    """The errors or, if there are none, the warnings."""
    meanings: Mapping[Span, Symbol | Unit]
    """What each name means, where it is used and where it is declared, in each file checked."""
    units: Sequence[Unit] = ()
    """The main file first, unless it could not be parsed."""
    scopes: Sequence[tuple[Span, Scope]] = ()
    """Each file's and each routine's text, with the names that are visible in it."""

    def declaration(self, name: Span) -> Span | None:
        """Where that which `name` means is declared: a unit at its start, a built-in nowhere."""
        meaning = self.meanings.get(name)
        if isinstance(meaning, Unit):
            return Span(meaning.source, 0, 0)
        if meaning is None or isinstance(meaning, BuiltIn) or meaning.span is NOWHERE:
            return None
        return meaning.span
