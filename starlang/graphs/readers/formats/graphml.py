"""GraphML (U. Brandes and others, 2002). Nested graphs are flattened, and ports are ignored."""

from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.formats.markup import Element, MarkupReader
from starlang.graphs.readers.intake import GraphIntake

_EDGE_DEFAULT = {"directed": False, "undirected": True}
_DIRECTED = {"true": False, "1": False, "false": True, "0": True}
_LABELS = ("label", "name", "nodegraphics", "nodelabels")


def read(intake: GraphIntake) -> Draft:
    reader = _Reader(intake)
    return reader.builder.draft(reader.kind, reader.parse().two_way, reader.defaults)


class _Reader(MarkupReader):
    kind = "GraphML"
    _datum: Element | None = None
    """The `data` or `default` element that is open."""
    _texts: list[list[str]]
    """Its text, and then that of each label within it."""

    def start(self, element: Element) -> None:
        tag, attributes = element.tag, element.attributes
        if self._datum:
            # yEd and yFiles keep what they show in elements of their own, within the data.
            if tag.endswith("Label"):
                self._texts.append([attributes.get("Text", "")])
        elif tag in ("data", "default"):
            self._datum, self._texts = element, [[]]
        elif tag == "edge":
            element.two_way = self.choice(attributes, "directed", _DIRECTED, element.two_way)
        elif tag == "graph":
            element.two_way = self.choice(attributes, "edgedefault", _EDGE_DEFAULT, element.two_way)
            if self.open[-1].tag not in ("node", "edge"):
                self.begin_graph(element)
        elif tag in ("hyperedge", "locator"):
            self.refuse(f"a <{tag}> cannot be read: give plain edges, all in this file")

    def characters(self, text: str) -> None:
        if self.open[-1] is self._datum:
            self._texts[0].append(text)
        elif self._datum and self.open[-1].tag.endswith(("Label", "Label.Text")):
            self._texts[-1].append(text)

    def end(self, element: Element) -> None:
        if self._datum and self._datum is not element:
            return
        self._datum = None
        attributes, values = element.attributes, element.values
        if element.tag in ("data", "default"):
            key = attributes.get("key", "")
            texts = [text for pieces in self._texts if (text := "".join(pieces).strip())]
            value = f"labels {' and '.join(texts)}" if len(texts) > 1 else "".join(texts)
            # A node is called by its first label. Of an edge's, none is sure to be the weight.
            owner = self.open[-1]
            value = "".join(texts[:1]) if owner.tag == "node" else value
            owner.values[self.key_names.get(key, key)] = value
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

    def _declare(self, key: Element) -> None:
        own = key.attributes.get("id", "")
        name = key.attributes.get("attr.name") or key.attributes.get("yfiles.type") or own
        self.key_names[own] = name
        if "" in key.values and key.attributes.get("for", "all") in ("edge", "all"):
            self.defaults[name] = key.values[""]
