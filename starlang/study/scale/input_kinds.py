"""The kinds of input on which `scale` tries to break a bound, such as equal or sorted values."""

from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.graphs.graph import Arcs, Graph

_MACHINE_BITS = 62


class InputKind(StrEnum):
    RANDOM = "random"
    """In a table, with the top bit clear, so that the sum of two values fits."""
    FULL_WIDTH = "full width"
    EQUAL = "all equal"
    DIFFERENT = "all different"
    SORTED = "sorted"
    REVERSED = "reversed"
    OUTLIER = "one outlier"
    ONES = "all ones"
    ZEROS = "all zeros"
    LONG_PATHS = "long paths"
    """Every shortest path has as many arcs as it can, and each further arc improves on it."""


TABLE_KINDS = tuple(kind for kind in InputKind if kind is not InputKind.LONG_PATHS)
GRAPH_KINDS = tuple(
    kind for kind in InputKind if kind not in (InputKind.FULL_WIDTH, InputKind.ZEROS)
)


def values_of(
    kind: InputKind, count: int, least: int, most: int, random: np.random.Generator, seed: int
) -> NDArray[Any]:
    """`count` whole numbers from `least` to `most`, arranged as `kind` says."""
    span = most - least + 1
    dtype = object if span >> _MACHINE_BITS else np.int64
    match kind:
        case InputKind.EQUAL:
            # From the seed alone, so that a word to search for equals every row.
            [drop] = _below(max(span // 2, 1), 1, np.random.default_rng(seed))
            return np.full(count, most - int(drop), dtype)
        case InputKind.DIFFERENT:
            steps = random.permutation(count).astype(dtype)
            return np.asarray(least + steps * max(span // count, 1) % span)
        case InputKind.ONES:
            return np.full(count, -1 if least < 0 else most, dtype)
        case InputKind.ZEROS:
            return np.full(count, max(least, 0), dtype)
        case InputKind.OUTLIER:
            values = np.full(count, max(least, 0), dtype)
            values[random.integers(count)] = most
            return values
    values = np.asarray(least + _below(span, count, random))
    if kind in (InputKind.SORTED, InputKind.REVERSED):
        return np.sort(values)[:: 1 if kind is InputKind.SORTED else -1]
    return values


def reweighted(graph: Graph, kind: InputKind, heaviest: int, seed: int) -> Graph:
    """The same arcs, with weights of this kind from 1 to `heaviest`, or above it for long paths."""
    tails, heads, _ = graph.arcs
    if kind is InputKind.LONG_PATHS:
        weights = _squared_strides(graph, heaviest)
    else:
        random = np.random.default_rng([seed, len(graph)])
        weights = values_of(kind, len(tails), 1, heaviest, random, seed)
    return Graph(graph.vertices, Arcs(tails, heads, weights), graph.decimals, origin=graph.origin)


def _squared_strides(graph: Graph, heaviest: int) -> NDArray[Any]:
    """An arc that passes d vertices weighs d * d units, so that no short cut pays."""
    n, (tails, heads, _) = len(graph), graph.arcs
    # Where all arcs exist, paths run against the order in which programs visit the vertices.
    strides = (tails - heads if len(tails) == n * (n - 1) else heads - tails) % n
    squares: NDArray[Any] = strides.astype(np.int64) ** 2
    if graph.decimals:
        return squares.clip(max=heaviest)  # A reliability stays within 1.
    unit = max(heaviest // 15, 1)
    return np.asarray(squares.astype(object if unit * n * n >> _MACHINE_BITS else np.int64) * unit)


def _below(span: int, count: int, random: np.random.Generator) -> NDArray[Any]:
    if not span >> _MACHINE_BITS:
        return random.integers(0, span, count)
    length = span.bit_length() // 8 + 2
    return np.array([int.from_bytes(random.bytes(length)) % span for _ in range(count)], object)
