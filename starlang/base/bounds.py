"""Bounds such as `30*r*n + log2(p)`: exact arithmetic over named sizes."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction

from starlang.base.errors import InputError, did_you_mean

Number = int | Fraction

_MOST_CHARACTERS = 200
_MOST_BITS = 8192
_HOW = "A bound has whole numbers, names, + - * / div mod ^, and log2, sqrt, min, max and size."
_SPELLINGS = str.maketrans({"^": "**", "²": "**2", "³": "**3", "·": "*", "×": "*", "−": "-"})


def _bit_length(number: Number) -> int:
    return max(abs(number.numerator), number.denominator).bit_length()


def _power(base: Number, exponent: Number) -> Number:
    if exponent != int(exponent):
        raise ArithmeticError("a power must be a whole number")
    if _bit_length(base) * abs(int(exponent)) > _MOST_BITS:
        raise ArithmeticError("a power is too large")
    return Fraction(base) ** int(exponent)


def _log2(number: Number) -> int:
    if number <= 0:
        raise ArithmeticError(f"there is no log2 of {number}")
    return (math.ceil(number) - 1).bit_length()


def _sqrt(number: Number) -> int:
    if number < 0:
        raise ArithmeticError(f"there is no sqrt of {number}")
    return math.isqrt(math.ceil(number) - 1) + 1 if number else 0


_OPERATORS: dict[type[ast.operator], Callable[[Number, Number], Number]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: Fraction,
    ast.FloorDiv: lambda a, b: int(Fraction(a, b)),
    ast.Mod: lambda a, b: a - b * int(Fraction(a, b)),
    ast.Pow: _power,
}
_OF_ONE = {"log2": _log2, "log": _log2, "sqrt": _sqrt}
_OF_SEVERAL: dict[str, Callable[[list[Number]], Number]] = {"min": min, "max": max}

_Term = Callable[[Mapping[str, int]], Number]


class Bound:
    """An expression over sizes. `log2` and `sqrt` round up; `size(T)` is the size of that name."""

    def __init__(self, text: str) -> None:
        self.text = text.strip()
        self.names: list[str] = []
        if len(self.text) > _MOST_CHARACTERS:
            raise InputError(f"a bound may have at most {_MOST_CHARACTERS} characters")
        # Python's parser gives the tree, and only the nodes that `_term` knows are let through.
        python = re.sub(r"(?i)\bdiv\b", "//", self.text.translate(_SPELLINGS))
        python = re.sub(r"(?i)\bmod\b", "%", python)
        if re.search(r"[^\w +\-*/%(),]|\b\d+[^\W\d]", python):
            raise self._malformed()
        try:
            self._whole = self._term(ast.parse(python, mode="eval").body)
        except (SyntaxError, MemoryError):
            raise self._malformed() from None

    def value(self, sizes: Mapping[str, int]) -> Number:
        try:
            result = self._whole(sizes)
        except ZeroDivisionError:
            raise InputError(f"'{self.text}' divides by zero") from None
        except ArithmeticError as error:
            raise InputError(f"in '{self.text}', {error}") from None
        if _bit_length(result) > _MOST_BITS:
            raise InputError(f"'{self.text}' is too large")
        return int(result) if result == int(result) else result

    def _term(self, node: ast.expr) -> _Term:
        match node:
            case ast.Constant(value=int(number)) if not isinstance(number, bool):
                return lambda sizes: number
            case ast.Name(id=name):
                return self._size(name)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                negated = self._term(operand)
                return lambda sizes: -negated(sizes)
            case ast.BinOp(op=op) if type(op) in _OPERATORS:
                left, right = self._term(node.left), self._term(node.right)
                return lambda sizes: _OPERATORS[type(op)](left(sizes), right(sizes))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self._call(name.lower(), arguments)
        raise self._malformed()

    def _call(self, name: str, arguments: list[ast.expr]) -> _Term:
        if name == "size" and len(arguments) == 1 and isinstance(arguments[0], ast.Name):
            return self._size(f"size({arguments[0].id})")
        terms = [self._term(argument) for argument in arguments]
        if name in _OF_ONE and len(terms) == 1:
            return lambda sizes: _OF_ONE[name](terms[0](sizes))
        if name in _OF_SEVERAL and terms:
            return lambda sizes: _OF_SEVERAL[name]([term(sizes) for term in terms])
        raise self._malformed()

    def _size(self, name: str) -> _Term:
        if name not in self.names:
            self.names.append(name)

        def look_up(sizes: Mapping[str, int]) -> int:
            if name not in sizes:
                advice = did_you_mean(name, sizes) or f"It may use: {', '.join(sizes)}."
                raise InputError(f"unknown name '{name}' in '{self.text}'. {advice}")
            return sizes[name]

        return look_up

    def _malformed(self) -> InputError:
        return InputError(f"cannot read the bound '{self.text}'. {_HOW}")
