"""What a host algorithm is asked to solve, and on which machine."""

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Annotated

from starlang.base.options import argument, flag
from starlang.graphs.options import GraphFile, MaxMemory, Reading, SourceVertex, TargetVertex
from starlang.host.catalog import ALGORITHMS, MACHINES

if TYPE_CHECKING:
    from starlang.host.algebras import AlgebraChoice

_METHOD, _MACHINE = "The method", "The machine"


@dataclass(frozen=True)
class SolveRequest(Reading):
    """Each field is a keyword in Python and, but for the last, a flag of `solve`."""

    algorithm: Annotated[str, argument("ALGORITHM", f"{', '.join(ALGORITHMS)}.")]
    _: KW_ONLY
    graph: GraphFile = None
    source: SourceVertex = None
    target: TargetVertex = None
    max_memory: MaxMemory = None
    algebra: Annotated[
        "AlgebraChoice",
        flag(
            "--algebra",
            "NAME|FILE",
            "shortest (the default), longest, reliable, widest, minimax, reachable, paths, "
            "or a Python file that defines one.",
            _METHOD,
        ),
    ] = "shortest"
    closure: Annotated[
        str,
        flag(
            "--closure",
            "strong|weak",
            "weak leaves out the empty paths, so the diagonal holds the best cycles.",
            _METHOD,
        ),
    ] = "strong"
    block: Annotated[
        int | None, flag("--block", "L", "The block size of jordan and escalator.", _METHOD)
    ] = None
    start: Annotated[
        str | None, flag("--start", "b|zero", "The vector that an iteration starts from.", _METHOD)
    ] = None
    seed: Annotated[
        int | None, flag("--seed", "N", "Picks the interleaving of seidel-async.", _METHOD)
    ] = None
    machine: Annotated[
        str | None, flag("--machine", "NAME", f"{', '.join(MACHINES)}.", _MACHINE)
    ] = None
    procs: Annotated[int | None, flag("--procs", "M", "How many processors.", _MACHINE)] = None
    op_time: Annotated[
        float | None, flag("--op-time", "T", "The simulated time of an operation.", _MACHINE)
    ] = None
    transfer_time: Annotated[
        float | None, flag("--transfer-time", "T", "That of each element of a message.", _MACHINE)
    ] = None
    latency: Annotated[
        float | None, flag("--latency", "T", "That of a message, besides its elements.", _MACHINE)
    ] = None
    timeline: bool = False
