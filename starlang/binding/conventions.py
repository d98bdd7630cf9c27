"""The names that the STAR papers give their parameters, and so what an entry asks for by each."""

from typing import NamedTuple

from starlang.lang.names import find_name
from starlang.lang.operations import INTEGER, TABLE, WORD, Type
from starlang.lang.tree import Procedure, Variable


def find_parameter(entry: Procedure, name: str) -> Variable | None:
    parameters = {parameter.name: parameter for parameter in entry.parameters}
    return parameters.get(find_name(str(name), parameters) or "")


class Convention(NamedTuple):
    name: str
    types: tuple[Type, ...] = (INTEGER,)

    def of(self, entry: Procedure) -> Variable | None:
        """The parameter that follows it, if there is one."""
        parameter = find_parameter(entry, self.name)
        return parameter if parameter and parameter.type in self.types else None


SOURCE, TARGET = Convention("s"), Convention("f")
VERTEX_COUNT, ARC_COUNT, FIELD_WIDTH = Convention("n"), Convention("m"), Convention("r")
INFINITY, UNIT = Convention("inf", (WORD, INTEGER)), Convention("one", (WORD,))
MATRIX, DISTANCES, ROUTE = (Convention(name, (TABLE,)) for name in ("T", "D", "RES"))

GRAPH_TABLES = {
    "matrix": [MATRIX],
    "adjacency": [MATRIX],
    "arcs": [Convention(name, (TABLE,)) for name in ("LEFT", "RIGHT", "WEIGHT")],
}
"""The parameters that hold the graph, in each layout."""
