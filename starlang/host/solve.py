"""`solve`: run one algorithm, in one algebra, on one machine."""

import time
from contextlib import closing
from dataclasses import replace
from importlib import import_module
from typing import Any, Unpack

from starlang.errors import InputError
from starlang.feedback import collecting_notes, note, progress
from starlang.graphs.graph import Graph
from starlang.graphs.read import ReadOptions, read_graph
from starlang.host import answers, settings, suitability
from starlang.host.algebras import AlgebraChoice, find_algebra
from starlang.host.algebras.kernels import UnsettledError
from starlang.host.algebras.numeric import Numeric, Sums
from starlang.host.catalog import Algorithm, MachineKind, find_algorithm, find_machine
from starlang.host.estimates import Forecast
from starlang.host.examples import example
from starlang.host.job import Answer, Job
from starlang.host.machines.interface import Machine, Setup, Usage
from starlang.host.machines.ranks import on_first_rank
from starlang.keywords import checking_types
from starlang.memory import memory_budget, require_memory
from starlang.result import Result, Seconds

_PATIENCE_SECONDS = 90


@checking_types
def solve(
    algorithm: str,
    *,
    graph: Any = None,
    source: object = None,
    target: object = None,
    algebra: AlgebraChoice = "shortest",
    machine: str | None = None,
    procs: int | None = None,
    block: int | None = None,
    closure: str = "strong",
    start: str | None = None,
    seed: int | None = None,
    op_time: float | None = None,
    transfer_time: float | None = None,
    latency: float | None = None,
    timeline: bool = False,
    max_memory: int | str | None = None,
    **reading: Unpack[ReadOptions],
) -> Result:
    """Solve a path problem, as `starlang solve` does. The keywords follow its flags.

    `algebra` may also be an `Algebra`. `timeline` asks a simulated machine to record what each
    processor did. Under `mpiexec` every rank must make the call; rank 0 gets the answer, and the
    others an empty result.
    """

    def plan_and_run() -> Result:
        entry = find_algorithm(algorithm)
        kind = find_machine(machine, entry)
        count = settings.choose_procs(kind, procs)
        times = settings.choose_times(
            kind, op_time=op_time, transfer_time=transfer_time, latency=latency
        )
        settings.check_options(entry, block=block, start=start, seed=seed, closure=closure)
        if timeline and not kind.simulated:
            raise InputError(f"a timeline needs a simulated machine, such as {entry.machines[0]}")
        label, budget = find_algebra(algebra), memory_budget(max_memory)

        began = time.perf_counter()
        loaded = _load(graph, entry, algebra, max_memory, reading)
        job = Job(
            suitability.adapt(entry, label(loaded)),
            *_ends(entry, loaded, source, target),
            block=min(int(block or settings.choose_block(kind, len(loaded), count)), len(loaded)),
            from_zero=start == "zero",
            seed=int(seed or 0),
        )
        forecast = Forecast(entry, kind, job.labelling, count, job.block)
        what = f"{entry.name} on {job.n:,} vertices"
        traced = None not in (job.source, job.target) and entry.name not in ("dijkstra", "prim")
        searches = traced or (closure == "weak" and entry.name not in ("jordan", "prim"))
        require_memory(forecast.bytes(searches), budget, what, _leaner(entry, kind, job))
        job = suitability.vetted(entry, job)
        require_memory(forecast.bytes(searches), budget, what)  # Vetting counts the paths.
        _warn_if_slow(entry, kind, job, forecast.seconds())
        loaded_at = time.perf_counter()

        with progress(entry.name, forecast.operations() if kind.name != "mpi" else None) as advance:
            kernels = job.labelling.kernels
            setup = Setup(count, kernels, entry.loops, times, job.seed, timeline, advance)
            answer, usage = _run(entry, kind, setup, job)
        run_seconds = time.perf_counter() - loaded_at - usage.compile_seconds

        result = _present(entry, job, answer, weak=closure == "weak")
        result.cost = replace(usage.cost, iterations=answer.iterations)
        result.machine = {
            "name": kind.name,
            "procs": count,
            **answer.layout,
            **(times._asdict() if kind.times else {}),
            **({"time_unit": kind.time_unit} if kind.time_unit else {}),
            "busy": [round(share, 4) for share in usage.busy],
        }
        result.algorithm, result.timeline = entry.name, usage.timeline
        result.seconds = Seconds(loaded_at - began, usage.compile_seconds, run_seconds)
        return result

    with collecting_notes() as notes:
        result = on_first_rank(machine, plan_and_run) or Result()
    result.notes = notes
    return result


