"""Compiles a run of slice statements to a kernel, which carries it out on one band of rows.

A kernel takes its entry on the tape and the thread's `Band`, and gives the next entry.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from starlang.engines.native import bands, prefetching, skipping
from starlang.engines.native.abi import Shape
from starlang.engines.native.bands import Band
from starlang.engines.native.entries import Entry, Head
from starlang.engines.native.ir import ALIGNMENT, PTR, Function, IrValue, Module
from starlang.engines.native.lanes import Run, StoredSlice, Top
from starlang.engines.native.reductions import FirstOne

# Calling a kernel takes about as long as its work on so many strips.
_CALL_STRIPS = 4
_MOST_FETCHES = 3


class Kernel(NamedTuple):
    """The code, and what its entry must hold."""

    function: Function
    fetches: int
    columns: list[StoredSlice]
    tops: list[Top]


def compile_kernel(module: Module, run: Run, shape: Shape) -> Kernel:
    assert shape.bands
    f = Function(module, "", PTR, [PTR, PTR])
    columns = [leaf for leaf in run.leaves() if isinstance(leaf, StoredSlice)]
    tops = [leaf for leaf in run.leaves() if isinstance(leaf, Top)]
    fetches = min(_MOST_FETCHES, max(1, sum(not each.has_summary for each in columns)))
    entry, band = Entry(f.parameters[0], fetches, len(columns), len(tops)), f.parameters[1]
    summaries = {
        column.key: bands.summary_place(band, entry.column(at))
        for at, column in enumerate(columns)
        if column.has_summary
    }
    wanted = skipping.strips_to_visit(run, {key: at.load() for key, at in summaries.items()})
    size, step = band.at(Band.SIZE).load(), shape.strip_bytes
    count = size // step
    visited = skipping.first_strips(count)
    offsets = f.stepping(0, size, step, forgets=False)
    if wanted is not True:
        visited &= wanted
        skipped, count = count - f.count_ones(visited), f.count_ones(visited)
        offsets = _offsets_of(visited, step)
        band.at(Band.SKIPPED).add(skipped)
        with f.when(band.at(Band.OFFSET).load().compare("eq", 0), rarely=True):
            entry.address.at(Head.IS_SPARSE).store(skipped.compare("sgt", count).as_integer())
    band.at(Band.TOIL).add((count + _CALL_STRIPS) * step)
    with f.when(visited.compare("ne", 0)):
        starts = {
            each.key: bands.column_start(band, entry.column(at)) for at, each in enumerate(columns)
        }
        for at, top in enumerate(tops):
            scratch = f.at_entry(PTR, f"alloca [{shape.bands.size} x i8], align {ALIGNMENT}")
            starts[top.key] = bands.top_start(f, band, entry.number(at).load(), scratch)
        band_offset = band.at(Band.OFFSET).load()
        ahead = [prefetching.planned(entry.fetch(at), band_offset) for at in range(fetches)]
        found = run.emit(f, starts, offsets, shape, ahead)
        if run.reduced:
            bands.contribute(band, entry.address, found, run.reduced[0] is FirstOne)
        for target in run.stored():
            if target.has_summary:
                skipping.summarise(shape, starts[target.key], summaries[target.key], visited)
    f.close(entry.following)
    return Kernel(f, fetches, columns, tops)


@contextmanager
def _offsets_of(strips: IrValue, strip_bytes: int) -> Iterator[IrValue]:
    with strips.function.each_one(strips, forgets=False) as strip:
        yield strip * strip_bytes
