"""Play a circuit on the simulator, a part at a time. Each shape of part is planned only once."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from starlang.costs.instructions import COLUMN
from starlang.mapping.circuit import Node, Part, Request, Slice
from starlang.mapping.library import Library
from starlang.mapping.planning import plan
from starlang.mapping.simulator import Simulator, compiled
from starlang.mapping.steps import DottedLine
from starlang.mapping.window import FAR, HELD, IN_COLUMN, SOON, STORE, Window

# A value may keep a register while this many gates pass, for each register that there is.
_GATES_PER_REGISTER = 2
# Positions count gates from the circuit's end. A read from a column needs no register, so is far.
_LAST_POSITION, _FAR_OFF = 1 << 29, 1


class Routine:
    """A window's plan, ready to run."""

    def __init__(self, window: Window, library: Library) -> None:
        self.window, self.plan = window, plan(window, library)
        self.lines = [line for _, lines in self.plan.groups for line in lines]
        self.program = compiled(library.machine, self.lines, window)
        self.given = [divmod(literal, 2) for literal in self.plan.given]
        self.fresh = range(self.plan.width - len(self.given))
        before, after = {x: at for at, x in enumerate(self.plan.given)}, self.plan.columns
        self.changes = []
        """Each value whose columns change, with its flags and the numbers of its two columns."""
        for value in sorted({literal >> 1 for literal, _ in before.items() ^ after.items()}):
            flags = sum(IN_COLUMN[x] for x in (0, 1) if 2 * value + x in after)
            self.changes.append(
                (value, flags, after.get(2 * value, -1), after.get(2 * value + 1, -1))
            )
        self.freed = sorted(set(range(self.plan.width)) - set(after.values()))
        self.registers = [(name, *divmod(literal, 2)) for name, literal in self.plan.registers]


Watcher = Callable[[Routine, list[Node], list[int], Request | None], None]
"""Is told of each routine that runs, with its values, its columns and its step."""

_Live = tuple[list[Any], list[Node], list[int], Request | None, int]
"""A part's shape, its values, their uses after it, its step, and the next's position."""


class Controller:
    def __init__(
        self, library: Library, pes: int, routines: dict[Any, Routine], watcher: Watcher | None
    ) -> None:
        self.library, self.simulator = library, Simulator(pes)
        self._routines, self._watcher = routines, watcher
        self._reach = _GATES_PER_REGISTER * library.registers
        self._registers: list[tuple[str, int, int]] = []
        """What the latest routine left in each, by its own numbers."""
        self._nodes: list[Node] = []
        self._released: list[Node] = []
        self.runs: defaultdict[Routine, int] = defaultdict(int)
        self.sizes: defaultdict[DottedLine, int] = defaultdict(int)

    def load(self, bits: bytes, keeping: int) -> Slice:
        """Put a column of the input in memory."""
        node = Node(None)
        node.columns, node.stored = (
            (self.simulator.load(int.from_bytes(bits, "little")), None),
            IN_COLUMN[0],
        )
        node.keeping, node.released = keeping, self._released
        return Slice(node)

    def last_operands(self) -> list[str]:
        """The columns that the latest step took."""
        routine, columns = self._latest
        return [f"{COLUMN}{columns[int(x[1:])]}" for x in routine.lines[-1].operands]

    def play(self, parts: list[Part]) -> Any:
        """Run what is live of the parts, and give the answer of the last one's step."""
        live, answer = _live_parts(parts), None
        for node in self._released:
            if node.stored and not node.holders and not node.next_use:
                self.simulator.free += [x for x in node.columns if x is not None]
                node.stored = 0
        self._released.clear()
        while live:
            shape, nodes, uses, request, following = live.pop()
            answer = self._run(self._routine(shape, nodes, uses, following - self._reach), request)
        return answer

    def _routine(
        self, shape: list[Any], nodes: list[Node], uses: list[int], horizon: int
    ) -> Routine:
        """Complete the part's shape with where its values are and what becomes of them."""
        registers, flags = [], []
        for name, value, negated in self._registers:
            node = self._nodes[value]
            if node.next_use or node.holders:
                if node not in nodes:
                    nodes.append(node)
                    uses.append(node.next_use)
                registers.append((name, 2 * nodes.index(node) + negated))
        self._nodes = nodes
        for node, use in zip(nodes, uses):  # noqa: B905 (a keyword slows the call)
            node.next_use = use
            flag = (SOON if use >= horizon else FAR) if use else 0
            if node.holders:
                node.released = self._released
                if node.keeping == HELD:
                    flag = flag or HELD
                elif node.keeping == STORE and node.stored == IN_COLUMN[0]:
                    flag = flag or FAR  # The same in effect, and so fewer windows differ.
                else:
                    flag = flag & SOON | node.keeping
            flags.append(flag | node.stored)
        key = (*shape, None, *registers, *flags)
        if not (routine := self._routines.get(key)):
            routine = self._routines[key] = Routine(_window(shape, registers, flags), self.library)
        return routine

    def _run(self, routine: Routine, request: Request | None) -> Any:
        simulator, nodes = self.simulator, self._nodes
        columns: list[Any] = []
        for value, negated in routine.given:
            columns.append(nodes[value].columns[negated])
        for _ in routine.fresh:
            columns.append(simulator.free.pop() if simulator.free else simulator.grow())
        answer = routine.program(simulator, columns, request)
        if request:
            self.sizes[request.step] += request.size
        columns.append(None)  # For the number -1
        for value, flags, plain, negated in routine.changes:
            node = nodes[value]
            node.stored, node.columns = flags, (columns[plain], columns[negated])
        for at in routine.freed:
            simulator.free.append(columns[at])
        self._registers, self._latest = routine.registers, (routine, columns)
        self.runs[routine] += 1
        if self._watcher:
            self._watcher(routine, nodes, columns, request)
        return answer


