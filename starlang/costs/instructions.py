"""A device's instructions, as its file describes them, and what each line of a listing does.

A *place* holds one slice: a column `m0`, a numbered register `r1`, or a register with a name.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from starlang.base.text import counted
from starlang.costs.device_files import star_gates
from starlang.costs.formulas import (
    KEYWORDS,
    NAME,
    ONES,
    Assignment,
    majority,
    negation,
    parse_assignments,
)
from starlang.costs.sections import Section

SET_KEYS = ("named_registers", "addresses", "reduces", "instructions", "sequences")
INSTRUCTION_KEYS = ("operands", "does")
COLUMN, REGISTER = "m", "r"
"""The kinds of place that are numbered. A named register is a kind of its own."""

_OPERAND_KINDS = ("register", "column", "bit", "address", "pattern")
_MOST_OPERANDS = 8


@lru_cache(maxsize=1 << 14)
def kind_of(place: str) -> str:
    return place[0] if re.fullmatch("[mr][0-9]+", place) else place


class Instruction(NamedTuple):
    key: str
    """Its name."""
    operands: tuple[tuple[str, str], ...]
    """The name and the kind of each."""
    does: Assignment

    @property
    def is_parallel(self) -> bool:
        return True


class Line(NamedTuple):
    """An instruction with its operands. One whose name starts with a dot is a step of STAR's."""

    name: str
    operands: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join((self.name, *self.operands))

    def renamed(self, places: Mapping[str, str]) -> "Line":
        operands = [
            places.get(x[:-2], x[:-2]) + x[-2:] if "=" in x else places.get(x, x)
            for x in self.operands
        ]
        return Line(self.name, tuple(operands))


