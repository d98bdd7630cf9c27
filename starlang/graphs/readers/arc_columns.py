"""A column of a table of arcs, or an attribute of edges, with tests on a sample of its cells."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from starlang.base.errors import did_you_mean
from starlang.data.cells import Cells
from starlang.data.dates import date_parts
from starlang.data.intake import quote
from starlang.data.numbers import is_number, natural_numbers
from starlang.graphs.readers.intake import GraphIntake, GraphRows
from starlang.graphs.readers.words import simplified

SAMPLE = 200

# Seconds since 1970, from 1989 to 2033. A clock may also count thousandths, and so on.
_UNIX_TIME = re.compile(r"([6-9]\d{8}|1\d{9})(\d{3}){0,3}(\.\d+)?")
_TIME_OF_DAY = re.compile(r"(?i)\d\d?:\d\d(:[\d.]+)?( ?[ap]m)?")


@dataclass(frozen=True, eq=False)
class ArcColumn:
    name: str
    cells: Callable[[], Cells]
    number: int | None = None
    """Its position in a table, from 1, by which a flag may choose it too."""

    def __str__(self) -> str:
        if self.number is None:
            return f"attribute {quote(self.name)}"
        return f"column {self.number if self.is_unnamed or not self.name else quote(self.name)}"

    @property
    def is_unnamed(self) -> bool:
        return self.name == str(self.number)

    @cached_property
    def written(self) -> list[str]:
        """The first cells that are not empty."""
        cells = self.cells()
        texts = list(filter(None, cells[:SAMPLE].texts()))
        return texts or cells[~cells.empty][:SAMPLE].texts()

    @cached_property
    def numeric_share(self) -> float:
        return sum(map(is_number, self.written)) / max(len(self.written), 1)

    @cached_property
    def _steps(self) -> set[int]:
        """From each cell to the next, if there are several and all are counts."""
        numbers = natural_numbers(self.written)
        is_whole = len(numbers) == len(self.written) > 2
        return set(np.diff(np.array(numbers, object))) if is_whole else {0}

    @property
    def counts_rows(self) -> bool:
        return self._steps == {1}

    @property
    def ascends(self) -> bool:
        """As the numbers of rows do after some were filtered out."""
        return min(self._steps) > 0

    @property
    def is_unique(self) -> bool:
        return len(set(self.written)) == len(self.written)

    @property
    def has_fractions(self) -> bool:
        return any(re.fullmatch(r"[-+]?\d*[.,]\d*[1-9]0*", text) for text in self.written)

    @property
    def has_dates(self) -> bool:
        return bool(self.written) and all(map(date_parts, self.written))

    @property
    def has_times_of_day(self) -> bool:
        return bool(self.written) and all(map(_TIME_OF_DAY.fullmatch, self.written))

    @property
    def has_unix_times(self) -> bool:
        """Readings of a clock lie close together, and are not round as large weights tend to be."""
        if not self.written or not all(map(_UNIX_TIME.fullmatch, self.written)):
            return False
        times = list(map(float, self.written))
        is_round = all(len(text.rstrip("0.")) < 5 for text in self.written)
        return max(times) < 2 * min(times) and not is_round


def columns_of(rows: GraphRows, names: Sequence[str]) -> list[ArcColumn]:
    return [ArcColumn(name, partial(rows.column, k), k + 1) for k, name in enumerate(names)]


def find_column(
    columns: Sequence[ArcColumn], wanted: str, use: str, intake: GraphIntake
) -> ArcColumn:
    """The column that a flag gives by name or by number."""
    tests: list[Callable[[ArcColumn], bool]] = [
        lambda column: column.name == wanted,
        lambda column: simplified(column.name) == simplified(wanted) != "",
        lambda column: str(column.number or "") == wanted != "",
    ]
    for test in tests:
        if chosen := next(filter(test, columns), None):
            return chosen
    advice = did_you_mean(wanted, (column.name for column in columns))
    choices = f"Choose from: {listed(columns)}." if columns else "The arcs have none."
    raise intake.fault(f"no column or attribute of {use} is '{wanted}'. {choices} {advice}".strip())


def listed(columns: Sequence[ArcColumn]) -> str:
    names = [str(each) if each.is_unnamed or not each.name else each.name for each in columns[:12]]
    return ", ".join(name[:60] for name in names) + (", ..." if len(columns) > 12 else "")
