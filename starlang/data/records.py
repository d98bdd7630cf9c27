"""Records: a table with a heading for each column, from a file or from Python."""

import os
import re
import sys
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.feedback import progress
from starlang.base.memory import memory_budget
from starlang.data import signatures
from starlang.data.archives import npy_array
from starlang.data.cells import Cells, Rows
from starlang.data.column import Column, Place, RawColumns, categories_of, from_array, from_cells
from starlang.data.dataframes import columns_of_array, columns_of_object, columns_of_parquet
from starlang.data.header import columns_of_rows
from starlang.data.intake import Intake, missing_texts, quote
from starlang.data.loading import load, text_of, unpacked
from starlang.data.numbers import is_number
from starlang.data.python_values import Labels, cells_of
from starlang.data.separators import find_separator
from starlang.data.sheet_records import columns_of_workbook
from starlang.data.splitting import BLANKS, split

_ZIP, _NPY, _PARQUET = (b"PK\x03\x04", b"PK\x05\x06"), b"\x93NUMPY", b"PAR1\x15"
_OTHER_TEXTS = {rb"<\?xml": "XML"}


class Records:
    """A table from `read_data`, ready to be given to `run` any number of times.

    Arrays are not copied: do not change them while the records are in use.
    """

    def __init__(self, source: RawColumns, intake: Intake) -> None:
        self.name = intake.name
        self.headings = _headings(list(source.names))
        self.unnamed = [
            at for at, name in enumerate(source.names) if not name and any(source.names)
        ]
        """The columns that have no heading though others do, as an index has none."""
        self.packed: dict[object, object] = {}
        """Kept for later runs, by whoever turns the columns into bits."""
        self._source, self._intake = source, intake
        self._columns: dict[int, Column] = {}
        self._labels: dict[int, Column] = {}

    def __len__(self) -> int:
        return self._source.length

    def __repr__(self) -> str:
        return f"<Records: {len(self):,} by {len(self.headings):,}, from {self.name}>"

    def place(self, row: int) -> str:
        """Where the record with this index is, in the user's own numbering."""
        return self._source.place(row)

    def column(self, index: int) -> Column:
        """A column in the kind that its cells show. It is judged when it is first asked for."""
        if index not in self._columns:
            raw, intake = self._fetch(index)
            self._columns[index] = self._charged(
                from_cells(raw) if isinstance(raw, Cells) else from_array(raw, intake, self.place)
            )
        return self._columns[index]

    def labels(self, index: int) -> Column:
        """A column as categories of its cells' text, whatever they look like."""
        if index not in self._labels:
            raw, intake = self._fetch(index)
            if isinstance(raw, Labels):
                return self.column(index)
            cells = raw if isinstance(raw, Cells) else _as_text(raw, intake, self.place)
            self._labels[index] = self._charged(categories_of(cells, in_file=cells is raw))
        return self._labels[index]

    def cells(self, index: int) -> NDArray[Any]:
        """A column as it was given, with no type chosen. An empty cell of a file is None."""
        raw, _ = self._fetch(index)
        return np.array([t or None for t in raw.texts()], object) if isinstance(raw, Cells) else raw

    def _charged(self, column: Column) -> Column:
        """Count what a column keeps against the budget for later ones."""
        self._intake.held += column.values.nbytes * column.values.flags.owndata
        self._intake.held += sum(map(sys.getsizeof, column.categories))
        return column

    def _fetch(self, index: int) -> tuple[Cells | NDArray[Any], Intake]:
        """The cells of a column, and an intake that names it in every message."""
        name = self._source.names[index]
        column = f"{self.name}, column {quote(name) if name else index + 1}"
        raw, intake = self._source.columns[index](), replace(self._intake, name=column)
        return replace(raw, intake=intake) if isinstance(raw, Cells) else raw, intake


class _RecordIntake(Intake):
    readable = "records from CSV, TSV, .xlsx, .npy and Parquet files"


def read_records(
    data: object,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    max_memory: int | None = None,
    has_encoding_flag: bool = False,
    missing: object = None,
) -> Records:
    """`sheet` chooses from a workbook, by name or by position from 0."""
    intake = _RecordIntake("the data", memory_budget(max_memory), encoding)
    intake.has_encoding_flag, intake.missing = has_encoding_flag, missing_texts(missing)
    if isinstance(data, str | os.PathLike):
        intake.data = load(os.fsdecode(data), intake)
        return read_content(intake, sheet)
    if sheet is not None:
        raise InputError("--sheet applies only to a workbook in a file")
    if encoding is not None:
        raise InputError("--encoding applies only to a file of text")
    if missing is not None and isinstance(data, Records):
        raise InputError("these records are read already. Give missing= to read_data.")
    return data if isinstance(data, Records) else Records(columns_of_object(data, intake), intake)


def read_content(intake: Intake, sheet: str | int | None = None) -> Records:
    """Read `intake.data`, which is still as it was on disk."""
    intake.data = unpacked(intake.data, intake)
    if intake.data.startswith((*_ZIP, _NPY, _PARQUET)):
        intake.warn_if_encoding_given()
    with progress(f"Reading {intake.name}", 0.5) as intake.advance:
        if intake.data.startswith(_ZIP):
            source = columns_of_workbook(intake, sheet)
        elif sheet is not None:
            raise intake.fault("it is not a workbook, and so has no sheet to choose")
        elif intake.data.startswith(_NPY):
            source, intake.data = columns_of_array(npy_array(intake.data, intake), intake), b""
        elif intake.data.startswith(_PARQUET):
            source = columns_of_parquet(intake)
        else:
            source = columns_of_rows(_rows_of_text(intake))
    intake.advance = None
    return Records(source, intake)


def _rows_of_text(intake: Intake) -> Rows[Intake]:
    signatures.refuse_binary(intake)
    intake.data = text_of(intake)
    signatures.refuse_text(intake, _OTHER_TEXTS)
    separator = find_separator(intake, blanks=False)
    if not re.search(r"(?i)\.[ct]sv", intake.name) and _is_in_blanks(intake.data, separator):
        intake.remark("blanks are read as separating its columns")
        separator = BLANKS
    return split(intake, separator, loose=True)


def _is_in_blanks(data: bytes, separator: str) -> bool:
    """Whether the lines have no separator, and as many words each, with numbers among them."""
    start = data[: signatures.SIGNATURE_REACH].decode(errors="ignore").split("\n")[:-1]
    lines = [line.split() for line in start if line.strip() and line[0] != "#"]
    if not lines or any(separator in line for line in start if line[:1] != "#"):
        return False
    widths = set(map(len, lines[1:]))
    is_even = len(widths) == 1 and 1 < min(widths) <= len(lines[0]) + (lines[0][0][0] == '"')
    return is_even and any(map(is_number, lines[-1]))


def _headings(names: list[str]) -> tuple[str, ...]:
    """A column with no name goes by its position, unless that is another's name."""
    taken = set(names)
    return tuple(
        name or (f"column {k}" if str(k) in taken else str(k)) for k, name in enumerate(names, 1)
    )


def _as_text(array: NDArray[Any], intake: Intake, place: Place) -> Cells:
    if array.dtype.kind not in "biufM" or hasattr(array, "mask"):
        return cells_of(array, intake, place)
    distinct, codes = np.unique(array, return_inverse=True)
    return cells_of(distinct, intake, place)[codes]
