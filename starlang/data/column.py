"""Infer whether a column holds numbers, dates, Booleans or categories, and make it integers."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.memory import memory_budget
from starlang.data.arrays import exact_numbers
from starlang.data.cells import Cells
from starlang.data.dates import TIME_OF_DAY, date_parts, read_days
from starlang.data.intake import Intake, quote
from starlang.data.kinds import ColumnKind
from starlang.data.numbers import Scan, is_number, may_be_thousands, read_scaled, scan
from starlang.data.python_values import Labels, array_of, cells_of

Mask = NDArray[np.bool_]
Place = Callable[[int], str]

MISSING_TEXT = frozenset(["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "NULL", "null"])
"""What a file holds for a missing text. "Na" and "None" may well be names."""
MISSING = frozenset(["", "none", "-", "–", "—", *map(str.lower, MISSING_TEXT)])
"""What stands for a missing number, date or Boolean, in lower case."""

_INFINITE = frozenset(["inf", "+inf", "infinity", "+infinity", "∞"])
_BOOLEANS = ("false", "true")
_AMOUNT = re.compile(r"[-+(]?[$€£¥₹₽]? ?-?\d[\d.,' ]*+(?:[$€£¥₹₽%)-]|(?<= )[^\W\d]{1,3})?")
_GUARDED = re.compile(r"'+\s*[=+\-@]")
_SURE_MARKS = (
    rb'[;\t|\n][ "]*+-?(?:[\d.]++,\d++|\d++(?:\.\d{3}){2,})[ "]*+[;\t|\n]',
    rb'[;\t|\n][ "]*+-?(?:0\.\d++|\d++\.(?:\d\d?|\d{4,}+))[ "]*+[;\t|\n]',
)
_FULL_FLOAT = re.compile(r"-?\d\.\d{18}e[-+]\d+|nan|inf")
# Times of day, durations and the like, but for 2020-01, whose characters are in its order.
_FIGURED = re.compile(r"(?!\d{4}[-Q])\d")
_MOST_COMPARED, _MOST_TWINNED = 10_000, 1000
_BYTES_PER_NUMBER, _BYTES_PER_TEXT = 32, 160


def row_place(index: int) -> str:
    return f"row {index + 1}"


class RawColumns(NamedTuple):
    """A table's columns, of one length. Each is fetched, and typed, only when it is used."""

    names: Sequence[str]
    """Empty where a column has none."""
    length: int
    columns: Sequence[Callable[[], Cells | NDArray[Any]]]
    place: Place = row_place
    typed_text: frozenset[int] = frozenset()
    """The columns that the file itself types as text, as a workbook does."""


@dataclass(frozen=True, eq=False)
class Column:
    kind: ColumnKind
    values: NDArray[Any]
    """Numbers × 10**decimals, days since 1970-01-01, indices into `categories`, or 0 and 1.

    Of any integer type, or Python ints. A missing or infinite cell repeats some other's value.
    """
    decimals: int = 0
    categories: tuple[str, ...] = ()
    missing: Mask | None = None
    infinite: Mask | None = None
    is_ranked: bool = False
    """Whether the categories are in an order of their own, and not in that of their characters."""

    @cached_property
    def least(self) -> int:
        return int(self.values.min()) if len(self.values) > 1 else self._only

    @cached_property
    def most(self) -> int:
        return int(self.values.max()) if len(self.values) > 1 else self._only

    @property
    def _only(self) -> int:
        """A threshold is a column of one value, over which NumPy would take far longer."""
        return int(self.values[0]) if len(self.values) else 0


def column_of(values: Iterable[object] | NDArray[Any], what: str, as_text: bool = False) -> Column:
    """Type Python values, or texts as they are typed. Messages call them `what`.

    With `as_text`, each is a category, whatever it looks like.
    """
    array, intake = array_of(values), Intake(what, memory_budget(None))
    if array.ndim != 1:
        raise intake.fault(f"a column has 1 dimension, and this array has {array.ndim}")

    def place(row: int) -> str:
        return f"item {row + 1}" if len(array) > 1 else ""

    if as_text:
        return categories_of(cells_of(array, intake, place), in_file=False)
    return from_array(array, intake, place)


def from_array(array: NDArray[Any], intake: Intake, place: Place) -> Column:
    """An array, which may be masked. It is never changed, and integers are not copied."""
    if isinstance(array, Labels):
        return _ranked(categories_of(cells_of(array, intake, place), in_file=False), array.ranks)
    if array.dtype.kind not in "biufM":
        if array.dtype == object and set(map(type, array)) == {int}:
            return Column(ColumnKind.NUMBER, array_of(array.tolist()))
        return from_cells(cells_of(array, intake, place), in_file=False)
    values = np.asarray(array, array.dtype.newbyteorder("="))
    masked = np.broadcast_to(getattr(array, "mask", False), array.shape)
    if array.dtype.kind == "M":
        days, missing = values.astype("datetime64[D]"), np.isnat(values) | masked
        if (timed := (days != values) & ~missing).any():
            row = int(timed.argmax())
            raise intake.fault(f"'{values[row]}' {TIME_OF_DAY}", place(row))
        if (far := (days < np.datetime64(date.min)) | (days > np.datetime64(date.max))).any():
            row = int(far.argmax())
            raise intake.fault(f"'{days[row]}' is not in the years 1 to 9999", place(row))
        return _with_gaps(Column(ColumnKind.DATE, days.view(np.int64)), missing)
    if array.dtype.kind == "f":
        values = np.where(masked, np.nan, values) if masked.any() else values
        numbers, gaps = exact_numbers(values, intake, "value", place, gaps=True)
        column = Column(ColumnKind.NUMBER, *numbers)
        return column if gaps is None else _with_gaps(column, np.isnan(values), np.isinf(values))
    is_boolean = array.dtype.kind == "b"
    column = (
        Column(ColumnKind.BOOLEAN, values.view(np.uint8))
        if is_boolean
        else Column(ColumnKind.NUMBER, values)
    )
    return _with_gaps(column, masked) if hasattr(array, "mask") else column


