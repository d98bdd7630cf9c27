"""Solve one problem with every bundled solver, and judge the user's programs against them."""

import time
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from starlang.base.errors import InputError, MemoryLimitError, RunError, StarError, unknown_choice
from starlang.base.feedback import each_note_once, note, progress
from starlang.base.memory import memory_budget
from starlang.base.numbers import whole_number
from starlang.base.options import argument, flag
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.directives import interface_of
from starlang.graphs.graph import Graph
from starlang.graphs.options import GraphFile, MaxMemory, Reading, SourceVertex
from starlang.graphs.read import read_graph
from starlang.host.catalog import ALGORITHMS
from starlang.host.estimates import estimate_seconds
from starlang.host.request import SolveRequest
from starlang.host.solve import solve
from starlang.lang.loading import bundled_programs, load_program
from starlang.lang.source import SourceError
from starlang.results.findings import Findings, HostCost, StarCost
from starlang.results.studies import Comparison, Solver, Verdict
from starlang.runner.devices import DeviceName, DeviceSettings, IsMapped, target_of
from starlang.runner.programs import find_program
from starlang.runner.run import RunRequest, run
from starlang.study.compare.differences import difference
from starlang.study.random_graphs import generate

PROBLEMS = ("single-source", "all-pairs", "spanning-tree")
_SAMPLE_VERTICES = 16


@dataclass(frozen=True)
class CompareRequest(Reading):
    problem: Annotated[str, argument("PROBLEM", "single-source, all-pairs or spanning-tree.")]
    programs: Annotated[
        list[str] | None,
        argument("PROGRAM", "Your own .star files, to judge against the others."),
    ] = None
    _: KW_ONLY
    graph: GraphFile = None
    source: SourceVertex = None
    procs: Annotated[
        int | None, flag("--procs", "M", "The processors of each simulated host. Default: 4.")
    ] = None
    max_seconds: Annotated[
        float, flag("--max-seconds", "S", "Stop a solver that needs longer. Default: 10.")
    ] = 10
    max_memory: MaxMemory = None
    device: DeviceName = None
    device_set: DeviceSettings = None
    map: IsMapped = False


Attempt = Callable[[], Findings]


class _TooSlowError(StarError):
    def __str__(self) -> str:
        return f"it needs more than {self.args[0]:g} s on this graph (--max-seconds)"


_VERDICTS: dict[type[StarError], Verdict] = {
    SourceError: Verdict.DOES_NOT_COMPILE,
    _TooSlowError: Verdict.OUT_OF_TIME,
}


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
    target_of(request)  # A fault in the device must not pass for a reason to skip a solver.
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
    own = {name: find_program(name) for name in request.programs or ()}
    bundled = {**dict(_programs(request, given)), **dict(_algorithms(request, given))}
    groups: list[_Group] = []
    skipped: dict[str, str] = {}
    with progress("solvers", len(bundled) + len(own)) as advance:
        for done, (name, attempt) in enumerate(bundled.items()):
            advance(done)
            try:
                _join(groups, name, _within(max_seconds, attempt))
            except (InputError, MemoryLimitError, _TooSlowError) as error:
                skipped[name] = error.summary
                note(f"skipped {name}: {skipped[name]}")
        if not groups:
            raise InputError(f"no bundled solver could solve {problem} on {graph.origin}")
        # Only the bundled solvers vote, so that wrong programs cannot outnumber them.
        reference = max(reversed(groups), key=lambda group: len(group.members)).findings
        solvers = [
            _judged(solver, group.findings, reference)
            for group in groups
            for solver in group.members
        ]
        names = {path.name for path in bundled_programs().values()}
        for done, (name, path) in enumerate(own.items(), len(bundled)):
            advance(done)
            solvers.append(_own("./" * (name in names) + name, path, request, given, reference))
    solvers.sort(key=lambda s: (s.cost is None, s.unit != "microsteps", s.machine, s.cost or 0))
    caption = f"{reference.answer.caption if reference.answer else ''}, in {graph.origin}"
    return Comparison(problem, caption, solvers, skipped)


