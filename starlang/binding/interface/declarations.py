"""`Interface`: all that a program declares, in directives and by its parameters' names."""

from typing import TYPE_CHECKING, NamedTuple

from starlang.binding.interface.conventions import Convention
from starlang.binding.request import Request
from starlang.lang.tree import Procedure, Role, Variable
from starlang.results.codes import CodeKind

if TYPE_CHECKING:
    from starlang.base.bounds import Bound

_QUANTITIES = {
    ("min", "plus"): "distance",
    ("max", "plus"): "length",
    ("min", "max"): "heaviest arc",
    ("max", "min"): "width",
    ("max", "times"): "reliability",
    ("or", "and"): "reachable",
}
PROBLEMS = {
    "values": "single-source",
    "all-pairs": "all-pairs",
    "reachability": "all-pairs",
    "forest": "spanning-tree",
    "branching": "branching",
    "path": "path",
}
WEIGHT_KINDS = {
    "unsigned": (("min",), "plus"),
    "signed": (("min", "max"), "plus"),
    "ordered": (("min",), "max"),
    "capacities": (("max", "or"), "min"),
    "fractions": (("max",), "times"),
    "none": (("or",), "and"),
}
"""For each `{$weights}`: the joins that suit it, the default first, and its default product."""
USES_OF_UNITS = ("same", "sum", "product")
"""What `{$units}` may say, after a library routine's heading, of how its operands meet."""


class DeclaredCode(NamedTuple):
    """What `{$code}` says of a parameter."""

    kind: CodeKind | None = None
    """None if the content decides, or another parameter."""
    like: tuple[str, ...] = ()
    """The parameter whose code it shares, or the factors of a product."""
    is_comparable: bool = False
    """Whether the content decides, and may have negative numbers."""
    takes_bits: bool = False
    """Whether `--set` reads bits and whole numbers as if there were no code."""


class Interface(NamedTuple):
    entry: Procedure
    pes: "Bound | None"
    layout: str
    undirected: bool
    weights: str
    join: str
    product: str
    states_algebra: bool
    results: dict[str, str]
    """The `var` parameter that holds each kind of result."""
    sample: Request | None
    """The flags for a run that is given no input. Files are named from the program's folder."""
    takes_graph: bool
    states_layout: bool
    own_layout: str
    """What its directives show that it is written for, if they do."""
    graph_offers: dict[Variable, str]
    """The name of the graph's offer that each of these parameters asks for."""
    codes: dict[str, DeclaredCode]
    rows: dict[str, str]
    """For some outputs, the name of what picks their rows."""
    changes_graph: bool
    """Whether the answer is about the graph as the program leaves it in its `var` tables."""
    failures: dict[str, str]
    """For each output that lists what is at fault, the message that goes before the list."""
    defaults: dict[Variable, str]
    """What `--set` gives each of these parameters, if nothing else fills it."""

    @property
    def needs_only_a_graph(self) -> bool:
        inputs = (each for each in self.entry.parameters if each.role is Role.VALUE)
        return all(each in self.graph_offers for each in inputs)

    def takes(self, *offers: Convention) -> bool:
        return any(offer.name in self.graph_offers.values() for offer in offers)

    @property
    def problem(self) -> str | None:
        """One of single-source, all-pairs, spanning-tree, branching and path, or None."""
        found = (problem for kind, problem in PROBLEMS.items() if kind in self.results)
        return next(found, None) if self.takes_graph else None

    @property
    def quantity(self) -> str:
        """What one value of the answer is: "distance", "hops", "reachable", "width", ..."""
        if "reachability" in self.results:
            return "reachable"
        if self.layout == "adjacency":
            return "hops"
        return _QUANTITIES.get((self.join, self.product), "value")
