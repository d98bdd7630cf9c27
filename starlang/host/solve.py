"""`solve`: run one algorithm, in one algebra, on one machine."""

import time
from contextlib import closing
from importlib import import_module
from typing import Any, Unpack

from starlang.feedback import collecting_notes, progress
from starlang.graphs.read import ReadOptions
from starlang.host.algebras import AlgebraChoice
from starlang.host.algebras.kernels import UnsettledError
from starlang.host.answers import present
from starlang.host.estimates import require_room, warn_if_slow
from starlang.host.instance import Answer, Instance, Settings
from starlang.host.machines.interface import Machine, Usage
from starlang.host.machines.ranks import on_first_rank
from starlang.host.settings import pose
from starlang.host.suitability import check_answer, vetted
from starlang.keywords import checking_types
from starlang.result import Result, Seconds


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
    settings = Settings(
        algorithm, graph, source, target, algebra, machine, procs, block, closure, start, seed,
        op_time, transfer_time, latency, timeline, max_memory, reading,
    )  # fmt: skip
    with collecting_notes() as notes:
        result = on_first_rank(machine, lambda: solve_with(settings)) or Result()
    result.notes = notes
    return result


def solve_with(settings: Settings) -> Result:
    began = time.perf_counter()
    it = pose(settings)
    require_room(it)
    it = vetted(it)
    require_room(it)  # Vetting counts what the algebra 'paths' will list.
    warn_if_slow(it)
    loaded = time.perf_counter()
    answer, usage = _run(it)
    running = time.perf_counter() - loaded - usage.compile_seconds
    check_answer(it, answer)
    return present(it, answer, usage, Seconds(loaded - began, usage.compile_seconds, running))


def _run(it: Instance) -> tuple[Answer, Usage]:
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
