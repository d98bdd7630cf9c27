"""The names that a bound on a STAR program may use, with their values in one run."""

from collections.abc import Mapping

from starlang.binding.bind import Binding


def bound_names(binding: Binding, outputs: Mapping[str, object], **stated: int) -> dict[str, int]:
    """The integer inputs and outputs, the binding's sizes, and those that the caller states.

    On a graph, n and m count its vertices and arcs, and k is another name for r.
    """
    names = {name: value for name, value in outputs.items() if type(value) is int} | binding.sizes
    if binding.layout:
        graph = binding.layout.graph
        names |= {"k": binding.sizes.get("k", names["r"]), "n": len(graph), "m": graph.arc_count}
    return names | stated
