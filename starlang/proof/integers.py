"""Exact integers that may be unknown: a few guarded values, or just enough bits for their range."""

import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from starlang.proof.circuit import FALSE, TRUE, Circuit, Literal, Model

MOST_CASES = 64
_MOST_PAIRS = 32


@dataclass(frozen=True, slots=True, eq=False)
class Cases:
    """One of several known integers, or of several shapes of a word, a table or an array.

    Exactly one guard is true, on every input that gets to where the value is used.
    """

    options: Sequence[tuple[Literal, Any]]


@dataclass(frozen=True, slots=True, eq=False)
class Binary:
    """Two's complement, least significant bit first, and known to lie in low..high."""

    bits: Sequence[Literal]
    low: int
    high: int


Integer = int | Cases | Binary


def options_of(value: Any) -> Sequence[tuple[Literal, Any]]:
    return value.options if type(value) is Cases else ((TRUE, value),)


def range_of(number: Integer) -> tuple[int, int]:
    if isinstance(number, Binary):
        return number.low, number.high
    values = [value for _, value in options_of(number)]
    return min(values), max(values)


def integer_in(model: Model, number: Integer) -> int:
    if isinstance(number, Binary):
        unsigned = sum(model[bit] << place for place, bit in enumerate(number.bits))
        return unsigned - (model[number.bits[-1]] << len(number.bits))
    return next(int(value) for guard, value in options_of(number) if model[guard])


def has_few_cases(*numbers: Integer) -> bool:
    """Whether to work on them value by value. That keeps an index as cheap as it began."""
    counts = [len(each.options) for each in numbers if isinstance(each, Cases)]
    is_few = len(counts) < 2 or prod(counts) <= _MOST_PAIRS
    return is_few and not any(isinstance(each, Binary) for each in numbers)


def _width(low: int, high: int) -> int:
    return max(max(high, 0).bit_length(), max(~low, 0).bit_length()) + 1


def _binary(bits: Sequence[Literal], low: int, high: int) -> Integer:
    """The number in these bits, cut to the range that it is known to lie in."""
    if low >= high:
        return low
    width = min(_width(low, high), len(bits))
    sign = FALSE if low >= 0 else TRUE if high < 0 else bits[width - 1]
    bits = [*bits[: width - 1], sign]
    if max(bits) <= TRUE:
        return sum(bit << place for place, bit in enumerate(bits)) - (sign << width)
    return Binary(bits, low, high)


def unsigned(word: Sequence[Literal]) -> Integer:
    """The value of a word, whose first bit is the most significant."""
    low = sum((bit == TRUE) << place for place, bit in enumerate(reversed(word)))
    high = sum((bit != FALSE) << place for place, bit in enumerate(reversed(word)))
    return _binary([*reversed(word), FALSE], low, high)


def signed(word: Sequence[Literal]) -> Integer:
    half = 1 << len(word) - 1
    return _binary(word[::-1], -half, half - 1)