def from_cells(cells: Cells, in_file: bool = True) -> Column:
    """Half of the cells are enough to make a column one of numbers or of dates."""
    cells.require_each(_BYTES_PER_NUMBER)
    if (floats := _printed_floats(cells)) is not None:
        return from_array(floats, cells.intake, cells.place)
    scanned, empty = scan(cells), cells.empty
    odd = _Texts(cells, np.flatnonzero(~scanned.plain & ~empty))
    lowered = [text.lower() for text in odd.texts]
    absent = np.array([text in MISSING for text in lowered], bool)
    infinite = np.array([text in _INFINITE for text in lowered], bool)
    numeric = np.array([is_number(text) or text == "-inf" for text in lowered], bool)
    numbers = int(scanned.plain.sum()) + odd.count(numeric)
    words = odd.count(~(absent | infinite | numeric))
    missing = empty | odd.spread(absent)
    markers = MISSING_TEXT if in_file else frozenset()
    if not (numbers or words or infinite.any() or markers.issuperset(odd.texts)):
        return _categories(odd, in_file, markers)
    if numbers >= words:
        if "-inf" in lowered:
            raise odd.fault(lowered.index("-inf"), "the value -inf is not a finite number")
        return _with_gaps(_numbers(cells, scanned), missing, odd.spread(infinite))
    if not numbers and all(text in _BOOLEANS or text in MISSING for text in lowered):
        truths = odd.spread(np.array([text == "true" for text in lowered]))
        return _with_gaps(Column(ColumnKind.BOOLEAN, truths.view(np.uint8)), missing)
    dated = np.array([date_parts(text) is not None for text in odd.texts], bool)
    if 2 * odd.count(dated) >= numbers + words:
        written = _Texts(cells, np.flatnonzero(~missing)) if numbers or absent.any() else odd
        days = read_days(written.texts, written.fault, cells.intake.remark)
        return _with_gaps(
            Column(ColumnKind.DATE, written.spread(np.array(days, np.int64))), missing
        )
    _warn_of_numbers(cells, odd, ~(absent | numeric), numbers)
    if scanned.plain.any():
        odd = _Texts(cells, np.flatnonzero(~empty))
    column = _categories(odd, in_file, markers)
    _warn_of_twins(column.categories, cells.intake)
    return column


def categories_of(cells: Cells, in_file: bool) -> Column:
    """Each text is a category, whatever it looks like. Only an empty cell is missing."""
    return _categories(_Texts(cells, np.flatnonzero(~cells.empty)), in_file, frozenset())


def _ranked(column: Column, ranks: tuple[str, ...]) -> Column:
    if not ranks or not column.categories:
        return column
    rank_of = {name: rank for rank, name in enumerate(dict.fromkeys(ranks))}
    values = np.array([rank_of[name] for name in column.categories])[column.values]
    return replace(column, values=values, categories=tuple(rank_of), is_ranked=True)


