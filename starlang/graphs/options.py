"""The options that say which graph to read, and how."""

from dataclasses import dataclass
from typing import Annotated, Any

from starlang.base.options import flag

GraphFile = Annotated[Any, flag("--graph", "FILE", "The graph to work on; - is standard input.")]
SourceVertex = Annotated[
    object, flag("--source", "V", "The vertex to start from. Default: the first.")
]
TargetVertex = Annotated[object, flag("--target", "V", "The vertex to reach.")]
MaxMemory = Annotated[
    int | str | None,
    flag("--max-memory", "SIZE", "Such as 512M or 4G. Default: half the machine's."),
]

_SECTION = "Reading the graph"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Reading:
    """False and None mean that an option is not given."""

    undirected: Annotated[
        bool, flag("--undirected", None, "Each arc goes both ways.", _SECTION)
    ] = False
    directed: Annotated[bool, flag("--directed", None, "Each arc goes one way.", _SECTION)] = False
    ends: Annotated[
        str | tuple[str | int, str | int] | None,
        flag("--ends", "FROM,TO", "The columns of tails and heads, by name or number.", _SECTION),
    ] = None
    weight: Annotated[
        str | int | None,
        flag("--weight", "COLUMN", "The column or attribute of weights.", _SECTION),
    ] = None
    unweighted: Annotated[bool, flag("--unweighted", None, "Each arc weighs 1.", _SECTION)] = False
    zeros: Annotated[
        str | None, flag("--zeros", "weights|absent", "What a dense matrix's zeros are.", _SECTION)
    ] = None
    encoding: Annotated[
        str | None,
        flag("--encoding", "NAME", "The text encoding of the graph, or else of --data.", _SECTION),
    ] = None
    graph_format: Annotated[
        str | None,
        flag(
            "--graph-format",
            "NAME",
            "Such as arcs, matrix or dimacs. Default: by content.",
            _SECTION,
        ),
    ] = None

    def reading_options(self) -> dict[str, Any]:
        """Those of these options that are given. A subclass's own are left out."""
        options = {name: getattr(self, name) for name in Reading.__annotations__}
        return {
            name: value
            for name, value in options.items()
            if value is not None and value is not False
        }
