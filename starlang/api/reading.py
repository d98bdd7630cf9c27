"""`read_graph`."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from starlang.api.wording import speaking_python
from starlang.base.memory import memory_budget
from starlang.base.options import taking
from starlang.graphs import read
from starlang.graphs.graph import Graph
from starlang.graphs.options import MaxMemory, Reading


@dataclass(frozen=True)
class _GraphRequest(Reading):
    graph: Any
    _: KW_ONLY
    max_memory: MaxMemory = None


@taking(_GraphRequest)
def read_graph(request: _GraphRequest) -> Graph:
    """Read a graph once, to give it to `run` or `solve` any number of times.

    `graph` is a path, "-" for standard input, a NumPy matrix or a list of its rows, a SciPy
    sparse matrix, a NetworkX graph or a Graph. The keywords are the command line's reading flags.
    An integer NumPy matrix is not copied: do not change it while the Graph is in use.
    """
    with speaking_python(_GraphRequest):
        return read.read_graph(request.graph, request, memory_budget(request.max_memory))
