"""What an algorithm declares of itself, what it is given, and what it gives back."""

from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple

from starlang.graphs.graph import Graph
from starlang.host.algebras.kernels import Elements, Indices
from starlang.host.algebras.labelling import Labelling
from starlang.host.catalog import Algorithm, MachineKind, Times
from starlang.host.examples import EDGES
from starlang.host.request import SolveRequest

NO_VERTEX = -1

# For forecasts: the seconds that a call of NumPy, a simulated statement and a message take on a
# computer of today, and the bytes of a small object.
CALL, STATEMENT, MESSAGE = 2e-6, 1.5e-5, 1.5e-5
RECORD_BYTES = 250


class Traits(NamedTuple):
    """`TRAITS`, in an algorithm's file. The defaults suit one that holds the whole matrix."""

    options: tuple[str, ...] = ()
    """Which of block, start and seed it heeds."""
    loops: tuple[str, ...] = ()
    """The kernels that a real machine compiles for it."""
    example: Graph = EDGES
    adapt: Callable[[Labelling], Labelling] = lambda labelling: labelling
    """The form of the algebra that it works in."""
    refuses: Literal["improving arcs", "improving cycles"] | None = None
    weak: bool = False
    """Whether it computes the weak closure, which leaves out the empty paths."""
    traces: bool = False
    """Whether its answer has predecessors in every algebra."""
    backwards: bool = False
    """Whether a single-source algorithm can also find the paths to a target."""

    # The rest is for forecasts.
    operations: Callable[["Instance"], int] = lambda it: 0
    """What the machine will count, or 0 if that depends on the weights."""
    seconds: Callable[["Instance"], float] = lambda it: 0
    """What it takes besides those operations."""
    sparse: bool = False
    """Whether it holds lists of arcs, and no matrix."""
    replicated: bool = False
    """Whether processes hold copies of the same columns."""
    bytes: Callable[["Instance"], int] = lambda it: 0
    """What it holds besides."""
    leaner: str = "For one source, seidel-segments with --machine threads holds only the arcs."
    """What to tell someone whose memory is too small."""


class Instance(NamedTuple):
    """A problem to solve, with every setting chosen."""

    request: SolveRequest
    algorithm: Algorithm
    traits: Traits
    machine: MachineKind
    procs: int
    times: Times
    labelling: Labelling
    n: int
    source: int | None
    target: int | None
    """An algorithm for one vertex's paths takes the source if there is one, and else this."""
    block: int
    seed: int
    only_target: bool = False
    """Whether a cycle leaves the values of vertices other than the target undefined."""

    @property
    def scope(self) -> tuple[int | None, int | None]:
        """The ends of the paths that the algorithm works on. None stands for every vertex."""
        if self.algorithm.problem != "single-source":
            return None, None
        return self.source, self.target if self.source is None else None

    @property
    def blocks(self) -> int:
        return -(-self.n // self.block)

    @property
    def operation_seconds(self) -> float:
        return self.labelling.python_seconds or (2e-10 if self.machine.simulated else 5e-11)


class Solution(NamedTuple):
    values: Elements
    """One for each vertex or pair. In a spanning forest, the edge to the vertex's predecessor."""
    predecessors: Indices | None = None
    iterations: int | None = None
    layout: Mapping[str, int | str] = {}
    """How the work was divided, for the report."""
