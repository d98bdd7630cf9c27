"""The equation y = A∘y ∨ b, and the statements that the iterative algorithms make of it.

A is held as lists of arcs. A simulated machine is charged for whole rows, as in Manger's model.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import log2, sqrt

from starlang.graphs.graph import Dense
from starlang.host.algebras.kernels import Elements, Kernels, UnsettledError
from starlang.host.algebras.objects import MOST_TURNS
from starlang.host.examples import RELIABILITIES
from starlang.host.instance import STATEMENT, Instance, Traits
from starlang.host.machines.interface import Action, Compute, Load, Race, Store
from starlang.host.partition import evenly

_MOST_RACES_A_ROW = 8


def iterative(
    row: Callable[[Instance, float], float] = lambda it, _: it.machine.simulated * 2 * STATEMENT,
) -> Traits:
    """`row` gives the seconds that a row takes, from the mean number of arcs in one."""

    def seconds(it: Instance) -> float:
        n, storage = it.n, it.labelling.graph.storage
        arcs = n * n if isinstance(storage, Dense) else len(storage.tails)
        # As many passes as a best path has arcs: a road map's worth if the graph is that sparse.
        passes = min(n, 2 * sqrt(n) if arcs < 5 * n else 3 + 1.5 * log2(n))
        return passes * (n * row(it, arcs / n) + arcs * max(2 * it.operation_seconds, 5e-9))

    sweeping = Traits(("start",), ("sweep",), RELIABILITIES, backwards=True)
    return sweeping._replace(seconds=seconds, sparse=True, leaner="")


class Equation:
    """Its least solution is the paths to the target or, mirrored, those from the source."""

    def __init__(self, it: Instance, *, by_columns: bool = False) -> None:
        kernels, mirrored = it.labelling.kernels, it.source is not None
        self.n, self._labelling, self._ends = it.n, it.labelling, it.scope
        self.lists = it.labelling.arc_lists(by_head=mirrored != by_columns, mirrored=mirrored)
        self.work = self.n + len(self.lists.labels)
        """The operations of one pass, roughly, for a machine that walks the lists."""
        self.b = kernels.zeros(self.n)
        self.b[it.source if mirrored else it.target] = kernels.unit[0]
        self.start = kernels.zeros(self.n) if it.request.start == "zero" else self.b.copy()
        self.iterations = 0

    def begin_iteration(self, y: Elements) -> None:
        """Count it, while there is hope. Unless a cycle helps a path, n + 1 are enough."""
        self.iterations += 1
        if self.iterations > self.n + MOST_TURNS or self._labelling.runs_away(y, *self._ends):
            raise UnsettledError


@dataclass(slots=True)
class Sweep:
    """writing_i := (∨_j a_ij ∘ reading_j) ∨ b_i, for each of some rows in turn."""

    equation: Equation
    rows: range
    reading: Elements
    writing: Elements
    changed: bool = False

    def perform(self, kernels: Kernels) -> None:
        lists, b = self.equation.lists, self.equation.b
        self.changed = kernels.sweep(lists, b, self.rows, self.reading, self.writing)

    def steps(self, kernels: Kernels) -> Iterator[Action]:
        n = self.equation.n
        yield Load(n)
        for i in self.rows:
            yield Load(n + 1)
            yield from self._evaluate(kernels, i)
            yield Compute(2 * n + 1)  # A product and a join for each a_ij, and the test.
        yield Store(len(self.rows))

    def _evaluate(self, kernels: Kernels, i: int) -> Iterator[Race]:
        lists, b = self.equation.lists, self.equation.b
        self.changed |= kernels.sweep(lists, b, range(i, i + 1), self.reading, self.writing)
        yield from ()


class RacingSweep(Sweep):
    """A sweep of a vector that other processors write to meanwhile."""

    __slots__ = ()

    def _evaluate(self, kernels: Kernels, i: int) -> Iterator[Race]:
        lists, total = self.equation.lists, self.equation.b[i : i + 1]
        first, count = lists.firsts[i], lists.firsts[i + 1] - lists.firsts[i]
        for arcs in evenly(count, _MOST_RACES_A_ROW) if count else ():
            yield Race()
            some = slice(first + arcs.start, first + arcs.stop)
            total = kernels.gather(total, lists, some, self.reading)
        yield Race()
        if total[0] != self.reading[i]:
            self.writing[i], self.changed = total[0], True


@dataclass(slots=True)
class Settle:
    """y_i := w_i ∨ z_i."""

    i: int
    y: Elements
    w: Elements
    z: Elements
    changed: bool = False

    def perform(self, kernels: Kernels) -> None:
        here = slice(self.i, self.i + 1)
        value = kernels.join(self.w[here], self.z[here])[0]
        if value != self.y[self.i]:
            self.y[self.i], self.changed = value, True

    def steps(self, kernels: Kernels) -> Iterator[Action]:
        yield Load(3)
        self.perform(kernels)
        yield Compute(2)
        if self.changed:
            yield Store(1)


@dataclass(slots=True)
class Spread:
    """For each of some rows r: join a_ri ∘ y_i to w_r if r ≤ i, and else to z_r."""

    equation: Equation
    i: int
    rows: range
    y: Elements
    w: Elements
    z: Elements

    def perform(self, kernels: Kernels) -> None:
        kernels.spread(self.equation.lists, self.i, self.rows, self.y, self.w, self.z)

    def steps(self, kernels: Kernels) -> Iterator[Action]:
        yield Load(2 * len(self.rows) + 1)
        self.perform(kernels)
        yield Compute(2 * len(self.rows))
        yield Store(len(self.rows))
