"""Which parameters share a code."""

from typing import NamedTuple

from starlang.binding.interface.conventions import ABOUT_VERTICES, ABOUT_WEIGHTS
from starlang.binding.interface.declarations import Interface

_SHARED = ("text", "vertex", "weight", "record")
_KIND_OF_RESULT = {"values": "weight", "all-pairs": "weight", "predecessors": "vertex"}


class CodeGroup(NamedTuple):
    """All the parameters that have one code."""

    kind: str | None
    """None if it follows from the content."""
    head: str = ""
    """The one that the others are like. There is only one family of text, or of weights."""
    factors: tuple["CodeGroup", ...] = ()
    """Those of a product."""

    @property
    def stated_kind(self) -> str | None:
        """None if the content decides, as it does for whatever is only compared."""
        return None if self.kind == "comparable" else self.kind


def code_groups_of(interface: Interface, has_graph: bool) -> dict[str, CodeGroup]:
    """For each parameter that a directive or the graph speaks of."""
    given: dict[str, str] = {}
    if has_graph:
        given = {
            name: _KIND_OF_RESULT[result]
            for result, name in interface.results.items()
            if result in _KIND_OF_RESULT
        }
        for parameter, offer in interface.takers.items():
            if offer in ABOUT_VERTICES:
                given[parameter.name] = "vertex"
            elif offer in ABOUT_WEIGHTS and (offer, interface.layout) != ("T", "adjacency"):
                given[parameter.name] = "weight"
    found: dict[str, CodeGroup] = {}

    def family(name: str) -> CodeGroup:
        if name not in found:
            kind, like = interface.codes.get(name, (given.get(name), ()))
            models = [family(model) for model in like]
            factors = tuple(factor for model in models for factor in model.factors or (model,))
            if len(models) == 1:
                found[name] = models[0]
            else:
                found[name] = CodeGroup(kind, "" if kind in _SHARED else name, factors)
        return found[name]

    for name in (*interface.codes, *given):
        family(name)
    return found
