"""The rule by which a name is matched, in source, on the command line and in a test case."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

T = TypeVar("T")


def candidates(name: str, scopes: Iterable[Mapping[str, T]]) -> Mapping[str, T]:
    """The exact spelling; else all of the first scope that has any.

    Each scope gives only its names that differ from `name` in nothing but case.
    """
    nearest: Mapping[str, T] = {}
    for alike in scopes:
        if name in alike:
            return {name: alike[name]}
        nearest = nearest or alike
    return nearest


def find_name(name: str, among: Iterable[str]) -> str | None:
    """The exact spelling, else the only one that differs in case alone, else None."""
    found = candidates(name, [{each: each for each in among if each.casefold() == name.casefold()}])
    return next(iter(found)) if len(found) == 1 else None
