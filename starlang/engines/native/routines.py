"""The longer operations, as IR functions. A module gets only those that it calls.

Bits are counted from 0 here. Bit i lies in 64-bit word i div 64, at place i mod 64, and the
bits past the end of the last word are zero.
"""

from collections.abc import Callable
from typing import NamedTuple

from starlang.engines.native.abi import REQUEST_ARGUMENTS, WORD_BYTES, Box, Context
from starlang.engines.native.ir import I1, I64, PTR, Function, IrValue, Operand
from starlang.engines.native.runtime import Runtime, Service

_COLUMNS_AHEAD = 16


class IrRoutine(NamedTuple):
    body: Callable[..., Operand | None]
    result: str
    types: tuple[str, ...]
    grow: Service | None
    """What it asks for when its box is too small."""

    def __call__(self, caller: Function, *arguments: Operand) -> IrValue:
        return caller.call(self.result, self.address(caller).name, *arguments)

    def address(self, caller: Function) -> IrValue:
        name = self.body.__name__
        if name not in caller.module.functions:
            function = Function(caller.module, name, self.result, self.types)
            function.close(self.body(function, *function.parameters) or 0)
        return IrValue(caller, PTR, f"@{name}")


def routine(*types: str, result: str = I1, grow: Service | None = None) -> Callable[..., IrRoutine]:
    """By default a routine gives whether it failed."""
    return lambda body: IrRoutine(body, result, types, grow)


def call_runtime(f: Function, context: IrValue, request: Operand, *arguments: Operand) -> IrValue:
    """Gives whether the run must end."""
    integers = [f.value(argument).as_integer() for argument in arguments]
    unused = ["i64 undef"] * (REQUEST_ARGUMENTS - len(arguments))
    runtime = context.at(Context.SERVE).load(PTR)
    return f.call(I64, runtime.name, request, *integers, *unused).compare("ne", 0)


def step_limit(context: IrValue) -> IrValue:
    """Read afresh each time, as another thread may lower it."""
    return context.at(Context.STEP_LIMIT).load_shared()


def is_stopped(context: IrValue) -> IrValue:
    return step_limit(context).compare("slt", 0)


def words_for(length: IrValue) -> IrValue:
    return (length + 63) >> 6


def data_of(box: IrValue) -> IrValue:
    return box.load(PTR)


def size_of(box: IrValue) -> IrValue:
    return box.at(Box.SIZE).load()


def get_bit(data: IrValue, index: IrValue) -> IrValue:
    return (data.at(index >> 6).load() >> (index & 63)) & 1


def put_bit(data: IrValue, index: IrValue, bit: IrValue) -> None:
    word, place = data.at(index >> 6), index & 63
    word.store((word.load() & ~(data.function.value(1) << place)) | (bit << place))


def _ones_below(f: Function, count: IrValue) -> IrValue:
    """A word with its `count` lowest bits set; `count` may be anything."""
    partial = count.compare("sgt", 0).select(~(f.value(-1) << (count & 63)), 0)
    return count.compare("sge", 64).select(-1, partial)


@routine(PTR, I64, result=I64)
def first_one(f: Function, data: IrValue, length: IrValue) -> Operand:
    """The position of the first 1, counted from 1, or 0."""
    with f.loop(words_for(length)) as index:
        word = data.at(index).load()
        with f.when(word.compare("ne", 0)):
            f.finish((index << 6) + f.intrinsic(I64, "cttz.i64", word, f.value(1, I1)) + 1)
    return 0


@routine(PTR, I64, result=I64)
def count_ones(f: Function, data: IrValue, length: IrValue) -> Operand:
    total = f.cell()
    total.store(0)
    with f.loop(words_for(length)) as index:
        total.store(total.load() + f.count_ones(data.at(index).load()))
    return total.load()


@routine(PTR, PTR, I64, result=I64)
def difference(f: Function, first: IrValue, second: IrValue, length: IrValue) -> Operand:
    """Zero if the two are equal."""
    found = f.cell()
    found.store(0)
    with f.loop(words_for(length)) as index:
        found.store(found.load() | (first.at(index).load() ^ second.at(index).load()))
    return found.load()


@routine(PTR, I64, I64, I64)
def mask(f: Function, data: IrValue, length: IrValue, start: IrValue, stop: IrValue) -> None:
    """Ones from `start` up to `stop`, and zeros elsewhere."""
    with f.loop(words_for(length)) as index:
        first = index << 6
        data.at(index).store(_ones_below(f, stop - first) & ~_ones_below(f, start - first))


