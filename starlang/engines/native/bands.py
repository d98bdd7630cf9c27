"""Plays a tape: each band of rows goes through all its kernels before the next band starts.

A kernel's entry is its address, and then an address and a number for each column. The number is
that of the column's variable. If the variable was dead when the tape began and is dead now, each
thread works on one band of it over and over, so it never leaves the cache. A table's column may
have a third word, a link to the column that a later kernel reads, which this one starts to fetch.
"""

from collections.abc import Callable
from enum import IntEnum

from starlang.engines.native import routines
from starlang.engines.native.abi import MOST_THREADS, STREAMS, WORD_BYTES, Context
from starlang.engines.native.ir import I1, I64, PTR, Function, IrValue, Operand
from starlang.engines.native.routines import get_bit, routine

_TYPICAL_ENTRY_BYTES = 56
# A thread claims several bands at once, for the prefetcher's sake, but leaves enough to even out.
_CLAIMS_A_THREAD = 16


class Band(IntEnum):
    """One thread's place in the rows."""

    CONTEXT = 0
    OFFSET = 1
    SIZE = 2
    OWN_OFFSET = 3
    """Of the band that the thread uses in a dead variable."""
    MIRROR = 4
    """From an entry to the thread's share of its reduction."""
    CLAIM = 5
    HANDLE = 6


def _setting(band: IrValue, slot: Context, type: str = I64) -> IrValue:
    return band.at(Band.CONTEXT).load(PTR).at(slot).load(type)


def _is_kept(band: IrValue, operand: IrValue) -> IrValue:
    number = operand.at(1).load()
    was, stays = (_setting(band, slot, PTR) for slot in (Context.WAS_LIVE, Context.IS_LIVE))
    return (get_bit(was, number) | get_bit(stays, number)).compare("ne", 0)


def column_start(band: IrValue, operand: IrValue) -> IrValue:
    offsets = band.at(Band.OFFSET).load(), band.at(Band.OWN_OFFSET).load()
    return operand.load(PTR).plus_bytes(_is_kept(band, operand).select(*offsets))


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
def clear_columns(f: Function, entry: IrValue, band: IrValue) -> Operand:
    first, stride = column_start(band, entry.at(2)), _setting(band, Context.COLUMN_BYTES)
    with f.loop(entry.at(1).load()) as column:
        f.zero_bytes(first.plus_bytes(column * stride), band.at(Band.SIZE).load())
    return entry.at(4)


@routine(PTR, PTR, result=PTR)
def copy_columns(f: Function, entry: IrValue, band: IrValue) -> Operand:
    target, source = column_start(band, entry.at(2)), column_start(band, entry.at(4))
    with f.loop(entry.at(1).load()) as column:
        at = column * _setting(band, Context.COLUMN_BYTES)
        f.copy_bytes(target.plus_bytes(at), source.plus_bytes(at), band.at(Band.SIZE).load())
    return entry.at(6)


def contribute(band: IrValue, entry: IrValue, found: IrValue, is_position: bool) -> None:
    """Add a band's count to the thread's, or offer a position, which is kept negated."""
    f, share = band.function, entry.plus_bytes(band.at(Band.MIRROR).load())
    if is_position:
        negated = f.value(0) - found - band.at(Band.OFFSET).load() * 8
        offered = found.compare("eq", 0).select(0, negated)
        share.store(f.intrinsic(I64, "umax.i64", share.load(), offered))
    else:
        share.store(share.load() + found)


@routine(PTR, I64, I1, result=I64)
def gather(f: Function, context: IrValue, place: IrValue, is_position: IrValue) -> Operand:
    """Unite the threads' shares of the reduction at `place` on the tape, and clear them."""
    total = f.cell()
    total.store(0)
    with f.loop(context.at(Context.THREADS).load()) as thread:
        share = _mirror_of(context, thread).plus_bytes(place)
        greater = f.intrinsic(I64, "umax.i64", total.load(), share.load())
        total.store(is_position.select(greater, total.load() + share.load()))
        share.store(0)
    return is_position.select(f.value(0) - total.load(), total.load())


def _mirror_of(context: IrValue, thread: IrValue) -> IrValue:
    """The threads' shares lie after the tape, each in a space as long as it."""
    size = context.at(Context.TAPE_BYTES).load()
    return context.at(Context.KERNELS).load(PTR).plus_bytes((thread + 1) * size)


def _is_stopped(context: IrValue) -> IrValue:
    return routines.step_limit(context).compare("slt", 0)


def _play(f: Function, first: IrValue, end: IrValue, call: Callable[[IrValue], IrValue]) -> None:
    cursor = f.cell()
    cursor.store(first)
    with f.repeat_while(lambda: cursor.load(PTR).compare("ne", end)):
        cursor.store(call(cursor.load(PTR)))


