"""Forecasts of a run's time and memory, for warnings and refusals. No reported cost uses them."""

from typing import Any

from starlang.base.computer import core_count
from starlang.base.feedback import note
from starlang.base.memory import memory_budget, require_memory
from starlang.graphs.graph import Dense, Graph
from starlang.host.algebras.numeric import Numeric, Sums
from starlang.host.catalog import SHARED_MEMORY
from starlang.host.instance import RECORD_BYTES, Instance
from starlang.host.machines.ranks import RANK_BYTES, given_ranks
from starlang.host.request import SolveRequest
from starlang.host.settings import pose

_PATIENCE_SECONDS = 90
_START_SECONDS = {"threads": 0.5, "mpi": 1.0}
_PROCESSOR_BYTES, _PROCESS_BYTES = 2_000, 16_000
# Bytes for each arc: in a list of them; and besides, while a matrix or sorted lists are made of
# that, while an answer is traced along it, and while it is searched for cycles.
_LISTED, _PLACED, _SORTED, _TRACED, _SEARCHED = 24, 16, 32, 36, 76


def estimate_seconds(algorithm: str, graph: Graph, **settings: Any) -> float:
    """How long `solve` would take with these arguments, to within a factor of a few."""
    return _seconds(pose(SolveRequest(algorithm, graph=graph, **settings)))


def _seconds(it: Instance) -> float:
    seconds = it.traits.operations(it) * it.operation_seconds + it.traits.seconds(it)
    if it.machine.simulated:
        return seconds
    return seconds / min(it.procs, core_count()) + _START_SECONDS[it.machine.name]


def warn_if_slow(it: Instance) -> None:
    seconds, labelling, simulated = _seconds(it), it.labelling, it.machine.simulated
    wide = labelling.python_seconds and (seconds > 1 or not simulated)
    if wide and isinstance(labelling, Sums) and (fit := labelling.decimals_that_fit()) is not None:
        note(
            f"with {labelling.graph.decimals} decimals, exact sums of these weights pass 64 bits "
            f"and can take hundreds of times as long. Round the weights to {fit} decimals or "
            f"fewer, as numpy.round(weights, {fit}) does."
        )
    if seconds < _PATIENCE_SECONDS:
        return
    advice = []
    if "block" in it.traits.options and it.block < 32:
        advice.append(f"--block {max(32, it.n // 8)}")
    if simulated and not labelling.python_seconds:
        advice.append(f"--machine {it.algorithm.machines[-1]}")
    minutes = seconds / 60
    span = f"{minutes:.0f} minutes" if minutes < 120 else f"{minutes / 60:,.0f} hours"
    sooner = f" It would end sooner with {' or '.join(advice)}." if advice else ""
    note(f"warning: this {'simulation' if simulated else 'run'} may take about {span}.{sooner}")


def require_room(it: Instance) -> None:
    leaner, budget = it.traits.leaner, memory_budget(it.request.max_memory)
    if 2 * _run_bytes(it) < budget:
        leaner = "Most of that is for the arcs: their labels, and the paths or cycles along them."
    elif "block" in it.traits.options and it.block < min(16, it.n // 4):
        leaner = "Use a larger --block."
    elif it.machine.name == "mpi" and it.n < 2000:
        leaner = "Each rank is a process of its own: use fewer --procs, or --machine network."
    what = f"{it.algorithm.name} on {it.n:,} vertices"
    require_memory(_peak_bytes(it), budget, what, leaner)


def _peak_bytes(it: Instance) -> int:
    """The more of the run and of the searches before and after it, over what is held throughout."""
    labelling, traits, storage = it.labelling, it.traits, it.labelling.graph.storage
    dense, element = isinstance(storage, Dense), labelling.element_bytes
    arcs = int(storage.present.sum()) if isinstance(storage, Dense) else len(storage.tails)
    traced = None not in (it.source, it.target) and not traits.traces
    traced |= it.request.closure == "weak" and not traits.weak
    search = _SEARCHED if labelling.may_improve else _TRACED * traced
    listed = bool(search) or traits.sparse or not dense or not isinstance(labelling, Numeric)
    held = labelling.own_bytes + listed * arcs * (dense * _LISTED + element)
    run = _run_bytes(it) + arcs * (_SORTED if traits.sparse else listed * _PLACED)
    answer = it.n ** (2 if it.algorithm.problem == "all-pairs" else 1) * (element + 9)
    return held + max(run, arcs * (search + element) + answer if search else 0)


def _run_bytes(it: Instance) -> int:
    element = it.labelling.element_bytes
    # The matrix, the machine's copy of it, and a product or the answer.
    cells, each = it.n**2, 3 * element
    if it.traits.sparse:
        cells, each = it.n, 4 * element + 2 * RECORD_BYTES
    elif it.algorithm.problem == "all-pairs":
        each += it.labelling.answer_bytes
    data, procs = cells * each + it.traits.bytes(it), min(it.procs, cells)
    if it.machine.name != "mpi" or given_ranks():
        shared = it.machine.name in SHARED_MEMORY
        return data + procs * (_PROCESSOR_BYTES if shared else _PROCESS_BYTES)
    copies = min(procs, it.n) if it.traits.replicated else 1
    return 2 * data + copies * cells * element + procs * RANK_BYTES
