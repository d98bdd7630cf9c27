"""What a cell is likely to cost from a given state, with its loads and what it leaves undone."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from starlang.costs.instructions import COLUMN, REGISTER
from starlang.mapping.library import Form, Function, Library, Way


class Outlook(NamedTuple):
    """What lies ahead of a new value."""

    stores: tuple[int, ...]
    """If it must get a column: the ways up in which it may."""
    is_used: bool
    """Whether it is read before it has lost its register."""
    is_next: bool
    """Whether no other cell comes before that."""
    reader: tuple[Function, int] | None
    """The function that reads it, and as which input, if that is known."""
    wants: tuple[Form, ...]
    """Or else how a step may take it."""


class Situation(NamedTuple):
    forms: tuple[tuple[Form, ...], ...]
    """How each input is held."""
    lasting: tuple[bool, ...]
    """Whether each is read again."""
    outlooks: tuple[Outlook | None, ...]
    precious: tuple[str, ...]
    """The named registers that have the only copy of some other value."""


@lru_cache(maxsize=1 << 14)
def ranked(library: Library, function: Function, situation: Situation) -> list[tuple[float, Way]]:
    """The ways to compute a function, cheapest estimate first, without mirror images."""
    return rank(library, library.ways(function), situation)


def rank(library: Library, ways: Sequence[Way], situation: Situation) -> list[tuple[float, Way]]:
    forms, routes = situation.forms, library.routes
    is_absent = [all(kind == COLUMN for kind, _ in each) for each in forms]
    # Where loads land in one register, all but the last must be moved on.
    landing = library.registers and routes[COLUMN, REGISTER, 0].cost - library.reload

    @cache
    def fetch(at: int, wanted: Form) -> float:
        return min([library.move_cost(form, wanted) for form in forms[at]])

    estimates = {}
    for way in ways:
        cost = way.cost + sum(map(fetch, range(len(forms)), way.wants))
        for outlook, given in zip(situation.outlooks, way.gives, strict=True):
            cost += onward(library, outlook, given, is_bound=False)
        if landing:
            loads = sum(x[0] == REGISTER and y for x, y in zip(way.wants, is_absent, strict=True))
            cost += landing * max(0, loads - (not way.named))
        for at in way.spoils:
            if situation.lasting[at] and way.wants[at] in forms[at]:
                kind = way.wants[at][0]
                if kind == COLUMN or (COLUMN, way.wants[at][1]) not in forms[at]:
                    cost += routes[kind, COLUMN if kind == COLUMN else library.home, 0].cost
        for name in situation.precious:
            cost += routes[name, library.home, 0].cost * (name in way.named)
        estimates[id(way.cell), round(cost, 6), way.spoils] = cost, way
    return sorted(estimates.values(), key=lambda each: each[0])


@lru_cache(maxsize=1 << 14)
def onward(
    library: Library, outlook: Outlook | None, forms: tuple[Form, ...], is_bound: bool = True
) -> float:
    """What it will cost to bring a new value from these forms to its next use.

    Until a cell `is_bound`, its slot `r1` may yet be whichever register is nearest to memory.
    """
    if outlook is None:
        return 0
    home, cost = library.home, 0.0
    if outlook.stores:
        sources = list(forms)
        if not is_bound:
            sources += [
                (x, flip) for kind, flip in forms if kind == REGISTER for x in library.operand_kinds
            ]
        cost, flip = min(
            (library.move_cost(form, (COLUMN, flip)), flip)
            for form in sources
            for flip in outlook.stores
        )
        forms = (*forms, (COLUMN, flip))
    if not outlook.is_used:
        return cost
    # Other cells may overwrite a named register, so a value that must wait goes home.
    options = [(0.0, form) for form in forms if outlook.is_next or form[0] in (COLUMN, home)]
    options += [
        (library.routes[kind, home, x ^ flip].cost, (home, flip))
        for kind, x in forms
        for flip in (0, 1)
    ]
    if outlook.reader:
        usual = library.cost(outlook.reader[0])
        costs = [x + library.appetite(*outlook.reader, form) - usual for x, form in options]
    elif outlook.wants:
        costs = [x + library.move_cost(form, want) for x, form in options for want in outlook.wants]
    else:
        # The program is likely to want it the way up that it made it.
        negation = library.routes[home, home, 1].cost / 2
        costs = [
            x + flip * negation + library.reload * (kind == COLUMN) for x, (kind, flip) in options
        ]
    return cost + max(0, min(costs))
