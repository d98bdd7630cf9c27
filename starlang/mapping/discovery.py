"""Find a device's cells: the sequences in its file, checked, and those that its gates suggest."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from math import prod

from starlang.costs.instructions import (
    COLUMN,
    REGISTER,
    Instruction,
    InstructionSet,
    Line,
    formulas_of,
    kind_of,
)
from starlang.costs.sections import Section
from starlang.mapping.cells import MOST_INPUTS, MOST_SLOTS, Cell, cells_of, slots_of, tables_after

_LONGEST_PATTERN = 3
_MOST_FORMS = 10_000

Cost = Callable[[Cell], float]
_Feeders = dict[tuple[str, str, int], tuple[Cell, str]]
"""The best cell, and its slot, to copy from one kind of place to another, negated or not.

From the kind "", it is a constant.
"""


def find_cells(machine: InstructionSet, cost: Cost) -> list[Cell]:
    """Instructions alone; then with a compare before them; then with inputs tied or constant."""
    cells = _cheapest((x for each in machine.sections for x in _alone(machine, each)), cost)
    # What lands in a register with no way to memory, such as a tag, serves the next line at once.
    readers = [x for x in cells if len(x.inputs) == 1 and COLUMN in map(kind_of, x.results)]
    if not machine.takes_registers and not machine.addresses:
        for register in set(machine.named) - {slot for x in readers for slot in x.inputs}:
            writers = [cell for cell in cells if list(cell.results) == [register]]
            fed = [
                found
                for cell, writer in product(cells, writers)
                if register in cell.inputs
                for found in _preceded(machine, cell, writer, {})
            ]
            cells = _cheapest([*cells, *fed], cost)
    newest = cells
    for _ in range(MOST_INPUTS - 1):
        known = {cell.lines for cell in cells}
        feeders = _feeders(cells, cost)
        tied = [found for cell in newest for found in _tied(machine, cell, feeders)]
        cells = _cheapest([*cells, *tied], cost)
        is_stocked = _feeders(cells, cost).keys() == feeders.keys()
        newest = [cell for cell in cells if cell.lines not in known or not is_stocked]
    return _cheapest([*cells, *_listed(machine)], cost)


def _cheapest(cells: Iterable[Cell], cost: Cost) -> list[Cell]:
    """One of each that leave the same things in the same kinds of place."""
    best: dict[object, Cell] = {}
    for cell in cells:
        kept = [(kind_of(x), cell.results.get(x, -1)) for x in cell.inputs]
        made = sorted(
            (kind_of(slot), literal)
            for slot, literal in cell.results.items()
            if slot not in cell.inputs and literal is not None
        )
        key = cell.tables, tuple(kept), tuple(made)
        rival = best.setdefault(key, cell)
        if (cost(cell), len(cell.results)) < (cost(rival), len(rival.results)):
            best[key] = cell
    return list(best.values())


def _alone(machine: InstructionSet, instruction: Instruction) -> Iterator[Cell]:
    if len(instruction.does.reads) > MOST_INPUTS:
        raise machine.sections[instruction].refusal("does", f"has more than {MOST_INPUTS} inputs")
    choices: list[list[tuple[str, ...]]] = []
    for at, (_, kind) in enumerate(instruction.operands):
        if kind == "pattern":
            longest = 1 if instruction.does.targets == (instruction.operands[at][0],) else None
            lengths = range((longest or _LONGEST_PATTERN) + 1)
            patterns = [bits for length in lengths for bits in product("01", repeat=length)]
            choices.append([tuple(f"m{at + i}={b}" for i, b in enumerate(x)) for x in patterns])
        else:
            column = f"{COLUMN}{at}"
            options = {
                "register": [f"{REGISTER}{at}"],
                "column": [column],
                "bit": ["0", "1"],
                "address": [column, *machine.addresses],
            }
            choices.append([(option,) for option in options[kind]])
    if prod(map(len, choices)) > _MOST_FORMS:
        raise machine.sections[instruction].refusal("operands", "has too many addresses to try")
    for line in machine.lines(instruction.key, choices):
        given = zip(instruction.operands, line.operands, strict=False)
        # A gate's result goes to a column or stays put. Each other address would be one more cell.
        is_move = any(
            x in machine.addresses and y in instruction.does.targets for (y, _), x in given
        )
        yield from (x for x in cells_of(machine, [line]) if len(x.inputs) < 2 or not is_move)


def _feeders(cells: Sequence[Cell], cost: Cost) -> _Feeders:
    feeders: _Feeders = {}
    for cell in sorted(cells, key=lambda cell: (cost(cell), len(cell.results))):
        if len(cell.inputs) < 2 and not cell.results.keys() & cell.inputs:
            source = "".join(map(kind_of, cell.inputs))
            for slot, literal in cell.results.items():
                if literal is not None:
                    feeders.setdefault((source, kind_of(slot), literal), (cell, slot))
    return feeders


def _tied(machine: InstructionSet, cell: Cell, feeders: _Feeders) -> Iterator[Cell]:
    """The cell with one input constant, or the same as another, or its negation, or a copy."""
    if len(cell.inputs) == 1 and cell.inputs[0] not in cell.results:
        return
    for slot in cell.inputs:
        kind = kind_of(slot)
        others = [each for each in cell.inputs if each != slot and kind_of(each) == kind]
        for other in others:
            if not {slot, other} & cell.results.keys():
                yield from cells_of(machine, [line.renamed({slot: other}) for line in cell.lines])
        for (source, target, negated), (feeder, result) in feeders.items():
            if target != kind:
                continue
            if not source or (len(cell.inputs) == 1 and not negated):
                yield from _preceded(machine, cell, feeder, {result: slot})
            elif source == kind and negated and len(cell.inputs) == 2 and others:
                # A device with no constant can still make one, as `a and not a`.
                places = {result: slot, feeder.inputs[0]: others[0]}
                yield from (x for x in _preceded(machine, cell, feeder, places) if not x.inputs)


def _preceded(
    machine: InstructionSet, cell: Cell, first: Cell, places: dict[str, str]
) -> Iterator[Cell]:
    """`first` and then `cell`. Slots of the first that are not in `places` get new names."""
    numbered = [slot for slot in cell.slots if kind_of(slot) != slot]
    start = max((int(slot[1:]) + 1 for slot in numbered), default=0)
    fresh = {x: f"{x[0]}{start + at}" for at, x in enumerate(first.slots) if kind_of(x) != x}
    lines = [*(line.renamed(fresh | places) for line in first.lines), *cell.lines]
    outputs = [slot for slot, literal in cell.results.items() if literal is not None]
    return cells_of(machine, lines, outputs)


def _listed(machine: InstructionSet) -> Iterator[Cell]:
    top, wanted = machine.top, 'a list of { does = "...", steps = "..." }'
    for number, content in enumerate(top.get("sequences", list, wanted, []), 1):
        if not isinstance(content, dict):
            raise top.refusal("sequences", f"must be {wanted}")
        lines, outputs = _checked(machine, Section(top.file, f"sequences[{number}].", content))
        for variant in _with_columns_negated(lines):
            yield from cells_of(machine, variant, outputs)


def _checked(machine: InstructionSet, section: Section) -> tuple[list[Line], tuple[str, ...]]:
    """A sequence's lines and outputs, once it has met its truth table whatever its scratch held."""
    section.allow(["does", "steps"])
    does, lines = formulas_of(section), []
    text = section.get("steps", str, 'instructions in quotes, as in "init m2; not m2 m0"', "")
    for name, *operands in filter(None, map(str.split, re.split("[;\n]", text))):
        lines.append(Line(name, tuple(operands)))
        try:
            machine.effects(lines[-1])
        except ValueError as error:
            raise section.refusal("steps", f"has '{lines[-1]}', but {error}") from None
    effects = [effect for line in lines for effect in machine.effects(line)]
    slots = slots_of([does, *effects])
    if not does.targets or not effects:
        raise section.refusal("steps" if does.targets else "does", "is empty")
    if strays := [slot for slot in slots_of([does]) if slot not in slots_of(effects)]:
        raise section.refusal("does", f"names '{strays[0]}', which its steps do not use")
    if len(does.reads) > MOST_INPUTS or len(slots) > MOST_SLOTS:
        limits = f"{MOST_INPUTS} inputs, and {MOST_SLOTS} places in all"
        raise section.refusal("steps", f"may use at most {limits}")
    wanted, found = tables_after([does], slots), tables_after(effects, slots)
    for target in does.targets:
        if wrong := wanted[target] ^ found[target]:
            row = (wrong & -wrong).bit_length() - 1
            shown = [(x, row >> at & 1) for at, x in enumerate(slots)]
            case = ", ".join(f"{x} = {bit}" for x, bit in shown if bit or x in does.reads)
            raise section.refusal(
                "steps",
                f'does not match its truth table, "{section.content["does"]}": '
                f"from {case or 'zeros'}, it leaves {target} = {found[target] >> row & 1}",
            )
    return lines, does.targets


def _with_columns_negated(lines: list[Line]) -> Iterator[list[Line]]:
    """A column that stands only in patterns may as well hold its bits the other way up."""
    operands = [operand.partition("=") for line in lines for operand in line.operands]
    plain = {column for column, equals, _ in operands if not equals}
    columns = sorted({column for column, _, _ in operands} - plain)[: MOST_INPUTS + 1]
    for flips in product((0, 1), repeat=len(columns)):
        swap = {
            f"{column}={bit}": f"{column}={bit ^ flip}"
            for column, flip in zip(columns, flips, strict=True)
            for bit in (0, 1)
        }
        yield [Line(name, tuple(swap.get(x, x) for x in given)) for name, given in lines]
