"""GraphML (U. Brandes and others, 2002). Nested graphs are flattened, and ports are ignored."""

from dataclasses import dataclass, field

from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.formats.markup import MarkupReader
from starlang.graphs.readers.intake import GraphIntake

_EDGE_DEFAULT = {"directed": False, "undirected": True}
_DIRECTED = {"true": False, "1": False, "false": True, "0": True}
_LABELS = ("label", "name", "nodegraphics", "nodelabels")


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


class _Reader(MarkupReader):
    def __init__(self, intake: GraphIntake) -> None:
        super().__init__(intake)
        self._open = [_Element("", {}, 0, two_way=False)]
        self._key_names: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._graphs = 0
        self._graph_is_two_way = False
        # The text of a `data` or `default` element, and then of each label within it.
        self._texts: list[list[str]] = []
        # The tags that are open within such an element, that one included.
        self._inside: list[str] = []

    def read(self) -> Draft:
        self.parse()
        if not self._graphs:
            raise self.intake.fault("a GraphML file holds a <graph>, and this does not")
        return self.builder.draft("GraphML", self._graph_is_two_way, self._defaults)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._inside:
            self._inside.append(tag)
            # yEd and yFiles keep what they show in elements of their own, within the data.
            if tag.endswith("Label"):
                self._texts.append([attributes.get("Text", "")])
            return
        parent = self._open[-1]
        element = _Element(tag, attributes, self.line, parent.two_way)
        self._open.append(element)
        if tag in ("data", "default"):
            self._inside, self._texts = [tag], [[]]
        elif tag == "edge":
            element.two_way = self.choice(attributes, "directed", _DIRECTED, parent.two_way)
        elif tag == "graph":
            element.two_way = self.choice(attributes, "edgedefault", _EDGE_DEFAULT, parent.two_way)
            if parent.tag not in ("node", "edge"):
                self._graphs += 1
                self._graph_is_two_way = element.two_way
                if self._graphs > 1:
                    self.refuse("a second graph starts here. Keep one to a file.")
        elif tag in ("hyperedge", "locator"):
            self.refuse(f"a <{tag}> cannot be read: give plain edges, all in this file")

    def characters(self, text: str) -> None:
        if len(self._inside) == 1:
            self._texts[0].append(text)
        elif self._inside and self._inside[-1].endswith(("Label", "Label.Text")):
            self._texts[-1].append(text)

    def end(self) -> None:
        if self._inside:
            self._inside.pop()
            if self._inside:
                return
        element = self._open.pop()
        attributes, values = element.attributes, element.values
        if element.tag in ("data", "default"):
            key = attributes.get("key", "")
            texts = [text for pieces in self._texts if (text := "".join(pieces).strip())]
            value = f"labels {' and '.join(texts)}" if len(texts) > 1 else "".join(texts)
            # A node is called by its first label. Of an edge's, none is sure to be the weight.
            owner = self._open[-1]
            value = "".join(texts[:1]) if owner.tag == "node" else value
            owner.values[self._key_names.get(key, key)] = value
        elif element.tag == "key":
            self._declare(element)
        elif element.tag == "node":
            named = {key.lower(): value for key, value in values.items()}
            label = next(filter(None, map(named.get, _LABELS)), "")
            self.builder.add_vertex(element.line, attributes.get("id"), label)
        elif element.tag == "edge":
            # Some writers put the weight among the edge's XML attributes.
            if "weight" in attributes:
                values.setdefault("weight", attributes["weight"])
            tail, head = attributes.get("source"), attributes.get("target")
            self.builder.add_arc(element.line, tail, head, values, element.two_way)

    def _declare(self, key: _Element) -> None:
        own = key.attributes.get("id", "")
        name = key.attributes.get("attr.name") or key.attributes.get("yfiles.type") or own
        self._key_names[own] = name
        if "" in key.values and key.attributes.get("for", "all") in ("edge", "all"):
            self._defaults[name] = key.values[""]
