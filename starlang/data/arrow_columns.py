"""Take columns out of Arrow's buffers, for Arrow tables, Parquet files and large CSV files.

Only the buffers are looked at, since pyarrow's own conversions to NumPy import pandas.
"""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from starlang.data.intake import Intake, quote
from starlang.data.python_values import array_of
from starlang.data.raw import Coded, Decimals, Raw, as_datetimes, masked, narrowed, narrowest_type

_INT64_DIGITS = 18
_BYTES_PER_TEXT, _COPIES_OF_TEXT = 350, 4
_LAST_YEAR_OF_ZONES = np.datetime64("2037")


class Indexed(NamedTuple):
    """A batch as an Arrow array of entries, and indices in it. One past its end is null."""

    entries: Any
    codes: NDArray[Any]


Piece = Indexed | Decimals | NDArray[Any]
"""One batch of a column, in little memory."""


class DifferentTexts:
    """Counts the different texts in a column's batches, to refuse too many before all are read."""

    def __init__(self, intake: Intake, what: str) -> None:
        self._intake, self._what, self._lock = intake, what, Lock()
        self._hashes, self._unhashed = np.empty(0, np.int64), list[Any]()
        self._texts = self._bytes = 0

    def add(self, entries: Any, advice: Callable[[], str] = str) -> None:
        with self._lock:
            self._unhashed.append(entries)
            self._texts, self._bytes = self._texts + len(entries), self._bytes + entries.nbytes
            each = _BYTES_PER_TEXT + _COPIES_OF_TEXT * self._bytes // max(self._texts, 1)
            # Only when they would not fit if all differed is it worth telling them apart.
            if (len(self._hashes) + sum(map(len, self._unhashed))) * each <= self._intake.budget:
                return
            fresh = [np.fromiter(map(hash, a.to_pylist()), np.int64) for a in self._unhashed]
            hashes = np.sort(np.concatenate([self._hashes, *fresh]))
            self._hashes, self._unhashed = hashes[np.append(True, hashes[1:] != hashes[:-1])], []
            if (size := len(self._hashes) * each) > self._intake.budget:
                what = f"holding the first {len(self._hashes):,} different texts of {self._what}"
                self._intake.require(size, what, advice())


def from_arrow(column: Any) -> Raw:
    """An Arrow array, which may be in chunks."""
    return joined([piece_of(each) for each in getattr(column, "chunks", [column])], column.type)


def piece_of(array: Any) -> Piece:
    types, kind = sys.modules["pyarrow"].types, array.type
    if types.is_dictionary(kind) and not _is_compound(kind.value_type):
        entries, indices = array.dictionary, array.indices
        entries = entries.cast(_large(entries.type)) if is_text(entries.type) else entries
        # Each batch of a Parquet file comes with all the entries of the batches before it.
        if len(entries) > len(indices) and not kind.ordered:
            used = indices.dictionary_encode()
            entries, indices = entries.take(used.dictionary), used.indices
        codes = _items(indices, _dtype(indices.type))
        if indices.null_count:
            codes = np.where(_nulls(indices), np.int64(len(entries)), codes)
        if len(codes) and not 0 <= codes.min() <= codes.max() <= len(entries):
            raise ValueError("an index is outside its dictionary")
        return Indexed(entries, codes.astype(narrowest_type(0, len(entries))))
    if is_text(kind):
        return piece_of(array.cast(_large(kind)).dictionary_encode())
    if types.is_decimal(kind):
        return _decimals(array)
    if types.is_boolean(kind):
        values = _bits(array, 1)
    elif types.is_integer(kind) or types.is_floating(kind):
        values = _items(array, _dtype(kind))
    elif types.is_date32(kind):
        values = _items(array, np.int32).astype("datetime64[D]")
    elif types.is_date64(kind) or types.is_timestamp(kind):
        values = _items(array, f"datetime64[{getattr(kind, 'unit', 'ms')}]")
        values = _local_times(array, values) if getattr(kind, "tz", None) else values
    else:
        return array_of(array.to_pylist())
    return masked(values, _nulls(array)) if array.null_count else values


def _local_times(array: Any, instants: NDArray[Any]) -> NDArray[Any]:
    times = _items(import_module("pyarrow.compute").local_timestamp(array), instants.dtype).copy()
    # Arrow knows of no summer time after the years that a zone's file lists, and Python does.
    late = np.flatnonzero((instants >= _LAST_YEAR_OF_ZONES) & ~_nulls(array))
    _, firsts, codes = np.unique(instants[late], return_index=True, return_inverse=True)
    shifts = times[late[firsts]] - instants[late[firsts]]
    for at, row in enumerate(late[firsts].tolist()):
        with suppress(OverflowError, ValueError):
            shifts[at] = array[row].as_py().utcoffset()
    times[late] = instants[late] + shifts[codes]
    return times


def size_of(piece: Piece) -> int:
    if isinstance(piece, Indexed):
        return int(piece.entries.nbytes + piece.codes.nbytes)
    values = piece.values if isinstance(piece, Decimals) else piece
    return values.nbytes * (8 if values.dtype == object else 1)


