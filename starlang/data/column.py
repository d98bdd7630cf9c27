"""Infer whether a column holds numbers, dates, Booleans or categories, and make it integers."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import compress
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
from starlang.data.python_values import array_of, cells_of
from starlang.data.raw import Raw, narrowed
from starlang.data.twins import Difference, Twins, first_twins, number_twins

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
_MOST_COMPARED = 10_000
_BYTES_PER_NUMBER, _BYTES_PER_TEXT = 32, 160


_AS_NAMES = "If they are names, give --code NAME=category."


class Rules(NamedTuple):
    """What is known of a column's texts, from where they come from and what they are for."""

    in_file: bool = True
    """Whether NA and the like are missing among words too, as in a file of text."""
    is_text: bool = False
    """Whether the source types them as text, and does not just write numbers in digits."""
    has_nulls: bool = False
    """Whether the source has nulls of its own, so that no spelling stands for one."""
    may_be_names: bool = False
    """Whether they are to be read as names, if reading them as values would lose a difference."""


_FILE, _PYTHON = Rules(), Rules(in_file=False)


def row_place(index: int) -> str:
    return f"row {index + 1}"


class RawColumns(NamedTuple):
    """A table's columns, of one length. Each is fetched, and typed, only when it is used."""

    names: Sequence[str]
    """Empty where a column has none."""
    length: int
    columns: Sequence[Callable[[], Raw]]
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
        return categories_of(cells_of(array, intake, place), _PYTHON)
    return from_array(array, intake, place)


def from_array(array: NDArray[Any], intake: Intake, place: Place) -> Column:
    """An array, which may be masked. It is never changed, and integers are not copied."""
    if array.dtype.kind not in "biufM":
        if array.dtype == object and set(map(type, array)) == {int}:
            return Column(ColumnKind.NUMBER, array_of(array.tolist()))
        return from_cells(cells_of(array, intake, place), _PYTHON)
    values = np.asarray(array, array.dtype.newbyteorder("="))
    masked = np.broadcast_to(getattr(array, "mask", False), array.shape)
    if array.dtype.kind == "M":
        return _dates(values, np.isnat(values) | masked, intake, place)
    if array.dtype.kind == "f":
        values = np.where(masked, np.nan, values) if masked.any() else values
        numbers, gaps = exact_numbers(values, intake, "value", place, gaps=True)
        column = Column(ColumnKind.NUMBER, narrowed(numbers.values), numbers.decimals)
        return column if gaps is None else with_gaps(column, np.isnan(values), np.isinf(values))
    is_boolean = array.dtype.kind == "b"
    column = (
        Column(ColumnKind.BOOLEAN, values.view(np.uint8))
        if is_boolean
        else Column(ColumnKind.NUMBER, values)
    )
    return with_gaps(column, masked) if hasattr(array, "mask") else column


def _dates(moments: NDArray[Any], missing: Mask, intake: Intake, place: Place) -> Column:
    days = moments.astype("datetime64[D]", copy=False)
    if days is not moments and (timed := (days != moments) & ~missing).any():
        row = int(timed.argmax())
        raise intake.fault(f"'{moments[row]}' {TIME_OF_DAY}", place(row))
    column = with_gaps(Column(ColumnKind.DATE, days.view(np.int64)), missing)
    first, last = np.array([date.min, date.max], days.dtype).view(np.int64)
    if column.least < first or column.most > last:
        row = int((((column.values < first) | (column.values > last)) & ~missing).argmax())
        raise intake.fault(f"'{days[row]}' is not in the years 1 to 9999", place(row))
    return replace(column, values=narrowed(column.values))


