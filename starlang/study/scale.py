"""Run a program or an algorithm on graphs of growing size, and see how its cost grows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product

from starlang.base.bounds import Bound
from starlang.base.errors import InputError, StarError
from starlang.base.feedback import each_note_once, note, progress
from starlang.base.memory import memory_budget
from starlang.binding.conventions import FIELD_WIDTH, TARGET
from starlang.binding.directives import interface_of
from starlang.binding.request import Request
from starlang.engines.choose import execute
from starlang.graphs.graph import Graph
from starlang.host.catalog import MachineKind, find_algorithm, find_machine
from starlang.host.request import SolveRequest
from starlang.results.findings import HostCost
from starlang.results.studies import Point, Scaling, Series
from starlang.runner.run import prepare, program_of
from starlang.study import growth
from starlang.study.generate import count_arcs, generate

SIZES = (8, 16, 32, 64, 128)
REAL_SIZES = (64, 128, 256, 512, 1024)
"""A real machine's clock needs more work to measure."""
_REPEATS = 3

Setting = tuple[int | None, int | None]
"""The processors and the block size that were asked for."""


class Study:
    """The graphs to run on, and the bound to test."""

    def __init__(
        self,
        sizes: Sequence[int] | None,
        shape: str,
        seed: int,
        bound: str | None,
        max_memory: int | str | None,
    ) -> None:
        self.sizes, self.shape, self.seed = sorted(set(sizes or ())), shape, seed
        self.max_memory, self.bound = max_memory, None if bound is None else Bound(bound)
        if self.bound and self.sizes and not _can_show_trend(self.sizes):
            raise InputError(
                f"--bound needs at least {growth.LEAST_SIZES} sizes, the largest "
                f"{growth.LEAST_SPREAD} times the smallest or more, as in --sizes 16,32,64,128"
            )

    def of_program(self, request: Request) -> Scaling:
        program, _ = program_of(request)
        interface = interface_of(program, request)
        if not interface.takes_graph:
            raise InputError(f"scale runs a program on graphs, and {program.entry.name} takes none")

        def measure(graph: Graph, setting: Setting) -> Point:
            target = graph.vertices[-1] if TARGET.of(program.entry) else None
            binding = prepare(replace(request, graph=graph, target=target))
            cost, r = (
                execute(binding.job, request.engine).microsteps,
                binding.sizes[FIELD_WIDTH.name],
            )
            return Point(len(graph), count_arcs(graph), binding.job.pes, r, None, cost)

        series = self._series(measure, [(None, None)], SIZES, interface.weights == "fractions")
        return self._scaling(str(request.program), "the STAR-machine", "microsteps", series, False)

    def of_algorithm(
        self, request: SolveRequest, procs: Sequence[int] | None, blocks: Sequence[int] | None
    ) -> Scaling:
        from starlang.host.settings import traits_of
        from starlang.host.solve import solve

        algorithm = find_algorithm(request.algorithm)
        kind = find_machine(request.machine, algorithm)
        if blocks and "block" not in traits_of(algorithm).options:
            raise InputError(f"--block does not apply to {request.algorithm}")

        def run_once(graph: Graph, setting: Setting) -> Point:
            host = solve(replace(request, graph=graph, procs=setting[0], block=setting[1])).cost
            assert isinstance(host, HostCost) and host.cost.time is not None
            used = host.machine["procs"], None, host.machine.get("block")
            return Point(len(graph), count_arcs(graph), *used, host.cost.time)

        def measure(graph: Graph, setting: Setting) -> Point:
            runs = (run_once(graph, setting) for _ in range(1 if kind.simulated else _REPEATS))
            return min(runs, key=lambda point: point.cost)

        # Speed-up is measured against one processor, so that run is always made.
        counts = sorted({1, *(procs or _usual_procs(kind))})
        settings = list(product(counts, sorted(set(blocks)) if blocks else [None]))
        sizes = SIZES if kind.simulated else REAL_SIZES
        series = self._series(measure, settings, sizes, fractions=request.algebra == "reliable")
        where = f"the {kind.name}" if kind.simulated else kind.name
        return self._scaling(
            request.algorithm, where, kind.time_unit or "time", series, bool(blocks)
        )

    def _series(
        self,
        measure: Callable[[Graph, Setting], Point],
        settings: Sequence[Setting],
        usual_sizes: Sequence[int],
        fractions: bool,
    ) -> list[Series]:
        sizes, budget = self.sizes or usual_sizes, memory_budget(self.max_memory)
        points: dict[Setting, list[Point]] = {setting: [] for setting in settings}
        with progress("runs", len(sizes) * len(settings)) as advance, each_note_once():
            for n in sizes:
                graph = generate(self.shape, n, self.seed, budget, decimals=2 * fractions)
                for setting in settings:
                    try:
                        point = measure(graph, setting)
                    except StarError:
                        note(f"this is the run on {graph.origin}")
                        raise
                    points[setting].append(self._with_ratio(point))
                    advance(sum(map(len, points.values())))
        return [self._fitted(setting, points) for setting in settings]

    def _with_ratio(self, point: Point) -> Point:
        if self.bound is None:
            return point
        named = {"n": point.n, "m": point.arcs, "p": point.procs, "r": point.r, "l": point.block}
        value = self.bound.value({name: size for name, size in named.items() if size is not None})
        if not 1e-100 < value < 1e100:
            fault = "not above 0" if value <= 0 else "out of range"
            raise InputError(f"the bound {self.bound.text} is {fault} at n = {point.n:,}")
        shown = value if isinstance(value, int) else float(value)
        return replace(point, bound=shown, ratio=point.cost / float(value))

    def _fitted(self, setting: Setting, measured: Mapping[Setting, list[Point]]) -> Series:
        (procs, block), points = setting, measured[setting]
        if any(other != procs for other, _ in measured):
            pairs = zip(points, measured[1, block], strict=True)
            points = [_with_speed_up(point, alone) for point, alone in pairs]
        sizes, ratios = [point.n for point in points], [point.ratio or 0 for point in points]
        labels = [f"{name} = {size}" for name, size in zip("pl", setting, strict=True) if size]
        return Series(
            ", ".join(labels),
            points,
            growth.exponent(sizes, [point.cost for point in points]),
            growth.keeps_growing(sizes, ratios) if self.bound else None,
        )

    def _scaling(
        self, subject: str, machine: str, unit: str, series: list[Series], blocks_given: bool
    ) -> Scaling:
        bound = self.bound.text if self.bound else None
        return Scaling(subject, machine, self.shape, unit, series, bound, blocks_given)


def _can_show_trend(sizes: Sequence[int]) -> bool:
    return len(sizes) >= growth.LEAST_SIZES and sizes[-1] >= growth.LEAST_SPREAD * sizes[0]


def _usual_procs(machine: MachineKind) -> list[int]:
    from starlang.host.settings import choose_procs

    most = choose_procs(machine, None)
    return [count for count in (2, 4, 8, 16, 32, 64) if count < most] + [most]


def _with_speed_up(point: Point, alone: Point) -> Point:
    if not point.cost:
        return point
    speed_up = alone.cost / point.cost
    return replace(point, speed_up=speed_up, efficiency=speed_up / point.procs)
