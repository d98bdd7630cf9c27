"""Where every live value is, part of the way through a window, and the moves that change that.

When a register must be given up, it is the one whose loss costs least. That weighs a store and
a load by how soon the value is next used.
"""

from collections.abc import Collection, Sequence
from math import inf

from starlang.costs.instructions import COLUMN, REGISTER, Line, kind_of
from starlang.mapping.library import Form, Hop, Library, Way
from starlang.mapping.window import IN_COLUMN, STORE, Window

_MOST_NESTING = 6
# A loss that is this many cells off counts for half of the part that distance can lessen.
_HALVING_WAIT = 3
_LEAST_SHARE = 0.4


class StuckError(Exception):
    """The cell in hand cannot be placed from this state."""


class Allocation:
    def __init__(self, window: Window, library: Library) -> None:
        self.library, self.flags = library, window.flags
        self.registers = dict(window.registers)
        """The literal in each."""
        self.columns: dict[int, str] = {}
        """The column of each literal that has one."""
        for value, flags in enumerate(window.flags):
            for negated in (0, 1):
                if flags & IN_COLUMN[negated]:
                    self.columns[2 * value + negated] = f"{COLUMN}{len(self.columns)}"
        self.width = len(self.columns)
        self.free: list[str] = []
        self.lines: list[Line] = []
        self.cost, self.spills, self.time = 0.0, 0, -1
        self.next_uses: dict[int, float] = {}
        """For each value that outlives the cell in hand, when it is used: inf if far off."""
        self.operands: Collection[int] = ()
        """The values that the cell in hand reads."""
        self._nesting = 0

    def fork(self) -> "Allocation":
        """A copy with no lines yet, in which to try a cell."""
        other = Allocation.__new__(Allocation)
        vars(other).update(vars(self))
        other.registers, other.columns = self.registers.copy(), self.columns.copy()
        other.free, other.lines = self.free.copy(), []
        return other

    def places(self, value: int) -> list[tuple[str, int]]:
        """Each place that has the value, and whether negated."""
        found = [(place, x & 1) for place, x in self.registers.items() if x >> 1 == value]
        for negated in (0, 1):
            if column := self.columns.get(2 * value + negated):
                found.append((column, negated))
        return found

    def forms(self, value: int) -> tuple[Form, ...]:
        return tuple([(kind_of(place), negated) for place, negated in self.places(value)])

    def is_stored(self, value: int) -> bool:
        return 2 * value in self.columns or 2 * value + 1 in self.columns

    def worth(self, value: int, kind: str, is_read: bool = False) -> float:
        """What it costs to lose the only register that has a value, before or once it `is_read`."""
        use = self.time if value in self.operands and not is_read else self.next_uses.get(value)
        if use is None:
            return 0
        cost = self.library.reload if use < inf else 0
        if not self.is_stored(value):
            cost += self.library.routes[kind, COLUMN, 0].cost
        nearness = _HALVING_WAIT / (_HALVING_WAIT + use - self.time)
        return cost * (_LEAST_SHARE + (1 - _LEAST_SHARE) * nearness)

    def loss(self, register: str, is_read: bool = False) -> float:
        """What it costs to overwrite a register."""
        if (literal := self.registers.get(register)) is None:
            return 0
        for place, other in self.registers.items():
            if other >> 1 == literal >> 1 and place != register:
                return 0
        return self.worth(literal >> 1, kind_of(register), is_read)

    def cheapest_register(self, busy: Collection[str]) -> str | None:
        """The numbered register that is best overwritten."""
        taken = []
        for number in range(1, self.library.registers + 1):
            if (name := f"{REGISTER}{number}") not in busy:
                if name not in self.registers:
                    return name
                taken.append(name)
        return min(taken, key=self.loss, default=None)

    def new_place(self, kind: str, busy: Collection[str]) -> str:
        if kind == COLUMN and self.free:
            return self.free.pop()
        if kind == COLUMN:
            self.width += 1
            return f"{COLUMN}{self.width - 1}"
        if not (register := self.cheapest_register(busy) if kind == REGISTER else kind):
            raise StuckError
        return register

    def forget(self, value: int) -> None:
        self.leave_registers(value)
        self.leave_column(2 * value)
        self.leave_column(2 * value + 1)

    def leave_registers(self, value: int) -> None:
        if self.registers:
            self.registers = {place: x for place, x in self.registers.items() if x >> 1 != value}

    def leave_column(self, literal: int) -> None:
        if column := self.columns.pop(literal, None):
            self.free.append(column)

    def store(self, value: int, negated: int | None = None, busy: Collection[str] = ()) -> None:
        """See that it has a column: that way up, or else whichever is cheaper."""
        if negated is None and not self.is_stored(value):
            forms, cost = self.forms(value), self.library.move_cost
            negated = min((0, 1), key=lambda x: min(cost(form, (COLUMN, x)) for form in forms))
        if negated is not None and 2 * value + negated not in self.columns:
            self.bring(2 * value + negated, self.new_place(COLUMN, ()), busy)

    def bring(self, literal: int, target: str, busy: Collection[str]) -> None:
        """Copy a value to `target`, and leave the numbered registers of `busy` alone."""
        goal, least, hops = kind_of(target), inf, tuple[Hop, ...]()
        for source, negated in self.places(literal >> 1):
            route = self.library.routes[kind_of(source), goal, negated ^ literal & 1]
            if route.cost < least:
                (least, hops), place, held = route, source, literal & ~1 | negated
        self._nesting += 1
        if not hops or self._nesting > _MOST_NESTING:
            raise StuckError
        for at, hop in enumerate(hops, 1):
            if at == len(hops) or (hop.kind == goal == REGISTER and hops[at].works_in_place):
                following = target
            else:
                following = self.new_place(hop.kind, {*busy, place})
            self._hop(hop, held, place, following, busy)
            if at > 1 and kind_of(place) == COLUMN and place != self.columns.get(held):
                self.free.append(place)
            place, held = following, held ^ hop.negates
        self._nesting -= 1

    def _hop(self, hop: Hop, literal: int, source: str, target: str, busy: Collection[str]) -> None:
        way = hop.way
        binding = {way.cell.inputs[0]: source, hop.slot: target}
        scratch = self.bind_scratch(way, binding, busy)
        written = [binding[slot] for slot in way.results]
        if not self.registers.keys().isdisjoint(written):
            self.make_room(written, {*busy, *binding.values()}, literal >> 1)
        # Making room may itself have passed through the source.
        if kind_of(source) != COLUMN and self.registers.get(source) != literal:
            raise StuckError
        self.write(way, binding, [literal], scratch)

    def make_room(self, doomed: Sequence[str], busy: Collection[str], moving: int = -1) -> bool:
        """Save each live value that only `doomed` registers have. Says whether any was moved."""
        has_moved = False
        # Stores may pass through named registers, so those go first.
        for register in sorted(self.registers.keys() & doomed, key=numbered_last):
            value = self.registers.get(register, -1) >> 1
            is_awaited = self._nesting and value in self.operands
            use = self.time if is_awaited else self.next_uses.get(value)
            if use is None or value == moving:
                continue
            if any(x >> 1 == value and at not in doomed for at, x in self.registers.items()):
                continue
            refuge = self.cheapest_register(busy) if use < inf else None
            if refuge and self._is_worth_moving(register, refuge):
                self.bring(self.registers[register], refuge, busy)
            elif not self.is_stored(value):
                self.store(value, None, busy)
            else:
                continue
            has_moved = True
        return has_moved

    def _is_worth_moving(self, register: str, refuge: str) -> bool:
        if (loss := self.loss(refuge)) and not self.is_stored(self.registers[refuge] >> 1):
            return False
        value, kind = self.registers[register] >> 1, kind_of(register)
        return self.library.routes[kind, REGISTER, 0].cost + loss < self.worth(value, kind)

    def bind_scratch(self, way: Way, binding: dict[str, str], busy: Collection[str]) -> list[str]:
        """Give a place to each slot that has none, and list the new columns."""
        columns = []
        for slot in way.results:
            if slot not in binding:
                kind = kind_of(slot)
                binding[slot] = self.new_place(
                    kind, (*busy, *binding.values()) if kind == REGISTER else ()
                )
                if kind == COLUMN:
                    columns.append(binding[slot])
        return columns

    def write(
        self, way: Way, binding: dict[str, str], literals: Sequence[int], spent: Sequence[str]
    ) -> None:
        """Add a cell's lines, and note what they leave. `spent` columns left empty go free."""
        self.lines += [line.renamed(binding) for line in way.cell.lines]
        self.cost += way.cost
        unused = dict.fromkeys(spent)
        for slot, result in way.results.items():
            place = binding[slot]
            literal = -1 if result is None else literals[result >> 1] ^ result & 1
            if (kind := kind_of(place)) != COLUMN:
                self.registers.pop(place, None)
                # A register that cannot be stored is no place to wait in.
                if literal >= 0 and (self._nesting or kind in self.library.keepers):
                    self.registers[place] = literal
            elif literal >= 0 and literal not in self.columns:
                if self.library.keepers and not self.flags[literal >> 1] & STORE:
                    self.spills += not self.is_stored(literal >> 1)
                self.columns[literal] = place
                unused.pop(place, None)
        self.free += unused


def numbered_last(register: str) -> tuple[bool, str]:
    return kind_of(register) != register, register
