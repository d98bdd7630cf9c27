"""Forecasts of a run's time and memory, for warnings and refusals. No reported cost uses them."""

from math import ceil, log2, sqrt

from starlang.graphs.graph import Dense, Graph
from starlang.host.algebras import AlgebraChoice, find_algebra
from starlang.host.algebras.labelling import Labelling
from starlang.host.algebras.numeric import Numeric
from starlang.host.catalog import Algorithm, MachineKind, find_algorithm, find_machine
from starlang.host.machines.ranks import RANK_BYTES, core_count, given_ranks
from starlang.host.partition import Grid
from starlang.host.settings import choose_block, choose_procs

# Seconds, on a computer of today.
_COMPILED_OPERATION, _ARRAY_OPERATION, _INTEGER_OPERATION, _PYTHON_OPERATION = (
    5e-11,
    2e-10,
    2e-8,
    3e-7,
)
_ARRAY_CALL = 2e-6
_STATEMENT = 1.5e-5
_MESSAGE = 1.5e-5
_START = {"threads": 0.5, "mpi": 1.0}

# Bytes.
_BLOCK, _PROCESSOR, _PROCESS = 250, 2_000, 16_000
# For each arc: in a list of them; and besides, while a matrix or sorted lists are made of that,
# while an answer is traced along it, and while it is searched for cycles.
_LISTED_ARC, _PLACED_ARC, _SORTED_ARC, _TRACED_ARC, _SEARCHED_ARC = 24, 16, 32, 36, 76


def estimate_seconds(
    algorithm: str,
    graph: Graph,
    *,
    algebra: AlgebraChoice = "shortest",
    machine: str | None = None,
    procs: int | None = None,
    block: int | None = None,
) -> float:
    """How long `solve` would take with these arguments, to within a factor of a few."""
    entry = find_algorithm(algorithm)
    kind = find_machine(machine, entry)
    procs = procs or choose_procs(kind, None)
    block = block or choose_block(kind, len(graph), procs)
    return Forecast(entry, kind, find_algebra(algebra)(graph), procs, block).seconds()


class Forecast:
    def __init__(
        self,
        algorithm: Algorithm,
        machine: MachineKind,
        labelling: Labelling,
        procs: int,
        block: int,
    ) -> None:
        self._algorithm, self._machine, self._labelling = algorithm, machine, labelling
        self._n, self._procs = len(labelling.graph), procs
        self._blocks = ceil(self._n / block)
        self._rounds = (self._n - 1).bit_length() if algorithm.name == "squaring" else 1
        storage = labelling.graph.storage
        self._arcs = storage.present.size if isinstance(storage, Dense) else len(storage.tails)

    def operations(self) -> int | None:
        """What the machine will count, where that does not depend on the weights."""
        n, algorithm = self._n, self._algorithm
        if algorithm.family == "iterative":
            return None
        if algorithm.family == "greedy":
            return n * n * (n if algorithm.problem == "all-pairs" else 1) * 3 // 2
        return 2 * n**3 * self._rounds

    def seconds(self) -> float:
        kernels, simulated = self._labelling.kernels, self._machine.simulated
        if kernels.dtype != object:
            operation = _ARRAY_OPERATION if simulated else _COMPILED_OPERATION
        else:
            numeric = isinstance(self._labelling, Numeric)
            operation = _INTEGER_OPERATION if numeric else _PYTHON_OPERATION
        if self._algorithm.family == "iterative":
            seconds = self._iterative_seconds(operation)
        else:
            seconds = (self.operations() or 0) * operation + self._overhead_seconds()
        if not simulated:
            seconds = seconds / min(self._procs, core_count()) + _START[self._machine.name]
        return seconds

    def _iterative_seconds(self, operation: float) -> float:
        n, simulated = self._n, self._machine.simulated
        # As many passes as a best path has arcs: a road map's worth if the graph is that sparse.
        passes = min(n, 2 * sqrt(n) if self._arcs < 5 * n else 3 + 1.5 * log2(n))
        row = 2 * _STATEMENT if simulated else 0.0
        if self._algorithm.name == "seidel-exact":
            row = _STATEMENT * (1 + min(self._procs, n) / 2) if simulated else 3 * _ARRAY_CALL
        elif self._algorithm.name == "seidel-async":
            row *= 1 + min(8, self._arcs / n) / 2
        return passes * (n * row + self._arcs * max(2 * operation, 5e-9))

    def _overhead_seconds(self) -> float:
        n, algorithm, simulated = self._n, self._algorithm, self._machine.simulated
        if algorithm.family == "gaussian":
            return self._blocks**3 * _STATEMENT + simulated * n * self._blocks**2 * _ARRAY_CALL
        if algorithm.family == "tiled":
            procs = Grid(n, self._procs).size
            if algorithm.name == "squaring":
                messages = 3 * min(n, 2 * sqrt(procs)) * procs
                return self._rounds * (
                    messages * _MESSAGE + simulated * n * procs * 3 * _ARRAY_CALL
                )
            return n * procs * (4 if algorithm.name == "floyd" else 2.5) * _MESSAGE
        searches = n if algorithm.problem == "all-pairs" else 1
        team = 1 if algorithm.name == "source-partitioned" else self._procs // searches
        return searches * n * (_STATEMENT if team <= 1 else min(team, n) * 4 * _MESSAGE)

    def bytes(self, searches_arcs: bool) -> int:
        """The peak. `searches_arcs` says that the answer is to be traced along the arcs."""
        labelling, storage = self._labelling, self._labelling.graph.storage
        dense, element = isinstance(storage, Dense), labelling.element_bytes
        arcs = int(storage.present.sum()) if isinstance(storage, Dense) else len(storage.tails)
        iterative = self._algorithm.family == "iterative"
        search = _SEARCHED_ARC if labelling.may_improve else _TRACED_ARC * searches_arcs
        listed = bool(search) or iterative or not dense or not isinstance(labelling, Numeric)
        held = labelling.own_bytes + listed * arcs * (dense * _LISTED_ARC + element)
        run = self._run_bytes() + arcs * (_SORTED_ARC if iterative else listed * _PLACED_ARC)
        answer = self._n ** (2 if self._algorithm.problem == "all-pairs" else 1) * (element + 9)
        return held + max(run, arcs * (search + element) + answer if search else 0)

    def _run_bytes(self) -> int:
        n, algorithm, procs = self._n, self._algorithm, self._procs
        element = self._labelling.element_bytes
        if algorithm.family == "iterative":
            vectors = 4 + (2 * min(procs, n) if algorithm.name == "seidel-segments" else 0)
            return n * (vectors * element + 2 * _BLOCK) + min(procs, n) * _PROCESSOR
        # The matrix, the machine's copy of it, and a product or the answer.
        cell = 3 * element
        if algorithm.problem == "all-pairs":
            cell += self._labelling.answer_bytes
        if algorithm.name == "squaring":
            cell += 2 * element + 5 * 8
        if algorithm.family == "gaussian":
            return n * n * cell + 2 * self._blocks**2 * _BLOCK + min(procs, n * n) * _PROCESSOR
        if self._machine.simulated or given_ranks():
            return n * n * cell + min(procs, n * n) * _PROCESS
        whole_copies = min(procs, n) if algorithm.name.startswith("source-") else 1
        return n * n * (2 * cell + whole_copies * element) + min(procs, n * n) * RANK_BYTES
