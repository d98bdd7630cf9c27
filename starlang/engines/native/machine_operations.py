"""The operations on slices and words, in IR.

A slice operand is `Lanes`, which the fuser will compute. A word is the address of its box.
"""

from collections.abc import Callable
from typing import NamedTuple

from starlang.engines.native import routines, skipping
from starlang.engines.native.abi import WORD_BYTES, Box
from starlang.engines.native.emitter import Emitter
from starlang.engines.native.ir import I1, IrValue
from starlang.engines.native.lanes import Filled, Lanes, Logic, StoredSlice, Top, negated
from starlang.engines.native.reductions import AnyOne, CountOnes, FirstOne
from starlang.engines.native.routines import data_of, size_of, words_for
from starlang.engines.native.scalar_operations import Lowering
from starlang.engines.native.tables import TableBox, checked_index
from starlang.engines.native.tape import Scalar
from starlang.lang.faults import Fault
from starlang.lang.limits import MAX_BITS_WIDTH
from starlang.lang.operations import Op
from starlang.lang.source import Span

Vector = Lanes | IrValue


class BitsAt(NamedTuple):
    """A slice or a word in memory, for the operations that treat the two alike."""

    data: IrValue
    length: IrValue


def _bits(e: Emitter, vector: Vector) -> BitsAt:
    if isinstance(vector, IrValue):
        return BitsAt(data_of(vector), size_of(vector))
    return BitsAt(e.in_memory(vector), e.pes)


def _bits_to_move(e: Emitter, vector: Vector) -> BitsAt:
    bits = _bits(e, vector)
    if not isinstance(vector, IrValue):
        e.note_ones(bits.data)
    return bits


def _range_start(e: Emitter, span: Span, i: IrValue, j: IrValue, length: IrValue) -> IrValue:
    wrong = i.compare("slt", 1) | (i - 1).compare("sgt", j) | j.compare("sgt", length)
    e.check(wrong, span, Fault.COMPONENTS, i, j, length)
    return i - 1


def _common_length(e: Emitter, span: Span, v: IrValue, w: IrValue) -> IrValue:
    e.check(size_of(v).compare("ne", size_of(w)), span, Fault.LENGTHS, size_of(v), size_of(w))
    return size_of(v)


# Slices and words alike


def _fill(bit: int) -> Lowering:
    def lower(e: Emitter, span: Span, vector: StoredSlice | IrValue) -> None:
        if isinstance(vector, StoredSlice):
            e.fuser.assign(vector, Filled(bit))
        else:
            routines.mask(e.f, *_bits(e, vector), 0, size_of(vector) if bit else 0)

    return lower


def _get_bit(e: Emitter, span: Span, vector: Vector, i: IrValue) -> IrValue:
    data, length = _bits(e, vector)
    return routines.get_bit(data, checked_index(e, span, i, length, Fault.COMPONENT))


def _put_bit(e: Emitter, span: Span, vector: Vector, i: IrValue, bit: IrValue) -> None:
    data, length = _bits(e, vector)
    routines.put_bit(data, row := checked_index(e, span, i, length, Fault.COMPONENT), bit)
    if not isinstance(vector, IrValue):
        e.note_ones(data, row)


def _step(e: Emitter, span: Span, vector: Vector) -> IrValue:
    data, length = _bits(e, vector)
    position = routines.first_one(e.f, data, length)
    with e.f.when(position.compare("ne", 0)):
        routines.put_bit(data, position - 1, e.f.value(0))
    return position


def _keep_first(e: Emitter, span: Span, vector: Vector) -> None:
    data, length = _bits(e, vector)
    routines.clear_from(e.f, data, length, routines.first_one(e.f, data, length))


def _mask(e: Emitter, span: Span, vector: Vector, i: IrValue, j: IrValue) -> None:
    if e.tape and isinstance(vector, StoredSlice):
        e.fuser.assign(vector, Logic("xor", Top(_range_start(e, span, i, j, e.pes)), Top(j)))
    else:
        data, length = _bits(e, vector)
        # A slice that is overwritten may never have been cleared, so its padding is written too.
        written = length if isinstance(vector, IrValue) else e.stride * 8
        routines.mask(e.f, data, written, _range_start(e, span, i, j, length), j)


def _map_words(e: Emitter, span: Span, combine: Callable[..., IrValue], *words: IrValue) -> IrValue:
    length = size_of(words[0])
    result = e.new_word(length, span)
    target, sources = data_of(result), [data_of(word) for word in words]
    with e.f.loop(words_for(length)) as index:
        target.at(index).store(combine(*[source.at(index).load() for source in sources]))
    return result


