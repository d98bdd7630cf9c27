"""Which bundled programs to offer for a graph that this one cannot take."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from starlang.base.errors import InputError
from starlang.binding.graph.layout import TooLargeError
from starlang.binding.graph.weights import NegativeArcError
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.directives import interface_of
from starlang.binding.request import EVERY_SOURCE, Request
from starlang.lang.loading import bundled_programs, load_program


@contextmanager
def offering_alternatives(request: Request, interface: Interface) -> Iterator[None]:
    try:
        yield
    except NegativeArcError as error:
        instead = _instead(interface, lambda other: other.weights == "signed")
        raise InputError(f"{error} {instead}".rstrip()) from None
    except TooLargeError as error:
        instead = _instead(interface, lambda other: other.layout == "arcs" != interface.layout)
        if instead:
            instead += " For a sparse graph, a list of arcs is far smaller than a matrix."
        elif interface.problem == "all-pairs" or str(request.source) == EVERY_SOURCE:
            instead = "Run a single-source program instead, for each --source that you need."
        else:
            instead = "`starlang solve` keeps no bit tables, and may need less."
        raise InputError(f"{error} {instead}") from None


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
