"""Where a run's microsteps go: by procedure, by line and by operation."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from starlang.base.feedback import Advance
from starlang.engines.interpreter import Interpreter, Thunk
from starlang.engines.job import Job, Outcome
from starlang.lang.operations import Op
from starlang.lang.source import Source
from starlang.lang.tree import Apply, Procedure
from starlang.results.findings import Profile

Line = tuple[Source, int]


class Tally:
    """The counts of one run, or of several runs of one program."""

    def __init__(self) -> None:
        self.own: Counter[Procedure] = Counter()
        self.with_callees: Counter[Procedure] = Counter()
        self.calls: Counter[Procedure] = Counter()
        self.lines: Counter[Line] = Counter()
        self.operations: Counter[str] = Counter()
        self.uses: Counter[str] = Counter()

    def run(self, job: Job, advance: Advance) -> Outcome:
        return Profiler(job, advance, self).run()

    def profile(self) -> Profile:
        procedures = sorted(self.calls, key=lambda each: (-self.own[each], each.name))
        lines = sorted(self.lines, key=lambda line: (line[0].name, line[1]))
        return Profile(
            procedures=[
                {
                    "name": each.name,
                    "calls": self.calls[each],
                    "microsteps": self.own[each],
                    "with_callees": self.with_callees[each],
                }
                for each in procedures
            ],
            lines=[
                {
                    "file": source.name,
                    "line": number,
                    "microsteps": self.lines[source, number],
                    "text": source.lines[number - 1].strip(),
                }
                for source, number in lines
            ],
            operations=[
                {"name": usage, "count": self.uses[usage], "microsteps": microsteps}
                for usage, microsteps in self.operations.most_common()
            ],
        )


class Profiler(Interpreter):
    """Counts into a tally. The library's work goes to the user's line that called for it."""

    def __init__(self, job: Job, advance: Advance, tally: Tally) -> None:
        super().__init__(job, advance)
        self.tally = tally
        self.procedure = job.program.entry
        self.users_line: Line | None = None
        self.free = 0

    def meaning(self, node: Apply) -> Callable[..., Any]:
        meaning, tally, source = super().meaning(node), self.tally, node.span.source
        if not node.op.cost:
            return meaning
        usage, cost, by_column = node.op.usage, node.op.cost, node.op is Op.COPY_TABLE
        line = source, node.span.line

        def counted(*operands: Any) -> Any:
            if not self.free:
                spent = cost * len(operands[1].columns) if by_column else cost
                tally.own[self.procedure] += spent
                tally.lines[(source.library and self.users_line) or line] += spent
                tally.operations[usage] += spent
                tally.uses[usage] += 1
            return meaning(*operands)

        return counted

    def for_free(self, work: Thunk) -> Thunk:
        def uncounted() -> None:
            self.free += 1
            work()
            self.free -= 1

        return super().for_free(uncounted)

    def enter(self, procedure: Procedure, cells: list[Any]) -> None:
        if self.free:
            super().enter(procedure, cells)
            return
        outer, before = (self.procedure, self.users_line), self.microsteps
        self.procedure = procedure
        if self.calls and not (call := self.calls[-1].span).source.library:
            self.users_line = call.source, call.line
        super().enter(procedure, cells)
        self.procedure, self.users_line = outer
        self.tally.calls[procedure] += 1
        if not self.active[procedure]:  # An inner call of a recursion is part of the outermost.
            self.tally.with_callees[procedure] += self.microsteps - before
