"""Lets a kernel pass over the strips of rows in which it would change nothing and find nothing.

On a tall machine a slice's bits are followed by its summary: a word for each band, with a bit for
each strip. Where that bit is 0, the strip in memory is all zeros. So the bits are always right by
themselves, and only code that may write a 1 has to know of summaries. Tables have none.

This is the early pruning of Li and Patel's BitWeaving (SIGMOD 2013), for any run of statements.
"""

from collections.abc import Hashable

from starlang.engines.native.abi import SUMMARY_PITCH, WORD_BYTES, Context, Shape
from starlang.engines.native.ir import (
    I64,
    PTR,
    Function,
    IrValue,
    load_vector,
    store_vector,
    vector_type,
)
from starlang.engines.native.lanes import Filled, Lanes, Logic, Run, StoredSlice
from starlang.engines.native.routines import put_bit, routine
from starlang.engines.native.vectors import has_one, shifted
from starlang.lang.depth import any_depth

Strips = IrValue | bool
"""A bit for each strip of a band. True and False are all and none, as known when compiling."""

_ZEROS, _ONES = Filled(0), Filled(1)

# A slice with a 1 in each of its first few strips is taken for dense, and is looked at no further.
_SAMPLED_STRIPS = 4


def first_strips(count: IrValue) -> IrValue:
    return count.function.value(-1) >> (count.function.value(64) - count)


def _either(first: Strips, second: Strips) -> Strips:
    if isinstance(first, bool):
        return first or second
    return (second or first) if isinstance(second, bool) else first | second


def _both(first: Strips, second: Strips) -> Strips:
    if isinstance(first, bool):
        return first and second
    return (second and first) if isinstance(second, bool) else first & second


def strips_to_visit(run: Run, summaries: dict[Hashable, IrValue]) -> Strips:
    """Those in which the run may store a new bit or reduce a 1, given the slices' summaries.

    Elsewhere each store would leave memory as it is, so it does not matter which columns overlap.
    """
    values, stored = _Values(summaries), {target.key for target in run.stored()}
    visited: Strips = False
    for target, lanes in run.assignments:
        value = values.assign(target, lanes)
        if target.key in stored:
            has_ones = _either(values.unlike(value, _ZEROS), values.unlike(target, _ZEROS))
            visited = _either(visited, _both(values.unlike(value, target), has_ones))
    if run.reduced:
        visited = _either(visited, values.unlike(values.resolved(run.reduced[1]), _ZEROS))
    return visited


class _Values:
    """The values of a run's statements, in terms of what memory holds before the run."""

    def __init__(self, summaries: dict[Hashable, IrValue]) -> None:
        self._summaries = summaries
        self._assigned: dict[Hashable, Lanes] = {}
        # Values share their parts, so each is looked up by identity, and is held to keep that.
        self._known: dict[tuple[int, int], tuple[Lanes, Strips]] = {}

    def assign(self, target: StoredSlice, value: Lanes) -> Lanes:
        self._assigned[target.key] = resolved = self.resolved(value)
        return resolved

    @any_depth
    def resolved(self, value: Lanes) -> Lanes:
        if isinstance(value, Logic):
            return Logic(value.opcode, self.resolved(value.left), self.resolved(value.right))
        return self._assigned.get(value.key, value) if isinstance(value, StoredSlice) else value

    @any_depth
    def unlike(self, value: Lanes, other: StoredSlice | Filled) -> Strips:
        """The strips in which the two may differ."""
        if isinstance(value, Logic):
            if (pair := (id(value), id(other))) not in self._known:
                self._known[pair] = value, self._logic_unlike(value, other)
            return self._known[pair][1]
        if isinstance(value, Filled):
            return value != other
        if isinstance(other, StoredSlice):
            return value.key != other.key
        return self._summaries.get(value.key, True) if other is _ZEROS else True

    def _logic_unlike(self, value: Logic, other: StoredSlice | Filled) -> Strips:
        opcode, left, right = value
        if other is {"and": _ZEROS, "or": _ONES}.get(opcode):
            return _both(self.unlike(left, other), self.unlike(right, other))
        # Where one operand is neutral, the result is the other one.
        neutral = _ONES if opcode == "and" else _ZEROS
        return _both(
            _either(self.unlike(left, other), self.unlike(right, neutral)),
            _either(self.unlike(right, other), self.unlike(left, neutral)),
        )


