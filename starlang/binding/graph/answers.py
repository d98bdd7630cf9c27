"""Decode a program's outputs as an answer about its graph: values, a path or a forest."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from starlang.base.errors import NoAnswerError, RunError
from starlang.base.feedback import note
from starlang.base.numbers import unscale
from starlang.binding.graph import routes
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.graph.packing import JOINS, both_ways
from starlang.binding.interface.conventions import GRAPH_OFFERS, Convention
from starlang.graphs.cycles import between, closing_edge
from starlang.graphs.graph import Arcs, Dense
from starlang.lang.operations import TABLE
from starlang.machine.packed import PackedTable
from starlang.results.answers import Answer, Forest, PairValues, Route, VertexValues
from starlang.results.cells import Cells
from starlang.results.codes import Integers

Outputs = Mapping[str, Any]
Values = TypeVar("Values", VertexValues, PairValues)

_PLURALS = {
    "distance": "distances",
    "length": "lengths of the longest paths",
    "heaviest arc": "heaviest arcs of the minimax paths",
    "width": "widths of the widest paths",
    "reliability": "reliabilities of the best paths",
    "reachable": "reachability",
    "hops": "hop counts",
    "value": "values",
}


class UnreadableError(RunError):
    """An output is not the result that the program declares."""


class Fields(NamedTuple):
    """An answer as the tables hold it: for each vertex, or a row for each source."""

    values: Integers
    predecessors: Integers | None
    """Counted from 1, with 0 for none."""

    def pick(self, index: Any) -> "Fields":
        before = None if self.predecessors is None else self.predecessors[index]
        return Fields(self.values[index], before)


def answer(layout: GraphLayout, outputs: Outputs) -> Answer | None:
    """None if the program declares no result."""
    results, (source, target) = layout.interface.results, layout.question
    marked_arcs = results.get("forest") or results.get("branching")
    if layout.interface.changes_graph and (marked_arcs or target is not None):
        layout = as_left(layout, outputs)
    if marked_arcs:
        return _forest(layout, outputs[marked_arcs])
    if layout.interface.problem == "all-pairs":
        return _present(layout, _read_fields(layout, outputs, len(layout.graph)))
    if source is None or not results:
        return None
    marked = None
    if "path" in results and target is not None:
        marked = _marked_predecessors(layout, outputs[results["path"]])
    if "values" in results:
        return _from_source(layout, read_row(layout, outputs), source, marked)
    if marked is None or target is None:
        return None
    return _path_alone(layout, routes.follow(marked, source, target))


def as_left(layout: GraphLayout, outputs: Outputs) -> GraphLayout:
    """With the graph that the program has left in its tables. Rows with no arc get the tail -1."""
    n, code, interface = len(layout.graph), layout.code, layout.interface
    held = {
        offer: each.name for each, offer in interface.graph_offers.items() if each.name in outputs
    }

    def numbers(offer: Convention, rows: int, count: int, width: int) -> Integers:
        return _table(outputs, held[offer.name], rows, count * width).fields(width)

    def weights(fields: Integers) -> Dense:
        present = fields != code.inf
        return Dense(code.weights_in(np.where(present, fields, code.one)) * present, present)

    tables = [offer for offer in GRAPH_OFFERS[interface.layout] if offer.types == (TABLE,)]
    if layout.arcs is None:
        if interface.layout == "adjacency":
            present = numbers(tables[0], n, n, 1) != 0
            matrix = Dense(present * 10**layout.graph.decimals, present)
        else:
            matrix = weights(numbers(tables[0], n, n, code.r))
        return layout._replace(graph=replace(layout.graph, storage=matrix))
    rows = outputs[held[tables[0].name]].rows
    tails, heads = (numbers(end, rows, 1, n.bit_length())[0] - 1 for end in tables[:2])
    lengths, present = weights(numbers(tables[2], rows, 1, code.r)[0])
    present &= (np.minimum(tails, heads) >= 0) & (np.maximum(tails, heads) < n)
    arcs = Arcs(np.where(present, tails, -1), heads, lengths)
    graph = replace(layout.graph, storage=Arcs(*(column[present] for column in arcs)))
    if interface.undirected:
        graph = both_ways(replace(graph, directed=True), JOINS[code.join])
    return layout._replace(graph=graph, arcs=arcs)


def read_row(layout: GraphLayout, outputs: Outputs) -> Fields:
    """What a single-source program found."""
    return _read_fields(layout, outputs, 1).pick(0)


def from_rows(layout: GraphLayout, rows: Sequence[Fields]) -> Answer:
    """The answer for all pairs, from the row of each source in turn."""
    before = [row.predecessors for row in rows if row.predecessors is not None]
    values = np.stack([row.values for row in rows])
    return _present(layout, Fields(values, np.stack(before) if before else None))


def _read_fields(layout: GraphLayout, outputs: Outputs, count: int) -> Fields:
    n, results = len(layout.graph), layout.interface.results
    if "reachability" in results:
        values = _table(outputs, results["reachability"], n, n).bits()
    else:
        name, r = results.get("values") or results["all-pairs"], layout.code.r
        values = _table(outputs, name, n, count * r).fields(r)
    if "predecessors" not in results:
        return Fields(values, None)
    name = results["predecessors"]
    width = max(1, outputs[name].width // count)
    predecessors = _table(outputs, name, n, count * width).fields(width)
    if predecessors.max() > n:
        raise UnreadableError(f"{name} names the vertex {predecessors.max()}, and there are {n}")
    return Fields(values, predecessors.astype(np.int64, copy=False))


def _table(outputs: Outputs, name: str, rows: int, width: int) -> PackedTable:
    table: PackedTable = outputs[name]
    if table.width != width:
        raise UnreadableError(f"{name} has {table.width:,} columns, and the answer needs {width:,}")
    return table._replace(rows=rows)


def _values(kind: type[Values], layout: GraphLayout, fields: Fields, where: str) -> Values:
    quantity, before = layout.interface.quantity, fields.predecessors
    is_bits = "reachability" in layout.interface.results
    return kind(
        f"{_PLURALS[quantity]} {where}",
        quantity,
        Cells(fields.values) if is_bits else layout.code.decode(fields.values),
        None if before is None else Cells(before - 1, before == 0, labels=layout.graph.vertices),
    )


def _present(layout: GraphLayout, fields: Fields) -> Answer:
    """The part of an answer for all pairs that was asked for."""
    source, target = layout.question
    if source is not None:
        return _from_source(layout, fields.pick(source), source)
    if target is not None:
        where = f"to {layout.graph.vertices[target]}"
        return _values(VertexValues, layout, fields.pick(np.s_[:, target]), where)
    return _values(PairValues, layout, fields, "between all pairs")


def _from_source(
    layout: GraphLayout, row: Fields, source: int, marked: Integers | None = None
) -> Answer:
    names, target = layout.graph.vertices, layout.question.target
    found = _values(VertexValues, layout, row, f"from {names[source]}")
    if target is None:
        return found
    route = Route(None, found.values.tolist()[target])
    if route.length is None or route.length is False:
        raise _no_path(layout)
    if marked is None and row.predecessors is not None:
        marked = row.predecessors - 1
    if marked is not None or found.quantity != "value":
        if marked is not None:
            path = routes.follow(marked, source, target)
        else:
            path = routes.search(layout, found.values, source, target)
        if path is None:
            note(f"no path to {names[target]} bears out the value that the program found")
        else:
            route = replace(route, path=[names[vertex] for vertex in path])
            try:
                _weights(layout, [] if marked is None else [*pairwise(path)], either_way=False)
            except UnreadableError as reason:
                note(f"warning: {reason}")
    return route if layout.only_target else replace(found, route=route)


def _no_path(layout: GraphLayout) -> NoAnswerError:
    source, target = (layout.graph.vertices[vertex or 0] for vertex in layout.question)
    return NoAnswerError(f"there is no path from {source} to {target}")


def _marked_arcs(
    layout: GraphLayout, table: PackedTable
) -> tuple[routes.Vertices, routes.Vertices]:
    """The row and the column of each 1 in an n by n matrix of bits."""
    columns, rows = table.ones()
    if max(columns.max(initial=0), rows.max(initial=0)) >= len(layout.graph):
        raise UnreadableError(f"the result has a 1 beyond the {len(layout.graph):,} vertices")
    return rows, columns


def _marked_predecessors(layout: GraphLayout, table: PackedTable) -> routes.Vertices:
    """The paper's RECOV marks the target itself when no arc leads to it. That is no arc."""
    tails, heads = _marked_arcs(layout, table)
    predecessors = np.full(len(layout.graph), -1)
    predecessors[heads[tails != heads]] = tails[tails != heads]
    return predecessors


