"""A program's outputs, as text."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from starlang.base.text import printable
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.report.pieces import bit_row_count, bit_rows, fields_of, marked_rows
from starlang.report.sheet import (
    ELLIPSIS,
    WHOLE,
    ColumnsAt,
    Section,
    abridge,
    abridged_sheet,
    shortened,
)
from starlang.report.values import MOST_BITS, MOST_COLUMNS, MOST_ROWS, abridged, show, show_bits
from starlang.results.codes import Integers
from starlang.results.readout import Items, Marks, Picture, Readout, Single

_MOST_PIXELS_ACROSS = 40


def spelt(value: Any) -> str:
    """A decoded value, as `--set` and `// expect` take it."""
    if isinstance(value, list):
        return f"[{', '.join(abridged(value, MOST_ROWS, spelt))}]"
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

    def columns_at(places: Integers) -> dict[str, list[Any]]:
        columns = {first.names.heading: first.names.of(first.rows_at(places))}
        for name, items in outputs.items():
            fields = fields_of(name, items.piece(places))
            for at in abridge(len(fields), MOST_COLUMNS):
                heading, cells = (ELLIPSIS, [ELLIPSIS] * len(places)) if at is None else fields[at]
                columns[heading + " " * (heading in columns)] = cells
        return columns

    return list_table(len(first), columns_at, spelt)


def _picture(name: str, picture: Picture) -> Section:
    height, width = picture.code.picture or (0, 0)
    title = f"{name} is an image of {width:,} × {height:,}"
    if width > _MOST_PIXELS_ACROSS or height > MOST_ROWS:
        return [f"{title}: --output FILE.png saves it"]
    rows = [[*map(spelt, row)] for row in picture.cells.rows()]
    most = max((len(cell) for row in rows for cell in row), default=0)
    return [f"{title}:", "\n".join(" ".join(cell.rjust(most) for cell in row) for row in rows)]


def _bits(name: str, readout: Readout) -> Section:
    held = readout.bits[name]
    if isinstance(held, Bits):
        return [f"{name} = {show_bits(held)}"]
    if not isinstance(held, PackedTable | list):
        return [f"{name} = {spelt(held)}"]
    count = bit_row_count(held)

    def columns_at(places: Integers) -> dict[str, list[Any]]:
        numbers, found = (places + 1).tolist(), bit_rows(held, places)
        if isinstance(held, list) or not count:
            return {"item": numbers, "value": found}
        items = readout.decoded.get(name)
        sign = 1 << held.width if name in readout.signed else 0
        decimals = [
            int(bits, 2) - sign * int(bits[0]) if 0 < len(bits) <= MOST_BITS else None
            for bits in found
        ]
        if isinstance(items, Items) and not held.width:  # A table of numbers then holds zeros.
            decimals = items.piece(places).tolist()
        columns = {"row": numbers, "bits": [*map(show_bits, found)], "decimal": decimals}
        if isinstance(items, Items) and items.names.heading == "vertex" and not readout.has_answer:
            columns["vertex"] = items.names.of(places)
        return columns

    return [f"{name}:", *list_table(count, columns_at)]


def list_table(count: int, columns_at: ColumnsAt, as_text: Callable[[Any], str] = show) -> Section:
    """With a remark under it, if rows or columns are left out."""
    sheet = abridged_sheet(count, MOST_ROWS, columns_at, as_text)
    is_cut = count > MOST_ROWS or ELLIPSIS in sheet.header
    return [sheet, f"(abridged from {count:,} rows; {WHOLE})"] if is_cut else [sheet]
