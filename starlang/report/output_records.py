"""A program's outputs as records, which `--data` reads back from CSV."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from starlang.machine.packed import PackedTable
from starlang.report.pieces import bit_row_count, bit_rows, fields_of, pieces, runs, width_of
from starlang.results.cells import plain
from starlang.results.codes import Integers
from starlang.results.readout import Decoded, Picture, Readout, Single

_RANKS = ("item", "row", "vertex")
"""Headings of rows, the most telling last."""


def readout_rows(readout: Readout) -> Iterator[Sequence[Any]]:
    """A heading, and then a column for each output. A single value is repeated."""
    outputs = {name: each for name, each in readout.decoded.items() if name in readout.shown}
    if len(outputs) == 1 and isinstance(only := next(iter(outputs.values())), Picture):
        yield from (line for piece in pieces(only) for line in piece.rows())
        return
    bits = {name: readout.bits[name] for name in readout.shown_as_bits if name not in outputs}
    by_row = [each for each in outputs.values() if not isinstance(each, Single)]
    bit_height = max(map(bit_row_count, bits.values()), default=0)
    height = max([bit_height, *(each.count for each in by_row)])
    width = sum(1 if isinstance(each, Picture) else width_of(each) for each in by_row)

    def columns(rows: Integers) -> list[tuple[str, Sequence[Any]]]:
        found: list[tuple[str, Sequence[Any]]] = []
        if by_row:
            names = max(by_row, key=lambda e: (len(e), _RANKS.index(e.names.heading))).names
            is_taken = names.heading in map(str.casefold, [*outputs, *bits])
            found.append((names.heading + " label" * is_taken, names.of(rows)))
        for name, output in outputs.items():
            found += _columns(name, output, rows)
        for name, held in bits.items():
            if isinstance(held, PackedTable | list):
                own = bit_rows(held, rows[rows < bit_row_count(held)])
                found.append((name, own + [None] * (len(rows) - len(own))))
            else:
                found.append((name, [plain(held)] * len(rows)))
        return found

    yield [heading for heading, _ in columns(np.arange(0))]
    for run in runs(height, width):
        shown = [each.rows_at(each.places_of(run)) for each in by_row]
        rows = np.unique(np.concatenate([run[run < bit_height], *shown]))
        yield from zip(*(cells for _, cells in columns(rows)), strict=True)
    if not bit_height and not any(map(len, by_row)) and len(by_row) < len(outputs):
        # With no row to stand in, the single values get one that has no name.
        record = [cells[0] for _, cells in columns(np.array([height]))]
        yield [None, *record[1:]] if by_row else record


def _columns(name: str, output: Decoded, rows: Integers) -> Iterator[tuple[str, Any]]:
    """Each field's heading, and its cells in these rows: None where the output has no such row."""
    if isinstance(output, Single):
        fields = output.value if isinstance(output.value, list) else [output.value]
        for number, field in enumerate(fields, 1):
            yield name + f"_{number}" * (len(fields) > 1), [field] * len(rows)
        return
    places = output.places_of(rows)
    piece = output.pixels(places) if isinstance(output, Picture) else output.piece(places)
    own_rows = np.searchsorted(rows, output.rows_at(places))
    for heading, cells in fields_of(name, piece):
        spread = np.full(len(rows), None, object)
        spread[own_rows] = np.fromiter(cells, object, len(cells))
        yield heading, spread