def _logic(opcode: str) -> Callable[[Emitter, Span, Vector, Vector], Vector]:
    def lower(e: Emitter, span: Span, left: Vector, right: Vector) -> Vector:
        if not isinstance(left, IrValue) and not isinstance(right, IrValue):
            return Logic(opcode, left, right)
        assert isinstance(left, IrValue) and isinstance(right, IrValue)
        _common_length(e, span, left, right)
        return _map_words(e, span, lambda v, w: v.binary(opcode, w), left, right)

    return lower


def _not(e: Emitter, span: Span, vector: Vector) -> Vector:
    if not isinstance(vector, IrValue):
        return negated(vector)
    result = _map_words(e, span, lambda word: ~word, vector)
    routines.clear_from(e.f, *_bits(e, result), size_of(result))
    return result


def _first(e: Emitter, span: Span, vector: Vector) -> Scalar:
    if e.tape and not isinstance(vector, IrValue):
        return e.reduce(FirstOne, vector, lambda position: position)
    return routines.first_one(e.f, *_bits(e, vector))


def _count(e: Emitter, span: Span, vector: Vector) -> Scalar:
    if isinstance(vector, IrValue):
        return routines.count_ones(e.f, *_bits(e, vector))
    return e.reduce(CountOnes, vector, lambda count: count)


def _test(predicate: str) -> Callable[[Emitter, Span, Vector], Scalar]:
    """Compares with zero."""

    def lower(e: Emitter, span: Span, vector: Vector) -> Scalar:
        if isinstance(vector, IrValue):
            return routines.first_one(e.f, *_bits(e, vector)).compare(predicate, 0)
        return e.reduce(AnyOne, vector, lambda found: found.compare(predicate, 0))

    return lower


def _compare(predicate: str) -> Lowering:
    def lower(e: Emitter, span: Span, left: Vector, right: Vector) -> Scalar:
        if not isinstance(left, IrValue) or not isinstance(right, IrValue):
            return _test(predicate)(e, span, _logic("xor")(e, span, left, right))
        length = _common_length(e, span, left, right)
        return routines.difference(e.f, data_of(left), data_of(right), length).compare(predicate, 0)

    return lower


def _set_aside(e: Emitter, span: Span, bits: BitsAt) -> IrValue:
    """A copy of the bits, as a temporary word."""
    word = e.new_word(bits.length, span)
    e.f.copy_bytes(data_of(word), bits.data, words_for(bits.length) * WORD_BYTES)
    return word


def _shift(e: Emitter, span: Span, vector: Vector, down: IrValue, k: IrValue) -> None:
    e.check(k.compare("slt", 0), span, Fault.NEGATIVE_SHIFT, k)
    f, (data, length), shape = e.f, _bits(e, vector), e.shared.shape
    has_summary = e.tape and not isinstance(vector, IrValue)
    is_near = k.compare("slt", 64) if has_summary else f.value(0, I1)
    for routine, is_down in ((routines.shift_down, True), (routines.shift_up, False)):
        with f.when((down if is_down else ~down) & ~is_near):
            routine(f, data, length, f.minimum(k, length))
            if has_summary:
                e.note_ones(data)
        if has_summary:
            with f.when((down if is_down else ~down) & is_near):
                skipping.shift_within_word(shape, e.context, data, k, is_down)
                routines.clear_from(f, data, e.stride * 8, length)


def _rotate(e: Emitter, span: Span, vector: Vector, down: IrValue, k: IrValue) -> None:
    e.check(k.compare("slt", 0), span, Fault.NEGATIVE_SHIFT, k)
    f, (data, length) = e.f, _bits_to_move(e, vector)
    old = data_of(_set_aside(e, span, BitsAt(data, length)))
    moved = k.binary("urem", length.compare("eq", 0).select(1, length))
    kept = length - moved
    routines.copy_bits(f, data, down.select(moved, 0), old, down.select(0, moved), kept)
    routines.copy_bits(f, data, down.select(0, kept), old, down.select(kept, 0), moved)


def _mirror(e: Emitter, span: Span, vector: Vector) -> None:
    data, length = _bits_to_move(e, vector)
    routines.mirror(e.f, data, length, data_of(e.new_word(length, span)))


# Words


def _trim(e: Emitter, span: Span, i: IrValue, j: IrValue, word: IrValue) -> IrValue:
    start = _range_start(e, span, i, j, size_of(word))
    part = e.temporary(is_slice=False)
    e.allocating(routines.part_of_word, span, part, word, start, j - start)
    return part