def _live_parts(parts: list[Part]) -> list[_Live]:
    """Take the parts, last first, without what is dead.

    This runs for every gate, so a value that is new to the part is numbered in line.
    """
    live, position, following = [], _LAST_POSITION, _LAST_POSITION
    while parts:
        gates, request = parts.pop()
        nodes: list[Node] = []
        uses: list[int] = []
        shape: list[Any] = [None]
        if request and request.made and not any(x.holders or x.next_use for x in request.made):
            request = None
        if request:
            shape = [request.step, len(request.operands), len(request.made)]
            for node, negated in (
                (*request.operands, *[(x, 0) for x in request.made])
                if request.made
                else request.operands
            ):
                if node.next_use != position:
                    uses.append(node.next_use)
                    node.literal, node.next_use = 2 * len(nodes), position
                    nodes.append(node)
                shape.append(node.literal + negated)
        count = 0
        for (sort, a, i, b, j), node in reversed(gates.items()):
            if node.next_use or node.holders:
                for each in (node, a, b):
                    if each.next_use != position:
                        uses.append(each.next_use)
                        each.literal, each.next_use = 2 * len(nodes), position
                        nodes.append(each)
                shape += (node.literal, sort, a.literal + i, b.literal + j)
                count += 1
        if count or request:
            for node in nodes if request and not count and not request.step.in_register else ():
                node.next_use = _FAR_OFF
            live.append((shape, nodes, uses, request, following))
            position, following = position + count + 1, position
    return live


def _window(shape: list[Any], registers: list[tuple[str, int]], flags: list[int]) -> Window:
    """From the flat shape of `_live_parts`: the step's literals, then the gates backwards."""
    step, *rest = shape
    taken, made, *rest = rest if step else (0, 0, *rest)
    quartets = [rest[at : at + 4] for at in range(taken + made, len(rest), 4)]
    gates = tuple((literal >> 1, sort, a, b) for literal, sort, a, b in reversed(quartets))
    values = tuple(literal >> 1 for literal in rest[taken : taken + made])
    return Window(gates, step, tuple(rest[:taken]), values, tuple(registers), tuple(flags))
