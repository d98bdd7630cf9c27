"""Parse a `--set` that takes a code: numbers, dates, categories, vertices, text or an image."""

import os
import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from starlang.base.errors import InputError
from starlang.base.feedback import collecting_notes, listening, note
from starlang.base.memory import require_memory
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.inputs.parse_notations import values_in_notation
from starlang.binding.inputs.values import InputValues, rows_of
from starlang.binding.request import file_named
from starlang.data.column import Column, column_of
from starlang.data.intake import Intake
from starlang.data.kinds import ColumnKind, ReadAs
from starlang.data.numbers import integers
from starlang.lang.operations import ARRAY, INTEGER, TABLE, WORD
from starlang.lang.tree import Variable
from starlang.results.codes import CodeKind
from starlang.results.notations import NOTATIONS

_CELL = r"""\s*(?:"([^"]*)"|'([^']*)'|([^,\[\]]*?))\s*"""
_ROW = r"\[([^\[\]]*)\]"
_MOST_REMEMBERED = 64


def parse_values(matched: MatchedInputs, parameter: Variable, raw: Any) -> InputValues:
    kind, fields, budget = matched.kind(parameter), matched.field_count(parameter), matched.budget
    what, is_many = f"--set {parameter.name}", parameter.type not in (WORD, INTEGER)
    if kind is CodeKind.TEXT:
        return _text(raw, what, is_many, budget)
    if kind is CodeKind.IMAGE and is_many:
        return _picture(raw, what, budget)
    as_text, notation = matched.holds_names(parameter), matched.notation(parameter)
    if type(raw) is int and not (as_text or notation):
        return InputValues([Column(ColumnKind.NUMBER, integers([raw]))], what, _places(what, 1, 1))
    if hasattr(raw, "keys") and not hasattr(raw, "columns") and _is_one_record(raw, is_many):
        raw = {heading: [value] for heading, value in raw.items()}
    # As a NumPy array, such a column would lose its categories, or with a gap turn into floats.
    dtype = str(getattr(raw, "dtype", getattr(raw, "type", ""))).lower()
    is_bits = notation and dtype.startswith("uint") and not isinstance(raw, np.ndarray | np.generic)
    if is_many and (is_bits or dtype.startswith(("categor", "enum"))):
        raw = {getattr(raw, "name", None) or parameter.name: raw}
    if (file := file_named(raw)) and notation and file.lower().endswith(".txt"):
        from starlang.data.loading import read_text

        raw, what = read_text(file, max_memory=budget).removesuffix("\n").split("\n"), file
    elif file or hasattr(raw, "columns") or isinstance(raw, Mapping):
        found = _records(file or raw, matched.reading_of(parameter), notation, budget)
        _require_shape(parameter, found.rows, len(found.columns), fields)
        if notation and file and found.headings[0].lower() not in (parameter.name.lower(), "1"):
            with suppress(ValueError):  # What is no value is a heading.
                NOTATIONS[notation].read(found.headings[0])
                raise InputError(
                    f"'{found.headings[0]}' in {file} could be a heading or a value. Head the "
                    f"column '{parameter.name}', or give a .txt file with a value on each line."
                )
        return found
    if isinstance(raw, str) and notation and not raw.startswith("["):
        raw = [raw.removeprefix("@")] if notation is CodeKind.BYTES else _cells(raw, what)
    elif isinstance(raw, str):
        raw = _items(raw.removeprefix("@").strip(), what, parameter, fields)
    is_list = isinstance(raw, Iterable) and not isinstance(raw, str | bytes)
    cells = _array(raw if is_list else [raw], what)
    is_one_row = not is_many or (parameter.type is TABLE and 1 < (fields or 1) == cells.size)
    if cells.ndim == 1:
        cells = cells[np.newaxis] if is_one_row else cells[:, np.newaxis]
    rows, width = cells.shape
    _require_shape(parameter, rows, width, fields)
    if notation:
        return values_in_notation(notation, list(cells.T), what, _places(what, rows, width))
    flat = cells.reshape(-1)
    if flat.size <= _MOST_REMEMBERED and all(type(cell) is str for cell in flat):
        whole, notes = _typed(tuple(flat), what, as_text)
        for text in notes:
            note(text)
    else:
        whole = column_of(flat, what, as_text)
    columns = [rows_of(whole, slice(field, None, width)) for field in range(width)]
    return InputValues(columns, what, _places(what, rows, width))


@lru_cache(maxsize=64)
def _typed(cells: tuple[str, ...], what: str, as_text: bool) -> tuple[Column, list[str]]:
    """A few texts as a column, and its notes. Typing even one takes as long as a tall query."""
    with listening(None), collecting_notes() as notes:
        return column_of(np.array(cells, object), what, as_text), notes


def _is_one_record(named: Any, is_many: bool) -> bool:
    """Whether it is a row of a DataFrame, or a dict of single values."""
    return not is_many and all(isinstance(k, str) and not np.ndim(v) for k, v in named.items())


def _require_shape(parameter: Variable, rows: int, width: int, fields: int | None) -> None:
    what, type = f"--set {parameter.name}", parameter.type
    is_too_tall = rows != 1 and type in (WORD, INTEGER)
    if not width or is_too_tall or (width > 1 and type not in (WORD, TABLE)):
        raise InputError(f"{what} has {rows:,} rows of {width:,}, which is not {type.noun}")
    if fields and width not in (1, fields):
        raise InputError(f"{what} has {width:,} fields in a row, and its code has {fields:,}")


