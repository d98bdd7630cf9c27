"""GEXF 1.1 to 1.3, the format of Gephi. Nested nodes are flattened, and time is ignored."""

from dataclasses import dataclass, field

from starlang.data.numbers import natural_number
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.formats.markup import MarkupReader
from starlang.graphs.readers.intake import GraphIntake

_TWO_WAY = {"directed": False, "undirected": True, "mutual": True}
# Gephi once wrote "mixed", and then a type on each edge.
_DEFAULT_TWO_WAY = _TWO_WAY | {"mixed": True}
_TIMES = frozenset(["start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"])


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    values: dict[str, str] = field(default_factory=dict)
    """An edge's `attvalue`s, by title."""
    children: int = 0


def read(intake: GraphIntake) -> Draft:
    return _Reader(intake).read()


class _Reader(MarkupReader):
    def __init__(self, intake: GraphIntake) -> None:
        super().__init__(intake)
        self._open = [_Element("", {}, 0)] * 3
        self._titles: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._two_way: bool | None = None
        self._has_times = self._has_weights = False

    def read(self) -> Draft:
        self.parse()
        if self._two_way is None:
            raise self.intake.fault("a GEXF file holds a <graph>, and this does not")
        if self._has_times:
            self.intake.warn("its nodes or edges come and go in time. All are read as present.")
        if self._has_weights:
            # The specification's default, which Gephi leaves out.
            self._defaults.setdefault("weight", "1")
        return self.builder.draft("GEXF", self._two_way, self._defaults)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        owner, parent = self._open[-2:]
        self._open.append(_Element(tag, attributes, self.line))
        if tag in ("node", "edge", "spell", "slice") and not _TIMES.isdisjoint(attributes):
            self._has_times = True
        if tag == "graph":
            if self._two_way is not None:
                self.refuse("a second graph starts here. Keep one to a file.")
            self._two_way = self.choice(attributes, "defaultedgetype", _DEFAULT_TWO_WAY, True)
        elif tag == "node":
            parent.children += 1
            self.builder.add_vertex(self.line, attributes.get("id"), attributes.get("label", ""))
        elif tag == "attribute" and parent.attributes.get("class") == "edge":
            self._titles[attributes.get("id", "")] = _title(attributes)
        elif tag == "attvalue" and owner.tag == "edge":
            key, value = (
                attributes.get("for", attributes.get("id", "")),
                attributes.get("value", ""),
            )
            title = self._titles.get(key, key)
            # A value that changes with time is no one number.
            earlier = owner.values.setdefault(title, value)
            owner.values[title] = value if earlier == value else f"{earlier[:60]}, then {value}"

    def characters(self, text: str) -> None:
        group, attribute, element = self._open[-3:]
        if element.tag == "default" and group.attributes.get("class") == "edge" and text.strip():
            self._defaults[_title(attribute.attributes)] = text.strip()

    def end(self) -> None:
        element = self._open.pop()
        attributes = element.attributes
        if element.tag == "edge":
            self._open[-1].children += 1
            own = {name: attributes[name] for name in ("weight", "label") if name in attributes}
            self._has_weights |= "weight" in own
            two_way = self.choice(attributes, "type", _TWO_WAY, bool(self._two_way))
            tail, head = attributes.get("source"), attributes.get("target")
            self.builder.add_arc(element.line, tail, head, own | element.values, two_way)
        elif element.tag in ("nodes", "edges") and "count" in attributes:
            count = natural_number(attributes["count"]) or element.children
            self.intake.check_count(count, element.children, element.tag[:-1])


def _title(attributes: dict[str, str]) -> str:
    title = attributes.get("title") or attributes.get("id", "")
    return "weight" if title.lower() == "weight" else title
