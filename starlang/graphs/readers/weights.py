"""Which column or attribute holds the weights."""

import re
from collections.abc import Sequence
from contextlib import suppress

from starlang.base.errors import InputError
from starlang.base.feedback import listening
from starlang.data.intake import quote
from starlang.graphs.readers.arc_columns import ArcColumn, find_column, listed
from starlang.graphs.readers.directions import bears_on_arcs
from starlang.graphs.readers.draft import Weights
from starlang.graphs.readers.entries import SPREADSHEET_ERROR, read_weights
from starlang.graphs.readers.intake import GraphIntake
from starlang.graphs.readers.words import (
    VALUE_NAMES,
    WEIGHT_NAMES,
    is_measure,
    is_serial,
    mentions_measure,
    side_of,
    simplified,
    words_of,
)

_CURRENCY = r"(?:[$€£¥₹₽]|EUR|USD|GBP|CHF|JPY|CNY|INR|RUB|CAD|AUD)"
_AMOUNT = rf"{_CURRENCY} ?[\d.,]+|[\d.,]++ ?({_CURRENCY}|%|(?!(st|nd|rd|th)$)[a-z]{{1,7}})"
_QUANTITY = rf"{_AMOUNT}|\d+/\d+|(\d+ days?,? )?\d+:\d\d(:[\d.]+)?"
# The last word of a heading whose numbers tell which, when or where, and not how much.
_NO_AMOUNT = re.compile(
    r"(?!paid|bid)\w*id|key|no|nr|code|timestamp|ts|date(time)?|year|epoch|created|updated"
    "|month|lat|latitude|lon|lng|longitude|zip|e?type|class|category|layer|line|version"
)
# In fewer rows than this, weights may well happen to be 1, 2, 3.
_FEWEST_COUNTED = 4


def weigh(columns: Sequence[ArcColumn], intake: GraphIntake) -> Weights:
    return weights_in(choose_weight(columns, intake), intake)


def weights_in(column: ArcColumn | None, intake: GraphIntake) -> Weights:
    if column is None:
        return Weights()
    return read_weights(column.cells(), intake)._replace(origin=str(column))


def named_weight(columns: Sequence[ArcColumn], intake: GraphIntake) -> ArcColumn | None:
    """The column that `--weight` names, else the one whose name says that it holds weights."""
    if intake.weight is not None:
        return find_column(columns, intake.weight, "weights", intake)
    names = [simplified(column.name) for column in columns]
    for name in filter(names.__contains__, WEIGHT_NAMES):
        column = columns[names.index(name)]
        if name != "time" or not (column.has_dates or column.has_unix_times):
            return column
    return None


def choose_weight(
    columns: Sequence[ArcColumn], intake: GraphIntake, first_end: int = 0, doubt: str = ""
) -> ArcColumn | None:
    """`first_end` is the number of the first column of vertices. `doubt` adds to an error."""
    if intake.unweighted:
        # The column still tells which arcs are infinite.
        with listening(None), suppress(InputError):
            return named_weight(columns, intake) or _only_amount(columns, intake, first_end, doubt)
        return None
    chosen = named_weight(columns, intake) or _only_amount(columns, intake, first_end, doubt)
    if chosen and chosen.number and intake.weight in (None, chosen.name):
        twins = [each for each in columns if simplified(each.name) == simplified(chosen.name) != ""]
        if len(twins) > 1 and chosen is twins[0]:
            intake.remark(
                f"the weights are from column {chosen.number}, {quote(chosen.name)}. "
                f"For {quote(twins[1].name)} in column {twins[1].number}, "
                f"give --weight {twins[1].number}."
            )
    return chosen


