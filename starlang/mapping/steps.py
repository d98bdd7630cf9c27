"""What gates cannot do: the dotted lines of a listing. A slice is an int, with row 1 lowest."""

from collections.abc import Callable, Sequence
from typing import Any

from starlang.lang.microsteps import Microstep

Action = Callable[..., tuple[Any, ...]]


class DottedLine:
    """`acts` takes the number of PEs, the slices and the step's numbers.

    It gives the control unit's answer, and then any new slices.
    """

    def __init__(
        self,
        name: str,
        sort: Microstep | None,
        acts: Action,
        *,
        in_register: bool = True,
        in_column: bool = False,
    ) -> None:
        self.name, self.sort, self.acts = f".{name}", sort, acts
        self.in_register, self.in_column = in_register, in_column
        """Where it works, on a device that has both."""


def _ones(count: int) -> int:
    return (1 << count) - 1


def _with_bit(column: int, row: int, bit: int) -> int:
    return column ^ (column >> row - 1 & 1 ^ bit) << row - 1


def _shift(pes: int, x: Sequence[int], way: str, k: int) -> tuple[None, int]:
    return None, x[0] << k & _ones(pes) if way == "down" else x[0] >> k


def _rotate(pes: int, x: Sequence[int], way: str, k: int) -> tuple[None, int]:
    down = k if way == "down" else pes - k
    return None, (x[0] << down | x[0] >> pes - down) & _ones(pes)


def _digits(pes: int, column: int) -> str:
    return f"{column:0{pes}b}"[::-1]


def _write_row(pes: int, x: Sequence[int], row: int, word: str) -> tuple[int | None, ...]:
    return None, *(_with_bit(each, row, bit == "1") for each, bit in zip(x, word, strict=True))


_SEARCH = Microstep.SEARCH
COUNT = DottedLine("count", Microstep.COUNT, lambda pes, x: (x[0].bit_count(),))
SOME = DottedLine("some", _SEARCH, lambda pes, x: (x[0] != 0,))
FIND = DottedLine("find", _SEARCH, lambda pes, x: ((x[0] & -x[0]).bit_length(),))
KEEP_FIRST = DottedLine("keep_first", _SEARCH, lambda pes, x: (None, x[0] & -x[0]))
DROP_FIRST = DottedLine("drop_first", None, lambda pes, x: (None, x[0] & x[0] - 1))
"""The second half of `STEP`, whose `.find` pays for both."""
MASK = DottedLine("mask", Microstep.LOGIC, lambda pes, x, i, j: (None, _ones(j) ^ _ones(i - 1)))
BIT_READ = DottedLine(
    "bit_read", Microstep.BIT_READ, lambda pes, x, i: (x[0] >> i - 1 & 1,), in_column=True
)
BIT_WRITE = DottedLine(
    "bit_write",
    Microstep.BIT_WRITE,
    lambda pes, x, i, bit: (None, _with_bit(x[0], i, bit)),
    in_column=True,
)
ROW_READ = DottedLine(
    "row_read",
    Microstep.ROW_READ,
    lambda pes, x, i: ([column >> i - 1 & 1 for column in x],),
    in_register=False,
)
ROW_WRITE = DottedLine("row_write", Microstep.ROW_WRITE, _write_row, in_register=False)
SHIFT = DottedLine("shift", Microstep.SHIFT, _shift)
ROTATE = DottedLine("rotate", Microstep.SHIFT, _rotate)
MIRROR = DottedLine("mirror", Microstep.MIRROR, lambda pes, x: (None, int(_digits(pes, x[0]), 2)))
TO_WORD = DottedLine("to_word", Microstep.CONVERT, lambda pes, x: (_digits(pes, x[0]),))
TO_SLICE = DottedLine(
    "to_slice", Microstep.CONVERT, lambda pes, x, word: (None, int(word[::-1], 2))
)
OUTPUT = DottedLine("output", None, lambda pes, x: (x,), in_register=False)
