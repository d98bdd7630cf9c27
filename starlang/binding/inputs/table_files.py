"""Read a table that has no `{$code}` from a file or an array: bits, or whole numbers."""

import os
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.feedback import note
from starlang.base.text import counted
from starlang.data.archives import npy_array
from starlang.data.cells import Rows
from starlang.data.decoding import decode
from starlang.data.intake import Intake
from starlang.data.loading import load, text_of
from starlang.data.separators import find_separator
from starlang.data.splitting import split

_NUMBER = re.compile(r"[-+]?[0-9]{1,2000}(\.[0-9]{0,100})?([eE][-+]?[0-9]{1,3})?")
_LARGEST = np.float64(2**62)
_NOT_LABELS = ("nan", "na", "n/a", "null", "none", "inf", "true", "false")
# Parsing text makes an object of each cell.
_BYTES_PER_FILE_BYTE = 32


def read_table_file(path: str, budget: int) -> list[str] | NDArray[Any]:
    suffix = os.path.splitext(path)[1].lower()
    if not os.path.exists(path):
        raise InputError(f"cannot read {path}: No such file or directory")
    intake = Intake(path, budget)
    intake.data = load(path, intake, 2 if suffix == ".npy" else _BYTES_PER_FILE_BYTE)
    intake.name = path
    if suffix == ".npy":
        return numbers_of(npy_array(intake.data, intake), path)
    if suffix in (".csv", ".tsv"):
        intake.data = text_of(intake)
        return _numbers_in(split(intake, find_separator(intake, blanks=False), "#", loose=True))
    intake.require(len(intake.data) * _BYTES_PER_FILE_BYTE)
    text = decode(intake.data, path)
    lines = enumerate(text.split("\n"), 1)
    rows = bit_rows((f"{path}, line {number}", line) for number, line in lines if line.strip())
    if not rows:
        raise InputError(f"{path} has no rows")
    return rows


def bit_rows(labelled: Iterable[tuple[str, str]]) -> list[str]:
    """Bit strings of one length, without their blanks. Each comes with its place, for errors."""
    rows: list[str] = []
    for place, text in labelled:
        row = "".join(text.split())
        if stray := row.strip("01"):
            raise InputError(
                f"{place}: '{stray[0]}' is not a bit. Bits are 0 and 1; "
                "whole numbers go in brackets, as in [3,5], or in a .csv or .npy file."
            )
        if rows and len(row) != len(rows[0]):
            count = counted(len(row), "bit")
            raise InputError(f"{place} has {count}, but the first row has {len(rows[0])}")
        rows.append(row)
    return rows


def numbers_of(data: Any, origin: str) -> NDArray[Any]:
    """Whole numbers by row and column, from an array or lists. One dimension is one column."""
    try:
        values = np.asarray(data, None if isinstance(data, np.ndarray) else object)
    except ValueError:
        raise InputError(f"{origin} must have rows of one length") from None
    if values.ndim not in (1, 2) or not values.size or values.dtype.kind not in "biufO":
        raise InputError(
            f"{origin} must hold rows of whole numbers, not {values.dtype} {values.shape}"
        )
    values = values.reshape(len(values), -1)
    with np.errstate(invalid="ignore"):
        if values.dtype.kind == "f" and np.all((values % 1 == 0) & (abs(values) < _LARGEST)):
            values = values.astype(np.int64)
    if values.dtype.kind in "fO":
        cells = values.ravel().tolist()
        wholes = [_whole(cell) for cell in cells]
        if None in wholes:
            row, column = divmod(index := wholes.index(None), values.shape[1])
            raise _not_whole(cells[index], f"{origin}, row {row + 1}, column {column + 1}")
        values = np.array(wholes, dtype=object).reshape(values.shape)
    return values.astype(np.uint8) if values.dtype == bool else values


def _numbers_in(table: Rows[Intake]) -> NDArray[Any]:
    table, path = table.filled(), table.intake.name
    first = 0
    if len(table) > 1 and not table.text(0, 0) and all(map(_is_label, table.row(0)[1:])):
        note(
            f"{path}: column 1 has no heading, so it is taken for row names, as pandas and R write"
        )
        table = table.past(1)
    while first < len(table) and all(map(_is_label, table.row(first))):
        note(f"{path}, {table.place(first)} is taken as a heading")
        first += 1
    if first == len(table):
        raise InputError(f"{path} has no rows of numbers")
    # Also what tells a thousands separator, as in 1,234, from a second column.
    width = int(table.widths[max(first - 1, 0)])
    if len(ragged := first + np.flatnonzero(table.widths[first:] != width)):
        raise _ragged(table, int(ragged[0]), first)
    cells = table[first:].flat()
    texts, codes = cells.distinct()
    values = [_whole(text) for text in texts]
    if None in values:
        index = int((codes == values.index(None)).argmax())
        place = f"{path}, {cells.place(index)}, column {index % width + 1}"
        raise _not_whole(cells.text(index), place)
    _check_not_bits(set(texts), path)
    return np.array(values, dtype=object)[codes].reshape(-1, width)


def _ragged(table: Rows[Intake], index: int, first: int) -> InputError:
    model, which = (first - 1, "heading") if index == first else (first, "first row")
    path, widths = table.intake.name, table.widths
    short = min(index, model, key=lambda row: widths[row])
    if table.spans[short] > widths[short]:
        place = f"{table.place(short)}, column {widths[short] + 1}"
        return table.intake.fault("the cell is empty", place)
    count = counted(widths[index], "cell")
    return InputError(
        f"{path}, {table.place(index)} has {count}, but the {which} has {widths[model]}"
    )


def _check_not_bits(cells: set[str], path: str) -> None:
    """Refuse or flag a file of only 0s and 1s: rows of bits would pass for decimal numbers."""
    if any(cell.strip("01") for cell in cells):
        return
    advice = "Rows of bits go in a .txt file."
    if padded := min((cell for cell in cells if cell[0] == "0" and cell != "0"), default=None):
        raise InputError(
            f"{path}: '{padded[:40]}' looks like bits, but this kind of file holds decimal "
            f"numbers. {advice} If they are numbers, leave out the leading zeros."
        )
    if len({len(cell) for cell in cells}) == 1 and len(min(cells)) > 1:
        note(f"{path} is read as decimal numbers, though it has only 0s and 1s. {advice}")


def _is_label(cell: str) -> bool:
    """A row of missing or Boolean values is bad data, and no heading."""
    return (
        bool(re.match(r'"?#?[^\W\d]', cell))
        and not re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", cell)
        and cell.lower() not in _NOT_LABELS
    )


def _whole(cell: Any) -> int | None:
    if isinstance(cell, int | np.integer | np.bool_):
        return int(cell)
    # 1.000 is a thousand in much of the world, and one elsewhere.
    is_ambiguous = isinstance(cell, str) and re.fullmatch(r"[1-9][0-9]{0,2}\.000", cell)
    if _NUMBER.fullmatch(str(cell)) and not is_ambiguous:
        number = Decimal(cell if isinstance(cell, float) else str(cell))
        if number == int(number):
            return int(number)
    return None


def _not_whole(cell: Any, place: str) -> InputError:
    return InputError(
        f"{place}: '{str(cell)[:40]}' is not a plain whole number. "
        "For decimals, dates or words, give records with --data FILE."
    )
