"""Group the parameters that share a code: by `like`, or as text, vertices or weights."""

from typing import NamedTuple

from starlang.binding.interface.conventions import ABOUT_VERTICES, ABOUT_WEIGHTS
from starlang.binding.interface.declarations import DeclaredCode, Interface
from starlang.lang.operations import Sign
from starlang.results.codes import CodeKind

_KIND_OF_RESULT = {
    "values": CodeKind.WEIGHT,
    "all-pairs": CodeKind.WEIGHT,
    "predecessors": CodeKind.VERTEX,
}


class CodeGroup(NamedTuple):
    """All the parameters that have one code."""

    kind: CodeKind | None
    """None if it follows from the content."""
    head: str = ""
    """The one that the others are `like`. Empty for text, vertices, weights and records."""
    factors: tuple["CodeGroup", ...] = ()
    """Those of a product."""
    is_comparable: bool = False
    takes_bits: bool = False
    is_signed: bool = False
    """Whether its head is declared `signed`."""


def code_groups_of(interface: Interface, has_graph: bool) -> dict[str, CodeGroup]:
    """The group of each parameter whose code a directive, its type or the graph decides."""
    given: dict[str, CodeKind] = {}
    if has_graph:
        given = {
            name: _KIND_OF_RESULT[result]
            for result, name in interface.results.items()
            if result in _KIND_OF_RESULT
        }
        for parameter, offer in interface.graph_offers.items():
            if offer in ABOUT_VERTICES:
                given[parameter.name] = CodeKind.VERTEX
            elif offer in ABOUT_WEIGHTS and (offer, interface.layout) != ("T", "adjacency"):
                given[parameter.name] = CodeKind.WEIGHT
    signs = {slot.name: slot.sign for slot in interface.entry.slots if slot.sign}
    found: dict[str, CodeGroup] = {}

    def group(name: str) -> CodeGroup:
        if name not in found:
            kind, like, is_comparable, takes_bits = interface.codes.get(
                name, DeclaredCode(given.get(name))
            )
            models = [group(model) for model in like]
            factors = tuple(factor for model in models for factor in model.factors or (model,))
            if len(models) == 1:
                found[name] = models[0]
            else:
                is_shared = kind and (kind.is_borrowed or kind is CodeKind.TEXT)
                head = "" if is_shared else name
                is_signed = signs.get(head) is Sign.SIGNED
                found[name] = CodeGroup(kind, head, factors, is_comparable, takes_bits, is_signed)
        return found[name]

    for name in (*interface.codes, *given, *signs):
        group(name)
    return found
