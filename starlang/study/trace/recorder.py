"""Record a run step by step, for the page that plays it back."""

from collections.abc import Callable, Mapping
from typing import Any

from starlang.base.feedback import Advance
from starlang.engines.job import Job
from starlang.engines.meanings import Array
from starlang.engines.messages import Printer
from starlang.lang import tree
from starlang.lang.operations import SLICE, TABLE, Type
from starlang.lang.source import Source, Span
from starlang.machine.bits import Bits
from starlang.machine.table import Table
from starlang.results import traces
from starlang.results.traces import MOST_COLUMNS, MOST_ROWS
from starlang.study.trace.follower import Reading, holder_in
from starlang.study.trace.outline import Outline
from starlang.study.trace.stepper import MOST_ITEMS, Shown, Stepper
from starlang.study.trace.touches import Touches

MAX_STEPS = 40_000
MAX_BYTES = 12_000_000
MOST_WORD_BITS = 256
MOST_PRINTED = 100_000
_MOST_REMEMBERED = 1000
_BYTES_PER_INDEX = 5
_BYTES_PER_ITEM = {str: 1, bytes: 4 / 3, tuple: _BYTES_PER_INDEX}


class RecordingFullError(Exception):
    """The recording has reached its cap."""


class Recorder(Stepper):
    """Once half its room is used, it records the user's own code alone, to reach further."""

    def __init__(
        self,
        job: Job,
        advance: Advance,
        outline: Outline,
        recording: traces.Recording,
        watched: Mapping[tree.Procedure, list[tree.Variable]],
    ) -> None:
        super().__init__(job, advance, outline, recording.legend)
        self.recording = recording
        self.shown = {**outline.visible, **watched}
        self.library_ends: int | None = None
        """The number of steps recorded when library calls were first passed over."""
        self._listings: dict[Source, int] = {}
        self._routines: dict[tuple[tree.Procedure, tuple[str, ...]], int] = {}
        self._stops: dict[Span, int] = {}
        self._values = _Values(recording.values)
        self._reading_indices: dict[tuple[int, int | None], int] = {}
        self._calls: list[int | None] = []
        self._touches = [Touches()]
        self._last_step = -1
        self._printed = 0
        self._listing(outline.source)

    def enter(self, procedure: tree.Procedure, cells: list[Any]) -> None:
        caller, call = self._last_step, None
        if self._calls and procedure.span.source.library and self._used() > 0.5:
            self.library_ends = self.library_ends or len(self.recording.steps)
        elif caller >= 0 or not self._calls:  # A declared size may make calls before any step.
            call = len(self.recording.calls)
            self.recording.calls.append(traces.Activation(-1, caller))
        self._calls.append(call)
        self._touches.append(Touches())
        try:
            super().enter(procedure, cells)
        finally:  # The statement that fails is lit too.
            self._keep_touches()
            self._touches[-2].add_callee(self._touches[-1])
            self._touches.pop()
        self._calls.pop()
        self._last_step = caller

    def stop(self, span: Span, line: int, starts_line: bool) -> None:
        call, steps = self._calls[-1], self.recording.steps
        if call is None:
            return
        if self._used() >= 1:
            raise RecordingFullError
        if span not in self._stops:
            self._stops[span] = len(self._stops)
            stop = traces.Stop(self._listing(span.source), line, span.start, span.end)
            self.recording.stops.append(stop)
        items = self._items_of(call)
        values = [self._values.index(each.value, each.type) for each in items]
        readings = [self._reading_index(each.reading) for each in items if self.follows]
        self._values.size += _BYTES_PER_INDEX * (len(values) + 4) + 2 * len(readings)
        self._last_step = len(steps)
        self._keep_touches()
        self._touches[-1].begin(len(steps), [each.holder for each in items])
        stop_index = self._stops[span]
        steps.append(traces.Snapshot(stop_index, call, self.spent, starts_line, values, readings))

    def _reading_index(self, reading: Reading) -> int:
        code, rows = reading
        used = None if rows is None else self._values.index(rows, SLICE)
        index = self._reading_indices.setdefault((id(code), used), len(self._reading_indices))
        if index == len(self.recording.readings):
            self.recording.readings.append((code, used))
        return index

    def meaning(self, node: tree.Apply) -> Callable[..., Any]:
        meaning = super().meaning(node)
        if not node.op.picks:
            return meaning
        axis, holder, index = node.op.picks
        operand, writes = node.operands[holder], node.op.changes is not None
        if not isinstance(operand, tree.Read) or operand.type not in (SLICE, TABLE):
            return meaning

        def noted(*operands: Any) -> Any:
            if self._free_since is None:
                self._touches[-1].add(self._holder(operand.variable), axis, writes, operands[index])
            return meaning(*operands)

        return noted

    def _holder(self, variable: tree.Variable) -> object:
        return holder_in(self.slots[variable].cell)

    def _keep_touches(self) -> None:
        for touch in self._touches[-1].of_step():
            self.recording.touches.append(touch)
            self._values.size += _BYTES_PER_INDEX * len(touch)

    def printing(self, pieces: list[tree.Piece], span: Span) -> Callable[[Printer], None]:
        write = super().printing(pieces, span)

        def run(printer: Printer) -> None:
            if printer is not self.printer or self._printed > MOST_PRINTED:
                write(printer)
                return
            write(part := Printer())
            self.guarded(lambda: printer.write(part.text, 0), span)()
            self._printed += len(part.text)
            shown = part.text[:MOST_PRINTED] + ("…" if self._printed > MOST_PRINTED else "")
            self.recording.printed.append((len(self.recording.steps), shown))

        return run

    def _used(self) -> float:
        return max(len(self.recording.steps) / MAX_STEPS, self._values.size / MAX_BYTES)

    def _listing(self, source: Source) -> int:
        if source not in self._listings:
            self._listings[source] = len(self._listings)
            self.recording.listings.append(traces.Listing(source.name, source.text, source.library))
        return self._listings[source]

    def _items_of(self, call: int) -> list[Shown]:
        """A call shows the same items throughout: those that it has at its first step."""
        procedure, recording = self.stack[-1].procedure, self.recording
        items, activation = self.items(self.shown[procedure]), recording.calls[call]
        if activation.routine < 0:
            key = procedure, tuple(each.name for each in items)
            if key not in self._routines:
                self._routines[key] = len(self._routines)
                variables = [traces.Item(each.name, each.type.value) for each in items]
                recording.routines.append(traces.Panel(procedure.name, variables))
            recording.calls[call] = activation._replace(routine=self._routines[key])
        elif len(items) != len(first := recording.routines[activation.routine].variables):
            names = {each.name for each in first}  # An open array has been given its elements.
            return [each for each in items if each.name in names]
        return items


