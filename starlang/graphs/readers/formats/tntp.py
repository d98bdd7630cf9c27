"""TNTP network files, of the Transportation Networks for Research collection."""

import re

from starlang.data.numbers import natural_number
from starlang.data.splitting import split
from starlang.graphs.readers.arc_columns import columns_of
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.intake import GraphIntake, GraphRows
from starlang.graphs.readers.vertices import numbered, read_indices, read_names
from starlang.graphs.readers.weights import weigh
from starlang.graphs.readers.words import simplified

_USUAL_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"


def read(intake: GraphIntake) -> Draft:
    metadata = {
        tag.decode().upper(): natural_number(value.decode())
        for tag, value in re.findall(rb"\n[ \t]*+<([\w ]++)>[ \t]*+([^\s;]*+)", intake.data)
    }
    n, m = metadata.get("NUMBER OF NODES"), metadata.get("NUMBER OF LINKS")
    if n is None or m is None:
        raise intake.fault(
            "a TNTP network gives its <NUMBER OF NODES> and <NUMBER OF LINKS>, and this does not. "
            "Is it the file of trips, and not the one whose name ends in _net.tntp?"
        )
    intake.require_graph(n, m)
    intake.data = intake.data.replace(b";", b" ")
    rows = split(intake, comment_marks="~<#")
    if len(rows) and rows.widths.min() < rows.widths.max():
        # Between tabs, a cell may be empty.
        tabbed = split(intake, "\t", comment_marks="~<#").filled()
        if len(tabbed) == len(rows) and tabbed.widths.min() == tabbed.widths.max() > 2:
            rows = tabbed.past(tabbed.margin())
    intake.check_count(m, len(rows), "link")
    width = max(int(rows.widths[:1].sum()), 2)
    rows.expect_width(width, width, f"a link of {width} values")
    columns = columns_of(rows, _headings(rows, width))
    weights = weigh(columns[2:], intake)
    if (zones := (metadata.get("FIRST THRU NODE") or 1) - 1) > 0:
        intake.warn(f"paths may pass through nodes 1 to {zones}, though <FIRST THRU NODE> bars it")
    names, tails, heads = read_names(rows.column(0), rows.column(1))
    # Some networks keep the numbers of a larger map, and then list no node that lacks a link.
    if len(names) != n:
        names, tails, heads = numbered(1, n), *(read_indices(rows.column(k), n) for k in (0, 1))
    return Draft.of_arcs("TNTP", names, tails, heads, weights)


def _headings(rows: GraphRows, width: int) -> list[str]:
    """The names in the last comment above the links, if it has one for each column."""
    start = rows.offset(0) if len(rows) else 0
    above = [text for offset, text in rows.comments if offset < start and text[0] == "~"]
    for comment in above[-1:]:
        for pieces in (comment[1:].split("\t"), comment[1:].split()):
            names = [piece.strip() for piece in pieces if piece.strip()]
            if len(names) == width and re.match("init|tail|from", simplified(names[0])):
                return names
    usual = _USUAL_COLUMNS.split()[:width]
    return usual + numbered(len(usual) + 1, width - len(usual))
