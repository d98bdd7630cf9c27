"""Suggest bundled programs for a graph that the chosen one cannot take."""

from collections.abc import Callable

from starlang.binding.graph.weight_codes import NegativeArcError
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.directives import interface_of
from starlang.binding.request import EVERY_SOURCE, Request
from starlang.lang.loading import bundled_programs, load_program


def suggestion_for(error: Exception, request: Request, interface: Interface) -> str:
    """What to do about a graph that has a negative arc, or is too large."""
    if isinstance(error, NegativeArcError):
        return _instead(interface, lambda other: other.weights == "signed")
    if instead := _instead(interface, lambda other: other.layout == "arcs" != interface.layout):
        return f"{instead} For a sparse graph, a list of arcs is far smaller than a matrix."
    if interface.problem == "all-pairs" or str(request.source) == EVERY_SOURCE:
        return "Run a single-source program instead, for each --source that you need."
    return "`starlang solve` keeps no bit tables, and may need less."


def _instead(interface: Interface, suits: Callable[[Interface], bool]) -> str:
    """A sentence that offers the bundled programs which answer the same question and suit."""
    problem = "single-source" if interface.problem in (None, "path") else interface.problem
    quantities = {interface.quantity, "distance"}
    names = []
    for path in bundled_programs().values():
        other = interface_of(load_program(path))
        is_alike = other.problem == problem and other.quantity in quantities
        if is_alike and other.needs_only_a_graph and suits(other):
            names.append(path.name)
    return f"Use {' or '.join(names)} instead." if names else ""
