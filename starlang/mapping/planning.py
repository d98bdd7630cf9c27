"""Turn a window into instructions: cover it, and choose a cell for each match in turn."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import inf
from typing import NamedTuple

from starlang.costs.instructions import COLUMN, REGISTER, Line, kind_of
from starlang.lang.microsteps import Microstep
from starlang.mapping.allocation import Allocation, StuckError, numbered_last
from starlang.mapping.cells import Cell
from starlang.mapping.cover import cover
from starlang.mapping.estimates import Outlook, Situation, onward, rank, ranked
from starlang.mapping.library import Function, Library, Way, way_of
from starlang.mapping.placement import place
from starlang.mapping.window import FAR, HELD, SOON, STORE, STORE_NEGATED, Plan, Window

_MOST_TRIED = 3
# A use after the window counts as this many cells beyond its end.
_BEYOND = {SOON: 2, HELD: 8}


class _Task(NamedTuple):
    """A match, or with no function the window's step."""

    function: Function | None
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]


def plan(window: Window, library: Library) -> Plan:
    """With very few registers, only cells of two inputs may find room."""
    for most_inputs in (library.most_inputs, 2):
        tasks = [
            _Task(x.function, x.leaves, x.outputs) for x in cover(window, library, most_inputs)
        ]
        if window.step:
            tasks.append(_Task(None, tuple(x >> 1 for x in window.operands), window.made))
        with suppress(StuckError):
            return _Planner(window, library, tasks).plan()
    raise library.too_few_registers("hold the operands of its gates")


