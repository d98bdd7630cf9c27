"""Write the frames of a trace as text, with slices and tables side by side."""

from collections.abc import Iterator, Mapping
from itertools import compress, count, islice
from operator import ne
from typing import Any

from starlang.base.text import counted, printable
from starlang.report.readout import spelt
from starlang.report.sheet import CHANGED, ELLIPSIS, WHOLE, Section, Sheet, SourceLine, abridge
from starlang.report.values import MOST_COLUMNS, MOST_ROWS, abridged, show_bits
from starlang.results.readout import Output
from starlang.results.traces import Frame, Legend, Trace

MOST_FRAMES = 200
_MOST_CHANGED_ROWS = 25
_MOST_NUMBER_BITS = 64
_MOST_LINE_WIDTH = 100

_HeadedCells = tuple[str, list[str]]


def frame_sections(trace: Trace) -> Iterator[Section]:
    frames = trace.frames
    shown = abridge(len(frames), MOST_FRAMES)
    yield [f"Trace of {trace.file}. {CHANGED} marks a change since the frame before."]
    for at in shown:
        if at is None:
            yield [f"(abridged from {len(frames):,} frames; {WHOLE})"]
            continue
        frame = frames[at]
        yield [
            f"Frame {at + 1:,} of {len(frames):,}, after {counted(frame.microsteps, 'microstep')}"
            + (f", in {frame.file}" if frame.file else ""),
            SourceLine(frame.line, trace.texts[frame.place]),
            *_values(frame, frames[max(0, at - 1)], trace),
        ]


def field_width(width: int, rows: int, legend: Legend) -> int | None:
    """The bits in each number of a table's row, or None if it is best read as mere bits."""
    r = legend.field_width
    if r and width == rows != r:  # A square table is most likely a matrix of bits.
        return None
    if r and width % r == 0:
        return r
    return width if 0 < width <= _MOST_NUMBER_BITS else None


def _values(frame: Frame, before: Frame, trace: Trace) -> Section:
    scalars, columns, types = [], [], trace.types[frame.place]
    decoded, legend = frame.decoded or {}, trace.legend
    for name, value in frame.values.items():
        is_same = trace.types[before.place].get(name) == types[name]
        old = before.values.get(name, value) if is_same else value
        if types[name] in ("slice", "table"):
            columns.append((name, value, old))
        else:
            text = spelt(decoded[name]) if name in decoded else _scalar(value, types[name], legend)
            scalars.append(printable(f"{name} = {text}{CHANGED if value != old else ''}"))
    line = "   ".join(scalars)
    lines = scalars if len(line) > _MOST_LINE_WIDTH else [line] if line else []
    return [*lines, *(_memory(columns, decoded, legend) if columns else ())]


def _scalar(value: Output, type: str, legend: Legend) -> str:
    if isinstance(value, list):
        return f"[{', '.join(abridged(value, MOST_COLUMNS, str))}]"
    if type != "word":
        return str(value).lower()
    bits = str(value)
    if 0 < len(bits) <= _MOST_NUMBER_BITS and not legend.needs_codes:
        return f"{bits} ({_number(bits, legend)})"
    return show_bits(bits) or "''"


def _number(bits: str, legend: Legend) -> str:
    number = int(bits, 2)
    if len(bits) != legend.field_width:
        return str(number)
    if number == legend.infinity:
        return "inf"
    return str(number - (1 << len(bits)) if legend.signed and bits[0] == "1" else number)


def _memory(
    variables: list[tuple[str, Any, Any]], decoded: Mapping[str, Any], legend: Legend
) -> Section:
    height = len(variables[0][1])
    rows = _rows_to_show(height, variables)
    shown = [row for row in rows if row is not None]
    vertices = legend.vertices or ()
    names = [vertices[row] if row < len(vertices) else str(row + 1) for row in shown]
    columns = [("vertex" if legend.vertices else "row", names)]
    for name, new, old in variables:
        picked = [(new[row], old[row]) for row in shown]
        if isinstance(new, str):
            columns.append((f"{name} ", [_marked(bit, bit != was) for bit, was in picked]))
        elif name in decoded:
            columns += _decoded(name, picked, [decoded[name][row] for row in shown])
        else:
            columns += _table(name, picked, field_width(len(new[0]), height, legend), legend)
    cells = zip(*(cells for _, cells in columns), strict=True)
    gap = (ELLIPSIS,) * len(columns)
    sheet = Sheet(
        [title for title, _ in columns], [gap if r is None else next(cells) for r in rows]
    )
    return [sheet, f"(abridged from {height:,} rows; {WHOLE})"] if None in rows else [sheet]


def _rows_to_show(height: int, variables: list[tuple[str, Any, Any]]) -> list[int | None]:
    """All rows; or both ends and the first that changed, with None for each gap."""
    ends = abridge(height, MOST_ROWS)
    if None not in ends:
        return ends
    differing = (compress(count(), map(ne, new, old)) for _, new, old in variables)
    changed = sorted({row for found in differing for row in islice(found, _MOST_CHANGED_ROWS)})
    rows: list[int | None] = []
    for row in sorted({*changed[:_MOST_CHANGED_ROWS], *(row for row in ends if row is not None)}):
        rows += [row] if not rows or rows[-1] == row - 1 else [None, row]
    return rows


def _table(
    name: str, rows: list[tuple[str, str]], r: int | None, legend: Legend
) -> Iterator[_HeadedCells]:
    """One number shows as bits and in decimal, and several in decimal alone."""
    width = len(rows[0][0])
    if legend.needs_codes:
        r = None
    if r is None or r == width:
        yield f"{name} ", [_marked(_clipped(bits) or "-", bits != was) for bits, was in rows]
        if r and r > 1:
            yield "decimal", [_number(bits, legend) for bits, _ in rows]
        return
    for field in abridge(width // r, MOST_COLUMNS):
        if field is None:
            yield ELLIPSIS, [ELLIPSIS] * len(rows)
            continue
        part = slice(field * r, (field + 1) * r)
        cells = [_marked(_number(new[part], legend), new[part] != old[part]) for new, old in rows]
        yield f"{name}:{field + 1} ", cells


def _decoded(name: str, rows: list[tuple[str, str]], values: list[Any]) -> Iterator[_HeadedCells]:
    fields = max(len(value) if isinstance(value, list) else 1 for value in values)
    by_row = (value if isinstance(value, list) else [value] * fields for value in values)
    by_field = list(zip(*by_row, strict=True))
    r = len(rows[0][0]) // len(by_field)
    for field in abridge(len(by_field), MOST_COLUMNS):
        if field is None:
            yield ELLIPSIS, [ELLIPSIS] * len(rows)
            continue
        part = slice(field * r, (field + 1) * r)
        changes = (new[part] != old[part] for new, old in rows)
        title = f"{name}:{field + 1} " if len(by_field) > 1 else f"{name} "
        yield title, list(map(_marked, map(spelt, by_field[field]), changes))


def _clipped(bits: str) -> str:
    return bits if len(bits) <= _MOST_LINE_WIDTH else bits[:_MOST_NUMBER_BITS] + ELLIPSIS


def _marked(text: str, changed: bool) -> str:
    return text + (CHANGED if changed else " ")
