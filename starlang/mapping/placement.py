"""Give each slot of one cell a place, load its operands, and write its lines."""

from collections.abc import Collection, Sequence
from math import inf

from starlang.costs.instructions import COLUMN, kind_of
from starlang.mapping.allocation import Allocation, StuckError
from starlang.mapping.library import Way

_MOST_ROUNDS = 4


def place(state: Allocation, way: Way, values: Sequence[int], leaving: Collection[int]) -> None:
    """`values` are the cell's inputs and then its outputs. Those `leaving` go on to columns."""
    inputs = zip(way.inputs, values, strict=False)
    wanted = {slot: 2 * value + negated for (slot, negated), value in inputs}
    state.operands = set(values[: len(wanted)])
    binding = {name: name for name in way.named}
    if way.numbered:
        _bind_operand_registers(state, way, wanted, binding)
        _bind_result_registers(state, way, values, leaving, binding)
    busy, spoiled = set(binding.values()), dict.fromkeys(way.inputs[at][0] for at in way.spoils)
    loads = {binding[slot]: literal for slot, literal in wanted.items() if slot in binding}
    written = [at for x, at in binding.items() if x in spoiled or x not in wanted]
    spent = _bind_operand_columns(state, wanted, spoiled, binding, busy)
    if busy:
        _load(state, loads, written, busy)
    spent += state.bind_scratch(way, binding, busy)
    for slot in spoiled:
        if state.columns.get(wanted[slot]) == binding[slot]:
            del state.columns[wanted[slot]]
    state.write(way, binding, [2 * value for value in values], spent)
    state.operands = ()
    for value in values:
        if value not in state.next_uses:
            state.forget(value)


def _load(state: Allocation, loads: dict[str, int], written: list[str], busy: set[str]) -> None:
    """One load may undo another, or displace something live, so go on until all is at rest."""

    def order(register: str) -> tuple[bool, bool]:
        """Loads pass through named registers, so those are emptied first and filled last."""
        is_passage = state.library.machine.takes_registers and kind_of(register) == register
        return is_passage, all(x >> 1 != loads[register] >> 1 for x in state.registers.values())

    for _ in range(_MOST_ROUNDS):
        missing = [x for x, literal in loads.items() if state.registers.get(x) != literal]
        if not state.make_room([*written, *missing], busy) and not missing:
            return
        for register in sorted(missing, key=order) if len(missing) > 1 else missing:
            if state.registers.get(register) != loads[register]:
                state.bring(loads[register], register, busy)
    raise StuckError


def _choices(state: Allocation, busy: Collection[str], is_named_too: bool) -> list[str]:
    best = state.cheapest_register(busy)
    named = state.library.machine.named if is_named_too or not best else ()
    return [*filter(None, [best]), *(name for name in named if name not in busy)]


def _bind_operand_registers(
    state: Allocation, way: Way, wanted: dict[str, int], binding: dict[str, str]
) -> None:
    """An operand stays where it is if it can. Only the last to be loaded may stop in passage."""
    routes, absent = state.library.routes, []
    for slot in filter(wanted.__contains__, way.numbered):
        holders = [at for at, x in state.registers.items() if x == wanted[slot]]
        if holders := [at for at in holders if at not in binding.values()]:
            binding[slot] = min(holders, key=lambda at: kind_of(at) == at)
        else:
            absent.append(slot)
    for slot in absent:
        (value, negated), costs = divmod(wanted[slot], 2), {}
        forms = state.forms(value)
        for register in _choices(state, binding.values(), slot == absent[-1]):
            goal = kind_of(register)
            costs[register] = min([routes[kind, goal, x ^ negated].cost for kind, x in forms])
            costs[register] += state.loss(register)
            if goal == register and state.next_uses.get(value, inf) < inf:
                costs[register] += routes[goal, state.library.home, 0].cost
        binding[slot] = _least(costs)


def _bind_result_registers(
    state: Allocation,
    way: Way,
    values: Sequence[int],
    leaving: Collection[int],
    binding: dict[str, str],
) -> None:
    routes, operands = state.library.routes, dict(zip(way.inputs, values, strict=False))
    taken: set[str] = set()
    for slot in way.numbered:
        if slot in binding:
            continue
        costs = {x: state.loss(x) for x in _choices(state, binding.values(), True)}
        for (old, _), value in operands.items():
            if (slot, old) in way.cell.shares and (register := binding[old]) not in taken:
                has_other = any(
                    x >> 1 == value
                    for at, x in state.registers.items()
                    if at != register and at not in binding.values()
                )
                costs[register] = 0 if has_other else state.worth(value, kind_of(register), True)
        if (literal := way.results[slot]) is not None:
            goal = COLUMN if values[literal >> 1] in leaving else state.library.home
            for register in costs:
                if (kind := kind_of(register)) != goal:
                    # What waits in a named register is soon in the way, and may have to be stored.
                    costs[register] += routes[kind, COLUMN, 0].cost
        taken.add(binding.setdefault(slot, _least(costs)))


def _least(costs: dict[str, float]) -> str:
    if not costs:
        raise StuckError
    return min(costs, key=costs.__getitem__)


def _bind_operand_columns(
    state: Allocation,
    wanted: dict[str, int],
    spoiled: Collection[str],
    binding: dict[str, str],
    busy: set[str],
) -> list[str]:
    """List the columns that the cell will overwrite. A live value gives it a copy."""
    spent: dict[str, None] = {}
    for slot, literal in wanted.items():
        if slot in binding:
            continue
        column = state.columns.get(literal)
        is_needed = slot in spoiled and literal >> 1 in state.next_uses
        if not column or is_needed or (slot in spoiled and column in spent):
            state.bring(literal, column := state.new_place(COLUMN, ()), busy)
            if is_needed and state.columns[literal] == column:
                del state.columns[literal]
        binding[slot] = column
        if slot in spoiled:
            spent[column] = None
    return list(spent)