@routine(PTR, I64, I64)
def clear_from(f: Function, data: IrValue, length: IrValue, start: IrValue) -> None:
    skipped = start >> 6
    with f.loop(words_for(length) - skipped) as index:
        word = data.at(skipped + index)
        word.store(word.load() & _ones_below(f, start - ((skipped + index) << 6)))


@routine(PTR, I64, PTR, I64, I64)
def copy_bits(
    f: Function, target: IrValue, to: IrValue, source: IrValue, at: IrValue, count: IrValue
) -> None:
    progress = f.cell()
    progress.store(0)
    with f.repeat_while(lambda: progress.load().compare("slt", count)):
        done = progress.load()
        reading, writing = at + done, to + done
        room = f.minimum(f.value(64) - (reading & 63), f.value(64) - (writing & 63))
        taken = f.minimum(room, count - done)
        field = _ones_below(f, taken) << (writing & 63)
        moved = (source.at(reading >> 6).load() >> (reading & 63)) << (writing & 63)
        word = target.at(writing >> 6)
        word.store((word.load() & ~field) | (moved & field))
        progress.store(done + taken)


@routine(PTR, I64, I64)
def shift_up(f: Function, data: IrValue, length: IrValue, count: IrValue) -> None:
    """In place, by no more than the length."""
    source, kept = data.at(count >> 6), words_for(length) - (count >> 6)
    with f.loop(kept - 1) as index:
        pair = source.at(index + 1).load(), source.at(index).load()
        data.at(index).store(f.intrinsic(I64, "fshr.i64", *pair, count))
    with f.when(kept.compare("sgt", 0)):
        data.at(kept - 1).store(source.at(kept - 1).load() >> (count & 63))
    f.zero_bytes(data.at(kept), (count >> 6) * WORD_BYTES)


@routine(PTR, I64, I64)
def shift_down(f: Function, data: IrValue, length: IrValue, count: IrValue) -> None:
    """In place, by no more than the length."""
    target, kept = data.at(count >> 6), words_for(length) - (count >> 6)
    with f.loop(kept - 1) as done:
        index = kept - 1 - done
        pair = data.at(index).load(), data.at(index - 1).load()
        target.at(index).store(f.intrinsic(I64, "fshl.i64", *pair, count))
    with f.when(kept.compare("sgt", 0)):
        target.store(data.load() << (count & 63))
    f.zero_bytes(data, (count >> 6) * WORD_BYTES)
    clear_from(f, data, length, length)


@routine(PTR, I64, PTR)
def mirror(f: Function, data: IrValue, length: IrValue, scratch: IrValue) -> None:
    words = words_for(length)
    with f.loop(words) as index:
        reversed_word = f.intrinsic(I64, "bitreverse.i64", data.at(index).load())
        scratch.at(words - index - 1).store(reversed_word)
    copy_bits(f, data, 0, scratch, (words << 6) - length, length)


@routine(PTR, I64, result=I64)
def word_value(f: Function, data: IrValue, length: IrValue) -> Operand:
    """The number that a word stands for, or -1 if no integer holds it."""
    count = f.minimum(length, 63)
    first = first_one(f, data, length)
    with f.when((first - 1).compare("ult", length - count)):
        f.finish(-1)
    low_bits = f.cell(private=False)
    low_bits.store(0)
    copy_bits(f, low_bits, f.value(64) - count, data, length - count, count)
    return f.intrinsic(I64, "bitreverse.i64", low_bits.load())


@routine(PTR, I64, I64)
def put_value(f: Function, data: IrValue, length: IrValue, number: IrValue) -> None:
    """`number` must fit, and the word must be zero."""
    count, low_bits = f.minimum(length, 63), f.cell(private=False)
    low_bits.store(f.intrinsic(I64, "bitreverse.i64", number))
    copy_bits(f, data, length - count, low_bits, f.value(64) - count, count)


@routine(PTR, PTR, PTR, I64)
def add_words(
    f: Function, total: IrValue, first: IrValue, second: IrValue, length: IrValue
) -> Operand:
    carry = f.cell()
    carry.store(0)
    with f.loop(length) as done:
        index = length - done - 1
        column = get_bit(first, index) + get_bit(second, index) + carry.load()
        put_bit(total, index, column & 1)
        carry.store(column >> 1)
    return carry.load().compare("ne", 0)


