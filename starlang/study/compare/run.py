"""Solve one problem with every program and algorithm that can, and check that they agree."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Annotated, Any, NamedTuple

import numpy as np

from starlang.base.errors import InputError, MemoryLimitError, unknown_choice
from starlang.base.feedback import Advance, ProgressDisplay, each_note_once, note, progress
from starlang.base.memory import memory_budget
from starlang.base.numbers import whole_number
from starlang.base.options import argument, flag
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.directives import interface_of
from starlang.costs.device import load_device
from starlang.graphs.cycles import closing_edge
from starlang.graphs.graph import Graph
from starlang.graphs.options import GraphFile, MaxMemory, Reading, SourceVertex
from starlang.graphs.read import read_graph
from starlang.host.catalog import ALGORITHMS
from starlang.host.estimates import estimate_seconds
from starlang.host.request import SolveRequest
from starlang.host.solve import solve
from starlang.lang.loading import bundled_programs, load_program
from starlang.report.values import show
from starlang.results.answers import Forest, PairValues, VertexValues
from starlang.results.cells import Cells
from starlang.results.findings import Findings, HostCost, StarCost
from starlang.results.studies import Comparison, Solver
from starlang.runner.programs import find_program
from starlang.runner.run import DeviceName, RunRequest, run
from starlang.study.random_graphs import generate

PROBLEMS = ("single-source", "all-pairs", "spanning-tree")
_SAMPLE_VERTICES = 16


@dataclass(frozen=True)
class CompareRequest(Reading):
    problem: Annotated[str, argument("PROBLEM", "single-source, all-pairs or spanning-tree.")]
    programs: Annotated[
        list[str] | None,
        argument("PROGRAM", "Your own .star files, to run beside the others."),
    ] = None
    _: KW_ONLY
    graph: GraphFile = None
    source: SourceVertex = None
    procs: Annotated[
        int | None, flag("--procs", "M", "The processors of each simulated host. Default: 4.")
    ] = None
    max_seconds: Annotated[
        float, flag("--max-seconds", "S", "Skip a solver that needs longer. Default: 10.")
    ] = 10
    max_memory: MaxMemory = None
    device: DeviceName = None


class Candidate(NamedTuple):
    name: str
    attempt: Callable[[], Findings]


class _TooSlowError(Exception):
    pass


class _Group(NamedTuple):
    """Solvers with one answer. Only the first one's result is kept, as results can be large."""

    findings: Findings
    members: list[Solver]


def compare(request: CompareRequest) -> Comparison:
    problem, max_seconds, graph = request.problem, request.max_seconds, request.graph
    if problem not in PROBLEMS:
        raise unknown_choice("problem", problem, PROBLEMS)
    if not max_seconds > 0:
        raise InputError(f"--max-seconds must be above 0, not {max_seconds:g}")
    if request.procs is not None:
        whole_number(request.procs, "--procs", 1, 1 << 16)
    if request.device is not None:
        load_device(request.device)  # A fault in it must not pass for a reason to skip a solver.
    budget = memory_budget(request.max_memory)
    if graph is None:
        graph = generate("sparse", _SAMPLE_VERTICES, 0, budget)
        note(f"no --graph was given, so this is a random graph of {len(graph)} vertices")
    graph = read_graph(graph, request, budget)
    if request.source is not None and problem != "single-source":
        raise InputError(f"--source does not apply to {problem}")
    if request.source is not None:
        graph.find_vertex(request.source, "source")
    given = {"graph": graph, "source": request.source, "max_memory": request.max_memory}
    candidates = [*_programs(request, given), *_algorithms(request, given)]
    groups: list[_Group] = []
    skipped: dict[str, str] = {}
    own = [name.removeprefix("./") for name in request.programs or ()]
    with progress("solvers", len(candidates)) as advance:
        for done, (name, attempt) in enumerate(candidates):
            advance(done)
            outcome = _try(attempt, max_seconds)
            if isinstance(outcome, str):
                skipped[name] = outcome
                is_own = name.removesuffix(" --source all").removeprefix("./") in own
                note(f"{'warning: ' * is_own}skipped {name}: {outcome}")
                continue
            group = next((each for each in groups if _agree(outcome, each.findings)), None)
            if group is None:
                groups.append(group := _Group(outcome, []))
            group.members.append(_solver(name, outcome))
    if not groups:
        raise InputError(f"nothing could solve {problem} on {graph.origin}")
    common = max(reversed(groups), key=lambda group: len(group.members)).findings
    solvers = [
        replace(solver, difference=_difference(group.findings, common))
        for group in groups
        for solver in group.members
    ]
    solvers.sort(key=lambda solver: (solver.unit != "microsteps", solver.machine, solver.cost))
    caption = f"{common.answer.caption if common.answer else ''}, in {graph.origin}"
    return Comparison(problem, caption, solvers, skipped)


