"""Options, each declared once: a field of a dataclass is both a flag and a Python keyword."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from types import UnionType
from typing import Annotated, Any, NamedTuple, ParamSpec, TypeVar, Union, get_args, get_origin

import numpy as np

from starlang.base.errors import InputError, unknown_choice

Keywords = ParamSpec("Keywords")
Options = TypeVar("Options")
T = TypeVar("T")

# Numbers, graphs and vertices are checked where they are read, along with their ranges.
_CHECKED: dict[Any, tuple[str, tuple[type, ...]]] = {
    str: ("a string", (str,)),
    bool: ("True or False", (bool, np.bool_, type(None))),
    Mapping: ("a mapping of names to values", (Mapping,)),
}


class Flag(NamedTuple):
    """How the command line gives an option. It goes in the field's `Annotated`."""

    flag: str | None
    """None for an argument that is given by position."""
    metavar: str | None
    help: str
    section: str | None = None


flag = Flag


def argument(metavar: str, help: str) -> Flag:
    return Flag(None, metavar, help)


def flag_of(parameter: inspect.Parameter) -> Flag | None:
    """None for a keyword that has no flag."""
    usage: Flag | None = getattr(parameter.annotation, "__metadata__", [None])[0]
    return usage


def kinds_of(parameter: inspect.Parameter) -> list[Any]:
    """The types that an option may have."""
    declared = parameter.annotation
    declared = get_args(declared)[0] if get_origin(declared) is Annotated else declared
    members = get_args(declared) if get_origin(declared) in (Union, UnionType) else [declared]
    return [get_origin(member) or member for member in members]


def taking(
    options: Callable[Keywords, Options],
) -> Callable[[Callable[[Options], T]], Callable[Keywords, T]]:
    """Makes a public function, whose keywords are the fields of `options`, of one that takes it."""
    signature = inspect.signature(options)
    kinds = {name: kinds_of(each) for name, each in signature.parameters.items()}
    by_place = [k for k, each in signature.parameters.items() if each.kind is not each.KEYWORD_ONLY]

    def decorate(function: Callable[[Options], T]) -> Callable[Keywords, T]:
        @wraps(function)
        def public(*args: Keywords.args, **keywords: Keywords.kwargs) -> T:
            if len(args) > len(by_place):
                raise InputError(f"only {by_place[0]} goes by its place. Give the rest by keyword.")
            for name, value in [*zip(by_place, args, strict=False), *keywords.items()]:
                if name not in signature.parameters:
                    raise _unknown_keyword(name, signature.parameters)
                _check_type(name, kinds[name], value)
            return function(options(*args, **keywords))

        returns = inspect.signature(function).return_annotation
        public.__signature__ = signature.replace(  # type: ignore[attr-defined]
            parameters=[
                each.replace(annotation=each.empty) for each in signature.parameters.values()
            ],
            return_annotation=returns,
        )
        return public

    return decorate


def _unknown_keyword(name: str, parameters: Mapping[str, inspect.Parameter]) -> InputError:
    for keyword, parameter in parameters.items():
        if (usage := flag_of(parameter)) and usage.flag == f"--{name}":
            return InputError(f"unknown keyword '{name}'. Did you mean '{keyword}'?")
    return unknown_choice("keyword", name, parameters)


def _check_type(name: str, kinds: list[Any], value: object) -> None:
    kind, *others = kinds
    if kind in _CHECKED and others in ([], [type(None)]):
        wanted, types = _CHECKED[kind]
        if not isinstance(value, (*types, *others)):
            given = type(value).__name__
            raise InputError(f"{name} must be {wanted}, and cannot be {given}")
