"""A graph that is being read, and how it was asked to be read."""

from dataclasses import dataclass

from starlang.base.text import counted
from starlang.data.cells import Rows
from starlang.data.intake import Intake

# Upper estimates of the memory in use at the peak of reading.
_BYTES_PER_VERTEX = 100
_BYTES_PER_ARC = 64


@dataclass(eq=False, repr=False)
class GraphIntake(Intake):
    undirected: bool = False
    directed: bool = False
    ends: tuple[str, str] | None = None
    weight: str | None = None
    unweighted: bool = False
    zeros: str | None = None
    graph_format: str | None = None
    has_encoding_flag: bool = True

    subject = "a graph"
    readable = (
        "lists of arcs and square matrices (text, .xlsx, .npy, .npz), "
        "DIMACS, Matrix Market, METIS, KONECT, GraphML, GEXF, GML, node-link JSON, Pajek and TNTP"
    )

    @property
    def insists_on_arcs(self) -> bool:
        """Whether the user has said that a table is a list of arcs."""
        return bool(self.ends) or (self.graph_format or "").lower() == "arcs"

    def chose(self, subject: str, readings: dict[str, str], second: bool) -> None:
        """Say which of two readings was taken. Each stands under its `--graph-format`."""
        one, other = readings.items()
        (_, taken), (flag, left) = (other, one) if second else (one, other)
        self.remark(f"{subject} read as {taken}. For {left}, give --graph-format {flag}.")

    def require_graph(self, vertices: int, arcs: int) -> None:
        size = vertices * _BYTES_PER_VERTEX + arcs * _BYTES_PER_ARC
        self.require(size, f"a graph of {counted(vertices, 'vertex')} and {counted(arcs, 'arc')}")

    def check_count(self, promised: int, held: int, thing: str) -> None:
        """Compare what a header promises with what the file holds."""
        account = f"the header promises {counted(promised, thing)}, and the file holds {held:,}"
        if held < promised:
            raise self.fault(f"{account}. Is it cut off?")
        if held > promised:
            self.warn(f"{account}. All are read.")


GraphRows = Rows[GraphIntake]
