"""The parameter names of the STAR papers, such as T, s and r, and what a graph gives each."""

from functools import lru_cache
from typing import NamedTuple

from starlang.lang.names import find_name
from starlang.lang.operations import INTEGER, SLICE, TABLE, WORD, Type
from starlang.lang.tree import Procedure, Variable


@lru_cache(maxsize=256, typed=True)
def find_parameter(entry: Procedure, name: str) -> Variable | None:
    alike = _by_folded_name(entry).get(str(name).casefold(), {})
    return alike.get(find_name(str(name), alike) or "") if alike else None


@lru_cache(maxsize=8)
def _by_folded_name(entry: Procedure) -> dict[str, dict[str, Variable]]:
    found: dict[str, dict[str, Variable]] = {}
    for parameter in entry.parameters:
        found.setdefault(parameter.name.casefold(), {})[parameter.name] = parameter
    return found


class Convention(NamedTuple):
    """A name and the types under which a parameter asks for something."""

    name: str
    types: tuple[Type, ...] = (INTEGER,)

    def of(self, entry: Procedure) -> Variable | None:
        """The entry's parameter of this name and type, if there is one."""
        parameter = find_parameter(entry, self.name)
        return parameter if parameter and parameter.type in self.types else None


SOURCE, TARGET = Convention("s"), Convention("f")
VERTEX_COUNT, ARC_COUNT, FIELD_WIDTH = Convention("n"), Convention("m"), Convention("r")
INFINITY, UNIT = Convention("inf", (WORD, INTEGER)), Convention("one", (WORD,))
MATRIX, DISTANCES, ROUTE = (Convention(name, (TABLE,)) for name in ("T", "D", "RES"))
TAILS, HEADS, WEIGHTS = (Convention(name, (TABLE,)) for name in ("LEFT", "RIGHT", "WEIGHT"))
TRANSPOSE, VERTEX_CODES = Convention("Cost", (TABLE,)), Convention("code", (TABLE,))
LIVE = Convention("live", (SLICE,))
OTHER_WIDTH = Convention("h")
"""Many papers' name for r."""


def is_the_width(entry: Procedure, name: str) -> bool:
    """Whether `--set r=8` names no parameter. It does not mean a table R, as papers have."""
    r = find_parameter(entry, FIELD_WIDTH.name)
    return name == FIELD_WIDTH.name and (r is None or (r.name != name and r.type is not INTEGER))


GRAPH_TABLES = {"matrix": [MATRIX], "adjacency": [MATRIX], "arcs": [TAILS, HEADS]}
"""The parameters that hold the graph, in each layout."""

_SCALARS = [SOURCE, TARGET, VERTEX_COUNT, FIELD_WIDTH, INFINITY, UNIT]
GRAPH_OFFERS = {
    "matrix": [MATRIX, *_SCALARS],
    "adjacency": [MATRIX, *_SCALARS],
    "arcs": [TAILS, HEADS, WEIGHTS, ARC_COUNT, *_SCALARS],
}
"""For each layout, the parameters that a graph always fills."""

_ENDS_AS_WORDS = [end._replace(types=(WORD,)) for end in (SOURCE, TARGET)]
OPTIONAL_OFFERS = {
    "matrix": [TRANSPOSE, ARC_COUNT, *_ENDS_AS_WORDS],
    "adjacency": [ARC_COUNT, *_ENDS_AS_WORDS],
    "arcs": [VERTEX_CODES, LIVE, *_ENDS_AS_WORDS],
}
"""Those that it fills only if they are inputs and not set, since a program may mean its own."""

ABOUT_VERTICES = {each.name for each in (SOURCE, TARGET, TAILS, HEADS, VERTEX_CODES)}
ABOUT_WEIGHTS = {each.name for each in (MATRIX, TRANSPOSE, WEIGHTS, INFINITY, UNIT)}
