"""All that checking finds out about a source, sound or not."""

from collections.abc import Mapping
from typing import NamedTuple

from starlang.lang.scopes import NOWHERE, BuiltIn, Symbol
from starlang.lang.source import Diagnostic, Span
from starlang.lang.syntax import Unit
from starlang.lang.tree import CheckedProgram


class Analysis(NamedTuple):
    program: CheckedProgram | None
    """None if there are errors."""
    diagnostics: list[Diagnostic]
    """The errors or, if there are none, the warnings."""
    meanings: Mapping[Span, Symbol | Unit]
    """What each name means, where it is used and where it is declared, in each file checked."""

    def declaration(self, name: Span) -> Span | None:
        """Where that which `name` means is declared: a unit at its start, a built-in nowhere."""
        meaning = self.meanings.get(name)
        if isinstance(meaning, Unit):
            return Span(meaning.source, 0, 0)
        if meaning is None or isinstance(meaning, BuiltIn) or meaning.span is NOWHERE:
            return None
        return meaning.span
