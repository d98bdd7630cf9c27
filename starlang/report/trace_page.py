"""The page that steps through a recorded run."""

from base64 import b64encode
from bisect import bisect_left
from typing import Any, TextIO

from starlang.base.text import printable
from starlang.machine.bits import word_of
from starlang.report.lexer import classified
from starlang.report.page import write_page
from starlang.report.placement import place_vertices
from starlang.report.readout import spelt
from starlang.report.trace_text import field_width
from starlang.results.codes import Code, CodeKind
from starlang.results.traces import MOST_COLUMNS, MOST_ROWS, Drawing, Legend, Recording

_MOST_LABELS = MOST_ROWS
_MODULES = (
    "recording",
    "codes",
    "source",
    "scalars",
    "grids",
    "lights",
    "pictures",
    "memory",
    "graph",
)


def write_trace(recording: Recording, stream: TextIO) -> None:
    listings = [_Tokens(listing.text) for listing in recording.listings]
    legend = recording.legend
    widths = {value[0] for value in recording.values if isinstance(value, tuple)}
    codes = {id(code): code for code, _ in recording.readings if code}
    code_indices = {key: index for index, key in enumerate(codes)}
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
            {"name": name, "variables": [each._asdict() for each in variables]}
            for name, variables in recording.routines
        ],
        "codes": [_code(code, legend) for code in codes.values()],
        "readings": [(code and code_indices[id(code)], rows) for code, rows in recording.readings],
        "needsCodes": legend.needs_codes,
        "picture": legend.picture,
        "sites": [
            {"listing": listing, "line": line, "tokens": listings[listing].within(line, start, end)}
            for listing, line, start, end in recording.stops
        ],
        "calls": recording.calls,
        "steps": [
            (*step[:3], int(step.starts_line), *step.values, *step.readings)
            for step in recording.steps
        ],
        "touches": recording.touches,
        "values": [
            b64encode(each).decode() if isinstance(each, bytes) else each
            for each in recording.values
        ],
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


def _code(code: Code, legend: Legend) -> dict[str, Any]:
    labels = [printable(str(label)) for label in (code.labels or ())[:_MOST_LABELS]] or None
    # Numbers go as text, since they may be too large for JavaScript's.
    found = code.members() | {"fields": code.fields, "offset": str(code.offset), "labels": labels}
    found["signed"] = code.is_signed
    if code.kind is CodeKind.WEIGHT:
        ends = (word_of(number, code.bits) for number in (0, (1 << code.bits) - 1))
        found["ends"] = {bits.to01(): spelt(code.read(bits).tolist()[0]) for bits in ends}
        found["offset"] = str(legend.weight_offset)
        found["unit"] = legend.weight_unit and str(legend.weight_unit)
    return found


def _infinity(infinity: int | None, width: int | None) -> str | None:
    return None if infinity is None or not width else f"{infinity:0{width}b}"


def _graph(drawing: Drawing) -> dict[str, Any]:
    places = place_vertices(len(drawing.vertices), [arc[:2] for arc in drawing.arcs])
    vertices = [
        {"name": printable(name), "x": round(x, 3), "y": round(y, 3)}
        for name, (x, y) in zip(drawing.vertices, places.tolist(), strict=True)
    ]
    return drawing._asdict() | {"vertices": vertices}
