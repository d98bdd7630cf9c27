"""An interpreter that knows each variable's code, by following bits from the entry's parameters.

A copy has the code of its original. What is built a column at a time is judged by `derivation`,
when the loop that builds it ends.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from starlang.base.feedback import Advance
from starlang.engines.interpreter import Interpreter, Thunk
from starlang.engines.job import Job
from starlang.engines.meanings import Array
from starlang.lang import tree
from starlang.lang.operations import ARRAY, INTEGER, TABLE, WORD, Op, Sign
from starlang.machine.bits import Bits, replaced, zeros
from starlang.machine.table import Table
from starlang.results.codes import Code, CodeKind
from starlang.results.traces import Legend
from starlang.study.trace.derivation import (
    Operand,
    is_made_in,
    is_quantity,
    product_code,
    same_units,
)

_COPIES = {Op.MOVE: 0, Op.SHORTEN: 0, Op.ELEMENT: 0, Op.ROW: 1, Op.TRIM: 2, Op.ORD: 0, Op.BITS: 0}
"""The operations that give the value of one operand, with its position."""
_ROW_NAMES = (CodeKind.VERTEX, CodeKind.RECORD)
_SUMS = (Op.PLUS, Op.MINUS, Op.ADD, Op.ABS, Op.LESSER, Op.LARGER)


class Reading(NamedTuple):
    """How to read a variable's bits."""

    code: Code | None = None
    rows: Bits | None = None
    """The rows of a table that hold a value."""


_UNKNOWN = Reading()
_PLAIN = Code()


@dataclass
class _Work:
    """What a loop or a call has done so far."""

    is_loop: bool
    read: dict[tuple[object, int], Operand] = field(default_factory=dict)
    """By holder and field, as each was when it was first read."""
    written: dict[Table, list[Bits]] = field(default_factory=dict)
    """Each table that it has written by columns, with the columns that it had before."""
    built: set[Table] = field(default_factory=set)
    """Those that its loops and calls have written too. A product takes several to make."""


def holder_in(cell: Any) -> object:
    """What stays the same as a variable is passed from call to call."""
    return cell.value if isinstance(cell.value, Table | Array) else cell


