"""The values that are given for one parameter, before a code is chosen for them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from starlang.base.errors import InputError
from starlang.base.numbers import unscale
from starlang.data.column import Column
from starlang.data.kinds import ColumnKind

Problem = str | Callable[[int, int], str]
"""What is wrong with a value, or how to say that from its field and its row."""


@dataclass(frozen=True)
class InputValues:
    columns: Sequence[Column]
    """One for each field of a row."""
    origin: str
    place: Callable[[int, int], str]
    """Where the value in a field and a row came from."""
    picture: tuple[int, int] | None = None
    least_bits: int = 1
    is_plain: bool = False
    """Whether it is a table or word of whole numbers with no code. All such share one width."""
    headings: tuple[str, ...] = ()
    """Those of the columns, if they come from records."""
    cache: dict[object, Any] | None = None
    """Where its table may be kept for another run."""

    @property
    def rows(self) -> int:
        return len(self.columns[0].values)

    def refuse(self, is_bad: Callable[[Column], Any], problem: Problem) -> None:
        """Raises for the first value that `is_bad` marks, if there is one."""
        for field, column in enumerate(self.columns):
            bad = is_bad(column)
            if bad is not None and bad is not False and self.rows and np.any(bad):
                row = int(np.argmax(bad))
                cause = problem if isinstance(problem, str) else problem(field, row)
                raise InputError(f"{self.place(field, row)}: {_shown(column, row)} {cause}")

    def refuse_gaps(self) -> None:
        if all(column.missing is None and column.infinite is None for column in self.columns):
            return
        self.refuse(lambda column: column.missing, "is missing")
        self.refuse(lambda column: column.infinite, "fits no code but that of a graph's weights")

    def in_order_of(self, other: "InputValues", what: str) -> "InputValues":
        """These values, with their fields in the order of the other's headings if they match."""
        mine, wanted = ([*map(str.casefold, each.headings)] for each in (self, other))
        if all(own == at or own not in wanted for own, at in zip(mine, wanted, strict=False)):
            return self
        if sorted(mine) != sorted(wanted) or len({*mine}) < len(mine):
            raise InputError(f"{what} has {self.origin}, and its code has {other.origin}")
        order = [mine.index(heading) for heading in wanted]
        return replace(
            self,
            columns=[self.columns[at] for at in order],
            place=lambda field, row: self.place(order[field], row),
            headings=other.headings,
            cache=None,
        )


def _shown(column: Column, row: int) -> str:
    value = column.values[row]
    if column.missing is not None and column.missing[row]:
        return "a value"
    if column.infinite is not None and column.infinite[row]:
        return "inf"
    if column.kind is ColumnKind.CATEGORY:
        return f"'{column.categories[value][:40]}'"
    if column.kind is ColumnKind.DATE:
        return str(np.datetime64(int(value), "D"))
    text = str(unscale(value, column.decimals))
    return text if len(text) <= 40 else f"{text[:37]}..."


def rows_of(column: Column, rows: Any) -> Column:
    """Those of its rows that `rows` picks."""

    def marks(whole: Any) -> Any:
        return None if whole is None or not whole[rows].any() else whole[rows]

    missing, infinite = marks(column.missing), marks(column.infinite)
    return replace(column, values=column.values[rows], missing=missing, infinite=infinite)
