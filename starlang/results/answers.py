"""The kinds of answer that a problem on a graph has."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from starlang.base.numbers import unscale
from starlang.results.cells import Cells


@dataclass(frozen=True, eq=False, repr=False)
class Route:
    """The way between two vertices."""

    path: list[str] | None
    """None if no one path has the best value."""
    length: Any
    caption: str = ""
    """What the answer is, as in "distances from 1"."""

    def members(self) -> dict[str, Any]:
        return {"path": self.path, "length": self.length}


@dataclass(frozen=True, eq=False, repr=False)
class _Values:
    caption: str
    quantity: str
    """What a value is, as a column heading."""
    values: Cells
    predecessors: Cells | None

    def members(self) -> dict[str, Any]:
        return {"values": self.values, "predecessors": self.predecessors}


class PairValues(_Values):
    """A row of values for each source."""


@dataclass(frozen=True, eq=False, repr=False)
class VertexValues(_Values):
    """A value for each vertex."""

    route: Route | None = None

    def columns(self) -> dict[str, list[Any]]:
        both = {self.quantity: self.values, "predecessor": self.predecessors}
        return {heading: cells.tolist() for heading, cells in both.items() if cells}

    def members(self) -> dict[str, Any]:
        return super().members() | (self.route.members() if self.route else {})


class Forest:
    def __init__(
        self,
        names: Sequence[str],
        edges: Iterable[tuple[int, int, int]],
        decimals: int,
        lightest: bool,
        root: int | None = None,
    ) -> None:
        """Each edge has its ends, counted from 0, and its scaled weight. A root directs them."""
        edges = list(edges)
        self.edges = [(names[u], names[v], unscale(weight, decimals)) for u, v, weight in edges]
        self.weight = unscale(sum(weight for _, _, weight in edges), decimals)
        trees = len(names) - len(edges)
        shape = f"forest of {trees:,} trees" if trees > 1 else "tree"
        self.caption = f"{'minimum' if lightest else 'maximum'} spanning {shape}"
        if root is not None:
            reach = f", which reaches {len(edges) + 1:,} of {len(names):,} vertices" * (trees > 1)
            best = "lightest" if lightest else "heaviest"
            self.caption = f"{best} arborescence from {names[root]}{reach}"

    def members(self) -> dict[str, Any]:
        return {"edges": self.edges, "weight": self.weight}


Answer = Route | VertexValues | PairValues | Forest
