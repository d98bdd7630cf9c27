"""Make a random graph of a given shape and size, the same for the same seed."""

import numpy as np

from starlang.base.errors import unknown_choice
from starlang.base.memory import require_memory
from starlang.graphs.graph import Arcs, Dense, Graph

SHAPES = {
    "dense": "an arc from each vertex to every other",
    "sparse": "a ring, and three random arcs from each vertex",
    "acyclic": "an arc from each vertex to every later one",
    "chain": "one path through all the vertices",
}
HEAVIEST = 100
_BYTES_PER_CELL, _BYTES_PER_VERTEX = 4, 300


def generate(shape: str, n: int, seed: int, budget: int, decimals: int = 0) -> Graph:
    """Vertex 1 reaches every other. Weights run from 1 to 100, times 10**-decimals."""
    if shape not in SHAPES:
        raise unknown_choice("shape", shape, SHAPES)
    is_matrix = shape in ("dense", "acyclic")
    origin = f"the {shape} graph of {n:,} vertices"
    require_memory(n * (_BYTES_PER_VERTEX + is_matrix * n * _BYTES_PER_CELL), budget, origin)
    random = np.random.default_rng([seed, n])
    storage: Arcs | Dense
    if is_matrix:
        present = ~np.eye(n, dtype=bool) if shape == "dense" else ~np.tri(n, dtype=bool)
        storage = Dense(random.integers(1, HEAVIEST + 1, (n, n), np.int16) * present, present)
    else:
        tails, strides = np.arange(n - 1), np.ones(n - 1, np.int64)
        if shape == "sparse":
            tails = np.tile(np.arange(n), 4)
            strides = np.concatenate([np.ones(n, np.int64), random.integers(1, n, 3 * n)])
        storage = Arcs(tails, (tails + strides) % n, random.integers(1, HEAVIEST + 1, len(tails)))
    names = [str(vertex) for vertex in range(1, n + 1)]
    return Graph(names, storage, decimals, origin=origin)