class InstructionSet:
    def __init__(self, top: Section) -> None:
        self.is_own = "instructions" in top
        """False if the file lists none, and so has STAR's gates."""
        if not self.is_own:
            top = Section(top.file, "", star_gates() | top.content)
        self.top = top
        self.named: list[str] = top.get("named_registers", list, "a list of names", [])
        for name in self.named:
            if not _is_free_name(name) or self.named.count(name) > 1:
                raise top.refusal("named_registers", f"cannot have a register called {name!r}")
        self.addresses = self._addresses()
        self.reduces: str | None = top.get("reduces", str, "a named register")
        if self.reduces not in (None, *self.named):
            raise top.refusal("reduces", "must be one of 'named_registers'")
        listed = top.table("instructions", "tables, headed as in [instructions.nor]")
        self.sections: dict[Instruction, Section] = {}
        for name in listed.content:
            if not re.fullmatch(NAME, name):
                raise listed.refusal(name, "must be named by letters, digits and '_'")
            section = listed.table(name, f"a table, headed [instructions.{name}]")
            self.sections[self._instruction(name, section)] = section
        self.by_name = {instruction.key: instruction for instruction in self.sections}
        kinds = {kind for each in self.sections for _, kind in each.operands}
        self.takes_registers = "register" in kinds
        self._effects: dict[Line, list[Assignment]] = {}
        self.statements = lru_cache(maxsize=1 << 14)(self._statements)
        """A line's effects in Python, each with the places that it reads and writes."""

    def _addresses(self) -> dict[str, list[str]]:
        if "addresses" not in self.top:
            return {}
        table, addresses = self.top.table("addresses", "a table, headed [addresses]"), {}
        for name in table.content:
            rows = addresses[name] = table.get(name, str, 'rows in quotes, as in "T0 ~T1"').split()
            bare = [row.removeprefix("~") for row in rows]
            if not _is_free_name(name):
                raise table.refusal(name, "cannot be the name of an address")
            is_rows = rows and set(bare) <= set(self.named) and len(set(bare)) == len(bare)
            if not is_rows and rows not in (["0"], ["1"]):
                raise table.refusal(name, 'must be "0", "1" or some of \'named_registers\'')
        return addresses

    def _instruction(self, name: str, section: Section) -> Instruction:
        wanted = 'names and their kinds, as in { d = "register", m = "column" }'
        operands = section.get("operands", dict, wanted, {})
        for position, (operand, kind) in enumerate(operands.items(), 1):
            key = f"operands.{operand}"
            if kind not in _OPERAND_KINDS:
                raise section.refusal(key, f"must be one of: {', '.join(_OPERAND_KINDS)}")
            if not re.fullmatch(NAME, operand) or operand in (*KEYWORDS, *self.named):
                raise section.refusal(key, "cannot be the name of an operand")
            if kind == "pattern" and position < len(operands):
                raise section.refusal(key, "is a pattern, which must come last")
            if position > _MOST_OPERANDS:
                raise section.refusal("operands", f"has more than {_MOST_OPERANDS}")
        does = formulas_of(section)
        for used in (*does.targets, *does.reads):
            if used not in (*operands, *self.named):
                raise section.refusal("does", f"uses '{used}', which is no operand or register")
            if used in does.targets and operands.get(used) == "bit":
                raise section.refusal("does", f"assigns the bit '{used}'")
        return Instruction(name, tuple(operands.items()), does)

    def effects(self, line: Line) -> list[Assignment]:
        """What the line does to places, in order. Raises ValueError if it is no instruction."""
        if line not in self._effects:
            self._effects[line] = list(self._work_out(line))
        return self._effects[line]

    def _statements(self, line: Line) -> list[tuple[tuple[str, ...], tuple[str, ...], str]]:
        return [(tuple(x.reads), x.targets, x.as_python()) for x in self.effects(line)]

    def _work_out(self, line: Line) -> Iterator[Assignment]:
        if not (instruction := self.by_name.get(line.name)):
            raise ValueError(f"there is no instruction '{line.name}'")
        does, kinds = instruction.does, dict(instruction.operands)
        has_pattern = "pattern" in kinds.values()
        count = len(kinds) - has_pattern
        if len(line.operands) < count or (len(line.operands) > count and not has_pattern):
            raise ValueError(f"'{line.name}' takes {counted(count, 'operand')}")
        given = dict(zip(kinds, line.operands, strict=False))
        pattern = _pattern(line.operands[count:])
        texts: dict[str, str] = {}
        for name, kind in kinds.items():
            if kind == "pattern":
                matches = [f"{{{m}}}" if bit else negation(f"{{{m}}}") for m, bit in pattern]
                texts[name] = f"({' & '.join(matches) or ONES})"
            elif not self._suits(given[name], kind):
                raise ValueError(f"'{given[name]}' is no {kind}")
            elif name not in does.targets or name in does.reads:
                rows = self._rows(given[name], kind)
                if len(rows) not in (1, 3):
                    raise ValueError(f"'{given[name]}' opens {len(rows)} rows, and has no majority")
                if len(rows) == 3:
                    yield _storing([(row, majority(*map(_reading, rows))) for row in rows])
                texts[name] = _reading(rows[0])
        stores = []
        for target, value in zip(does.targets, does.substituted(texts), strict=True):
            if kinds.get(target) == "pattern":
                for m, bit in pattern:
                    stores.append(
                        (m, f"{{{m}}} " + (f"| {value}" if bit else f"& {negation(value)}"))
                    )
            else:
                rows = self._rows(given.get(target, target), kinds.get(target, "register"))
                stores += [(row, value) for row in rows]
        if stores:
            yield _storing(stores)

    def _suits(self, operand: str, kind: str) -> bool:
        if kind == "bit":
            return operand in ("0", "1")
        if kind == "register":
            return operand in self.named or operand != kind_of(operand) == REGISTER
        is_column = operand != kind_of(operand) == COLUMN
        return is_column or (kind == "address" and operand in self.addresses)

    def _rows(self, operand: str, kind: str) -> list[str]:
        return self.addresses.get(operand, [operand]) if kind == "address" else [operand]

    def lines(self, name: str, choices: Sequence[Sequence[tuple[str, ...]]]) -> Iterator[Line]:
        """Each valid line that takes one of the choices for each operand."""
        for chosen in product(*choices):
            line = Line(name, sum(chosen, ()))
            try:
                if self.effects(line):
                    yield line
            except ValueError:
                continue


def formulas_of(section: Section) -> Assignment:
    """The `does` of an instruction or a sequence."""
    wanted = 'text in quotes, as in "d := a and not b"'
    if "does" not in section:
        raise section.refusal("does", f"is missing. It is {wanted}.")
    try:
        return parse_assignments(section.get("does", str, wanted))
    except ValueError as error:
        raise section.refusal("does", f"cannot be read: {error}") from None


def _is_free_name(name: object) -> bool:
    if not isinstance(name, str) or not re.fullmatch(NAME, name):
        return False
    return name not in KEYWORDS and kind_of(name) not in (COLUMN, REGISTER)


def _pattern(operands: Sequence[str]) -> list[tuple[str, bool]]:
    for operand in operands:
        if not re.fullmatch("m[0-9]+=[01]", operand):
            raise ValueError(f"'{operand}' is not a column with a bit, as in m0=1")
    return [(operand[:-2], operand[-1] == "1") for operand in operands]


def _reading(row: str) -> str:
    if row in ("0", "1"):
        return ONES if row == "1" else "0"
    return negation(f"{{{row[1:]}}}") if row[0] == "~" else f"{{{row}}}"


def _storing(stores: Sequence[tuple[str, str]]) -> Assignment:
    targets = tuple(row.removeprefix("~") for row, _ in stores)
    if {"0", "1"} & set(targets) or len(set(targets)) < len(targets):
        raise ValueError("it writes to a constant, or twice to one place")
    return Assignment(targets, tuple(negation(x) if row[0] == "~" else x for row, x in stores))