class _Values:
    """Each distinct value once, clipped to what a page can show."""

    def __init__(self, values: list[traces.Stored]) -> None:
        self.values, self.size = values, 0.0
        self._indices: dict[traces.Stored, int] = {}
        self._tables: dict[Table, tuple[list[Bits], int, int]] = {}

    def index(self, value: Any, type: Type = SLICE) -> int:
        if isinstance(value, Table):
            return self._table(value)
        if type is SLICE:
            return self._store(value[:MOST_ROWS].tobytes())
        if isinstance(value, Bits):
            return self._store(value[:MOST_WORD_BITS].to01() + "…" * (len(value) > MOST_WORD_BITS))
        if isinstance(value, Array):
            more = ["…"] if len(value.items) > MOST_ITEMS else []
            return self._store(" ".join([*map(str, value.items[:MOST_ITEMS]), *more]))
        return self._store(str(value).lower())

    def _table(self, table: Table) -> int:
        # Most steps leave most tables alone, and lists of the very same columns compare fast.
        columns, width = table.columns[:MOST_COLUMNS], len(table.columns)
        known = self._tables.get(table)
        if known is None or known[:2] != (columns, width):
            index = self._store((width, *map(self.index, columns)))
            if len(self._tables) > _MOST_REMEMBERED:  # An array's elements are made anew each step.
                self._tables.clear()
            known = self._tables[table] = columns, width, index
        return known[2]

    def _store(self, value: traces.Stored) -> int:
        if value not in self._indices:
            self._indices[value] = len(self.values)
            self.values.append(value)
            self.size += len(value) * _BYTES_PER_ITEM[type(value)]
        return self._indices[value]
