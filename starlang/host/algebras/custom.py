"""A graph labelled in a user's own algebra."""

import reprlib
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property, reduce
from itertools import combinations
from typing import Any

import numpy as np

from starlang.base.errors import InputError, NoAnswerError, StarError
from starlang.base.numbers import unscale
from starlang.graphs.cycles import between, name_cycle
from starlang.graphs.graph import Graph
from starlang.host.algebras.algebra import Algebra
from starlang.host.algebras.kernels import Elements, Indices, UnsettledError
from starlang.host.algebras.labelling import Labelling
from starlang.host.algebras.objects import MOST_TURNS, ObjectKernels, guarded
from starlang.results.cells import Cells

_ARCS_TRIED = 6


class Custom(Labelling):
    quantity = "value"
    kernels: ObjectKernels

    def __init__(self, graph: Graph, algebra: Algebra) -> None:
        super().__init__(graph)
        self.name = algebra.name
        self.plural = f"values in the algebra '{algebra.name}'"
        self.kernels = ObjectKernels(algebra)
        self._cycle_between = cache(self.unstable_cycle)

    @cached_property
    def labels(self) -> Elements:
        label, names = guarded(self.kernels.algebra, "arc"), self.graph.vertices
        scale = 10**self.graph.decimals
        tails, heads, weights = (map(int, column) for column in self.graph.arcs)
        exact = (
            Fraction(weight, scale) if weight % scale else weight // scale for weight in weights
        )
        arcs = zip(tails, heads, exact, strict=True)
        labels = (label(names[tail], names[head], weight) for tail, head, weight in arcs)
        return np.fromiter(labels, object, len(self.graph.arcs.tails))

    def check(self, source: int | None, target: int | None) -> None:
        """Try the laws on a few elements, since a broken one gives a wrong answer in silence."""
        for law, left, right in self._laws():
            try:
                holds = bool(left == right)
            except (TypeError, ValueError):
                raise InputError(
                    f"the elements of the algebra '{self.name}' must compare with == to one "
                    "True or False. Use tuples in place of arrays."
                ) from None
            if not holds:
                raise InputError(
                    f"'{self.name}' is not a path algebra: {law} must hold, "
                    f"but it gives {reprlib.repr(left)} and {reprlib.repr(right)}"
                )

    def _laws(self) -> Iterator[tuple[str, Any, Any]]:
        join, product = self.kernels.join_two, self.kernels.multiply_two
        zero, unit = self.kernels.algebra.zero, self.kernels.algebra.unit
        samples = [*self.labels[:_ARCS_TRIED], unit]
        for a in samples:
            yield "join(a, a) == a", join(a, a), a
            yield "join(zero, a) == a", join(zero, a), a
            yield "product(unit, a) == a", product(unit, a), a
            yield "product(a, unit) == a", product(a, unit), a
        for a, b in combinations(samples, 2):
            yield "join(a, b) == join(b, a)", join(a, b), join(b, a)

    def cells(self, values: Elements) -> Cells:
        return Cells(np.frompyfunc(_plain, 1, 1)(values), self.missing(values))

    def explain_unsettled(self, source: int | None, target: int | None) -> StarError:
        cycle = self.unstable_cycle(source, target)
        if cycle is None:
            return NoAnswerError(
                f"the values of the algebra '{self.name}' grow without end round the cycles "
                f"of {self.graph.origin}"
            )
        return NoAnswerError(
            f"the cycle {name_cycle(self.graph, self.graph.arcs.tails[cycle].tolist())} of value "
            f"{_plain(self._value(cycle))} has no closure in the algebra '{self.name}': each of "
            f"up to {MOST_TURNS:,} turns round it changes a path's value."
        )

    def runs_away(self, values: Elements, source: int | None, target: int | None) -> bool:
        """Exact numbers that outgrow every path make each further turn dearer than the last."""
        outgrown = max(map(_bits, values)) > 2 * len(self.graph) * self._longest_label
        return outgrown and self._cycle_between(source, target) is not None

    @cached_property
    def _longest_label(self) -> int:
        return max(32, max(map(_bits, self.labels), default=0))

    def unstable_cycle(self, source: int | None, target: int | None) -> list[int] | None:
        for cycle in self._suspects(source, target):
            try:
                self.kernels.star(self._value(cycle))
            except UnsettledError:
                return cycle
        return None

    def _value(self, arcs: list[int]) -> Any:
        return reduce(self.kernels.multiply_two, self.labels[arcs])

    def _suspects(self, source: int | None, target: int | None) -> Iterator[list[int]]:
        """Loops, then each cycle among the arcs that last changed a vertex's value."""
        relevant = between(self.graph, source, target)
        tails, heads = self.graph.arcs[:2]
        arcs = np.flatnonzero(relevant[tails] & relevant[heads])
        yield from ([arc] for arc in arcs[tails[arcs] == heads[arcs]])
        values = [self.kernels.algebra.unit] * len(self.graph)
        last_arc: dict[int, int] = {}
        with suppress(UnsettledError):
            for _ in range(len(values) + 1):
                changed = None
                for arc, tail, head in zip(arcs, tails[arcs], heads[arcs], strict=True):
                    offer = self.kernels.multiply_two(values[tail], self.labels[arc])
                    if (joined := self.kernels.join_two(values[head], offer)) != values[head]:
                        changed, values[head], last_arc[head] = head, joined, int(arc)
                if changed is None:
                    return
                if cycle := _cycle_behind(changed, last_arc, tails):
                    yield cycle


def _cycle_behind(vertex: int, last_arc: dict[int, int], tails: Indices) -> list[int]:
    """The cycle that `last_arc` leads back into, from its lowest vertex; empty if there is none."""
    walked: dict[int, int] = {}
    while vertex not in walked:
        if vertex not in last_arc:
            return []
        walked[vertex] = last_arc[vertex]
        vertex = int(tails[last_arc[vertex]])
    cycle = list(walked.values())[list(walked).index(vertex) :][::-1]
    first = cycle.index(min(cycle, key=tails.__getitem__))
    return cycle[first:] + cycle[:first]


def _bits(element: Any) -> int:
    """The length of the longest exact number in an element."""
    if isinstance(element, int | Fraction):
        return max(element.numerator.bit_length(), element.denominator.bit_length())
    is_collection = isinstance(element, set | frozenset | list | tuple)
    return max(map(_bits, element), default=0) if is_collection else 0


def _plain(element: Any) -> Any:
    """An element as the reports can show it: numbers, text and lists."""
    if isinstance(element, Fraction):
        decimals = element.denominator.bit_length()
        scaled = element * 10**decimals
        if scaled.denominator == 1:
            return unscale(int(scaled), decimals)
        return float(element) if 5e-324 < abs(element) < 1e308 else str(element)
    if isinstance(element, set | frozenset):
        try:
            element = sorted(element)
        except TypeError:
            element = sorted(element, key=repr)
    if isinstance(element, list | tuple):
        return [_plain(member) for member in element]
    return element.item() if isinstance(element, np.generic) else element
