"""Parse what an instruction does, such as `d := a and not b`, into Python's bitwise operators."""

import re
from collections.abc import Mapping
from typing import NamedTuple

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
KEYWORDS = ("and", "or", "xor", "not", "maj")
ONES = "ONES"
"""In Python text: an int with a 1 for each row."""

_TOKEN = re.compile(rf"{NAME}|:=|\S")
_MOST_TOKENS = 150


class Assignment(NamedTuple):
    """Places that change at one moment, and the Python text of their new values."""

    targets: tuple[str, ...]
    values: tuple[str, ...]
    """Each place that is read stands in braces."""

    @property
    def reads(self) -> list[str]:
        return list(dict.fromkeys(re.findall(r"\{(\w+)\}", " ".join(self.values))))

    def substituted(self, texts: Mapping[str, str]) -> list[str]:
        """The values, with some of the places that they read replaced."""
        return [re.sub(r"\{(\w+)\}", lambda at: texts.get(at[1], at[0]), x) for x in self.values]

    def as_python(self) -> str:
        """A statement, in which the place `x` is the variable `_x`."""
        values = ", ".join(self.values).replace("{", "_").replace("}", "")
        return f"_{', _'.join(self.targets)} = {values}"


def negation(value: str) -> str:
    return f"({ONES} ^ {value})"


def majority(a: str, b: str, c: str) -> str:
    return f"({a} & {b} | ({a} | {b}) & {c})"


def parse_assignments(text: str) -> Assignment:
    """Assignments between semicolons, with STAR's precedence. Raises ValueError."""
    values: dict[str, str] = {}
    for part in filter(str.strip, re.split("[;\n]", text)):
        parser = _Parser(part)
        if (target := parser.name()) in values:
            raise ValueError(f"it assigns {target} twice")
        parser.expect(":=")
        values[target] = parser.sum()
        parser.expect("")
    return Assignment(tuple(values), tuple(values.values()))


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = ["", *reversed(_TOKEN.findall(text))]
        if len(self._tokens) > _MOST_TOKENS or text.count("maj") > 8:
            raise ValueError("a formula is too long")

    def _unexpected(self, wanted: str) -> ValueError:
        found = f"'{self._tokens[-1]}'" if self._tokens[-1] else "the end"
        return ValueError(f"expected {wanted}, and found {found}")

    def _accept(self, token: str) -> bool:
        if is_there := self._tokens[-1] == token:
            self._tokens.pop()
        return is_there

    def expect(self, token: str) -> None:
        if not self._accept(token):
            raise self._unexpected(f"'{token}'" if token else "and, or, xor or ';'")

    def name(self) -> str:
        if not re.fullmatch(NAME, self._tokens[-1]) or self._tokens[-1] in KEYWORDS:
            raise self._unexpected("a name")
        return self._tokens.pop()

    def sum(self) -> str:
        value = self._product()
        while self._tokens[-1] in ("or", "xor"):
            symbol = "|" if self._tokens.pop() == "or" else "^"
            value = f"({value} {symbol} {self._product()})"
        return value

    def _product(self) -> str:
        value = self._factor()
        while self._accept("and"):
            value = f"({value} & {self._factor()})"
        return value

    def _factor(self) -> str:
        if self._accept("not"):
            return negation(self._factor())
        if self._tokens[-1] in ("0", "1"):
            return ONES if self._tokens.pop() == "1" else "0"
        if self._accept("maj"):
            operands = []
            for separator in "(,,":
                self.expect(separator)
                operands.append(self.sum())
            value = majority(*operands)
        elif self._accept("("):
            value = self.sum()
        else:
            return f"{{{self.name()}}}"
        self.expect(")")
        return value
