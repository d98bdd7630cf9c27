"""One graph in the matrix memory, as one program declares it."""

from typing import NamedTuple

from starlang.base.errors import InputError
from starlang.base.memory import require_memory
from starlang.binding.conventions import (
    ARC_COUNT,
    FIELD_WIDTH,
    GRAPH_TABLES,
    INFINITY,
    SOURCE,
    TARGET,
    UNIT,
    VERTEX_COUNT,
    Convention,
)
from starlang.binding.graph import packing
from starlang.binding.graph.weights import WEIGHT_CODES, Hops, Overrides, Roomy, WeightCode
from starlang.binding.interface import Interface
from starlang.graphs.cycles import without_cycles
from starlang.graphs.graph import Arcs, Dense, Graph
from starlang.lang.limits import MAX_BITS_WIDTH, MAX_COLUMNS
from starlang.machine.bits import column_bytes
from starlang.machine.packed import PackedTable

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


class Layout(NamedTuple):
    interface: Interface
    graph: Graph
    code: WeightCode
    question: Question
    tables: dict[Convention, PackedTable]
    pes: int
    arcs: Arcs | None
    """What the rows hold, in the layout `arcs`."""
    only_target: bool
    """Whether a cycle leaves the values of vertices other than the target undefined."""

    @property
    def sizes(self) -> dict[Convention, int]:
        sizes = {VERTEX_COUNT: len(self.graph), FIELD_WIDTH: self.code.r}
        if self.arcs is not None:
            sizes[ARC_COUNT] = len(self.arcs.tails)
        ends = zip((SOURCE, TARGET), self.question, strict=True)
        return sizes | {end: vertex + 1 for end, vertex in ends if vertex is not None}

    @property
    def offers(self) -> dict[Convention, int | PackedTable]:
        """All that an entry may take from the graph."""
        words = {INFINITY: self.code.inf, UNIT: self.code.one}
        return {SOURCE: 1, **self.sizes, **words, **self.tables}


def lay_out(
    graph: Graph, interface: Interface, question: Question, given: Overrides, budget: int
) -> Layout:
    """Refuses a graph that the program cannot take, before anything large is allocated."""
    n, kind = len(graph), interface.layout
    if interface.undirected:
        graph = packing.both_ways(graph, packing.JOINS[interface.join])
    code = _coding(interface)(graph, interface.join, given)
    if code.r > MAX_BITS_WIDTH:
        raise InputError(f"fields of {code.r:,} bits are too wide: the limit is {MAX_BITS_WIDTH:,}")
    _require_room(interface, graph, code, question, budget)
    arcs, only_target = None, False
    if interface.problem != "spanning-tree" and _sums_signed(interface):
        graph, only_target = without_cycles(graph, -1 if code.join == "min" else 1, *question)
    if kind == "arcs":
        arcs = _rows(graph, interface)
        tables = packing.arc_tables(arcs, n, code)
    elif kind == "adjacency":
        tables = [packing.adjacency_matrix(graph)]
    else:
        tables = [packing.weight_matrix(graph, code)]
    pes = max(n, tables[0].rows)
    named = dict(zip(GRAPH_TABLES[kind], tables, strict=True))
    return Layout(interface, graph, code, question, named, pes, arcs, only_target)


def _coding(interface: Interface) -> type[WeightCode]:
    if interface.layout == "adjacency":
        return Hops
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
        storage = graph.storage
        count = int(storage.present.sum()) if isinstance(storage, Dense) else len(storage.tails)
        pes = max(n, count // 2 if interface.undirected else count)
        needed = count * _BYTES_PER_ARC
    widths = {"matrix": n * code.r, "adjacency": n, "arcs": 2 * n.bit_length() + code.r}
    columns = widths[interface.layout]
    needed += columns * column_bytes(pes)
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
