"""Results as one JSON object, with exact numbers, written a piece at a time."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from typing import Any, TextIO

import numpy as np

from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.report.pieces import bit_row_pieces, bit_string_pieces, marked_rows, pieces
from starlang.results.cells import Cells
from starlang.results.readout import Items, Marks

_MOST_CHARACTERS_AT_ONCE = 1 << 20


def write_object(members: Mapping[str, Any], stream: TextIO) -> None:
    """Write an object with a key on each line, leaving out those whose value is None."""
    separator = "\n"
    stream.write("{")
    for key, value in members.items():
        if value is None:
            continue
        stream.write(f"{separator}  {json.dumps(key)}: ")
        separator = ",\n"
        if isinstance(value, Cells) and value.data.ndim == 2:
            stream.write("[")
            for index, row in enumerate(value.rows()):
                stream.write(f"{',' if index else ''}\n    {to_json(row)}")
            stream.write("\n  ]")
        else:
            stream.writelines(_texts(value))
    stream.write("\n}\n")


def to_json(value: Any) -> str:
    """Like `json.dumps`, which would round an `Exact` and print infinity as no parser reads it."""
    if isinstance(value, float):
        return f'"{value}"' if str(value).lstrip("-") == "inf" or math.isnan(value) else str(value)
    if value is None or isinstance(value, str | int):
        return json.dumps(value)
    return "".join(_texts(value))


def _texts(value: Any) -> Iterator[str]:
    """The JSON of a value, in parts of a modest size."""
    match value:
        case None | str() | int() | float():
            yield to_json(value)
        case Cells() | Items():
            yield from _list(piece.tolist() for piece in pieces(value))
        case np.ndarray():
            yield from _texts(Cells(value))
        case Marks():
            yield from _list(map(value.names.of, marked_rows(value)))
        case PackedTable():
            yield from _list(bit_row_pieces(value))
        case Bits():
            yield '"'
            yield from bit_string_pieces(value)
            yield '"'
        case Mapping():
            yield "{"
            for index, (key, item) in enumerate(value.items()):
                yield f"{', ' if index else ''}{json.dumps(str(key))}: "
                yield from _texts(item)
            yield "}"
        case list() | tuple():
            yield from _list([value])
        case _ if hasattr(value, "tolist"):
            yield from _texts(value.tolist())
        case _ if is_dataclass(value):
            yield from _texts({key: item for key, item in vars(value).items() if item is not None})
        case _:
            yield json.dumps(str(value))


def _list(parts: Iterable[Sequence[Any]]) -> Iterator[str]:
    yield "["
    for index, items in enumerate(filter(None, parts)):
        yield ", " if index else ""
        yield from _items(items)
    yield "]"


def _items(items: Sequence[Any]) -> Iterator[str]:
    kinds = set(map(type, items))
    characters = sum(len(item) for item in items if type(item) is str) if str in kinds else 0
    if kinds <= {int, bool, str, type(None)} and characters <= _MOST_CHARACTERS_AT_ONCE:
        yield json.dumps(items)[1:-1]
    elif all(issubclass(kind, int | float | None) for kind in kinds):
        yield ", ".join(map(to_json, items))
    else:
        for index, item in enumerate(items):
            yield ", " if index else ""
            yield from _texts(item)
