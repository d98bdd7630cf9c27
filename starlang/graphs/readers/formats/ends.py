"""Which two columns of a table hold the tails and the heads.

Each pair of columns earns points. The best must lead clearly, unless its rivals only describe the
same vertices.
"""

import re
from itertools import pairwise

from starlang.data.intake import quote
from starlang.data.numbers import natural_numbers
from starlang.graphs.readers import words
from starlang.graphs.readers.arc_columns import SAMPLE, ArcColumn, find_column
from starlang.graphs.readers.directions import is_flag
from starlang.graphs.readers.formats.end_scores import (
    Ends,
    Pair,
    agreement,
    are_alike,
    gives_way,
    ranked,
    tail_first,
)
from starlang.graphs.readers.intake import GraphIntake
from starlang.graphs.readers.weights import named_weight

_CLEAR_LEAD = 1
_FINALISTS = 8
# Cytoscape's name for an edge.
_INTERACTION = re.compile(r"[^()]+ \([^()]+\) [^()]+")
# Points from the cells: for more than a stray name in common, and for words that are well shared.
_SOME, _MANY = 0.2, 2.5


def choose(columns: list[ArcColumn], intake: GraphIntake) -> Ends:
    if intake.ends:
        tail, head = (find_column(columns, name, "vertices", intake) for name in intake.ends)
        if tail is head:
            raise intake.fault(f"--ends needs two columns, and has {tail} twice")
        return tail, head
    tail, head = _by_evidence(columns, intake)
    if agreement(tail, head) < words.WEAK:
        _heed_headings(tail, head, columns, intake)
    return tail, head


def _heed_headings(
    tail: ArcColumn, head: ArcColumn, columns: list[ArcColumn], intake: GraphIntake
) -> None:
    """Headings that make no pair may still speak against the choice."""
    taken = f"the arcs are taken to run from {tail} to {head}"
    leanings = words.leaning_of(tail.name), words.leaning_of(head.name)
    measures = [end for end in (tail, head) if words.is_measure(end.name) and end.numeric_share]
    if measures:
        intake.warn(f"{taken}, though {measures[0]} sounds like a measure")
    elif leanings in ((words.HEAD, None), (None, words.TAIL), (words.HEAD, words.TAIL)):
        intake.warn(f"{taken}. If they run the other way, give --ends {head.number},{tail.number}.")
    elif (
        (tail.name + head.name).lower() == "xy" and tail is not columns[0] and columns[0].is_unique
    ):
        intake.warn(f"{taken}, though these may be the coordinates of {columns[0]}")


def _by_evidence(columns: list[ArcColumn], intake: GraphIntake) -> Ends:
    weight = named_weight(columns, intake)
    left = [column for column in columns if column is not weight]
    if len(left) < 2:
        raise intake.fault(f"beside {weight}, an arc needs columns for its tail and its head")
    is_bare = all(column.is_unnamed for column in columns)
    are_numbers = all(column.numeric_share >= 0.5 for column in left[:2])
    if len(columns) == 2 or (is_bare and are_numbers and not _stands_apart(left)):
        if len(columns) > 3 and len(left) > 2:
            _mention_later_pair(left[:3], intake)
        return tail_first(*left[:2])
    fit = _candidates(left)
    if len(fit) == 2 and agreement(*fit) >= words.WEAK:
        return tail_first(*fit)
    has_spare = any(column.numeric_share for column in columns if column not in fit)
    pairs, is_full = ranked(fit, has_spare), len(fit) == 3 and not has_spare
    numeric = [column for column in columns[2:] if column.numeric_share >= 0.5]
    if is_bare and weight is None and numeric == columns[2:3]:
        return _as_usual(columns, pairs, intake)
    top = pairs[:_FINALISTS]
    best, *rivals = [pair for pair in top if not any(gives_way(pair, each) for each in top)] or top
    doubts = [pair for pair in rivals if pair.points > max(best.points - _CLEAR_LEAD, _CLEAR_LEAD)]
    is_named = agreement(*best.ends) >= words.WEAK
    if best.is_customary and is_full and are_alike(*best.ends):
        doubts = [pair for pair in doubts if are_alike(*pair.ends)]
    elif not (doubts or is_named):
        doubts = _despite_lead(best, pairs, is_full)
    if not (doubts or is_named):
        doubts = _in_series(best, pairs)
    if doubts:
        raise intake.fault(f"the arcs could run {best}, or {doubts[0]}. Say which.")
    if not is_named and best.shown <= 0:
        _refuse_other_table(best, columns, intake)
    if not (is_named or is_bare) and len(best.arcs) > 2:
        _mention_doubts(best, rivals, intake)
    return best.ends


def _mention_later_pair(columns: list[ArcColumn], intake: GraphIntake) -> None:
    """A time or a layer may stand before the ends."""
    found = {pair.ends: pair for pair in ranked(columns, True)}
    usual, other = (found[ends] for ends in pairwise(columns))
    if other.shown > max(2 * usual.shown, _SOME):
        intake.warn(f"if column 1 only labels the rows, the arcs run {other}")