class CodeFollower(Interpreter):
    def __init__(self, job: Job, advance: Advance, legend: Legend) -> None:
        super().__init__(job, advance)
        self.legend = legend
        variables = (v for each in job.program.procedures for v in (*each.slots, *each.locals))
        self.follows = bool(legend.codes) or any(each.sign is Sign.SIGNED for each in variables)
        self._plain = None if legend.has_units else _PLAIN
        """The code of a table whose type is all that is known of it."""
        self._signs: dict[object, Sign | None] = {}
        """By cell, that of a parameter's argument. By table, that of its last write."""
        self._twins: dict[int, Code] = {}
        self._readings: dict[object, Reading] = {}
        self._declared: dict[object, Code] = {}
        self._pickers: dict[object, Any] = {}
        """The cell that `{$rows}` names for an output."""
        self._work = [_Work(is_loop=False)]
        self._last_operands: dict[tree.Apply, tuple[Any, ...]] = {}
        self._no_rows = self._used_rows = zeros(job.pes)

    def reading(self, variable: tree.Variable) -> Reading:
        holder = holder_in(self.slots[variable].cell)
        code, rows = self._readings.get(holder, _UNKNOWN)
        code = self.signed(code, self._sign_of(tree.read(variable.span, variable)))
        if rows is not None and holder in self._pickers:
            picker = self._pickers[holder].value
            rows = rows & (picker if isinstance(picker, Bits) else self._first(picker))
        return Reading(code, rows)

    def signed(self, code: Code | None, sign: Sign | None) -> Code | None:
        """The code in which a table of this declared sign holds the same values."""
        code = (code or self._plain) if sign else code
        if code is None or sign is None or code.is_signed == (sign is Sign.SIGNED):
            return code
        if id(code) not in self._twins:  # Made once, since a recording tells codes by identity.
            twin = (_PLAIN if code.kind is CodeKind.HEX else code).with_signs(not code.is_signed)
            self._twins |= {id(code): twin, id(twin): code}
        return self._twins[id(code)]

    def _sign_of(self, node: tree.Expression) -> Sign | None:
        variable = tree.holder_of(node)
        if variable is None or variable.type is not TABLE:
            return None
        return tree.sign_of(node) or self._signs.get(self.slots[variable].cell)

    def _first(self, count: int) -> Bits:
        return replaced(self._no_rows, slice(0, max(0, count)), 1)

    def _set(self, holder: object, code: Code | None, rows: Bits | None = None) -> None:
        self._readings[holder] = Reading(self._declared.get(holder, code), rows)

    # Calls

    def enter(self, procedure: tree.Procedure, cells: list[Any]) -> None:
        if not self.follows:
            super().enter(procedure, cells)
            return
        if not self.calls:
            self._declare(dict(zip(procedure.slots, cells, strict=True)))
        else:
            call = self.calls[-1]
            passed = [*(each.value for each in call.arguments), *([call] if call.result else [])]
            self._signs.update(zip(cells, [self._sign_of(each) for each in passed], strict=True))
        self._work.append(_Work(is_loop=False))
        super().enter(procedure, cells)  # It adds the locals' cells to the list.
        self._finish()
        for variable, cell in zip((*procedure.slots, *procedure.locals), cells, strict=True):
            is_own = variable.role is tree.Role.VALUE and holder_in(cell) is cell
            if is_own or variable.role in (tree.Role.LOCAL, tree.Role.HIDDEN):
                self._readings.pop(holder_in(cell), None)
            if variable.role is not tree.Role.REFERENCE:
                self._signs.pop(cell, None)

    def _declare(self, cells: dict[tree.Variable, Any]) -> None:
        by_name = {variable.name: cell for variable, cell in cells.items()}
        heights = []
        for variable, cell in cells.items():
            holder, code = holder_in(cell), self.legend.codes.get(variable.name)
            if code and variable.type in (TABLE, WORD, INTEGER, ARRAY):
                self._declared[holder] = code
            rows = None
            if isinstance(holder, Table) and holder.columns:
                heights.append(holder.height)
                rows = self._first(holder.height)
            if picker := by_name.get(self.legend.pickers.get(variable.name, "")):
                self._pickers[holder] = picker
            is_number = rows is not None and self.legend.needs_codes and not self.legend.field_width
            self._set(holder, _PLAIN if is_number else None, rows)
        self._used_rows = self._first(max(heights, default=self.job.pes))

    def call(self, node: tree.Call) -> Thunk:
        work = super().call(node)
        if not self.follows or node.result is None or node.result.role is not tree.Role.HIDDEN:
            return work
        result = self.slots[node.result]

        def run() -> Any:
            self._readings.pop(holder_in(result.cell), None)
            return work()

        return run

    def argument(self, argument: tree.Argument) -> Thunk:
        make_cell = super().argument(argument)
        if not self.follows or argument.parameter.role is not tree.Role.VALUE:
            return make_cell

        def run() -> Any:
            cell = make_cell()
            original = tree.holder_of(argument.value)
            if original is None or holder_in(self.slots[original].cell) is not holder_in(cell):
                self._readings[holder_in(cell)] = self._reading_of(argument.value)
            return cell

        return run

    # Copies

    def _reading_of(self, node: tree.Expression) -> Reading:
        """That of an expression which has just been evaluated."""
        if variable := tree.holder_of(node):
            found = self._readings.get(holder_in(self.slots[variable].cell), _UNKNOWN)
            is_row_number = node.type is INTEGER and found.code and found.code.kind in _ROW_NAMES
            code = self.signed(found.code, self._sign_of(node))
            return _UNKNOWN if is_row_number else Reading(code, found.rows)
        if not isinstance(node, tree.Apply):
            return _UNKNOWN
        if node.op in _SUMS:
            codes = [code for each in node.operands if (code := self._reading_of(each).code)]
            agree = (
                codes
                and all(same_units(code, codes[0]) for code in codes)
                and is_quantity(codes[0])
            )
            return Reading(codes[0]) if agree else _UNKNOWN
        if node.op not in _COPIES:
            return _UNKNOWN
        code, rows = self._reading_of(node.operands[_COPIES[node.op]])
        if code and node.op is Op.ROW:
            is_kept = rows is not None and bool(rows[self._last_operands[node][0] - 1])
        elif code and node.op is Op.TRIM:
            first, last, word = self._last_operands[node]
            width = code.field_width(len(word))
            is_kept = first <= last and (first - 1) % width == last % width == 0
        else:  # A word has no sign as an integer.
            is_kept = not (code and code.is_signed and node.op in (Op.ORD, Op.BITS))
        return Reading(code) if is_kept else _UNKNOWN

    def statement(self, node: tree.Statement) -> Thunk:
        work = super().statement(node)

        def assign() -> None:
            assert isinstance(node, tree.Assign)
            work()
            self._set(self.slots[node.variable].cell, self._reading_of(node.value).code)

        def loop() -> None:
            if isinstance(node, tree.For):
                self._set(self.slots[node.counter].cell, None)
            self._work.append(_Work(is_loop=True))
            try:
                work()
            finally:  # `exit` leaves by an exception.
                self._finish()

        if not self.follows:
            return work
        if isinstance(node, tree.Assign) and node.variable.type in (WORD, INTEGER):
            return assign
        return loop if isinstance(node, tree.Loop) else work

    def meaning(self, node: tree.Apply) -> Callable[..., Any]:
        meaning, op = super().meaning(node), node.op
        types = {operand.type for operand in node.operands}
        if not self.follows or op.gives_size or types.isdisjoint((TABLE, WORD, ARRAY)):
            return meaning

        def followed(*values: Any) -> Any:
            target: Any = None if op.changes is None else values[op.changes]
            before = None
            is_by_column = isinstance(target, Table) and op is not Op.PUT_ROW
            if is_by_column and target not in self._work[-1].written:
                before = target.columns.copy()
            if op in (Op.COL, Op.VIEW_COL):
                self._note_read(node.operands[-1], values[-1], values[-2] - 1)
            result = meaning(*values)
            if op in (Op.ROW, Op.TRIM):
                self._last_operands[node] = values
            elif op is Op.GET_BIT:
                self._note_word(node.operands[0], values[0])
            elif op.changes is not None:
                self._note_change(node, values, before)
            return result

        return followed

    def _note_change(self, node: tree.Apply, values: Any, before: list[Bits] | None) -> None:
        assert node.op.changes is not None
        target = values[node.op.changes]
        code, rows = (
            self._readings.get(target, _UNKNOWN) if isinstance(target, Table | Array) else _UNKNOWN
        )
        if node.op in (Op.COPY_TABLE, Op.COPY_ARRAY):
            self._set(target, *self._reading_of(node.operands[1]))
        elif node.op is Op.PUT_ROW:
            new = self._declared.get(target) or self._reading_of(node.operands[2]).code
            if rows is None or (new and new is not code):
                code, rows = new, self._no_rows
            self._set(target, code, replaced(rows, values[0] - 1, new is code))
        elif node.op is Op.PUT_ELEMENT:
            self._set(target, code if code is self._reading_of(node.operands[2]).code else None)
        elif isinstance(target, Table):
            if before is not None:
                self._work[-1].written.setdefault(target, before)
            self._signs[target] = self._sign_of(node.operands[node.op.changes])
            if node.op is Op.RESIZE and code and not is_quantity(code):
                self._set(target, code, rows or self._no_rows)
            elif rows is None or target in self._declared:
                self._set(target, code, self._used_rows)
            if not self._work[-1].is_loop:
                self._judge(self._work[-1])
        elif node.op is not Op.FIT and (word := tree.holder_of(node.operands[node.op.changes])):
            self._set(self.slots[word].cell, None)

    # Tables that are built a column at a time

    def _note_read(self, node: tree.Expression, table: Table, column: int) -> None:
        code, rows = self._reading_of(node)
        if not 0 <= column < len(table.columns):
            return
        width = code.field_width(len(table.columns)) if code else len(table.columns)
        start, work = column - column % width, self._work[-1]
        if (table, start) not in work.read:
            columns = work.written.get(table, table.columns)[start : start + width]
            if columns:
                work.read[table, start] = Operand(code, columns, rows or self._no_rows)

    def _note_word(self, node: tree.Expression, word: Bits) -> None:
        code = self._reading_of(node).code
        if not code or code.field_width(len(word)) == len(word):
            self._work[-1].read[tree.holder_of(node), 0] = Operand(code, word, self._used_rows)

    def _finish(self) -> None:
        self._judge(work := self._work.pop())
        for table in work.built & self._readings.keys():
            if code := product_code(table.columns, list(work.read.values())):
                self._set(table, code, self._used_rows)
            self._work[-1].built.add(table)
        outer = self._work[-1].read
        for key, operand in work.read.items():
            outer.pop(key, None)  # The latest stand last.
            outer[key] = operand

    def _judge(self, work: _Work) -> None:
        for table, before in work.written.items():
            if table not in self._declared and table.columns and table.columns != before:
                self._set(table, *self._derived(table, before, list(work.read.values())))
        work.built.update(work.written)
        work.written.clear()

    def _derived(self, table: Table, before: list[Bits], operands: list[Operand]) -> Reading:
        columns, old = table.columns, self._readings.get(table, _UNKNOWN).code
        sign = self._signs.get(table)
        filled = reduce(or_, columns)
        if code := product_code(columns, operands):
            return Reading(code, self._used_rows)
        codes = {id(each.code): each.code for each in reversed(operands) if each.code}
        signs = [sign] if sign else [None, *Sign]
        found = (self.signed(code, each) for each in signs for code in codes.values())
        for code in filter(None, found):
            width = code.field_width(len(columns))
            fields = [slice(at, at + width) for at in range(0, len(columns), width)]
            new = [columns[at] for at in fields if code is not old or columns[at] != before[at]]
            if all(is_made_in(code, Operand(None, each, filled), operands) for each in new):
                # Where 0 stands for a name or a date, a row that was only cleared has no value.
                for each in (
                    each for each in operands if each.code and same_units(each.code, code)
                ):
                    if is_quantity(code):
                        filled = filled | each.rows
                    elif not isinstance(each.bits, Bits):
                        filled = filled | (each.rows & ~reduce(or_, each.bits))
                return Reading(code, filled)
        is_cleared = old and is_quantity(old) and not filled.any()
        return Reading(old if is_cleared else None, self._used_rows)
