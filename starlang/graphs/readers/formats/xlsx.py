"""Excel workbooks: which sheet holds the graph."""

from starlang.data.intake import quote
from starlang.data.numbers import is_number
from starlang.data.splitting import split
from starlang.data.workbooks import Worksheet, first_table, visible_sheets
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.formats import table
from starlang.graphs.readers.formats.headings import MOST_TITLE_ROWS
from starlang.graphs.readers.intake import GraphIntake
from starlang.graphs.readers.words import named_ends


def read(intake: GraphIntake) -> Draft:
    with visible_sheets(intake) as sheets:
        ranked = sorted(sheets, key=_promise, reverse=True) if len(sheets) > 1 else sheets
        if (sheet := first_table(ranked, intake, 2)) is None:
            raise intake.fault("its sheets are empty, or have no row of two cells")
    if len(sheets) > 1:
        advice = "For another, hide this one."
        intake.remark(f"of its {len(sheets)} sheets, {quote(sheet.title)} is read. {advice}")
    if doubtful := [column for column, cell in sheet.zero_formulas.items() if cell]:
        # The column may not be one that the graph is read from.
        sheet.doubt_formulas(doubtful[0], intake, may_refuse=False)
    return table.read_rows(split(intake, "\t", table.COMMENT_MARKS))


def _promise(sheet: Worksheet) -> tuple[bool, bool]:
    """Whether a sheet's name says that it holds the arcs, and whether its first rows do."""
    is_named = sheet.title.strip().casefold() in ("edges", "arcs", "links")
    top = sheet.top(MOST_TITLE_ROWS)
    has_header = any(named_ends(row) and not any(map(is_number, row)) for row in top)
    sides = [row[0] for row in top if len(row) > 1 and all(map(is_number, row[1:]))]
    has_labels = len(set(sides)) > 1 and any(set(sides[1:]) < set(row) for row in top)
    return is_named, has_header or has_labels