@routine(PTR, PTR, I64, I64, I64)
def get_row(
    f: Function, word: IrValue, table: IrValue, width: IrValue, stride: IrValue, row: IrValue
) -> None:
    """From the last column back, as a loop over the columns leaves the last ones in the cache."""
    gathered, words = f.cell(), words_for(width)
    with f.loop(words) as done:
        index = words - 1 - done
        gathered.store(0)
        last = f.minimum(width, (index + 1) << 6) - 1
        with f.stepping(last, (index << 6) - 1, -1, forgets=True) as number:
            column = table.plus_bytes(number * stride)
            f.prefetch(column.plus_bytes(stride * -_COLUMNS_AHEAD).at(row >> 6), is_soon=True)
            gathered.store((gathered.load() << 1) + get_bit(column, row))
        word.at(index).store(gathered.load())


@routine(PTR, PTR, I64, I64, I64)
def put_row(
    f: Function, word: IrValue, table: IrValue, width: IrValue, stride: IrValue, row: IrValue
) -> None:
    with f.loop(width) as index:
        put_bit(table.plus_bytes(index * stride), row, get_bit(word, index))


def _set_size(f: Function, context: IrValue, request: IrValue, box: IrValue, size: IrValue) -> None:
    """Have the runtime enlarge the box's buffer if it must, keeping what it holds."""
    too_small = size.compare("ugt", box.at(Box.CAPACITY).load())
    with f.when(too_small, rarely=True), f.when(call_runtime(f, context, request, box, size)):
        f.finish(1)
    box.at(Box.SIZE).store(size)


@routine(PTR, I64, PTR, I64, grow=Runtime.grow_word)
def new_word(
    f: Function, context: IrValue, request: IrValue, box: IrValue, length: IrValue
) -> None:
    """Make it `length` zeros."""
    _set_size(f, context, request, box, length)
    data = data_of(box)
    with f.loop(words_for(length)) as index:
        data.at(index).store(0)


@routine(PTR, I64, PTR, PTR, grow=Runtime.grow_word)
def copy_word(
    f: Function, context: IrValue, request: IrValue, box: IrValue, source: IrValue
) -> None:
    length = size_of(source)
    _set_size(f, context, request, box, length)
    data, source_data = data_of(box), data_of(source)
    with f.loop(words_for(length)) as index:
        data.at(index).store(source_data.at(index).load())


@routine(PTR, I64, PTR, PTR, I64, I64, grow=Runtime.grow_word)
def part_of_word(
    f: Function,
    context: IrValue,
    request: IrValue,
    box: IrValue,
    word: IrValue,
    start: IrValue,
    count: IrValue,
) -> None:
    _set_size(f, context, request, box, count)
    data, source, last = data_of(box), data_of(word), (start + count - 1) >> 6
    with f.loop(words_for(count)) as index:
        low = (start >> 6) + index
        pair = source.at(f.minimum(low + 1, last)).load(), source.at(low).load()
        bits = f.intrinsic(I64, "fshr.i64", *pair, start)
        data.at(index).store(bits & _ones_below(f, count - (index << 6)))


@routine(PTR, I64, PTR, I64, grow=Runtime.grow_table)
def set_width(
    f: Function, context: IrValue, request: IrValue, box: IrValue, width: IrValue
) -> None:
    _set_size(f, context, request, box, width)


@routine(PTR, I64, I64, PTR, I64)
def point_columns(
    f: Function, view: IrValue, count: IrValue, stride: IrValue, original: IrValue, step: IrValue
) -> None:
    with f.loop(count) as index:
        view.plus_bytes(index * stride).store(original.plus_bytes(index * step))


@routine(PTR, I64, PTR, I64, I64, grow=Runtime.grow_array)
def dimension(
    f: Function, context: IrValue, request: IrValue, box: IrValue, low: IrValue, high: IrValue
) -> None:
    """Give an array with no elements these bounds."""
    with f.when(high.compare("slt", low)):
        f.finish(0)
    too_small = (high - low).compare("uge", box.at(Box.CAPACITY).load())
    with f.when(too_small, rarely=True), f.when(call_runtime(f, context, request, box, low, high)):
        f.finish(1)
    count = high - low + 1
    box.at(Box.SIZE).store(count)
    box.at(Box.EXTRA).store(low)
    f.zero_bytes(data_of(box), count * WORD_BYTES)
