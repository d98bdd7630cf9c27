"""Which two columns of a table hold the tails and the heads.

Each pair of columns earns points. The best must lead clearly, unless its rivals only describe the
same vertices.
"""

from itertools import pairwise

from starlang.graphs.readers import words
from starlang.graphs.readers.columns import SAMPLE, ArcColumn, find_column
from starlang.graphs.readers.directions import is_flag
from starlang.graphs.readers.formats.pairs import (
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
# Points from the cells: for more than a stray name in common, and for words that are well shared.
_SOME, _MANY = 0.2, 2.5


def choose(columns: list[ArcColumn], intake: GraphIntake) -> Ends:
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
    are_numbers = all(column.numeric_share >= 0.5 for column in left[:2])
    if len(columns) == 2 or (is_bare and are_numbers and not left[0].counts_rows):
        return tail_first(*left[:2])
    fit = _candidates(left)
    if len(fit) == 2 and agreement(*fit) >= words.WEAK:
        return tail_first(*fit)
    has_spare = any(column.numeric_share for column in columns if column not in fit)
    pairs = ranked(fit, has_spare)
    numeric = [column for column in columns[2:] if column.numeric_share >= 0.5]
    if is_bare and weight is None and numeric == columns[2:3]:
        return _as_usual(columns, pairs, intake)
    top = pairs[:_FINALISTS]
    best, *rivals = [pair for pair in top if not any(gives_way(pair, each) for each in top)] or top
    doubts = [pair for pair in rivals if pair.points > max(best.points - _CLEAR_LEAD, _CLEAR_LEAD)]
    is_named = agreement(*best.ends) >= words.WEAK
    if not (doubts or is_named):
        # Heads in a series, such as "friend1" and "friend2", have equal claims.
        doubts = [
            p
            for p in pairs
            if p.tail is best.tail
            and p.shown > _SOME
            and agreement(best.head, p.head) >= words.WEAK
        ]
    if not (doubts or is_named):
        doubts = _despite_lead(best, pairs, is_full=len(fit) == 3 and not has_spare)
    if doubts:
        raise intake.fault(f"the arcs could run {best}, or {doubts[0]}. Say which.")
    if not (is_named or is_bare) and len(best.arcs) > 2:
        _mention_doubts(best, rivals, intake)
    return best.ends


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
    is_index = not column.name and column.counts_rows
    is_patchy = bool(column.cells()[:SAMPLE].empty.mean() > 0.5)
    return is_amount or is_index or is_patchy or is_flag(column)


def _as_usual(columns: list[ArcColumn], pairs: list[Pair], intake: GraphIntake) -> Ends:
    """With no header, "tail head weight" is so usual that another reading only gets a mention."""
    found = {pair.ends: pair for pair in pairs}
    usual, other = map(found.get, pairwise(columns[:3]))
    is_odd = columns[0].counts_rows or (usual is not None and usual.shown < 0)
    if is_odd and usual and other and other.shown > 2 * max(usual.shown, 0):
        intake.warn(f"if column 1 only labels the rows, the arcs run {other}")
    return columns[0], columns[1]


def _despite_lead(best: Pair, pairs: list[Pair], is_full: bool) -> list[Pair]:
    """Where headings say little, neither place alone nor cells alone may overrule the other.

    With `is_full`, there are just three columns for the ends and the weight.
    """
    if best.is_customary and is_full and are_alike(*best.ends):
        return []
    if best.shown <= 0:
        return [pair for pair in pairs if pair.shown > _SOME]
    if best.is_customary:
        return []
    usual = [pair for pair in pairs if pair.is_customary and (pair.shown >= 0 or is_full)]
    if best.tail.numeric_share > 0.9:
        return usual if is_full or best.shown < _CLEAR_LEAD else []
    return usual if best.shown < _MANY else []


def _mention_doubts(best: Pair, rivals: list[Pair], intake: GraphIntake) -> None:
    """The headings did not settle it, so say what else speaks against the pair."""
    taken, advice = f"the arcs are taken to run from {best.tail} to {best.head}", "--ends FROM,TO"
    third = [pair for pair in rivals if pair.shown >= _MANY and {*pair.ends} & {*best.ends}]
    if best.shown <= 0:
        intake.warn(f"{taken}, though they seem to share no vertex. To choose, give {advice}.")
    elif best.tail.numeric_share > 0.9:
        if not best.is_customary:
            intake.warn(f"{taken}, as they share the most numbers. To choose, give {advice}.")
    elif third:
        intake.warn(f"{taken}, though they could also run {third[0]}")
