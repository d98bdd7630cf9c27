"""GraphML (U. Brandes and others, 2002). Nested graphs are flattened, and ports are ignored."""

import re
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from starlang.data.intake import quote
from starlang.graphs.readers.builder import DraftBuilder
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.intake import GraphIntake

MOST_NESTING = 1000

_CHUNK = 1 << 18
_TWO_WAY = {
    "edgedefault": {"directed": False, "undirected": True},
    "directed": {"true": False, "1": False, "false": True, "0": True},
}


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    two_way: bool
    values: dict[str, str] = field(default_factory=dict)
    """The content of its `data` and `default` children."""


def read(intake: GraphIntake) -> Draft:
    return _Reader(intake).read()


class _Reader:
    def __init__(self, intake: GraphIntake) -> None:
        self._intake = intake
        self._builder = DraftBuilder(intake, "line {}".format)
        self._parser = expat.ParserCreate("utf-8")
        self._open = [_Element("", {}, 0, two_way=False)]
        self._key_names: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._graphs = 0
        self._graph_is_two_way = False
        self._text: list[str] = []
        # The tags that are open within a `data` or `default` element, that one included.
        self._inside: list[str] = []

    def read(self) -> Draft:
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.AttlistDeclHandler = self._refuse_entity
        # The text is decoded already, so its declaration of an encoding no longer holds.
        data = re.sub(
            rb"\A(\s*+)<\?xml\s[^>]*+>", lambda m: b"\n" * m[0].count(b"\n"), self._intake.data[1:]
        )
        try:
            for first in range(0, len(data), _CHUNK):
                parser.Parse(data[first : first + _CHUNK], False)
                self._intake.worked(2 * _CHUNK)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut off ({expat.ErrorString(error.code)})"
            line = min(error.lineno, data.rstrip().count(b"\n") + 1)
            raise self._intake.fault(cause, f"line {line}") from None
        if not self._graphs:
            raise self._intake.fault("a GraphML file holds a <graph>, and this does not")
        draft = self._builder.draft("GraphML", self._defaults)
        if not draft.storage.weights.size:
            draft.two_way = self._graph_is_two_way
        return draft

    def _refuse(self, cause: str) -> NoReturn:
        raise self._intake.fault(cause, f"line {self._parser.CurrentLineNumber}")

    def _refuse_entity(self, *_: object) -> None:
        self._refuse("XML entities and attribute lists are refused: they can expand without bound")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if len(self._open) + len(self._inside) > MOST_NESTING:
            self._refuse(f"elements are nested more than {MOST_NESTING} deep, the limit")
        if self._inside:
            self._inside.append(tag)
            return
        parent = self._open[-1]
        element = _Element(tag, attributes, self._parser.CurrentLineNumber, parent.two_way)
        self._open.append(element)
        if tag in ("data", "default"):
            self._inside, self._text = [tag], []
        elif tag == "edge":
            element.two_way = self._direction(element, "directed")
        elif tag == "graph":
            element.two_way = self._direction(element, "edgedefault")
            if parent.tag not in ("node", "edge"):
                self._graphs += 1
                self._graph_is_two_way = element.two_way
                if self._graphs > 1:
                    self._refuse("a second graph starts here. Keep one to a file.")
        elif tag in ("hyperedge", "locator"):
            self._refuse(f"a <{tag}> cannot be read: give plain edges, all in this file")

    def _direction(self, element: _Element, attribute: str) -> bool:
        if attribute not in element.attributes:
            return element.two_way
        value, known = element.attributes[attribute].strip().lower(), _TWO_WAY[attribute]
        if value not in known:
            self._refuse(f"{attribute} is one of {', '.join(known)}, not {quote(value)}")
        return known[value]

    def _characters(self, text: str) -> None:
        # yEd keeps what it shows in elements of its own, within the data.
        if len(self._inside) == 1 or (self._inside and self._inside[-1].endswith("Label")):
            self._text.append(text)

    def _end(self, name: str) -> None:
        if self._inside:
            self._inside.pop()
            if self._inside:
                return
        element = self._open.pop()
        attributes, values = element.attributes, element.values
        if element.tag in ("data", "default"):
            key = attributes.get("key", "")
            self._open[-1].values[self._key_names.get(key, key)] = "".join(self._text).strip()
        elif element.tag == "key":
            self._declare(element)
        elif element.tag == "node":
            named = {key.lower(): value for key, value in values.items()}
            label = named.get("label") or named.get("name") or named.get("nodegraphics", "")
            self._builder.add_vertex(element.line, attributes.get("id"), label)
        elif element.tag == "edge":
            # Some writers put the weight among the edge's XML attributes.
            if "weight" in attributes:
                values.setdefault("weight", attributes["weight"])
            tail, head = attributes.get("source"), attributes.get("target")
            self._builder.add_arc(element.line, tail, head, values, element.two_way)

    def _declare(self, key: _Element) -> None:
        own = key.attributes.get("id", "")
        name = key.attributes.get("attr.name") or key.attributes.get("yfiles.type") or own
        self._key_names[own] = name
        if "" in key.values and key.attributes.get("for", "all") in ("edge", "all"):
            self._defaults[name] = key.values[""]
