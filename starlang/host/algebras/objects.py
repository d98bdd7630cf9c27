"""Kernels for an algebra whose elements and operations are Python's own."""

import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError, RunError, StarError
from starlang.host.algebras.algebra import Algebra
from starlang.host.algebras.kernels import Elements, HaltedError, Kernels, UnsettledError

MOST_TURNS = 1000
"""A cycle that still changes a value after so many turns is taken to do so for ever."""

MOST_MEMBERS = 200_000
"""Likewise where a set or sequence grows past this size."""

_GROWING = (set, frozenset, list, tuple, dict, str)


def guarded(algebra: Algebra, part: str) -> Callable[..., Any]:
    """One of the algebra's functions, whose faults are reported with what it was given."""
    function = getattr(algebra, part)

    def call(*arguments: Any) -> Any:
        try:
            value = function(*arguments)
        except (StarError, MemoryError):
            raise
        except Exception as error:
            shown = ", ".join(map(reprlib.repr, arguments))
            raise RunError(
                f"in the algebra '{algebra.name}', {part}({shown}) raised "
                f"{type(error).__name__}: {error}"
            ) from error
        if isinstance(value, _GROWING) and len(value) > MOST_MEMBERS:
            raise UnsettledError
        return value

    return call


class ObjectKernels(Kernels):
    def __init__(self, algebra: Algebra) -> None:
        super().__init__(algebra.zero, algebra.unit, object)
        self.algebra = algebra
        self.join_two, self._product = guarded(algebra, "join"), guarded(algebra, "product")
        self.join = np.frompyfunc(self.join_two, 2, 1)
        self._products = np.frompyfunc(self.multiply_two, 2, 1)

    def __reduce__(self) -> tuple[type["ObjectKernels"], tuple[Algebra]]:
        return ObjectKernels, (self.algebra,)

    def multiply_two(self, left: Any, right: Any) -> Any:
        if self.halted:
            raise HaltedError
        zero = self.algebra.zero
        return zero if left == zero or right == zero else self._product(left, right)

    def star(self, element: Any) -> Any:
        """e ∨ a ∨ a² ∨ ..."""
        total = unit = self.algebra.unit
        for _ in range(MOST_TURNS):
            previous, total = total, self.join_two(unit, self.multiply_two(element, total))
            if total == previous:
                return total
        raise UnsettledError

    def product(self, left: Elements, right: Elements) -> Elements:
        products: Elements = self._products(left, right)
        return products

    def prefers(self, left: Elements, right: Elements) -> NDArray[np.bool_]:
        joined = self.join(left, right)
        preferred: NDArray[np.bool_] = joined != right
        if (preferred & (joined != left)).any():
            raise InputError(
                f"this algorithm takes the best vertex first, but the join of the algebra "
                f"'{self.algebra.name}' can merge two values and pick neither. "
                "Use jacobi for one source, or jordan for all pairs."
            )
        return preferred

    def best(self, values: Elements) -> int:
        joined = self.join.reduce(values, keepdims=True)
        first = int((values == joined).argmax())
        self.prefers(values, values[first : first + 1])  # Refuses a join that picked none.
        return first

    def _join_outer(self, out: Elements, column: Elements, row: Elements) -> None:
        # A call into Python is dear, so none is spent on the zero.
        rows, columns = (np.flatnonzero(line != self.zero) for line in (column, row))
        if len(rows) and len(columns):
            cells = rows[:, None], columns
            out[cells] = self.join(out[cells], self.product(column[rows], row[columns]))

    def _allow_turns(self, block: Elements, k: int) -> None:
        turns = self.zeros(1)
        turns[0] = self.star(block[k, k])
        if turns[0] != self.algebra.unit:
            others = np.arange(len(block)) != k
            block[k] = self.product(turns, block[k])
            block[others, k] = self.product(block[others, k], turns)
            self.operations += 2 * len(block) - 1
