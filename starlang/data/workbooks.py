"""Excel workbooks. A sheet becomes the text of a table, and is read as text would be."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice, repeat
from typing import Any

from starlang.data.archives import unzip
from starlang.data.intake import Intake, passed_by
from starlang.data.loading import as_lines, blaming_the_file
from starlang.data.numbers import is_number

_LAST_ROW = 1 << 20
_BYTES_PER_CELL = 80
_STRICT_NAMESPACE = b"purl.oclc.org/ooxml/spreadsheetml/main"
_ASKS_TO_BE_CALCULATED = rb'(fullCalcOnLoad|forceFullCalc)="(1|true)"|calcCompleted="(0|false)"'
_RESAVE = "Open the workbook in a spreadsheet, recalculate it and save it again."


@dataclass
class Worksheet:
    title: str
    values: Any
    formulas: Any
    is_uncalculated: bool
    """Whether the workbook asks to be calculated, and no formula so far holds anything but 0."""
    numerals: dict[int, int] = field(default_factory=dict)
    """For each column, from 0, the last row in which a number is stored as text."""
    zero_formulas: dict[int, str | None] = field(default_factory=dict)
    """For each column with formulas, the cell of the first one if all of them hold 0."""

    def top(self, rows: int) -> list[list[str]]:
        """What is written in the first rows."""
        lines = ([_text(cell.value) for cell in row] for row in islice(_rows(self.values), rows))
        return [list(filter(None, line)) for line in lines if any(line)]

    def lines(self, intake: Intake, as_shown: bool = False) -> list[list[str]]:
        """With `as_shown`, a Boolean is no number, and a date has no time of day."""
        written = _rows(self.formulas) if self.formulas else repeat(())
        lines = _lines(self._noting_types(written, intake), intake, as_shown)
        _repeat_merged(self.values, lines)
        return lines

    def doubt_formulas(self, column: int, intake: Intake, may_refuse: bool = True) -> None:
        """Programs that cannot calculate, such as XlsxWriter, save 0 for every formula."""
        if cell := self.zero_formulas.get(column):
            if self.is_uncalculated and may_refuse:
                raise intake.fault(f"the formula was never calculated. {_RESAVE}", f"cell {cell}")
            cause = f"the formulas from cell {cell} down all hold 0, as if never calculated"
            intake.warn(f"{cause}. {_RESAVE}")

    def _noting_types(self, written: Iterator[Any], intake: Intake) -> Iterator[Any]:
        """The rows of cells. What their text will not show is kept aside."""
        for row, as_written in zip(_rows(self.values), written, strict=False):
            for column, cell in enumerate(row):
                if isinstance(cell.value, str) and is_number(cell.value.strip()):
                    self.numerals[column] = cell.row
            for column, (cell, formula) in enumerate(zip(row, as_written, strict=False)):
                if formula.data_type != "f":
                    continue
                # An empty cell would mean "no arc". A formula that gave "" has a type to show it.
                if cell.value is None and cell.data_type == "n":
                    cause = f"the formula has no saved value. {_RESAVE}"
                    raise intake.fault(cause, f"cell {formula.coordinate}")
                if (cell.value == 0 and cell.data_type != "b") or (
                    cell.value is None and self.is_uncalculated
                ):
                    self.zero_formulas.setdefault(column, formula.coordinate)
                else:
                    self.zero_formulas[column], self.is_uncalculated = None, False
            yield row


@contextmanager
def visible_sheets(intake: Intake) -> Iterator[list[Worksheet]]:
    from openpyxl import load_workbook

    def load(values: bool) -> Any:
        book = load_workbook(io.BytesIO(intake.data), read_only=True, data_only=values)
        return stack.enter_context(closing(book))

    has_formulas, is_stale = _inspect(intake)
    with (
        blaming_the_file(intake, "workbook"),
        warnings.catch_warnings(action="ignore"),
        ExitStack() as stack,
    ):
        book, formulas = load(values=True), load(values=False) if has_formulas else None
        shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        yield [
            Worksheet(each.title, each, formulas and formulas[each.title], is_stale)
            for each in shown
        ]


def first_table(
    sheets: list[Worksheet], intake: Intake, least_cells: int, as_shown: bool = False
) -> Worksheet | None:
    """Make the first sheet with a row of so many cells the text of `intake`, and give it."""
    for sheet in sheets:
        lines = sheet.lines(intake, as_shown)
        if any(sum(map(bool, line)) >= least_cells for line in lines):
            width = max(map(len, lines))
            intake.require(len(lines) * width * _BYTES_PER_CELL)
            text = "\n".join("\t".join(line + [""] * (width - len(line))) for line in lines)
            intake.data, intake.line_word = as_lines(text), "row"
            return sheet
    return None


def _inspect(intake: Intake) -> tuple[bool, bool]:
    """Whether there may be formulas, and whether their values are stale. Refuses unsafe files."""
    members = unzip(intake)
    if not any(name.startswith("xl/") and name.endswith(".xml") for name in members):
        office = "mimetype" in members or "[Content_Types].xml" in members
        what = (
            "an office document (save a sheet as .xlsx)" if office else "a zip archive (unpack it)"
        )
        raise intake.unreadable(what)
    if "xl/workbook.bin" in members:
        raise intake.unreadable("a binary workbook (save it as .xlsx)")
    if _STRICT_NAMESPACE in members.get("xl/workbook.xml", b""):
        raise intake.unreadable("a Strict Open XML workbook (save it as an ordinary .xlsx)")
    # Without its zero bytes, UTF-16 markup is ASCII.
    texts = [content.replace(b"\0", b"") for content in members.values()]
    if any(b"<!ENTITY" in text for text in texts):
        raise intake.fault("XML entities are refused: they can expand without bound")
    is_stale = re.search(_ASKS_TO_BE_CALCULATED, members.get("xl/workbook.xml", b""))
    return any(re.search(rb"[<:]f[ >]", text) for text in texts), bool(is_stale)


def _rows(sheet: Any) -> Iterator[Any]:
    # The size that a sheet claims may be wrong either way.
    sheet.reset_dimensions()
    yield from sheet.iter_rows()


def _repeat_merged(sheet: Any, lines: list[list[str]]) -> None:
    """A cell that is merged down its column holds for each row, as pandas writes an index."""
    from openpyxl.utils import column_index_from_string

    # A sheet that is opened for reading only has no list of its merged cells.
    with sheet._get_source() as source:
        merged = re.findall(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"', source.read())
    reached: dict[int, int] = {}
    for letters, first, last in sorted((c, int(a), int(b)) for c, a, b in merged):
        column = column_index_from_string(letters.decode()) - 1
        if reached.get(column, 0) < first <= len(lines) and column < len(lines[first - 1]):
            reached[column] = last
            for line in filter(any, lines[first:last]):
                line += [""] * (column + 1 - len(line))
                line[column] = lines[first - 1][column]


def _lines(rows: Iterator[Any], intake: Intake, as_shown: bool) -> list[list[str]]:
    """The texts of each row, up to the last that is filled. A cell with only a format is empty."""
    filled: dict[int, list[str]] = {}
    size = number = widest = 0
    for number, row in enumerate(rows, 1):
        if number > _LAST_ROW:
            raise ValueError("it has more rows than Excel allows")
        widest = max(widest, len(row))
        line = [_text(cell.value, as_shown) for cell in row]
        if not any(line):
            continue
        line = line[: max(index for index, text in enumerate(line) if text) + 1]
        # Beside other cells, "#1" is a name. A comment stands alone, or has a blank after its mark.
        if sum(map(bool, line)) > 1:
            first = next(index for index, text in enumerate(line) if text)
            if re.match(r"[#%]++(?!\s)", line[first]):
                line[first] = f'"{line[first]}"'
        size += len(line) * _BYTES_PER_CELL + 4 * sum(map(len, line))
        intake.require(size, instead=passed_by(f"row {number}"))
        filled[number] = line
    height = max(filled, default=0)
    # The borders of a square matrix are all that shows a last vertex with no arcs.
    if number == widest <= 2 * max([height, *map(len, filled.values())]):
        intake.require(widest * widest * _BYTES_PER_CELL)
        return [(filled.get(k, []) + [""] * widest)[:widest] for k in range(1, widest + 1)]
    return [filled.get(k, []) for k in range(1, height + 1)]


def _text(value: object, as_shown: bool = False) -> str:
    if value is None:
        return ""
    if as_shown and isinstance(value, bool | datetime):
        return str(value).lower().removesuffix(" 00:00:00")
    if isinstance(value, bool | float):
        return repr(value + 0).removesuffix(".0")
    text = re.sub(r"[\t\r\n]", " ", str(value)).strip()
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
