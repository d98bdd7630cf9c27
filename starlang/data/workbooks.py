"""Excel workbooks. A sheet becomes the text of a table, and is read as text would be."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime
from itertools import islice, repeat
from typing import Any, NamedTuple

from starlang.data.archives import unzip
from starlang.data.intake import Intake, passed_by
from starlang.data.loading import as_lines, blaming_the_file

_LAST_ROW = 1 << 20
_BYTES_PER_CELL = 80
_STRICT_NAMESPACE = b"purl.oclc.org/ooxml/spreadsheetml/main"


class Worksheet(NamedTuple):
    title: str
    values: Any
    formulas: Any

    def top(self, rows: int) -> list[list[str]]:
        """What is written in the first rows."""
        lines = ([_text(cell.value) for cell in row] for row in islice(_rows(self.values), rows))
        return [list(filter(None, line)) for line in lines if any(line)]

    def lines(self, intake: Intake, as_shown: bool = False) -> list[list[str]]:
        """With `as_shown`, a Boolean is no number, and a date has no time of day."""
        written = _rows(self.formulas) if self.formulas else repeat(())
        lines = _lines(_rows(self.values), written, intake, as_shown)
        _repeat_merged(self.values, lines)
        return lines


@contextmanager
def visible_sheets(intake: Intake) -> Iterator[list[Worksheet]]:
    from openpyxl import load_workbook

    def load(values: bool) -> Any:
        book = load_workbook(io.BytesIO(intake.data), read_only=True, data_only=values)
        return stack.enter_context(closing(book))

    has_formulas = _inspect(intake)
    with (
        blaming_the_file(intake, "workbook"),
        warnings.catch_warnings(action="ignore"),
        ExitStack() as stack,
    ):
        book, formulas = load(values=True), load(values=False) if has_formulas else None
        shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        yield [Worksheet(each.title, each, formulas and formulas[each.title]) for each in shown]


def first_table(
    sheets: list[Worksheet], intake: Intake, least_cells: int, as_shown: bool = False
) -> str | None:
    """Make the first sheet with a row of so many cells the text of `intake`, and give its title."""
    for sheet in sheets:
        lines = sheet.lines(intake, as_shown)
        if any(sum(map(bool, line)) >= least_cells for line in lines):
            width = max(map(len, lines))
            intake.require(len(lines) * width * _BYTES_PER_CELL)
            text = "\n".join("\t".join(line + [""] * (width - len(line))) for line in lines)
            intake.data, intake.line_word = as_lines(text), "row"
            return sheet.title
    return None


def _inspect(intake: Intake) -> bool:
    """Refuse what is no workbook, or an unsafe one, and say whether there may be formulas."""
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
    return any(re.search(rb"[<:]f[ >]", text) for text in texts)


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


def _lines(
    rows: Iterator[Any], written: Iterator[Any], intake: Intake, as_shown: bool
) -> list[list[str]]:
    """The texts of each row, up to the last that is filled. A cell with only a format is empty."""
    filled: dict[int, list[str]] = {}
    size = number = widest = 0
    for number, (row, as_written) in enumerate(zip(rows, written, strict=False), 1):
        if number > _LAST_ROW:
            raise ValueError("it has more rows than Excel allows")
        widest = max(widest, len(row))
        for cell, formula in zip(row, as_written, strict=False):
            # An empty cell would mean "no arc". A formula that gave "" has a type to show for it.
            if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                cause = "the formula has no saved value. Open the workbook and save it again."
                raise intake.fault(cause, f"cell {formula.coordinate}")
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