def _load(
    graph: Any,
    algorithm: Algorithm,
    algebra: object,
    max_memory: int | str | None,
    reading: ReadOptions,
) -> Graph:
    if graph is None:
        graph = example(algorithm, algebra)
        note(f"no --graph was given, so this is {graph.origin}")
    loaded = read_graph(graph, max_memory=max_memory, **reading)
    if not len(loaded):
        raise InputError(f"{loaded.origin} has no vertices")
    return loaded


def _ends(
    algorithm: Algorithm, graph: Graph, source: object, target: object
) -> tuple[int | None, int | None]:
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
    if algorithm.problem == "all-pairs" or (algorithm.family == "iterative" and last is not None):
        return first, last
    return first or 0, last


def _leaner(algorithm: Algorithm, machine: MachineKind, job: Job) -> str:
    if algorithm.family == "gaussian" and job.block < min(16, job.n // 4):
        return "Use a larger --block."
    if machine.name == "mpi" and job.n < 2000:
        return "Each rank is a process of its own: use fewer --procs, or --machine network."
    if algorithm.family == "iterative":
        return "Use fewer --procs." if algorithm.name == "seidel-segments" else ""
    if algorithm.problem == "spanning-tree":
        return "It holds the whole matrix of weights."
    return "For one source, seidel-segments with --machine threads holds only the arcs."


def _warn_if_slow(algorithm: Algorithm, machine: MachineKind, job: Job, seconds: float) -> None:
    labelling = job.labelling
    wide = labelling.kernels.dtype == object and (seconds > 1 or not machine.simulated)
    if wide and isinstance(labelling, Sums) and (fit := labelling.decimals_that_fit()) is not None:
        note(
            f"with {labelling.graph.decimals} decimals, exact sums of these weights pass 64 bits "
            f"and can take hundreds of times as long. Round the weights to {fit} decimals or "
            f"fewer, as numpy.round(weights, {fit}) does."
        )
    if seconds < _PATIENCE_SECONDS:
        return
    advice = []
    if algorithm.family == "gaussian" and job.block < 32:
        advice.append(f"--block {max(32, job.n // 8)}")
    if machine.simulated and job.labelling.kernels.dtype != object:
        advice.append(f"--machine {algorithm.machines[-1]}")
    minutes = seconds / 60
    span = f"{minutes:.0f} minutes" if minutes < 120 else f"{minutes / 60:,.0f} hours"
    sooner = f" It would end sooner with {' or '.join(advice)}." if advice else ""
    work = "simulation" if machine.simulated else "run"
    note(f"warning: this {work} may take about {span}.{sooner}")


def _run(algorithm: Algorithm, kind: MachineKind, setup: Setup, job: Job) -> tuple[Answer, Usage]:
    module = import_module(f"starlang.host.algorithms.{algorithm.name.replace('-', '_')}")
    build = getattr(import_module(f"starlang.host.machines.{kind.name}"), kind.name.capitalize())
    machine: Machine = build(setup)
    try:
        with closing(machine):
            answer, usage = module.solve(machine, job), machine.usage()
    except UnsettledError:
        raise job.labelling.explain_unsettled(*suitability.scope(algorithm, job)) from None
    suitability.check_answer(algorithm, job.labelling, answer)
    return answer, usage


def _present(algorithm: Algorithm, job: Job, answer: Answer, weak: bool) -> Result:
    if algorithm.problem != "spanning-tree":
        return answers.paths(job, answer, weak)
    assert isinstance(job.labelling, Numeric)
    return answers.forest(job, answer, lightest=job.labelling.sign > 0)
