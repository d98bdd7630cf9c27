"""Score each pair of columns as the ends of arcs, by headings, position and shared names."""

import shlex
from collections import Counter
from functools import cache
from itertools import chain, combinations
from math import isqrt
from typing import NamedTuple

import numpy as np

from starlang.graphs.readers import words
from starlang.graphs.readers.arc_columns import ArcColumn

Ends = tuple[ArcColumn, ArcColumn]

# Points, on the scale of `words.agreement`.
_CUSTOM = 2.5
"""For being the first two columns that could be ends."""
_SHARED_WORDS, _SHARED_NUMBERS = 5, 4
"""At most. Numbers are shared by chance more often."""

_FEW_NAMES = 6
_MOST_CANDIDATES = 24
_WHOLE_SAMPLE = 1000


class Pair(NamedTuple):
    tail: ArcColumn
    head: ArcColumn
    said: float
    """Points from headings and place."""
    shown: float
    """Points from the cells."""
    is_customary: bool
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


def ranked(fit: list[ArcColumn], has_spare: bool) -> list[Pair]:
    """The pairs, best first. With `has_spare`, the weights need none of these columns."""
    import random

    custom = _customary(fit, has_spare)
    named = [fit[index] for index in words.named_ends([column.name for column in fit]) or ()]
    marked = [column for column in fit if words.side_of(column.name) is not None]
    chosen = list(dict.fromkeys([*named, *chain(*custom), *marked, *fit]))[:_MOST_CANDIDATES]
    # Among so many rows, a few dozen names recur even if the graph is a path.
    rows = len(fit[0].cells())
    size = min(rows, max(_WHOLE_SAMPLE, 5 * isqrt(rows)))
    sample = np.array(sorted(random.Random(0).sample(range(rows), size)))

    @cache
    def names(column: ArcColumn) -> list[str]:
        return [text.removesuffix(".0") for text in column.cells()[sample].texts()]

    pairs = []
    for one, other in combinations([column for column in fit if column in chosen], 2):
        tail, head = tail_first(one, other)
        arcs = list(zip(names(tail), names(head), strict=True))
        kinds = {column.numeric_share > 0.9 for column in (one, other)}
        shown = _shared(arcs, True in kinds, size < rows)
        place = custom.get((one, other), 0)
        if (said := float(agreement(one, other))) < words.WEAK:
            said = max(said, place * (_proper(arcs) if shown else 0.4))
            said += bool(place) and are_alike(one, other)
            sides = {words.side_of(one.name), words.side_of(other.name)}
            said += 0 if sides == {None} else -words.WEAK if len(sides) == 1 else 0.5 * bool(shown)
            # A count of the rows shares numbers with any column.
            shown /= 2 if one.counts_rows != other.counts_rows else 1
        # Words beside numbers, with no name in common, count against a pair.
        pairs.append(Pair(tail, head, said, shown or 1 - len(kinds), bool(place), arcs))
    return sorted(pairs, key=lambda pair: -pair.points)


def agreement(one: ArcColumn, other: ArcColumn) -> int:
    return max(words.agreement(one.name, other.name), words.agreement(other.name, one.name))


def tail_first(one: ArcColumn, other: ArcColumn) -> Ends:
    """The name of either end is enough to tell which is which."""
    sides = words.side_of(one.name), words.side_of(other.name)
    lead = words.agreement(one.name, other.name) - words.agreement(other.name, one.name)
    if not lead and sides[0] != sides[1]:
        lead = -1 if sides[0] == words.HEAD or sides[1] == words.TAIL else 1
    return (other, one) if lead < 0 else (one, other)


def are_alike(one: ArcColumn, other: ArcColumn) -> bool:
    """Whether two headings seem made as a pair: x and y, or user_id and friend_id."""
    first, second = words.words_of(one.name), words.words_of(other.name)
    is_next = abs((one.number or 0) - (other.number or 0)) == 1
    return bool(agreement(one, other)) or (
        is_next and len(first) == len(second) > 1 and first[-1] == second[-1]
    )


def gives_way(pair: Pair, other: Pair) -> bool:
    """Whether a pair only describes the other's vertices: by other names, or by their kinds."""
    if set(pair.ends) & set(other.ends) or other.said < max(pair.said - 0.5, _CUSTOM):
        return False
    if not _determines(other, pair) or (other.shown <= 0 and other.said <= pair.said):
        return False
    ranks = [(-each.said, each.tail.number or 0) for each in (other, pair)]
    return ranks[0] < ranks[1] or not _determines(pair, other)


def _customary(fit: list[ArcColumn], has_spare: bool) -> dict[Ends, float]:
    """Points for a pair's place. A first column that counts the rows may be an end, or not."""
    plain = [column for column in fit if not _is_label(column, fit)]
    first, second, *more = plain if len(plain) > 1 else fit
    if not more or not first.counts_rows:
        return {(first, second): _CUSTOM}
    lead = 0 if has_spare or len(more) > 1 else 0.5
    return {(first, second): _CUSTOM / 2 + lead, (second, more[0]): _CUSTOM / 2 - lead}


def _is_label(column: ArcColumn, fit: list[ArcColumn]) -> bool:
    """Whether a column seems to tell the rows apart, and no more."""
    if (words.is_serial(column.name) and column.name.lower() != "id") or column.has_unix_times:
        return True
    is_id = "".join(words.words_of(column.name)).endswith("id") and column.is_unique
    return is_id and not any(are_alike(column, each) for each in fit if each is not column)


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
    proper = _proper(arcs)
    if not are_numbers:
        return proper * (2 + (_SHARED_WORDS - 2) * max(shares))
    # Small numbers turn up anywhere, so each column must hold the other's, and several.
    return proper * _SHARED_NUMBERS * shares[0] * shares[1] * min(common / _FEW_NAMES, 1)


def _proper(arcs: list[tuple[str, str]]) -> float:
    """From 1 down to 0, as more of the arcs are loops."""
    return (sum(tail != head for tail, head in arcs) / len(arcs)) ** 2


def _determines(one: Pair, other: Pair) -> bool:
    meanings = {
        names
        for arcs in zip(one.arcs, other.arcs, strict=True)
        for names in zip(*arcs, strict=True)
    }
    return len(meanings) == len(dict(meanings))