def _stands_apart(columns: list[ArcColumn]) -> bool:
    """Whether the first of some columns of numbers could be a serial number, a time or a layer."""
    first, second = (natural_numbers(column.written) for column in columns[:2])
    is_above = min(first, default=0) > max(second, default=0) and first == sorted(first)
    is_clock = columns[0].has_unix_times and not columns[1].has_unix_times
    is_layer = len(set(first)) == 1 and len(columns) > 3
    return columns[0].counts_rows or is_above or is_clock or is_layer


def _refuse_other_table(best: Pair, columns: list[ArcColumn], intake: GraphIntake) -> None:
    """No two columns share a name. That may be a bipartite graph, or no list of arcs at all."""
    for column in columns:
        if column.written and all(map(_INTERACTION.fullmatch, column.written)):
            raise intake.fault(
                f"{column} holds both ends of an arc, as in {quote(column.written[0])}. "
                "Give tails and heads a column each."
            )
    if fractions := [column for column in best.ends if column.has_fractions]:
        raise intake.fault(
            f"no two columns seem to hold tails and heads: {fractions[0]} has fractions. "
            "If two do, give --ends FROM,TO."
        )


def _candidates(columns: list[ArcColumn]) -> list[ArcColumn]:
    """The columns that could name vertices. Under "from" and "to", only times could not."""
    named = words.named_ends([column.name for column in columns], words.FIRM) or ()
    fit = [
        column
        for index, column in enumerate(columns)
        if not _is_time(column) and (index in named or not _names_nothing(column))
    ]
    return fit if len(fit) > 1 else [columns[index] for index in named or (0, 1)]


def _is_time(column: ArcColumn) -> bool:
    is_stamp = "time" in column.name.lower() and column.has_unix_times
    return is_stamp or column.has_dates or column.has_times_of_day


def _names_nothing(column: ArcColumn) -> bool:
    is_amount = column.numeric_share > 0 and (words.is_amount(column.name) or column.has_fractions)
    is_serial = words.is_serial(column.name) and column.name.lower() not in ("id", "index")
    is_index = is_serial and column.ascends
    is_patchy = column.cells()[:SAMPLE].empty.mean() > 0.5 and words.side_of(column.name) is None
    return is_amount or is_index or is_patchy or is_flag(column)


def _as_usual(columns: list[ArcColumn], pairs: list[Pair], intake: GraphIntake) -> Ends:
    """With no header, "tail head weight" is so usual that another reading only gets a mention."""
    found = {pair.ends: pair for pair in pairs}
    usual, other = map(found.get, pairwise(columns[:3]))
    is_odd = usual is not None and (columns[0].counts_rows or usual.shown <= 0)
    if is_odd and usual and other and other.shown > 2 * max(usual.shown, 0):
        is_label = columns[0].is_unique and usual.shown <= 0 and other.shown > _MANY
        if is_label or columns[0].has_unix_times:
            raise intake.fault(f"the arcs could run {other}, or {usual}. Say which.")
        intake.warn(f"if column 1 only labels the rows, the arcs run {other}")
    elif usual and usual.shown <= 0 and columns[0].counts_rows and len(usual.arcs) > 3:
        intake.warn("column 1 counts the rows and shares no vertex with column 2: are these arcs?")
    return columns[0], columns[1]


def _in_series(best: Pair, pairs: list[Pair]) -> list[Pair]:
    """Heads such as "friend1" and "friend2" have equal claims."""
    alike = [
        pair for pair in pairs if pair is not best and agreement(best.head, pair.head) >= words.WEAK
    ]
    return [pair for pair in alike if pair.tail is best.tail and pair.shown > _SOME]


def _despite_lead(best: Pair, pairs: list[Pair], is_full: bool) -> list[Pair]:
    """Where headings say little, neither place alone nor cells alone may overrule the other.

    With `is_full`, there are just three columns for the ends and the weight.
    """
    if best.shown <= 0:
        return [pair for pair in pairs if pair.shown > _SOME]
    if best.is_customary:
        # Custom takes the next column for the head, and that may only count or weigh the arcs.
        is_weak = not is_full and (best.head.counts_rows or best.shown < _CLEAR_LEAD)
        better = [pair for pair in pairs if pair.shown > best.shown + _SOME]
        return [pair for pair in better if is_weak and best.tail in pair.ends]
    usual = [pair for pair in pairs if pair.is_customary and (pair.shown >= 0 or is_full)]
    if best.tail.numeric_share > 0.9:
        return usual if is_full or best.shown < _CLEAR_LEAD else []
    return usual if best.shown < _MANY else []


def _mention_doubts(best: Pair, rivals: list[Pair], intake: GraphIntake) -> None:
    """The headings did not settle it, so say what else speaks against the pair."""
    taken, advice = f"the arcs are taken to run from {best.tail} to {best.head}", "--ends FROM,TO"
    least = min(_MANY, best.shown + _SOME)
    third = [pair for pair in rivals if pair.shown >= least and {*pair.ends} & {*best.ends}]
    if best.shown <= 0:
        intake.warn(f"{taken}, though they seem to share no vertex. To choose, give {advice}.")
    elif best.tail.numeric_share > 0.9 and not best.is_customary:
        intake.warn(f"{taken}, as they share the most numbers. To choose, give {advice}.")
    elif third:
        intake.warn(f"{taken}, though they could also run {third[0]}")
