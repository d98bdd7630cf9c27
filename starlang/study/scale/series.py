"""Measure one subject as one size grows, on random inputs and on the costliest ones."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from starlang.base.bounds import Bound
from starlang.base.errors import InputError, StarError, StepLimitError
from starlang.base.feedback import listening, note, progress
from starlang.results.studies import Point, Series
from starlang.study.scale import growth
from starlang.study.scale.input_kinds import InputKind
from starlang.study.scale.subjects import Measured, Sample

_MORE_SEEDS = 7
_SEEDS_FOR_SPREAD = 4
_ALIKE = 1.05
# An input may make a run endless. One that takes this many times what is expected is stopped.
_PATIENCE, _LEAST_STEP_LIMIT, _GREATEST_STEP_LIMIT = 100, 2_000_000, 1 << 62


class Sweep:
    """`over` names the size that grows, and `measure` makes one run at a value of it."""

    def __init__(
        self,
        label: str,
        over: str,
        sizes: Sequence[int],
        measure: Callable[[int, Sample], Measured],
        bound: Bound | None,
        seed: int,
    ) -> None:
        self.label, self.over, self.sizes = label, over, sizes
        self.measure, self.bound, self.seed = measure, bound, seed
        self._points: dict[tuple[int, int, InputKind], Point] = {}
        self._most_steps, self._most_ratio = 0, 0.0
        self._random: Series | None = None

    def random(self) -> Series:
        """A run that fails ends the study."""

        def point(size: int, seed: int) -> Point:
            return self._point(size, Sample(seed))

        points = []
        with progress("runs", len(self.sizes)) as advance:
            for size in self.sizes:
                points.append(point(size, self.seed))
                advance(len(points))
        self._random = self._judged(self.sizes, points, point, growth.keeps_growing)
        return self._random

    def costliest(self, kinds: Sequence[InputKind]) -> Series:
        """At each size the kind of input that costs most, or most for its bound if there is one."""
        points: dict[int, Point] = {}
        failures: list[str] = []
        stopped = None
        with progress("inputs", len(self.sizes) * len(kinds)) as advance:
            for place, size in enumerate(self.sizes):
                found, limit = [], partial(self._step_limit, self._most_steps, self._most_ratio)
                for done, kind in enumerate(kinds, place * len(kinds)):
                    advance(done)
                    where = f"on the input '{kind}' at {self._place(size)}"
                    try:
                        found.append(self._trial(size, Sample(self.seed, kind, limit)))
                    except StepLimitError as error:
                        stopped = f"{where}, {error.summary}"
                        break
                    except StarError as error:
                        failures.append(f"{where}: {error.summary}")
                if stopped:
                    break
                if found:
                    points[size] = max(found, key=_height)
        if failures:
            note(f"inputs on which the run fails are left out, as {failures[0]}")

        def again(size: int, seed: int) -> Point:
            try:
                return self._trial(size, Sample(seed, InputKind(points[size].input or ""), limit))
            except StarError:
                return points[size]

        grows = partial(growth.worst_keeps_growing, [point.bound or 0 for point in points.values()])
        series = self._judged([*points], [*points.values()], again, grows)
        if self._random and series.ratio_grows and _are_alike(series.points, self._random.points):
            series = replace(series, ratio_grows=self._random.ratio_grows)
        return replace(series, left_out=len(failures), stopped=stopped)

    def _place(self, size: int) -> str:
        place = f"weights of {size} bits" if self.over == "r" else f"{self.over} = {size:,}"
        return ", ".join(filter(None, [self.label, place]))

    def _judged(
        self,
        sizes: Sequence[int],
        points: list[Point],
        again: Callable[[int, int], Point],
        rule: growth.Rule,
    ) -> Series:
        """`again` gives the point at a size for another seed."""
        grows = None
        if self.bound and len(points) >= growth.LEAST_SIZES:
            ratios = [[point.ratio or 0 for point in points]]
            grows = rule(sizes, ratios[0])
            if grows and growth.may_be_noise(sizes, ratios[0]):
                for seed in range(self.seed + 1, self.seed + 1 + _MORE_SEEDS):
                    ratios.append([again(size, seed).ratio or 0 for size in sizes])
                grows = rule(sizes, growth.cautious_mean(ratios))
                if not grows:
                    note(f"the ratio rises with this seed, but not on average over {len(ratios)}")
        along = [point.n if self.over == "n" else point.r or 0 for point in points]
        exponent = growth.exponent(along, [point.cost for point in points])
        series = Series(self.label, points, exponent, grows, self.over)
        if not exponent or points[0].r is None:  # A host algorithm's growth dwarfs any spread.
            return series
        ends = sizes[(len(sizes) - 1) // 2], sizes[-1]
        costs = [[points[sizes.index(size)].cost for size in ends]]
        for seed in range(self.seed + 1, self.seed + 1 + _SEEDS_FOR_SPREAD):
            try:
                with listening(None):
                    costs.append([again(size, seed).cost for size in ends])
            except StarError:
                continue
            if costs[1] == costs[0]:
                break  # The cost does not depend on the data.
        is_noise = growth.within_spread(*zip(*costs, strict=True))
        if grows and is_noise and all((point.ratio or 0) <= 1 for point in points):
            grows = False  # No run is above the bound, and other seeds explain the rise.
        return replace(series, within_spread=is_noise, ratio_grows=grows)

    def _trial(self, size: int, sample: Sample) -> Point:
        with listening(None):
            return replace(self._point(size, sample), input=sample.kind.value)

    def _step_limit(self, steps: int, ratio: float, names: Mapping[str, int]) -> int:
        """From the most steps and the highest ratio of earlier runs."""
        try:
            allowed = int(self.bound.value(names)) * max(ratio, 1) if self.bound else 0
        except (InputError, OverflowError):  # It may name an output, which is not known yet.
            allowed = 0
        limit = max(_PATIENCE * max(steps, allowed), _LEAST_STEP_LIMIT)
        return int(min(limit, _GREATEST_STEP_LIMIT))

    def _point(self, size: int, sample: Sample) -> Point:
        key = size, sample.seed, sample.kind
        if key not in self._points:
            point, names, microsteps = self.measure(size, sample)
            self._points[key] = point = self._with_ratio(point, names)
            self._most_steps = max(self._most_steps, microsteps)
            self._most_ratio = max(self._most_ratio, point.ratio or 0)
        return self._points[key]

    def _with_ratio(self, point: Point, names: Mapping[str, int]) -> Point:
        if self.bound is None:
            return point
        value = self.bound.value(names)
        if not 1e-100 < value < 1e100:
            fault = "not above 0" if value <= 0 else "out of range"
            raise InputError(f"the bound {self.bound.text} is {fault} at n = {point.n:,}")
        shown = value if isinstance(value, int) else float(value)
        return replace(point, bound=shown, ratio=point.cost / float(value))


def _are_alike(costliest: Sequence[Point], random: Sequence[Point]) -> bool:
    """Whether the kind of input hardly matters at the last size, so that one verdict serves."""
    return _height(costliest[-1]) <= _ALIKE * _height(random[len(costliest) - 1])


def _height(point: Point) -> float:
    return point.cost if point.ratio is None else point.ratio