def _weights(
    layout: GraphLayout, pairs: Sequence[tuple[int, int]], *, either_way: bool
) -> list[int]:
    neighbours, names, weights = routes.Neighbours(layout.graph), layout.graph.vertices, []
    for tail, head in pairs:
        weight = neighbours.weight(tail, head, layout.code.join)
        if weight is None and either_way:
            weight = neighbours.weight(head, tail, layout.code.join)
        if weight is None:
            arc = f"{names[tail]} -> {names[head]}"
            raise UnreadableError(f"the result has the arc {arc}, and the graph has not")
        weights.append(weight)
    return weights


def _path_alone(layout: GraphLayout, path: list[int] | None) -> Route:
    if path is None:
        if between(layout.graph, *layout.question).any():
            raise UnreadableError("the result marks no path, though the graph has one")
        raise _no_path(layout)
    names, interface = layout.graph.vertices, layout.interface
    weights = _weights(layout, list(pairwise(path)), either_way=False)
    length: Any = None
    if interface.quantity == "hops":
        length = len(weights)
    elif interface.product == "plus":
        length = unscale(sum(weights), layout.graph.decimals)
    best = "shortest" if interface.quantity in ("distance", "hops") else "best"
    caption = f"{best} path from {names[path[0]]} to {names[path[-1]]}"
    return Route([names[vertex] for vertex in path], length, caption)


def _forest(layout: GraphLayout, marks: Any) -> Forest:
    graph = layout.graph
    root = layout.question.source if layout.interface.problem == "branching" else None
    if layout.arcs is None:
        ends = np.column_stack(_marked_arcs(layout, marks)).tolist()
        pairs = list({(min(u, v), max(u, v)) if root is None else (u, v) for u, v in ends})
        weights = _weights(layout, pairs, either_way=root is None)
        edges = [(*pair, weight) for pair, weight in zip(pairs, weights, strict=True)]
    else:
        if marks[len(layout.arcs.tails) :].any():
            raise UnreadableError(f"the result has a 1 beyond the {len(layout.arcs.tails):,} arcs")
        rows = list(marks.search(1))
        if (layout.arcs.tails[rows] < 0).any():
            raise UnreadableError("the result marks a row that holds no arc")
        edges = list(zip(*(column[rows].tolist() for column in layout.arcs), strict=True))
    forest = Forest(graph.vertices, sorted(edges), graph.decimals, layout.code.join == "min", root)
    if edge := closing_edge(forest.edges):
        note(f"warning: the result is no tree, since the edge {edge} closes a cycle")
    return forest