def summarise(shape: Shape, bits: IrValue, summary: IrValue, written: IrValue) -> None:
    """Bring a band's summary up to date, once a kernel has `written` these strips of it."""
    assert shape.bands
    step = shape.strip_bytes
    samples = min(_SAMPLED_STRIPS, shape.bands.size // step // 2)

    @routine(PTR, PTR, I64)
    def summarise_band(f: Function, bits: IrValue, summary: IrValue, written: IrValue) -> None:
        empty, seen = f.cell(), f.cell()
        empty.store(0)
        seen.store(0)
        with f.each_one(written, forgets=True) as strip:
            is_empty = ~has_one(load_vector(bits.plus_bytes(strip * step), vector_type(step)))
            empty.store(empty.load() | (is_empty.as_integer() << strip))
            seen.store(seen.load() + 1)
            with f.when(seen.load().compare("eq", samples)), f.when(empty.load().compare("eq", 0)):
                summary.store(summary.load() | written)
                f.finish(0)
        summary.store((summary.load() | written) ^ empty.load())

    summarise_band(bits.function, bits, summary, written)


def _summary_of(context: IrValue, bits: IrValue) -> IrValue:
    return bits.plus_bytes(context.at(Context.COLUMN_BYTES).load())


@routine(PTR, PTR)
def forget_summary(f: Function, context: IrValue, bits: IrValue) -> None:
    """After a write that may have put a 1 in any row of the slice."""
    size = context.at(Context.SLICE_BYTES).load() - context.at(Context.COLUMN_BYTES).load()
    with f.loop(size // SUMMARY_PITCH) as band:
        _summary_of(context, bits).plus_bytes(band * SUMMARY_PITCH).store(-1)


def note_row(shape: Shape, context: IrValue, bits: IrValue, row: IrValue) -> None:
    """After a write that may have put a 1 in this row of the slice, counted from 0."""
    assert shape.bands
    band, within = (row >> 3) // shape.bands.size, (row >> 3) % shape.bands.size
    summary = _summary_of(context, bits).plus_bytes(band * SUMMARY_PITCH)
    put_bit(summary, within // shape.strip_bytes, row.function.value(1))


def shift_within_word(
    shape: Shape, context: IrValue, bits: IrValue, count: IrValue, is_down: bool
) -> None:
    """Shift a slice by fewer than 64 rows, in just the strips that have a 1 or may get one.

    Ones that are shifted down past the last PE are left for the caller to clear.
    """
    assert shape.bands
    size, step = shape.bands.size, shape.strip_bytes
    last_strip = size // step - 1

    def shift_strips(f: Function, context: IrValue, bits: IrValue, count: IrValue) -> None:
        stride = context.at(Context.COLUMN_BYTES).load()
        # What the last band's summary, and the last strip, hand down to the next.
        strip_carry, word_carry, filled = f.cell(), f.cell(), f.cell()
        strip_carry.store(0)
        word_carry.store(0)
        with f.stepping(0, (stride + (size - 1)) & -size, size, forgets=True) as start:
            summary = _summary_of(context, bits).plus_bytes(start // size * SUMMARY_PITCH)
            old, rest = summary.load(), stride - start
            if is_down:
                wanted = old | (old << 1) | strip_carry.load()
                strip_carry.store((old >> last_strip) & 1)
            else:
                following = summary.plus_bytes(rest.compare("sgt", size).select(SUMMARY_PITCH, 0))
                wanted = old | (old >> 1) | (following.load() << last_strip)
            wanted &= first_strips(f.minimum(rest, size) // step)
            filled.store(0)
            with f.when(wanted.compare("ne", 0)), f.each_one(wanted, forgets=True) as strip:
                place = bits.plus_bytes(offset := start + strip * step)
                words = load_vector(place, vector_type(step))
                if is_down:
                    neighbour = word_carry.load()
                    word_carry.store(place.plus_bytes(step - WORD_BYTES).load())
                else:
                    is_last = (offset + step).compare("eq", stride)
                    neighbour = is_last.select(0, place.plus_bytes(step).load())
                f.prefetch(place.plus_bytes(size))
                store_vector(place, moved := shifted(words, neighbour, count, is_down))
                filled.store(filled.load() | (has_one(moved).as_integer() << strip))
            summary.store(filled.load())

    shift_strips.__name__ += "_down" if is_down else "_up"
    routine(PTR, PTR, I64)(shift_strips)(bits.function, context, bits, count)
