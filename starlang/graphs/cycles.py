"""Find and name a cycle that leaves best paths undefined."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import NoAnswerError
from starlang.base.feedback import note
from starlang.base.numbers import unscale
from starlang.data.cells import ranges
from starlang.graphs.graph import Arcs, Dense, Graph, Indices

_MOST_NAMED = 20


class Cycle(NamedTuple):
    vertices: list[int]
    """In the order of travel from the lowest index, which is not repeated at the end."""
    weight: int
    """Scaled, like the graph's weights."""


def find_cycle(
    graph: Graph, *, sign: int = -1, source: int | None = None, target: int | None = None
) -> Cycle | None:
    """A cycle or loop whose weight has this sign, on some walk from `source` to `target`."""
    stored = graph.storage.weights
    if not (stored < 0 if sign < 0 else stored > 0).any():
        return None
    n = len(graph)
    tails, heads, weights = graph.arcs
    relevant = between(graph, source, target)
    kept = np.flatnonzero(relevant[tails] & relevant[heads])
    kept = kept[np.argsort(tails[kept], kind="stable")]
    if 4 * n * max(int(weights.max()), -int(weights.min())) >= 1 << 62:
        weights = weights.astype(object)
    found = _negative_cycle(n, Arcs(tails[kept], heads[kept], weights[kept] * -sign))
    if found is None:
        return None
    arcs = kept[found]
    vertices = np.roll(tails[arcs], -int(tails[arcs].argmin()))
    return Cycle(vertices.tolist(), sum(weights[arcs].tolist()))


def cycle_error(graph: Graph, cycle: Cycle) -> NoAnswerError:
    """The error that names `cycle`."""
    kind, best = ("negative", "shortest") if cycle.weight < 0 else ("positive", "longest")
    message = (
        f"{kind} cycle {name_cycle(graph, cycle.vertices)} of weight "
        f"{unscale(cycle.weight, graph.decimals)}: each turn round it improves a path, "
        f"so none is {best}."
    )
    if not graph.directed and len(cycle.vertices) == 2:
        message += " In an undirected graph, an edge taken there and back is a cycle."
    return NoAnswerError(message)


def without_cycles(
    graph: Graph, sign: int, source: int | None, target: int | None
) -> tuple[Graph, bool]:
    """Refuse a cycle of this sign that affects the answer, and cut off one that does not.

    Also says whether that took arcs which the source reaches, so that only the target's value
    is defined.
    """
    cycle = find_cycle(graph, sign=sign)
    if cycle is None:
        return graph, False
    if source is None and target is None:
        raise cycle_error(graph, cycle)
    if in_the_way := find_cycle(graph, sign=sign, source=source, target=target):
        raise cycle_error(graph, in_the_way)
    only_target = False
    if source is not None and target is not None:
        only_target = find_cycle(graph, sign=sign, source=source) is not None
        target = target if only_target else None
    note(
        f"the {'negative' if sign < 0 else 'positive'} cycle {name_cycle(graph, cycle.vertices)} "
        "does not affect this answer, and is left out"
    )
    kept = between(graph, source, target)
    storage: Arcs | Dense
    if isinstance(graph.storage, Dense):
        present = graph.storage.present & kept & kept[:, np.newaxis]
        storage = Dense(np.where(present, graph.storage.weights, 0), present)
    else:
        inside = kept[graph.storage.tails] & kept[graph.storage.heads]
        storage = Arcs(*(column[inside] for column in graph.storage))
    return replace(graph, storage=storage), only_target


def name_cycle(graph: Graph, vertices: list[int]) -> str:
    """As in "a -> b -> a". The middle of a long cycle is left out."""
    names = [graph.vertices[vertex] for vertex in [*vertices, vertices[0]]]
    if len(vertices) > _MOST_NAMED:
        end = _MOST_NAMED // 2
        names[end:-end] = [f"({len(names) - 2 * end:,} more)"]
    return " -> ".join(names)


