"""Run a program or an algorithm on inputs of growing size, and see how its cost grows."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from starlang.base.bounds import Bound
from starlang.base.errors import InputError, did_you_mean
from starlang.base.feedback import each_note_once, note, progress
from starlang.base.numbers import whole_number
from starlang.host.catalog import ALGORITHMS
from starlang.lang.limits import MAX_BITS_WIDTH
from starlang.results.studies import Point, Scaling, Series
from starlang.runner.programs import find_program
from starlang.study.scale import growth
from starlang.study.scale.request import FOR_ALGORITHMS, FOR_PROGRAMS, ScaleRequest
from starlang.study.scale.subjects import HostSubject, Measured, StarSubject

SIZES = (8, 16, 32, 64, 128)
REAL_SIZES = (64, 128, 256, 512, 1024)
"""A real machine's clock needs more work to measure."""
BITS = (6, 8, 12, 16, 24)
"""A product of two such fields, summed over the rows, still fits in an integer."""
_USUAL_BITS = 16
_MORE_SEEDS = 7

Measure = Callable[[int, int], Measured]
"""From a size and a seed."""


def scale(request: ScaleRequest) -> Scaling:
    study = _Study(request)
    with each_note_once():
        if _is_algorithm(request.program):
            request.refuse(FOR_PROGRAMS, f"{request.program}, which is a host algorithm")
            return study.of_algorithm(HostSubject(request))
        request.refuse(FOR_ALGORITHMS, f"{request.program}, which is a STAR program")
        return study.of_program(StarSubject(request))


def _is_algorithm(name: object) -> bool:
    """A bare name means the host algorithm, if there is one. NAME.star is always the program."""
    if not isinstance(name, str):
        return False
    try:
        find_program(name)
    except InputError as error:
        if name in ALGORITHMS:
            return True
        if near := not name.endswith(".star") and did_you_mean(name, ALGORITHMS):
            raise InputError(f"there is no program or algorithm '{name}'. {near}") from None
        raise error from None
    if name not in ALGORITHMS or os.path.isfile(name):
        return False
    note(f"{name} is the host algorithm; {name}.star is the STAR program")
    return True


class _Study:
    def __init__(self, request: ScaleRequest) -> None:
        self.request, self.seed = request, whole_number(request.seed, "--seed", 0)
        self.sizes, self.bits = (
            request.counts("sizes", 2),
            request.counts("bits", 2, MAX_BITS_WIDTH),
        )
        self.bound = None if request.bound is None else Bound(request.bound)
        if self.bound and self.sizes and not growth.can_show(self.sizes):
            raise InputError(
                f"--bound needs at least {growth.LEAST_SIZES} sizes, the largest "
                f"{growth.LEAST_SPREAD} times the smallest or more, as in --sizes 16,32,64,128"
            )

    def of_program(self, subject: StarSubject) -> Scaling:
        sizes, bits = self.sizes or SIZES, self.bits or BITS
        if subject.over == "vertices":
            if self.bits:
                raise InputError("--bits applies to tables: on graphs, r follows from the weights")
            series = [self._series("", sizes, subject.on_graph)]
        else:
            k, n = self.bits[-1] if self.bits else _USUAL_BITS, sizes[len(sizes) // 2]
            series = [self._series(f"k = {k}", sizes, partial(subject.on_rows, k=k))]
            if self.bound and len(bits) > 1 and not growth.can_show(bits):
                raise InputError("--bound needs one width or a range, as in --bits 4,8,16,32")
            if len(bits) > 1:
                by_bits = self._series(
                    f"n = {n}", bits, lambda k, seed: subject.on_rows(n, seed, k)
                )
                series.append(replace(by_bits, over="k"))
        return self._scaling("the STAR-machine", subject.shape, "microsteps", series)

    def of_algorithm(self, subject: HostSubject) -> Scaling:
        kind, blocks = subject.machine, self.request.counts("block")
        sizes = self.sizes or (SIZES if kind.simulated else REAL_SIZES)
        # Speed-up is measured against one processor, so that run is always made.
        counts = sorted({1, *(self.request.counts("procs") or subject.usual_procs())})
        asked: Sequence[int | None] = [*blocks] or [None]
        measured: dict[tuple[int, int | None], Series] = {}
        for procs, block in product(counts, asked):
            label = f"p = {procs}" + (f", l = {block}" if block else "")
            measure = partial(subject.on_graph, procs=procs, block=block)
            series = measured[procs, block] = self._series(label, sizes, measure)
            if len(counts) > 1:
                points = list(map(_with_speed_up, series.points, measured[1, block].points))
                measured[procs, block] = replace(series, points=points)
        where = f"the {kind.name}" if kind.simulated else kind.name
        scaling = self._scaling(
            where, subject.shape, kind.time_unit or "time", [*measured.values()]
        )
        if self.bound and len(counts) >= growth.LEAST_SIZES:
            tables = ([measured[p, block].points for p in counts] for block in asked)
            grows = any(map(growth.grows_with_procs, tables))
            scaling = replace(scaling, grows_with_procs=grows)
        return replace(scaling, blocks_given=bool(blocks))

    def _series(self, label: str, sizes: Sequence[int], measure: Measure) -> Series:
        points = self._points(sizes, measure, self.seed)
        grows = None
        if self.bound:
            ratios = [[point.ratio or 0 for point in points]]
            grows = growth.keeps_growing(sizes, ratios[0])
            if grows and growth.may_be_noise(sizes, ratios[0]):
                for seed in range(self.seed + 1, self.seed + 1 + _MORE_SEEDS):
                    ratios.append(
                        [point.ratio or 0 for point in self._points(sizes, measure, seed)]
                    )
                grows = growth.keeps_growing_on_average(sizes, ratios)
                if not grows:
                    note(f"the ratio rises with this seed, but not on average over {len(ratios)}")
        return Series(label, points, growth.exponent(sizes, [p.cost for p in points]), grows)

    def _points(self, sizes: Sequence[int], measure: Measure, seed: int) -> list[Point]:
        points = []
        with progress("runs", len(sizes)) as advance:
            for size in sizes:
                points.append(self._with_ratio(*measure(size, seed)))
                advance(len(points))
        return points

    def _with_ratio(self, point: Point, named: Mapping[str, int]) -> Point:
        if self.bound is None:
            return point
        value = self.bound.value(named)
        if not 1e-100 < value < 1e100:
            fault = "not above 0" if value <= 0 else "out of range"
            raise InputError(f"the bound {self.bound.text} is {fault} at n = {point.n:,}")
        shown = value if isinstance(value, int) else float(value)
        return replace(point, bound=shown, ratio=point.cost / float(value))

    def _scaling(self, machine: str, shape: str | None, unit: str, series: list[Series]) -> Scaling:
        bound, count = self.bound.text if self.bound else None, self.request.count
        return Scaling(str(self.request.program), machine, shape, unit, series, bound, count=count)


def _with_speed_up(point: Point, alone: Point) -> Point:
    if not point.cost:
        return point
    speed_up = alone.cost / point.cost
    return replace(point, speed_up=speed_up, efficiency=speed_up / point.procs)
