"""The text that `write` prints, as a word with 8 bits for each of its bytes."""

from collections.abc import Sequence
from typing import Any

from starlang.lang.limits import MAX_PRINTED
from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, TABLE, TEXT, WORD, Type
from starlang.proof.circuit import TRUE, Literal
from starlang.proof.integers import Integer, options_of, range_of
from starlang.proof.paths import Ending, Paths
from starlang.proof.values import Table, Vector

_LONGEST_INTEGER = len(str(-(1 << 63)))
_WIDEST_KEPT = 1000


def _encoded(text: str) -> Vector:
    return tuple(int(bit) for byte in text.encode(errors="replace") for bit in f"{byte:08b}")


def _digits(bits: Sequence[Literal]) -> Vector:
    """The characters 0 and 1 differ only in their last bit."""
    shared = _encoded("0")[:-1]
    return tuple(each for bit in bits for each in (*shared, bit))


class Printing:
    def __init__(self, paths: Paths, pes: int) -> None:
        self.paths, self.pes = paths, pes
        self._most_characters = 0

    def count(self, type: Type, value: Any, width: Integer) -> None:
        """A run fails if it prints too much. The prover stops where it cannot rule that out."""
        longest = _LONGEST_INTEGER
        for _, shape in () if type.is_scalar else options_of(value):
            size = len(shape.items) * (_LONGEST_INTEGER + 1) if type is ARRAY else len(shape)
            longest = max(longest, self.pes * (len(shape.columns) + 1) if type is TABLE else size)
        most = self._most_characters + max(longest, range_of(width)[1])
        if most > MAX_PRINTED:
            self.paths.stop(Ending.UNDECIDED, "the program may print more than a run allows")
        self._most_characters = most

    def extended(self, text: Any, type: Type, value: Any, width: Integer) -> Any:
        """`text`, and then the value, set to the right in `width` characters."""
        # Only constant text has characters of several bytes.
        spare = len(_encoded(value)) // 8 - len(value) if type is TEXT else 0

        def justified(piece: Vector, width: int) -> Vector:
            if width > _WIDEST_KEPT:
                self.paths.stop(Ending.UNDECIDED, "this text is too wide for the prover")
            return _encoded(" " * (width + spare - len(piece) // 8)) + piece

        return self._joined(text, self._by_cases(justified, self._spelt(type, value), width))

    def _by_cases(self, work: Any, *operands: Any) -> Any:
        cases = [self.paths.cases(each) for each in operands]
        return self.paths.values.choose(WORD, self.paths.for_each_case(work, cases))

    def _joined(self, *texts: Any) -> Any:
        joined: Any = ()
        for text in texts:
            joined = self._by_cases(tuple.__add__, joined, text)
        return joined

    def _spelt(self, type: Type, value: Any) -> Any:
        if type is TEXT:
            return _encoded(value)
        if type is BIT:
            return _digits([value])
        if type is BOOLEAN:
            options = [(value, _encoded("true")), (value ^ TRUE, _encoded("false"))]
            return self.paths.values.choose(WORD, [option for option in options if option[0]])
        if type is INTEGER:
            return self._by_cases(lambda number: _encoded(str(number)), value)
        if type is ARRAY:
            return self._by_cases(lambda array: self._items(array.items), value)
        return self._by_cases(self._rows if type is TABLE else _digits, value)

    def _items(self, items: Sequence[Integer]) -> Any:
        spaced = [part for item in items for part in (_encoded(" "), self._spelt(INTEGER, item))]
        return self._joined(*spaced[1:])

    def _rows(self, table: Table) -> Vector:
        rows = ([column[row] for column in table.columns] for row in range(self.pes))
        return tuple(bit for row in rows for bit in (*_encoded("\n"), *_digits(row)))[8:]
