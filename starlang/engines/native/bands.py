"""One band of rows, which goes through all of a tape's kernels before the next band starts.

Each column in a kernel's entry has the number of its variable. If the variable was dead when the
tape began and is dead now, each thread works on one band of it over and over, so it never leaves
the cache.
"""

from collections.abc import Callable
from enum import IntEnum

from starlang.engines.native import routines
from starlang.engines.native.abi import SUMMARY_PITCH, Context
from starlang.engines.native.entries import Entry
from starlang.engines.native.ir import I1, I64, PTR, Function, IrValue, Operand
from starlang.engines.native.routines import get_bit, routine


class Band(IntEnum):
    """One thread's place in the rows."""

    CONTEXT = 0
    OFFSET = 1
    SIZE = 2
    OWN_OFFSET = 3
    """Of the band that the thread uses in a dead variable."""
    MIRROR = 4
    """From an entry to the thread's share of its reduction."""
    SUMMARY = 5
    """From a slice's address to this band's word of its summary."""
    OWN_SUMMARY = 6
    TOIL = 7
    """The thread's work so far, in bytes of column for each kernel."""
    SKIPPED = 8
    KEPT = 9
    HANDLE = 10
    STATE = 16
    """Apart from the rest, since another thread watches it."""


def _setting(band: IrValue, slot: Context, type: str = I64) -> IrValue:
    return band.at(Band.CONTEXT).load(PTR).at(slot).load(type)


def _place(band: IrValue, operand: IrValue, if_kept: Band, if_dead: Band) -> IrValue:
    is_kept = get_bit(band.at(Band.KEPT).load(PTR), operand.at(1).load()).compare("ne", 0)
    offset = is_kept.select(band.at(if_kept).load(), band.at(if_dead).load())
    return operand.load(PTR).plus_bytes(offset)


def column_start(band: IrValue, operand: IrValue) -> IrValue:
    return _place(band, operand, Band.OFFSET, Band.OWN_OFFSET)


def summary_place(band: IrValue, operand: IrValue) -> IrValue:
    return _place(band, operand, Band.SUMMARY, Band.OWN_SUMMARY)


@routine(PTR, I64, PTR, result=PTR)
def top_start(f: Function, band: IrValue, count: IrValue, scratch: IrValue) -> Operand:
    """This band of a slice with `count` ones at the top. Only one band has to be made."""
    rows, ones = band.at(Band.SIZE).load() * 8, count - band.at(Band.OFFSET).load() * 8
    with f.when(ones.compare("sge", rows)):
        f.finish(_setting(band, Context.ONES, PTR))
    with f.when(ones.compare("sle", 0)):
        f.finish(_setting(band, Context.ZEROS, PTR))
    routines.mask(f, scratch, rows, 0, ones)
    return scratch


@routine(PTR, PTR, result=PTR)
def clear_columns(f: Function, address: IrValue, band: IrValue) -> Operand:
    entry, size = Entry(address, 0, 1, 1), band.at(Band.SIZE).load()
    first, stride = column_start(band, entry.column(0)), _setting(band, Context.COLUMN_BYTES)
    with f.loop(entry.number(0).load()) as column:
        f.zero_bytes(first.plus_bytes(column * stride), size)
        band.at(Band.TOIL).add(size)
    return entry.following


@routine(PTR, PTR, result=PTR)
def copy_columns(f: Function, address: IrValue, band: IrValue) -> Operand:
    entry, size = Entry(address, 0, 2, 1), band.at(Band.SIZE).load()
    target, source = (column_start(band, entry.column(at)) for at in (0, 1))
    with f.loop(entry.number(0).load()) as column:
        at = column * _setting(band, Context.COLUMN_BYTES)
        f.copy_bytes(target.plus_bytes(at), source.plus_bytes(at), size)
        band.at(Band.TOIL).add(size)
    return entry.following


def contribute(band: IrValue, entry: IrValue, found: IrValue, is_position: bool) -> None:
    """Add a band's count to the thread's, or offer a position, which is kept negated."""
    f, share = band.function, entry.plus_bytes(band.at(Band.MIRROR).load())
    if is_position:
        negated = f.value(0) - found - band.at(Band.OFFSET).load() * 8
        offered = found.compare("eq", 0).select(0, negated)
        share.store(f.intrinsic(I64, "umax.i64", share.load(), offered))
    else:
        share.add(found)


@routine(PTR, I64, I1, result=I64)
def gather(f: Function, context: IrValue, place: IrValue, is_position: IrValue) -> Operand:
    """Unite the threads' shares of the reduction at `place` on the tape, and clear them."""
    total = f.cell()
    total.store(0)
    with f.loop(context.at(Context.THREADS).load()) as thread:
        share = mirror_of(context, thread).plus_bytes(place)
        greater = f.intrinsic(I64, "umax.i64", total.load(), share.load())
        total.store(is_position.select(greater, total.load() + share.load()))
        share.store(0)
    return is_position.select(f.value(0) - total.load(), total.load())


def mirror_of(context: IrValue, thread: IrValue) -> IrValue:
    """The threads' shares lie after the tape, each in a space as long as it."""
    size = context.at(Context.TAPE_BYTES).load()
    return context.at(Context.KERNELS).load(PTR).plus_bytes((thread + 1) * size)


def call_each(
    f: Function, first: IrValue, end: IrValue, call: Callable[[IrValue], IrValue]
) -> None:
    cursor = f.cell()
    cursor.store(first)
    with f.repeat_while(lambda: cursor.load(PTR).compare("ne", end)):
        cursor.store(call(cursor.load(PTR)))


def sizes(context: IrValue) -> tuple[IrValue, IrValue]:
    """The bytes of a column, and of a band."""
    return context.at(Context.COLUMN_BYTES).load(), context.at(Context.BAND_BYTES).load()


@routine(PTR, PTR, I64)
def prepare(f: Function, context: IrValue, band: IrValue, thread: IrValue) -> None:
    (stride, size), kernels = sizes(context), context.at(Context.KERNELS).load()
    band.at(Band.CONTEXT).store(context)
    band.at(Band.KEPT).store(context.at(Context.KEPT).load())
    band.at(Band.OWN_OFFSET).store(thread * size)
    band.at(Band.OWN_SUMMARY).store(stride + thread * SUMMARY_PITCH)
    band.at(Band.MIRROR).store(mirror_of(context, thread).as_integer() - kernels)
    for slot in (Band.TOIL, Band.SKIPPED):
        band.at(slot).store(0)


@routine(PTR, I64)
def play_band(f: Function, band: IrValue, turn: IrValue) -> None:
    """`turn` counts the bytes of the bands that are played before it."""
    context = band.at(Band.CONTEXT).load(PTR)
    stride, size = sizes(context)
    is_upward = context.at(Context.IS_UPWARD).load().compare("ne", 0) & turn.compare("ne", 0)
    offset = is_upward.select(((stride + size - 1) & (f.value(0) - size)) - turn, turn)
    band.at(Band.OFFSET).store(offset)
    band.at(Band.SIZE).store(f.minimum(size, stride - offset))
    band.at(Band.SUMMARY).store(stride + offset // size * SUMMARY_PITCH)
    scouted, first, end = (
        context.at(slot).load(PTR)
        for slot in (Context.SCOUTED, Context.KERNELS, Context.KERNELS_END)
    )
    first = offset.compare("eq", 0).select(scouted, first)
    call_each(f, first, end, lambda entry: f.call(PTR, entry.load(PTR).name, entry, band))
