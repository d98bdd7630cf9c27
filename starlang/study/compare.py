"""Solve one problem with every program and algorithm that can, and check that they agree."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from starlang.errors import InputError, RunError, unknown_choice
from starlang.feedback import Advance, ProgressDisplay, note, progress
from starlang.files import bundled
from starlang.graphs.graph import Graph
from starlang.graphs.layouts.declaration import Declaration, declaration_of
from starlang.host.catalog import ALGORITHMS
from starlang.host.estimates import estimate_seconds
from starlang.host.solve import solve
from starlang.lang.loading import load_program, star_files
from starlang.report.records import Comparison, Solver
from starlang.report.text_report import show
from starlang.result import Result
from starlang.runner.programs import find_program
from starlang.runner.run import run
from starlang.study.quiet import each_note_once

PROBLEMS = ("single-source", "all-pairs", "spanning-tree")


class Candidate(NamedTuple):
    name: str
    attempt: Callable[[], Result]


class _TooSlowError(Exception):
    pass


class _Group(NamedTuple):
    """Solvers with one answer. Only the first one's result is kept, as results can be large."""

    result: Result
    members: list[Solver]


def check_problem(problem: str) -> None:
    if problem not in PROBLEMS:
        raise unknown_choice("problem", problem, PROBLEMS)


def compare(
    problem: str,
    graph: Graph,
    *,
    programs: Sequence[str],
    source: str | None,
    procs: int | None,
    max_seconds: float,
    max_memory: str | None,
) -> Comparison:
    """`programs` are the user's own, which run beside the bundled ones."""
    if source is not None and problem != "single-source":
        raise InputError(f"--source does not apply to {problem}")
    if source is not None:
        graph.find_vertex(source, "source")
    given = {"graph": graph, "source": source, "max_memory": max_memory}
    candidates = [
        *_programs(problem, programs, given),
        *_algorithms(problem, procs, max_seconds, given),
    ]
    groups: list[_Group] = []
    skipped: dict[str, str] = {}
    with progress("solvers", len(candidates)) as advance:
        for done, (name, attempt) in enumerate(candidates):
            advance(done)
            outcome = _try(attempt, max_seconds)
            if isinstance(outcome, str):
                skipped[name] = outcome
                note(f"skipped {name}: {outcome}")
                continue
            group = next((each for each in groups if not _difference(outcome, each.result)), None)
            if group is None:
                groups.append(group := _Group(outcome, []))
            group.members.append(_solver(name, outcome))
    if not groups:
        raise InputError(f"nothing could solve {problem} on {graph.origin}")
    common = max(reversed(groups), key=lambda group: len(group.members)).result
    solvers = [
        replace(solver, difference=_difference(group.result, common))
        for group in groups
        for solver in group.members
    ]
    solvers.sort(key=lambda solver: (solver.unit != "microsteps", solver.machine, solver.cost))
    caption = f"{common.caption}, in {graph.origin}"
    return Comparison(problem, caption, solvers, skipped)


def _programs(problem: str, own: Sequence[str], given: dict[str, Any]) -> Iterator[Candidate]:
    paths = {path.name: path for path in star_files(bundled("programs")).values()}
    for name in own:
        paths[f"./{name}" if name in paths else name] = find_program(name)
    extra = {find_program(name) for name in own}
    for name, path in paths.items():
        declaration = declaration_of(load_program(path))
        repeated = (declaration.problem, problem) == ("single-source", "all-pairs")
        if not (declaration.problem == problem or repeated) or not _fits(
            declaration, given["graph"]
        ):
            if path in extra:
                raise InputError(
                    f"{name} does not declare that it solves {problem} for the least weight. "
                    "Its {$result} directive, or a var parameter D, says what it finds."
                )
        elif repeated:
            every: dict[str, Any] = {**given, "source": "all"}
            yield Candidate(f"{name} --source all", partial(run, path, **every))
        else:
            yield Candidate(name, partial(run, path, **given))


def _fits(declaration: Declaration, graph: Graph) -> bool:
    """Whether the program finds least weights on this graph."""
    if declaration.problem == "spanning-tree":
        return declaration.join == "min"
    if declaration.quantity == "hops":
        return bool((graph.arcs.weights == 10**graph.decimals).all())
    return declaration.quantity == "distance"


def _algorithms(
    problem: str, procs: int | None, max_seconds: float, given: dict[str, Any]
) -> Iterator[Candidate]:
    def attempt(name: str) -> Result:
        # A forecast is good to a factor of a few, so only a hopeless run is not tried.
        if estimate_seconds(name, given["graph"], procs=procs) > 3 * max_seconds:
            raise _TooSlowError
        return solve(name, procs=procs, **given)

    for name, algorithm in ALGORITHMS.items():
        if algorithm.problem == problem:
            yield Candidate(name, partial(attempt, name))


def _try(attempt: Callable[[], Result], max_seconds: float) -> Result | str:
    """The result, or why this solver does not suit the graph."""
    try:
        with each_note_once(_stopping_after(max_seconds)):
            return attempt()
    except _TooSlowError:
        return f"it needs more than {max_seconds:g} s on this graph (--max-seconds)"
    except InputError as error:
        return str(error)
    except RunError as error:
        if "--max-memory" in (cause := str(error).partition("\n")[0]):
            return cause
        raise


def _stopping_after(seconds: float) -> ProgressDisplay:
    """Shows nothing, and ends the work at its first report past the time allowed."""
    deadline = time.monotonic() + seconds

    def advance(done: float) -> None:
        if time.monotonic() > deadline:
            raise _TooSlowError

    def display(activity: str, total: float | None) -> AbstractContextManager[Advance]:
        return nullcontext(advance)

    return display


def _solver(name: str, result: Result) -> Solver:
    if result.microsteps is not None:
        return Solver(name, "STAR", result.pes or 0, result.microsteps, "microsteps", None)
    assert result.machine and result.cost and result.cost.time is not None
    machine, unit = result.machine, result.machine.get("time_unit", "time units")
    return Solver(name, machine["name"], machine["procs"], result.cost.time, unit, None)


def _difference(result: Result, common: Result) -> str | None:
    """The first place where two answers part. Equally light trees may have different edges."""
    if result is common:
        return None
    if result.edges is None and result.value_cells is None:
        return "gives no answer that can be read"
    if common.edges is None and common.value_cells is None:
        return "gives an answer where others give none"
    if result.edges is not None and common.edges is not None:
        ours, theirs = (
            f"{len(each.edges or ()):,} edges of weight {each.weight}" for each in (result, common)
        )
        return None if ours == theirs else f"finds {ours}, not {theirs}"
    assert result.value_cells and common.value_cells and result.vertices
    places = np.argwhere(result.to_numpy(missing=np.inf) != common.to_numpy(missing=np.inf))
    if not len(places):
        return None
    place = places[0].tolist()
    ours, theirs = (
        show((cells.row(place[0]) if len(place) == 2 else cells.tolist())[place[-1]])
        for cells in (result.value_cells, common.value_cells)
    )
    ends = " to ".join(result.vertices[vertex] for vertex in place)
    return f"gives {ours} {'from' if len(place) == 2 else 'at'} {ends}, not {theirs}"
