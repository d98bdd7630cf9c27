"""The page that steps through a recorded run."""

from bisect import bisect_left
from typing import Any, TextIO

from starlang.base.text import printable
from starlang.report.lexer import classified
from starlang.report.page import write_page
from starlang.report.placement import place_vertices
from starlang.report.trace_text import field_width
from starlang.results.codes import Code
from starlang.results.traces import MOST_COLUMNS, MOST_ROWS, Drawing, Recording

_MOST_LABELS = 10_000
_MODULES = ("recording", "codes", "source", "memory", "lights", "graph")


def write_trace(recording: Recording, stream: TextIO) -> None:
    listings = [_Tokens(listing.text) for listing in recording.listings]
    legend = recording.legend
    widths = {value[0] for value in recording.values if isinstance(value, tuple)}
    data = {
        "title": printable(recording.title),
        "subtitle": printable(recording.subtitle),
        "pes": recording.pes,
        "total": recording.total,
        "mostRows": MOST_ROWS,
        "mostColumns": MOST_COLUMNS,
        "signedWidth": legend.field_width if legend.signed else None,
        "opensAtMark": recording.opens_at_mark,
        "rowNames": legend.vertices and [printable(name) for name in legend.vertices[:MOST_ROWS]],
        "fieldWidth": legend.field_width,
        "fieldWidths": {width: field_width(width, recording.pes, legend) for width in widths},
        "infinity": _infinity(legend.infinity, legend.field_width),
        "listings": [
            {"name": printable(listing.name), "library": listing.library, "lines": tokens.lines}
            for listing, tokens in zip(recording.listings, listings, strict=True)
        ],
        "routines": [
            {
                "name": name,
                "variables": [
                    each._asdict()
                    | {"code": _code(legend.codes.get(each.name) if at == 0 else None)}
                    for each in variables
                ],
            }
            for at, (name, variables) in enumerate(recording.routines)
        ],
        "sites": [
            {"listing": listing, "line": line, "tokens": listings[listing].within(line, start, end)}
            for listing, line, start, end in recording.stops
        ],
        "calls": recording.calls,
        "steps": [(*step[:3], int(step.starts_line), *step.values) for step in recording.steps],
        "touches": recording.touches,
        "values": recording.values,
        "printed": [(step, printable(text, keep="\n\t")) for step, text in recording.printed],
        "marks": recording.marks,
        "graph": recording.drawing and _graph(recording.drawing),
        "notices": [printable(notice) for notice in recording.notices],
        "error": recording.error and printable(recording.error, keep="\n"),
    }
    write_page(stream, "trace", f"Trace of {recording.title}", _MODULES, data)


class _Tokens:
    """A listing's lines, each as pieces of one colour."""

    def __init__(self, text: str) -> None:
        self.lines: list[list[tuple[str, str]]] = [[]]
        self._starts: list[list[int]] = [[]]
        offset = 0
        for kind, token in classified(text.rstrip()):
            for index, piece in enumerate(token.split("\n")):
                if index:
                    self.lines.append([])
                    self._starts.append([])
                    offset += 1
                if piece:
                    self.lines[-1].append((kind, printable(piece.rstrip("\r"), keep="\t")))
                    self._starts[-1].append(offset)
                    offset += len(piece)

    def within(self, line: int, start: int, end: int) -> tuple[int, int]:
        starts = self._starts[line - 1]
        return bisect_left(starts, start), bisect_left(starts, end)


def _code(code: Code | None) -> dict[str, Any] | None:
    if code is None:
        return None
    labels = [printable(str(label)) for label in (code.labels or ())[:_MOST_LABELS]] or None
    # As text, since an offset may be too large for JavaScript's numbers.
    return code.members() | {"fields": code.fields, "offset": str(code.offset), "labels": labels}


def _infinity(infinity: int | None, width: int | None) -> str | None:
    return None if infinity is None or not width else f"{infinity:0{width}b}"


def _graph(drawing: Drawing) -> dict[str, Any]:
    places = place_vertices(len(drawing.vertices), [arc[:2] for arc in drawing.arcs])
    vertices = [
        {"name": printable(name), "x": round(x, 3), "y": round(y, 3)}
        for name, (x, y) in zip(drawing.vertices, places.tolist(), strict=True)
    ]
    return drawing._asdict() | {"vertices": vertices}
