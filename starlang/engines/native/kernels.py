"""Compiles a run of slice statements to a kernel, which carries it out on one band of rows.

A kernel takes its entry on the tape and the thread's `Band`, and gives the next entry.
"""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from starlang.engines.native import bands, skipping
from starlang.engines.native.abi import STREAMS, Shape
from starlang.engines.native.bands import Band
from starlang.engines.native.ir import ALIGNMENT, PTR, Function, IrValue, Module
from starlang.engines.native.lanes import Fetch, Run, StoredSlice, Top
from starlang.engines.native.reductions import FirstOne

# Calling a kernel takes about as long as its work on so many strips.
_CALL_STRIPS = 4


def fetched_ahead(run: Run) -> list[Hashable]:
    """The keys of the tables' columns whose operands have a link."""
    return [
        leaf.key for leaf in run.leaves() if isinstance(leaf, StoredSlice) and not leaf.has_summary
    ][:STREAMS]


def compile_kernel(module: Module, run: Run, shape: Shape) -> Function:
    f = Function(module, "", PTR, [PTR, PTR])
    entry, band = f.parameters
    linked, operands, end = fetched_ahead(run), {}, 1
    for leaf in run.leaves():
        operands[leaf.key] = entry.at(end)
        end += 2 + (leaf.key in linked)
    summaries = {
        leaf.key: bands.summary_place(band, operands[leaf.key])
        for leaf in run.leaves()
        if isinstance(leaf, StoredSlice) and leaf.has_summary
    }
    wanted = skipping.strips_to_visit(run, {key: at.load() for key, at in summaries.items()})
    size, step = band.at(Band.SIZE).load(), shape.strip_bytes
    strips = size.binary("udiv", step)
    visited = f.value(-1) >> (f.value(64) - strips)
    if wanted is True:
        offsets, count = f.stepping(0, size, step, forgets=False), strips
    else:
        visited &= wanted
        offsets, count = _offsets_of(visited, step), f.count_ones(visited)
        band.at(Band.SKIPPED).add(strips - count)
    band.at(Band.TOIL).add((count + _CALL_STRIPS) * step)
    with f.when(visited.compare("ne", 0)):
        starts = {leaf.key: _start(leaf, band, operands[leaf.key], shape) for leaf in run.leaves()}
        fetches = [Fetch(bands.column_start(band, operands[key].at(2).load(PTR))) for key in linked]
        found = run.emit(f, starts, offsets, shape, fetches)
        if run.reduced:
            bands.contribute(band, entry, found, run.reduced[0] is FirstOne)
        for target in run.stored():
            if target.has_summary:
                skipping.summarise(shape, starts[target.key], summaries[target.key], visited)
    f.close(entry.at(end))
    return f


@contextmanager
def _offsets_of(strips: IrValue, strip_bytes: int) -> Iterator[IrValue]:
    with strips.function.each_one(strips, forgets=False) as strip:
        yield strip * strip_bytes


def _start(leaf: StoredSlice | Top, band: IrValue, operand: IrValue, shape: Shape) -> IrValue:
    if isinstance(leaf, StoredSlice):
        return bands.column_start(band, operand)
    assert shape.bands
    f, room = band.function, f"alloca [{shape.bands.size} x i8], align {ALIGNMENT}"
    return bands.top_start(f, band, operand.load(), f.at_entry(PTR, room))
