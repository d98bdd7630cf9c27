"""A program's outputs, as text and as the rows of a CSV table."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from starlang.base.text import printable
from starlang.report.sheet import ELLIPSIS, WHOLE, Section, Sheet, abridge
from starlang.report.values import MOST_BITS, MOST_COLUMNS, MOST_ROWS, show, show_bits
from starlang.results.readout import Items, Marks, Output, Picture, Readout, Single

_MOST_PIXELS_ACROSS = 40
_RANKS = ("item", "row", "vertex")
"""Headings of rows, the most telling last."""


def spelt(value: Any) -> str:
    """A decoded value, as `--set` and `// expect` take it."""
    if isinstance(value, list):
        shown = abridge(len(value), MOST_ROWS)
        return "[" + ", ".join(ELLIPSIS if at is None else spelt(value[at]) for at in shown) + "]"
    return "-" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def readout_sections(readout: Readout) -> Iterator[Section]:
    lines: list[str] = []
    sheets: dict[object, dict[str, Items]] = {}
    pictures = []
    for name in readout.shown:
        match readout.decoded[name]:
            case Picture() as picture:
                pictures.append(_picture(name, picture))
            case Items() as items:
                key = items.names.heading, items.count, id(items.marks)
                sheets.setdefault(key, {})[name] = items
            case other:
                value = other.tolist()
                is_long = isinstance(value, list) and len(value) > MOST_ROWS
                more = f" (abridged from {len(value):,}; {WHOLE})" if is_long else ""
                lines.append(printable(f"{name} = {spelt(value)}{more}"))
    yield lines
    yield from map(_sheet, sheets.values())
    yield from pictures
    yield [part for name in readout.shown_as_bits for part in _bits(name, readout)]


def _sheet(outputs: dict[str, Items]) -> Section:
    """Outputs that have the same rows stand side by side."""
    first = next(iter(outputs.values()))
    places = abridge(len(first), MOST_ROWS)
    shown = np.array([at for at in places if at is not None], np.int64)
    columns = {first.names.heading: first.names.of(first.rows[shown])}
    is_cut = None in places
    for name, items in outputs.items():
        fields = _fields(name, items, shown)
        for at in abridge(len(fields), MOST_COLUMNS):
            is_cut |= at is None
            heading, cells = (ELLIPSIS, [ELLIPSIS] * len(shown)) if at is None else fields[at]
            columns[heading + " " * (heading in columns)] = cells
    rows = ([*map(spelt, row)] for row in zip(*columns.values(), strict=True))
    gap = [ELLIPSIS] * len(columns)
    sheet = Sheet(list(columns), [gap if at is None else next(rows) for at in places])
    return [sheet, f"(abridged from {len(first):,} rows; {WHOLE})"] if is_cut else [sheet]


def _fields(name: str, items: Items, rows: Any) -> list[tuple[str, list[Any]]]:
    cells = items.cells
    if cells.data.ndim == 1:
        return [(name, cells.row(rows))]
    return [(f"{name}_{at + 1}", cells.row((rows, at))) for at in range(cells.data.shape[1])]


def _picture(name: str, picture: Picture) -> Section:
    height, width = picture.cells.data.shape
    title = f"{name} is an image of {width:,} × {height:,}"
    if width > _MOST_PIXELS_ACROSS or height > MOST_ROWS:
        return [f"{title}: --output FILE.png saves it"]
    rows = [[*map(spelt, row)] for row in picture.cells.rows()]
    most = max((len(cell) for row in rows for cell in row), default=0)
    return [f"{title}:", "\n".join(" ".join(cell.rjust(most) for cell in row) for row in rows)]


def _bits(name: str, readout: Readout) -> Section:
    value: Output = readout.bits[name]
    if isinstance(value, bool):
        return [f"{name} = {str(value).lower()}"]
    if not isinstance(value, list):
        return [f"{name} = {show_bits(str(value))}"]
    if all(isinstance(item, int) for item in value):
        return [f"{name}:", *list_table(("item", "value"), list(enumerate(value, 1)))]
    header = ["row", "bits", "decimal"]
    rows: list[list[Any]] = [
        [row, show_bits(bits), int(bits, 2) if 0 < len(bits) <= MOST_BITS else None]
        for row, bits in enumerate(map(str, value), 1)
    ]
    items = readout.decoded.get(name)
    if isinstance(items, Items) and items.names.heading == "vertex" and not readout.has_answer:
        header.append("vertex")
        for row, vertex in zip(rows, items.names.of(np.arange(len(rows))), strict=True):
            row.append(vertex)
    return [f"{name}:", *list_table(header, rows)]


def list_table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Section:
    shown = abridge(len(rows), MOST_ROWS)
    cells = [[ELLIPSIS] * len(header) if at is None else [*map(show, rows[at])] for at in shown]
    sheet = Sheet(header, cells)
    return [sheet, f"(abridged from {len(rows):,} rows; {WHOLE})"] if None in shown else [sheet]


def readout_rows(readout: Readout) -> Iterator[Sequence[Any]]:
    """Records that `--data` reads back: a column for each output. A single value is repeated."""
    outputs = {name: readout.decoded[name] for name in readout.decoded if name in readout.shown}
    if len(outputs) == 1 and isinstance(only := next(iter(outputs.values())), Picture):
        yield from only.cells.rows()
        return
    by_row = [each for each in outputs.values() if not isinstance(each, Single)]
    bit_rows = {name: readout.bits[name] for name in readout.shown_as_bits if name not in outputs}
    lengths = [len(each) for each in bit_rows.values() if isinstance(each, list)]
    rows = np.unique(
        np.concatenate([np.arange(max(lengths, default=0)), *(e.rows for e in by_row)])
    )
    columns: list[tuple[str, Any]] = []
    if by_row:
        names = max(by_row, key=lambda each: (len(each), _RANKS.index(each.names.heading))).names
        is_taken = names.heading in map(str.casefold, [*outputs, *bit_rows])
        columns.append((names.heading + " label" * is_taken, names.of(rows) or [None]))
    count = len(rows) or int(len(by_row) < len(outputs))
    for name, output in outputs.items():
        if isinstance(output, Single):
            fields = output.value if isinstance(output.value, list) else [output.value]
            suffixes = [f"_{at + 1}" * (len(fields) > 1) for at in range(len(fields))]
            columns += [
                (name + end, [cell] * count) for end, cell in zip(suffixes, fields, strict=True)
            ]
            continue
        if isinstance(output, Marks):
            own = [(name, output.flags().tolist())]
        elif isinstance(output, Picture):
            own = [(name, [pixel for line in output.cells.rows() for pixel in line])]
        else:
            own = _fields(name, output, slice(None))
        places = np.searchsorted(rows, output.rows)
        for heading, cells in own:
            spread = np.full(count, None, object)
            spread[places] = np.fromiter(cells, object, len(cells))
            columns.append((heading, spread))
    for name, bits in bit_rows.items():
        columns.append(
            (name, [*bits, *[None] * count] if isinstance(bits, list) else [bits] * count)
        )
    yield [heading for heading, _ in columns]
    yield from islice(zip(*(cells for _, cells in columns), strict=False), count)
