"""Decide whether a table of text is METIS, a counted list, a matrix or a list of arcs."""

from starlang.data.separators import find_separator
from starlang.data.splitting import split
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.entries import is_entry
from starlang.graphs.readers.formats import arc_list, counted_list, lookalikes, metis, text_matrix
from starlang.graphs.readers.intake import GraphIntake, GraphRows

COMMENT_MARKS = "#%"


def read(intake: GraphIntake) -> Draft:
    return read_rows(rows_of(intake))


def rows_of(intake: GraphIntake) -> GraphRows:
    return split(intake, find_separator(intake), COMMENT_MARKS)


def read_rows(rows: GraphRows) -> Draft:
    intake, filled = rows.intake, rows.filled()
    shape = (intake.graph_format or "").lower()
    if not len(filled):
        raise intake.fault("it holds only comments and empty rows")
    if intake.ends and shape.endswith("matrix"):
        raise intake.fault("--ends chooses among the columns of a list, and a matrix has none")
    if not intake.insists_on_arcs:
        lookalikes.refuse_marked(filled)
    if rows.cells.separator.isspace() and (draft := metis.find(filled)):
        return draft
    may_be_counted = shape != "arcs" and not shape.endswith("matrix")
    if may_be_counted and (draft := counted_list.find(filled, shape == "sedgewick")):
        return draft
    # Titles in the first column would hide that the table below them is indented.
    titles = int((filled.widths > 1).argmax())
    if (
        titles
        and filled[titles:].margin()
        and not any(map(is_entry, filled[:titles].flat().texts()))
    ):
        rows = filled = filled[titles:]
    if not intake.insists_on_arcs and (draft := text_matrix.find(rows, shape)):
        return draft
    return counted_list.after_one_count(filled) or arc_list.read(filled)
