"""Which two columns of a table hold the tails and the heads.

Each pair of columns earns points from its headings or its place, and from the names that its
cells share. The best pair must lead clearly, unless its rivals only describe the same vertices.
"""

import random
import shlex
from collections import Counter
from functools import cache
from itertools import combinations
from math import isqrt
from typing import NamedTuple

import numpy as np

from starlang.data.numbers import natural_number
from starlang.graphs.readers import words
from starlang.graphs.readers.columns import ArcColumn, find_column
from starlang.graphs.readers.directions import is_flag
from starlang.graphs.readers.intake import GraphRows
from starlang.graphs.readers.weights import named_weight

Ends = tuple[ArcColumn, ArcColumn]

# Points, on the scale of `words.agreement`.
_CUSTOM = 2.5
"""For being the first two columns that could be ends."""
_SHARED_WORDS, _SHARED_NUMBERS = 5, 4
"""At most. Numbers are shared by chance more often."""
_CLEAR_LEAD = 1

_FEW_NAMES = 6
_MOST_CANDIDATES = 24
_WHOLE_SAMPLE = 1000


class _Pair(NamedTuple):
    tail: ArcColumn
    head: ArcColumn
    said: float
    """Points from headings and place."""
    shown: float
    """Points from the cells."""
    arcs: list[tuple[str, str]]
    """A sample, of the same rows for every pair."""

    @property
    def points(self) -> float:
        return self.said + self.shown

    @property
    def ends(self) -> Ends:
        return self.tail, self.head

    def __str__(self) -> str:
        names = [each.name for each in self.ends]
        if names[0] == names[1] or not all(name.isidentifier() for name in names):
            names = [str(each.number) for each in self.ends]
        return f"from {self.tail} to {self.head} (--ends {shlex.quote(','.join(names))})"


def choose(columns: list[ArcColumn], rows: GraphRows) -> Ends:
    intake = rows.intake
    if intake.ends:
        tail, head = (find_column(columns, name, "vertices", intake) for name in intake.ends)
        if tail is head:
            raise intake.fault(f"--ends needs two columns, and has {tail} twice")
        return tail, head
    weight = named_weight(columns, intake)
    left = [column for column in columns if column is not weight]
    if len(left) < 2:
        raise intake.fault(f"beside {weight}, an arc needs columns for its tail and its head")
    is_bare = all(column.is_unnamed for column in columns)
    if (
        is_bare
        and min(left[0].numeric_share, left[1].numeric_share) >= 0.5
        and not left[0].counts_rows
    ):
        return left[0], left[1]
    fit = [column for column in left if _may_name_vertices(column)]
    fit = fit if len(fit) > 1 else left[:2]
    if len(fit) == 2 and (len(columns) == 2 or _said(*fit) >= words.WEAK):
        return _tail_first(*fit)
    pairs = _ranked(fit, rows, has_spare=any(c.numeric_share for c in columns if c not in fit))
    best, *rivals = (pair for pair in pairs if not any(_gives_way(pair, each) for each in pairs))
    doubts = [pair for pair in rivals if pair.points > max(best.points - _CLEAR_LEAD, _CLEAR_LEAD)]
    if is_bare and len(columns) == 3 == len(left) and columns[2].numeric_share >= 0.5:
        # Tail, head, weight is so usual that other readings only get a mention.
        if other := next((p for p in [best, *doubts] if p.tail.number == 2 and p.shown > 1), None):
            intake.warn(f"if column 1 only counts the rows, the arcs run {other}")
        return columns[0], columns[1]
    if doubts:
        raise intake.fault(f"the arcs could run {best}, or {doubts[0]}. Say which.")
    if _said(*best.ends) < words.WEAK and not is_bare and len(rows) > 2:
        _mention_doubts(best, rivals, rows)
    return best.ends


def _may_name_vertices(column: ArcColumn) -> bool:
    is_amount = column.numeric_share and (words.is_measure(column.name) or column.has_fractions)
    is_time = column.has_dates or column.has_times_of_day
    is_time = is_time or (column.has_unix_times and "time" in column.name.lower())
    is_patchy = column.cells()[:_WHOLE_SAMPLE].empty.mean() > 0.5
    return not (is_amount or is_time or is_patchy or is_flag(column))


def _said(one: ArcColumn, other: ArcColumn) -> int:
    return max(words.agreement(one.name, other.name), words.agreement(other.name, one.name))


def _tail_first(one: ArcColumn, other: ArcColumn) -> Ends:
    """The name of either end is enough to tell which is which."""
    sides = words.side_of(one.name), words.side_of(other.name)
    lead = words.agreement(one.name, other.name) - words.agreement(other.name, one.name)
    if not lead and sides[0] != sides[1]:
        lead = -1 if sides[0] == words.HEAD or sides[1] == words.TAIL else 1
    return (other, one) if lead < 0 else (one, other)


