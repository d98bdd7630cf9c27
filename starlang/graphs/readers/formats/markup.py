"""What the readers of XML share: a parser that is safe on any input."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NoReturn
from xml.parsers import expat

from starlang.data.intake import quote
from starlang.graphs.readers.builder import DraftBuilder
from starlang.graphs.readers.intake import GraphIntake

MOST_NESTING = 1000

_CHUNK = 1 << 18


class MarkupReader(ABC):
    """Calls `start`, `characters` and `end` as it goes. Tags come without their namespace."""

    def __init__(self, intake: GraphIntake) -> None:
        self.intake = intake
        self.builder = DraftBuilder(intake, "line {}".format)
        self._parser = expat.ParserCreate("utf-8")
        self._depth = 0

    @abstractmethod
    def start(self, tag: str, attributes: dict[str, str]) -> None: ...

    @abstractmethod
    def characters(self, text: str) -> None: ...

    @abstractmethod
    def end(self) -> None: ...

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def parse(self) -> None:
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

    def refuse(self, cause: str) -> NoReturn:
        raise self.intake.fault(cause, f"line {self.line}")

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
        self._depth += 1
        if self._depth > MOST_NESTING:
            self.refuse(f"elements are nested more than {MOST_NESTING} deep, the limit")
        self.start(name.rpartition(":")[2], attributes)

    def _closed(self, name: str) -> None:
        self._depth -= 1
        self.end()

    def _refuse_entity(self, *_: object) -> None:
        self.refuse("XML entities and attribute lists are refused: they can expand without bound")
