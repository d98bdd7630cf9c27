"""Read `--set`, and make each of the other inputs unknown, at a given size."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product, takewhile
from typing import Any

from starlang.base.errors import InputError
from starlang.base.numbers import whole_number
from starlang.binding.inputs.missing_inputs import unknown_input
from starlang.binding.inputs.parse_set_flag import RAW
from starlang.binding.interface.code_groups import code_groups_of
from starlang.binding.interface.conventions import FIELD_WIDTH, INFINITY, find_parameter
from starlang.lang import tree
from starlang.lang.faults import FaultError
from starlang.lang.limits import MAX_BITS_WIDTH
from starlang.lang.operations import ARRAY, INTEGER, SLICE, TABLE, WORD, Op
from starlang.lang.scalars import SCALAR_MEANINGS
from starlang.lang.source import Diagnostic
from starlang.lang.tree import Apply, Constant, Read, Role, Variable
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.proof.integers import Arithmetic, unsigned
from starlang.proof.values import Array, Table
from starlang.results.codes import CodeKind
from starlang.study.prove.request import ProveRequest, Size, range_in
from starlang.study.prove.subjects import Subject, Subjects

_MOST_ITEM_BITS = 63


def as_text(value: Any) -> str:
    """One of a job's inputs or outputs, as `--set` reads it."""
    if isinstance(value, PackedTable):
        return ",".join(value.row_strings())
    if isinstance(value, Bits):
        return value.to01()
    return ",".join(map(str, value)) if isinstance(value, list) else str(value).lower()


def as_setting(subject: Subject, name: str, value: Any) -> str:
    """The same, and past any code that the parameter has."""
    return RAW * (name in subject.interface.codes) + as_text(value)


