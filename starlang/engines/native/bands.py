"""Plays a tape: each band of rows goes through all its kernels before the next band starts.

Each column in a kernel's entry has the number of its variable. If the variable was dead when the
tape began and is dead now, each thread works on one band of it over and over, so it never leaves
the cache. The first band may go ahead of the others, as a scout: one 1 there answers `SOME`.
"""

from collections.abc import Callable
from enum import IntEnum

from starlang.engines.native import entries, prefetching, routines
from starlang.engines.native.abi import MOST_THREADS, SUMMARY_PITCH, WORD_BYTES, Context
from starlang.engines.native.entries import Entry
from starlang.engines.native.ir import I1, I64, PTR, Function, IrValue, Operand
from starlang.engines.native.routines import get_bit, routine

# A thread claims bands in a row, so that it can fetch ahead: this part of its share of the rest.
_CLAIMS_A_THREAD = 3


class Band(IntEnum):
    """One thread's place in the rows."""

    CONTEXT = 0
    OFFSET = 1
    SIZE = 2
    OWN_OFFSET = 3
    """Of the band that the thread uses in a dead variable."""
    MIRROR = 4
    """From an entry to the thread's share of its reduction."""
    THREADS = 5
    HANDLE = 6
    SUMMARY = 7
    """From a slice's address to this band's word of its summary."""
    OWN_SUMMARY = 8
    TOIL = 9
    """The thread's work so far, in bytes of column for each kernel."""
    SKIPPED = 10
    KEPT = 11


# Two cache lines, so that no thread disturbs another.
_BAND_WORDS = 128 // WORD_BYTES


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


def _sizes(context: IrValue) -> tuple[IrValue, IrValue]:
    """The bytes of a column, and of a band."""
    return context.at(Context.COLUMN_BYTES).load(), context.at(Context.BAND_BYTES).load()


@routine(PTR, PTR, I64)
def prepare_thread(f: Function, context: IrValue, band: IrValue, thread: IrValue) -> None:
    (stride, size), kernels = _sizes(context), context.at(Context.KERNELS).load()
    band.at(Band.CONTEXT).store(context)
    band.at(Band.KEPT).store(context.at(Context.KEPT).load())
    band.at(Band.OWN_OFFSET).store(thread * size)
    band.at(Band.OWN_SUMMARY).store(stride + thread * SUMMARY_PITCH)
    band.at(Band.MIRROR).store(_mirror_of(context, thread).as_integer() - kernels)
    for slot in (Band.HANDLE, Band.TOIL, Band.SKIPPED):
        band.at(slot).store(0)


@routine(PTR, I64)
def play_band(f: Function, band: IrValue, turn: IrValue) -> None:
    """`turn` counts the bytes of the bands that are played before it."""
    context = band.at(Band.CONTEXT).load(PTR)
    stride, size = _sizes(context)
    is_upward = context.at(Context.IS_UPWARD).load().compare("ne", 0) & turn.compare("ne", 0)
    offset = is_upward.select(((stride + size - 1) & (f.value(0) - size)) - turn, turn)
    band.at(Band.OFFSET).store(offset)
    band.at(Band.SIZE).store(f.minimum(size, stride - offset))
    band.at(Band.SUMMARY).store(stride + offset.binary("udiv", size) * SUMMARY_PITCH)
    scouted, first, end = (
        context.at(slot).load(PTR)
        for slot in (Context.SCOUTED, Context.KERNELS, Context.KERNELS_END)
    )
    first = offset.compare("eq", 0).select(scouted, first)
    _play(f, first, end, lambda entry: f.call(PTR, entry.load(PTR).name, entry, band))


@routine(PTR, result=I64)
def work(f: Function, band: IrValue) -> None:
    """A thread's life: it claims bands until none is left."""
    context = band.at(Band.CONTEXT).load(PTR)
    (stride, size), claimed = _sizes(context), context.at(Context.CLAIMED)
    with f.repeat_while(lambda: f.value(1, I1)):
        left = stride - f.minimum(stride, claimed.load_shared())
        claim = left.binary("udiv", size * band.at(Band.THREADS).load() * _CLAIMS_A_THREAD) + 1
        start = f.emit(I64, f"atomicrmw add {claimed}, {claim * size} monotonic")
        with f.loop(claim) as index:
            offset = start + index * size
            with f.when(offset.compare("sge", stride) | _is_stopped(context)):
                f.finish(0)
            play_band(f, band, offset)


@routine(PTR, PTR, I64)
def start_helpers(f: Function, context: IrValue, places: IrValue, wanted: IrValue) -> None:
    """Start up to so many more threads on the unclaimed bands."""
    stride, size = _sizes(context)
    threads = f.minimum(wanted + 1, stride.binary("udiv", size))
    threads = f.minimum(threads, context.at(Context.THREADS).load())
    places.at(Band.THREADS).store(threads)
    with f.loop(threads - 1) as helper:
        band = places.at((helper + 1) * _BAND_WORDS)
        prepare_thread(f, context, band, helper + 1)
        band.at(Band.THREADS).store(threads)
        start = context.at(Context.START_THREAD).load(PTR).name
        attributes = context.at(Context.THREAD_ATTRIBUTES).load(PTR)
        refusal = f.call("i32", start, band.at(Band.HANDLE), attributes, work.address(f), band)
        # The others do the share of a thread that the system refuses.
        with f.when(refusal.compare("ne", 0)):
            band.at(Band.HANDLE).store(0)


