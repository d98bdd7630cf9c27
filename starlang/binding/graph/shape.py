"""The PEs, table widths and weight code that a program takes for any graph of a given size."""

from typing import NamedTuple

from starlang.binding.graph.weight_codes import WEIGHT_CODES, Hops, Roomy, Unweighted, WeightCode
from starlang.binding.interface.conventions import HEADS, MATRIX, TAILS, WEIGHTS
from starlang.binding.interface.declarations import Interface
from starlang.results.codes import CodeKind


class GraphShape(NamedTuple):
    pes: int
    widths: dict[str, int]
    """The columns of each table that holds the graph, by the name of its offer."""


def graph_shape(layout: str, n: int, arc_rows: int, r: int) -> GraphShape:
    """The shape for n vertices and weights of r bits. Only the layout `arcs` has `arc_rows`."""
    if layout != "arcs":
        return GraphShape(n, {MATRIX.name: n * r if layout == "matrix" else n})
    widths = {TAILS.name: n.bit_length(), HEADS.name: n.bit_length(), WEIGHTS.name: r}
    return GraphShape(max(n, arc_rows), widths)


def weight_code_class(interface: Interface) -> type[WeightCode]:
    """The class that chooses r and inf for this program, once it is given a graph."""
    if interface.layout == "adjacency":
        return Hops
    uses_weights = any(each.kind is CodeKind.WEIGHT for each in interface.codes.values())
    if interface.layout == "arcs" and not (interface.takes(WEIGHTS) or uses_weights):
        return Unweighted
    if (interface.weights, interface.problem) == ("unsigned", "all-pairs"):
        return Roomy
    return WEIGHT_CODES[interface.weights]