def _ranked(fit: list[ArcColumn], rows: GraphRows, has_spare: bool) -> list[_Pair]:
    """The best pairs, best first. With `has_spare`, the weights need none of these columns."""
    custom = _customary(fit, has_spare)
    named = [fit[index] for index in words.named_ends([column.name for column in fit]) or ()]
    marked = [column for column in fit if words.side_of(column.name) is not None]
    chosen = list(dict.fromkeys(named + fit[:3] + marked + fit))[:_MOST_CANDIDATES]
    # Among so many rows, a few dozen names recur even if the graph is a path.
    size = min(len(rows), max(_WHOLE_SAMPLE, 5 * isqrt(len(rows))))
    sample = np.array(sorted(random.Random(0).sample(range(len(rows)), size)))

    @cache
    def names(column: ArcColumn) -> list[str]:
        texts = column.cells()[sample].texts()
        return [text.removesuffix(".0") for text in texts]

    pairs = []
    for one, other in combinations([column for column in fit if column in chosen], 2):
        said = max(_said(one, other), custom.get((one, other), 0))
        sides = words.side_of(one.name), words.side_of(other.name)
        if sides != (None, None) and not _said(one, other):
            said += -words.WEAK if sides[0] == sides[1] else 0.5
        kinds = {column.numeric_share > 0.9 for column in (one, other)}
        tail, head = _tail_first(one, other)
        arcs = list(zip(names(tail), names(head), strict=True))
        shown = _shared(arcs, True in kinds, size < len(rows))
        pairs.append(_Pair(tail, head, said, shown or 1 - len(kinds), arcs))
    return sorted(pairs, key=lambda pair: -pair.points)[:8]


def _customary(fit: list[ArcColumn], has_spare: bool) -> dict[Ends, float]:
    """Points for a pair's place. A first column that counts the rows may be an end, or not."""
    plain = [column for column in fit if not words.is_serial(column.name)]
    first, second, *more = plain if len(plain) > 1 else fit
    if not more or not first.counts_rows:
        return {(first, second): _CUSTOM}
    lead = 0 if has_spare or len(more) > 1 else 0.5
    return {(first, second): _CUSTOM / 2 + lead, (second, more[0]): _CUSTOM / 2 - lead}


def _shared(arcs: list[tuple[str, str]], are_numbers: bool, is_sample: bool) -> float:
    """Points for drawing on the same names, other than by repeating each other."""
    tails, heads = (Counter(filter(None, names)) for names in zip(*arcs, strict=True))
    common = len(tails.keys() & heads.keys())
    if not common:
        return 0
    shares = []
    for one, other in ((tails, heads), (heads, tails)):
        # The chance that a sample holds a given one of its column's names (I. J. Good, 1953).
        coverage = 1 - list(other.values()).count(1) / len(arcs) if is_sample else 1
        shares.append(min(common / len(one) / max(coverage, 1 / len(arcs)), 1))
    proper = sum(tail != head for tail, head in arcs) / len(arcs)
    if not are_numbers:
        return proper * (2 + (_SHARED_WORDS - 2) * max(shares))
    # A count of the rows holds every small number, so each column must hold the other's.
    return proper * _SHARED_NUMBERS * min(shares) ** 2 * min(common / _FEW_NAMES, 1)


def _gives_way(pair: _Pair, other: _Pair) -> bool:
    """Whether a pair only describes the other's vertices: by other names, or by their kinds."""
    if set(pair.ends) & set(other.ends) or other.said < max(pair.said - 0.5, _CUSTOM):
        return False
    if not _determines(other, pair) or (other.shown <= 0 and other.said <= pair.said):
        return False
    ranks = [(-each.said, each.tail.number or 0) for each in (other, pair)]
    return ranks[0] < ranks[1] or not _determines(pair, other)


def _determines(one: _Pair, other: _Pair) -> bool:
    meanings = {
        names
        for arcs in zip(one.arcs, other.arcs, strict=True)
        for names in zip(*arcs, strict=True)
    }
    return len(meanings) == len(dict(meanings))


def _mention_doubts(best: _Pair, rivals: list[_Pair], rows: GraphRows) -> None:
    """The headings did not settle it, so say what else speaks against the pair."""
    taken, advice = f"the arcs are taken to run from {best.tail} to {best.head}", "--ends FROM,TO"
    is_numeric = natural_number(best.arcs[0][0]) is not None
    if best.shown <= 0:
        rows.intake.warn(f"{taken}, though they seem to share no vertex. To choose, give {advice}.")
    elif is_numeric and best.said < 1:
        rows.intake.warn(f"{taken}, as they share the most numbers. To choose, give {advice}.")
    elif not is_numeric and rivals and rivals[0].shown > 2 and set(rivals[0].ends) & set(best.ends):
        rows.intake.warn(f"{taken}, though they could also run {rivals[0]}")
