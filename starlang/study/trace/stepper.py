"""An interpreter that stops before each statement, for a tracer to look around."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from starlang.base.feedback import Advance
from starlang.engines.interpreter import Thunk
from starlang.engines.job import Job
from starlang.lang import tree
from starlang.lang.operations import SLICE, Type
from starlang.lang.source import Span
from starlang.machine.bits import zeros
from starlang.machine.table import Table
from starlang.results.traces import Legend
from starlang.study.trace.follower import CodeFollower, Reading, holder_in
from starlang.study.trace.outline import Outline, heading, is_written_out, loop_test, loops

MOST_ITEMS = 64
"""How many of an array's elements a trace shows."""


class Shown(NamedTuple):
    """A variable as a trace shows it, or one element of an array of tables or slices."""

    name: str
    type: Type
    value: Any
    reading: Reading
    holder: object


@dataclass
class _Position:
    """Where one call of a procedure last stopped."""

    procedure: tree.Procedure
    line: int = -1
    offset: int = -1


class Stepper(CodeFollower, ABC):
    """Stops before each statement, after each pass of a loop, and at each procedure's `end`."""

    def __init__(self, job: Job, advance: Advance, outline: Outline, legend: Legend) -> None:
        super().__init__(job, advance, legend)
        self.outline = outline
        self.stack: list[_Position] = []
        self._free_since: int | None = None
        self._after_pass = {
            loop.span: self._stopper(loop_test(loop))
            for procedure in job.program.procedures
            for loop in loops(procedure)
        }
        self._at_end = {procedure: self._stopper(end) for procedure, end in outline.ends.items()}

    @abstractmethod
    def stop(self, span: Span, line: int, starts_line: bool) -> None:
        """`span` is about to run. It starts its line unless the run is just moving along it."""

    @property
    def spent(self) -> int:
        """The microsteps so far, without those that `assert` or `write` will take back."""
        return self.microsteps if self._free_since is None else self._free_since

    def items(self, variables: list[tree.Variable]) -> list[Shown]:
        found: list[Shown] = []
        for each in variables:
            cell = self.slots[each].cell
            if each.store:
                found += self._elements(each, cell.value, self.slots[each.store].cell.value)
            else:
                reading = self.reading(each) if self.follows else Reading()
                found.append(Shown(each.name, each.type, cell.value, reading, holder_in(cell)))
        return found

    def _elements(self, array: tree.Variable, widths: Any, store: Any) -> Iterator[Shown]:
        """The store has the first column of each element, then the second of each, and so on."""
        for at, width in enumerate(widths.items[:MOST_ITEMS]):
            table = Table(store.pes)
            table.columns = store.columns[at :: len(widths.items)][:width]
            table.resize(width)
            name = f"{array.name}[{widths.low + at}]"
            if array.element is SLICE:
                yield Shown(name, SLICE, (*table.columns, zeros(store.pes))[0], Reading(), None)
            else:
                code = self.signed(None, array.sign) if self.follows and width else None
                yield Shown(name, array.element, table, Reading(code), None)

    def _stopper(self, span: Span) -> Thunk:
        line = span.line

        def stop() -> None:
            here = self.stack[-1]
            starts_line = here.line != line or span.start <= here.offset
            here.line, here.offset = line, span.start
            self.stop(span, line, starts_line)

        return stop

    def statement(self, node: tree.Statement) -> Thunk:
        work = super().statement(node)
        if not is_written_out(node):
            return work
        stop = self._stopper(heading(node))

        def run() -> None:
            stop()
            work()

        return run

    def count_pass(self, span: Span) -> None:
        super().count_pass(span)
        if stop := self._after_pass.get(span):
            stop()

    def for_free(self, work: Thunk) -> Thunk:
        def run() -> None:
            outer, self._free_since = self._free_since, self.spent
            work()
            self._free_since = outer

        return super().for_free(run)

    def enter(self, procedure: tree.Procedure, cells: list[Any]) -> None:
        if not self.stack:
            # The stop at `end` must come while the procedure's variables are still bound.
            self.bodies = {each: self._ending(each) for each in self.bodies}
        self.stack.append(_Position(procedure))
        super().enter(procedure, cells)
        self.stack.pop()

    def _ending(self, procedure: tree.Procedure) -> Thunk:
        body, stop = self.bodies[procedure], self._at_end[procedure]

        def run() -> None:
            body()
            stop()

        return run
