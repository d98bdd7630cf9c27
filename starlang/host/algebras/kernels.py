"""An algebra's operations on whole arrays, which count the scalar operations they do."""

from abc import ABC, abstractmethod
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from starlang.base.errors import NoAnswerError

Elements = NDArray[Any]
"""An array of an algebra's elements. One element travels as a slice, since it may be a tuple."""

Indices = NDArray[np.int64]


class UnsettledError(NoAnswerError):
    """`solve` replaces this with an error that names the cycle."""

    def __str__(self) -> str:
        return "going round a cycle changes a path's value without end"


class HaltedError(Exception):
    """Another thread has asked that the work stop."""


class ArcLists(NamedTuple):
    """A sparse matrix: line i has `labels[k]` at `others[k]`, for k in `firsts[i]:firsts[i+1]`."""

    firsts: Indices
    others: Indices
    labels: Elements
    mirrored: bool
    """Whether labels multiply from the right, as they do in paths from one source."""


class Kernels(ABC):
    """What algorithms compute with. Subclasses give the scalar operations, or faster loops."""

    def __init__(self, zero: object, unit: object, dtype: DTypeLike) -> None:
        self.dtype = np.dtype(dtype)
        self.zero, self.unit = np.empty(1, dtype), np.empty(1, dtype)
        self.zero[0], self.unit[0] = zero, unit
        self.operations = 0
        self.halted = False

    join: np.ufunc

    @abstractmethod
    def product(self, left: Elements, right: Elements) -> Elements:
        """Element by element, and not counted."""

    @abstractmethod
    def prefers(self, left: Elements, right: Elements) -> NDArray[np.bool_]:
        """Where the join would pick `left` and not `right`. Not counted."""

    @abstractmethod
    def best(self, values: Elements) -> int:
        """The index of the first value that the join would pick. Not counted."""

    def zeros(self, *shape: int) -> Elements:
        zeros = np.empty(shape, self.dtype)
        zeros[...] = self.zero
        return zeros

    def add_unit(self, matrix: Elements) -> Elements:
        """matrix := E ∨ matrix, which is free."""
        matrix.flat[:: len(matrix) + 1] = self.join(matrix.diagonal(), self.unit)
        return matrix

    def multiply(self, left: Elements, right: Elements) -> Elements:
        """The matrix product."""
        out = self.zeros(len(left), right.shape[1])
        self.accumulate(out, left, right)
        self.operations -= out.size  # The first term of each sum needs no join.
        return out

    def accumulate(self, out: Elements, left: Elements, right: Elements) -> None:
        """out := out ∨ left ∘ right, for three matrices that share no memory."""
        for k in range(len(right)):
            self._join_outer(out, left[:, k, None], right[k])
            self.operations += 2 * out.size

    def accumulate_traced(
        self, out: Elements, left: Elements, right: Elements, trace: Indices, right_trace: Indices
    ) -> None:
        """`accumulate`, and trace[i, j] := right_trace[w, j] where witness w improves (i, j)."""
        for w in range(len(right)):
            offers = self.product(left[:, w, None], right[w])
            better = self.prefers(offers, out)
            np.copyto(out, offers, where=better)
            np.copyto(trace, right_trace[w], where=better)
            self.operations += 2 * out.size

    def close(self, block: Elements) -> None:
        """block := its weak closure, by the scalar Jordan algorithm."""
        for k in range(len(block)):
            self._allow_turns(block, k)
            self._join_outer(block, block[:, k, None], block[k])
            self.operations += 2 * (len(block) - 1) ** 2

    def extend(self, labels: Elements, values: Elements, mirrored: bool) -> Elements:
        """Paths of these values, each longer by an arc. Exact even where there is no path."""
        products = self.product(values, labels) if mirrored else self.product(labels, values)
        return np.where(values == self.zero, self.zero, products)

    def gather(self, total: Elements, lists: ArcLists, arcs: slice, y: Elements) -> Elements:
        """total ∨ the join of a_ij ∘ y_j over these arcs of one row."""
        terms = self.extend(lists.labels[arcs], y[lists.others[arcs]], lists.mirrored)
        joined: Elements = self.join.reduce(np.concatenate((total, terms)), keepdims=True)
        return joined

    def sweep(
        self, lists: ArcLists, b: Elements, rows: range, reading: Elements, writing: Elements
    ) -> bool:
        """writing_i := (∨_j a_ij ∘ reading_j) ∨ b_i for each row in turn. Did any differ?"""
        changed = False
        for i in rows:
            self._heed_halt()
            arcs = slice(lists.firsts[i], lists.firsts[i + 1])
            total = self.gather(b[i : i + 1], lists, arcs, reading)
            if total[0] != reading[i]:
                writing[i], changed = total[0], True
        return changed

    def spread(
        self, lists: ArcLists, i: int, rows: range, y: Elements, w: Elements, z: Elements
    ) -> None:
        """Join a_ri ∘ y_i to w_r where r ≤ i, and else to z_r. `lists` holds A by columns."""
        column = slice(lists.firsts[i], lists.firsts[i + 1])
        others, labels = lists.others[column], lists.labels[column]
        start, stop = others.searchsorted((rows.start, rows.stop))
        if start < stop:
            others = others[start:stop]
            terms = self.extend(labels[start:stop], y[i : i + 1], lists.mirrored)
            for sums, chosen in ((w, others <= i), (z, others > i)):
                self.join.at(sums, others[chosen], terms[chosen])

    def _join_outer(self, out: Elements, column: Elements, row: Elements) -> None:
        self._heed_halt()
        self.join(out, self.product(column, row), out=out)

    def _allow_turns(self, block: Elements, k: int) -> None:  # noqa: B027
        """Let paths go round the cycles through k. Where no cycle helps, there is nothing to do."""

    def _heed_halt(self) -> None:
        if self.halted:
            raise HaltedError


Product = Literal["sum", "larger", "negated product"]


class NumericKernels(Kernels):
    """For numbers so encoded that smaller is better. Three products then serve six algebras."""

    join = np.minimum

    def __init__(self, kind: Product, zero: float, unit: float, dtype: DTypeLike) -> None:
        super().__init__(zero, unit, dtype)
        self.kind = kind

    def product(self, left: Elements, right: Elements) -> Elements:
        if self.kind == "larger":
            return np.asarray(np.maximum(left, right))
        return np.asarray(left + right if self.kind == "sum" else -left * right)

    def prefers(self, left: Elements, right: Elements) -> NDArray[np.bool_]:
        return left < right

    def best(self, values: Elements) -> int:
        return int(values.argmin())
