"""What the readers of XML share: a parser that is safe on any input."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NoReturn
from xml.parsers import expat

from starlang.data.intake import quote
from starlang.graphs.readers.builder import DraftBuilder
from starlang.graphs.readers.intake import GraphIntake

MOST_NESTING = 1000

_CHUNK = 1 << 18
# Stand-ins above the document, so that every element has a parent and a grandparent.
_ROOTS = 3


@dataclass
class Element:
    tag: str
    """Without its namespace."""
    attributes: dict[str, str]
    line: int
    two_way: bool
    """Whether the edges within it go both ways, unless they say otherwise."""
    values: dict[str, str] = field(default_factory=dict)
    """The data that its children give it, by name."""
    children: int = 0


class MarkupReader(ABC):
    """Parses one graph, calling `start`, `characters` and `end` to fill `builder`."""

    kind: ClassVar[str]

    def __init__(self, intake: GraphIntake) -> None:
        self.intake = intake
        self.builder = DraftBuilder(intake, "line {}".format)
        self.open = [Element("", {}, 0, two_way=False)] * _ROOTS
        """The elements round the one that is starting or ending, outermost first."""
        self.key_names: dict[str, str] = {}
        """The name of each declared attribute, by its id."""
        self.defaults: dict[str, str] = {}
        self.graph: Element | None = None
        self._parser = expat.ParserCreate("utf-8")

    @abstractmethod
    def start(self, element: Element) -> None: ...

    @abstractmethod
    def characters(self, text: str) -> None: ...

    @abstractmethod
    def end(self, element: Element) -> None: ...

    def parse(self) -> Element:
        """Read the whole file, and give its <graph>."""
        parser = self._parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._opened, self._closed
        parser.CharacterDataHandler = self.characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.AttlistDeclHandler = self._refuse_entity
        # The text is decoded already, so its declaration of an encoding no longer holds.
        data = re.sub(
            rb"\A(\s*+)<\?xml\s[^>]*+>", lambda m: b"\n" * m[0].count(b"\n"), self.intake.data[1:]
        )
        try:
            for first in range(0, len(data), _CHUNK):
                parser.Parse(data[first : first + _CHUNK], False)
                self.intake.worked(2 * _CHUNK)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut off ({expat.ErrorString(error.code)})"
            line = min(error.lineno, data.rstrip().count(b"\n") + 1)
            raise self.intake.fault(cause, f"line {line}") from None
        if self.graph is None:
            raise self.intake.fault(f"a {self.kind} file holds a <graph>, and this does not")
        return self.graph

    def begin_graph(self, element: Element) -> None:
        if self.graph:
            self.refuse("a second graph starts here. Keep one to a file.")
        self.graph = element

    def refuse(self, cause: str) -> NoReturn:
        raise self.intake.fault(cause, f"line {self._parser.CurrentLineNumber}")

    def choice(
        self, attributes: Mapping[str, str], name: str, known: Mapping[str, bool], default: bool
    ) -> bool:
        """The meaning of an attribute that has one of a few values."""
        if name not in attributes:
            return default
        value = attributes[name].strip().lower()
        if value not in known:
            self.refuse(f"{name} is one of {', '.join(known)}, not {quote(value)}")
        return known[value]

    def _opened(self, name: str, attributes: dict[str, str]) -> None:
        if len(self.open) - _ROOTS >= MOST_NESTING:
            self.refuse(f"elements are nested more than {MOST_NESTING} deep, the limit")
        tag, line = name.rpartition(":")[2], self._parser.CurrentLineNumber
        self.start(element := Element(tag, attributes, line, self.open[-1].two_way))
        self.open.append(element)

    def _closed(self, name: str) -> None:
        self.end(self.open.pop())

    def _refuse_entity(self, *_: object) -> None:
        self.refuse("XML entities and attribute lists are refused: they can expand without bound")
