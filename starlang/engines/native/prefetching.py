"""Plans which memory each kernel on a tape fetches ahead, from how the first band went.

One core can wait for only so many cache lines at once. So the columns that come from main memory
are spread evenly over all the dense kernels, and arithmetic goes on while they arrive. A sparse
kernel fetches the same strips of the next one's column, since a selection mostly narrows.
"""

from starlang.engines.native.abi import WORD_BYTES, Context
from starlang.engines.native.entries import Entry, Head
from starlang.engines.native.ir import I64, PTR, Function, IrValue, Operand
from starlang.engines.native.lanes import PACE_BITS, Fetch
from starlang.engines.native.routines import get_bit, routine

_FULL_PACE = 1 << PACE_BITS
_COLUMNS_AHEAD = 3
# A column is known again by its place in a table of this many bits. A clash only fetches it twice.
_HASH_BITS = 10
_HASH_FACTOR = 0x61C8_8646_80B5_83EB


def planned(fetch: IrValue, band_offset: IrValue) -> Fetch:
    """What a kernel is to fetch in this band. With no plan, it is a line that it has already."""
    start, pace = (fetch.at(word).load_shared() for word in (0, 1))
    address = pace.compare("eq", 0).select(fetch.as_integer(), start + band_offset)
    return Fetch(address.as_pointer(), pace)


def _assign(fetch: IrValue, start: IrValue, pace: Operand) -> None:
    """Other threads may be playing already. Half a plan does no harm, as a fetch cannot fault."""
    fetch.store_shared(start)
    fetch.at(1).store_shared(pace)


class _List:
    """Words that are appended to scratch memory."""

    def __init__(self, start: IrValue) -> None:
        self._start, self._length = start, start.function.cell()
        self._length.store(0)

    @property
    def length(self) -> IrValue:
        return self._length.load()

    def append(self, word: IrValue) -> None:
        self._start.at(self.length).store(word)
        self._length.add(1)

    def item(self, index: IrValue, type: str = I64) -> IrValue:
        return self._start.at(index).load(type)


@routine(PTR)
def plan(f: Function, context: IrValue) -> None:
    # Each list has at most one word for every two on the tape.
    room = context.at(Context.TAPE_BYTES).load() >> 1
    fetches, columns, deadlines = (
        _List(context.at(Context.PLAN).load(PTR).plus_bytes(room * each)) for each in range(3)
    )
    seen = f.cell(1 << _HASH_BITS, private=False)
    f.zero_bytes(seen, f.value(WORD_BYTES << _HASH_BITS))
    cursor, last_sparse, found = f.cell(), f.cell(), f.cell()
    cursor.store(context.at(Context.KERNELS).load(PTR))
    last_sparse.store(cursor.load(PTR))
    end = context.at(Context.KERNELS_END).load(PTR)
    with f.repeat_while(lambda: cursor.load(PTR).compare("ne", end)):
        entry, earlier = Entry.read(cursor.load(PTR)), Entry.read(last_sparse.load(PTR))
        is_dense = entry.address.at(Head.IS_SPARSE).load().compare("eq", 0)
        found.store(0)
        with f.loop(f.value(entry.columns)) as index:
            address, number = (entry.column(index).at(word).load() for word in (0, 1))
            is_kept = get_bit(context.at(Context.KEPT).load(PTR), number).compare("ne", 0)
            place = seen.at((address * _HASH_FACTOR) >> (64 - _HASH_BITS))
            with f.when(is_kept & place.load().compare("ne", address)):
                place.store(address)
                with f.when(is_dense):
                    columns.append(address)
                    deadlines.append(fetches.length)
                with f.when(~is_dense):
                    with f.when(found.load().compare("slt", earlier.fetches)):
                        _assign(earlier.fetch(found.load()), address, _FULL_PACE)
                    found.add(1)
                    last_sparse.store(entry.address)
        with f.when(is_dense), f.loop(f.value(entry.fetches)) as index:
            fetches.append(entry.fetch(index))
        cursor.store(entry.following)
    _spread(f, context, fetches, columns, deadlines)


def _spread(
    f: Function, context: IrValue, fetches: _List, columns: _List, deadlines: _List
) -> None:
    """Give each column an equal run of the fetches: for the next band, if it ends too late."""
    count, size = columns.length, context.at(Context.BAND_BYTES).load()
    to_next = context.at(Context.IS_UPWARD).load().compare("ne", 0).select(f.value(0) - size, size)
    with f.loop(count) as turn:
        first, stop = ((each * fetches.length) // count for each in (turn, turn + 1))
        column, parts = (turn + _COLUMNS_AHEAD) % count, stop - first
        start = columns.item(column) + stop.compare("sgt", deadlines.item(column)).select(
            to_next, 0
        )
        with f.loop(parts) as part:
            pace = f.value(_FULL_PACE) // parts
            _assign(fetches.item(first + part, PTR), start + (size * part) // parts, pace)
