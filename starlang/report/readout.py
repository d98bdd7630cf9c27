"""A program's outputs, as text."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from starlang.base.text import printable
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.report.pieces import bit_rows, fields_of, marked_rows
from starlang.report.sheet import ELLIPSIS, WHOLE, Section, Sheet, abridge, shortened
from starlang.report.values import MOST_BITS, MOST_COLUMNS, MOST_ROWS, show, show_bits
from starlang.results.readout import Items, Marks, Picture, Readout, Single

_MOST_PIXELS_ACROSS = 40


def spelt(value: Any) -> str:
    """A decoded value, as `--set` and `// expect` take it."""
    if isinstance(value, list):
        shown = abridge(len(value), MOST_ROWS)
        return "[" + ", ".join(ELLIPSIS if at is None else spelt(value[at]) for at in shown) + "]"
    if isinstance(value, bool):
        return str(value).lower()
    return "-" if value is None else shortened(value) if isinstance(value, str) else str(value)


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
            case Marks() as marks:
                lines.append(_line(name, *_marked(marks)))
            case Single(value=value):
                lines.append(_line(name, value, len(value) if isinstance(value, list) else 1))
    yield lines
    yield from map(_sheet, sheets.values())
    yield from pictures
    yield [part for name in readout.shown_as_bits for part in _bits(name, readout)]


def _line(name: str, value: Any, count: int) -> str:
    more = f" (abridged from {count:,}; {WHOLE})" if count > MOST_ROWS else ""
    return printable(f"{name} = {spelt(value)}{more}")


def _marked(marks: Marks) -> tuple[list[Any], int]:
    """The names of the marked rows, without the middle ones if there are many, and their count."""
    ends, count = np.zeros(0, np.int64), 0
    for rows in marked_rows(marks):
        ends = np.delete(np.concatenate([ends, rows]), slice(MOST_ROWS, -MOST_ROWS))
        count += len(rows)
    return marks.names.of(ends), count


def _sheet(outputs: dict[str, Items]) -> Section:
    """Outputs that have the same rows stand side by side."""
    first = next(iter(outputs.values()))
    places = abridge(len(first), MOST_ROWS)
    shown = np.array([at for at in places if at is not None], np.int64)
    columns = {first.names.heading: first.names.of(first.rows_at(shown))}
    is_cut = None in places
    for name, items in outputs.items():
        fields = fields_of(name, items.piece(shown))
        for at in abridge(len(fields), MOST_COLUMNS):
            is_cut |= at is None
            heading, cells = (ELLIPSIS, [ELLIPSIS] * len(shown)) if at is None else fields[at]
            columns[heading + " " * (heading in columns)] = cells
    rows = ([*map(spelt, row)] for row in zip(*columns.values(), strict=True))
    gap = [ELLIPSIS] * len(columns)
    sheet = Sheet(list(columns), [gap if at is None else next(rows) for at in places])
    return [sheet, f"(abridged from {len(first):,} rows; {WHOLE})"] if is_cut else [sheet]


def _picture(name: str, picture: Picture) -> Section:
    height, width = picture.code.picture or (0, 0)
    title = f"{name} is an image of {width:,} × {height:,}"
    if width > _MOST_PIXELS_ACROSS or height > MOST_ROWS:
        return [f"{title}: --output FILE.png saves it"]
    rows = [[*map(spelt, row)] for row in picture.cells.rows()]
    most = max((len(cell) for row in rows for cell in row), default=0)
    return [f"{title}:", "\n".join(" ".join(cell.rjust(most) for cell in row) for row in rows)]


def _bits(name: str, readout: Readout) -> Section:
    held = readout.bits.held[name]
    if isinstance(held, Bits):
        return [f"{name} = {show_bits(held)}"]
    if not isinstance(held, PackedTable | list):
        return [f"{name} = {spelt(held)}"]
    count = len(held) if isinstance(held, list) else held.rows
    places = np.array([at for at in abridge(count, MOST_ROWS) if at is not None], np.int64)
    numbers, found = (places + 1).tolist(), bit_rows(held, places)
    columns = {"item": numbers, "value": found}
    if isinstance(held, PackedTable) and count:
        decimals = [int(bits, 2) if 0 < len(bits) <= MOST_BITS else None for bits in found]
        columns = {"row": numbers, "bits": [*map(show_bits, found)], "decimal": decimals}
        items = readout.decoded.get(name)
        if isinstance(items, Items) and items.names.heading == "vertex" and not readout.has_answer:
            columns["vertex"] = items.names.of(places)
    rows = dict(zip(places.tolist(), zip(*columns.values(), strict=True), strict=True))
    return [f"{name}:", *list_table(list(columns), rows.__getitem__, count)]


def list_table(
    header: Sequence[str], row_at: Callable[[int], Sequence[Any]], count: int
) -> Section:
    shown = abridge(count, MOST_ROWS)
    cells = [[ELLIPSIS] * len(header) if at is None else [*map(show, row_at(at))] for at in shown]
    sheet = Sheet(header, cells)
    return [sheet, f"(abridged from {count:,} rows; {WHOLE})"] if None in shown else [sheet]
