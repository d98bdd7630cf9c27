"""From a request to an instance: check its settings, choose the rest, and label the graph."""

from importlib import import_module
from math import ceil, sqrt
from numbers import Real

from starlang.base.computer import core_count
from starlang.base.errors import InputError, unknown_choice
from starlang.base.feedback import note
from starlang.base.memory import memory_budget
from starlang.base.numbers import whole_number
from starlang.graphs.graph import Graph
from starlang.graphs.read import read_graph
from starlang.host.algebras import find_algebra
from starlang.host.catalog import Algorithm, MachineKind, Times, find_algorithm, find_machine
from starlang.host.examples import example
from starlang.host.instance import Instance, Traits
from starlang.host.machines.ranks import given_ranks, require_mpi
from starlang.host.request import SolveRequest

_LONGEST_TIME = 10**12
# A smaller block is not worth handing out, and three larger ones do not fit a core's cache.
_LEAST_REAL_BLOCK, _MOST_REAL_BLOCK = 128, 256


def traits_of(algorithm: Algorithm) -> Traits:
    traits: Traits = import_module(algorithm.module).TRAITS
    return traits


def pose(request: SolveRequest) -> Instance:
    algorithm = find_algorithm(request.algorithm)
    traits, machine = traits_of(algorithm), find_machine(request.machine, algorithm)
    procs, times = choose_procs(machine, request.procs), _choose_times(machine, request)
    _check_options(algorithm, traits, request)
    if request.timeline and not machine.simulated:
        raise InputError(f"a timeline needs a simulated machine, such as {algorithm.machines[0]}")
    label, graph = find_algebra(request.algebra), request.graph
    if graph is None:
        graph = example(traits.example, request.algebra)
        note(f"no --graph was given, so this is {graph.origin}")
    graph = read_graph(graph, request, memory_budget(request.max_memory))
    if not (n := len(graph)):
        raise InputError(f"{graph.origin} has no vertices")
    labelling = traits.adapt(label(graph))
    source, target = _ends(algorithm, traits, graph, request)
    block = min(n, int(request.block or _choose_block(machine, n, procs)))
    chosen = algorithm, traits, machine, procs, times
    return Instance(request, *chosen, labelling, n, source, target, block, int(request.seed or 0))


def _check_options(algorithm: Algorithm, traits: Traits, request: SolveRequest) -> None:
    for name, least in (("block", 1), ("seed", 0)):
        if getattr(request, name) is not None:
            whole_number(getattr(request, name), f"--{name}", least, None)
    if request.start not in (None, "b", "zero"):
        raise unknown_choice("start", str(request.start), ("b", "zero"))
    if request.closure not in ("strong", "weak"):
        raise unknown_choice("closure", str(request.closure), ("strong", "weak"))
    for name in ("block", "start", "seed"):
        if getattr(request, name) is not None and name not in traits.options:
            note(f"--{name} has no effect on {algorithm.name}")
    if request.closure == "weak" and algorithm.problem == "spanning-tree":
        note(f"--closure has no effect on {algorithm.name}")


def _ends(
    algorithm: Algorithm, traits: Traits, graph: Graph, request: SolveRequest
) -> tuple[int | None, int | None]:
    source, target = request.source, request.target
    if str(source) == "all" and "all" not in graph.vertices:
        if algorithm.problem != "all-pairs":
            raise InputError(
                f"{algorithm.name} starts from one vertex. For all pairs use jordan or floyd."
            )
        source = None
    first = None if source is None else graph.find_vertex(source, "source")
    last = None if target is None else graph.find_vertex(target, "target")
    if algorithm.problem == "spanning-tree" and last is not None:
        note(f"--target has no effect on {algorithm.name}")
    if algorithm.problem == "all-pairs" or (traits.backwards and last is not None):
        return first, last
    return first or 0, last


def choose_procs(machine: MachineKind, procs: int | None) -> int:
    if procs is not None:
        procs = whole_number(procs, "--procs", 1, None)
    if machine.name == "mpi":
        require_mpi()
        if given := given_ranks():
            if procs and procs > given:
                note(f"mpiexec gave {given:,} ranks, so --procs {procs} has no effect")
            return min(procs or given, given)
    if procs is None:
        return machine.procs or min(core_count(), machine.most_procs)
    if procs > machine.most_procs:
        noun = "clients" if machine.name == "transputer" else "processors"
        raise InputError(
            f"--procs {procs} is too many: {machine.name} has at most {machine.most_procs:,} {noun}"
        )
    if not machine.simulated and procs > core_count():
        note(f"this computer has {core_count()} cores, so {procs} processors will take turns")
    return procs


def _choose_block(machine: MachineKind, n: int, procs: int) -> int:
    """The largest that leaves each processor a few blocks in the main loop."""
    across = max(4, 1 + ceil(sqrt(3 * procs)))
    if machine.simulated:
        return ceil(n / across)
    size = min(max(n / (1.5 * across), _LEAST_REAL_BLOCK), _MOST_REAL_BLOCK)
    return min(n, 16 * ceil(size / 16))  # A whole number of vectors.


def _choose_times(machine: MachineKind, request: SolveRequest) -> Times:
    chosen: dict[str, float] = {}
    for name in Times._fields:
        value: float | None = getattr(request, name)
        if value is None:
            continue
        flag = f"--{name.replace('_', '-')}"
        if not isinstance(value, Real) or not 0 <= value <= _LONGEST_TIME:
            raise InputError(f"{flag} takes a number from 0 to {_LONGEST_TIME:.0e}, not {value!r}")
        if machine.times:
            chosen[name] = int(value) if value == int(value) else float(value)
        else:
            note(f"{flag} has no effect on {machine.name}, only on transputer and network")
    return (machine.times or Times())._replace(**chosen)