def _replace(e: Emitter, span: Span, i: IrValue, j: IrValue, part: IrValue, word: IrValue) -> None:
    start = _range_start(e, span, i, j, size_of(word))
    count = j - start
    e.check(size_of(part).compare("ne", count), span, Fault.REPLACEMENT, size_of(part), count)
    routines.copy_bits(e.f, data_of(word), start, data_of(part), 0, count)


def _to_slice(e: Emitter, span: Span, word: IrValue) -> StoredSlice:
    data, length = _bits(e, word)
    e.check(length.compare("sgt", e.pes), span, Fault.TOO_LONG, length, e.pes)
    result = e.copied(Filled(0))
    e.f.copy_bytes(_bits_to_move(e, result).data, data, words_for(length) * WORD_BYTES)
    return result


def _ord(e: Emitter, span: Span, word: IrValue) -> IrValue:
    number = routines.word_value(e.f, *_bits(e, word))
    e.check(number.compare("slt", 0), span, Fault.ORD, size_of(word))
    return number


def _check_word_length(e: Emitter, span: Span, length: IrValue) -> None:
    e.check(length.compare("ugt", MAX_BITS_WIDTH), span, Fault.WORD_LENGTH, length)


def _word_of(e: Emitter, span: Span, number: IrValue, length: IrValue) -> IrValue:
    _check_word_length(e, span, length)
    e.check((number >> e.f.minimum(length, 63)).compare("ne", 0), span, Fault.BITS, number, length)
    e.admit_word(length, span)
    word = e.new_word(length, span)
    routines.put_value(e.f, data_of(word), length, number)
    return word


def _add(e: Emitter, span: Span, v: IrValue, w: IrValue) -> IrValue:
    length = _common_length(e, span, v, w)
    total = e.new_word(length, span)
    carry = routines.add_words(e.f, data_of(total), data_of(v), data_of(w), length)
    e.check(carry, span, Fault.ADD, length)
    return total


def _keep_length(e: Emitter, span: Span, word: IrValue, length: IrValue) -> None:
    e.check(size_of(word).compare("ne", length), span, Fault.DECLARED_LENGTH, size_of(word), length)


def _shorten(e: Emitter, span: Span, word: IrValue, length: IrValue) -> IrValue:
    part = _trim(e, span, e.f.value(1), e.f.minimum(length, size_of(word)), word)
    kept, all_ones = (routines.count_ones(e.f, *_bits(e, each)) for each in (part, word))
    return kept.compare("eq", all_ones).select(part, word)


def _fit(e: Emitter, span: Span, word: IrValue, length: IrValue) -> None:
    with e.f.when(size_of(word).compare("eq", 0)):
        _check_word_length(e, span, length)
        e.admit_word(length, span)
        e.allocating(routines.new_word, span, word, length)
    _keep_length(e, span, word, length)


def _clip(e: Emitter, span: Span, vector: StoredSlice, table: TableBox) -> None:
    height = table.box.at(Box.EXTRA).load()
    if e.tape:
        e.fuser.assign(vector, Logic("and", vector, Top(e.f.minimum(height, e.pes))))
    else:
        routines.clear_from(e.f, *_bits(e, vector), height)


MACHINE_LOWERINGS: dict[Op, Lowering] = {
    Op.SET: _fill(1),
    Op.CLR: _fill(0),
    Op.GET_BIT: _get_bit,
    Op.PUT_BIT: _put_bit,
    Op.FND: _first,
    Op.STEP: _step,
    Op.NUMB: _count,
    Op.FRST: _keep_first,
    Op.MASK: _mask,
    Op.AND: _logic("and"),
    Op.OR: _logic("or"),
    Op.XOR: _logic("xor"),
    Op.NOT: _not,
    Op.SOME: _test("ne"),
    Op.ZERO: _test("eq"),
    Op.TRIM: _trim,
    Op.REP: _replace,
    Op.TO_SLICE: _to_slice,
    Op.TO_WORD: lambda e, span, vector: _set_aside(e, span, _bits(e, vector)),
    Op.SHIFT: _shift,
    Op.ROTATE: _rotate,
    Op.MIRROR: _mirror,
    Op.ORD: _ord,
    Op.BITS: _word_of,
    Op.ADD: _add,
    Op.MOVE: lambda e, span, vector: vector,
    Op.SAME: _compare("eq"),
    Op.DIFFERENT: _compare("ne"),
    Op.LENGTH: lambda e, span, vector: size_of(vector) if isinstance(vector, IrValue) else e.pes,
    Op.PAD: _to_slice,
    Op.CLIP: _clip,
    Op.FIT: _fit,
    Op.KEEP_LENGTH: _keep_length,
    Op.SHORTEN: _shorten,
}