class Arithmetic:
    """Nothing here overflows. The limit of 64 bits is for `operations` to apply."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit

    def unknown(self, low: int, high: int) -> Integer:
        """Any of low..high. With all of its input bits 0, it is `low`."""
        span = high - low
        offset = self.least(unsigned(self.circuit.unknowns(span.bit_length())), span)
        number = self.add(offset, low)
        return self.choose(self.each_value(number)) if span < MOST_CASES // 4 else number

    def each_value(self, number: Integer) -> Sequence[tuple[Literal, int]]:
        if not isinstance(number, Binary):
            return options_of(number)
        guarded = ((self.equal(number, each), each) for each in range(number.low, number.high + 1))
        return [option for option in guarded if option[0] != FALSE]

    def bits(self, number: Integer, width: int = 0) -> list[Literal]:
        """Its lowest bits, least significant first. By default, all of them and the sign."""
        width = width or _width(*range_of(number))
        if isinstance(number, int):
            return [number >> place & 1 for place in range(width)]
        if isinstance(number, Binary):
            return [*number.bits[:width], *[number.bits[-1]] * (width - len(number.bits))]
        return [
            self.truth([(guard, value >> place & 1) for guard, value in number.options])
            for place in range(width)
        ]

    def word(self, number: Integer, length: int) -> tuple[Literal, ...]:
        return tuple(reversed(self.bits(number, length))) if length else ()

    def within(self, number: Integer, low: int, high: int) -> Integer:
        """The same number, on the inputs where it lies in low..high."""
        least, most = range_of(number)
        if low <= least and most <= high:
            return number
        if isinstance(number, Binary):
            return _binary(number.bits, max(low, least), min(high, most))
        inside = [option for option in options_of(number) if low <= option[1] <= high]
        return self.choose(inside) if inside else low

    def truth(self, options: Sequence[tuple[Literal, Any]]) -> Literal:
        """Whether the known value whose guard holds is true."""
        true = [guard for guard, value in options if value]
        if 2 * len(true) <= len(options):
            return self.circuit.any(true)
        return self.circuit.any(guard for guard, value in options if not value) ^ 1

    def choose(self, options: Sequence[tuple[Literal, Integer]]) -> Integer:
        """The number whose guard is true, given that exactly one is."""
        circuit, first = self.circuit, options[0][1]
        if all(number == first for _, number in options):
            return first
        if not any(isinstance(number, Binary) for _, number in options):
            guards: dict[int, Literal] = {}
            for outer, number in options:
                for inner, value in options_of(number):
                    if (guard := circuit.both(outer, inner)) != FALSE:
                        guards[value] = circuit.either(guards.get(value, FALSE), guard)
            if len(guards) <= 1:
                return next(iter(guards), 0)
            if len(guards) <= max(MOST_CASES, len(options)):
                return Cases([(guard, value) for value, guard in guards.items()])
        lows, highs = zip(*(range_of(number) for _, number in options), strict=True)
        width, selectors = _width(min(lows), max(highs)), [guard for guard, _ in options]
        places = zip(*(self.bits(number, width) for _, number in options), strict=True)
        return _binary([circuit.pick(selectors, place) for place in places], min(lows), max(highs))

    def mux(self, condition: Literal, then: Integer, otherwise: Integer) -> Integer:
        if condition <= TRUE:
            return then if condition else otherwise
        return self.choose([(condition, then), (condition ^ 1, otherwise)])

    def _tabulated(
        self, work: Callable[[int, int], Any], a: Integer, b: Integer
    ) -> list[tuple[Literal, Any]]:
        pairs = product(options_of(a), options_of(b))
        return [(self.circuit.both(g, h), work(x, y)) for (g, x), (h, y) in pairs]

    def _sum(self, xs: Iterable[Literal], ys: Iterable[Literal], carry: Literal) -> list[Literal]:
        differ, mux, bits = self.circuit.differ, self.circuit.mux, []
        for x, y in zip(xs, ys, strict=True):
            odd = differ(x, y)
            bits.append(differ(odd, carry))
            carry = mux(odd, carry, x)
        return bits

    def add(self, a: Integer, b: Integer) -> Integer:
        if a == 0 or b == 0:
            return b if a == 0 else a
        if has_few_cases(a, b):
            return self.choose(self._tabulated(operator.add, a, b))
        low, high = map(operator.add, range_of(a), range_of(b))
        width = _width(low, high)
        return _binary(self._sum(self.bits(a, width), self.bits(b, width), FALSE), low, high)

    def total(self, numbers: Sequence[Integer]) -> Integer:
        """By halves, so that most of the adders are narrow."""
        if len(numbers) < 2:
            return numbers[0] if numbers else 0
        half = len(numbers) // 2
        return self.add(self.total(numbers[:half]), self.total(numbers[half:]))

    def subtract(self, a: Integer, b: Integer) -> Integer:
        if has_few_cases(a, b):
            return self.choose(self._tabulated(operator.sub, a, b))
        low, high = map(operator.sub, range_of(a), reversed(range_of(b)))
        width = _width(low, high)
        inverse = [bit ^ 1 for bit in self.bits(b, width)]
        return _binary(self._sum(self.bits(a, width), inverse, TRUE), low, high)

    def multiply(self, a: Integer, b: Integer) -> Integer:
        if isinstance(a, int):
            a, b = b, a
        corners = [x * y for x in range_of(a) for y in range_of(b)]
        width = _width(min(corners), max(corners))
        factor, result = self.bits(a, width), [FALSE] * width
        for place, bit in enumerate(self.bits(b, width)):
            if bit != FALSE:
                shifted = [self.circuit.both(bit, each) for each in factor[: width - place]]
                result[place:] = self._sum(result[place:], shifted, FALSE)
        return _binary(result, min(corners), max(corners))

    def divide(self, a: Integer, b: Integer) -> tuple[Integer, Integer]:
        """The quotient towards zero, and the remainder. They mean nothing where b is 0."""
        dividend, divisor = self.absolute(a), self.absolute(b)
        most, (least_divisor, most_divisor) = range_of(dividend)[1], range_of(divisor)
        digits, rest = [], unsigned(())
        for bit in self.word(dividend, most.bit_length()):
            rest = unsigned([*self.word(rest, range_of(rest)[1].bit_length()), bit])
            digits.append(self.less(rest, divisor) ^ 1)
            rest = self.mux(digits[-1], self.subtract(rest, divisor), rest)
            rest = self.within(rest, 0, max(most_divisor - 1, 0))
        quotient = self.within(unsigned(digits), 0, most // max(least_divisor, 1))
        is_negative = self.less(a, 0)
        signs_differ = self.circuit.differ(is_negative, self.less(b, 0))
        return self._negated_if(signs_differ, quotient), self._negated_if(is_negative, rest)

    def _negated_if(self, condition: Literal, number: Integer) -> Integer:
        if condition == FALSE:
            return number
        return self.mux(condition, self.subtract(0, number), number)

    def absolute(self, number: Integer) -> Integer:
        low, high = range_of(number)
        return self.within(self._negated_if(self.less(number, 0), number), 0, max(-low, high))

    def least(self, a: Integer, b: Integer) -> Integer:
        low, high = map(min, range_of(a), range_of(b))
        return self.within(self.mux(self.less(b, a), b, a), low, high)

    def greatest(self, a: Integer, b: Integer) -> Integer:
        low, high = map(max, range_of(a), range_of(b))
        return self.within(self.mux(self.less(a, b), b, a), low, high)

    def clamped(self, number: Integer, low: int, high: int) -> Integer:
        return self.least(self.greatest(number, low), high)

    def bitwise(
        self, gate: Callable[[Literal, Literal], Literal], a: Integer, b: Integer
    ) -> Integer:
        width = max(_width(*range_of(a)), _width(*range_of(b)))
        word = list(map(gate, self.word(a, width), self.word(b, width)))
        return unsigned(word) if word[0] == FALSE else signed(word)

    def less(self, a: Integer, b: Integer) -> Literal:
        (low, high), (other_low, other_high) = range_of(a), range_of(b)
        if high < other_low or low >= other_high:
            return int(high < other_low)
        if has_few_cases(a, b):
            return self.truth(self._tabulated(operator.lt, a, b))
        width = _width(min(low, other_low), max(high, other_high))
        xs, ys = list(self.word(a, width)), list(self.word(b, width))
        xs[0], ys[0] = ys[0], xs[0]  # The sign counts the other way.
        # From the top bit down, as associative searches go. The solver then finds shorter proofs.
        both, either, below, above = self.circuit.both, self.circuit.either, FALSE, FALSE
        for x, y in zip(xs, ys, strict=True):
            below, above = (
                either(below, both(above ^ 1, both(x ^ 1, y))),
                either(above, both(below ^ 1, both(x, y ^ 1))),
            )
        return below

    def equal(self, a: Integer, b: Integer) -> Literal:
        (low, high), (other_low, other_high) = range_of(a), range_of(b)
        if a == b or high < other_low or low > other_high:
            return int(a == b)
        if has_few_cases(a, b):
            return self.truth(self._tabulated(operator.eq, a, b))
        width = _width(min(low, other_low), max(high, other_high))
        return self.circuit.same(self.word(a, width), self.word(b, width))

    def outside(self, number: Integer, low: int, high: int) -> Literal:
        return self.circuit.either(self.less(number, low), self.less(high, number))
