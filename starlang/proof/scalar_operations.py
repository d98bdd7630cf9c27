"""The control unit's operations on unknown values. Known ones go through `lang/scalars.py`."""

from collections.abc import Callable
from functools import partial
from typing import Any

from starlang.lang.faults import Fault, FaultError
from starlang.lang.limits import MAX_INTEGER, MIN_INTEGER
from starlang.lang.operations import INTEGER, Op
from starlang.lang.scalars import SCALAR_MEANINGS
from starlang.proof.circuit import FALSE
from starlang.proof.integers import Integer, has_few_cases, signed
from starlang.proof.paths import Paths

_INTEGER_BITS = 64


class ScalarOperations:
    def __init__(self, paths: Paths) -> None:
        self.paths, self.integers = paths, paths.values.integers
        circuit, integers = paths.circuit, self.integers
        self.of: dict[Op, Callable[..., Any]] = {
            Op.PLUS: lambda a, b: self.fitted(integers.add(a, b), Fault.PLUS),
            Op.MINUS: lambda a, b: self.fitted(integers.subtract(a, b), Fault.MINUS),
            Op.TIMES: lambda a, b: self.fitted(integers.multiply(a, b), Fault.TIMES),
            Op.DIV: self._quotient,
            Op.MOD: self._remainder,
            Op.ABS: lambda a: self.fitted(integers.absolute(a), Fault.ABS),
            Op.ODD: lambda a: integers.bits(a, 1)[0],
            Op.LESSER: integers.least,
            Op.LARGER: integers.greatest,
            Op.INTEGER_AND: partial(integers.bitwise, circuit.both),
            Op.INTEGER_OR: partial(integers.bitwise, circuit.either),
            Op.INTEGER_XOR: partial(integers.bitwise, circuit.differ),
            Op.SHL: lambda a, count: self.fitted(self._shifted(a, count, True), Fault.SHL),
            Op.SHR: lambda a, count: self._shifted(a, count, False),
            Op.EQUAL: integers.equal,
            Op.UNEQUAL: lambda a, b: integers.equal(a, b) ^ 1,
            Op.LESS: integers.less,
            Op.AT_MOST: lambda a, b: integers.less(b, a) ^ 1,
            Op.GREATER: lambda a, b: integers.less(b, a),
            Op.AT_LEAST: lambda a, b: integers.less(a, b) ^ 1,
            Op.BIT_ORD: lambda bit: integers.mux(bit, 1, 0),
            **dict.fromkeys((Op.AND_THEN, Op.BIT_AND), circuit.both),
            **dict.fromkeys((Op.OR_ELSE, Op.BIT_OR), circuit.either),
            **dict.fromkeys((Op.BOOLEAN_NOT, Op.BIT_NOT), lambda a: a ^ 1),
            **dict.fromkeys(
                (Op.BOOLEAN_EQUAL, Op.BIT_EQUAL), lambda a, b: circuit.differ(a, b) ^ 1
            ),
            **dict.fromkeys(
                (Op.BOOLEAN_XOR, Op.BOOLEAN_UNEQUAL, Op.BIT_XOR, Op.BIT_UNEQUAL), circuit.differ
            ),
        }

    def apply(self, op: Op, operands: list[Any]) -> Any:
        if op.operands[0] is not INTEGER:
            return self.of[op](*operands)
        if type(operands[0]) is type(operands[-1]) is int:
            return self._on_known(op, *operands)
        if not has_few_cases(*operands):
            return self.of[op](*operands)
        cases = [self.paths.cases(each) for each in operands]
        results = self.paths.for_each_case(partial(self._on_known, op), cases)
        return (self.integers.choose if op.result is INTEGER else self.integers.truth)(results)

    def _on_known(self, op: Op, *operands: int) -> int:
        try:
            return int(SCALAR_MEANINGS[op](*operands))
        except FaultError as error:
            self.paths.stop(error.fault)

    def fitted(self, number: Integer, fault: Fault) -> Integer:
        self.paths.stop_if(self.integers.outside(number, MIN_INTEGER, MAX_INTEGER), fault)
        return self.integers.within(number, MIN_INTEGER, MAX_INTEGER)

    def _quotient(self, a: Integer, b: Integer) -> Integer:
        self.paths.stop_if(self.integers.equal(b, 0), Fault.DIVISION_BY_ZERO)
        return self.fitted(self.integers.divide(a, b)[0], Fault.DIV)

    def _remainder(self, a: Integer, b: Integer) -> Integer:
        self.paths.stop_if(self.integers.equal(b, 0), Fault.DIVISION_BY_ZERO)
        return self.integers.divide(a, b)[1]

    def _shifted(self, number: Integer, count: Integer, is_left: bool) -> Integer:
        integers = self.integers
        self.paths.stop_if(integers.less(count, 0), Fault.NEGATIVE_PLACES)
        word = integers.bits(number)[::-1]

        def by(places: int) -> Integer:
            return signed(
                [*word, *[FALSE] * places] if is_left else word[: max(1, len(word) - places)]
            )

        counts = self.paths.cases(integers.clamped(count, 0, _INTEGER_BITS))
        return integers.choose(self.paths.for_each_case(by, [counts]))
