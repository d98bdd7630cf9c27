"""Cells: short sequences of instructions, each with the functions that it is found to compute.

In a cell, `m0` stands for any column and `r1` for any register. Those and the named registers
that it uses are its *slots*. A truth table is an int, whose bit i is the value where the inputs
spell i, the first input lowest. A *literal* is twice a value's number, plus 1 if it is negated.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations
from types import CodeType
from typing import NamedTuple

from starlang.costs.formulas import ONES, Assignment
from starlang.costs.instructions import REGISTER, InstructionSet, Line, kind_of

MOST_INPUTS = 4
MOST_SLOTS = 18


class Cell(NamedTuple):
    lines: tuple[Line, ...]
    inputs: tuple[str, ...]
    tables: tuple[int, ...]
    """Its outputs in rising order, each negated if need be so that zeros give 0."""
    results: dict[str, int | None]
    """What each slot that it changes is left with: a literal of an input or an output, or junk."""
    shares: frozenset[tuple[str, str]] = frozenset()
    """Pairs of register slots that may be one register: the first starts where the second ends."""

    @property
    def slots(self) -> list[str]:
        return list(dict.fromkeys((*self.inputs, *self.results)))

    @property
    def registers(self) -> int:
        """How many registers it needs at the least."""
        slots = [slot for slot in self.slots if kind_of(slot) == REGISTER]
        ended: set[str] = set()
        for slot in slots:
            ended.update([b for a, b in sorted(self.shares) if a == slot and b not in ended][:1])
        return len(slots) - len(ended)


def all_ones(inputs: int) -> int:
    return (1 << (1 << inputs)) - 1


@cache
def input_table(position: int, inputs: int) -> int:
    half = 1 << position
    return all_ones(inputs) // ((1 << half) + 1) << half


def depends_on(table: int, position: int, inputs: int) -> bool:
    return bool((table << (1 << position) ^ table) & input_table(position, inputs))


def restricted(table: int, positions: Sequence[int]) -> int:
    """The table over those inputs alone."""
    rows = [0]
    for position in positions:
        rows += [row | 1 << position for row in rows]
    return sum((table >> row & 1) << index for index, row in enumerate(rows))


@lru_cache(maxsize=1 << 12)
def _compiled(effect: Assignment) -> tuple[CodeType, list[str]]:
    return compile(effect.as_python(), "<instruction>", "exec"), effect.reads


def tables_after(effects: Sequence[Assignment], slots: Sequence[str]) -> dict[str, int]:
    """What each slot holds at the end, as a truth table of what all of them held at the start."""
    scope = {f"_{slot}": input_table(at, len(slots)) for at, slot in enumerate(slots)}
    scope[ONES] = all_ones(len(slots))
    for effect in effects:
        exec(_compiled(effect)[0], scope)
    return {slot: scope[f"_{slot}"] for slot in slots}


def slots_of(effects: Sequence[Assignment]) -> list[str]:
    used = (slot for each in effects for slot in (*_compiled(each)[1], *each.targets))
    return list(dict.fromkeys(used))


def cells_of(
    machine: InstructionSet, lines: Sequence[Line], outputs: Sequence[str] | None = None
) -> Iterator[Cell]:
    """A cell for each function, and each pair of them, that the lines leave in `outputs`."""
    effects = [effect for line in lines for effect in machine.effects(line)]
    slots = slots_of(effects)
    if len(slots) > MOST_SLOTS:
        return
    count, ones, after = len(slots), all_ones(len(slots)), tables_after(effects, slots)
    written = list(dict.fromkeys(slot for effect in effects for slot in effect.targets))
    supports: dict[int, set[int]] = {}
    for slot in outputs or written:
        if (table := after[slot]) != input_table(slots.index(slot), count):
            support = {at for at in range(count) if depends_on(table, at, count)}
            supports[table ^ ones * (table & 1)] = support
    gates = [table for table, support in supports.items() if len(support) > 1]
    shares = _shares(effects, slots)
    for chosen in [*((table,) for table in supports), *combinations(gates, 2)]:
        positions = sorted(set().union(*(supports[table] for table in chosen)))
        if len(positions) <= MOST_INPUTS:
            made = sorted((restricted(table, positions), table) for table in chosen)
            values = [input_table(at, count) for at in positions] + [table for _, table in made]
            literals: dict[int, int] = {}
            for number, table in reversed(list(enumerate(values))):
                literals |= {table: 2 * number, table ^ ones: 2 * number + 1}
            inputs = tuple(slots[at] for at in positions)
            # What it reads to no effect is scratch too, so that every slot gets a place.
            results = {
                slot: literals.get(after[slot])
                for slot in slots
                if slot in written or slot not in inputs
            }
            yield Cell(tuple(lines), inputs, tuple(table for table, _ in made), results, shares)


def _shares(effects: Sequence[Assignment], slots: Sequence[str]) -> frozenset[tuple[str, str]]:
    last_read: dict[str, int] = {}
    first_write: dict[str, int] = {}
    for time, effect in enumerate(effects):
        last_read |= dict.fromkeys(_compiled(effect)[1], time)
        for slot in effect.targets:
            first_write.setdefault(slot, time)
    is_read_first = {
        slot
        for time, effect in enumerate(effects)
        for slot in _compiled(effect)[1]
        if time <= first_write.get(slot, time)
    }
    registers = [slot for slot in slots if kind_of(slot) == REGISTER]
    return frozenset(
        (new, old)
        for new in registers
        for old in registers
        if new not in is_read_first and old not in first_write
        if last_read[old] <= first_write[new]
    )
