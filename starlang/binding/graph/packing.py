"""Pack a graph's arrays into tables, with no object for an arc and no second matrix."""

from dataclasses import replace

import numpy as np

from starlang.binding.graph.weight_codes import WeightCode
from starlang.graphs.graph import Arcs, Dense, Graph
from starlang.machine.packed import PackedTable
from starlang.results.codes import Integers, shifted

JOINS: dict[str, np.ufunc] = {"min": np.minimum, "max": np.maximum, "or": np.bitwise_or}

# With more than one arc to this many pairs, a list packs sooner by way of a matrix.
_CROWDED = 4
_TILE = 128


def weight_matrix(graph: Graph, code: WeightCode) -> PackedTable:
    """Field i, row j is the arc from i to j. The diagonal holds the empty path."""
    n, storage = len(graph), graph.storage
    if isinstance(storage, Arcs) and len(storage.tails) * _CROWDED > n * n:
        storage = _as_matrix(storage, n, JOINS[code.join])
    table = _pack_dense(storage, code) if isinstance(storage, Dense) else _pack_arcs(graph, code)
    diagonal = np.arange(n)
    change = code.widened(np.zeros(n, np.int64)) + (code.one ^ code.inf)
    table.toggle(diagonal, diagonal, change, code.r)
    return table


def _pack_dense(matrix: Dense, code: WeightCode) -> PackedTable:
    """With no arc on the diagonal."""
    n = len(matrix.weights)
    table = PackedTable.zeros(n, n * code.r)
    for tails in table.field_chunks(n):
        table.store_fields(tails.start, code.encode(matrix.weights[tails]), code.r)
        absent = ~matrix.present[tails]
        np.fill_diagonal(absent[:, tails], True)
        table.overwrite(tails.start, absent, code.inf, code.r)
    return table


def _pack_arcs(graph: Graph, code: WeightCode) -> PackedTable:
    """With no arc on the diagonal."""
    n = len(graph)
    tails, heads, weights = _without_parallels(graph.arcs, n, JOINS[code.join])
    kept = tails != heads
    table = PackedTable.filled(n, n, code.inf, code.r)
    changes = code.widened(code.encode(weights[kept])) ^ code.inf
    table.toggle(tails[kept], heads[kept], changes, code.r)
    return table


def _without_parallels(arcs: Arcs, n: int, join: np.ufunc) -> Arcs:
    pairs = arcs.tails * n + arcs.heads
    order = np.argsort(pairs)
    firsts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    kept = order[firsts]
    return Arcs(arcs.tails[kept], arcs.heads[kept], join.reduceat(arcs.weights[order], firsts))


def _as_matrix(arcs: Arcs, n: int, join: np.ufunc) -> Dense:
    pairs = arcs.tails * n + arcs.heads
    weights, present = np.zeros(n * n, arcs.weights.dtype), np.zeros(n * n, bool)
    weights[pairs], present[pairs] = arcs.weights, True
    join.at(weights, pairs, arcs.weights)
    return Dense(weights.reshape(n, n), present.reshape(n, n))


def adjacency_matrix(graph: Graph) -> PackedTable:
    """Column i, row j is 1 if there is an arc from i to j."""
    if isinstance(graph.storage, Dense):
        return PackedTable.from_bits(graph.storage.present)
    tails, heads, _ = graph.storage
    table = PackedTable.zeros(len(graph), len(graph))
    np.bitwise_or.at(table.columns, (tails, heads >> 3), (1 << (heads & 7)).astype(np.uint8))
    return table


def arc_tables(arcs: Arcs, n: int, code: WeightCode | None) -> list[PackedTable]:
    """Tails, heads and any weights, an arc a row. Vertices count from 1."""
    ends = [PackedTable.from_fields(end[np.newaxis] + 1, n.bit_length()) for end in arcs[:2]]
    if code is None:
        return ends
    return [*ends, PackedTable.from_fields(code.encode(arcs.weights)[np.newaxis], code.r)]


def both_ways(graph: Graph, join: np.ufunc) -> Graph:
    """The graph with each arc taken as an edge."""
    if not graph.directed:
        return graph
    storage: Arcs | Dense
    if isinstance(graph.storage, Dense):
        weights, present = graph.storage
        extreme = max(int(weights.max()), -int(weights.min()))
        weights = weights.astype(np.min_scalar_type(-extreme - 1), copy=False)
        back, present_back = _transposed(weights), _transposed(present)
        np.copyto(back, weights, where=~present_back)
        join(weights, back, out=back, where=present)
        storage = Dense(back, present | present_back)
    else:
        tails, heads, weights = graph.storage
        turned = tails != heads
        pairs = ((tails, heads), (heads, tails), (weights, weights))
        storage = Arcs(*(np.concatenate((forth, other[turned])) for forth, other in pairs))
    return replace(graph, storage=storage, directed=False)


def turned(graph: Graph) -> Graph:
    """The graph with each arc reversed."""
    storage = graph.storage
    if isinstance(storage, Dense):
        return replace(graph, storage=Dense(*map(_transposed, storage)))
    return replace(graph, storage=Arcs(storage.heads, storage.tails, storage.weights))


def rescaled(graph: Graph, decimals: int) -> Graph:
    """The same weights, held to at least this many decimal places."""
    if decimals <= graph.decimals:
        return graph
    weights = shifted(graph.storage.weights, decimals - graph.decimals)
    return replace(graph, storage=graph.storage._replace(weights=weights), decimals=decimals)


def _transposed(matrix: Integers) -> Integers:
    """By way of small tiles: read whole, a column would miss the cache at every cell."""
    turned = np.empty(matrix.shape, matrix.dtype)
    strips = [slice(start, start + _TILE) for start in range(0, len(matrix), _TILE)]
    for rows in strips:
        for columns in strips:
            turned[rows, columns] = matrix[columns, rows].copy().T
    return turned
