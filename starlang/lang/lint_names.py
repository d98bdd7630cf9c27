"""Warn where a name's exact spelling picks another file's meaning over a nearer one of the user's.

In Pascal `MIN` would mean the user's own `Min`. In STAR it means the library's `MIN`, and if both
take the same arguments, nothing else would show it.
"""

from collections.abc import Iterator

from starlang.lang.operations import NOTHING
from starlang.lang.scopes import NOWHERE, BuiltIn, Scope, Symbol
from starlang.lang.source import Diagnostic, Span
from starlang.lang.tree import Apply, Call, Constant, Expression, Procedure, Variable

_Declared = Procedure | Variable | Constant


def passed_over(name: str, meant: Symbol, scope: Scope) -> Iterator[tuple[str, _Declared]]:
    """The user's names that differ from `name` only in case, and are no further off than it."""
    for spelling, other in scope.near_spellings(name):
        if not isinstance(other, BuiltIn) and other.span is not NOWHERE:
            source = other.span.source
            if not source.library and source is not _home(meant).source:
                yield spelling, other


def would_fit(other: _Declared, use: Expression) -> bool:
    """Whether `use` would pass the checker with `other` in place of the name that it has."""
    given = [each.value.type for each in use.arguments] if isinstance(use, Call) else []
    given += [each.type for each in use.operands] if isinstance(use, Apply) else []
    if not isinstance(other, Procedure):
        return not given and other.type is use.type
    result = other.result.type if other.result else NOTHING
    return [each.type for each in other.parameters] == given and (bool(given) or result is use.type)


def case_warning(at: Span, name: str, meant: Symbol, spelling: str, other: _Declared) -> Diagnostic:
    home = _home(meant)
    owner = "the library's" if home.source.library else f"{home.source.name}'s"
    meaning = f"the built-in {name}" if home is NOWHERE else f"{owner} {name}"
    return Diagnostic(
        at,
        f"'{name}' and '{spelling}' differ only in case, and '{name}' means {meaning}",
        f"write '{spelling}' for the one declared at {other.span.place}, or else rename that one",
    )


def _home(symbol: Symbol) -> Span:
    return NOWHERE if isinstance(symbol, BuiltIn) else symbol.span