def _only_amount(
    columns: Sequence[ArcColumn], intake: GraphIntake, first_end: int, doubt: str
) -> ArcColumn | None:
    columns = [column for column in columns if not is_serial(column.name)]
    labels = [column for column in columns if _is_no_amount(column, first_end)]
    left = [column for column in columns if column not in labels]
    # A column with a few numbers, or with units, still beats none: it gives errors, not ones.
    numeric = [column for column in left if column.numeric_share >= 0.5]
    if not numeric:
        is_third = len(left) == 1 and left[0].is_unnamed
        numeric = [each for each in left if is_third or each.numeric_share or _has_quantities(each)]
    elif not any(mentions_measure(column.name) for column in numeric):
        numeric += [column for column in left if column not in numeric and _is_measured(column)]
    measures = [column for column in numeric if mentions_measure(column.name)]
    if len(measures) == 1 and is_measure(measures[0].name) and measures[0].numeric_share:
        return measures[0]
    numeric = [column for column in numeric if not column.has_unix_times] or numeric
    if len(numeric) > 1:
        raise intake.fault(
            f"the weights could be any of {listed(numeric)}. "
            f"Choose one with --weight, or give --unweighted. {doubt}".strip()
        )
    if numeric and numeric[0].has_unix_times and not measures:
        raise intake.fault(
            f"{numeric[0]} could hold weights, or times since 1970. "
            f"Give --weight {numeric[0].number or numeric[0].name} or --unweighted."
        )
    if not numeric and (
        passed := [each for each in labels if each.numeric_share and not bears_on_arcs(each)]
    ):
        intake.warn(
            f"the numbers under {listed(passed)} look like ids, times or kinds, so each arc "
            "weighs 1. If they are weights, give --weight."
        )
    elif numeric and numeric[0].name.isdigit() and _is_rising(numeric[0]):
        doing = "counts the rows" if numeric[0].counts_rows else "rises with the rows"
        intake.warn(
            f"{numeric[0]} {doing}, and is read as their weights. "
            "If it only numbers them, give --unweighted."
        )
    elif columns and not numeric:
        intake.remark(f"there are no numbers under {listed(columns)}, so each arc weighs 1")
    return numeric[0] if numeric else None


def _is_no_amount(column: ArcColumn, first_end: int) -> bool:
    """Whether a column's numbers, if it has any, tell which, when or where."""
    name = column.name
    if simplified(name) == "time":
        return True
    if column.is_unnamed and (column.number or 0) > first_end:
        return False
    if mentions_measure(name) or simplified(name) in (*VALUE_NAMES, "c", "d", "label"):
        return False
    if _NO_AMOUNT.fullmatch("".join(words_of(name)[-1:])):
        return True
    if bears_on_arcs(column) and {*column.written} <= {"-1", "0", "1", "0.0", "1.0"}:
        return True
    if side_of(name) is not None and column.has_times_of_day:
        return True
    if column.number and column.number < first_end and column.ascends:
        return column.counts_rows or _is_rising(column)
    return _is_count(column) and not name.isdigit()


def _is_count(column: ArcColumn) -> bool:
    return column.counts_rows and len(column.written) >= _FEWEST_COUNTED


def _is_rising(column: ArcColumn) -> bool:
    """As ids do, even with gaps."""
    return _is_count(column) or (column.ascends and len(column.written) >= 2 * _FEWEST_COUNTED)


def _is_measured(column: ArcColumn) -> bool:
    """Whether a column was surely meant to hold numbers, as its name or its units show."""
    texts = column.written
    if mentions_measure(column.name) and any(re.search(r"\d|^#", text) for text in texts):
        return True
    return bool(texts) and all(re.fullmatch(_AMOUNT, text) for text in texts)


def _has_quantities(column: ArcColumn) -> bool:
    texts = column.written
    failed = bool(texts) and all(map(SPREADSHEET_ERROR.fullmatch, texts))
    several = any(text.startswith("labels ") and re.search(r"\d", text) for text in texts)
    has_units = any(re.fullmatch(_QUANTITY, text) for text in texts)
    return failed or several or has_units or _is_measured(column)
