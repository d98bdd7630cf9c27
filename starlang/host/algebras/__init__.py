"""Path algebras: the seven that are built in, and a user's own."""

import os
from collections.abc import Callable
from functools import partial

from starlang.base.errors import InputError, unknown_choice
from starlang.graphs.graph import Graph
from starlang.host.algebras.algebra import Algebra, load_algebra
from starlang.host.algebras.custom import Custom
from starlang.host.algebras.labelling import Labelling
from starlang.host.algebras.numeric import Ranks, Reachable, Reliable, Sums, Widest
from starlang.host.algebras.paths import Paths

__all__ = ["BUILT_IN", "Algebra", "AlgebraChoice", "find_algebra"]

AlgebraChoice = str | os.PathLike[str] | Algebra

BUILT_IN: dict[str, Callable[[Graph], Labelling]] = {
    "shortest": partial(Sums, sign=1),
    "longest": partial(Sums, sign=-1),
    "reliable": Reliable,
    "widest": Widest,
    "minimax": Ranks,
    "reachable": Reachable,
    "paths": Paths,
}


def find_algebra(choice: AlgebraChoice) -> Callable[[Graph], Labelling]:
    """What labels a graph in the algebra of this name, file or definition."""
    if isinstance(choice, Algebra):
        return partial(Custom, algebra=choice)
    if not isinstance(choice, str | os.PathLike):
        raise InputError(f"an algebra is a name, a Python file or an Algebra, not {choice!r}")
    if choice in BUILT_IN:
        return BUILT_IN[str(choice)]
    if os.fspath(choice).endswith(".py"):
        return partial(Custom, algebra=load_algebra(os.fspath(choice)))
    raise unknown_choice("algebra", os.fspath(choice), [*BUILT_IN, "FILE.py"])