def _join(groups: list[_Group], name: str, findings: Findings) -> None:
    alike = (each for each in groups if not _difference(findings, each.findings))
    if (group := next(alike, None)) is None:
        groups.append(group := _Group(findings, []))
    group.members.append(_solver(name, findings))


def _own(
    name: str, path: Path, request: CompareRequest, given: dict[str, Any], reference: Findings
) -> Solver:
    """The verdict on one of the user's programs. No fault of its own ends the comparison."""
    try:
        found = _program(name, path, interface_of(load_program(path)), request, given)
        if found is None:
            raise InputError(
                f"it does not declare that it solves {request.problem} for the least weight. "
                "Its {$result} directive, or a var parameter D, says what it finds."
            )
        name, attempt = found
        findings = _within(request.max_seconds, attempt)
    except StarError as error:
        verdict = _VERDICTS.get(type(error), Verdict.FAILS)
        reason = f"gives no answer: {error.summary.removesuffix('.')}"
        if isinstance(error, SourceError | RunError):  # These show the place.
            note(f"{name} {verdict}: {error}")
        return Solver(name, "STAR", None, None, "microsteps", reason, verdict=verdict)
    return _judged(_solver(name, findings), findings, reference)


def _programs(request: CompareRequest, given: dict[str, Any]) -> Iterator[tuple[str, Attempt]]:
    for path in bundled_programs().values():
        interface = interface_of(load_program(path))
        if interface.needs_only_a_graph and (
            found := _program(path.name, path, interface, request, given)
        ):
            yield found


def _program(
    name: str, path: Path, interface: Interface, request: CompareRequest, given: dict[str, Any]
) -> tuple[str, Attempt] | None:
    """Its name in the table and a way to run it, or None if it solves another problem."""
    given = given | {"device": request.device, "device_set": request.device_set, "map": request.map}
    if (interface.problem, request.problem) == ("single-source", "all-pairs"):
        name, given["source"] = f"{name} --source all", "all"
    elif interface.problem != request.problem:
        return None
    attempt = partial(run, RunRequest(path, **given))
    return (name, attempt) if _fits(interface, given["graph"]) else None


def _fits(interface: Interface, graph: Graph) -> bool:
    """Whether the program finds least weights on this graph."""
    if interface.problem == "spanning-tree":
        return interface.join == "min"
    if interface.quantity == "hops":
        return bool((graph.arcs.weights == 10**graph.decimals).all())
    return interface.quantity == "distance"


def _algorithms(request: CompareRequest, given: dict[str, Any]) -> Iterator[tuple[str, Attempt]]:
    def attempt(name: str) -> Findings:
        # A forecast is good to a factor of a few, so only a hopeless run is not tried.
        if estimate_seconds(name, given["graph"], procs=request.procs) > 3 * request.max_seconds:
            raise _TooSlowError(request.max_seconds)
        return solve(SolveRequest(name, procs=request.procs, **given))

    for name, algorithm in ALGORITHMS.items():
        if algorithm.problem == request.problem:
            yield name, partial(attempt, name)


def _within(seconds: float, attempt: Attempt) -> Findings:
    """Run it, and stop it at its first report of progress past the time allowed."""
    deadline = time.monotonic() + seconds

    def advance(done: float) -> None:
        if time.monotonic() > deadline:
            raise _TooSlowError(seconds)

    with each_note_once(lambda activity, total: nullcontext(advance)):
        return attempt()


def _solver(name: str, findings: Findings) -> Solver:
    cost, price = findings.cost, findings.spending.charge if findings.spending else None
    if isinstance(cost, StarCost):
        return Solver(name, "STAR", cost.pes, cost.microsteps, "microsteps", None, price)
    assert isinstance(cost, HostCost) and cost.cost.time is not None
    machine, unit = cost.machine, cost.machine.get("time_unit", "time units")
    return Solver(name, machine["name"], machine["procs"], cost.cost.time, unit, None)


def _judged(solver: Solver, findings: Findings, reference: Findings) -> Solver:
    found = None if findings is reference else _difference(findings, reference)
    return replace(solver, difference=found, verdict=Verdict.DIFFERS) if found else solver


def _difference(findings: Findings, reference: Findings) -> str | None:
    return difference(findings.answer, reference.answer, reference.vertices or [])
