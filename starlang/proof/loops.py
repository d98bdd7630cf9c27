"""Unroll a loop for as long as some input can go on, and find the inputs that go on for ever."""

from collections.abc import Callable, Collection

from starlang.lang.source import Span
from starlang.proof.allowance import UndecidedError
from starlang.proof.circuit import FALSE, TRUE, Literal
from starlang.proof.paths import Cell, Ending, FailureSeenError, Path, PathEndedError, Paths

# Most loops end sooner, and are spared the search for a state that repeats.
_PASSES_BEFORE_SUSPICION = 8
_SECONDS_OF_SUSPICION = 0.2
_PASSES_WORTH_NAMING = 256


def unroll(
    paths: Paths,
    span: Span,
    goes_on: Callable[[], Literal],
    body: Callable[[], None],
    idle_cells: Callable[[], Collection[Cell]] | None = None,
) -> None:
    """Run `body` while `goes_on`. A loop that may not end gives the cells that cannot steer it."""
    before, exits, passes = paths.path, len(paths.exits), 0
    before = Path(before.guard, before.facts)
    ends: list[tuple[Literal, Path]] = []
    watcher: _RepeatWatcher | None = None
    try:
        while True:
            condition = paths.decided(goes_on())
            is_due = passes >= _PASSES_BEFORE_SUSPICION and passes.bit_count() == 1
            is_in_doubt = condition > TRUE or (condition == TRUE and is_due)
            if is_in_doubt and not paths.search.is_possible(paths.reaching(condition)):
                condition = FALSE
            if condition == FALSE:
                ends.append((TRUE, paths.path))
                break
            if condition != TRUE:
                ends.append((condition ^ 1, paths.narrowed(condition ^ 1)))
                paths.path = paths.narrowed(condition)
            if watcher:
                paths.span = span
                watcher.look(is_due)
            elif idle_cells and is_due:
                watcher = _RepeatWatcher(paths, idle_cells())
            if passes == _PASSES_WORTH_NAMING:
                paths.wanted.probe(paths.reaching())
            body()
            passes += 1
            paths.search.allowance.check()
    except PathEndedError:
        pass
    except UndecidedError as error:
        if passes >= _PASSES_WORTH_NAMING and idle_cells and len(error.args) == 1:
            error.args += (f"the loop at {span.place} could still go on after {passes:,} passes",)
        raise
    paths.join(ends, before, len(paths.exits) > exits)


class _RepeatWatcher:
    """Brent's method: compare each pass's state with that at the last power of two."""

    def __init__(self, paths: Paths, idle: Collection[Cell]) -> None:
        self.paths = paths
        self.saved = {cell: value for cell, value in paths.path.store.items() if cell not in idle}
        self.repeats = FALSE

    def look(self, is_due: bool) -> None:
        paths, store = self.paths, self.paths.path.store
        alike = (paths.values.same(cell.type, old, store[cell]) for cell, old in self.saved.items())
        self.repeats = paths.circuit.either(self.repeats, paths.circuit.all(alike))
        search, stuck = paths.search, paths.reaching(self.repeats)
        # To prove that no state repeats is hard, and needless: the loop is unrolled to its end.
        if search.samples[stuck] or (is_due and search.try_to_find(stuck, _SECONDS_OF_SUSPICION)):
            paths.stop_if(self.repeats, Ending.ENDLESS)
        if is_due:
            self.saved, self.repeats = {cell: store[cell] for cell in self.saved}, FALSE
            failures = paths.circuit.any(stop.inputs for stop in paths.stops if stop.is_failure)
            if paths.wanted.one_failure and search.try_to_find(failures, _SECONDS_OF_SUSPICION):
                raise FailureSeenError