def unguarded(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking a text for a formula."""
    return text[1:] if _GUARDED.match(text) else text


class _Texts:
    """Some of a column's cells, which are looked at one different text at a time."""

    def __init__(self, cells: Cells, rows: NDArray[Any]) -> None:
        (chosen := cells[rows]).require_each(_BYTES_PER_TEXT)
        self.cells, self._rows = cells, rows
        self.texts, self._codes = chosen.distinct()

    def count(self, chosen: Mask) -> int:
        return int(np.count_nonzero(chosen[self._codes]))

    def spread(self, by_text: NDArray[Any]) -> NDArray[Any]:
        """Each cell's value, given each text's. The other cells have 0."""
        values = np.zeros(len(self.cells), by_text.dtype)
        values[self._rows] = by_text[self._codes]
        return values

    def first_row(self, text: int) -> int:
        return int(self._rows[(self._codes == text).argmax()])

    def fault(self, text: int, cause: str) -> InputError:
        return self.cells.fault(self.first_row(text), cause)


def _numbers(cells: Cells, scanned: Scan) -> Column:
    padded = scanned.plain & ~scanned.natural & (scanned.places == 0)
    padded[padded] = cells.octets[cells.starts[padded]] == ord("0")
    advice = (
        "Others in its column are. Leave the cell empty if the value is missing; "
        "if they are names, write {$code NAME category}."
    )
    point = _decimal_mark(cells, scanned)
    numbers, gaps = read_scaled(cells, "the value", advice, MISSING | _INFINITE, scanned, point)
    if numbers.decimals:
        _mention_twin_numbers(cells[:_MOST_TWINNED], numbers.values, gaps)
    if padded.any() and (example := cells.text(int(padded.argmax()))).isdigit():
        cells.intake.remark(f"{quote(example)} is read as the number {int(example)}, and so on")
    return Column(ColumnKind.NUMBER, *numbers)


def _mention_twin_numbers(cells: Cells, values: NDArray[Any], gaps: Mask) -> None:
    """Versions such as 3.1 and 3.10 are different names for one number."""
    seen: dict[int, str] = {}
    for text, value, is_gap in zip(cells.texts(), values, gaps, strict=False):
        twin = (
            text if is_gap or not re.search(r"\.\d*[1-9]", text) else seen.setdefault(value, text)
        )
        if twin != text:
            cells.intake.remark(
                f"{quote(twin)} and {quote(text)} are read as one number. "
                "If they are names, write {$code NAME category}."
            )
            return


def _printed_floats(cells: Cells) -> NDArray[Any] | None:
    """NumPy's savetxt writes 0.1 as 1.000000000000000056e-01, which is no number of the user's."""
    if not all(map(_FULL_FLOAT.fullmatch, cells[:1].texts())):
        return None
    cells.require_each(_BYTES_PER_TEXT)
    texts = cells.texts()
    if not texts or not all(map(_FULL_FLOAT.fullmatch, texts)):
        return None
    floats = np.array(texts, float)
    return floats if [f"{each:.18e}" for each in floats.tolist()] == texts else None


def _decimal_mark(cells: Cells, scanned: Scan) -> str:
    """Among semicolons 1.200 has two readings, and the file's other numbers choose between them."""
    if cells.separator not in (";", "\t", "|") or not may_be_thousands(
        scanned.digits, scanned.places
    ):
        return ""
    row = int((scanned.places > 0).argmax())
    example = cells.text(row)
    with_comma, with_point = (re.search(pattern, cells.data) for pattern in _SURE_MARKS)
    if cells.separator != ";":
        if with_comma and not with_point and not any("," in text for text in cells.texts()):
            cause = f"the point in numbers such as {quote(example)} is read as marking decimals"
            cells.intake.warn(f"{cause}, though commas do so in other columns")
        return ""
    if bool(with_comma) == bool(with_point):
        cause = f"the point in {quote(example)} could mark decimals or thousands."
        raise cells.fault(row, f"{cause} Write {example}0 or {example.replace('.', '')}.")
    meaning = "thousands" if with_comma else "decimals"
    cells.intake.remark(f"the point in numbers such as {quote(example)} marks {meaning}")
    return "," if with_comma else "."


def _warn_of_twins(categories: tuple[str, ...], intake: Intake) -> None:
    """A slip of the hand makes a new category, and no error."""
    seen: dict[str, str] = {}
    for text in categories[:_MOST_COMPARED]:
        twin = seen.setdefault(normalize("NFKC", text).casefold().rstrip("."), text)
        if twin != text and len(text) > 1:
            intake.warn(f"{quote(twin)} and {quote(text)} are different categories")
            return


def _warn_of_numbers(cells: Cells, odd: _Texts, is_word: Mask, numbers: int) -> None:
    """As categories, numbers are in the order of their characters: $10 comes before $9."""
    words = np.flatnonzero(is_word)[:100].tolist()
    texts = [odd.texts[word] for word in words]
    if numbers or all(_AMOUNT.fullmatch(text) or _FIGURED.match(text) for text in texts):
        cause = f"{quote(texts[0])} is not a plain number"
        place = cells.place(odd.first_row(words[0]))
        cells.intake.warn(f"{place}{': ' * bool(place)}{cause}, so the column is read as text")


def _categories(odd: _Texts, in_file: bool, markers: frozenset[str]) -> Column:
    texts = list(map(unguarded, odd.texts)) if in_file else odd.texts
    categories = sorted(set(texts) - markers - {""})
    index = {text: code for code, text in enumerate(categories, 1)}
    codes = odd.spread(np.array([index.get(text, 0) for text in texts], np.int64))
    if "NA" in markers and "NA" in texts:
        place = odd.cells.place(odd.first_row(texts.index("NA")))
        odd.cells.intake.remark(
            f"{place}: 'NA' is read as missing, here and below, but for a {{$code NAME category}}"
        )
    return _with_gaps(
        Column(ColumnKind.CATEGORY, codes - 1, categories=tuple(categories)), codes == 0
    )


def _with_gaps(column: Column, missing: Mask, infinite: Mask | None = None) -> Column:
    gaps = missing if infinite is None else missing | infinite
    if not gaps.any():
        return column
    values = column.values.copy()
    values[gaps] = 0 if gaps.all() else values[gaps.argmin()]
    infinite = infinite if infinite is not None and infinite.any() else None
    return replace(
        column, values=values, missing=missing if missing.any() else None, infinite=infinite
    )
