"""Results as one JSON object, with exact numbers, written a row at a time."""

import json
import math
from collections.abc import Mapping
from dataclasses import is_dataclass
from typing import Any, TextIO

from starlang.results.cells import Cells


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
            stream.write(to_json(value))
    stream.write("\n}\n")


def to_json(value: Any) -> str:
    """Like `json.dumps`, which would round an `Exact` and print infinity as no parser reads it."""
    if isinstance(value, float):
        return f'"{value}"' if str(value).lstrip("-") == "inf" or math.isnan(value) else str(value)
    if value is None or isinstance(value, str | int):
        return json.dumps(value)
    if hasattr(value, "tolist"):
        return to_json(value.tolist())
    if is_dataclass(value):
        return to_json({key: item for key, item in vars(value).items() if item is not None})
    if isinstance(value, Mapping):
        members = (f"{json.dumps(str(key))}: {to_json(item)}" for key, item in value.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list | tuple):
        if set(map(type, value)) <= {int, bool, str, type(None)}:
            return json.dumps(value)
        return "[" + ", ".join(map(to_json, value)) + "]"
    return json.dumps(str(value))
