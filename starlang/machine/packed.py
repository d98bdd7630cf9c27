"""A table in bulk: how tables enter and leave either engine."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from starlang.machine.bits import COLUMN_ALIGNMENT, column_bytes

# Work on this many cells at a time, so that temporaries stay in the processor's cache.
_CHUNK_CELLS = 1 << 16


def aligned_zeros(size: int) -> NDArray[np.uint8]:
    """Bytes that start on a cache line. The system supplies their pages only when touched."""
    raw = np.zeros(size + COLUMN_ALIGNMENT, np.uint8)
    start = -raw.ctypes.data % COLUMN_ALIGNMENT
    return raw[start : start + size]


class PackedTable(NamedTuple):
    """Bit i of `columns[j]`, least significant first, is row i of column j. The rest is zero."""

    columns: NDArray[np.uint8]
    rows: int

    @property
    def width(self) -> int:
        return len(self.columns)

    @classmethod
    def zeros(cls, rows: int, width: int) -> Self:
        stride = column_bytes(rows)
        return cls(aligned_zeros(width * stride).reshape(width, stride), rows)

    @classmethod
    def from_bits(cls, columns: NDArray[Any]) -> Self:
        """From Booleans or bytes, indexed by column and then by row."""
        width, rows = columns.shape
        table = cls.zeros(rows, width)
        table.columns[:, : -(-rows // 8)] = np.packbits(columns, axis=1, bitorder="little")
        return table

    @classmethod
    def from_rows(cls, rows: Sequence[str]) -> Self:
        """From bit strings of one length."""
        digits = np.frombuffer("".join(rows).encode("ascii"), np.uint8)
        return cls.from_bits(digits.reshape(len(rows), len(rows[0]) if rows else 0).T - ord("0"))

    @classmethod
    def from_fields(cls, fields: NDArray[Any], r: int) -> Self:
        """From whole numbers below 2**r, indexed by field and then by row."""
        table = cls.zeros(fields.shape[1], len(fields) * r)
        table.store_fields(0, fields, r)
        return table

    @classmethod
    def filled(cls, rows: int, count: int, number: int, r: int) -> Self:
        """`count` fields, with `number` in every row of each."""
        table = cls.zeros(rows, count * r)
        ones = cls.from_bits(np.ones((1, rows), bool)).columns
        table._by_field(r)[:] = ones & _bit_masks(number, r)
        return table

    def field_chunks(self, count: int) -> Iterator[slice]:
        """Runs of the first `count` fields, each small enough to work on in the cache."""
        step = max(1, _CHUNK_CELLS // max(1, self.rows))
        return (slice(start, min(start + step, count)) for start in range(0, count, step))

    def _tiles(self, count: int) -> Iterator[tuple[slice, slice, slice]]:
        """Fields, rows, and those rows' bytes, in pieces that stay in the cache."""
        for run in self.field_chunks(count):
            for top in range(0, self.rows, _CHUNK_CELLS):
                bottom = min(top + _CHUNK_CELLS, self.rows)
                yield run, slice(top, bottom), slice(top // 8, -(-bottom // 8))

    def store_fields(self, first: int, fields: NDArray[Any], r: int) -> None:
        """Write `fields`, as for `from_fields`, from field number `first` (counted from 0) on."""
        for run, rows, bytes in self._tiles(len(fields)):
            chunk, target = fields[run, rows], self._by_field(r)[first:][run, :, bytes]
            largest = int(chunk.max(initial=0))
            chunk = chunk.astype(np.min_scalar_type(largest), order="C", copy=False)
            used = largest.bit_length()
            target[:, : r - used] = 0
            for low, plane in _byte_planes(chunk, used):
                for bit in range(low, min(low + 8, used)):
                    selected = plane & np.uint8(1 << (bit - low))
                    target[:, r - 1 - bit] = np.packbits(selected, axis=1, bitorder="little")

    def overwrite(self, first: int, where: NDArray[np.bool_], number: int, r: int) -> None:
        """Write `number` in the cells marked by field and then by row, from field `first` on."""
        marks = np.packbits(where, axis=1, bitorder="little")
        marked = np.flatnonzero(marks.any(axis=0))
        if len(marked):
            hit = slice(marked[0], marked[-1] + 1)
            target = self._by_field(r)[first : first + len(where), :, hit]
            target ^= (target ^ _bit_masks(number, r)) & marks[:, np.newaxis, hit]

    def toggle(
        self, fields: NDArray[np.int64], rows: NDArray[np.int64], numbers: NDArray[Any], r: int
    ) -> None:
        """Take the exclusive or of each number with the cell in its field and its row."""
        flat, stride = self.columns.reshape(-1), self.columns.shape[1]
        last_columns = (fields * r + r - 1) * stride + (rows >> 3)
        places = (rows & 7).astype(np.uint8)
        for low, plane in _byte_planes(numbers, r):
            for bit in range(low, min(low + 8, r)):
                flips = (plane >> (bit - low) & 1) << places
                np.bitwise_xor.at(flat, last_columns - bit * stride, flips)

    def _by_field(self, r: int) -> NDArray[np.uint8]:
        count = self.width // r
        return self.columns[: count * r].reshape(count, r, self.columns.shape[1])

    def ones(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The column and the row of each 1, in order. For a table that has few."""
        columns, places = np.nonzero(self.columns)
        found, bit = np.nonzero(_unpack(self.columns[columns, places, np.newaxis], 8))
        return columns[found], places[found] * 8 + bit

    def bits(self) -> NDArray[np.bool_]:
        """Booleans, indexed by column and then by row."""
        return _unpack(self.columns, self.rows).view(np.bool_)

    def fields(self, r: int) -> NDArray[Any]:
        """The numbers, indexed by field and then by row: int64, or Python ints past 63 bits."""
        grouped = self._by_field(r)
        numbers = np.zeros((len(grouped), self.rows), np.int64 if r < 64 else object)
        for run, rows, bytes in self._tiles(len(grouped)):
            chunk = numbers[run, rows]
            planes = np.zeros((-(-r // 8), *chunk.shape), np.uint8)
            for bit in range(r):
                plane = planes[(bit + -r % 8) // 8]
                plane += plane
                plane |= _unpack(grouped[run, bit, bytes], chunk.shape[1])
            if r < 64:
                for plane in planes:
                    chunk <<= 8
                    chunk |= plane
            else:
                octets = np.moveaxis(planes, 0, -1).copy().view(f"V{len(planes)}")
                chunk[:] = np.frompyfunc(int.from_bytes, 1, 1)(octets[..., 0])
        return numbers

    def picked(self, rows: NDArray[Any]) -> "PackedTable":
        """A table of these rows alone."""
        return self.from_bits(self.columns[:, rows >> 3] >> (rows & 7).astype(np.uint8) & 1)

    def row_strings(self) -> list[str]:
        text = (self.bits().T.view(np.uint8) + ord("0")).tobytes().decode("ascii")
        return [text[row * self.width : (row + 1) * self.width] for row in range(self.rows)]

    def spread(self, pes: int) -> NDArray[np.uint8]:
        """A copy of the columns, padded for a machine of `pes` PEs."""
        wider = self.zeros(pes, self.width).columns
        wider[:, : self.columns.shape[1]] = self.columns
        return wider


def _unpack(columns: NDArray[np.uint8], rows: int) -> NDArray[np.uint8]:
    return np.unpackbits(columns, axis=1, count=rows, bitorder="little")


def _bit_masks(number: int, r: int) -> NDArray[np.uint8]:
    """A byte of ones or of zeros for each of a field's columns."""
    return np.array([[0xFF * int(digit)] for digit in f"{number:0{r}b}"], np.uint8)


def _byte_planes(numbers: NDArray[Any], bits: int) -> Iterator[tuple[int, NDArray[np.uint8]]]:
    """Each byte of the numbers' last `bits` bits, after the place of its own lowest bit."""
    if numbers.dtype != object:
        for low in range(0, min(bits, 8 * numbers.itemsize), 8):
            yield low, (numbers >> low if low else numbers).astype(np.uint8, order="C")
        return
    # Shifting Python's integers for each byte would take time in the square of their length.
    size = -(-bits // 8)
    ones = (1 << 8 * size) - 1
    joined = b"".join([(int(number) & ones).to_bytes(size, "little") for number in numbers.flat])
    octets = np.frombuffer(joined, np.uint8).reshape(*numbers.shape, size)
    for byte in range(size):
        yield 8 * byte, octets[..., byte].copy()