def _items(text: str, what: str, parameter: Variable, fields: int | None) -> Any:
    """Split text into cells. Brackets hold rows, and commas alone part the fields of one row."""
    if text.startswith("[") and (parameter.type not in (WORD, INTEGER) or (fields or 2) > 1):
        return parse_list(text, what)
    if parameter.type is INTEGER or (parameter.type is WORD and fields == 1):
        return text
    is_spaced = parameter.type is ARRAY and re.fullmatch(r"[-+0-9.\s]*", text)
    cells = text.split() if is_spaced else _cells(text, what)
    return [cells] if parameter.type is TABLE else cells


def parse_list(text: str, what: str) -> list[Any]:
    """The items of `[3,5]`, or the rows of `[[1,2],[3,4]]`, as text."""
    if re.fullmatch(rf"\[\s*{_ROW}(\s*,\s*{_ROW})*\s*\]", text):
        return [_cells(row, what) for row in re.findall(_ROW, text[1:-1])]
    if not text.endswith("]"):
        raise InputError(f"{what} starts a list with [, and does not end it")
    return _cells(text[1:-1], what)


def _cells(text: str, what: str) -> list[str]:
    cells, at = [], 0
    while text.strip() and at <= len(text):
        cell = re.compile(rf"{_CELL}(?:,|\Z)").match(text, at)
        if cell is None:
            raise InputError(f"{what} must be a list such as [3,5] or [[1,2],[3,4]]")
        cells.append(cell[1] or cell[2] or cell[3] or "")
        at = cell.end() + (not cell[0].endswith(","))
    return cells


def _array(items: Any, what: str) -> Any:
    cells = np.asarray(items) if hasattr(items, "__array__") else np.array(list(items), object)
    if isinstance(items, np.ma.MaskedArray):
        cells = items
    is_ragged = cells.dtype == object and any(isinstance(c, list | tuple) for c in cells.flat)
    if cells.ndim > 2 or is_ragged:
        raise InputError(f"{what} must have rows of one length")
    return np.atleast_1d(cells)


def _places(what: str, rows: int, width: int) -> Any:
    def place(field: int, row: int) -> str:
        return what + f", row {row + 1}" * (rows > 1) + f", column {field + 1}" * (width > 1)

    return place


def _records(data: Any, read_as: ReadAs, notation: CodeKind | None, budget: int) -> InputValues:
    from starlang.binding.inputs.record_columns import values_of_columns
    from starlang.data.records import read_records

    is_pandas = hasattr(data, "reset_index")
    records = read_records(data.reset_index(drop=True) if is_pandas else data, max_memory=budget)
    if left_out := records.unnamed:
        note(
            f"{records.name}: column {left_out[0] + 1} has no heading, and is left out as an index"
        )
    columns = (at for at in range(len(records.headings)) if at not in left_out)
    return values_of_columns(records, tuple(columns), read_as, notation)


def _text(raw: Any, what: str, is_many: bool, budget: int) -> InputValues:
    if file := file_named(raw) if is_many else None:
        from starlang.data.loading import read_text
        from starlang.data.sequences import sequence_in

        raw, what = read_text(file, max_memory=budget), file
        if (sequence := sequence_in(raw, Intake(file, budget))) is not None:
            raw = sequence
        elif raw.find("\n") == len(raw) - 1 > 0:
            note(f"{file} ends in a line break, which is read as its last character")
    elif not isinstance(raw, str):
        raise InputError(f"{what} is text, and cannot be {type(raw).__name__}")
    elif raw.startswith("@@"):
        raw = raw[1:]
    elif is_many and "." in raw and os.path.isfile(raw):
        note(f"{what} is the text '{raw}' itself. For the file of that name, write '@{raw}'.")
    if len(raw) != 1 and not is_many:
        raise InputError(f"{what} holds one character, and '{raw[:40]}' has {len(raw):,}")
    if raw.isascii():
        points = np.frombuffer(raw.encode("ascii"), np.uint8)
    else:
        require_memory(8 * len(raw), budget, what)
        _warn_of_decomposed(raw, what)
        points = np.frombuffer(raw.encode("utf-32-le", "surrogatepass"), "<u4")
    return InputValues([Column(ColumnKind.NUMBER, points)], what, _places(what, len(points), 1))


def _warn_of_decomposed(text: str, what: str) -> None:
    """Composing é from e and its accent would move every later position, so it is left as it is."""
    if (composed := unicodedata.normalize("NFC", text)) != text:
        at = next(k for k, (a, b) in enumerate(zip(text, composed, strict=False)) if a != b)
        note(
            f"warning: {what}: the '{composed[at]}' at position {at + 1:,} is not in Unicode's "
            "composed form (NFC), so it does not match the same letter as it is usually typed: "
            "an accent, for one, is a character of its own. Save the text in NFC."
        )


def _picture(raw: Any, what: str, budget: int) -> InputValues:
    from starlang.data.pictures import read_picture

    if file := file_named(raw):
        raw = what = file
    elif isinstance(raw, str) and raw.strip().startswith("["):
        raw = parse_list(raw.strip(), what)
    elif isinstance(raw, str) and re.fullmatch(r"[01,\s]+", raw):
        raw = [row.strip() for row in raw.split(",")]
    elif isinstance(raw, str):
        raise InputError(f"{what} is an image: give @FILE, or rows as in 010,111 or [[0,9],[9,0]]")
    if isinstance(raw, list):
        raw = [list(row) if isinstance(row, str) else row for row in raw]
    pixels = read_picture(raw, max_memory=budget)
    height, width = pixels.shape
    column = Column(ColumnKind.NUMBER, pixels.reshape(-1))
    return InputValues([column], what, _places(what, pixels.size, 1), (height, width))
