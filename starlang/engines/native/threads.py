"""The threads that share a tape's bands. The run's own thread is the first, and the rest help it.

Starting a helper takes as long as a short playing, so one that is done waits a little for the next.
The two sides hand over by changing the helper's `State`, and nobody waits for one that is late.
"""

from enum import IntEnum

from starlang.engines.native import bands
from starlang.engines.native.abi import BAND_WORDS, Context
from starlang.engines.native.bands import Band
from starlang.engines.native.ir import I1, I64, PTR, Function, IrValue
from starlang.engines.native.routines import is_stopped, routine

# A thread claims bands in a row, so that it can fetch ahead: this part of its share of the rest.
_CLAIMS_A_THREAD = 3
# A helper offers its core to others so many times, for about a millisecond, before it ends.
_MOST_YIELDS = 3000
# A helper's last band is soon done, while a core that is given away may be long in coming back.
_LOOKS_BEFORE_YIELDING = 20_000


class State(IntEnum):
    GONE = 0
    """Never started, or ending."""
    IDLE = 1
    ASKED = 2
    WORKING = 3


def band_of(context: IrValue, thread: IrValue) -> IrValue:
    return context.at(Context.BANDS).load(PTR).at(thread * BAND_WORDS)


def _changes(band: IrValue, old: State, new: State) -> IrValue:
    """Whether the state was `old`, and so is now `new`. Each side then sees the other's stores."""
    f, place = band.function, band.at(Band.STATE)
    pair = f.emit("{i64, i1}", f"cmpxchg {place}, i64 {old:d}, i64 {new:d} acq_rel acquire")
    return f.emit(I1, f"extractvalue {pair}, 1")


def _system(context: IrValue, function: Context, *arguments: IrValue | str) -> IrValue:
    return context.function.call("i32", context.at(function).load(PTR).name, *arguments)


@routine(PTR)
def claim_bands(f: Function, band: IrValue) -> None:
    """Play bands until none is left."""
    context = band.at(Band.CONTEXT).load(PTR)
    (stride, size), claimed = bands.sizes(context), context.at(Context.CLAIMED)
    with f.repeat_while(lambda: f.value(1, I1)):
        left = stride - f.minimum(stride, claimed.load_shared())
        claim = left // (size * context.at(Context.PLAYERS).load() * _CLAIMS_A_THREAD) + 1
        start = f.emit(I64, f"atomicrmw add {claimed}, {claim * size} monotonic")
        with f.loop(claim) as index:
            turn = start + index * size
            with f.when(turn.compare("sge", stride) | is_stopped(context)):
                f.finish(0)
            bands.play_band(f, band, turn)


@routine(PTR, result=I64)
def helpers_life(f: Function, band: IrValue) -> None:
    yields = f.cell()
    yields.store(0)
    with f.repeat_while(lambda: band.at(Band.STATE).load_shared().compare("ne", State.GONE)):
        with f.when(_changes(band, State.ASKED, State.WORKING)):
            claim_bands(f, band)
            _changes(band, State.WORKING, State.IDLE)
            yields.store(0)
        is_weary = yields.load().compare("sgt", _MOST_YIELDS)
        with f.when(is_weary), f.when(_changes(band, State.IDLE, State.GONE)):
            f.finish(0)
        yields.add(1)
        _system(band.at(Band.CONTEXT).load(PTR), Context.YIELD_THREAD)


def _join(context: IrValue, band: IrValue) -> None:
    with context.function.when((handle := band.at(Band.HANDLE).load()).compare("ne", 0)):
        _system(context, Context.JOIN_THREAD, handle, "ptr null")
        band.at(Band.HANDLE).store(0)


@routine(PTR, I64)
def ask_helpers(f: Function, context: IrValue, wanted: IrValue) -> None:
    """Set up to so many of them to work on the unclaimed bands."""
    stride, size = bands.sizes(context)
    players = f.minimum(f.minimum(wanted + 1, stride // size), context.at(Context.THREADS).load())
    context.at(Context.PLAYERS).store(players)
    with f.loop(players - 1) as helper:
        bands.prepare(f, context, band := band_of(context, helper + 1), helper + 1)
        with f.when(~_changes(band, State.IDLE, State.ASKED)):
            _join(context, band)
            band.at(Band.STATE).store(State.ASKED)
            attributes = context.at(Context.THREAD_ATTRIBUTES).load(PTR)
            arguments = band.at(Band.HANDLE), attributes, helpers_life.address(f), band
            # The others do the share of a thread that the system refuses.
            with f.when(_system(context, Context.START_THREAD, *arguments).compare("ne", 0)):
                band.at(Band.HANDLE).store(0)
                band.at(Band.STATE).store(State.GONE)


@routine(PTR)
def await_helpers(f: Function, context: IrValue) -> None:
    """Once every band is claimed. One that has not begun is no longer wanted."""
    looks = f.cell()
    looks.store(0)
    with f.loop(context.at(Context.PLAYERS).load() - 1) as helper:
        _changes(band := band_of(context, helper + 1), State.ASKED, State.IDLE)
        with f.repeat_while(lambda: _changes(band, State.WORKING, State.WORKING)):
            looks.add(1)
            with f.when(looks.load().compare("sgt", _LOOKS_BEFORE_YIELDING)):
                _system(context, Context.YIELD_THREAD)
        context.at(Context.SKIPPED).add(band.at(Band.SKIPPED).load())


@routine(PTR)
def dismiss_helpers(f: Function, context: IrValue) -> None:
    """At the run's end, since its code and its memory may then go."""
    with f.loop(context.at(Context.THREADS).load()) as thread:
        _changes(band_of(context, thread), State.IDLE, State.GONE)
    with f.loop(context.at(Context.THREADS).load()) as thread:
        _join(context, band_of(context, thread))
