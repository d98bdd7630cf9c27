"""The operations on tables, in IR. In a view, each column's first word says where its bits are."""

from typing import NamedTuple

from starlang.engines.native import routines
from starlang.engines.native.abi import Box, Context
from starlang.engines.native.emitter import ALL_LIVE, Emitter
from starlang.engines.native.ir import PTR, IrValue, Operand
from starlang.engines.native.lanes import Lanes, StoredSlice
from starlang.engines.native.routines import data_of, size_of
from starlang.engines.native.scalar_operations import Lowering
from starlang.lang.faults import Fault
from starlang.lang.operations import Op
from starlang.lang.source import Span
from starlang.lang.tree import Variable


class TableBox(NamedTuple):
    box: IrValue
    variable: Variable


def checked_index(e: Emitter, span: Span, i: IrValue, count: IrValue, fault: Fault) -> IrValue:
    e.check((i - 1).compare("uge", count), span, fault, i, count)
    return i - 1


def _column_at(e: Emitter, table: TableBox, index: IrValue) -> StoredSlice:
    def address() -> IrValue:
        return data_of(table.box).plus_bytes(index * e.stride)

    return StoredSlice((table.variable, index.name), address, table.variable)


def _get_column(e: Emitter, span: Span, j: IrValue, table: TableBox) -> StoredSlice:
    column = _column_at(e, table, checked_index(e, span, j, size_of(table.box), Fault.COLUMN))
    if table.variable not in e.body.views:
        return column
    original = column.address().load(PTR)
    return StoredSlice(original.name, lambda: original)


def _put_column(e: Emitter, span: Span, j: IrValue, table: TableBox, value: Lanes) -> None:
    if not e.is_proven:
        width = size_of(table.box)
        with e.f.when((j - 1).compare("uge", width), rarely=True):
            e.check(j.compare("slt", 1), span, Fault.COLUMN, j, width)
            _widen(e, span, table, j)
    column = _column_at(e, table, j - 1)
    if table.variable in e.body.views:
        assert isinstance(value, StoredSlice)
        column.address().store(value.address())
    else:
        e.fuser.assign(column, value)


def _view_column(
    e: Emitter, span: Span, j: IrValue, view: TableBox, i: IrValue, table: TableBox
) -> None:
    _put_column(e, span, j, view, _get_column(e, span, i, table))


def _keep_width(e: Emitter, span: Span, table: TableBox, declared: IrValue) -> None:
    width = size_of(table.box)
    e.check(width.compare("ne", declared), span, Fault.DECLARED_WIDTH, width, declared)


def _set_width(e: Emitter, span: Span, table: TableBox, width: IrValue) -> None:
    """Any new columns are left as they are."""
    if e.tape:
        # The tape holds addresses, so it must be empty before a table moves.
        capacity, room = (table.box.at(field).load() for field in (Box.CAPACITY, Box.ROOM))
        outgrows = width.compare("ugt", capacity) & width.compare("ugt", room)
        with e.f.when(outgrows & capacity.compare("ne", 0), rarely=True):
            e.play(ALL_LIVE)
    e.allocating(routines.set_width, span, table.box, width, detail=table.variable)


def _widen(e: Emitter, span: Span, table: TableBox, width: IrValue) -> None:
    old = size_of(table.box)
    _set_width(e, span, table, width)
    first = _column_at(e, table, old)
    if table.variable in e.body.views:
        zeros = e.context.at(Context.ZEROS).load(PTR)
        routines.point_columns(e.f, first.address(), width - old, e.stride, zeros, 0)
    else:
        e.fuser.clear_columns(first, width - old)


def _resize(e: Emitter, span: Span, table: TableBox, width: IrValue) -> None:
    e.fuser.flush()
    with e.f.when(width.compare("ugt", size_of(table.box))):
        _widen(e, span, table, width)
    table.box.at(Box.SIZE).store(width)


def copy_table(e: Emitter, span: Span, target: TableBox, source: TableBox) -> None:
    e.fuser.flush()
    width = size_of(source.box)
    _set_width(e, span, target, width)
    to, of = (_column_at(e, table, e.f.value(0)) for table in (target, source))
    if target.variable in e.body.views:
        routines.point_columns(e.f, to.address(), width, e.stride, of.address(), e.stride)
    else:
        e.fuser.copy_columns(to, of, width)


def _assign(e: Emitter, span: Span, target: TableBox, source: TableBox) -> None:
    copy_table(e, span, target, source)
    e.pay(size_of(source.box) * Op.COPY_TABLE.cost)


def _row_operands(e: Emitter, word: IrValue, table: TableBox, index: IrValue) -> list[Operand]:
    if table.variable not in e.body.constant:
        e.catch_up()
    return [data_of(word), data_of(table.box), size_of(table.box), e.stride, index]


def _get_row(e: Emitter, span: Span, i: IrValue, table: TableBox) -> IrValue:
    index = checked_index(e, span, i, e.pes, Fault.ROW)
    e.admit_word(size_of(table.box), span)
    word = e.new_word(size_of(table.box), span)
    routines.get_row(e.f, *_row_operands(e, word, table, index))
    return word


def _put_row(e: Emitter, span: Span, i: IrValue, table: TableBox, word: IrValue) -> None:
    index = checked_index(e, span, i, e.pes, Fault.ROW)
    length, width = size_of(word), size_of(table.box)
    e.check(length.compare("slt", width), span, Fault.SHORT_ROW, length, width)
    _resize(e, span, table, length)
    routines.put_row(e.f, *_row_operands(e, word, table, index))


TABLE_LOWERINGS: dict[Op, Lowering] = {
    Op.COL: _get_column,
    Op.PUT_COL: _put_column,
    Op.ROW: _get_row,
    Op.PUT_ROW: _put_row,
    Op.COPY_TABLE: _assign,
    Op.WIDTH: lambda e, span, table: size_of(table.box),
    Op.RESIZE: _resize,
    Op.VIEW_COL: _view_column,
    Op.KEEP_WIDTH: _keep_width,
}