def from_cells(cells: Cells, rules: Rules = _FILE, counts: NDArray[Any] | None = None) -> Column:
    """Half of the cells are enough to make a column one of numbers or of dates.

    `counts` says for how many rows each cell stands.
    """
    cells.require_each(_BYTES_PER_NUMBER)
    cells = cells.trimmed().without(cells.intake.missing or ())
    if (floats := _printed_floats(cells)) is not None:
        return from_array(floats, cells.intake, cells.place)
    scanned, empty = scan(cells, np.int32), cells.empty
    odd = _Texts(cells, np.flatnonzero(~scanned.plain & ~empty), counts)
    lowered = [text.lower() for text in odd.texts]
    infinite = np.array([text in _INFINITE for text in lowered], bool)
    numeric = np.array([is_number(text) or text == "-inf" for text in lowered], bool)
    numbers = _count(scanned.plain, counts) + odd.count(numeric)
    absent = _absent(odd, lowered, ~(infinite | numeric), numbers, rules)
    words = odd.count(~(absent | infinite | numeric))
    missing = empty | odd.spread(absent)
    markers = MISSING_TEXT if rules.in_file and cells.intake.missing is None else frozenset()
    if not (numbers or words or infinite.any() or markers.issuperset(filter(None, odd.texts))):
        return _categories(odd, rules, markers)
    is_truth = not numbers and all(absent[k] or text in _BOOLEANS for k, text in enumerate(lowered))
    if not (numbers >= words or is_truth or _has_dates(odd, numbers + words)):
        _warn_of_numbers(cells, odd, ~(absent | numeric), numbers)
        odd = _Texts(cells, np.flatnonzero(~empty)) if scanned.plain.any() else odd
        column = _categories(odd, rules, markers)
        _warn_of_near_twins(column.categories, cells.intake)
        return column
    if rules.has_nulls and rules.may_be_names and absent.any():
        code = int(absent.argmax())
        cells.intake.warn(
            f"{cells.place(odd.first_row(code))}: {quote(odd.texts[code])} is text and not a null, "
            f"so the column holds names. If it is missing, give --missing {odd.texts[code]}."
        )
        return categories_of(cells, rules)
    if numbers >= words:
        if "-inf" in lowered:
            raise odd.fault(lowered.index("-inf"), "the value -inf is not a finite number")
        gaps = frozenset(compress(lowered, absent | infinite)) | {""}
        column, twins = _numbers(cells, scanned, gaps, rules)
        column = with_gaps(column, missing, odd.spread(infinite))
    else:
        written = _Texts(cells, np.flatnonzero(~missing)) if numbers or absent.any() else odd
        column, twins = _truths_or_dates(written, is_truth)
        column = with_gaps(column, missing)
    if twins and _are_names(twins, column.kind, rules, cells.intake):
        return _categories(_Texts(cells, np.flatnonzero(~missing)), rules, frozenset())
    if column.kind is ColumnKind.NUMBER:
        _mention_leading_zeros(cells, scanned)
    return column


def categories_of(cells: Cells, rules: Rules) -> Column:
    """Each text is a category, whatever it looks like."""
    cells = cells.trimmed().without(cells.intake.missing or ())
    return _categories(_Texts(cells, np.flatnonzero(~cells.empty)), rules, frozenset())


def _absent(odd: "_Texts", lowered: list[str], is_word: Mask, numbers: int, rules: Rules) -> Mask:
    """Which texts stand for a missing value, if their column is not one of categories."""
    if odd.cells.intake.missing is not None:
        return np.array([not text for text in lowered], bool)
    absent = np.array([text in MISSING for text in lowered], bool)
    if not numbers and not rules.has_nulls:
        return absent
    symbols = is_word & np.array([not any(map(str.isalnum, text)) for text in lowered], bool)
    if rules.has_nulls and not rules.may_be_names:
        absent &= symbols
    # Many different symbols beside a few digits are more likely a column of characters.
    words = is_word & ~absent
    is_one_mark = np.count_nonzero(words) == 1
    return absent | symbols if numbers and (is_one_mark or numbers >= odd.count(words)) else absent


def _truths_or_dates(cells: "_Texts", is_truth: bool) -> tuple[Column, Twins | None]:
    if is_truth:
        values = [int(text.lower() == "true") for text in cells.texts]
    else:
        values = read_days(cells.texts, cells.fault, cells.cells.intake.remark)
    kind = ColumnKind.BOOLEAN if is_truth else ColumnKind.DATE
    return Column(kind, cells.spread(narrowed(np.array(values)))), first_twins(cells.texts, values)


def _has_dates(odd: "_Texts", filled: int) -> bool:
    dated = np.array([date_parts(text) is not None for text in odd.texts], bool)
    return 2 * odd.count(dated) >= filled


def _are_names(twins: Twins, kind: ColumnKind, rules: Rules, intake: Intake) -> bool:
    """Whether two spellings of one value make their column one of names. A note says which."""
    if rules.may_be_names and (rules.is_text or twins.difference is Difference.LEADING_ZEROS):
        advice = " If they are numbers, give --code NAME=unsigned." * (kind is ColumnKind.NUMBER)
        intake.remark(f"{twins} would be one {kind}, so the column holds names.{advice}")
        return True
    if twins.difference:
        is_doubtful = kind is ColumnKind.NUMBER and twins.difference is Difference.NOTATION
        say = intake.warn if is_doubtful and rules.may_be_names else intake.remark
        say(f"{twins} are read as one {kind}. {_AS_NAMES}")
    return False


def _count(chosen: Mask, counts: NDArray[Any] | None) -> int:
    return int(np.count_nonzero(chosen) if counts is None else counts[chosen].sum())


