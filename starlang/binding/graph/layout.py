"""Lay a given graph out in tables, as one program declares it, or refuse it."""

from typing import NamedTuple

import numpy as np

from starlang.base.errors import InputError
from starlang.base.memory import require_memory
from starlang.base.numbers import whole_number
from starlang.binding.graph import packing
from starlang.binding.graph.shape import graph_shape, weight_code_class
from starlang.binding.graph.weight_codes import Overrides, Unweighted, WeightAsCode, WeightCode
from starlang.binding.interface import conventions
from starlang.binding.interface.declarations import Interface
from starlang.engines.job import Value
from starlang.graphs.cycles import without_cycles
from starlang.graphs.graph import Arcs, Graph
from starlang.lang.limits import MAX_BITS_WIDTH, MAX_COLUMNS
from starlang.lang.operations import WORD
from starlang.lang.tree import Variable
from starlang.machine.bits import column_bytes, word_of, zeros
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code, CodeKind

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
    """One graph, packed into the tables of one program."""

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
        """n, m and r; and s and f, counted from 1, where the question has them."""
        asked = zip("sf", self.question, strict=True)
        ends = {name: vertex + 1 for name, vertex in asked if vertex is not None}
        return {"n": len(self.graph), "m": self.arc_count, "r": self.code.r} | ends

    @property
    def vertex_code(self) -> Code:
        names = self.graph.vertices
        return Code(CodeKind.VERTEX, len(names).bit_length(), offset=1, labels=names)

    @property
    def weight_code(self) -> Code:
        code, fields = self.code, len(self.graph) if self.interface.layout == "matrix" else 1
        return WeightAsCode(CodeKind.WEIGHT, code.r, code.decimals, fields=fields, weights=code)

    @property
    def weight_decimals(self) -> int:
        """The power of ten by which the weights that the entry takes are multiplied."""
        takes_weights = conventions.ABOUT_WEIGHTS & {*self.interface.graph_offers.values()}
        is_scaled = takes_weights and self.code.decimals == self.graph.decimals
        return self.graph.decimals if is_scaled else 0

    def offer(self, name: str) -> Value:
        """The table or number that the graph offers under this name."""
        n = len(self.graph)
        if name == conventions.TRANSPOSE.name:
            return packing.weight_matrix(packing.turned(self.graph), self.code)
        if name == conventions.VERTEX_CODES.name:
            return PackedTable.from_fields(np.arange(1, n + 1)[np.newaxis], n.bit_length())
        if name == conventions.LIVE.name:
            return ~zeros(self.arc_count)
        numbers = {"s": 1, "inf": self.code.inf, "one": self.code.one}
        return self.tables[name] if name in self.tables else (numbers | self.sizes)[name]

    def as_input(self, parameter: Variable, offer: str, value: Value) -> Value:
        """An offer's value in its parameter's type."""
        if not isinstance(value, int):
            return value
        if parameter.type is not WORD:
            return whole_number(value, f"{offer}, as an integer,")
        if offer in conventions.ABOUT_WEIGHTS:
            return word_of(value, self.code.r)
        return word_of(value, max(value, len(self.graph)).bit_length())


def lay_out(
    graph: Graph, interface: Interface, question: Question, given: Overrides, budget: int
) -> GraphLayout:
    """Pack the graph into tables. One that the program cannot take is refused before that."""
    n, kind, count = len(graph), interface.layout, graph.arc_count
    if interface.undirected:
        graph = packing.both_ways(graph, packing.JOINS[interface.join])
    code = weight_code_class(interface)(graph, interface.join, given)
    if code.r > MAX_BITS_WIDTH:
        raise InputError(f"fields of {code.r:,} bits are too wide: the limit is {MAX_BITS_WIDTH:,}")
    _require_room(interface, graph, code, question, budget)
    arcs, only_target = None, False
    sums_signed = (interface.weights, interface.product) == ("signed", "plus")
    if sums_signed and interface.problem not in ("spanning-tree", "branching"):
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
    named = dict(zip(graph_shape(kind, n, count, code.r).widths, tables, strict=False))
    return GraphLayout(interface, graph, code, question, named, pes, arcs, only_target, count)


def _rows(graph: Graph, interface: Interface) -> Arcs:
    arcs = graph.arcs
    if not interface.undirected:
        return arcs
    once = arcs.tails <= arcs.heads
    return Arcs(*(column[once] for column in arcs))


def _require_room(
    interface: Interface, graph: Graph, code: WeightCode, question: Question, budget: int
) -> None:
    n, count = len(graph), graph.arc_count if interface.layout == "arcs" else 0
    pes, widths = graph_shape(interface.layout, n, count // (1 + interface.undirected), code.r)
    columns, needed = sum(widths.values()), count * _BYTES_PER_ARC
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
