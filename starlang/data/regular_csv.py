"""Read the columns of a large, regular CSV file with pyarrow, a block of lines to a thread."""

import io
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from importlib import import_module
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from starlang.base.feedback import note
from starlang.data.arrow_columns import DifferentTexts, Indexed, merged, piece_of, size_of
from starlang.data.batches import Source, in_parallel
from starlang.data.cells import Cells
from starlang.data.column import Place, RawColumns
from starlang.data.csv_layout import (
    IrregularError,
    Splitter,
    breaks_above,
    find_layout,
    regular_block,
    require,
)
from starlang.data.intake import Intake, passed_by, quote
from starlang.data.loading import as_lines
from starlang.data.numbers import scan
from starlang.data.raw import Coded, Raw, narrowed


def regular_columns(
    intake: Intake, split: Splitter, wanted: Callable[[Sequence[str]], Iterable[int]] | None
) -> RawColumns | None:
    """The columns of `intake`'s file or bytes, or None if only our own reader can tell them.

    `wanted` picks by their names those to keep as the lines are checked. Others take another pass.
    Without it all are kept, and none is judged until it is used.
    """
    try:
        file = _File(intake, split)
        names = file.layout.head.names
        length, breaks = file.read({*wanted(names)} if wanted else range(len(names)), bool(wanted))
        notes = file.layout.notes(breaks)
    except IrregularError:
        return None
    for text in notes:
        note(text)
    return RawColumns(
        names, length, [partial(file.column, k) for k in range(len(names))], file.place
    )


class _Texts:
    """The texts of Arrow arrays, copied end to end as they come, so that no array is kept."""

    def __init__(self) -> None:
        self._data, self._lengths = io.BytesIO(), list[NDArray[Any]]()

    def append(self, array: Any) -> None:
        _, offsets, data = array.buffers()
        kind = np.int64 if str(array.type).startswith("large") else np.int32
        bounds = np.frombuffer(offsets, kind)[array.offset :][: len(array) + 1]
        self._lengths.append(narrowed(np.diff(bounds)))
        self._data.write(memoryview(data or b"")[bounds[0] : bounds[-1]])

    def finish(self) -> tuple[bytes, NDArray[Any]]:
        """The bytes, with one more after them, and the offsets at which the texts start and end."""
        self._data.write(b"\n")
        kind = np.int32 if self._data.tell() < 1 << 31 else np.int64
        bounds = np.concatenate([[0], *self._lengths], dtype=kind)
        return self._data.getvalue(), np.cumsum(bounds, dtype=kind, out=bounds)


class _File:
    def __init__(self, intake: Intake, split: Splitter) -> None:
        self._intake, self._source = intake, Source(intake)
        self.layout = find_layout(self._source, intake, split)
        self._arrow, self._csv = import_module("pyarrow"), import_module("pyarrow.csv")
        self._kept: dict[int, list[Indexed] | _Texts] = {}
        self._columns: dict[int, Raw] = {}
        self._above = [(0, 0)]
        """The records and the line breaks above each block, and at last in them all."""

    def place(self, row: int, column: int = 0) -> str:
        at = bisect_right(self._above, row, key=lambda counts: counts[0]) - 1
        (rows, breaks), (next_rows, next_breaks) = self._above[at : at + 2]
        within = row - rows
        if next_breaks - breaks > next_rows - rows:
            text = regular_block(self._source.read(self.layout.blocks[at]), self.layout).text
            within = breaks_above(text, self.layout.separator, within, column)
        return f"line {self.layout.first_line + breaks + within}"

    def read(self, indices: Iterable[int], is_in_use: bool = True) -> tuple[int, int]:
        """Check every line, keep these columns' cells, and count the records and line breaks."""
        intake, head = self._intake, self.layout.head
        samples = {at: cast(Cells, head.columns[at]()) for at in sorted(indices)}
        texts = {
            at: DifferentTexts(intake, f"column {quote(head.names[at] or str(at + 1))}")
            for at, cells in samples.items()
            if 2 * np.count_nonzero(scan(cells).plain) <= len(cells)
        }
        # A column is best held as its different texts, unless they are numbers that seldom recur.
        is_coded = {
            at: at in texts or 2 * len(cells.distinct()[0]) < len(cells)
            for at, cells in samples.items()
        }
        kept = {at: list[Indexed]() if is_coded[at] else _Texts() for at in is_coded}
        length, breaks, size = 0, 0, intake.held
        parse = partial(self._parse, is_coded)

        def advice() -> str:
            return passed_by(self.place(length - 1))

        with closing(in_parallel(parse, self.layout.blocks, intake)) as blocks:
            for at, (records, lines, pieces) in enumerate(blocks, 1):
                length, breaks = length + records, breaks + lines
                self._above[at : at + 1] = [(length, breaks)]
                for index, piece in zip(kept, pieces, strict=True):
                    kept[index].append(piece)
                    size += size_of(piece) if isinstance(piece, Indexed) else piece.nbytes
                    if index in texts and is_in_use:
                        texts[index].add(piece.entries, advice)
                if (needed := size + len(intake.data)) > intake.budget:
                    intake.require(needed, instead=advice())
        intake.held = size
        self._kept |= kept
        return length, breaks

    def column(self, index: int) -> Raw:
        if index not in self._columns:
            if index not in self._kept:
                self.read([index])
            kept, place = self._kept.pop(index), partial(self.place, column=index)
            self._columns[index] = (
                self._coded(kept, place) if isinstance(kept, list) else self._cells(kept, place)
            )
        return self._columns[index]

    def _coded(self, pieces: list[Indexed], place: Place) -> Coded:
        entries, codes = merged(pieces)
        texts = _Texts()
        texts.append(entries)
        return Coded(self._cells(texts, lambda entry: place(int((codes == entry).argmax()))), codes)

    def _cells(self, texts: _Texts, place: Place) -> Cells:
        data, bounds = texts.finish()
        starts, ends, separator = bounds[:-1], bounds[1:], self.layout.separator

        def locate(offset: int) -> str:
            return place(int(starts.searchsorted(offset, "right")) - 1)

        return Cells(self._intake, data, starts, ends, locate, separator, self._lines)

    def _lines(self) -> Iterator[bytes]:
        blocks = self.layout.blocks
        for span in [slice(0, blocks[0].start), *blocks, slice(blocks[-1].stop, self._source.size)]:
            yield as_lines(self._source.read(span).decode().replace("\r\n", "\n"))

    def _parse(self, is_coded: dict[int, bool], span: slice) -> tuple[int, int, list[Any]]:
        """A block's counts of records and line breaks, and its cells in each of these columns."""
        arrow, csv, layout = self._arrow, self._csv, self.layout
        text, rows, breaks = regular_block(self._source.read(span), layout)
        names = [*map(str, range(layout.fields))]
        plain, coded = arrow.binary(), arrow.dictionary(arrow.int32(), arrow.binary())
        types = {names[at]: coded if is_coded[at] else plain for at in is_coded} or {"0": plain}
        try:
            table = csv.read_csv(
                arrow.BufferReader(text),
                csv.ReadOptions(use_threads=False, block_size=len(text) + 1, column_names=names),
                csv.ParseOptions(delimiter=layout.separator),
                csv.ConvertOptions(column_types=types, include_columns=[*types]),
            )
        except arrow.ArrowInvalid:
            raise IrregularError from None
        require(table.num_rows == rows and table.column(0).num_chunks == 1)
        arrays = (table[names[at]].chunk(0) for at in is_coded)
        return rows, breaks, [piece_of(each) if each.type == coded else each for each in arrays]