class Inputs:
    """What the flags say of each of the leader's parameters."""

    def __init__(self, asked: ProveRequest, subjects: Subjects) -> None:
        self.leader = leader = subjects.leader
        self.fixed: dict[Variable, Any] = {}
        self.ranges: dict[Variable, range] = {}
        self.open: dict[Variable, int | None] = {}
        """Those that are unknown, each with any width of its own."""
        self.overrides: dict[str, Any] = {}
        """A graph's r and inf."""
        groups = code_groups_of(leader.interface, True) if leader.is_on_graph else {}
        self.graph_codes = {
            name: group.kind for name, group in groups.items() if group.kind in _OF_GRAPHS
        }
        for name, setting in (asked.inputs or {}).items():
            self._take(subjects, str(name), setting)
        self.r = None
        for each in leader.free_slots:
            if each.role is Role.VALUE and not self._is_set(each):
                if each.type is INTEGER and each is FIELD_WIDTH.of(leader.entry):
                    self.r = each
                else:
                    self._open(each, None, subjects.pairs[each].name)
        self._prologue = list(takewhile(_is_implied, leader.entry.body))

    def _is_set(self, parameter: Variable) -> bool:
        return any(parameter in each for each in (self.fixed, self.ranges, self.open))

    def _take(self, subjects: Subjects, name: str, setting: Any) -> None:
        leader, own = self.leader, find_parameter(subjects.candidate.entry, name)
        if leader.is_on_graph and name in (FIELD_WIDTH.name, INFINITY.name):
            self.overrides[name] = setting
            return
        leading = {other: slot for slot, other in subjects.pairs.items()}
        parameter = leading.get(own) if own else find_parameter(leader.entry, name)
        if parameter not in subjects.pairs:
            if own or parameter:
                raise InputError(
                    f"--set {name} does not apply: the graph fills it, or it holds the answer. "
                    "A vertex is held fixed by --source or --target."
                )
            raise unknown_input(subjects.candidate.entry, name)
        assert parameter is not None
        if self._is_set(parameter):
            raise InputError(f"--set gives {parameter.name} twice")
        if isinstance(setting, str) and (unknown := re.fullmatch(r"\s*\?(\d*)\s*", setting)):
            what = f"the width in --set {name}"
            width = whole_number(unknown[1], what, 1, MAX_BITS_WIDTH) if unknown[1] else None
            if width and parameter.type not in (WORD, TABLE, ARRAY):
                raise InputError(f"--set {name}={setting}: only a table, word or array has a width")
            self._open(parameter, width, name)
        elif parameter.type is INTEGER and (values := range_in(setting, f"--set {name}")):
            self.ranges[parameter] = values
        elif isinstance(setting, str) and re.fullmatch(r"-?\d+\.\.-?\d+", setting):
            raise InputError(f"--set {name}: only an integer takes a range, and this is not one")
        else:
            self.fixed[parameter] = setting

    def _open(self, parameter: Variable, width: int | None, name: str) -> None:
        if parameter.type is INTEGER and parameter.name not in self.graph_codes:
            help = f"give it a range, as in --set {name}=0..7, or one value, as in --set {name}=3"
            raise InputError(
                str(Diagnostic(parameter.span, f"the integer {name} has no range", help))
            )
        self.open[parameter] = width

    def _declaration(self, parameter: Variable) -> tree.Expression | None:
        """A word's length, a table's width or an array's last index."""
        for step in self._prologue:
            if isinstance(step, tree.Assign) and step.variable is parameter.bound:
                return step.value
            match step:
                case tree.Do(action=Apply(op=Op.DIMENSION, operands=[array, _, last])):
                    if tree.holder_of(array) is parameter:
                        return last
        return parameter.width

    @property
    def has_rows(self) -> bool:
        return any(
            each.type in (TABLE, SLICE) or (each.type is ARRAY and not self._declaration(each))
            for each in self.open
        )

    @property
    def has_bits(self) -> bool:
        return self.r is not None or any(
            each.type is ARRAY or (each.type in (TABLE, WORD) and not self._declaration(each))
            for each, width in self.open.items()
            if width is None and each.name not in self.graph_codes
        )

    def splits(self) -> Iterator[dict[Variable, int]]:
        """Each choice of the ranged integers on which a size depends. They cannot stay unknown."""
        pes = self.leader.interface.pes
        read = {node.variable for node in tree.walk(*self._prologue) if isinstance(node, Read)}
        split = [each for each in self.ranges if each in read or (pes and each.name in pes.names)]
        for each in split:
            if self.ranges[each].stop - self.ranges[each].start > MAX_BITS_WIDTH:
                raise InputError(f"--set {each.name}: a size depends on it, so narrow its range")
        for values in product(*(self.ranges[each] for each in split)):
            yield dict(zip(split, values, strict=True))

    def unknown(
        self, size: Size, split: Mapping[Variable, int], integers: Arithmetic, coded: Any = None
    ) -> dict[Variable, Any]:
        """Slices and columns have `size.rows` bits. `coded` makes a graph's vertex or weight."""
        circuit, rows = integers.circuit, size.rows or 0
        values: dict[Variable, Any] = {self.r: size.bits} if self.r else {}
        for each, span in self.ranges.items():
            values[each] = split[each] if each in split else integers.unknown(span[0], span[-1])
        sizes = {each: value for each, value in values.items() if isinstance(value, int)}
        sizes |= {each: n for each, text in self.fixed.items() if (n := _size_in(each, text))}
        for each in self.leader.entry.parameters:
            if each not in self.open:
                continue
            declared = _evaluated(self._declaration(each), sizes)
            kind, width = self.graph_codes.get(each.name), self.open[each] or size.bits or 1
            if declared is not None and each.type is not ARRAY:
                width = whole_number(declared, f"the declared width of {each.name}", 0, 1 << 16)

            def word() -> tuple[int, ...]:
                return tuple(coded(kind)) if kind else circuit.unknowns(width)  # noqa: B023

            if each.type is TABLE:
                values[each] = Table(tuple(zip(*(word() for _ in range(rows)), strict=True)), rows)
            elif each.type is ARRAY:
                count = whole_number(
                    rows if declared is None else declared, "a bound", most=1 << 16
                )
                items = (unsigned(word()[-_MOST_ITEM_BITS:]) for _ in range(count))
                values[each] = Array(tuple(items))
            elif each.type in (WORD, INTEGER):
                values[each] = word() if each.type is WORD else unsigned(word())
            else:
                values[each] = circuit.unknowns(rows) if each.type is SLICE else circuit.unknown()
            sizes[each] = {ARRAY: declared or rows, SLICE: rows}.get(each.type, width)
        return values


_OF_GRAPHS = (CodeKind.VERTEX, CodeKind.WEIGHT)


def _is_implied(statement: tree.Statement) -> bool:
    return isinstance(statement, tree.Assign | tree.Do) and statement.implied


def _size_in(parameter: Variable, setting: Any) -> int | None:
    """An integer's value, or the width of a word or a table that is given as bits."""
    if parameter.type is INTEGER:
        with suppress(InputError):
            return whole_number(setting, "")
    bits = re.match(r"[01]+(?=,|$)", setting) if isinstance(setting, str) else None
    return len(bits[0]) if bits else None


def _evaluated(node: tree.Expression | None, sizes: Mapping[Variable, int]) -> int | None:
    """A declared size, if it follows from constants, integers and other sizes."""
    if isinstance(node, Constant):
        return int(node.value)
    if isinstance(node, Read):
        return sizes.get(node.variable)
    if not isinstance(node, Apply):
        return None
    operands = [_evaluated(each, sizes) for each in node.operands]
    if node.op in (Op.WIDTH, Op.LENGTH, Op.HIGH):
        return operands[0]
    with suppress(FaultError):
        if node.op in SCALAR_MEANINGS and None not in operands:
            return int(SCALAR_MEANINGS[node.op](*operands))
    return None