def _programs(request: CompareRequest, given: dict[str, Any]) -> Iterator[Candidate]:
    given = given | {"device": request.device}
    problem, own = request.problem, request.programs or []
    paths = {path.name: path for path in bundled_programs().values()}
    for name in own:
        paths[f"./{name}" if name in paths else name] = find_program(name)
    extra = {find_program(name) for name in own}
    for name, path in paths.items():
        interface = interface_of(load_program(path))
        if not interface.needs_only_a_graph and path not in extra:
            continue
        repeated = (interface.problem, problem) == ("single-source", "all-pairs")
        if not (interface.problem == problem or repeated) or not _fits(interface, given["graph"]):
            if path in extra:
                raise InputError(
                    f"{name} does not declare that it solves {problem} for the least weight. "
                    "Its {$result} directive, or a var parameter D, says what it finds."
                )
        elif repeated:
            every: dict[str, Any] = {**given, "source": "all"}
            yield Candidate(f"{name} --source all", partial(run, RunRequest(path, **every)))
        else:
            yield Candidate(name, partial(run, RunRequest(path, **given)))


def _fits(interface: Interface, graph: Graph) -> bool:
    """Whether the program finds least weights on this graph."""
    if interface.problem == "spanning-tree":
        return interface.join == "min"
    if interface.quantity == "hops":
        return bool((graph.arcs.weights == 10**graph.decimals).all())
    return interface.quantity == "distance"


def _algorithms(request: CompareRequest, given: dict[str, Any]) -> Iterator[Candidate]:
    def attempt(name: str) -> Findings:
        # A forecast is good to a factor of a few, so only a hopeless run is not tried.
        if estimate_seconds(name, given["graph"], procs=request.procs) > 3 * request.max_seconds:
            raise _TooSlowError
        return solve(SolveRequest(name, procs=request.procs, **given))

    for name, algorithm in ALGORITHMS.items():
        if algorithm.problem == request.problem:
            yield Candidate(name, partial(attempt, name))


def _try(attempt: Callable[[], Findings], max_seconds: float) -> Findings | str:
    """The result, or why this solver does not suit the graph."""
    try:
        with each_note_once(_stopping_after(max_seconds)):
            return attempt()
    except _TooSlowError:
        return f"it needs more than {max_seconds:g} s on this graph (--max-seconds)"
    except InputError as error:
        return str(error)
    except MemoryLimitError as error:
        return str(error).partition("\n")[0]


def _stopping_after(seconds: float) -> ProgressDisplay:
    """Shows nothing, and ends the work at its first report past the time allowed."""
    deadline = time.monotonic() + seconds

    def advance(done: float) -> None:
        if time.monotonic() > deadline:
            raise _TooSlowError

    def display(activity: str, total: float | None) -> AbstractContextManager[Advance]:
        return nullcontext(advance)

    return display


def _solver(name: str, findings: Findings) -> Solver:
    cost, price = findings.cost, findings.spending.price if findings.spending else None
    if isinstance(cost, StarCost):
        return Solver(name, "STAR", cost.pes, cost.microsteps, "microsteps", None, price)
    assert isinstance(cost, HostCost) and cost.cost.time is not None
    machine, unit = cost.machine, cost.machine.get("time_unit", "time units")
    return Solver(name, machine["name"], machine["procs"], cost.cost.time, unit, None)


def _agree(one: Findings, other: Findings) -> bool:
    return not (_difference(one, other) or _difference(other, one))


def _difference(findings: Findings, common: Findings) -> str | None:
    """The first place where two answers part. Equally light trees may have different edges."""
    match findings.answer, common.answer:
        case _ if findings is common:
            return None
        case Forest() as one, Forest() as other:
            ours, theirs = (f"{len(e.edges):,} edges of weight {e.weight}" for e in (one, other))
            if ours != theirs:
                return f"finds {ours}, not {theirs}"
            return (edge := closing_edge(one.edges)) and f"closes a cycle with {edge}"
        case ((VertexValues() | PairValues()) as mine, (VertexValues() | PairValues()) as usual):
            return _first_difference(mine.values, usual.values, findings.vertices or [])
        case None, _:
            return "gives no answer that can be read"
    return "gives an answer where others give none"


def _first_difference(values: Cells, common: Cells, vertices: Sequence[str]) -> str | None:
    places = np.argwhere(values.to_numpy(np.inf) != common.to_numpy(np.inf))
    if not len(places):
        return None
    place = places[0].tolist()
    ours, theirs = (
        show((cells.row(place[0]) if len(place) == 2 else cells.tolist())[place[-1]])
        for cells in (values, common)
    )
    ends = " to ".join(vertices[vertex] for vertex in place)
    return f"gives {ours} {'from' if len(place) == 2 else 'at'} {ends}, not {theirs}"
