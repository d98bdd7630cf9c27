"""Tell a record from a title or a footnote, by the kinds of cell that the table's records have."""

from collections import Counter

from starlang.data.column import MISSING
from starlang.data.dates import date_parts
from starlang.data.kinds import ColumnKind
from starlang.data.numbers import is_number


def is_value(text: str) -> bool:
    return is_number(text) or date_parts(text) is not None


def is_word(text: str) -> bool:
    """Whether it is neither a number, a date nor a missing value."""
    return text.lower() not in MISSING and not is_value(text)


def _kind_of(text: str) -> ColumnKind | None:
    if is_number(text):
        return ColumnKind.NUMBER
    if date_parts(text) is not None:
        return ColumnKind.DATE
    return (
        None if text.lower() in MISSING or not any(map(str.isalnum, text)) else ColumnKind.CATEGORY
    )


class RecordShape:
    """The commonest kind of cell in each of the first columns of some records."""

    MOST_COLUMNS = 20

    def __init__(self, records: list[list[str]]) -> None:
        self.kinds: list[ColumnKind | None] = []
        for at in range(min(max(map(len, records), default=0), self.MOST_COLUMNS)):
            kinds = Counter(filter(None, (_kind_of(row[at]) for row in records if len(row) > at)))
            self.kinds.append(max(kinds, key=kinds.__getitem__, default=None))

    def fits(self, row: list[str]) -> bool:
        """Whether the row fills several columns, or the only one, each with the usual kind."""
        cells = self._beside(row)
        is_filled = len(cells) >= min(2, len(self.kinds))
        return is_filled and all(usual in (kind, None) for kind, usual in cells)

    def shares_a_value(self, row: list[str]) -> bool:
        """Whether the row has a number under numbers, or a date under dates."""
        return any(kind is usual is not ColumnKind.CATEGORY for kind, usual in self._beside(row))

    def has_a_misfit(self, row: list[str]) -> bool:
        """Whether some cell under numbers or dates is of another kind."""
        cells = self._beside(row)
        return any(usual not in (kind, ColumnKind.CATEGORY, None) for kind, usual in cells)

    def holds_values(self, column: int) -> bool:
        kinds = self.kinds[column : column + 1]
        return ColumnKind.NUMBER in kinds or ColumnKind.DATE in kinds

    def _beside(self, row: list[str]) -> list[tuple[ColumnKind, ColumnKind | None]]:
        pairs = zip(map(_kind_of, row), self.kinds, strict=False)
        return [(kind, usual) for kind, usual in pairs if kind]
