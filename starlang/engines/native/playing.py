"""Plays the tapes: every band through the kernels, and then the scalar work that waited.

The first band may go ahead of the others, as a scout. One 1 there answers `SOME`, and the control
unit can go on recording, so that the other bands take a whole search in one visit.
"""

from starlang.engines.native import bands, entries, prefetching, threads
from starlang.engines.native.abi import MOST_THREADS, Context
from starlang.engines.native.bands import Band
from starlang.engines.native.ir import I1, I64, PTR, Function, IrValue, Operand
from starlang.engines.native.routines import is_stopped, routine


@routine(PTR, PTR, result=I64)
def go_on_alone(f: Function, context: IrValue, band: IrValue) -> Operand:
    """Play bands until their toil shows that the rest would repay helpers. Gives how many."""
    (stride, size), claimed = bands.sizes(context), context.at(Context.CLAIMED)
    with f.repeat_while(lambda: claimed.load().compare("slt", stride) & ~is_stopped(context)):
        done = claimed.load()
        toil = band.at(Band.TOIL).load() + context.at(Context.SCOUTS_TOIL).load()
        to_come = toil // (done // size) * ((stride - done) // size)
        repaid = to_come // context.at(Context.THREAD_BYTES).load()
        with f.when(repaid.compare("ne", 0)):
            f.finish(repaid)
        bands.play_band(f, band, done)
        claimed.store(done + size)
    return 0


@routine(PTR, I64)
def share_out(f: Function, context: IrValue, tape_bytes: IrValue) -> None:
    """Play the kernels on as many threads as they repay."""
    size, helpers = context.at(Context.BAND_BYTES).load(), f.cell()
    bands.prepare(f, context, band := threads.band_of(context, f.value(0)), 0)
    context.at(Context.CLAIMED).store(size)
    # How much the kernels skip is known only by trying, which a long tape need not wait for.
    price = context.at(Context.THREAD_BYTES).load() * entries.TYPICAL_BYTES
    is_long = (tape_bytes * size).compare("sge", price)
    helpers.store(is_long.select(MOST_THREADS, 0))
    threads.ask_helpers(f, context, helpers.load())
    bands.play_band(f, band, 0)
    prefetching.plan(f, context)
    with f.when(~is_long):
        helpers.store(go_on_alone(f, context, band))
        threads.ask_helpers(f, context, helpers.load())
    threads.claim_bands(f, band)
    threads.await_helpers(f, context)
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
    bands.prepare(f, context, band := threads.band_of(context, f.value(0)), 0)
    bands.play_band(f, band, 0)
    context.at(Context.SCOUTED).store(context.at(Context.KERNELS_END).load())
    context.at(Context.SCOUTS_TOIL).add(band.at(Band.TOIL).load())
    context.at(Context.SKIPPED).add(band.at(Band.SKIPPED).load())
    return bands.mirror_of(context, f.value(0)).plus_bytes(place).load().compare("ne", 0)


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
    context.at(Context.EPOCH).add(1)
    with f.when(is_stopped(context)):
        f.finish(1)

    def scalar_work(entry: IrValue) -> IrValue:
        following = f.call(PTR, entry.load(PTR).name, context, entry)
        with f.when(following.as_integer().compare("eq", 0)):
            f.finish(1)
        return following

    bands.call_each(f, first, end, scalar_work)


@routine(PTR, PTR, PTR, I1)
def submit(f: Function, context: IrValue, entry: IrValue, end: IrValue, waits: IrValue) -> Operand:
    """Do the scalar work that has been written at `entry`, or keep it and mark its result."""
    with f.when(~waits):
        f.finish(f.call(PTR, entry.load(PTR).name, context, entry).as_integer().compare("eq", 0))
    context.at(Context.DEFERRED_END).store(end)
    entry.at(1).load(PTR).at(1).store(context.at(Context.EPOCH).load())
    return 0
