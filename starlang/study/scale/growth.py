"""Judge from a few measured sizes whether a cost keeps growing: evidence, never proof."""

from collections.abc import Sequence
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


def can_show(sizes: Sequence[int]) -> bool:
    return len(sizes) >= LEAST_SIZES and sizes[-1] >= LEAST_SPREAD * sizes[0]


def exponent(sizes: Sequence[int], costs: Sequence[float]) -> float | None:
    """The slope of log cost against log n, over the larger half, where lower terms matter least."""
    points = [(log(n), log(cost)) for n, cost in zip(sizes, costs, strict=True) if cost > 0]
    if len(points) < 2:
        return None
    upper = points[(len(points) - 1) // 2 :]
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


def keeps_growing_on_average(sizes: Sequence[int], runs: Sequence[Sequence[float]]) -> bool:
    """Whether the mean of several seeds' ratios does, even with the last one's error taken off."""
    means = [fmean(ratios) for ratios in zip(*runs, strict=True)]
    error = stdev(ratios[-1] - ratios[-2] for ratios in runs) / len(runs) ** 0.5
    return keeps_growing(sizes, [*means[:-1], means[-1] - error])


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
