"""Match the entry's parameters to what a graph offers, by their names and by `--bind`."""

from collections.abc import Iterable, Set

from starlang.base.errors import InputError, did_you_mean
from starlang.binding.interface.conventions import (
    FIELD_WIDTH,
    GRAPH_OFFERS,
    OPTIONAL_OFFERS,
    OTHER_WIDTH,
    Convention,
    find_parameter,
)
from starlang.binding.request import Request
from starlang.lang.names import find_name
from starlang.lang.operations import INTEGER, TABLE, WORD
from starlang.lang.tree import Procedure, Role, Variable


def offers_of(layout: str) -> dict[str, Convention]:
    return {offer.name: offer for offer in [*OPTIONAL_OFFERS[layout], *GRAPH_OFFERS[layout]]}


def bound_names(entry: Procedure, request: Request) -> dict[Variable, list[str]]:
    """The names of the columns or offers that `--bind` gives each parameter."""
    bound: dict[Variable, list[str]] = {}
    for name, given in (request.bind or {}).items():
        parameter = find_parameter(entry, name)
        if parameter is None:
            known = [each.name for each in entry.parameters]
            advice = did_you_mean(str(name), known) or f"Its parameters are: {', '.join(known)}."
            raise InputError(f"--bind: {entry.name} has no parameter '{name}'. {advice}")
        if parameter in bound:
            raise InputError(f"--bind gives {parameter.name} twice")
        is_one = isinstance(given, str | bytes | Set) or getattr(given, "ndim", None) == 0
        names = given if isinstance(given, Iterable) and not is_one else [given]
        bound[parameter] = [str(each) for each in names]
        if not all(bound[parameter] or [""]):
            raise InputError(f"--bind {name} lacks the name of what to give it")
    return bound


def graph_offers(entry: Procedure, layout: str, request: Request) -> dict[Variable, str]:
    """The name of the offer that each parameter asks for. It may be an output of that name."""
    is_set = {find_parameter(entry, name) for name in request.settings}
    taken = {p: offer.name for offer in GRAPH_OFFERS[layout] if (p := offer.of(entry))}
    loose = {offer.of(entry): offer.name for offer in OPTIONAL_OFFERS[layout]}
    if not FIELD_WIDTH.of(entry):
        loose[OTHER_WIDTH.of(entry)] = FIELD_WIDTH.name
    taken |= {
        p: name for p, name in loose.items() if p and p.role is Role.VALUE and p not in is_set
    }
    offers = offers_of(layout)
    for parameter, names in bound_names(entry, request).items():
        taken.pop(parameter, None)
        # Beside records, only the very spelling means the graph's.
        name = find_name(names[0], offers) if request.data is None else names[0]
        if request.graph is not None and len(names) == 1 and name in offers:
            _check_type(parameter, offers[name])
            taken[parameter] = name
    return taken


def is_output(parameter: Variable) -> bool:
    """Whether it only gives a result. A `var` table may still take the graph, to change it."""
    return parameter.role is Role.REFERENCE and parameter.type is not TABLE


def _check_type(parameter: Variable, offer: Convention) -> None:
    types = (INTEGER, WORD) if {INTEGER, WORD} & {*offer.types} else offer.types
    if parameter.type not in types:
        raise InputError(
            f"--bind {parameter.name}={offer.name}: {offer.name} is {offer.types[0].noun}, "
            f"and {parameter.name} is {parameter.type.noun}"
        )