@routine(PTR, result=I64)
def work(f: Function, band: IrValue) -> None:
    """A thread's life: it claims bands until none is left."""
    context, claim = band.at(Band.CONTEXT).load(PTR), band.at(Band.CLAIM).load()
    stride, size = (context.at(slot).load() for slot in (Context.COLUMN_BYTES, Context.BAND_BYTES))
    first, end = (context.at(slot).load(PTR) for slot in (Context.KERNELS, Context.KERNELS_END))
    with f.repeat_while(lambda: f.value(1, I1)):
        start = f.emit(I64, f"atomicrmw add {context.at(Context.CLAIMED)}, {claim} monotonic")
        with f.loop(claim.binary("udiv", size)) as index:
            offset = start + index * size
            with f.when(offset.compare("sge", stride) | _is_stopped(context)):
                f.finish(0)
            band.at(Band.OFFSET).store(offset)
            band.at(Band.SIZE).store(f.minimum(size, stride - offset))
            _play(f, first, end, lambda entry: f.call(PTR, entry.load(PTR).name, entry, band))


@routine(PTR, I64)
def share_out(f: Function, context: IrValue, tape_bytes: IrValue) -> None:
    """Play the kernels on as many threads as they repay. This one is the first."""
    stride, size = (context.at(slot).load() for slot in (Context.COLUMN_BYTES, Context.BAND_BYTES))
    bands, toil = stride.binary("udiv", size), stride * tape_bytes
    repaid = toil.binary("udiv", context.at(Context.THREAD_BYTES).load() * _TYPICAL_ENTRY_BYTES)
    threads = f.minimum(f.minimum(repaid + 1, bands), context.at(Context.THREADS).load())
    claim = (bands.binary("udiv", threads * _CLAIMS_A_THREAD) + 1) * size
    context.at(Context.CLAIMED).store(0)
    # Two cache lines each, so that no thread disturbs another.
    places, words = f.cell(16 * MOST_THREADS, private=False), 128 // WORD_BYTES
    with f.loop(threads) as thread:
        band, kernels = places.at(thread * words), context.at(Context.KERNELS).load(PTR)
        band.at(Band.CONTEXT).store(context)
        band.at(Band.OWN_OFFSET).store(thread * size)
        band.at(Band.MIRROR).store(_mirror_of(context, thread).as_integer() - kernels.as_integer())
        band.at(Band.CLAIM).store(claim)
        band.at(Band.HANDLE).store(0)
        with f.when(thread.compare("ne", 0)):
            start = context.at(Context.START_THREAD).load(PTR).name
            attributes = context.at(Context.THREAD_ATTRIBUTES).load(PTR)
            refusal = f.call("i32", start, band.at(Band.HANDLE), attributes, work.address(f), band)
            # The others do the share of a thread that the system refuses.
            with f.when(refusal.compare("ne", 0)):
                band.at(Band.HANDLE).store(0)
    work(f, places)
    with f.loop(threads) as thread:
        handle = places.at(thread * words + Band.HANDLE).load()
        with f.when(handle.compare("ne", 0)):
            f.call("i32", context.at(Context.JOIN_THREAD).load(PTR).name, handle, "ptr null")


@routine(PTR, PTR, PTR)
def play(f: Function, context: IrValue, was_live: IrValue, is_live: IrValue) -> None:
    """Empty both tapes: the kernels, and then the scalar work that waited for them.

    `was_live` is the place that holds the set of live variables from one playing to the next.
    """
    context.at(Context.WAS_LIVE).store(was_live.load(PTR))
    context.at(Context.IS_LIVE).store(is_live)
    was_live.store(is_live)
    first, end = (context.at(slot).load() for slot in (Context.KERNELS, Context.KERNELS_END))
    with f.when(end.compare("eq", first)):
        f.finish(0)
    share_out(f, context, end - first)
    context.at(Context.KERNELS_END).store(first)
    for stream in range(STREAMS):
        context.at(Context.LINKS + stream).store(context.at(Context.NO_LINK))
    first, end = (context.at(slot).load(PTR) for slot in (Context.DEFERRED, Context.DEFERRED_END))
    context.at(Context.DEFERRED_END).store(first)
    context.at(Context.EPOCH).store(context.at(Context.EPOCH).load() + 1)
    with f.when(_is_stopped(context)):
        f.finish(1)

    def scalar_work(entry: IrValue) -> IrValue:
        following = f.call(PTR, entry.load(PTR).name, context, entry)
        with f.when(following.as_integer().compare("eq", 0)):
            f.finish(1)
        return following

    _play(f, first, end, scalar_work)


@routine(PTR, PTR, PTR, I1)
def submit(f: Function, context: IrValue, entry: IrValue, end: IrValue, waits: IrValue) -> Operand:
    """Do the scalar work that has been written at `entry`, or keep it and mark its result."""
    with f.when(~waits):
        f.finish(f.call(PTR, entry.load(PTR).name, context, entry).as_integer().compare("eq", 0))
    context.at(Context.DEFERRED_END).store(end)
    entry.at(1).load(PTR).at(1).store(context.at(Context.EPOCH).load())
    return 0
