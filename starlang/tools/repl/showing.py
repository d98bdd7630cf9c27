"""Values and messages, as a session shows them."""

import re
from collections.abc import Iterator
from typing import Any

from starlang.base.text import counted
from starlang.machine.bits import Bits, from_bytes, value
from starlang.machine.packed import PackedTable
from starlang.report.readout import spelt
from starlang.report.sheet import ELLIPSIS, abridged_sheet, format_table
from starlang.results.codes import Code, CodeKind, Integers, UndecodableError
from starlang.tools.repl.machine import Machine
from starlang.tools.repl.state import SOURCE_NAME, Held

_MOST_ROWS = 20
_MOST_BITS = 64
_MOST_FIELDS = 16
_PLACE = rf"{SOURCE_NAME}:\d+:\d+"


def shown(name: str, held: Held, machine: Machine) -> str:
    """`name` is "" for an expression."""
    found, start = held.value, f"{name} = " if name else ""
    if isinstance(found, list) and isinstance(held.store, PackedTable):
        elements = enumerate(_elements(held.type, found, held.store), 1)
        return "\n".join(shown(f"{name}[{at}]", each, machine) for at, each in elements)
    if isinstance(found, PackedTable):
        code = held.code
        if re.match(r"(?i)(un)?signed", held.type):
            code = (code or Code()).with_signs(held.type.lower().startswith("signed"))
        return _table(name, found, code, machine) if found.width else f"{start}no columns"
    if not isinstance(found, Bits):
        return f"{start}'{found}'" if held.type.lower() == "bit" else start + spelt(found)
    if not len(found):
        return f"{start}no bits"
    text = start + _cut(found[: _MOST_BITS + 1].to01())
    if held.type.lower().startswith("slice"):
        return f"{text}  ({counted(found.count(), 'one')})"
    if decoded := _decoded(found, held.code, machine):
        return f"{text}  ({decoded[0]})"
    return f"{text}  ({value(found) if len(found) <= _MOST_BITS else counted(len(found), 'bit')})"


def _elements(type: str, widths: list[int], store: PackedTable) -> Iterator[Held]:
    """An array's store has the first column of each element, then the second, and so on."""
    element = type.partition("] of ")[2]
    for at, width in enumerate(widths):
        columns = store.columns[at :: len(widths)][:width]
        is_slice = element.lower() == "slice"
        yield Held(
            element,
            from_bytes(columns.tobytes(), store.rows)
            if is_slice
            else store._replace(columns=columns),
        )


def _cut(bits: str) -> str:
    return bits if len(bits) <= _MOST_BITS else bits[:_MOST_BITS] + ELLIPSIS


def _table(name: str, table: PackedTable, code: Code | None, machine: Machine) -> str:
    def columns_at(rows: Integers) -> dict[str, list[Any]]:
        picked, names = table.picked(rows), machine.row_names
        columns: dict[str, list[Any]] = {"row": (rows + 1).tolist()}
        if len(names.names):
            columns[names.heading] = names.of(rows)
        is_narrow = table.width <= _MOST_BITS
        values = _decoded(picked, code or (Code() if is_narrow else None), machine)
        if not values or code is None or code.fields == 1:
            columns["bits"] = [_cut(bits) for bits in picked.row_strings()]
        return columns | ({f"{name or 'value'} ": values} if values else {})

    is_short = 0 < machine.rows_set < table.rows and not table.bits()[:, machine.rows_set :].any()
    sheet = abridged_sheet(
        machine.rows_set if is_short else table.rows, _MOST_ROWS, columns_at, str
    )
    title = f"{name}:\n" if name and f"{name} " not in sheet.header else ""
    return title + format_table(*sheet).rstrip("\n")


def _decoded(held: PackedTable | Bits, code: Code | None, machine: Machine) -> list[str]:
    """The text of each row. None, if the code does not tell."""
    if code is None:
        return []
    layout, infinity = machine.binding.layout, None
    if layout and code.kind is CodeKind.WEIGHT and layout.code.join == "min":
        infinity = code.read(layout.code.inf).tolist()[0]
    try:
        rows = code.read(held).tolist()
    except UndecodableError:
        return []

    def text(row: Any) -> str:
        fields = row if isinstance(row, list) else [row]
        texts = ["inf" if infinity is not None and f == infinity else spelt(f) for f in fields]
        width = max(3, len(str(infinity))) if len(fields) > 1 else 0
        kept = [each.rjust(width) for each in texts[:_MOST_FIELDS]]
        return " ".join(kept + [ELLIPSIS] * (len(texts) > _MOST_FIELDS))

    return [text(rows)] if isinstance(held, Bits) else list(map(text, rows))


def without_places(message: str) -> str:
    """Line numbers in the procedure that a session writes would only mislead."""
    message = re.sub(rf"(?m)^ *--> {_PLACE}\n *\|\n\d+ \|(.*)\n *\|", r"  |\1\n  |", message)
    message = message.replace("found 'end'\n  | end\n  | ^^^", "found the end of the entry")
    message = re.sub(rf"\n  _(?:session|entry), at {_PLACE}|, at {_PLACE}", "", message)
    return re.sub(r"(?m)^ *= help:", "  = help:", message).removesuffix("\ncall stack:")
