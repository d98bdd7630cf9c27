"""Codes, which say how values are written in bits, and how to read bits back as values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.text import counted
from starlang.machine.bits import Bits, value
from starlang.machine.packed import PackedTable
from starlang.results.cells import Cells
from starlang.results.notations import NOTATIONS

Integers = NDArray[Any]
"""Of any integer type, or Python ints in an object array."""

_DAYS = np.array(["0001-01-01", "9999-12-31"], "datetime64[D]").astype(int).tolist()
_LAST_CHARACTER = 0x10FFFF


class UndecodableError(Exception):
    """A number stands for nothing in its code."""


class CodeKind(StrEnum):
    """Each is named as in `{$code}`, which offers all but the two that only content chooses."""

    UNSIGNED = auto()
    SIGNED = auto()
    ORDERED = auto()
    CATEGORY = auto()
    TEXT = auto()
    IMAGE = auto()
    RECORD = auto()
    VERTEX = auto()
    WEIGHT = auto()
    HEX = auto()
    BYTES = auto()
    CIDR = auto()
    FLOAT32 = auto()
    BOOLEAN = auto()
    DATE = auto()

    @property
    def is_named(self) -> bool:
        """Whether its values are names, even those that look like numbers."""
        return self in (CodeKind.CATEGORY, CodeKind.VERTEX)

    @property
    def is_notation(self) -> bool:
        """Whether the text of a value alone decides its bits."""
        return self in NOTATIONS

    @property
    def is_from_graph(self) -> bool:
        return self in (CodeKind.VERTEX, CodeKind.WEIGHT)

    @property
    def is_borrowed(self) -> bool:
        """Whether the graph or the records fix the code, and not the values that use it."""
        return self.is_from_graph or self is CodeKind.RECORD


@dataclass(frozen=True)
class Code:
    """A value v is written as the number v × 10**decimals + offset."""

    kind: CodeKind = CodeKind.UNSIGNED
    bits: int = 0
    """The width of an input's field, or 0 if no input has the code."""
    decimals: int = 0
    offset: int = 0
    labels: Sequence[Any] | None = None
    """What v = 0, 1, ... stand for. With an offset of 1, the number 0 stands for none."""
    fields: int = 1
    """How many make a row of the input."""
    picture: tuple[int, int] | None = None
    """An image's height and width."""
    in_signed_table: bool = False
    """Whether dates or categories have a sign bit, because their table is declared `signed`."""

    @property
    def is_signed(self) -> bool:
        return self.kind is CodeKind.SIGNED or self.in_signed_table

    def with_signs(self, is_signed: bool) -> "Code":
        """The same units, in two's complement or not."""
        if self.kind in (CodeKind.UNSIGNED, CodeKind.SIGNED, CodeKind.BOOLEAN):
            return replace(self, kind=CodeKind.SIGNED if is_signed else CodeKind.UNSIGNED)
        return replace(self, in_signed_table=is_signed)

    @property
    def can_fail(self) -> bool:
        """Whether some numbers stand for no value."""
        return self.labels is not None or self.kind in (CodeKind.DATE, CodeKind.TEXT)

    @property
    def is_scaled(self) -> bool:
        """Whether the number in the bits differs from the value."""
        return bool(self.decimals or self.offset)

    @property
    def description(self) -> str:
        """For notes: "unsigned × 100 in 8 bits"."""
        what = str(self.kind)
        if self.kind is CodeKind.CATEGORY:
            what = f"one of {len(self.labels or ()):,} categories"
        elif self.kind is CodeKind.DATE:
            what = f"days since {self.read(0).tolist()[0]}"
        elif self.picture:
            what = f"an image of {self.picture[1]:,} × {self.picture[0]:,}"
        what += f" × {10**self.decimals:,}" if self.decimals else ""
        what += f" + {self.offset:,}" if self.kind is CodeKind.ORDERED and self.offset else ""
        return f"{what} in {counted(self.bits, 'bit')}" if self.bits else what

    def field_width(self, width: int) -> int:
        """Where the input has one field, a row of any width is one number."""
        return self.bits if self.fields > 1 and width % self.bits == 0 else width

    def read(self, held: PackedTable | Bits | list[int] | int) -> Cells:
        """An item for each row, element or field of a word. A row of several fields is 2-D."""
        if isinstance(held, PackedTable):
            if not held.width:
                return Cells(np.zeros(held.rows, np.int64), np.ones(held.rows, bool))
            width = self.field_width(held.width)
            numbers = held.fields(width)
            return self.decode(numbers[0] if len(numbers) == 1 else numbers.T, width)
        if not isinstance(held, Bits):
            return self.decode(np.array(held, np.int64, ndmin=1), None)
        if not len(held):
            return Cells(np.zeros(1, np.int64), np.ones(1, bool))
        width = self.field_width(len(held))
        parts = [value(held[at : at + width]) for at in range(0, len(held), width)]
        return self.decode(np.array(parts, np.int64 if width < 63 else object), width)

    def decode(self, numbers: Integers, width: int | None) -> Cells:
        """`width` is None for the control unit's integers, which have a sign of their own."""
        if self.kind.is_notation:
            spell = NOTATIONS[self.kind].spell
            texts = [spell(number, width or 0) for number in numbers.ravel().tolist()]
            return Cells(np.array(texts, str).reshape(numbers.shape))
        numbers = self.with_sign(numbers, width) if width else numbers
        values = shifted(numbers, 0, -self.offset)
        if self.labels is not None:
            none = (numbers == 0) & bool(self.offset)
            _require(numbers, 0, len(self.labels) + self.offset - 1, self.kind)
            return Cells(np.where(none, 0, values).astype(np.int64), none, labels=self.labels)
        if self.kind is CodeKind.DATE:
            _require(numbers, _DAYS[0] + self.offset, _DAYS[1] + self.offset, "date")
            return Cells(values.astype(np.int64).astype("datetime64[D]").astype("U10"))
        if self.kind is CodeKind.TEXT:
            _require(numbers, 0, _LAST_CHARACTER, "character")
            return Cells(np.ascontiguousarray(values, np.uint32).view("U1"))
        if self.kind is CodeKind.BOOLEAN and width in (1, self.bits) and values.max(initial=0) <= 1:
            return Cells(values != 0)
        return Cells(values, decimals=self.decimals)

    def with_sign(self, fields: Integers, width: int) -> Integers:
        if not self.is_signed:
            return fields
        sign = 1 << width - 1
        values = fields ^ sign
        values -= sign
        return values

    def members(self) -> dict[str, Any]:
        return {"kind": str(self.kind), "bits": self.bits, "decimals": self.decimals}


def shifted(values: Integers, places: int, offset: int = 0) -> Integers:
    """values × 10**places + offset, exactly, and without a copy if that changes nothing."""
    if not places and not offset:
        return values
    if places < 0:
        return shifted(values.astype(object) // 10**-places, 0, offset)
    largest = max(abs(int(values.min(initial=0))), abs(int(values.max(initial=0))), 1)
    wide = largest * 10**places + abs(offset) >= 1 << 63
    result: Integers = values.astype(object if wide else np.int64) * 10**places + offset
    return result


def _require(numbers: Integers, least: int, most: int, noun: str) -> None:
    for number in (numbers.min(initial=most), numbers.max(initial=least)) if numbers.size else ():
        if not least <= number <= most:
            raise UndecodableError(f"{number} is no {noun}")