class _Planner:
    def __init__(self, window: Window, library: Library, tasks: list[_Task]) -> None:
        self.flags, self.library, self.tasks = window.flags, library, tasks
        self.step_ways = _step_ways(window, library)
        self.takes_columns = bool(window.step and not window.step.in_register)
        self.uses: defaultdict[int, list[int]] = defaultdict(list)
        """The tasks that are still to read each value, the last first."""
        for time, task in reversed(list(enumerate(tasks))):
            for value in set(task.inputs):
                self.uses[value].append(time)
        self.state = Allocation(window, library)

    def plan(self) -> Plan:
        given, groups = list(self.state.columns), []
        present = sorted({literal >> 1 for literal in (*given, *self.state.registers.values())})
        self._look_ahead(present)
        self._settle(self.state, present)
        lines = self.state.lines
        for time, task in enumerate(self.tasks):
            for value in set(task.inputs):
                self.uses[value].pop()
            self.state.time = time
            self._look_ahead((*task.inputs, *task.outputs))
            self.state = self._best(task)
            groups.append((task.outputs[0] if task.function else -1, lines + self.state.lines))
            lines = []
        state = self.state
        for value, flags in enumerate(self.flags):
            if not flags & SOON and 2 * value in state.columns and 2 * value + 1 in state.columns:
                state.leave_column(2 * value + (not flags & STORE_NEGATED))
        columns = {literal: int(column[1:]) for literal, column in state.columns.items()}
        kept = [x for x in state.registers.items() if self.flags[x[1] >> 1] & (SOON | HELD)]
        return Plan(groups, state.cost, state.spills, given, state.width, columns, sorted(kept))

    def _look_ahead(self, values: Iterable[int]) -> None:
        next_uses = self.state.next_uses
        for value in values:
            if uses := self.uses[value]:
                needs_column = self.takes_columns and uses[-1] == len(self.tasks) - 1
                next_uses[value] = inf if needs_column else uses[-1]
            elif beyond := _BEYOND.get(self.flags[value] & (SOON | HELD)):
                next_uses[value] = len(self.tasks) - 1 + beyond
            elif self.flags[value] & (FAR | STORE):
                next_uses[value] = inf
            else:
                next_uses.pop(value, None)

    def _settle(self, state: Allocation, values: Sequence[int]) -> None:
        """Store now what must be stored at some time, and let go of what is dead."""
        for value in values:
            if value not in state.next_uses:
                state.forget(value)
            elif stores := self._stores(value):
                state.store(value, stores[0] if len(stores) == 1 else None)

    def _stores(self, value: int) -> tuple[int, ...]:
        flags = self.flags[value]
        if flags & STORE:
            return (1,) if flags & STORE_NEGATED else (0,)
        return (0, 1) if flags & FAR else ()

    def _outlook(self, value: int) -> Outlook | None:
        if (use := self.state.next_uses.get(value)) is None:
            return None
        stores, time = self._stores(value), self.state.time
        if not self.uses[value]:
            return Outlook(stores, use < inf, time == len(self.tasks) - 1, None, ())
        function, inputs, _ = self.tasks[use := self.uses[value][-1]]
        at = inputs.index(value)
        wants = () if function else tuple(way.wants[at] for way in self.step_ways)
        return Outlook(stores, True, use == time + 1, function and (function, at), wants)

    def _best(self, task: _Task) -> Allocation:
        """Try the cells that promise most. If none can be placed, try all from empty registers."""
        state, outlooks = self.state, tuple(map(self._outlook, task.outputs))
        situation = Situation(
            tuple(map(state.forms, task.inputs)),
            tuple(map(state.next_uses.__contains__, task.inputs)),
            outlooks,
            tuple(
                name
                for name, literal in state.registers.items()
                if kind_of(name) == name and literal >> 1 not in task.inputs and state.loss(name)
            ),
        )
        if task.function:
            ways = ranked(self.library, task.function, situation)
        else:
            ways = rank(self.library, self.step_ways, situation)
        best, least = None, inf
        for tried, (estimate, way) in enumerate(ways):
            if best and (tried >= _MOST_TRIED or estimate >= least - 1e-6):
                break
            attempt = self._attempt(task, way)
            if attempt and ((score := self._score(task, outlooks, attempt)) < least or not best):
                best, least = attempt, score
        for _, way in () if best else ways:
            best = best or self._attempt(task, way, clears=True)
        if not best:
            raise StuckError
        return best

    def _attempt(self, task: _Task, way: Way, clears: bool = False) -> Allocation | None:
        state = self.state.fork()
        try:
            for register in sorted(state.registers, key=numbered_last) if clears else ():
                if (literal := state.registers.get(register)) is not None:
                    state.store(literal >> 1)
                    state.leave_registers(literal >> 1)
            place(state, way, task.inputs + task.outputs, set(filter(self._stores, task.outputs)))
            self._settle(state, task.outputs)
        except StuckError:
            return None
        return state

    def _score(self, task: _Task, outlooks: Sequence[Outlook | None], state: Allocation) -> float:
        """What the cell has cost, and what its leavings will."""
        score = state.cost - self.state.cost
        for value, outlook in zip(task.outputs, outlooks, strict=True):
            score += onward(self.library, outlook, state.forms(value))
        if self.library.registers:
            lost = {x >> 1 for x in self.state.registers.values()}.union(task.inputs)
            lost -= {x >> 1 for x in state.registers.values()}
            score += sum([state.worth(value, REGISTER) for value in sorted(lost)])
        return score


def _step_ways(window: Window, library: Library) -> list[Way]:
    """The step as a cell, for each kind of place in which it can work."""
    if not (step := window.step):
        return []
    count, made = len(window.operands), len(window.made)
    kinds = [REGISTER] if step.in_register and library.operand_kinds else [COLUMN]
    if step.in_column and COLUMN not in kinds:
        kinds.append(COLUMN)
    if library.machine.reduces and step.sort in (Microstep.COUNT, Microstep.SEARCH) and not made:
        kinds = [library.machine.reduces]
    ways, flips = [], (*(literal & 1 for literal in window.operands), *[0] * made)
    for kind in kinds:
        is_numbered = kind in (COLUMN, REGISTER)
        slots = tuple(f"{kind}{at}" if is_numbered else kind for at in range(max(count, made)))
        results: dict[str, int | None] = {slots[at]: 2 * (count + at) for at in range(made)}
        cell = Cell((Line(step.name, slots),), slots[:count], (), results)
        ways.append(way_of(cell, 0, tuple(range(len(flips))), flips))
    return ways
