"""GML, the Graph Modelling Language (M. Himsolt, 1997)."""

import re
from collections.abc import Iterator

from starlang.data.intake import quote
from starlang.data.numbers import natural_number
from starlang.graphs.readers.builder import DraftBuilder
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.intake import GraphIntake
from starlang.graphs.readers.vertices import unescaped

_SPACE = rb"(?>\s*(?:\#.*\s*)*)"
_ITEM = re.compile(
    _SPACE + rb"(?:(?P<end>\]|\Z)|(?P<key>[A-Za-z_][\w.-]*+)" + _SPACE
    + rb'(?:(?P<list>\[)|"(?P<text>[^"]*+)"|(?P<word>[^\s\[\]"]++))|(?P<wrong>\S++))'
)  # fmt: skip
_PROGRESS_STEP = 1 << 18

MOST_NESTING = 1000


def read(intake: GraphIntake) -> Draft:
    builder = DraftBuilder(intake, intake.line_at)
    graphs, directed = 0, False
    for key, offset, values in _lists(intake):
        if key == "graph":
            graphs += 1
            flag = values.get("directed", "0").lower()
            if graphs > 1:
                raise intake.fault("a second graph starts here", intake.line_at(offset))
            if flag not in ("0", "1", "false", "true"):
                raise intake.fault(f"'directed' is 0 or 1, not {quote(flag)}")
            directed = flag in ("1", "true")
        elif key == "node":
            label = values.get("label") or values.get("name", "")
            # A node that no edge meets needs no id.
            builder.add_vertex(offset, _id(values.get("id")) or label or None, label)
        else:
            tail, head = _id(values.pop("source", None)), _id(values.pop("target", None))
            builder.add_arc(offset, tail, head, values)
    if not graphs:
        raise intake.fault("a GML file holds 'graph [ ... ]', and this does not")
    return builder.draft("GML", two_way=not directed)


def _lists(intake: GraphIntake) -> Iterator[tuple[str, int, dict[str, str]]]:
    """Each graph, node and edge as it closes: its key, its offset and its plain values."""
    open_lists: list[tuple[str, int, dict[str, str]]] = []
    reported = 0
    for item in _ITEM.finditer(intake.data):
        kind = item.lastgroup or "wrong"
        if kind == "end" and not item["end"]:
            break
        if kind == "wrong" or (kind == "end" and not open_lists):
            cause = f"expected a key and its value, and found {quote(item[kind].decode())}"
            raise intake.fault(cause, intake.line_at(item.start(kind)))
        if kind == "end":
            if _is_record(open_lists):
                yield open_lists[-1]
            open_lists.pop()
            if item.end() > reported + _PROGRESS_STEP:
                intake.worked(2 * (item.end() - reported))
                reported = item.end()
            continue
        key = item["key"].decode().lower()
        if kind == "list":
            open_lists.append((key, item.start("key"), {}))
            if len(open_lists) > MOST_NESTING:
                cause = f"lists are nested more than {MOST_NESTING} deep, the limit"
                raise intake.fault(cause, intake.line_at(item.start("key")))
        elif _is_record(open_lists):
            values, value = open_lists[-1][2], unescaped(item[kind].decode())
            # A key given twice is a list of values: that is no number and no id.
            values[key] = f"{values[key][:60]}; {value}" if key in values else value
    if open_lists:
        key, offset, _ = open_lists[-1]
        raise intake.fault(f"'{key} [' is never closed. Is it cut off?", intake.line_at(offset))


def _is_record(path: list[tuple[str, int, dict[str, str]]]) -> bool:
    if not path or path[0][0] != "graph":
        return False
    return len(path) == 1 or (len(path) == 2 and path[1][0] in ("node", "edge"))


def _id(text: str | None) -> str | None:
    number = None if text is None or text.isdigit() else natural_number(text)
    return text if number is None else str(number)
