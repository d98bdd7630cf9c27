"""Record which columns and rows each statement reads and writes, in its calls too."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from starlang.results.traces import MOST_COLUMNS, MOST_ROWS, Axis, Touch

_Indices = defaultdict[tuple[object, Axis, bool], set[int]]
_MOST = {"column": MOST_COLUMNS, "row": MOST_ROWS}


class Touches:
    """Those of one call, by step. A holder is a table, or a slice's cell."""

    def __init__(self) -> None:
        self._step = -1
        self._holders: Sequence[object] = ()
        self._indices: _Indices = defaultdict(set)
        self._earlier: _Indices = defaultdict(set)

    def add(self, holder: object, axis: Axis, writes: bool, index: int) -> None:
        if 1 <= index <= _MOST[axis]:
            self._indices[holder, axis, writes].add(index)

    def add_callee(self, callee: "Touches") -> None:
        for key, indices in callee._all().items():
            self._indices[key] |= indices

    def begin(self, step: int, holders: Sequence[object]) -> None:
        self._step, self._holders = step, holders
        self._earlier, self._indices = self._all(), defaultdict(set)

    def of_step(self) -> Iterator[Touch]:
        for (holder, axis, writes), indices in self._indices.items():
            for slot in (slot for slot, each in enumerate(self._holders) if each is holder):
                yield from (Touch(self._step, slot, axis, writes, *run) for run in _runs(indices))

    def _all(self) -> _Indices:
        for key, indices in self._indices.items():
            self._earlier[key] |= indices
        return self._earlier


def _runs(indices: Iterable[int]) -> Iterator[tuple[int, int]]:
    for _, pairs in groupby(enumerate(sorted(indices)), lambda pair: pair[1] - pair[0]):
        run = [index for _, index in pairs]
        yield run[0], run[-1]
