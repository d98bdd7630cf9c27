"""Turn what a reader found (a `Draft`) into a Graph, by the rules that every format shares."""

import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.feedback import note
from starlang.base.text import counted
from starlang.data.numbers import MOST_DIGITS, Scaled
from starlang.graphs.graph import Arcs, Dense, Graph, Indices
from starlang.graphs.readers.intake import GraphIntake

TwoWay = bool | NDArray[np.bool_]


class Weights(NamedTuple):
    numbers: Scaled | None = None
    """None if each arc weighs 1."""
    infinite: NDArray[np.bool_] | None = None
    """Which arcs are none after all."""
    origin: str = ""
    """The column or attribute, in a format that has a choice of them."""


@dataclass(eq=False, repr=False)
class Draft:
    kind: str
    """What the file was read as, for the summary."""
    vertices: list[str]
    storage: Arcs | Dense
    """As the file lists it: an undirected edge is there once."""
    decimals: int = 0
    two_way: TwoWay = False
    """Whether the file says that its arcs go both ways: all, none, or each."""
    weighted: bool = True
    weights_from: str = ""
    ids: list[str] | None = None
    in_order: bool = False
    """Whether the vertices are known to need no sorting."""
    infinite: int = 0
    """How many arcs were left out for their infinite weight."""

    @classmethod
    def of_arcs(
        cls,
        kind: str,
        vertices: list[str],
        tails: Indices,
        heads: Indices,
        weights: Weights,
        **details: Any,
    ) -> Self:
        values, decimals = weights.numbers or Scaled(np.ones(len(tails), np.int64))
        if values.dtype != object:
            values = values.astype(np.int64, copy=False)
        draft = cls(kind, vertices, Arcs(tails, heads, values), decimals, **details)
        draft.weighted, draft.weights_from = weights.numbers is not None, weights.origin
        if weights.infinite is not None and weights.infinite.any():
            draft.infinite = int(weights.infinite.sum())
            draft.keep(~weights.infinite)
        return draft

    def keep(self, chosen: NDArray[Any]) -> None:
        """Leave out the other arcs of a list."""
        self.storage = Arcs(*(column[chosen] for column in self.storage))
        if not isinstance(self.two_way, bool):
            self.two_way = self.two_way[chosen]


def finish(draft: Draft, intake: GraphIntake) -> Graph:
    """Order the vertices, apply the options, and say what was read."""
    if not draft.vertices:
        raise intake.fault("it has no vertices")
    if intake.weight is not None and not draft.weights_from:
        raise intake.fault(f"--weight chooses among columns or attributes; {draft.kind} has none")
    if intake.zeros == "absent" and isinstance(draft.storage, Arcs):
        raise intake.fault("--zeros is for dense matrices. In a list of arcs, zero is a weight.")
    if draft.infinite:
        intake.remark(f"an infinite weight is read as no arc ({counted(draft.infinite, 'time')})")
    if not draft.in_order:
        _sort_integer_names(draft)
    two_way = intake.undirected or (False if intake.directed else draft.two_way)
    if not isinstance(two_way, bool) and (two_way.all() or not two_way.any()):
        two_way = bool(two_way.any())
    listed = Graph(draft.vertices, draft.storage, draft.decimals, True, draft.ids, intake.name)
    graph = _adjusted(listed, two_way, intake)
    note(_summary(draft, listed.arc_count, graph, two_way, intake))
    return graph


def reinterpret(graph: Graph, intake: GraphIntake) -> Graph:
    """Apply to a Graph the options that do not need its file."""
    lost = {"ends": intake.ends, "weight": intake.weight, "zeros": intake.zeros}
    for option, given in {**lost, "directed": intake.directed and not graph.directed}.items():
        if given:
            raise InputError(f"{graph.origin} has been read already: give {option} to read_graph")
    return _adjusted(graph, intake.undirected and graph.directed, intake)


def _adjusted(graph: Graph, two_way: TwoWay, intake: GraphIntake) -> Graph:
    if intake.unweighted:
        storage = graph.storage
        if isinstance(storage, Dense):
            storage = storage._replace(weights=storage.present.astype(np.int8))
        else:
            storage = storage._replace(weights=np.ones(len(storage.tails), np.int64))
        graph = replace(graph, storage=storage, decimals=0)
    if two_way is False:
        return graph
    return replace(graph, storage=_mirrored(graph, two_way, intake), directed=two_way is not True)


def _mirrored(graph: Graph, two_way: TwoWay, intake: GraphIntake) -> Arcs | Dense:
    if isinstance(graph.storage, Dense):
        weights, present = graph.storage
        intake.require(weights.nbytes + 3 * present.size)
        reverse = np.ascontiguousarray(present.T)
        if not (present & reverse & (weights != weights.T)).any():
            if (present == reverse).all():
                return graph.storage
            return Dense(np.where(present, weights, weights.T), present | reverse)
    # Where the two directions differ, they are parallel edges: which counts is for the algebra.
    intake.require_graph(len(graph), graph.arc_count)
    return graph.arcs.mirrored(two_way)


def _sort_integer_names(draft: Draft) -> None:
    names = draft.vertices
    if not all(map(re.compile(rf"[-+]?[0-9]{{1,{MOST_DIGITS}}}").fullmatch, names)):
        return
    numbers = list(map(int, names))
    if numbers == sorted(numbers):
        return
    order = sorted(range(len(names)), key=numbers.__getitem__)
    draft.vertices = [names[index] for index in order]
    draft.ids = draft.ids and [draft.ids[index] for index in order]
    if isinstance(draft.storage, Dense):
        draft.storage = Dense(*(matrix[np.ix_(order, order)] for matrix in draft.storage))
    else:
        tails, heads, weights = draft.storage
        ranks = np.argsort(order)
        draft.storage = Arcs(ranks[tails], ranks[heads], weights)


def _summary(draft: Draft, size: int, graph: Graph, two_way: TwoWay, intake: GraphIntake) -> str:
    if two_way is True and isinstance(graph.storage, Dense):
        size = (graph.arc_count + int(graph.storage.present.trace())) // 2
    if two_way is True:
        arcs = f"{counted(size, 'edge')}, undirected"
    elif two_way is False:
        arcs = f"{counted(size, 'arc')}, directed"
    else:
        edges = int(two_way.sum())
        arcs = f"{counted(size - edges, 'directed arc')} and {counted(edges, 'undirected edge')}"
    if intake.unweighted or not draft.weighted:
        weights = "no weights, so each weighs 1"
    else:
        weights = f"weights from {draft.weights_from}" if draft.weights_from else "weighted"
    return f"read {intake.name} as {draft.kind}: {counted(len(graph), 'vertex')}, {arcs}, {weights}"
