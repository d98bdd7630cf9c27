"""JSON with a list of nodes and a list of links, as NetworkX's `node_link_data` and D3 have it."""

import json
from typing import Any

from starlang.data.intake import quote
from starlang.graphs.readers.builder import DraftBuilder
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.intake import GraphIntake
from starlang.graphs.readers.vertices import numbered
from starlang.graphs.readers.words import named_ends

# Parsing makes an object of each value, and "[]," is three bytes.
_BYTES_PER_FILE_BYTE = 30
_DEEPEST_NAME = 20
_BLANKS = " \t\r\n"

Record = dict[str, Any]


def read(intake: GraphIntake) -> Draft:
    document = _parsed(intake)
    lists = [key for key in ("links", "edges") if key in document]
    if "nodes" not in document or not lists:
        raise intake.unreadable("JSON with no lists of 'nodes' and of 'links' or 'edges'")
    if len(lists) > 1:
        raise intake.fault("it has both 'links' and 'edges'. Keep one.")
    nodes, links = (_records(document, key, intake) for key in ("nodes", *lists))
    directed = document.get("directed")
    if directed is None and not (intake.directed or intake.undirected):
        intake.remark("with no 'directed', its links go both ways, unless --directed is given")
    elif not isinstance(directed, bool | None):
        raise intake.fault(f"'directed' is true or false, not {quote(_text(directed))}")
    builder = DraftBuilder(intake, lambda k: f"{lists[0]}[{k}]" if k >= 0 else f"nodes[{~k}]")
    keys = list(links[0]) if links else []
    tail, head = intake.ends or [keys[k] for k in named_ends(keys) or ()] or ("source", "target")
    ends = [_text(link.pop(key)) if key in link else None for link in links for key in (tail, head)]
    ids, labels = _names(nodes, set(ends), intake)
    for index, (own, label) in enumerate(zip(ids, labels, strict=True)):
        builder.add_vertex(~index, own, label)
    for index, link in enumerate(links):
        attributes = {key: _text(value) for key, value in link.items()}
        builder.add_arc(index, ends[2 * index], ends[2 * index + 1], attributes)
    return builder.draft("node-link JSON", two_way=not directed)


def _parsed(intake: GraphIntake) -> Record:
    intake.require(len(intake.data) * _BYTES_PER_FILE_BYTE)
    text = intake.data[1:].decode()
    # Numbers stay text, and so exact.
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)
    try:
        document, end = decoder.raw_decode(text, len(text) - len(text.lstrip(_BLANKS)))
        if rest := text[end:].lstrip(_BLANKS):
            if rest[0] == "{":
                raise intake.unreadable("JSON Lines")
            raise json.JSONDecodeError("Extra data", text, len(text) - len(rest))
    except json.JSONDecodeError as error:
        line = min(error.lineno, intake.data.rstrip().count(b"\n"))
        cause = f"the JSON is damaged or cut off ({error.msg})"
        raise intake.fault(cause, f"line {line}") from None
    except RecursionError:
        raise intake.fault("the JSON is nested too deep") from None
    return document if isinstance(document, dict) else {}


def _records(document: Record, key: str, intake: GraphIntake) -> list[Record]:
    """Each object of a list. Some writers keep its attributes in a further object."""
    listed = document[key]
    if not isinstance(listed, list) or not all(isinstance(item, dict) for item in listed):
        raise intake.fault(f"'{key}' must be a list of objects")
    for record in listed:
        for name in ("attributes", "data", "metadata", "properties"):
            if isinstance(record.get(name), dict):
                record.update(record.pop(name) | record)
    return listed


def _names(
    nodes: list[Record], ends: set[str | None], intake: GraphIntake
) -> tuple[list[Any], list[str]]:
    """What the links call the nodes, and the nodes' labels. Links may give places in the list."""

    def values(*keys: str) -> list[str | None]:
        return [next((_text(node[key]) for key in keys if key in node), None) for node in nodes]

    ids, places = values("id", "key", "name"), numbered(0, len(nodes))
    if ends <= set(ids) or not ends <= set(places) or set(ids) & set(places):
        return ids, [label or "" for label in values("label", "name")]
    intake.remark("the links give the places of their nodes in the list, from 0")
    return list(places), [label or "" for label in values("label", "name", "id")]


def _text(value: Any, depth: int = 0) -> str:
    """A list is shown as the tuple that NetworkX had."""
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()
    if isinstance(value, list) and depth < _DEEPEST_NAME:
        return f"({', '.join(_text(item, depth + 1) for item in value)})"
    return "" if value is None else str(value) if isinstance(value, bool) else "{...}"
