"""`read_graph` and `read_data`."""

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Annotated, Any

from starlang.api.wording import speaking_python
from starlang.base.memory import memory_budget
from starlang.base.options import flag, taking
from starlang.binding.request import MissingTexts
from starlang.graphs import read
from starlang.graphs.graph import Graph
from starlang.graphs.options import MaxMemory, Reading

if TYPE_CHECKING:
    from starlang.data.records import Records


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


@dataclass(frozen=True)
class _DataRequest:
    data: Any
    _: KW_ONLY
    sheet: Annotated[str | int | None, flag("--sheet", "NAME", "")] = None
    encoding: Annotated[str | None, flag("--encoding", "NAME", "")] = None
    missing: MissingTexts = None
    max_memory: MaxMemory = None


@taking(_DataRequest)
def read_data(request: _DataRequest) -> "Records":
    """Read records once, to give them to any number of runs, which keep the columns that they pack.

    `data` is a path, a pandas or Polars DataFrame, an Arrow table, a NumPy array or a dict of
    arrays. Arrays are not copied: do not change them while the records are in use.
    """
    from starlang.data.records import read_records

    with speaking_python(_DataRequest):
        budget = memory_budget(request.max_memory)
        return read_records(
            request.data,
            sheet=request.sheet,
            encoding=request.encoding,
            max_memory=budget,
            has_encoding_flag=True,
            missing=request.missing,
        )
