"""GEXF 1.1 to 1.3, the format of Gephi. Nested nodes are flattened, and time is ignored."""

from starlang.data.numbers import is_number, natural_number
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.formats.markup import Element, MarkupReader
from starlang.graphs.readers.intake import GraphIntake

_TWO_WAY = {"directed": False, "undirected": True, "mutual": True}
# Gephi once wrote "mixed", and then a type on each edge.
_DEFAULT_TWO_WAY = _TWO_WAY | {"mixed": True}
_TIMES = frozenset(["start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"])


def read(intake: GraphIntake) -> Draft:
    reader = _Reader(intake)
    graph = reader.parse()
    if reader.has_times:
        intake.warn("its nodes or edges come and go in time. All are read as present.")
    if reader.has_weights:
        # The specification's default, which Gephi leaves out.
        reader.defaults.setdefault("weight", "1")
    elif reader.has_numbered_labels and intake.weight is None and not intake.unweighted:
        intake.remark(
            "its edges' labels are not read as weights. If they are, give --weight label."
        )
    return reader.builder.draft(reader.kind, graph.two_way, reader.defaults)


class _Reader(MarkupReader):
    kind = "GEXF"
    has_times = has_weights = has_numbered_labels = False

    def start(self, element: Element) -> None:
        tag, attributes, (owner, parent) = element.tag, element.attributes, self.open[-2:]
        if tag in ("node", "edge", "spell", "slice") and not _TIMES.isdisjoint(attributes):
            self.has_times = True
        if tag == "graph":
            self.begin_graph(element)
            element.two_way = self.choice(attributes, "defaultedgetype", _DEFAULT_TWO_WAY, True)
        elif tag == "node":
            parent.children += 1
            self.builder.add_vertex(element.line, attributes.get("id"), attributes.get("label", ""))
        elif tag == "attribute" and parent.attributes.get("class") == "edge":
            self.key_names[attributes.get("id", "")] = _title(attributes)
        elif tag == "attvalue" and owner.tag == "edge":
            key = attributes.get("for", attributes.get("id", ""))
            title, value = self.key_names.get(key, key), attributes.get("value", "")
            # A value that changes with time is no one number.
            earlier = owner.values.setdefault(title, value)
            owner.values[title] = value if earlier == value else f"{earlier[:60]}, then {value}"

    def characters(self, text: str) -> None:
        group, attribute, element = self.open[-3:]
        if element.tag == "default" and group.attributes.get("class") == "edge" and text.strip():
            self.defaults[_title(attribute.attributes)] = text.strip()

    def end(self, element: Element) -> None:
        attributes = element.attributes
        if element.tag == "edge":
            self.open[-1].children += 1
            # A label is a name, such as a road's number, and is a weight only on request.
            names = ("weight", "label") if self.intake.weight is not None else ("weight",)
            own = {name: attributes[name] for name in names if name in attributes}
            self.has_numbered_labels |= is_number(attributes.get("label", ""))
            self.has_weights |= "weight" in own
            two_way = self.choice(attributes, "type", _TWO_WAY, (self.graph or element).two_way)
            tail, head = attributes.get("source"), attributes.get("target")
            self.builder.add_arc(element.line, tail, head, own | element.values, two_way)
        elif element.tag in ("nodes", "edges") and "count" in attributes:
            count = natural_number(attributes["count"]) or element.children
            self.intake.check_count(count, element.children, element.tag[:-1])


def _title(attributes: dict[str, str]) -> str:
    title = attributes.get("title") or attributes.get("id", "")
    return "weight" if title.lower() == "weight" else title