def unguarded(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking a text for a formula."""
    return text[1:] if _GUARDED.match(text) else text


class _Texts:
    """Some of a column's cells, which are looked at one different text at a time."""

    def __init__(
        self, cells: Cells, rows: NDArray[Any], counts: NDArray[Any] | None = None
    ) -> None:
        (chosen := cells[rows]).require_each(_BYTES_PER_TEXT)
        self.cells, self._rows = cells, rows
        self.texts, self._codes = chosen.distinct()
        self._counts = None if counts is None else counts[rows]

    def count(self, chosen: Mask) -> int:
        return _count(chosen[self._codes], self._counts)

    def spread(self, by_text: NDArray[Any]) -> NDArray[Any]:
        """Each cell's value, given each text's. The other cells have 0."""
        values = np.zeros(len(self.cells), by_text.dtype)
        values[self._rows] = by_text[self._codes]
        return values

    def first_row(self, text: int) -> int:
        return int(self._rows[(self._codes == text).argmax()])

    def fault(self, text: int, cause: str) -> InputError:
        return self.cells.fault(self.first_row(text), cause)


def _numbers(
    cells: Cells, scanned: Scan, gaps: frozenset[str], rules: Rules
) -> tuple[Column, Twins | None]:
    advice = f"Others in its column are. If it is missing, give --missing TEXT. {_AS_NAMES}"
    point = _decimal_mark(cells, scanned)
    spare = scanned._replace(places=scanned.places.copy())
    (values, decimals), marked = read_scaled(cells, "the value", advice, gaps, spare, point)
    values = narrowed(values)
    # A file's column that a code has made one of numbers has no names to lose.
    is_settled = rules.in_file and not rules.may_be_names
    twins = None if is_settled else number_twins(cells, scanned, values, marked)
    return Column(ColumnKind.NUMBER, values, decimals), twins


def _mention_leading_zeros(cells: Cells, scanned: Scan) -> None:
    rows = np.flatnonzero((scanned.places == 0) & ~scanned.natural & scanned.plain)
    padded = rows[cells.octets[cells.starts[rows]] == ord("0")]
    if len(padded) and (example := cells.text(int(padded[0]))).isdigit():
        cells.intake.remark(f"{quote(example)} is read as the number {int(example)}, and so on")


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
    with_comma, with_point = map(cells.file_has, _SURE_MARKS)
    if cells.separator != ";":
        if with_comma and not with_point and not any("," in text for text in cells.texts()):
            cause = f"the point in numbers such as {quote(example)} is read as marking decimals"
            cells.intake.warn(f"{cause}, though commas do so in other columns")
        return ""
    if with_comma == with_point:
        cause = f"the point in {quote(example)} could mark decimals or thousands."
        raise cells.fault(row, f"{cause} Write {example}0 or {example.replace('.', '')}.")
    meaning = "thousands" if with_comma else "decimals"
    cells.intake.remark(f"the point in numbers such as {quote(example)} marks {meaning}")
    return "," if with_comma else "."


def _warn_of_near_twins(categories: tuple[str, ...], intake: Intake) -> None:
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


def _categories(odd: _Texts, rules: Rules, markers: frozenset[str]) -> Column:
    """The cells that `odd` leaves out are empty. Those are missing, unless nulls say what is."""
    texts = list(map(unguarded, odd.texts)) if rules.in_file else odd.texts
    if rules.in_file and texts != odd.texts and (twins := first_twins(odd.texts, texts)):
        odd.cells.intake.warn(f"{twins} are read as one category")
    has_blank = rules.has_nulls and bool(odd.cells.empty.any())
    categories = [""] * has_blank + sorted(set(texts) - markers - {""})
    index = {text: code for code, text in enumerate(categories, not has_blank)}
    codes = odd.spread(narrowed(np.array([index.get(text, 0) for text in texts], np.int64)))
    column = Column(ColumnKind.CATEGORY, codes - (not has_blank), categories=tuple(categories))
    if "NA" in markers and "NA" in texts:
        place = odd.cells.place(odd.first_row(texts.index("NA")))
        odd.cells.intake.remark(
            f"{place}: 'NA' is read as missing, here and below. "
            "If it is a name, give --code NAME=category."
        )
    return column if has_blank else with_gaps(column, codes == 0)


def with_gaps(column: Column, missing: Mask, infinite: Mask | None = None) -> Column:
    gaps = missing if infinite is None else missing | infinite
    if not gaps.any():
        return column
    values = column.values.copy()
    values[gaps] = 0 if gaps.all() else values[gaps.argmin()]
    infinite = infinite if infinite is not None and infinite.any() else None
    return replace(
        column, values=values, missing=missing if missing.any() else None, infinite=infinite
    )