def joined(pieces: Sequence[Any], kind: Any) -> Raw:
    """The column that the pieces make. `kind` is its Arrow type, as its table states it."""
    if not pieces:
        return np.empty(0, np.int64)
    if isinstance(pieces[0], Decimals):
        places = max(each.places for each in pieces)
        parts = [_shifted(each.values, places - each.places) for each in pieces]
        return Decimals(_concatenated(parts), places, pieces[0].shown_places)
    if not isinstance(pieces[0], Indexed):
        values = _concatenated(pieces)
        return as_datetimes(values) if getattr(kind, "tz", None) else values
    entries, codes = merged(pieces)
    if not is_text(entries.type):
        plain = piece_of(entries)
        assert not isinstance(plain, Indexed)
        return Coded(as_datetimes(plain), codes)
    texts = np.array(entries.to_pylist(), object)
    is_categorical = "string" in str(getattr(kind, "value_type", ""))
    return Coded(
        texts, codes, is_categorical, texts.tolist() if is_categorical and kind.ordered else ()
    )


def merged(pieces: Sequence[Indexed]) -> Indexed:
    """The batches under one array of different entries, in the order of their first appearance."""
    arrow = sys.modules["pyarrow"]
    encoded = arrow.concat_arrays([each.entries for each in pieces]).dictionary_encode()
    whole = piece_of(encoded)
    assert isinstance(whole, Indexed)
    codes = np.empty(sum(len(each.codes) for each in pieces), whole.codes.dtype)
    row = entry = 0
    for entries, own in pieces:
        table = np.append(whole.codes[entry : entry + len(entries)], len(whole.entries))
        codes[row : row + len(own)] = table.astype(codes.dtype)[own]
        row, entry = row + len(own), entry + len(entries)
    arrow.default_memory_pool().release_unused()
    return Indexed(whole.entries, codes)


def is_text(kind: Any) -> bool:
    return str(kind).removeprefix("large_").removesuffix("_view") in ("string", "binary")


def _is_compound(kind: Any) -> bool:
    """Whether it is a list, a struct or another library's type, which Arrow cannot hash."""
    return bool(kind.num_fields) or hasattr(kind, "extension_name")


def refuse_periods(field: Any, intake: Intake) -> None:
    """Arrow holds pandas' periods as numbers, which mean nothing without their frequency."""
    if "pandas.period" in f"{field.type} {field.metadata}":
        raise intake.fault(f"column {quote(field.name)} holds periods. Save them as dates or text.")


def _large(kind: Any) -> Any:
    """The type with which any amount of such text fits in one array."""
    arrow = sys.modules["pyarrow"]
    return arrow.large_string() if "string" in str(kind) else arrow.large_binary()


def _decimals(array: Any) -> Decimals:
    arrow, kind = sys.modules["pyarrow"], array.type
    nulls, shown = _nulls(array), kind.scale
    values = _int64s(array, nulls) if shown >= 0 else None
    # A type of 18 places, as Spark's, passes 64 bits at 9.3 though most of them hold zeros.
    for places in range(max(0, min(shown, _INT64_DIGITS)) + 1) if values is None else ():
        with suppress(arrow.ArrowInvalid):
            array = array.cast(arrow.decimal128(_INT64_DIGITS, places))
            values = _int64s(array, nulls)
            break
    if values is None:
        exact = [(each or 0).as_integer_ratio() for each in array.to_pylist()]
        values = np.array([top * 10 ** max(shown, 0) // bottom for top, bottom in exact], object)
    return Decimals(masked(values, nulls), max(array.type.scale, 0), max(shown, 0))


def _int64s(array: Any, nulls: NDArray[np.bool_]) -> NDArray[Any] | None:
    """The digits of decimals, if all fit in 64 bits."""
    width = array.type.byte_width
    words = _items(array, np.dtype((f"i{min(width, 8)}", (max(width // 8, 1),))))
    words = np.where(nulls[:, np.newaxis], 0, words) if array.null_count else words
    low = np.ascontiguousarray(words[:, 0])
    fits = all((words[:, at] == low >> 63).all() for at in range(1, words.shape[1]))
    return narrowed(low) if fits else None


def _shifted(values: NDArray[Any], places: int) -> NDArray[Any]:
    if not places:
        return values
    reach = max(1, int(abs(np.asarray(values)).max(initial=0))) * 10**places
    shifted: NDArray[Any] = values.astype(narrowest_type(0, reach)) * 10**places
    return shifted


def _concatenated(arrays: Sequence[NDArray[Any]]) -> NDArray[Any]:
    if len(arrays) == 1:
        return arrays[0]
    # NumPy would join signed integers and the widest unsigned ones as floats.
    if arrays[0].dtype.kind in "iu" and np.result_type(*{a.dtype for a in arrays}).kind == "f":
        arrays = [each.astype(object) for each in arrays]
    has_nulls = any(hasattr(each, "mask") for each in arrays)
    return np.asanyarray((np.ma.concatenate if has_nulls else np.concatenate)(arrays))


def _dtype(kind: Any) -> str:
    types = sys.modules["pyarrow"].types
    letter = "f" if types.is_floating(kind) else "i" if types.is_signed_integer(kind) else "u"
    return f"{letter}{kind.bit_width // 8}"


def _items(array: Any, kind: Any) -> NDArray[Any]:
    """The values of an array of fixed width, without a copy. Where it is null, they are any."""
    start = array.offset * np.dtype(kind).itemsize * bool(len(array))
    return np.frombuffer(array.buffers()[1] or b"", kind, len(array), start)


def _bits(array: Any, buffer: int) -> NDArray[np.bool_]:
    first, skipped = divmod(array.offset, 8)
    octets = np.frombuffer(array.buffers()[buffer] or b"", np.uint8)[first:]
    return np.unpackbits(octets, count=skipped + len(array), bitorder="little")[skipped:].view(bool)


def _nulls(array: Any) -> NDArray[np.bool_]:
    return ~_bits(array, 0) if array.null_count else np.zeros(len(array), bool)