@routine(PTR, PTR, result=I64)
def go_on_alone(f: Function, context: IrValue, band: IrValue) -> Operand:
    """Play bands until their toil shows that the rest would repay helpers. Gives how many."""
    (stride, size), claimed = _sizes(context), context.at(Context.CLAIMED)
    with f.repeat_while(lambda: claimed.load().compare("slt", stride) & ~_is_stopped(context)):
        done, toil = (
            claimed.load(),
            band.at(Band.TOIL).load() + context.at(Context.SCOUTS_TOIL).load(),
        )
        to_come = toil.binary("udiv", done.binary("udiv", size)) * (stride - done).binary(
            "udiv", size
        )
        repaid = to_come.binary("udiv", context.at(Context.THREAD_BYTES).load())
        with f.when(repaid.compare("ne", 0)):
            f.finish(repaid)
        play_band(f, band, done)
        claimed.store(done + size)
    return 0


@routine(PTR, I64)
def share_out(f: Function, context: IrValue, tape_bytes: IrValue) -> None:
    """Play the kernels on as many threads as they repay. This one is the first."""
    size, places = (
        context.at(Context.BAND_BYTES).load(),
        f.cell(_BAND_WORDS * MOST_THREADS, private=False),
    )
    prepare_thread(f, context, places, 0)
    context.at(Context.CLAIMED).store(size)
    # How much the kernels skip is known only by trying, which a long tape need not wait for.
    price = context.at(Context.THREAD_BYTES).load() * entries.TYPICAL_BYTES
    is_long = (tape_bytes * size).compare("sge", price)
    start_helpers(f, context, places, is_long.select(MOST_THREADS, 0))
    play_band(f, places, 0)
    prefetching.plan(f, context)
    helpers = f.cell()
    helpers.store(is_long.as_integer())
    with f.when(~is_long):
        helpers.store(go_on_alone(f, context, places))
        start_helpers(f, context, places, helpers.load())
    work(f, places)
    with f.loop(places.at(Band.THREADS).load()) as thread:
        band = places.at(thread * _BAND_WORDS)
        with f.when((handle := band.at(Band.HANDLE).load()).compare("ne", 0)):
            f.call("i32", context.at(Context.JOIN_THREAD).load(PTR).name, handle, "ptr null")
        context.at(Context.SKIPPED).add(band.at(Band.SKIPPED).load())
    # After much work, the next playing starts where this one ended, on what the cache still holds.
    way = context.at(Context.IS_UPWARD)
    way.store(way.load() ^ helpers.load().compare("ne", 0).as_integer())


def _keep(context: IrValue, kept: IrValue, live: IrValue, words: IrValue) -> None:
    context.at(Context.KEPT).store(kept)
    with context.function.loop(words) as at:
        kept.at(at).store(kept.at(at).load() | live.at(at).load())


@routine(PTR, PTR, PTR, I64, I64)
def scout(
    f: Function, context: IrValue, kept: IrValue, live: IrValue, words: IrValue, place: IrValue
) -> Operand:
    """Take the first band alone to the tape's end. Gives whether the kernel at `place` saw a 1."""
    _keep(context, kept, live, words)
    band = f.cell(_BAND_WORDS, private=False)
    prepare_thread(f, context, band, 0)
    play_band(f, band, 0)
    context.at(Context.SCOUTED).store(context.at(Context.KERNELS_END).load())
    context.at(Context.SCOUTS_TOIL).add(band.at(Band.TOIL).load())
    context.at(Context.SKIPPED).add(band.at(Band.SKIPPED).load())
    return _mirror_of(context, f.value(0)).plus_bytes(place).load().compare("ne", 0)


@routine(PTR, PTR, PTR, I64)
def play(f: Function, context: IrValue, kept: IrValue, live: IrValue, words: IrValue) -> None:
    """Empty both tapes: the kernels, and then the scalar work that waited for them.

    `live` is the set of variables that are live now, in so many `words`. `kept` holds those that
    were live at the last playing, or wherever the first band has stopped since.
    """
    first, end = (context.at(slot).load() for slot in (Context.KERNELS, Context.KERNELS_END))
    with f.when(end.compare("ne", first)):
        _keep(context, kept, live, words)
        share_out(f, context, end - first)
    with f.loop(words) as at:
        kept.at(at).store(live.at(at).load())
    with f.when(end.compare("eq", first)):
        f.finish(0)
    context.at(Context.KERNELS_END).store(first)
    context.at(Context.SCOUTED).store(first)
    context.at(Context.SCOUTS_TOIL).store(0)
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
