"""Cover a window's gates with functions that the device has cells for, of one output or two."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations
from math import inf

from starlang.mapping.cells import all_ones, depends_on, restricted
from starlang.mapping.library import Function, Library, conjunction
from starlang.mapping.window import ALIVE, AND_GATE, OR_GATE, ZERO_GATE, Window

_MOST_CUTS = 12
_MOST_PAIRED = 8

Leaves = tuple[int, ...]


class Match:
    """Some of the window's values, as a function of others."""

    __slots__ = ("cost", "function", "leaves", "outputs", "users")

    def __init__(self, leaves: Leaves, tables: dict[int, int], library: Library) -> None:
        self.leaves, self.outputs = leaves, tuple(tables)
        self.function: Function = len(leaves), tuple(tables.values())
        self.cost = library.cost(self.function) + library.overhead
        self.users = 0


def cover(window: Window, library: Library, most_inputs: int) -> list[Match]:
    """Start from a match for each gate, and take any other that lowers the whole cost.

    The matches come in the order in which the program made their values.
    """
    singles, pairs, by_leaves = [], [], defaultdict(list)
    chosen: dict[int, Match] = {}
    for value, leaves, table in _cuts(window, most_inputs):
        match = Match(leaves, {value: table}, library)
        if chosen.setdefault(value, match) is not match and match.cost < inf:
            singles.append(match)
        by_leaves[leaves].append((value, table))
    for leaves in sorted(by_leaves, key=len, reverse=True):
        for both in combinations(by_leaves[leaves][:_MOST_PAIRED], 2) if leaves else ():
            if (match := Match(leaves, dict(both), library)).cost < inf:
                pairs.append(match)
    wide = list(_conjunctions(window, library)) if library.has_patterns else []
    choice = _Choice(chosen)
    kept = [value for value in chosen if window.flags[value] & ALIVE]
    choice.use([*kept, *(literal >> 1 for literal in window.operands)], 1)
    for match in (*pairs, *reversed(wide), *singles, *pairs, *singles):
        choice.consider(match)
    needed = [match for value, match in chosen.items() if choice.uses[value]]
    return [_without_unused(match, choice, library) for match in dict.fromkeys(needed)]


class _Choice:
    def __init__(self, chosen: dict[int, Match]) -> None:
        self.chosen = chosen
        self.uses: Counter[int] = Counter()

    def use(self, values: Iterable[int], change: int) -> float:
        """Add a use of each value, or take one away. Gives the change in the whole cost."""
        cost, pending, edge = 0.0, list(values), change > 0
        while pending:
            self.uses[value := pending.pop()] += change
            if self.uses[value] == edge and (match := self.chosen.get(value)):
                match.users += change
                if match.users == edge:
                    cost += change * match.cost
                    pending += match.leaves
        return cost

    def _switch(self, value: int, new: Match) -> float:
        old, self.chosen[value] = self.chosen[value], new
        cost = 0.0
        # The new leaves first, so that what both rest on is never let go.
        for match, change in ((new, 1), (old, -1)):
            match.users += change
            if match.users == (change > 0):
                cost += change * match.cost + self.use(match.leaves, change)
        return cost

    def consider(self, match: Match) -> None:
        if match.users or not all(self.uses[value] for value in match.outputs):
            return
        undo, change = [], 0.0
        for value in match.outputs:
            undo.append((value, self.chosen[value]))
            change += self._switch(value, match)
        # One output may have been wanted only as a way to the other.
        if change > -1e-9 or not all(self.uses[value] for value in match.outputs):
            for value, old in reversed(undo):
                self._switch(value, old)


def _without_unused(match: Match, choice: _Choice, library: Library) -> Match:
    tables = dict(zip(match.outputs, match.function[1], strict=True))
    used = {x: table for x, table in tables.items() if choice.uses[x] and choice.chosen[x] is match}
    return match if used == tables else Match(match.leaves, used, library)


def _conjunctions(window: Window, library: Library) -> Iterator[Match]:
    """Each value that is, or negates, the `and` of more values than a cut may have."""
    terms: dict[int, list[int]] = {}
    for value, sort, a, b in window.gates:
        if sort in (AND_GATE, OR_GATE):
            negated = sort == OR_GATE
            both = {term for x in (a ^ negated, b ^ negated) for term in terms.get(x, [x])}
            literals = terms[2 * value + negated] = sorted(both)
            leaves = tuple(literal >> 1 for literal in literals)
            if len(set(leaves)) == len(leaves) > 3:
                bits = sum((~literal & 1) << at for at, literal in enumerate(literals))
                yield Match(leaves, {value: conjunction(bits, negated)}, library)


def _cuts(window: Window, most: int) -> Iterator[tuple[int, Leaves, int]]:
    """Each value as a truth table of each small set of values before it, its own operands first."""
    cuts: dict[int, list[tuple[Leaves, int]]] = {}
    for value, sort, a, b in window.gates:
        found: dict[Leaves, int] = {(): 0} if sort == ZERO_GATE else {}
        lefts, rights = ([((x >> 1,), 0b10), *cuts.get(x >> 1, ())] for x in (a, b))
        for left, first in lefts if sort != ZERO_GATE else ():
            for right, second in rights:
                if len(leaves := tuple(sorted({*left, *right}))) <= most:
                    places = tuple(map(leaves.index, left)), tuple(map(leaves.index, right))
                    kept, table = _joined(sort, first, second, a & 1, b & 1, places, len(leaves))
                    found.setdefault(tuple([leaves[at] for at in kept]), table)
        cuts[value] = list(found.items())[:_MOST_CUTS]
        yield from ((value, leaves, table) for leaves, table in cuts[value] if len(leaves) != 1)


@lru_cache(maxsize=1 << 14)
def _joined(
    sort: int, first: int, second: int, i: int, j: int, places: tuple[Leaves, Leaves], count: int
) -> tuple[list[int], int]:
    """A gate's truth table from those of its operands, over just the inputs that it depends on."""
    a, b = (
        sum(
            (table >> sum((row >> at & 1) << k for k, at in enumerate(positions)) & 1) << row
            for row in range(1 << count)
        )
        ^ all_ones(count) * negated
        for table, negated, positions in zip((first, second), (i, j), places, strict=True)
    )
    table = a & b if sort == AND_GATE else a | b if sort == OR_GATE else a ^ b
    kept = [at for at in range(count) if depends_on(table, at, count)]
    return kept, restricted(table, kept)
