"""Offsets in a text, and the protocol's lines and columns.

pygls has its own, but ends a line at a form feed too, which listings copied from a PDF contain.
"""

import re
from bisect import bisect_right

from lsprotocol import types

_ENCODINGS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
_LINE_END = re.compile(r"\r\n?|\n")


class Positions:
    def __init__(self, text: str, encoding: str) -> None:
        self._text = text
        self._codec, self._unit_bytes = _ENCODINGS[encoding]
        ends = list(_LINE_END.finditer(text))
        self._starts = [0, *(end.end() for end in ends)]
        self._ends = [*(end.start() for end in ends), len(text)]

    def units(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit_bytes

    def position(self, offset: int) -> types.Position:
        line = bisect_right(self._starts, offset) - 1
        end = min(offset, self._ends[line])
        return types.Position(line, self.units(self._text[self._starts[line] : end]))

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(self.position(start), self.position(end))

    def end_of(self, line: int) -> types.Position:
        return self.position(self._ends[min(line, len(self._ends) - 1)])

    def offset(self, position: types.Position) -> int:
        """A position past the end of its line, or of the text, stands for that end."""
        if position.line >= len(self._starts):
            return len(self._text)
        offset, left = self._starts[position.line], position.character
        while left > 0 and offset < self._ends[position.line]:
            left -= self.units(self._text[offset])
            offset += 1
        return offset
