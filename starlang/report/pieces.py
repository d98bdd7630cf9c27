"""Take a large output a piece at a time, since as text it needs far more memory than as bits."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.results.cells import Cells
from starlang.results.codes import Integers
from starlang.results.readout import Items, Marks

PIECE_CELLS = 1 << 16

Listed = Cells | Items | Marks


def runs(length: int, width: int = 1) -> Iterator[Integers]:
    """The places 0 to `length` - 1 of items that have `width` cells each, in at least one run."""
    step = max(1, PIECE_CELLS // max(1, width))
    return (np.arange(top, min(top + step, length)) for top in range(0, max(1, length), step))


def width_of(values: Listed) -> int:
    """The cells in each item."""
    return values.piece(np.arange(min(1, values.length))).data.size


def pieces(values: Listed) -> Iterator[Cells]:
    return map(values.piece, runs(values.length, width_of(values)))


def fields_of(name: str, cells: Cells) -> list[tuple[str, list[Any]]]:
    """The heading and the values of each field of an output."""
    if cells.data.ndim == 1:
        return [(name, cells.tolist())]
    fields = range(cells.data.shape[1])
    return [(f"{name}_{at + 1}", cells.row((slice(None), at))) for at in fields]


def marked_rows(marks: Marks) -> Iterator[Integers]:
    for places in runs(marks.length):
        yield marks.rows_at(places[marks.piece(places).data])


def bit_row_count(held: object) -> int:
    """The rows of a table or the items of an array. Any other value has none."""
    return held.rows if isinstance(held, PackedTable) else len(held) if type(held) is list else 0


def bit_rows(held: PackedTable | list[int], places: Integers) -> list[Any]:
    """These rows of a table as bit strings, or these items of an array."""
    if isinstance(held, PackedTable):
        return held.picked(places).row_strings()
    return [held[at] for at in places.tolist()]


def bit_row_pieces(held: PackedTable | list[int]) -> Iterator[list[Any]]:
    width = held.width // 8 if isinstance(held, PackedTable) else 1
    return (bit_rows(held, places) for places in runs(bit_row_count(held), width))


def bit_string_pieces(bits: Bits) -> Iterator[str]:
    return (bits[top : top + PIECE_CELLS].to01() for top in range(0, len(bits), PIECE_CELLS))
