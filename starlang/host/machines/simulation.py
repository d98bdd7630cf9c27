"""What the simulated machines share: SimPy's clock, and the record of what happened."""

from collections.abc import Generator, Iterable, Iterator
from math import floor, log10
from typing import Any, Literal

import simpy

from starlang.host.machines.interface import Machine, Usage
from starlang.results.findings import Cost, Message, Spell, Timeline

MOST_LANES = 64
MOST_SPANS = 20_000
_EVENTS_BETWEEN_REPORTS = 4096

Activity = Generator[simpy.Event, Any, None]


class Simulation(Machine):
    def start(self) -> None:
        self.times, self.clock = self.it.times, simpy.Environment()
        self.operations = self.transfers = self.messages = 0
        self._computing = [0.0] * self.procs
        self._failure: BaseException | None = None
        self._unfinished = self._events = self._spans_kept = 0
        self._spans: list[list[Spell]] = [[] for _ in range(min(self.procs, MOST_LANES))]
        self._messages: list[Message] = []
        self._spans_end: float | None = None if self.it.request.timeline else 0

    def run_together(self, activities: Iterable[Activity]) -> None:
        """Advance the clock until all have ended."""
        for activity in activities:
            self._unfinished += 1
            self.clock.process(self._watch(activity))
        while self._unfinished:
            self.clock.step()
            if self._failure:
                raise self._failure
            self._events += 1
            if self._events % _EVENTS_BETWEEN_REPORTS == 0:
                self.advance(self.operations)
        self.advance(self.operations)

    def _watch(self, activity: Activity) -> Activity:
        # SimPy would hold a failure back, Ctrl-C too, until all that is due now has run.
        try:
            yield from activity
        except GeneratorExit:
            raise
        except BaseException as failure:
            self._failure = failure
        self._unfinished -= 1

    def compute(self, processor: int, operations: int, overhead: float = 0) -> simpy.Event:
        """Charge a processor for operations that start now."""
        duration = (operations + overhead) * self.times.op_time
        self.operations += operations
        self._computing[processor] += duration
        self._record(processor, self.clock.now, duration, "compute")
        return self.clock.timeout(duration)

    def carry(
        self, start: float, duration: float, sender: int | None, receiver: int | None, size: int
    ) -> None:
        """Count a message. It occupies its sender or, if that is the root, its receiver."""
        self.messages += 1
        self.transfers += size
        parties = [each for each in (sender, receiver) if each is not None]
        is_shown = self._spans_end is None and max(parties) < MOST_LANES
        if is_shown and len(self._messages) < MOST_SPANS:
            self._messages.append(Message(start, start + duration, sender, receiver, size))
        self._record(parties[0], start, duration, "send")

    def _record(
        self, processor: int, start: float, duration: float, kind: Literal["compute", "send"]
    ) -> None:
        if self._spans_end is None and processor < MOST_LANES and duration:
            self._spans[processor].append(Spell(start, start + duration, kind))
            self._spans_kept += 1
            if 2 * self._spans_kept >= MOST_SPANS:  # A wait may come before each.
                self._spans_end = self.clock.now

    def usage(self) -> Usage:
        # Adding charges up leaves noise in the last digits. Keep ten, or more of a long run.
        time = round(self.clock.now, max(6, 9 - floor(log10(self.clock.now or 1))))
        time = int(time) if time == int(time) else time
        messages = self.messages if self.it.machine.times else None
        cost = Cost(time, None, self.operations, self.transfers, messages)
        busy = [spent / self.clock.now if spent else 0.0 for spent in self._computing]
        return Usage(cost, busy, self._timeline() if self.it.request.timeline else None)

    def _timeline(self) -> Timeline:
        end = self.clock.now if self._spans_end is None else self._spans_end
        lanes = [list(_with_waits(spans, end)) for spans in self._spans]
        whole = self._spans_end is None and len(self._messages) == self.messages
        messages = [each for each in self._messages if each.end <= end or whole]
        return Timeline(lanes, end, whole and self.procs <= MOST_LANES, messages)


def _with_waits(spans: list[Spell], end: float) -> Iterator[Spell]:
    """Spans that cover 0 to `end`."""
    reached = 0.0
    for start, stop, kind in spans:
        if start >= end:
            break
        if start > reached:
            yield Spell(reached, start, "wait")
        reached = min(stop, end)
        yield Spell(start, reached, kind)
    if reached < end:
        yield Spell(reached, end, "wait")
