"""`paths`: every elementary path, which is one that meets no vertex twice."""

from collections import defaultdict
from functools import cached_property
from operator import or_

import numpy as np

from starlang.base.errors import InputError
from starlang.graphs.graph import Graph
from starlang.host.algebras.algebra import Algebra
from starlang.host.algebras.kernels import Elements
from starlang.host.algebras.labelling import Labelling
from starlang.host.algebras.objects import MOST_MEMBERS, ObjectKernels
from starlang.results.cells import Cells

MOST_PATHS = MOST_MEMBERS
MOST_STEPS = 20_000_000
"""The arcs of all paths together."""

Path = tuple[int, ...]
"""Its vertices. The empty path, which has none, fits before or after any other."""

_UNIT: frozenset[Path] = frozenset({()})


def _concatenate(firsts: frozenset[Path], seconds: frozenset[Path]) -> frozenset[Path]:
    if _UNIT in (firsts, seconds):
        return seconds if firsts == _UNIT else firsts
    # Paths over the same vertices clash with the same others, so they are tested together.
    endings = defaultdict(list)
    for path in seconds:
        endings[frozenset(path[1:])].append(path[1:])
    beginnings = defaultdict(list)
    for path in firsts:
        beginnings[frozenset(path)].append(path)
    return frozenset(
        first + second
        for met, starts in beginnings.items()
        for to_meet, ends in endings.items()
        if met.isdisjoint(to_meet)
        for first in starts
        for second in ends
    )


_ALGEBRA = Algebra(join=or_, product=_concatenate, zero=frozenset(), unit=_UNIT, name="paths")


class Paths(Labelling):
    name, quantity, plural = "paths", "paths", "elementary paths"

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self.kernels = ObjectKernels(_ALGEBRA)

    @cached_property
    def labels(self) -> Elements:
        tails, heads, _ = self.graph.arcs
        arcs = zip(tails.tolist(), heads.tolist(), strict=True)
        labels = (frozenset([arc] if arc[0] != arc[1] else []) for arc in arcs)
        return np.fromiter(labels, object, len(tails))

    def check(self, source: int | None, target: int | None) -> None:
        """Count the paths first, which takes little memory."""
        tails, heads, _ = self.graph.arcs
        if target is not None:
            tails, heads, source = heads, tails, target
        onward = defaultdict(set)
        for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
            onward[tail].add(head)
        path: dict[int, None] = {}
        choices = [iter(range(len(self.graph)) if source is None else [source])]
        paths = steps = 0
        while choices:
            vertex = next((vertex for vertex in choices[-1] if vertex not in path), None)
            if vertex is None:
                choices.pop()
                if path:
                    path.popitem()
                continue
            paths, steps = paths + 1, steps + len(path)
            if paths > MOST_PATHS or steps > MOST_STEPS:
                raise InputError(
                    f"the algebra 'paths' lists at most {MOST_PATHS:,} paths, of {MOST_STEPS:,} "
                    f"arcs in all, and {self.graph.origin} has more. "
                    + ("Try one source, with jacobi." if source is None else "Try a smaller graph.")
                )
            path[vertex] = None
            choices.append(iter(onward[vertex]))
        self.own_bytes = 300 * paths + 32 * steps  # As tuples, in sets, and as lists of names.

    def cells(self, values: Elements) -> Cells:
        names = self.graph.vertices
        listed = np.empty(values.shape, object)
        for place, paths in np.ndenumerate(values):
            ordered = sorted(path or place[-1:] for path in paths)  # The empty path is its vertex.
            listed[place] = [[names[vertex] for vertex in path] for path in ordered]
        return Cells(listed, self.missing(values))
