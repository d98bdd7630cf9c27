"""One graph in the matrix memory, as one program declares it."""

from typing import NamedTuple

import numpy as np

from starlang.base.errors import InputError
from starlang.base.memory import require_memory
from starlang.binding.graph import packing
from starlang.binding.graph.weights import (
    WEIGHT_CODES,
    Hops,
    Overrides,
    Roomy,
    Unweighted,
    WeightCode,
    Weighted,
)
from starlang.binding.interface import conventions
from starlang.binding.interface.conventions import (
    ARC_COUNT,
    FIELD_WIDTH,
    FIRM_OFFERS,
    INFINITY,
    SOURCE,
    TARGET,
    UNIT,
    VERTEX_COUNT,
)
from starlang.binding.interface.declarations import Interface
from starlang.graphs.cycles import without_cycles
from starlang.graphs.graph import Arcs, Graph
from starlang.lang.limits import MAX_BITS_WIDTH, MAX_COLUMNS
from starlang.machine.bits import Bits, column_bytes, zeros
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code

# A decoded value, the mark for no path, and a working copy.
_BYTES_PER_ANSWER = 17
# Its two ends and its weight, in the list from which the tables are packed.
_BYTES_PER_ARC = 24


class TooLargeError(InputError):
    """The graph does not fit the memory in this layout."""


class Question(NamedTuple):
    """The vertices that an answer is about, counted from 0. None stands for every vertex."""

    source: int | None = None
    target: int | None = None


class GraphLayout(NamedTuple):
    interface: Interface
    graph: Graph
    code: WeightCode
    question: Question
    tables: dict[str, PackedTable]
    pes: int
    arcs: Arcs | None
    """What the rows hold, in the layout `arcs`."""
    only_target: bool
    """Whether a cycle leaves the values of vertices other than the target undefined."""
    arc_count: int

    @property
    def sizes(self) -> dict[str, int]:
        sizes = {VERTEX_COUNT: len(self.graph), ARC_COUNT: self.arc_count, FIELD_WIDTH: self.code.r}
        for end, vertex in zip((SOURCE, TARGET), self.question, strict=True):
            sizes |= {} if vertex is None else {end: vertex + 1}
        return {convention.name: size for convention, size in sizes.items()}

    @property
    def vertex_code(self) -> Code:
        return Code("vertex", len(self.graph).bit_length(), offset=1, labels=self.graph.vertices)

    @property
    def weight_code(self) -> Code:
        fields = len(self.graph) if self.interface.layout == "matrix" else 1
        return Weighted("weight", self.code.r, self.code.decimals, fields=fields, weights=self.code)

    def offer(self, name: str) -> int | Bits | PackedTable:
        n = len(self.graph)
        if name == conventions.TRANSPOSE.name:
            return packing.weight_matrix(packing.turned(self.graph), self.code)
        if name == conventions.VERTEX_CODES.name:
            return PackedTable.from_fields(np.arange(1, n + 1)[np.newaxis], n.bit_length())
        if name == conventions.LIVE.name:
            return ~zeros(self.arc_count)
        numbers = {SOURCE.name: 1, INFINITY.name: self.code.inf, UNIT.name: self.code.one}
        return self.tables[name] if name in self.tables else (numbers | self.sizes)[name]


def lay_out(
    graph: Graph, interface: Interface, question: Question, given: Overrides, budget: int
) -> GraphLayout:
    """Refuses a graph that the program cannot take, before anything large is allocated."""
    n, kind, count = len(graph), interface.layout, graph.arc_count
    if interface.undirected:
        graph = packing.both_ways(graph, packing.JOINS[interface.join])
    code = weight_coding(interface)(graph, interface.join, given)
    if code.r > MAX_BITS_WIDTH:
        raise InputError(f"fields of {code.r:,} bits are too wide: the limit is {MAX_BITS_WIDTH:,}")
    _require_room(interface, graph, code, question, budget)
    arcs, only_target = None, False
    if interface.problem not in ("spanning-tree", "branching") and _sums_signed(interface):
        graph, only_target = without_cycles(graph, -1 if code.join == "min" else 1, *question)
    if kind == "arcs":
        arcs = _rows(graph, interface)
        count = len(arcs.tails)
        tables = packing.arc_tables(arcs, n, None if isinstance(code, Unweighted) else code)
    elif kind == "adjacency":
        tables = [packing.adjacency_matrix(graph)]
    else:
        tables = [packing.weight_matrix(graph, code)]
    pes = max(n, tables[0].rows)
    named = {offer.name: table for offer, table in zip(FIRM_OFFERS[kind], tables, strict=False)}
    return GraphLayout(interface, graph, code, question, named, pes, arcs, only_target, count)


def weight_coding(interface: Interface) -> type[WeightCode]:
    if interface.layout == "adjacency":
        return Hops
    uses_weights = any(coding.kind == "weight" for coding in interface.codes.values())
    if interface.layout == "arcs" and not (interface.takes(conventions.WEIGHTS) or uses_weights):
        return Unweighted
    if (interface.weights, interface.problem) == ("unsigned", "all-pairs"):
        return Roomy
    return WEIGHT_CODES[interface.weights]


def _sums_signed(interface: Interface) -> bool:
    return (interface.weights, interface.product) == ("signed", "plus")


def _rows(graph: Graph, interface: Interface) -> Arcs:
    arcs = graph.arcs
    if not interface.undirected:
        return arcs
    once = arcs.tails <= arcs.heads
    return Arcs(*(column[once] for column in arcs))


def _require_room(
    interface: Interface, graph: Graph, code: WeightCode, question: Question, budget: int
) -> None:
    pes = n = len(graph)
    needed = 0
    if interface.layout == "arcs":
        count = graph.arc_count
        pes = max(n, count // 2 if interface.undirected else count)
        needed = count * _BYTES_PER_ARC
    widths = {"matrix": n * code.r, "adjacency": n, "arcs": 2 * n.bit_length() + code.r}
    columns = widths[interface.layout]
    needed += columns * column_bytes(pes) * (1 + interface.takes(conventions.TRANSPOSE))
    if interface.problem == "all-pairs":
        # The result is a table of the same size, and leaves the engine as a copy.
        needed *= 3
    if question.source is None and interface.problem in ("all-pairs", "single-source"):
        needed += n * n * (1 if "reachability" in interface.results else _BYTES_PER_ANSWER)
    what = f"laying out {graph.origin} in {columns:,} columns"
    try:
        require_memory(needed, budget, what)
    except InputError as error:
        raise TooLargeError(str(error)) from None
    if columns > MAX_COLUMNS:
        raise TooLargeError(f"{what} passes the limit of {MAX_COLUMNS:,} columns.")
