"""Parse hexadecimal in `--set`, and the cells of a parameter whose code is a notation."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.binding.inputs.values import InputValues
from starlang.data.column import Column
from starlang.data.kinds import ColumnKind
from starlang.data.numbers import integers
from starlang.results.codes import CodeKind
from starlang.results.notations import NOTATIONS

_HEX = r"(?:0[xX]|\$)([0-9a-fA-F]+)"


def hex_as_bits(text: str) -> str:
    """`0x1F,0x3` as `00011111,00000011`. Any other text stays as it is."""
    if not re.fullmatch(rf"\s*{_HEX}(\s*,\s*{_HEX})*\s*", text):
        return text
    rows = re.findall(_HEX, text)
    width = 4 * max(map(len, rows))
    return ",".join(f"{int(row, 16):0{width}b}" for row in rows)


def hex_as_decimal(text: str, takes_dollar: bool) -> str:
    """`[0x1F,3]` as `[31,3]`. Where a value may be a price, `$10` is left as it is."""
    prefix = r"0[xX]|\$" if takes_dollar else "0[xX]"
    item = rf"(?<![^\s,\[-])(?:{prefix})([0-9a-fA-F]{{1,1000}})(?![^\s,\]])"
    return re.sub(item, lambda found: str(int(found[1], 16)), text)


def values_in_notation(
    kind: CodeKind, fields: Sequence[NDArray[Any]], origin: str, place: Callable[[int, int], str]
) -> InputValues:
    """The numbers that these cells stand for, all in as many bits as the widest takes."""
    read = [_field(kind, cells, at, place) for at, cells in enumerate(fields)]
    width = max(8 if kind is CodeKind.BYTES else 1, *(max(each, default=0) for _, each in read))
    columns = [column for column, _ in read]
    if kind is CodeKind.BYTES:  # They start at the left, so that rows compare as texts do.
        for at, (column, widths) in enumerate(read):
            pairs = zip(column.values.tolist(), widths, strict=True)
            columns[at] = replace(column, values=integers([n << width - own for n, own in pairs]))
    return InputValues(columns, origin, place, least_bits=width)


def _field(
    kind: CodeKind, cells: NDArray[Any], field: int, place: Callable[[int, int], str]
) -> tuple[Column, list[int]]:
    """A column of numbers, and the widths that they are written in."""
    is_bits = cells.dtype == np.uint32 if kind is CodeKind.FLOAT32 else kind is CodeKind.HEX
    if is_bits and cells.dtype.kind == "u":
        gaps = np.ma.getmaskarray(cells) if np.ma.is_masked(cells) else None
        return Column(ColumnKind.NUMBER, np.ma.filled(cells, 0), missing=gaps), [8 * cells.itemsize]
    notation, items = NOTATIONS[kind], cells.tolist()
    numbers, widths, missing = [0] * len(items), [0] * len(items), np.zeros(len(items), bool)
    for row, item in enumerate(items):
        if item is None or (kind is not CodeKind.FLOAT32 and type(item) is float and item != item):
            missing[row] = True
            continue
        try:
            numbers[row], widths[row] = notation.read(
                item.item() if isinstance(item, np.generic) else item
            )
        except ValueError:
            cause = f"{repr(item)[:40]} is not {notation.noun}"
            raise InputError(f"{place(field, row)}: {cause}, as the code {kind} needs") from None
    gaps = missing if missing.any() else None
    return Column(ColumnKind.NUMBER, integers(numbers), missing=gaps), widths
