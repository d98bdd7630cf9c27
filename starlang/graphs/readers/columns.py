"""Weights in text, and which column or attribute holds them."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from starlang.base.errors import did_you_mean
from starlang.data.cells import Cells
from starlang.data.intake import quote
from starlang.data.numbers import is_number, read_scaled
from starlang.graphs.readers.draft import Weights
from starlang.graphs.readers.intake import GraphIntake, GraphRows

WEIGHT_NAMES = ("weight", "cost", "length", "distance", "dist", "time")
"""In order of preference."""

SERIAL_NAMES = frozenset(
    ["", "id", "index", "key", "edgeid", "arcid", "linkid", "unnamed0", "no", "nr", "serial"]
)
"""Columns that number the arcs. They are never taken for weights unasked."""

INFINITE = frozenset(sign + word for sign in ("", "+") for word in ("inf", "infinity", "∞"))
NO_ARC = INFINITE | {"", "-", "–", "—", "na", "n/a", "nan"}
"""What a dense matrix may hold where there is no arc, in lower case."""

_SAMPLE = 200
_MEASURES = re.compile(
    r"(?<![a-z])(weight|cost|length|dist(ance)?|duration|delay|latency|price|fare|toll|capacity"
    r"|km|kilomet(re|er)|met(re|er)|mile|min(ute)?|hour|sec(ond)?|ms|travel.?time)s?(?![a-z])"
)
_CURRENCY = r"(?:[$€£¥₹₽]|EUR|USD|GBP|CHF|JPY|CNY|INR|RUB|CAD|AUD)"
_AMOUNT = re.compile(
    rf"{_CURRENCY} ?[\d.,]+|[\d.,]++ ?({_CURRENCY}|%|(?!(st|nd|rd|th)$)[a-z]{{1,7}})"
)
_QUANTITY = re.compile(rf"{_AMOUNT.pattern}|\d+/\d+|(\d+ days?,? )?\d+:\d\d(:[\d.]+)?")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class ArcColumn(NamedTuple):
    name: str
    cells: Callable[[], Cells]
    number: int | None = None
    """Its position in a table, from 1, by which `--weight` may choose it too."""

    def __str__(self) -> str:
        if self.number is None:
            return f"attribute {quote(self.name)}"
        return f"column {self.number if self.is_unnamed else quote(self.name)}"

    @property
    def is_unnamed(self) -> bool:
        return self.name == str(self.number)


def is_entry(text: str) -> bool:
    """Whether a dense matrix may hold this."""
    return text.lower() in NO_ARC or is_number(text)


def read_weights(cells: Cells, intake: GraphIntake) -> Weights:
    """The weights of a list of arcs. Each must be a number or infinite, unless none is wanted."""
    if not intake.unweighted:
        advice = "With --unweighted, each arc weighs 1."
        return Weights(*read_scaled(cells, "the weight", advice, INFINITE))
    infinite = np.isin(cells.octets[cells.starts], list("+iI∞".encode()))
    infinite[infinite] = [text.lower() in INFINITE for text in cells[infinite].texts()]
    return Weights(None, infinite)


def columns_of(rows: GraphRows, names: Sequence[str]) -> list[ArcColumn]:
    return [ArcColumn(name, partial(rows.column, k), k + 1) for k, name in enumerate(names)]


def simplified(name: str) -> str:
    """A heading without its letter case, punctuation and unit: "Cost (€)" is "cost"."""
    return re.sub(r"(?<=.)[(\[].*|[\W_]", "", name.casefold())


def named_weight(columns: Sequence[ArcColumn], intake: GraphIntake) -> ArcColumn | None:
    """The column that `--weight` names, else the one whose name says that it holds weights."""
    wanted = intake.weight
    if wanted is None:
        names = [simplified(column.name) for column in columns]
        return next((columns[names.index(name)] for name in WEIGHT_NAMES if name in names), None)
    tests: list[Callable[[ArcColumn], bool]] = [
        lambda column: column.name == wanted,
        lambda column: simplified(column.name) == simplified(wanted) != "",
        lambda column: str(column.number or "") == wanted != "",
    ]
    for test in tests:
        if chosen := next(filter(test, columns), None):
            return chosen
    advice = did_you_mean(wanted, (column.name for column in columns))
    choices = f"Choose from: {_listed(columns)}." if columns else "The arcs have none."
    raise intake.fault(
        f"no column or attribute of weights is '{wanted}'. {choices} {advice}".strip()
    )


def weigh(columns: Sequence[ArcColumn], intake: GraphIntake, doubt: str = "") -> Weights:
    """The weights, if there are any, and where they are from. `doubt` adds to an error."""
    if intake.unweighted:
        return Weights()
    chosen = named_weight(columns, intake) or _only_numeric(columns, intake, doubt)
    if chosen and chosen.number and intake.weight in (None, chosen.name):
        twins = [each for each in columns if simplified(each.name) == simplified(chosen.name) != ""]
        if len(twins) > 1 and chosen is twins[0]:
            intake.remark(
                f"the weights are from column {chosen.number}, {quote(chosen.name)}. "
                f"For {quote(twins[1].name)} in column {twins[1].number}, "
                f"give --weight {twins[1].number}."
            )
    return (
        read_weights(chosen.cells(), intake)._replace(origin=str(chosen)) if chosen else Weights()
    )


def numeric_share(cells: Cells) -> float:
    """How many of the first cells that are not empty hold numbers, from 0 to 1."""
    sample = cells[:_SAMPLE].texts()
    if not any(sample):
        sample = cells[~cells.empty][:_SAMPLE].texts()
    return sum(map(is_number, sample)) / max(sum(map(bool, sample)), 1)


def _only_numeric(
    columns: Sequence[ArcColumn], intake: GraphIntake, doubt: str
) -> ArcColumn | None:
    if len(columns) == 1 and columns[0].is_unnamed:
        return columns[0]
    columns = [column for column in columns if simplified(column.name) not in SERIAL_NAMES]
    shares = [(column, numeric_share(column.cells())) for column in columns]
    # A column with a few numbers, or with units, still beats none: it gives errors, not ones.
    numeric = [column for column, share in shares if share >= 0.5]
    if not numeric:
        numeric = [column for column, share in shares if share or _has_quantities(column)]
    elif not any(map(_names_a_measure, numeric)):
        numeric = [column for column, share in shares if share >= 0.5 or _is_measured(column)]
    if len(numeric) > 1:
        raise intake.fault(
            f"the weights could be any of {_listed(numeric)}. "
            f"Choose one with --weight, or give --unweighted. {doubt}".strip()
        )
    if columns and not numeric:
        intake.remark(f"there are no numbers under {_listed(columns)}, so each arc weighs 1")
    return numeric[0] if numeric else None


def is_measure(name: str) -> bool:
    """Whether a heading is just the name of a measure, such as "km", and so heads no vertices."""
    return bool(_MEASURES.fullmatch(simplified(name)))


def _names_a_measure(column: ArcColumn) -> bool:
    return bool(_MEASURES.search(column.name.casefold()))


def _is_measured(column: ArcColumn) -> bool:
    """Whether a column was surely meant to hold numbers, as its name or its units show."""
    texts = _written(column)
    if _names_a_measure(column) and any(re.search(r"\d|^#", text) for text in texts):
        return True
    return bool(texts) and all(map(_AMOUNT.fullmatch, texts))


def _has_quantities(column: ArcColumn) -> bool:
    texts = _written(column)
    failed = bool(texts) and all(map(_SPREADSHEET_ERROR.fullmatch, texts))
    return failed or any(map(_QUANTITY.fullmatch, texts)) or _is_measured(column)


def _written(column: ArcColumn) -> list[str]:
    return list(filter(None, column.cells()[:_SAMPLE].texts()))


def _listed(columns: Sequence[ArcColumn]) -> str:
    names = [str(column) if column.is_unnamed else column.name for column in columns[:12]]
    return ", ".join(name[:60] for name in names) + (", ..." if len(columns) > 12 else "")
