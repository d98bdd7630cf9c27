"""The papers' worked examples, for a run that is given no graph."""

import numpy as np

from starlang.graphs.graph import Arcs, Graph


def _graph(names: str, arcs: str, origin: str, decimals: int = 0, directed: bool = True) -> Graph:
    """`arcs` has the tail, the head and the weight of each, with commas between arcs."""
    rows = [(*map(names.index, arc[:2]), int(arc[2])) for arc in map(str.split, arcs.split(","))]
    rows += [] if directed else [(head, tail, weight) for tail, head, weight in rows]
    storage = Arcs(*np.array(rows, np.int64).T.copy())
    return Graph(list(names), storage, decimals, directed, origin=origin)


RELIABILITIES = _graph(
    "1234",
    "1 2 5, 1 3 4, 1 4 1, 2 1 3, 2 3 9, 3 4 7, 4 3 2",
    "Figure 1 of Manger's 'Parallel iterative algorithms for solving path problems'",
    decimals=1,
)
NEGATIVE_ARCS = _graph(
    "12345",
    "1 3 3, 2 1 -1, 2 4 6, 3 1 8, 3 2 4, 3 5 1, 4 2 -2, 4 3 5, 5 3 7, 5 4 2",
    "Figure 1 of Manger's 'Gaussian block algorithms for solving path problems'",
)
EDGES = _graph(
    "abcdef",
    "a b 1, a c 3, a f 3, b c 5, b d 1, c d 2, c e 1, d e 4, e f 5",
    "the spanning-tree example of Hari Babu's 'Selected Parallel Algorithms'",
    directed=False,
)


def example(usual: Graph, algebra: object) -> Graph:
    """An algorithm's usual example, unless the algebra cannot take its weights."""
    if algebra == "reliable":
        return RELIABILITIES
    return EDGES if algebra == "widest" and usual is NEGATIVE_ARCS else usual
