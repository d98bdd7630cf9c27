"""What an engine counts: how often each site is reached, under each chain of calls.

Everything else about a run's costs is worked out from that, by code that knows no engine.
"""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from starlang.costs.registers import Registers
from starlang.costs.steps import steps_of
from starlang.lang import tree
from starlang.lang.effects import reachable
from starlang.lang.operations import SLICE
from starlang.lang.source import Source
from starlang.lang.tree import Apply, Call, Procedure, Role

Line = tuple[Source, int]
Counted = Apply | Call | tree.Loop


class Site:
    """An operation that has a cost, a call, or a loop, which is reached once for each pass."""

    def __init__(self, number: int, node: Counted, registers: int) -> None:
        self.number, self.node, self.registers = number, node, registers
        self.line: Line = node.span.source, node.span.line
        self.op = node.op if isinstance(node, Apply) else None
        self.steps = steps_of(node) if isinstance(node, Apply) else ()
        self.is_per_column = isinstance(node, Apply) and node.op.is_per_column
        self.is_sized = self.is_per_column or any(step.is_sized for step in self.steps)
        """Whether its size is summed too: the columns that it touches, or the rows it moves by."""


@lru_cache(maxsize=8)
def sites_of(entry: Procedure) -> dict[tree.Node, Site]:
    """The sites of all that `entry` reaches, operands first. `assert` and `write` have none."""
    sites: dict[tree.Node, Site] = {}
    known: dict[Procedure, Registers] = {}
    for procedure in reachable(entry):
        registers = Registers.of(procedure, known).at
        pending: list[tree.Node] = list(procedure.body)
        last_first = []
        while pending:
            last_first.append(node := pending.pop())
            if not isinstance(node, tree.Write | tree.Assert):
                pending += tree.children(node)
        for node in reversed(last_first):
            if isinstance(node, Counted) and (not isinstance(node, Apply) or node.op.cost):
                sites[node] = Site(len(sites), node, registers.get(node, 0))
    return sites


class Chain(NamedTuple):
    """All that costs depend on in the calls under way. Calls that agree in it share counters.

    Inside `assert` and `write`, where nothing is counted, the chain is None.
    """

    procedure: Procedure
    active: frozenset[Procedure]
    users_line: Line | None
    """The last call from outside the library, which is charged for the library's work."""
    registers: int
    """The slices that the callers hold."""

    @classmethod
    def start(cls, entry: Procedure) -> "Chain":
        given = [each for each in entry.slots if each.type is SLICE]
        held = sum(each.role is Role.REFERENCE or not each.written for each in given)
        return cls(entry, frozenset([entry]), None, held)

    def through(self, call: Site) -> "Chain":
        assert isinstance(call.node, Call)
        callee = call.node.procedure
        line = self.users_line if call.line[0].library else call.line
        return Chain(callee, self.active | {callee}, line, self.registers + call.registers)


class Tally:
    """The counts of one run, or of several runs of one program. No count is zero."""

    def __init__(self, entry: Procedure, runs: int = 1) -> None:
        self.entry, self.runs = entry, runs
        self.reached: Counter[tuple[Chain, Site]] = Counter()
        self.sizes: Counter[tuple[Chain, Site]] = Counter()

    def add(self, other: "Tally") -> None:
        self.runs += other.runs
        self.reached.update(other.reached)
        self.sizes.update(other.sizes)
