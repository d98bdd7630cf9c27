"""`--source all`: a single-source program, run from every vertex on threads or MPI ranks."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import Any, NamedTuple

from starlang.base.errors import RunError, unknown_choice
from starlang.base.feedback import Advance, progress
from starlang.base.memory import require_memory
from starlang.binding.bind import Binding
from starlang.binding.graph import answers
from starlang.binding.graph.layout import GraphLayout
from starlang.engines.choose import native_is_available, run_on
from starlang.engines.job import Job, Outcome
from starlang.host.catalog import MACHINES
from starlang.host.machines.ranks import RANK_BYTES, given_ranks, run_on_ranks
from starlang.host.partition import evenly
from starlang.host.settings import choose_procs
from starlang.machine.packed import PackedTable
from starlang.results.findings import Findings, Seconds, StarCost

_MACHINES = ("threads", "mpi")
# With more sources than this, compiling once costs less than interpreting each.
_MOST_INTERPRETED = 24
_SECONDS_BETWEEN_REPORTS = 0.1

Engine = Callable[[Job, Advance], Outcome]


class _Run(NamedTuple):
    """What is kept of one source's run."""

    row: answers.Fields
    printed: str
    microsteps: int
    compile_seconds: float


class _CancelledError(Exception):
    """Another source failed, or the user pressed Ctrl-C."""


def run_every_source(
    binding: Binding, engine: str, machine: str | None, procs: int | None
) -> Findings:
    machine, count = machine or _MACHINES[0], len(_layout(binding).graph)
    if machine not in _MACHINES:
        raise unknown_choice("machine", str(machine), _MACHINES)
    procs = min(choose_procs(MACHINES[machine], procs), count)
    engine = _chosen(engine, count)
    start, share = time.perf_counter(), _on_threads if machine == "threads" else _on_ranks
    # The sources take all the cores, and leave none to share the rows.
    binding = binding._replace(job=binding.job._replace(threads=1))
    runs = share(binding, partial(run_on, engine), count, procs)
    return _gathered(binding, runs, start, engine, {"name": machine, "procs": procs})


def run_in_turn(binding: Binding, engine: str, run: Callable[..., Outcome]) -> Findings:
    """One source after another, with `run` in place of `run_on`."""
    start, count = time.perf_counter(), len(_layout(binding).graph)
    engine = _chosen(engine, count)
    runs = _on_threads(binding, partial(run, engine), count, 1)
    return _gathered(binding, runs, start, engine, None)


def _chosen(engine: str, sources: int) -> str:
    if engine != "auto":
        return engine
    return "native" if sources > _MOST_INTERPRETED and native_is_available() else "interp"


def _layout(binding: Binding) -> GraphLayout:
    assert binding.layout is not None
    return binding.layout


def _gathered(
    binding: Binding, runs: list[_Run], start: float, engine: str, machine: dict[str, Any] | None
) -> Findings:
    """The microsteps are those of all the runs together."""
    compiling = max(run.compile_seconds for run in runs)
    seconds = Seconds(binding.load_seconds, compiling, time.perf_counter() - start - compiling)
    return Findings(
        list(_layout(binding).graph.vertices),
        answers.from_rows(_layout(binding), [run.row for run in runs]),
        StarCost(sum(run.microsteps for run in runs), binding.job.pes, engine, machine),
        seconds,
        printed="".join(run.printed for run in runs) or None,
    )


def _run_from(binding: Binding, engine: Engine, source: int, watch: Advance) -> _Run:
    layout = _layout(binding)
    try:
        outcome = engine(binding.job_from(source), watch)
        row = answers.read_row(layout, outcome.outputs)
    except RunError as error:
        where = f"(in the run from {layout.graph.vertices[source]})"
        raise type(error)(f"{error}\n{where}") from None
    return _Run(row, outcome.printed, outcome.microsteps, outcome.compile_seconds)


def _on_threads(binding: Binding, engine: Engine, count: int, procs: int) -> list[_Run]:
    """All threads read one copy of the tables. Of several failures, the first source's is told."""
    cancelled = threading.Event()

    def watch(microsteps: float) -> None:
        if cancelled.is_set():
            raise _CancelledError

    runs: list[_Run] = []
    pool = ThreadPoolExecutor(procs, "starlang")
    try:
        with progress("sources", count) as advance:
            for run in [pool.submit(_run_from, binding, engine, at, watch) for at in range(count)]:
                # A time limit acts at a report of progress, so an endless run must still give some.
                while not wait([run], _SECONDS_BETWEEN_REPORTS).done:
                    advance(len(runs))
                runs.append(run.result())
                advance(len(runs))
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)
    return runs


def _on_ranks(binding: Binding, engine: Engine, count: int, procs: int) -> list[_Run]:
    if not given_ranks():
        values = binding.job.inputs.values()
        tables = sum(value.columns.nbytes for value in values if isinstance(value, PackedTable))
        require_memory(
            tables + procs * (RANK_BYTES + 2 * tables),
            binding.job.max_memory,
            f"a copy of the tables for each of {procs:,} ranks",
            "Use fewer --procs, or --machine threads, which shares one copy.",
        )
    with progress(f"{count:,} sources on {procs:,} ranks"):
        shares = run_on_ranks(
            _on_one_rank, [(binding, engine, some) for some in evenly(count, procs)]
        )
    return [run for share in shares for run in share]


def _on_one_rank(world: object, binding: Binding, engine: Engine, sources: range) -> list[_Run]:
    # A table arrives unaligned, and the native engine would copy such a one for every run.
    aligned = {
        name: PackedTable(value.spread(binding.job.pes), value.rows)
        for name, value in binding.job.inputs.items()
        if isinstance(value, PackedTable)
    }
    binding = binding._replace(job=binding.job._replace(inputs={**binding.job.inputs, **aligned}))
    return [_run_from(binding, engine, source, lambda microsteps: None) for source in sources]
