"""The control unit's operations, in IR. A Boolean is an i1; an integer or a bit is an i64."""

from collections.abc import Callable

from starlang.engines.native import routines
from starlang.engines.native.abi import WORD_BYTES, Box
from starlang.engines.native.emitter import Emitter
from starlang.engines.native.ir import I1, I64, IrValue
from starlang.engines.native.routines import data_of, size_of
from starlang.lang.faults import Fault
from starlang.lang.limits import MIN_INTEGER
from starlang.lang.operations import Op
from starlang.lang.source import Span

Lowering = Callable[..., object]
"""Takes the emitter, the operation's place and its operands, and gives its result."""


def _checked(name: str, fault: Fault) -> Lowering:
    def lower(e: Emitter, span: Span, left: IrValue, right: IrValue) -> IrValue:
        pair = e.f.intrinsic("{i64, i1}", f"{name}.with.overflow.i64", left, right)
        e.check(e.f.pure(I1, f"extractvalue {pair}, 1"), span, fault, left, right)
        return e.f.pure(I64, f"extractvalue {pair}, 0")

    return lower


def _div(e: Emitter, span: Span, left: IrValue, right: IrValue) -> IrValue:
    e.check(right.compare("eq", 0), span, Fault.DIVISION_BY_ZERO, left)
    e.check(left.compare("eq", MIN_INTEGER) & right.compare("eq", -1), span, Fault.DIV, left, right)
    return left.binary("sdiv", right)


def _mod(e: Emitter, span: Span, left: IrValue, right: IrValue) -> IrValue:
    e.check(right.compare("eq", 0), span, Fault.DIVISION_BY_ZERO, left)
    # The processor traps on the least integer mod -1, and mod 1 gives the same 0.
    return left.binary("srem", right.compare("eq", -1).select(1, right))


def _abs(e: Emitter, span: Span, number: IrValue) -> IrValue:
    e.check(number.compare("eq", MIN_INTEGER), span, Fault.ABS, number)
    return number.compare("slt", 0).select(e.f.value(0) - number, number)


def _places(e: Emitter, span: Span, count: IrValue) -> IrValue:
    e.check(count.compare("slt", 0), span, Fault.NEGATIVE_PLACES, count)
    return e.f.minimum(count, 63)


def _shl(e: Emitter, span: Span, number: IrValue, count: IrValue) -> IrValue:
    places = _places(e, span, count)
    shifted = number << places
    loses_bits = shifted.binary("ashr", places).compare("ne", number)
    loses_all = count.compare("sgt", 63) & number.compare("ne", 0)
    e.check(loses_bits | loses_all, span, Fault.SHL, number, count)
    return shifted


def _comparison(predicate: str) -> Lowering:
    return lambda e, span, left, right: left.compare(predicate, right)


def _bounds(array: IrValue) -> tuple[IrValue, IrValue]:
    low = array.at(Box.EXTRA).load()
    return low, low + size_of(array) - 1


def element_address(e: Emitter, span: Span, array: IrValue, index: IrValue) -> IrValue:
    low, high = _bounds(array)
    e.check((index - low).compare("uge", size_of(array)), span, Fault.ELEMENT, index, low, high)
    return data_of(array).at(index - low)


def _dimension(e: Emitter, span: Span, array: IrValue, low: IrValue, high: IrValue) -> None:
    own_low, own_high = _bounds(array)
    is_empty = size_of(array).compare("eq", 0)
    differs = own_low.compare("ne", low) | own_high.compare("ne", high)
    e.check(~is_empty & differs, span, Fault.BOUNDS, own_low, own_high, low, high)
    with e.f.when(is_empty):
        e.allocating(routines.dimension, span, array, low, high)


def copy_array(e: Emitter, span: Span, target: IrValue, source: IrValue) -> None:
    _dimension(e, span, target, *_bounds(source))
    e.f.copy_bytes(data_of(target), data_of(source), size_of(source) * WORD_BYTES)


def _fill(e: Emitter, span: Span, array: IrValue, *items: IrValue) -> None:
    data = data_of(array)
    for offset, item in enumerate(items):
        data.at(offset).store(item)


SCALAR_LOWERINGS: dict[Op, Lowering] = {
    Op.PLUS: _checked("sadd", Fault.PLUS),
    Op.MINUS: _checked("ssub", Fault.MINUS),
    Op.TIMES: _checked("smul", Fault.TIMES),
    Op.DIV: _div,
    Op.MOD: _mod,
    Op.ABS: _abs,
    Op.LESSER: lambda e, span, left, right: left.compare("slt", right).select(left, right),
    Op.LARGER: lambda e, span, left, right: left.compare("sgt", right).select(left, right),
    Op.ODD: lambda e, span, number: (number & 1).compare("ne", 0),
    **dict.fromkeys((Op.EQUAL, Op.BOOLEAN_EQUAL, Op.BIT_EQUAL), _comparison("eq")),
    **dict.fromkeys((Op.UNEQUAL, Op.BOOLEAN_UNEQUAL, Op.BIT_UNEQUAL), _comparison("ne")),
    Op.LESS: _comparison("slt"),
    Op.AT_MOST: _comparison("sle"),
    Op.GREATER: _comparison("sgt"),
    Op.AT_LEAST: _comparison("sge"),
    Op.BOOLEAN_XOR: _comparison("ne"),
    Op.BOOLEAN_NOT: lambda e, span, truth: ~truth,
    **dict.fromkeys((Op.BIT_AND, Op.INTEGER_AND), lambda e, span, left, right: left & right),
    **dict.fromkeys((Op.BIT_OR, Op.INTEGER_OR), lambda e, span, left, right: left | right),
    **dict.fromkeys((Op.BIT_XOR, Op.INTEGER_XOR), lambda e, span, left, right: left ^ right),
    Op.SHL: _shl,
    Op.SHR: lambda e, span, number, count: number.binary("ashr", _places(e, span, count)),
    Op.BIT_NOT: lambda e, span, bit: bit ^ 1,
    Op.BIT_ORD: lambda e, span, bit: bit,
    Op.ELEMENT: lambda e, span, array, index: element_address(e, span, array, index).load(),
    Op.PUT_ELEMENT: lambda e, span, array, i, k: element_address(e, span, array, i).store(k),
    Op.LOW: lambda e, span, array: _bounds(array)[0],
    Op.HIGH: lambda e, span, array: _bounds(array)[1],
    Op.COPY_ARRAY: copy_array,
    Op.DIMENSION: _dimension,
    Op.FILL: _fill,
}