def closing_edge(edges: Iterable[tuple[str, str, object]]) -> str | None:
    """The first edge that closes a cycle, whichever way each is followed. A forest has none."""
    parents: dict[str, str] = {}

    def root(vertex: str) -> str:
        while (parent := parents.get(vertex, vertex)) != vertex:
            parents[vertex] = vertex = parents.get(parent, parent)
        return vertex

    for one, other, _ in edges:
        if (top := root(one)) == (other_top := root(other)):
            return f"{one} - {other}"
        parents[top] = other_top
    return None


def between(graph: Graph, source: int | None, target: int | None) -> NDArray[np.bool_]:
    """Which vertices `source` reaches and reach `target`. None stands for any vertex."""
    n = len(graph)
    relevant = np.ones(n, bool)
    for start, step in ((source, 1), (target, -1)):
        if start is not None:
            tails, heads = graph.arcs[:2][::step]
            relevant &= (search_tree(n, tails, heads, start) >= 0) | (np.arange(n) == start)
    return relevant


def search_tree(n: int, tails: Indices, heads: Indices, start: int) -> Indices:
    """The vertex before each on a walk of fewest arcs from `start`, one at least; or else -1."""
    order = np.argsort(tails, kind="stable")
    heads, firsts = heads[order], np.searchsorted(tails, np.arange(n + 1), sorter=order).tolist()
    predecessors = np.full(n, -1)
    waiting = deque([start])
    while waiting:
        vertex = waiting.popleft()
        neighbours = heads[firsts[vertex] : firsts[vertex + 1]]
        fresh = neighbours[predecessors[neighbours] < 0]
        predecessors[fresh] = vertex
        waiting.extend(dict.fromkeys(fresh.tolist()))
    return predecessors


def _negative_cycle(n: int, arcs: Arcs) -> Indices | None:
    """Bellman and Ford's method from all vertices at once, on arcs sorted by tail.

    Any cycle among the arcs that last improved each vertex is negative, and if there is a negative
    cycle such a one soon appears. Gives the cycle's arcs in order.
    """
    tails, heads, weights = arcs
    firsts = np.searchsorted(tails, np.arange(n + 1))
    distances = np.zeros(n, weights.dtype)
    last_arc = np.full(n, -1)
    changed = np.unique(tails[weights < 0])
    rounds = 0
    while len(changed):
        leaving = ranges(firsts[changed], firsts[changed + 1] - firsts[changed])
        offers = distances[tails[leaving]] + weights[leaving]
        better = offers < distances[heads[leaving]]
        leaving, offers = leaving[better], offers[better]
        np.minimum.at(distances, heads[leaving], offers)
        winners = leaving[offers == distances[heads[leaving]]]
        last_arc[heads[winners]] = winners
        changed = np.unique(heads[winners])
        rounds += 1
        if len(changed) and rounds & (rounds - 1) == 0:
            ancestors, totals = _follow_to_roots(last_arc, arcs)
            if len(circling := ancestors[last_arc[ancestors] >= 0]):
                return _cycle_through(int(circling[0]), last_arc, tails)
            # Taking whole chains at once saves a round for each of their arcs.
            changed = np.union1d(changed, np.flatnonzero(totals < distances))
            distances = totals
    return None


def _follow_to_roots(last_arc: Indices, arcs: Arcs) -> tuple[Indices, NDArray[Any]]:
    """Where n or more steps back along `last_arc` lead from each vertex, and what they weigh."""
    n = len(last_arc)
    ancestors = np.where(last_arc >= 0, arcs.tails[last_arc], np.arange(n))
    totals = np.where(last_arc >= 0, arcs.weights[last_arc], 0)
    for _ in range(n.bit_length()):
        totals, ancestors = totals + totals[ancestors], ancestors[ancestors]
    return ancestors, totals


def _cycle_through(start: int, last_arc: Indices, tails: Indices) -> Indices:
    backwards = [last_arc[start]]
    while (vertex := tails[backwards[-1]]) != start:
        backwards.append(last_arc[vertex])
    return np.array(backwards[::-1])
