"""Read the columns of a Parquet file, each only when it is asked for, row groups in parallel."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from starlang.data.arrow_columns import (
    DifferentTexts,
    Indexed,
    Piece,
    is_text,
    joined,
    piece_of,
    refuse_periods,
    size_of,
)
from starlang.data.batches import Source, in_parallel
from starlang.data.column import RawColumns, row_place
from starlang.data.intake import Intake, quote
from starlang.data.loading import blaming_the_file, import_extra
from starlang.data.raw import Raw

_BYTES_PER_VALUE = 16
_BATCH_ROWS, _MOST_PARTS = 1 << 17, 32
_BUDGET_PER_BATCH_ROW = 4096


def columns_of_parquet(intake: Intake) -> RawColumns:
    file = _File(intake)
    names = ["" if name.startswith("__index_level_") else name for name in file.schema.names]
    columns: list[Callable[[], Raw]] = [partial(file.column, at) for at in range(len(names))]
    for name, index in _range_indexes(file.schema, file.length):
        names.append(name)
        columns.append(partial(file.counting, name, index))
    return RawColumns(names, file.length, columns)


class _File:
    def __init__(self, intake: Intake) -> None:
        self._parquet = import_extra("pyarrow.parquet", intake)
        self._intake, self._source = intake, Source(intake)
        with self._source.opened(), blaming_the_file(intake, "Parquet file"):
            file = self._open()
            self._metadata, self.schema = file.metadata, file.schema_arrow
            groups = map(self._metadata.row_group, range(self._metadata.num_row_groups))
            self._heights = [each.num_rows for each in groups]
            self.length = self._metadata.num_rows
            if self.length != sum(self._heights):
                raise ValueError("its counts of rows differ")
            if min(self._heights, default=0) < 0:
                raise ValueError("its count of rows is negative")

    def column(self, index: int) -> Raw:
        intake, field = self._intake, self.schema.field(index)
        what = f"column {quote(field.name)}"
        refuse_periods(field, intake)
        if len(self.schema.get_all_field_indices(field.name)) > 1:
            raise intake.fault(f"two columns are named {quote(field.name)}. Rename one of them.")
        sizes, count = [self._require_rows(what)], len(self._heights)
        texts = DifferentTexts(intake, what)
        runs = [run.tolist() for run in np.array_split(range(count), _MOST_PARTS) if len(run)]

        def read(groups: list[int], as_dictionary: bool = is_text(field.type)) -> list[Piece]:
            pieces = []
            try:
                # The stated sizes are not asked for: on damaged ones, Arrow ends the process.
                for array in self._batches(field.name, groups, as_dictionary):
                    pieces.append(piece := piece_of(array))
                    sizes.append(size_of(piece))
                    intake.require(sum(sizes), what)
                    if isinstance(piece, Indexed) and is_text(piece.entries.type):
                        texts.add(piece.entries)
            except (OSError, NotImplementedError):
                if not as_dictionary:
                    raise
                # Arrow cannot make a dictionary as it reads text in some encodings.
                return read(groups, False)
            return pieces

        with self._source.opened(), blaming_the_file(intake, "Parquet file"):
            pieces = [*chain.from_iterable(in_parallel(read, runs, intake))]
            return joined(pieces, field.type)

    def counting(self, name: str, index: range) -> Raw:
        self._require_rows(f"column {quote(name)}")
        return np.arange(len(index)) * index.step + index.start

    def _require_rows(self, what: str) -> int:
        """Refuse from the count of rows alone, before any is unpacked."""
        size: int = self.length * _BYTES_PER_VALUE
        self._intake.require_rows(self.length, size, row_place, what)
        return size

    def _batches(self, name: str, groups: list[int], as_dictionary: bool) -> Iterator[Any]:
        size = max(1024, min(_BATCH_ROWS, self._intake.budget // _BUDGET_PER_BATCH_ROW))
        left = sum(self._heights[group] for group in groups)
        file = self._open(metadata=self._metadata, read_dictionary=[name] * as_dictionary)
        for batch in file.iter_batches(size, groups, [name], use_threads=False):
            left -= len(batch)
            yield batch.column(name)
        if left:
            raise ValueError("its columns differ in length")

    def _open(self, **options: Any) -> Any:
        arrow, source = sys.modules["pyarrow"], self._source
        stream = arrow.OSFile(source.path) if source.path else arrow.BufferReader(source.data)
        # In nanoseconds, as Arrow would have them, dates past 2262 wrap round.
        return self._parquet.ParquetFile(stream, coerce_int96_timestamp_unit="us", **options)


def _range_indexes(schema: Any, length: int) -> Iterator[tuple[str, range]]:
    """A named index that counts evenly, which pandas describes in place of storing it."""
    with suppress(ValueError, TypeError, KeyError, OverflowError, RecursionError):
        for each in json.loads(schema.metadata[b"pandas"])["index_columns"]:
            if isinstance(each, dict) and each["kind"] == "range" and each["name"] is not None:
                index, name = range(each["start"], each["stop"], each["step"]), str(each["name"])
                fits = max(abs(index.start), abs(index.stop)) < 1 << 62
                if fits and len(index) == length and name not in schema.names:
                    yield name, index
