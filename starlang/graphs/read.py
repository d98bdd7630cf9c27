"""`read_graph`: from a file or a Python object to a Graph."""

import os
from typing import Any

from starlang.base.errors import InputError, unknown_choice
from starlang.graphs.graph import Graph
from starlang.graphs.options import Reading
from starlang.graphs.readers.draft import finish, reinterpret
from starlang.graphs.readers.intake import GraphIntake


def read_graph(graph: Any, reading: Reading, budget: int) -> Graph:
    source = GraphIntake("the graph", budget, **_checked(reading))
    if isinstance(graph, str | os.PathLike):
        from starlang.graphs.readers.formats import read_file

        return finish(read_file(os.fsdecode(graph), source), source)
    if source.encoding or source.graph_format:
        raise InputError("encoding and graph_format apply only to a graph in a file")
    if isinstance(graph, Graph):
        return reinterpret(graph, source)
    from starlang.graphs.readers.objects import read_object

    return finish(read_object(graph, source), source)


def _checked(reading: Reading) -> dict[str, Any]:
    """The options that are given, once they are known to make sense together."""
    given = reading.reading_options()
    if "weight" in given:
        given["weight"] = str(given["weight"])
    for one, other in (("directed", "undirected"), ("weight", "unweighted")):
        if given.get(one) and given.get(other):
            raise InputError(f"give --{one} or --{other}, not both")
    if given.get("zeros") not in (None, "weights", "absent"):
        raise unknown_choice("reading of --zeros", given["zeros"], ("weights", "absent"))
    return given
