"""A path algebra written in Python, and the file that holds one."""

import os
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass, fields
from types import ModuleType
from typing import Any

from starlang.base.errors import InputError

# One name for every file, so that MPI ranks agree on where the classes of elements live.
_MODULE = "starlang_algebra"


def _its_weight(tail: str, head: str, weight: Any) -> Any:
    return weight


@dataclass(frozen=True, kw_only=True, eq=False)
class Algebra:
    """A path algebra of your own, for `solve`.

    `join` picks between or merges the values of two paths: it is idempotent, commutative and
    associative. `product` extends a path by another: it is associative, distributes over `join`,
    and need not commute. Elements are any values that `==` compares.
    """

    join: Callable[[Any, Any], Any]
    product: Callable[[Any, Any], Any]
    zero: Any
    """The value of no path. `product` is never called with it."""
    unit: Any
    """The value of the empty path."""
    arc: Callable[[str, str, Any], Any] = _its_weight
    """An arc's value, from its tail, its head and its weight, which is an int or a Fraction."""
    name: str = "custom"


@dataclass(frozen=True, kw_only=True, eq=False)
class _FromFile(Algebra):
    """Travels to another process as its file's name, since a lambda cannot be pickled."""

    path: str

    def __reduce__(self) -> tuple[Callable[[str], Algebra], tuple[str]]:
        return load_algebra, (self.path,)


def load_algebra(path: str) -> Algebra:
    """Run a Python file, and take the one Algebra that it defines."""
    try:
        with open(path, "rb") as file:
            source = file.read()
    except OSError as error:
        raise InputError(f"cannot read the algebra {path}: {error.strerror}") from None
    module = sys.modules[_MODULE] = ModuleType(_MODULE)
    module.__file__ = path
    try:
        exec(compile(source, path, "exec"), vars(module))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno or 1}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        place = [path, *(f"{path}, line {at.lineno}" for at in frames if at.filename == path)][-1]
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error
    found = {value for value in vars(module).values() if isinstance(value, Algebra)}
    if len(found) != 1:
        raise InputError(
            f"{path} must define one algebra, and defines {len(found)}. Write, for example: "
            "algebra = starlang.Algebra(join=min, product=operator.add, zero=math.inf, unit=0)"
        )
    algebra = found.pop()
    parts = {field.name: getattr(algebra, field.name) for field in fields(Algebra)}
    return _FromFile(**parts, path=os.path.abspath(path))
