"""Records: a table with a heading for each column, from a file or from Python."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.feedback import progress
from starlang.base.memory import memory_budget
from starlang.data import signatures
from starlang.data.archives import npy_array
from starlang.data.cells import Rows
from starlang.data.column import Column, RawColumns
from starlang.data.dataframes import columns_of_array, columns_of_object
from starlang.data.header import columns_of_rows
from starlang.data.intake import Intake, missing_texts, quote
from starlang.data.kinds import ColumnKind, ReadAs
from starlang.data.loading import is_compressed, load, text_of, unpacked
from starlang.data.numbers import is_number
from starlang.data.raw import python_values
from starlang.data.separators import find_separator
from starlang.data.sheet_records import columns_of_workbook
from starlang.data.splitting import BLANKS, split
from starlang.data.typed import typed_column

_ZIP, _NPY, _PARQUET = (b"PK\x03\x04", b"PK\x05\x06"), b"\x93NUMPY", b"PAR1\x15"
_OTHER_TEXTS = {rb"<\?xml": "XML"}
_START_BYTES = 16
LARGE_TEXT_BYTES = 1 << 22
"""From this size on, pyarrow saves more time on a CSV file than importing it takes."""

Wanted = Callable[[Sequence[str]], Iterable[int]]
"""From a table's headings to the indices of the columns that are likely to be asked for."""


class Records:
    """A table from `read_data`, ready to be given to `run` any number of times.

    Arrays are not copied: do not change them while the records are in use.
    """

    def __init__(self, source: RawColumns, intake: Intake) -> None:
        self.name = intake.name
        self.headings = _headings(source.names)
        has_names = any(source.names)
        self.unnamed = [at for at, name in enumerate(source.names) if has_names and not name]
        """The columns that have no heading though others do, as an index has none."""
        self.packed: dict[object, object] = {}
        """Kept for later runs, by whoever matches the columns and turns them into bits."""
        self._source, self._intake = source, intake
        self._columns: dict[tuple[int, ReadAs], Column] = {}

    def __len__(self) -> int:
        return self._source.length

    def __repr__(self) -> str:
        return f"<Records: {len(self):,} by {len(self.headings):,}, from {self.name}>"

    def place(self, row: int) -> str:
        """Where the record with this index is, in the user's own numbering."""
        return self._source.place(row)

    def column(self, index: int, read_as: ReadAs = ReadAs.ANYTHING) -> Column:
        """A column in the kind that its cells show. It is judged when it is first asked for."""
        known = self._columns.get((index, ReadAs.ANYTHING))
        if read_as is ReadAs.VALUES and known and known.kind is not ColumnKind.CATEGORY:
            return known
        if (index, read_as) not in self._columns:
            raw, name = self._source.columns[index](), self._source.names[index]
            title = f"{self.name}, column {quote(name) if name else index + 1}"
            intake, is_text = replace(self._intake, name=title), index in self._source.typed_text
            with progress(f"Reading {self.name}") as advance:
                advance(len(self))
                column = typed_column(raw, read_as, is_text, intake, self.place)
            # What a column keeps counts against the budget for later ones.
            self._intake.held += column.values.nbytes * column.values.flags.owndata
            self._intake.held += sum(map(sys.getsizeof, column.categories))
            self._columns[index, read_as] = column
        return self._columns[index, read_as]

    def labels(self, index: int) -> Column:
        """A column as categories of its cells' text, whatever they look like."""
        return self.column(index, ReadAs.NAMES)

    def cells(self, index: int) -> NDArray[Any]:
        """A column as it was given, with no type chosen. An empty cell of a file is None."""
        return python_values(self._source.columns[index]())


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
    wanted: Wanted | None = None,
) -> Records:
    """`sheet` chooses from a workbook, by name or by position from 0.

    With `wanted`, the records are for one run, and a large file is read in place and only in part.
    Without it, they hold all of the file, which may then change.
    """
    intake = _RecordIntake("the data", memory_budget(max_memory), encoding)
    intake.has_encoding_flag, intake.missing = has_encoding_flag, missing_texts(missing)
    if isinstance(data, str | os.PathLike):
        return _read_file(os.fsdecode(data), intake, sheet, wanted)
    if sheet is not None:
        raise InputError("--sheet applies only to a workbook in a file")
    if encoding is not None:
        raise InputError("--encoding applies only to a file of text")
    if missing is not None and isinstance(data, Records):
        raise InputError("these records are read already. Give missing= to read_data.")
    return data if isinstance(data, Records) else Records(columns_of_object(data, intake), intake)


def _read_file(
    path: str, intake: Intake, sheet: str | int | None, wanted: Wanted | None
) -> Records:
    start = _start_of(path) if wanted and sheet is None else b""
    if not start or is_compressed(start):
        intake.data = load(path, intake)
        return read_content(intake, sheet, wanted)
    intake.path, intake.name = path, os.path.basename(path)
    if not (source := _read_with_arrow(intake, start, os.path.getsize(path), wanted)):
        intake.data = load(path, intake)
        source = _read_without_arrow(intake, sheet)
    return Records(source, intake)


def _start_of(path: str) -> bytes:
    """The first bytes of a file that can be read more than once. `load` tells of any fault."""
    if path != "-" and os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as stream:
            return stream.read(_START_BYTES)
    return b""


def read_content(
    intake: Intake, sheet: str | int | None = None, wanted: Wanted | None = None
) -> Records:
    """Read `intake.data`, which is still as it was on disk."""
    intake.data = unpacked(intake.data, intake)
    if sheet is not None and not intake.data.startswith(_ZIP):
        raise intake.fault("it is not a workbook, and so has no sheet to choose")
    source = _read_with_arrow(intake, intake.data[:_START_BYTES], len(intake.data), wanted)
    return Records(source or _read_without_arrow(intake, sheet), intake)


def _read_without_arrow(intake: Intake, sheet: str | int | None) -> RawColumns:
    if intake.data.startswith((*_ZIP, _NPY)):
        intake.warn_if_encoding_given()
    with progress(f"Reading {intake.name}", 0.5) as intake.advance:
        if intake.data.startswith(_ZIP):
            source = columns_of_workbook(intake, sheet)
        elif intake.data.startswith(_NPY):
            source, intake.data = columns_of_array(npy_array(intake.data, intake), intake), b""
        else:
            source = columns_of_rows(_rows_of_text(intake))
    intake.advance = None
    return source


def _read_with_arrow(
    intake: Intake, start: bytes, size: int, wanted: Wanted | None
) -> RawColumns | None:
    """Parquet, or a large and regular CSV file, whether `intake` has its bytes or its path."""
    if start.startswith(_PARQUET):
        from starlang.data.parquet import columns_of_parquet

        intake.warn_if_encoding_given()
        return columns_of_parquet(intake)
    is_utf8 = re.fullmatch("(?i)utf[-_]?8", intake.encoding or "utf8")
    is_text = is_utf8 and not start.startswith((*_ZIP, _NPY))
    if size < LARGE_TEXT_BYTES or not is_text or not find_spec("pyarrow"):
        return None
    from starlang.data.regular_csv import regular_columns

    return regular_columns(intake, _rows_of_text, wanted and (lambda n: wanted(_headings(n))))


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


def _headings(names: Sequence[str]) -> tuple[str, ...]:
    """A column with no name goes by its position, unless that is another's name."""
    taken = set(names)
    return tuple(
        name or (f"column {k}" if str(k) in taken else str(k)) for k, name in enumerate(names, 1)
    )
