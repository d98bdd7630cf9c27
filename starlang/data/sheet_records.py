"""Records from a workbook: choose the sheet, and heed what it knows of each column's cells."""

from functools import partial

from starlang.base.errors import unknown_choice
from starlang.data.cells import Cells
from starlang.data.column import RawColumns
from starlang.data.header import columns_of_rows
from starlang.data.intake import Intake, quote
from starlang.data.splitting import split
from starlang.data.workbooks import Worksheet, first_table, visible_sheets


def columns_of_workbook(intake: Intake, wanted: str | int | None) -> RawColumns:
    """The table in the sheet of this name or position, or else in the first sheet that has one."""
    sheet = _load_sheet(intake, wanted)
    source = columns_of_rows(split(intake, "\t", loose=True))
    if not source.length or not (sheet.numerals or sheet.zero_formulas):
        return source
    columns, typed_text = list(source.columns), set()
    for index, fetch in enumerate(source.columns):
        cells = fetch()
        assert isinstance(cells, Cells)
        # The sheet is text by now, with a line for each row and a tab after each cell.
        start = int(cells.starts[0])
        row = intake.data.count(b"\n", 0, start)
        column = intake.data.count(b"\t", intake.data.rfind(b"\n", 0, start), start)
        if sheet.numerals.get(column, 0) >= row:
            typed_text.add(index)
        if sheet.zero_formulas.get(column):
            columns[index] = partial(_doubted, cells, sheet, column)
    return source._replace(columns=columns, typed_text=frozenset(typed_text))


def _doubted(cells: Cells, sheet: Worksheet, column: int) -> Cells:
    sheet.doubt_formulas(column, cells.intake)
    return cells


def _load_sheet(intake: Intake, wanted: str | int | None) -> Worksheet:
    with visible_sheets(intake) as sheets:
        titles = [sheet.title for sheet in sheets]
        if isinstance(wanted, int) and 0 <= wanted < len(sheets):
            wanted = titles[wanted]
        if wanted is not None and wanted not in titles:
            raise intake.fault(str(unknown_choice("sheet", str(wanted), titles)))
        chosen = [sheet for sheet in sheets if wanted in (None, sheet.title)]
        # A sheet of notes may come before the table.
        chosen.sort(key=lambda sheet: not any(len(row) > 1 for row in sheet.top(100)))
        if (sheet := first_table(chosen, intake, 1, as_shown=True)) is None:
            raise intake.fault("it is empty" if wanted is None else f"sheet '{wanted}' is empty")
    if len(chosen) > 1:
        advice = "Choose another with --sheet NAME."
        intake.remark(f"of its {len(sheets)} sheets, {quote(sheet.title)} is read. {advice}")
    return sheet
