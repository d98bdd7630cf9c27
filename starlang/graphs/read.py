"""`read_graph`: from a file or a Python object to a Graph."""

import os
from typing import Any, TypedDict, Unpack

from starlang.errors import InputError, unknown_choice
from starlang.graphs.graph import Graph
from starlang.graphs.readers.draft import finish, reinterpret
from starlang.graphs.readers.intake import GraphIntake
from starlang.keywords import checking_types
from starlang.memory import memory_budget


class ReadOptions(TypedDict, total=False):
    """How to read a graph. False and None mean that the option is not given."""

    undirected: bool
    directed: bool
    weight: str | None
    unweighted: bool
    zeros: str | None
    encoding: str | None
    graph_format: str | None


@checking_types
def read_graph(
    graph: Any, *, max_memory: int | str | None = None, **options: Unpack[ReadOptions]
) -> Graph:
    """Read a graph once, to give it to `run` or `solve` any number of times.

    `graph` is a path, "-" for standard input, a NumPy matrix or a list of its rows, a SciPy
    sparse matrix, a NetworkX graph or a Graph. The keywords are the command line's reading flags.
    An integer NumPy matrix is not copied: do not change it while the Graph is in use.
    """
    source = GraphIntake("the graph", memory_budget(max_memory), **_checked(options))
    if isinstance(graph, str | os.PathLike):
        from starlang.graphs.readers.formats import read_file

        return finish(read_file(os.fsdecode(graph), source), source)
    if source.encoding or source.graph_format:
        raise InputError("encoding and graph_format apply only to a graph in a file")
    if isinstance(graph, Graph):
        return reinterpret(graph, source)
    from starlang.graphs.readers.objects import read_object

    return finish(read_object(graph, source), source)


def _checked(options: ReadOptions) -> dict[str, Any]:
    """The options that are given, once they are known to make sense together."""
    kinds = ReadOptions.__annotations__
    given: dict[str, Any] = {}
    for key, value in options.items():
        if key not in kinds:
            raise unknown_choice("keyword", key, kinds)
        if value is not None and value is not False:
            given[key] = bool(value) if kinds[key] is bool else str(value)
    for one, other in (("directed", "undirected"), ("weight", "unweighted")):
        if given.get(one) and given.get(other):
            raise InputError(f"give --{one} or --{other}, not both")
    if given.get("zeros") not in (None, "weights", "absent"):
        raise unknown_choice("reading of --zeros", given["zeros"], ("weights", "absent"))
    return given
