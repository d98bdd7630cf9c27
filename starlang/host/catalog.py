"""The algorithms and machines that there are. Importing this loads none of them."""

from typing import Literal, NamedTuple

from starlang.base.errors import InputError, unknown_choice
from starlang.base.files import bundled

SHARED_MEMORY = ("multiprocessor", "transputer", "threads")
MESSAGE_PASSING = ("network", "mpi")


class Times(NamedTuple):
    """What a simulated machine charges."""

    op_time: float = 1
    transfer_time: float = 0
    """For each element of a message."""
    latency: float = 0
    """For each message."""


class MachineKind(NamedTuple):
    """The class `Name` in `machines/name.py`."""

    name: str
    summary: str
    time_unit: str | None
    """None where time is in whatever unit the charges are given in."""
    most_procs: int
    procs: int | None = None
    """The default. A real machine has none: it takes this computer's cores."""
    times: Times | None = None
    """The default charges, where they can be set."""

    @property
    def simulated(self) -> bool:
        return self.procs is not None


_T800 = Times(0.214, 0.448, 2.65)
MACHINES = {
    machine.name: machine
    for machine in (
        MachineKind("multiprocessor", "processors on a common memory", None, 1 << 16, 4),
        MachineKind("transputer", "a memory server and its clients", "ticks", 3, 3, _T800),
        MachineKind("network", "processes that pass messages", None, 1 << 16, 4, Times(1, 2, 50)),
        MachineKind("threads", "this computer's cores", "seconds", 1024),
        MachineKind("mpi", "MPI ranks, here or on a cluster", "seconds", 1024),
    )
}


class Algorithm(NamedTuple):
    """What a listing shows. The rest, `solve` and `TRAITS`, is in the algorithm's own file."""

    name: str
    problem: Literal["single-source", "all-pairs", "spanning-tree"]
    machines: tuple[str, ...]
    """Those that it runs on, the default first."""
    summary: str

    @property
    def module(self) -> str:
        return f"starlang.host.algorithms.{self.name.replace('-', '_')}"


_SHARING, _PASSING = SHARED_MEMORY, MESSAGE_PASSING
_ROWS = [
    ("jacobi", "single-source", _SHARING, "Jacobi iteration"),
    ("seidel-async", "single-source", _SHARING, "Gauss-Seidel, with racing processors"),
    ("seidel-segments", "single-source", _SHARING, "Gauss-Seidel within each processor's segment"),
    ("seidel-exact", "single-source", _SHARING, "Gauss-Seidel, step for step as on one processor"),
    ("jordan", "all-pairs", _SHARING, "block Jordan elimination"),
    ("escalator", "all-pairs", _SHARING, "block escalator method"),
    ("prim", "spanning-tree", _PASSING, "Prim, in 1-D blocks"),
    ("dijkstra", "single-source", _PASSING, "Dijkstra, in 1-D blocks"),
    ("source-partitioned", "all-pairs", _PASSING, "Dijkstra, a process a source"),
    ("source-parallel", "all-pairs", _PASSING, "Dijkstra, a team a source"),
    ("floyd", "all-pairs", _PASSING, "Floyd, in 2-D blocks"),
    ("floyd-pipelined", "all-pairs", _PASSING, "Floyd, in 2-D blocks with no barrier"),
    ("squaring", "all-pairs", _PASSING, "repeated squaring, with predecessors"),
]
ALGORITHMS = {row[0]: Algorithm._make(row) for row in _ROWS}


def find_algorithm(name: str) -> Algorithm:
    if name in ALGORITHMS:
        return ALGORITHMS[name]
    if name.endswith(".star") or any(
        path.stem == name for path in bundled("programs").glob("*/*.star")
    ):
        raise InputError(f"{name} is a STAR program. Run it with: starlang run {name}")
    raise unknown_choice("algorithm", str(name), ALGORITHMS)


def find_machine(name: str | None, algorithm: Algorithm) -> MachineKind:
    if name is None:
        return MACHINES[algorithm.machines[0]]
    if name not in MACHINES:
        raise unknown_choice("machine", str(name), algorithm.machines)
    if name not in algorithm.machines:
        style = "shares memory" if algorithm.machines == SHARED_MEMORY else "passes messages"
        others = ", ".join(other.name for other in ALGORITHMS.values() if name in other.machines)
        raise InputError(
            f"{algorithm.name} {style}, so it cannot run on {name}. "
            f"It runs on: {', '.join(algorithm.machines)}. These run on {name}: {others}."
        )
    return MACHINES[name]
