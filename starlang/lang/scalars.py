"""What the control unit's operations mean, for constants and for the interpreter."""

import operator
from collections.abc import Callable
from typing import Any

from starlang.lang.depth import any_depth
from starlang.lang.faults import Fault, FaultError
from starlang.lang.limits import MAX_INTEGER, MIN_INTEGER
from starlang.lang.operations import INTEGER, Op
from starlang.lang.tree import Apply, Constant, Expression


def _checked(compute: Callable[..., int], fault: Fault) -> Callable[..., int]:
    def checked(*operands: int) -> int:
        result = compute(*operands)
        if MIN_INTEGER <= result <= MAX_INTEGER:
            return result
        raise FaultError(fault, *operands)

    return checked


def _quotient(dividend: int, divisor: int) -> int:
    if divisor == 0:
        raise FaultError(Fault.DIVISION_BY_ZERO, dividend)
    magnitude = abs(dividend) // abs(divisor)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def _places(count: int) -> int:
    """Past 64 places, every shift of a 64-bit integer ends the same way."""
    if count < 0:
        raise FaultError(Fault.NEGATIVE_PLACES, count)
    return min(count, 64)


# A bit is the integer 0 or 1.
SCALAR_MEANINGS: dict[Op, Callable[..., Any]] = {
    Op.PLUS: _checked(operator.add, Fault.PLUS),
    Op.MINUS: _checked(operator.sub, Fault.MINUS),
    Op.TIMES: _checked(operator.mul, Fault.TIMES),
    Op.DIV: _checked(_quotient, Fault.DIV),
    Op.MOD: lambda dividend, divisor: dividend - divisor * _quotient(dividend, divisor),
    Op.ABS: _checked(abs, Fault.ABS),
    Op.LESSER: min,
    Op.LARGER: max,
    Op.INTEGER_AND: operator.and_,
    Op.INTEGER_OR: operator.or_,
    Op.INTEGER_XOR: operator.xor,
    Op.SHL: _checked(lambda number, count: number << _places(count), Fault.SHL),
    Op.SHR: lambda number, count: number >> _places(count),
    Op.ODD: lambda number: number % 2 == 1,
    **dict.fromkeys((Op.EQUAL, Op.BOOLEAN_EQUAL, Op.BIT_EQUAL), operator.eq),
    **dict.fromkeys((Op.UNEQUAL, Op.BOOLEAN_UNEQUAL, Op.BIT_UNEQUAL), operator.ne),
    Op.LESS: operator.lt,
    Op.AT_MOST: operator.le,
    Op.GREATER: operator.gt,
    Op.AT_LEAST: operator.ge,
    Op.AND_THEN: operator.and_,
    Op.OR_ELSE: operator.or_,
    Op.BOOLEAN_XOR: operator.ne,
    Op.BOOLEAN_NOT: operator.not_,
    Op.BIT_AND: operator.and_,
    Op.BIT_OR: operator.or_,
    Op.BIT_XOR: operator.xor,
    Op.BIT_NOT: lambda bit: 1 - bit,
    Op.BIT_ORD: int,
}


@any_depth
def folded(value: Expression) -> int | None:
    """The value of an integer that is made of constants alone, and does not fault."""
    if value.type is not INTEGER:
        return None
    if isinstance(value, Constant):
        return int(value.value)
    if not isinstance(value, Apply) or not value.op.is_scalar:
        return None
    operands = [folded(operand) for operand in value.operands]
    try:
        return None if None in operands else int(SCALAR_MEANINGS[value.op](*operands))
    except FaultError:
        return None
