"""Judge from a few measured sizes whether a cost keeps growing: evidence, never proof."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import exp, log
from statistics import fmean, linear_regression, stdev

from starlang.results.studies import Point

LEAST_SIZES = 3
LEAST_SPREAD = 4
"""The largest size over the smallest, below which no trend can be told from a passing one."""

# A ratio that rises as slowly as n to this power is flat, for all that a run can tell.
_FLAT = 0.04
# Rises that shrink at least as fast as n to this power add up to a finite sum.
_DYING = -0.3
# Neither random inputs nor terms of lower order make a ratio rise as fast as this power.
_STEEP = 0.5
# Increments of cost that rise by less than this factor, for each unit of the bound, are steady.
_STEADY = 1.05
# The costliest inputs may take up the slack in a true bound, but hardly as fast as this power.
_NEARLY_LINEAR = 0.85

Rule = Callable[[Sequence[int], Sequence[float]], bool]
"""From sizes and ratios to whether the ratio keeps growing."""


def can_show(sizes: Sequence[int]) -> bool:
    return len(sizes) >= LEAST_SIZES and sizes[-1] >= LEAST_SPREAD * sizes[0]


def exponent(sizes: Sequence[int], costs: Sequence[float]) -> float | None:
    """The slope of log cost against log n, over the larger half, where lower terms matter least."""
    points = [(log(n), log(cost)) for n, cost in zip(sizes, costs, strict=True) if cost > 0]
    upper = points[(len(points) - 1) // 2 :]
    if len({x for x, _ in upper}) < 2:
        return None
    return linear_regression([x for x, _ in upper], [y for _, y in upper]).slope


def keeps_growing(sizes: Sequence[int], ratios: Sequence[float]) -> bool:
    """Whether the ratio still rises at the largest sizes, by steps that do not die away.

    So 1 - 1/n settles, though it rises for ever, and log n does not.
    """
    # Sizes that lie close together differ by noise and rounding more than by growth.
    kept = [len(sizes) - 1]
    for at in reversed(range(len(sizes) - 1)):
        if sizes[at] * 1.4 <= sizes[kept[0]]:
            kept.insert(0, at)
    points = [(log(sizes[at]), ratios[at]) for at in (kept if len(kept) > 2 else range(len(sizes)))]
    # Two steps at a time smooth out rounding, where the ratio has risen all along.
    reach = 2 if len(points) >= 5 and _rises(points[-5:]) else 1
    late, early = points[-reach - 1 :], points[-2 * reach - 1 :][: reach + 1]
    if not _rises(points[-3:]):
        return False
    apart = (late[0][0] + late[-1][0] - early[0][0] - early[-1][0]) / 2
    return _slope(late) > max(_FLAT * late[-1][1], _slope(early) * exp(_DYING * apart))


def may_be_noise(sizes: Sequence[int], ratios: Sequence[float]) -> bool:
    return (exponent(sizes, ratios) or 0) < _STEEP


def worst_keeps_growing(
    bounds: Sequence[float], sizes: Sequence[int], ratios: Sequence[float]
) -> bool:
    """As `keeps_growing`, for the costliest inputs, whose approach to a true bound is no fault."""
    is_closing_in = max(ratios) <= 1 and (exponent(sizes, ratios) or 0) < _NEARLY_LINEAR
    return keeps_growing(sizes, ratios) and not is_closing_in and _outpaces(bounds, ratios)


def _outpaces(bounds: Sequence[float], ratios: Sequence[float]) -> bool:
    """Whether each further unit of the bound costs more than the last, or the bound stands still.

    The ratio of 30r + 500 to r + 500 rises for long, but its increments keep the ratio 30.
    """
    early, late = (
        (bounds[b] * ratios[b] - bounds[a] * ratios[a], bounds[b] - bounds[a])
        for a, b in pairwise((0, len(bounds) // 2, -1))
    )
    return min(early[1], late[1]) <= 0 or late[0] / late[1] > _STEADY * early[0] / early[1]


def cautious_mean(runs: Sequence[Sequence[float]]) -> list[float]:
    """The mean of several seeds' ratios at each size, less the standard error of the last rise."""
    means = [fmean(ratios) for ratios in zip(*runs, strict=True)]
    error = stdev(ratios[-1] - ratios[-2] for ratios in runs) / len(runs) ** 0.5
    return [*means[:-1], means[-1] - error]


def within_spread(smaller: Sequence[float], larger: Sequence[float]) -> bool:
    """Whether the costs at two sizes differ by less than several seeds' costs do at one of them."""
    spread = max(max(costs) - min(costs) for costs in (smaller, larger))
    return abs(fmean(larger) - fmean(smaller)) < spread


def grows_with_procs(by_procs: Sequence[Sequence[Point]]) -> bool:
    """Communication makes every ratio rise with p. Only a rise that outlasts larger n counts."""

    def power(points: Sequence[Point]) -> float:
        used = {point.procs: point.ratio or 0 for point in points}
        return exponent(list(used), list(used.values())) or 0

    *_, before, last = map(power, zip(*by_procs, strict=True))
    return min(last, 2 * last - before) > _STEEP


def _rises(points: Sequence[tuple[float, float]]) -> bool:
    return all(after > before for (_, before), (_, after) in pairwise(points))


def _slope(points: Sequence[tuple[float, float]]) -> float:
    return (points[-1][1] - points[0][1]) / (points[-1][0] - points[0][0])
