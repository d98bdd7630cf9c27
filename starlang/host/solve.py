"""`solve`: run one algorithm, in one algebra, on one machine, if they suit the graph."""

import time
from contextlib import closing
from importlib import import_module

from starlang.base.errors import InputError, StarError
from starlang.base.feedback import progress
from starlang.graphs.cycles import cycle_error, find_cycle, without_cycles
from starlang.host.algebras.kernels import UnsettledError
from starlang.host.algebras.numeric import Sums
from starlang.host.answers import present
from starlang.host.estimates import require_room, warn_if_slow
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import Machine, Usage
from starlang.host.request import SolveRequest
from starlang.host.settings import pose
from starlang.results.findings import Findings, Seconds


def solve(request: SolveRequest) -> Findings:
    began = time.perf_counter()
    it = pose(request)
    require_room(it)
    it = _vetted(it)
    require_room(it)  # Vetting counts what the algebra 'paths' will list.
    warn_if_slow(it)
    loaded = time.perf_counter()
    answer, usage = _run(it)
    running = time.perf_counter() - loaded - usage.compile_seconds
    _check_answer(it, answer)
    return present(it, answer, usage, Seconds(loaded - began, usage.compile_seconds, running))


def _run(it: Instance) -> tuple[Solution, Usage]:
    name = it.machine.name
    build = getattr(import_module(f"starlang.host.machines.{name}"), name.capitalize())
    total = None if name == "mpi" else it.traits.operations(it) or None
    with progress(it.algorithm.name, total) as advance:
        machine: Machine = build(it, advance)
        try:
            with closing(machine):
                return import_module(it.algorithm.module).solve(machine, it), machine.usage()
        except UnsettledError:
            raise it.labelling.explain_unsettled(*it.scope) from None


def _vetted(it: Instance) -> Instance:
    """Refuse before the run what can be known before it, and cut off harmless cycles."""
    labelling, refuses = it.labelling, it.traits.refuses
    if refuses == "improving arcs" and (arc := labelling.improving_arc()) is not None:
        raise _not_greedy(it, arc)
    labelling.check(*it.scope)
    # A run that went round such a cycle would double the length of its numbers at each step.
    if refuses == "improving cycles" and labelling.unstable_cycle(None, None):
        raise labelling.explain_unsettled(None, None)
    if isinstance(labelling, Sums):
        graph, only_target = without_cycles(labelling.graph, -labelling.sign, it.source, it.target)
        if graph is not labelling.graph:
            smaller = Sums(graph, labelling.sign, count_arcs=labelling.counts_arcs)
            return it._replace(labelling=smaller, only_target=only_target)
    return it


def _not_greedy(it: Instance, arc: int) -> StarError:
    graph, name = it.labelling.graph, it.labelling.name
    # With a negative cycle, no other algorithm would do either.
    if name == "shortest" and (cycle := find_cycle(graph, source=it.source, target=it.target)):
        return cycle_error(graph, cycle)
    fault = "a negative weight" if name == "shortest" else "an arc that improves a path"
    instead = "floyd or jordan" if it.algorithm.problem == "all-pairs" else "seidel-segments"
    return InputError(
        f"{it.algorithm.name} settles the best vertex first, which is wrong with {fault}: under "
        f"'{name}' it cannot take {graph.describe_arc(arc)}. Use {instead}."
    )


def _check_answer(it: Instance, answer: Solution) -> None:
    """In a user's algebra, only the run shows whether a cycle that settles improves a path."""
    if it.traits.refuses != "improving cycles":
        return
    if (helped := answer.values.diagonal() != it.labelling.kernels.unit).any():
        raise InputError(
            f"{it.algorithm.name} never goes round a cycle, but in the algebra "
            f"'{it.labelling.name}' one through {it.labelling.graph.vertices[helped.argmax()]} "
            "changes a path's value. Use jordan or escalator."
        )
