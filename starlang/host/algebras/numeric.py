"""The six algebras of numbers, each encoded so that the join is `min`."""

from abc import abstractmethod
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from starlang.base.errors import InputError, RunError
from starlang.graphs.graph import Dense, Graph
from starlang.host.algebras.kernels import Elements, NumericKernels
from starlang.host.algebras.labelling import Labelling
from starlang.results.cells import Cells

Weights = NDArray[Any]

RELIABLE_DIGITS = 12
_LEAST_RELIABILITY = 1e-300


def _narrowest(largest: int) -> DTypeLike:
    """The narrowest type that holds -largest to largest; Python's own integers at worst."""
    return np.min_scalar_type(-largest - 1)


class Numeric(Labelling):
    may_improve = False

    @abstractmethod
    def _encode(self, weights: Weights) -> Elements:
        """A new array of labels."""

    @cached_property
    def labels(self) -> Elements:
        return self._encode(self.graph.arcs.weights)

    def matrix(self) -> Elements:
        storage = self.graph.storage
        if not isinstance(storage, Dense):
            return super().matrix()
        matrix = np.ascontiguousarray(self._encode(storage.weights))
        np.copyto(matrix, self.kernels.zero, where=~storage.present)
        return matrix

    def _require_weights(self, rule: str, at_most: int | None = None) -> None:
        """Refuse a weight below 0 or, in stored units, above `at_most`."""
        stored = self.graph.storage.weights
        if stored.min(initial=0) < 0 or (at_most and int(stored.max(initial=0)) > at_most):
            weights = self.graph.arcs.weights
            worst = weights.argmin() if weights.min() < 0 else weights.argmax()
            arc = self.graph.describe_arc(int(worst))
            raise InputError(f"{rule}, but {self.graph.origin} has {arc}")


class Sums(Numeric):
    """`shortest`, and `longest` as the shortest paths of the negated weights.

    No arc is an arc so heavy that a path which takes it outweighs every real one, whatever
    negative arcs follow. So the kernels add without a test, and two of any value fit the type.
    """

    def __init__(self, graph: Graph, sign: int, *, count_arcs: bool = False) -> None:
        """With `count_arcs`, of two paths of one weight that with fewer arcs is better."""
        super().__init__(graph)
        self.sign, self.counts_arcs = sign, count_arcs
        self.name = "shortest" if sign > 0 else "longest"
        self.quantity = "distance" if sign > 0 else "length"
        self.plural = "distances" if sign > 0 else "lengths of the longest paths"
        # The count rides in the weight's lowest digit, to a base that no path or cycle reaches.
        self._base = len(graph) + 1 if count_arcs else 1
        self._heaviest_path = (sum(graph.heaviest_arcs()) + 1) * self._base
        weights = graph.storage.weights
        self.may_improve = bool(
            weights.min(initial=0) < 0 if sign > 0 else weights.max(initial=0) > 0
        )
        no_arc = 2 * self._heaviest_path + 1
        self.kernels = NumericKernels("sum", no_arc, 0, _narrowest(2 * no_arc))

    def _encode(self, weights: Weights) -> Elements:
        labels = weights.astype(self.kernels.dtype)
        if self.sign < 0:
            np.negative(labels, out=labels)
        return labels if self._base == 1 else labels * self._base + 1

    def decimals_that_fit(self) -> int | None:
        """The most decimals to which the weights could be rounded for their sums to fit 64 bits."""
        for decimals in reversed(range(self.graph.decimals)):
            rounded = self._heaviest_path // 10 ** (self.graph.decimals - decimals)
            if rounded + (len(self.graph) + 1) * self._base < 1 << 61:
                return decimals
        return None

    def missing(self, values: Elements) -> NDArray[np.bool_]:
        return values > self._heaviest_path

    def cells(self, values: Elements) -> Cells:
        sums = values if self._base == 1 else values // self._base
        return Cells(sums if self.sign > 0 else -sums, self.missing(values), self.graph.decimals)


