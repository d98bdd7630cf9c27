"""A graph whose arcs are labelled with the elements of one algebra."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import StarError
from starlang.graphs.graph import Graph
from starlang.host.algebras.kernels import ArcLists, Elements, Kernels, UnsettledError
from starlang.results.cells import Cells


class Labelling(ABC):
    """Turns weights into elements, in the form that suits this graph, and answers back."""

    name: str
    quantity: str
    """What one value is called."""
    plural: str
    kernels: Kernels
    sign = 0
    """1 if a lighter arc is better, -1 if a heavier one is, and 0 if weights are not ordered."""
    zero_is_no_arc = False
    answer_bytes = 9
    """What `cells` takes for each value."""
    own_bytes = 0
    """What it takes besides, however many elements there are."""
    may_improve = True
    """Whether a cycle might improve a path, so that the arcs must be searched for one."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    @cached_property
    @abstractmethod
    def labels(self) -> Elements:
        """One for each of the graph's arcs."""

    @abstractmethod
    def cells(self, values: Elements) -> Cells:
        """An answer, in the user's terms."""

    def check(self, source: int | None, target: int | None) -> None:  # noqa: B027
        """Refuse what this algebra cannot do for paths between these ends. None is any vertex."""

    def check_answer(self, values: Elements, source: int | None, target: int | None) -> None:  # noqa: B027
        """Refuse values that cannot be trusted: the source's, or else the target's, or all."""

    def runs_away(self, values: Elements, source: int | None, target: int | None) -> bool:
        """Whether an iteration that has come to these values is not worth going on with."""
        return False

    def improving_arc(self) -> int | None:
        """An arc that makes a path better than it was without, if there is one."""
        if not self.may_improve:
            return None
        improving = self.kernels.prefers(self.labels, self.kernels.unit)
        return int(improving.argmax()) if improving.any() else None

    def unstable_cycle(self, source: int | None, target: int | None) -> list[int] | None:
        """The arcs of a cycle whose powers never settle, if one can be found."""
        return None

    def explain_unsettled(self, source: int | None, target: int | None) -> StarError:
        """Why a run in this algebra did not settle."""
        return UnsettledError()

    @property
    def element_bytes(self) -> int:
        """With the Python object that an element may point to."""
        return 64 if self.kernels.dtype == object else self.kernels.dtype.itemsize

    @property
    def python_seconds(self) -> float:
        """What an operation takes if elements are Python's objects, and else 0."""
        return 0 if self.kernels.dtype != object else 2e-8 if self.sign else 3e-7

    def missing(self, values: Elements) -> NDArray[np.bool_]:
        """Where there is no path."""
        return np.asarray(values == self.kernels.zero)

    def agree(self, left: Elements, right: Elements) -> NDArray[np.bool_]:
        return np.asarray(left == right)

    def matrix(self) -> Elements:
        """A new adjacency matrix, with parallel arcs joined."""
        n = len(self.graph)
        tails, heads, _ = self.graph.arcs
        matrix = self.kernels.zeros(n * n)
        self.kernels.join.at(matrix, tails * n + heads, self.labels)
        return matrix.reshape(n, n)

    def arc_lists(self, *, by_head: bool, mirrored: bool) -> ArcLists:
        """The arcs into each vertex, or out of it, in the order of their other ends."""
        n = len(self.graph)
        owners, others, _ = self.graph.arcs
        if by_head:
            owners, others = others, owners
        order = np.argsort(owners * n + others)
        firsts = np.concatenate(([0], np.cumsum(np.bincount(owners, minlength=n))))
        return ArcLists(firsts, others[order], self.labels[order], mirrored)
