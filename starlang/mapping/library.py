"""A device's cells, looked up by function, and the cheapest ways to move and negate a slice."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import permutations, product
from math import inf
from typing import NamedTuple

from starlang.base.errors import InputError
from starlang.base.text import counted
from starlang.costs.device import Device
from starlang.costs.instructions import COLUMN, REGISTER, kind_of
from starlang.mapping.cells import MOST_SLOTS, Cell, all_ones
from starlang.mapping.discovery import find_cells

Form = tuple[str, int]
"""How a value is held: in which kind of place, and whether negated."""

Function = tuple[int, tuple[int, ...]]
"""A number of inputs, and the truth table of each output. See also `conjunction`."""

AND: Function = (2, (0b1000,))
XOR: Function = (2, (0b0110,))
ZERO: Function = (0, (0,))


class Way(NamedTuple):
    """A cell as it serves one function, whose inputs and then outputs are numbered from 0."""

    cell: Cell
    cost: float
    inputs: tuple[tuple[str, int], ...]
    """For each input, its slot and whether that takes it negated."""
    results: dict[str, int | None]
    wants: tuple[Form, ...]
    gives: tuple[tuple[Form, ...], ...]
    """For each output, all the forms in which it is left."""
    spoils: tuple[int, ...]
    """The inputs that it overwrites."""
    named: tuple[str, ...]
    """The named registers that it needs for itself."""
    numbered: tuple[str, ...]
    """Its slots that may be any register."""


class Hop(NamedTuple):
    """A cell that copies or negates its input into `slot`, which is to be a place of this kind."""

    way: Way
    slot: str
    kind: str
    negates: int

    @property
    def works_in_place(self) -> bool:
        return (self.slot, self.way.cell.inputs[0]) in self.way.cell.shares


class Route(NamedTuple):
    cost: float
    hops: tuple[Hop, ...]


_SPILL_RISK = 0.02
_NO_ROUTE = Route(inf, ())


def conjunction(bits: int, negated: int) -> int:
    """In place of the truth table, too large to write, of whether the inputs spell `bits`."""
    return ~(2 * bits + negated)


def way_of(cell: Cell, cost: float, order: tuple[int, ...], flips: tuple[int, ...]) -> Way:
    """The cell's value i is the function's value `order[i]`, negated if `flips[i]`."""
    count = len(cell.inputs)
    by_number = sorted(range(count), key=order.__getitem__)
    inputs = tuple((cell.inputs[at], flips[at]) for at in by_number)
    results = {
        slot: None if x is None else 2 * order[x >> 1] + (x & 1 ^ flips[x >> 1])
        for slot, x in cell.results.items()
    }
    gives: list[list[Form]] = [[] for _ in order]
    for slot, literal in results.items():
        if literal is not None:
            gives[literal >> 1].append((kind_of(slot), literal & 1))
    return Way(
        cell,
        cost,
        inputs,
        results,
        tuple((kind_of(slot), flip) for slot, flip in inputs),
        tuple(map(tuple, gives[count:])),
        tuple(
            i for i, (x, flip) in enumerate(inputs) if results.get(x, 2 * i + flip) != 2 * i + flip
        ),
        tuple(slot for slot in cell.slots if kind_of(slot) == slot),
        tuple(slot for slot in cell.slots if kind_of(slot) == REGISTER),
    )


class Library:
    """Refuses a device that cannot compute every function."""

    def __init__(self, device: Device) -> None:
        self.device, self.machine = device, device.instruction_set
        machine = self.machine
        self.registers = (device.registers or 0) * machine.takes_registers
        """How many numbered ones there are."""
        self.register_kinds = [REGISTER] * bool(self.registers) + machine.named
        self.operand_kinds = self.register_kinds if machine.takes_registers else []
        """What a slot such as `r1` may be."""
        self.home = REGISTER if self.registers else COLUMN
        """Where a value usually waits for its use."""
        rates = {name: device.rates.get(each) for name, each in machine.by_name.items()}
        times = {name: float(rate.time) for name, rate in rates.items() if rate}
        dearest = max(times.values(), default=0) or 1.0
        self._costs = {name: max(times.get(name, dearest), dearest / 1e6) for name in rates}
        found = find_cells(machine, self._cost)
        cells = [cell for cell in found if self._fits(cell)]
        self.routes = self._routes(cells)
        """From one kind of place to another place, negated or not, by at least one hop."""
        self.keepers = {x for x in self.register_kinds if self.routes[x, COLUMN, 0].hops}
        """The kinds of register that can give a value to memory."""
        self._cells: defaultdict[Function, list[Cell]] = defaultdict(list)
        for cell in cells:
            if len(cell.inputs) != 1 and self._is_usable(cell):
                self._cells[len(cell.inputs), cell.tables].append(cell)
        self.reload = self._move_cost((COLUMN, 0), (self.home, 0))
        self.overhead = _SPILL_RISK * self.reload
        """What one more cell is taken to add, since its result may not find a register."""
        self.most_inputs = max((count for count, _ in self._cells), default=0)
        self._outlines = set(map(_outline, self._cells))
        self.ways, self.cost = cache(self._ways), cache(self._function_cost)
        self._usual = cache(self._usual_costs)
        self.appetite, self.move_cost = cache(self._appetite), cache(self._move_cost)
        self.has_patterns = bool(self.ways((4, (conjunction(0, 0),))))
        """Whether one cell can match any number of columns."""
        self._require_completeness(len(cells) < len(found))

    def _cost(self, cell: Cell) -> float:
        return sum(self._costs[line.name] for line in cell.lines)

    def _fits(self, cell: Cell) -> bool:
        spare = [name for name in self.machine.named if name not in cell.slots]
        return cell.registers <= self.registers + len(spare)

    def _kinds(self, slot: str, cell: Cell) -> list[str]:
        if kind_of(slot) != REGISTER:
            return [kind_of(slot)]
        return [kind for kind in self.operand_kinds if kind not in cell.slots]

    def _routes(self, cells: list[Cell]) -> defaultdict[tuple[str, str, int], Route]:
        routes: defaultdict[tuple[str, str, int], Route] = defaultdict(lambda: _NO_ROUTE)
        for cell in sorted(cells, key=lambda cell: len(cell.results)):
            if len(cell.inputs) != 1 or (way := way_of(cell, self._cost(cell), (0,), (0,))).spoils:
                continue
            for slot, literal in cell.results.items():
                for a, b in product(self._kinds(cell.inputs[0], cell), self._kinds(slot, cell)):
                    if literal is None or slot in cell.inputs:
                        continue
                    hop = Hop(way, slot, b, literal)
                    is_move = a != b or a in (COLUMN, REGISTER) or (literal and hop.works_in_place)
                    if is_move and way.cost < routes[a, b, literal].cost:
                        routes[a, b, literal] = Route(way.cost, (hop,))
        kinds = [COLUMN, *self.register_kinds]
        for _, via, a, b, i, j in product(range(2), kinds, kinds, kinds, (0, 1), (0, 1)):
            first, second = routes[a, via, i], routes[via, b, j]
            if first.cost + second.cost < routes[a, b, i ^ j].cost:
                routes[a, b, i ^ j] = Route(first.cost + second.cost, first.hops + second.hops)
        return routes

    def _move_cost(self, held: Form, wanted: Form) -> float:
        """What it takes to hold a value in another form. `r` is then any register."""
        (source, negated), (kind, flip) = held, wanted
        kinds = self.operand_kinds if kind == REGISTER else [kind]
        if negated == flip and (source in kinds or source == kind):
            return 0
        sources = self.operand_kinds if source == REGISTER and not self.registers else [source]
        return min(
            (self.routes[a, b, negated ^ flip].cost for a in sources for b in kinds), default=inf
        )

    def _is_usable(self, cell: Cell) -> bool:
        """Whether its inputs can come from memory, and its outputs can go there."""
        count = len(cell.inputs)
        saved = {
            literal >> 1
            for slot, literal in cell.results.items()
            if literal is not None and self._move_cost((kind_of(slot), 0), (COLUMN, 0)) < inf
        }
        return saved >= set(range(count, count + len(cell.tables))) and all(
            self._move_cost((COLUMN, 0), (kind_of(slot), 0)) < inf for slot in cell.inputs
        )

    def _require_completeness(self, lacks_registers: bool) -> None:
        if self.routes[COLUMN, COLUMN, 0].cost == inf:
            lack = "copy a column"
        elif self.routes[COLUMN, COLUMN, 1].cost == inf:
            lack = "make 'not a'"
        elif not self.ways(AND):
            lack = "make 'a and b'"
        elif not self.ways(ZERO):
            lack = "make a constant"
        else:
            return
        if lacks_registers and (self.registers < 3 and self.machine.takes_registers):
            raise self.too_few_registers(lack)
        raise InputError(
            f"{self.machine.top.file}: its gates cannot make every function: no way was found to "
            f"{lack}. Add an instruction, or a sequence that does it."
        )

    def too_few_registers(self, task: str) -> InputError:
        return InputError(
            f"{self.machine.top.file}: too few registers: it cannot {task} with "
            f"{counted(self.registers, 'register')}. Give it more, as with "
            f"--device-set registers={max(3, self.registers + 1)}."
        )

    def _ways(self, function: Function) -> list[Way]:
        """Every cell that computes it, with its inputs in any order and any of them negated."""
        if function[1][0] < 0:
            return list(self._widened(function[0], *divmod(~function[1][0], 2)))
        best: dict[object, Way] = {}
        for way in self._all_ways(function) if _outline(function) in self._outlines else ():
            key = way.wants, way.gives, way.spoils
            rival = best.setdefault(key, way)
            if (way.cost, len(way.results)) < (rival.cost, len(rival.results)):
                best[key] = way
        return list(best.values())

    def _widened(self, count: int, bits: int, negated: int) -> Iterator[Way]:
        """A conjunction: a cell that matches three columns, with more columns in its pattern."""
        for way in self.ways((3, (1 << bits % 8 ^ all_ones(3) * negated,))):
            lines, slots = list(way.cell.lines), {slot for slot, _ in way.inputs}
            users = [x for x in lines if any(y.partition("=")[0] in slots for y in x.operands)]
            is_plain = not way.spoils and set(way.wants) == {(COLUMN, 0)}
            if is_plain and len(users) == 1 and not slots & set(users[0].operands):
                more = {f"{COLUMN}{MOST_SLOTS + at}": bits >> at & 1 for at in range(3, count)}
                pattern = (*users[0].operands, *(f"{slot}={bit}" for slot, bit in more.items()))
                lines[lines.index(users[0])] = users[0]._replace(operands=pattern)
                yield way._replace(
                    cell=way.cell._replace(lines=tuple(lines)),
                    inputs=(*way.inputs, *((slot, 0) for slot in more)),
                    wants=((COLUMN, 0),) * count,
                    results={
                        slot: None if x is None or x < 6 else x + 2 * len(more)
                        for slot, x in way.results.items()
                    },
                )

    def _all_ways(self, function: Function) -> Iterator[Way]:
        count, tables = function
        for order, flips, rows in _rewirings(count):
            seen = [sum(1 << i for i, row in enumerate(rows) if x >> row & 1) for x in tables]
            made = sorted((x ^ all_ones(count) * (x & 1), at, x & 1) for at, x in enumerate(seen))
            for cell in self._cells.get((count, tuple(table for table, _, _ in made)), ()):
                outputs, negated = zip(*((count + at, flip) for _, at, flip in made), strict=True)
                yield way_of(cell, self._cost(cell), order + outputs, flips + negated)

    def _usual_costs(self, function: Function) -> dict[tuple[Form, ...], float]:
        """By the forms that it takes: the least cost from where values wait, and back to there."""
        costs: dict[tuple[Form, ...], float] = {}
        for way in self.ways(function):
            homing = [min([self.move_cost(x, (self.home, 0)) for x in each]) for each in way.gives]
            costs[way.wants] = min(costs.get(way.wants, inf), way.cost + sum(homing))
        home = (self.home, 0)
        return {x: cost + sum([self.move_cost(home, y) for y in x]) for x, cost in costs.items()}

    def _function_cost(self, function: Function) -> float:
        return min(self._usual(function).values(), default=inf)

    def _appetite(self, function: Function, at: int, held: Form) -> float:
        """What a function usually costs, when this one of its inputs is held in that form."""
        home, move = (self.home, 0), self.move_cost
        costs = self._usual(function).items()
        return min([cost + move(held, x[at]) - move(home, x[at]) for x, cost in costs])


def _outline(function: Function) -> tuple[int, ...]:
    """What no order or negation of the inputs or the outputs changes."""
    count, tables = function
    return count, *sorted(min(x.bit_count(), (1 << count) - x.bit_count()) for x in tables)


@cache
def _rewirings(count: int) -> list[tuple[tuple[int, ...], tuple[int, ...], list[int]]]:
    """Each order and negation of inputs, with the function's row for each row of a cell's table."""
    found = []
    for order, flips in product(permutations(range(count)), product((0, 1), repeat=count)):
        rows = [
            sum((row >> at & 1 ^ flips[at]) << order[at] for at in range(count))
            for row in range(1 << count)
        ]
        found.append((order, flips, rows))
    return found