class Ranks(Numeric):
    """`minimax` and its kin. A path is as good as its worst arc, so only the order matters.

    So an element is a rank: 0 is the unit, 1 the best weight, and one past the worst is the zero.
    """

    name, quantity, plural = "minimax", "heaviest arc", "heaviest arcs of the minimax paths"

    def __init__(self, graph: Graph, sign: int = 1, zero_is_no_arc: bool = False) -> None:
        super().__init__(graph)
        self.sign, self.zero_is_no_arc = sign, zero_is_no_arc
        self._levels = np.unique(graph.storage.weights)
        # Each weight's place among the levels, and each level as a Python number.
        self.own_bytes = 24 * graph.storage.weights.size + 56 * len(self._levels)
        zero = len(self._levels) + 1
        self.kernels = NumericKernels("larger", zero, 0, _narrowest(zero))

    def _encode(self, weights: Weights) -> Elements:
        ranks = np.searchsorted(self._levels, weights).astype(self.kernels.dtype)
        ranks = ranks + 1 if self.sign > 0 else len(self._levels) - ranks
        return np.where(weights == 0, self.kernels.zero, ranks) if self.zero_is_no_arc else ranks

    def cells(self, values: Elements) -> Cells:
        levels = np.array([-self.sign * inf, *self._levels[:: self.sign].tolist(), None], object)
        return Cells(levels[values], self.missing(values), self.graph.decimals)


class Widest(Ranks):
    name, quantity, plural = "widest", "width", "widths of the widest paths"

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph, -1, zero_is_no_arc=True)
        self._require_weights("a width cannot be negative")


class Reachable(Numeric):
    name, quantity, plural = "reachable", "reachable", "reachability"

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self.kernels = NumericKernels("larger", 1, 0, np.int8)

    def _encode(self, weights: Weights) -> Elements:
        return np.zeros(weights.shape, np.int8)

    def cells(self, values: Elements) -> Cells:
        return Cells(values == 0)


class Reliable(Numeric):
    """Products, as negated floats: exact ones would grow by a weight's digits with each arc."""

    name, quantity, plural = "reliable", "reliability", "reliabilities of the best paths"
    sign, zero_is_no_arc = -1, True
    answer_bytes = 42

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._require_weights("a reliability lies between 0 and 1", 10**graph.decimals)
        self.kernels = NumericKernels("negated product", 0.0, -1.0, np.float64)

    def _encode(self, weights: Weights) -> Elements:
        scale = 10**self.graph.decimals
        labels: Elements = (weights.astype(object) if scale >> 53 else weights) / -scale
        return labels.astype(np.float64, copy=False)

    def agree(self, left: Elements, right: Elements) -> NDArray[np.bool_]:
        return np.isclose(left, right, rtol=10.0**-RELIABLE_DIGITS, atol=0)

    def check_answer(self, values: Elements, source: int | None, target: int | None) -> None:
        """Were a product to round to 0, a path would pass for no path."""
        weights = self.graph.storage.weights
        least_arc = int(weights.min(where=weights > 0, initial=weights.max(initial=0)))
        faintest = least_arc / 10**self.graph.decimals
        end = target if source is None else source
        for start, row in enumerate(values) if end is None else [(end, values)]:
            least = -row.max(where=row < 0, initial=-1.0)
            if least < _LEAST_RELIABILITY or (
                least * faintest < _LEAST_RELIABILITY
                and self._leads_out(row < 0, start, backwards=source is None and end is not None)
            ):
                raise RunError(
                    f"reliabilities here fall to about {_LEAST_RELIABILITY}, where floats end. "
                    "Give each arc the weight -log(reliability), and use the algebra 'shortest'."
                )

    def _leads_out(self, reached: NDArray[np.bool_], start: int, backwards: bool) -> bool:
        """Whether an arc leads from `start` or a reached vertex to one that is not reached."""
        near, far, storage = reached.copy(), ~reached, self.graph.storage
        near[start] = True
        tails, heads = (far, near) if backwards else (near, far)
        if isinstance(storage, Dense):
            return bool(storage.weights[np.ix_(tails, heads)].any())
        return bool(storage.weights[tails[storage.tails] & heads[storage.heads]].any())

    def cells(self, values: Elements) -> Cells:
        missing = self.missing(values)
        return Cells(_significant(np.where(missing, 1.0, -values)), missing)


def _significant(numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    """Without the last digits, which depend on the order in which an algorithm multiplied."""
    places = RELIABLE_DIGITS - 1 - np.floor(np.log10(numbers))
    tiny = places > 22  # Higher powers of ten are not floats.
    scale = 10.0 ** np.where(tiny, 0, places)
    rounded: NDArray[np.float64] = np.round(numbers * scale) / scale
    rounded[tiny] = [float(f"{number:.{RELIABLE_DIGITS}g}") for number in numbers[tiny].tolist()]
    return rounded
