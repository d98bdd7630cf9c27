"""A weighted graph, held in arrays."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError, did_you_mean
from starlang.base.numbers import unscale

Indices = NDArray[np.int64]


class Arcs(NamedTuple):
    """Arc k runs from vertex `tails[k]` to vertex `heads[k]`, counted from 0.

    Weights are scaled integers: int64, or Python ints in an object array where they need more.
    """

    tails: Indices
    heads: Indices
    weights: NDArray[Any]

    def mirrored(self, chosen: bool | NDArray[np.bool_] = True, sign: int = 1) -> "Arcs":
        """With the reverse of each chosen arc that is no loop, at `sign` times its weight."""
        back = (self.tails != self.heads) & chosen
        reverses = self.heads[back], self.tails[back], sign * self.weights[back]
        return Arcs(*map(np.concatenate, zip(self, reverses, strict=True)))


class Dense(NamedTuple):
    """Where `present[i, j]`, an arc from i to j weighs `weights[i, j]`; elsewhere that is 0.

    Weights are scaled integers of any signed type, or Python ints in an object array.
    """

    weights: NDArray[Any]
    present: NDArray[np.bool_]


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A graph from `read_graph`, ready to be given to `run` or `solve` any number of times."""

    vertices: Sequence[str]
    """The names that results show."""
    storage: Arcs | Dense
    """An undirected edge is stored in both directions. Parallel arcs and loops are all kept."""
    decimals: int = 0
    """A stored weight w stands for w × 10**-decimals."""
    directed: bool = True
    ids: Sequence[str] | None = None
    """Each vertex's other name, where the file has both ids and labels."""
    origin: str = "the graph"
    """What messages call it: a file's name, as a rule."""

    def __len__(self) -> int:
        return len(self.vertices)

    def __repr__(self) -> str:
        return f"<Graph of {len(self):,} vertices, from {self.origin}>"

    @cached_property
    def arcs(self) -> Arcs:
        if isinstance(self.storage, Arcs):
            return self.storage
        tails, heads = np.nonzero(self.storage.present)
        weights = self.storage.weights[tails, heads]
        return Arcs(tails, heads, weights if weights.dtype == object else weights.astype(np.int64))

    @property
    def arc_count(self) -> int:
        storage = self.storage
        return int(np.count_nonzero(storage[1])) if isinstance(storage, Dense) else len(storage[0])

    def reduce_by_tail(self, choose: np.ufunc) -> list[int]:
        """For each vertex, what `choose` picks among 0 and the weights of its outgoing arcs."""
        storage = self.storage
        if isinstance(storage, Dense):
            chosen = choose.reduce(storage.weights, axis=1, initial=0)
        else:
            chosen = np.zeros(len(self), storage.weights.dtype)
            choose.at(chosen, storage.tails, storage.weights)
        return list(chosen.tolist())

    def heaviest_arcs(self) -> list[int]:
        """Each vertex's greatest outgoing weight, by absolute value."""
        pairs = zip(self.reduce_by_tail(np.maximum), self.reduce_by_tail(np.minimum), strict=True)
        return [max(highest, -lowest) for highest, lowest in pairs]

    def find_vertex(self, name: object, role: str) -> int:
        """The index of a vertex given by name or id. `role` is "source" or "target"."""
        wanted = str(name)
        with suppress(UnicodeError):
            # In an ASCII locale, Python hands over the command line's other bytes undecoded.
            wanted = wanted.encode(errors="surrogateescape").decode()
        # Readers trim names and compose their accents, which a keyboard may not.
        for spelling in dict.fromkeys((wanted, normalize("NFC", wanted).strip())):
            for names in (self.vertices, self.ids or ()):
                if spelling in names:
                    return names.index(spelling)
        is_number = wanted.isdecimal() and self.vertices[-1].isdecimal()
        advice = "" if is_number else did_you_mean(wanted, self.vertices[:100_000], most=3)
        if not advice:
            shown = ", ".join(self.vertices[:5]) + (f", ..., {self.vertices[-1]}" * (len(self) > 5))
            advice = f"Its vertices are {shown}"
        raise InputError(f"the {role} '{wanted}' is not a vertex of {self.origin}. {advice}")

    def describe_arc(self, index: int) -> str:
        """Arc `index` of `arcs`, for a message."""
        tail, head, weight = (column[index] for column in self.arcs)
        return (
            f"the arc {self.vertices[tail]} -> {self.vertices[head]} "
            f"of weight {unscale(weight, self.decimals)}"
        )
