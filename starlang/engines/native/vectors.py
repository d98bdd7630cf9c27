"""Operations on vectors of 64-bit words, in IR."""

from collections.abc import Sequence

from starlang.engines.native.ir import I64, IrValue, vector_type


def across(opcode: str, vector: IrValue) -> IrValue:
    name = f"vector.reduce.{opcode}.v{_words_in(vector)}i64"
    return vector.function.intrinsic(I64, name, vector)


def has_one(vector: IrValue) -> IrValue:
    return across("or", vector).compare("ne", 0)


def _words_in(vector: IrValue) -> int:
    return int(vector.type[1:].split()[0])


def ones_in_each_word(vector: IrValue) -> IrValue:
    return vector.function.intrinsic(vector.type, f"ctpop.v{_words_in(vector)}i64", vector)


def _shuffled(first: IrValue, second: IrValue, words: Sequence[int]) -> IrValue:
    picks = f"<{len(words)} x i32> <{', '.join(f'i32 {at}' for at in words)}>"
    type = vector_type(8 * len(words))
    return first.function.pure(type, f"shufflevector {first}, {second}, {picks}")


def _in_every_word(word: IrValue, count: int) -> IrValue:
    type = vector_type(8 * count)
    first = word.function.pure(type, f"insertelement {type} poison, {word}, i32 0")
    return _shuffled(first, first, [0] * count)


def shifted(vector: IrValue, neighbour: IrValue, rows: IrValue, is_down: bool) -> IrValue:
    """Moved by fewer than 64 rows. New bits come from the `neighbour`, the word on that side."""
    f, count = vector.function, _words_in(vector)
    beside, rows = _in_every_word(neighbour, count), _in_every_word(rows, count)
    if is_down:
        lower = _shuffled(beside, vector, range(count - 1, 2 * count - 1))
        return f.intrinsic(vector.type, f"fshl.v{count}i64", vector, lower, rows)
    higher = _shuffled(vector, beside, range(1, count + 1))
    return f.intrinsic(vector.type, f"fshr.v{count}i64", higher, vector, rows)


def halves(vector: IrValue) -> list[IrValue]:
    count = _words_in(vector) // 2
    return [_shuffled(vector, vector, range(first, first + count)) for first in (0, count)]


def joined(parts: list[IrValue]) -> IrValue:
    """One vector of them all. Their number is a power of two."""
    if len(parts) == 1:
        return parts[0]
    first, second = joined(parts[: len(parts) // 2]), joined(parts[len(parts) // 2 :])
    return _shuffled(first, second, range(2 * _words_in(first)))
