"""`read_graph`: from a file or a Python object to a Graph."""

import csv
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
    if hasattr(graph, "__arrow_c_stream__") or hasattr(graph, "iloc"):
        from starlang.graphs.readers.dataframes import read_dataframe

        return finish(read_dataframe(graph, source), source)
    from starlang.graphs.readers.objects import read_object

    return finish(read_object(graph, source), source)


def _checked(reading: Reading) -> dict[str, Any]:
    """The options that are given, once they are known to make sense together."""
    given = reading.reading_options()
    if "weight" in given:
        given["weight"] = str(given["weight"])
    if "ends" in given:
        given["ends"] = _two_names(given["ends"])
    for one, other in (("directed", "undirected"), ("weight", "unweighted")):
        if given.get(one) and given.get(other):
            raise InputError(f"give --{one} or --{other}, not both")
    if given.get("zeros") not in (None, "weights", "absent"):
        raise unknown_choice("reading of --zeros", given["zeros"], ("weights", "absent"))
    return given


def _two_names(ends: Any) -> tuple[str, str]:
    """From "FROM,TO", in which a name that holds a comma goes in double quotes, or from a pair."""
    if isinstance(ends, str):
        ends = next(csv.reader([" ".join(ends.splitlines())[:10_000]], skipinitialspace=True))
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError("--ends takes two columns, by name or by number from 1, such as from,to")
    return str(ends[0]).strip(), str(ends[1]).strip()
