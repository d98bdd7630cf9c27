"""Run a program or an algorithm on inputs of growing size, and see how its cost grows."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from starlang.base.bounds import Bound
from starlang.base.errors import InputError, did_you_mean
from starlang.base.feedback import each_note_once, note
from starlang.base.numbers import whole_number
from starlang.host.catalog import ALGORITHMS
from starlang.lang.limits import MAX_BITS_WIDTH
from starlang.results.studies import Point, Scaling, Series
from starlang.runner.programs import find_program
from starlang.study.scale import growth
from starlang.study.scale.input_kinds import GRAPH_KINDS, TABLE_KINDS
from starlang.study.scale.request import FOR_ALGORITHMS, FOR_PROGRAMS, ScaleRequest
from starlang.study.scale.series import Sweep
from starlang.study.scale.subjects import HostSubject, Measured, Sample, StarSubject

SIZES = (8, 16, 32, 64, 128)
REAL_SIZES = (64, 128, 256, 512, 1024)
"""A real machine's clock needs more work to measure."""
BITS = (6, 8, 12, 16, 24)
"""A product of two such fields, summed over the rows, still fits in an integer."""
WEIGHT_BITS = (4, 6, 8, 12, 16)
"""Enough to show a cost that is exponential in r, and few enough to wait for it."""
_USUAL_BITS = 16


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
        if request.strict and not self.bound:
            raise InputError("--strict needs a --bound to hold the costs to")
        # One width is no series, and only says at which the rows vary.
        for what, flag, given, example in (
            ("sizes", "--sizes", self.sizes, "16,32,64,128"),
            ("widths", "--bits", self.bits if len(self.bits) > 1 else [], "4,8,16"),
        ):
            if self.bound and given and not growth.can_show(given):
                raise InputError(
                    f"{flag} {','.join(map(str, given))} cannot show growth: --bound needs at "
                    f"least {growth.LEAST_SIZES} {what}, the largest {growth.LEAST_SPREAD} times "
                    f"the smallest or more, as in {flag} {example}"
                )

    def of_program(self, subject: StarSubject) -> Scaling:
        sizes, on_graphs = self.sizes or SIZES, subject.over == "vertices"
        n, bits = sizes[len(sizes) // 2], self.bits or (WEIGHT_BITS if on_graphs else BITS)
        measure: Callable[[int, Sample, int], Measured]
        if on_graphs:
            measure, width_varies = subject.on_graph, subject.weights_decide_r()
            if self.bits and not width_varies:
                raise InputError("--bits does not apply: here r does not follow from the weights")
            only = self.bits[0] if len(self.bits) == 1 else None
            sweeps = [self._sweep("", "n", sizes, partial(subject.on_graph, bits=only))]
        else:
            measure, width_varies = subject.on_rows, True
            k = self.bits[-1] if self.bits else _USUAL_BITS
            sweeps = [self._sweep(f"k = {k}", "n", sizes, partial(subject.on_rows, k=k))]
        if width_varies and len(bits) > 1:
            over = "r" if on_graphs else "k"
            sweeps.append(self._sweep(f"n = {n}", over, bits, lambda k, s: measure(n, s, k)))
        series = [sweep.random() for sweep in sweeps if sweep.over != "r"]
        worst = [sweep.costliest(GRAPH_KINDS if on_graphs else TABLE_KINDS) for sweep in sweeps]
        # Heavy weights can make a run endless, so they are first tried under a limit.
        if on_graphs and len(self.bits) > 1 and not worst[-1].stopped:
            series.append(sweeps[-1].random())
        return self._scaling("the STAR-machine", subject.shape, "microsteps", series, worst)

    def of_algorithm(self, subject: HostSubject) -> Scaling:
        kind, blocks = subject.machine, self.request.counts("block")
        sizes = self.sizes or (SIZES if kind.simulated else REAL_SIZES)
        # Speed-up is measured against one processor, so that run is always made.
        counts = sorted({1, *(self.request.counts("procs") or subject.usual_procs())})
        asked: Sequence[int | None] = [*blocks] or [None]
        measured: dict[tuple[int, int | None], Series] = {}
        worst: list[Series] = []
        for procs, block in product(counts, asked):
            label = f"p = {procs}" + (f", l = {block}" if block else "")
            measure = partial(subject.on_graph, procs=procs, block=block)
            sweep = self._sweep(label, "n", sizes, measure)
            series = measured[procs, block] = sweep.random()
            # Weights decide how many iterations there are, whatever shares them out.
            if self.bound and kind.simulated and not worst:
                worst = [sweep.costliest(GRAPH_KINDS)]
            if len(counts) > 1:
                points = list(map(_with_speed_up, series.points, measured[1, block].points))
                measured[procs, block] = replace(series, points=points)
        where = f"the {kind.name}" if kind.simulated else kind.name
        scaling = self._scaling(
            where, subject.shape, kind.time_unit or "time", [*measured.values()], worst
        )
        if self.bound and len(counts) >= growth.LEAST_SIZES:
            tables = ([measured[p, block].points for p in counts] for block in asked)
            grows = any(map(growth.grows_with_procs, tables))
            scaling = replace(scaling, grows_with_procs=grows)
        return replace(scaling, blocks_given=bool(blocks))

    def _sweep(
        self,
        label: str,
        over: str,
        sizes: Sequence[int],
        measure: Callable[[int, Sample], Measured],
    ) -> Sweep:
        return Sweep(label, over, sizes, measure, self.bound, self.seed)

    def _scaling(
        self, machine: str, shape: str | None, unit: str, series: list[Series], worst: list[Series]
    ) -> Scaling:
        asked, bound = self.request, self.bound.text if self.bound else None
        found = Scaling(str(asked.program), machine, shape, unit, series, bound)
        return replace(found, count=asked.count, worst=worst, strict=asked.strict)


def _with_speed_up(point: Point, alone: Point) -> Point:
    if not point.cost:
        return point
    speed_up = alone.cost / point.cost
    return replace(point, speed_up=speed_up, efficiency=speed_up / point.procs)
