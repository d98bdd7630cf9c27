"""Slices and words: rows of bits whose first is the top row, or the most significant."""

from bitarray import bitarray

Bits = bitarray
"""Never changed once made, so that variables and table columns can share one."""

# Every column is a whole number of cache lines, and of passes of a native vector loop.
COLUMN_ALIGNMENT = 128


def column_bytes(pes: int) -> int:
    return -(-pes // (8 * COLUMN_ALIGNMENT)) * COLUMN_ALIGNMENT


def bits(digits: str | list[int]) -> Bits:
    # Little-endian, so that the bytes are those of the native engine's columns.
    return bitarray(digits, endian="little")


def zeros(length: int) -> Bits:
    return bitarray(length, endian="little")


def from_bytes(data: bytes, length: int) -> Bits:
    """Cut or padded to `length`."""
    result = zeros(0)
    result.frombytes(data.ljust(-(-length // 8), b"\0"))
    del result[length:]
    return result


def padded(vector: Bits, length: int) -> Bits:
    return vector + zeros(length - len(vector))


def replaced(vector: Bits, where: int | slice, new: int | Bits) -> Bits:
    result = vector.copy()
    result[where] = new  # type: ignore[assignment]
    return result


def value(word: Bits) -> int:
    return int(word.to01() or "0", 2)


def word_of(number: int, length: int) -> Bits:
    """`number` must fit."""
    return bits(f"{number:0{length}b}" if length else "")
