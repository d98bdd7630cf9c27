"""Run STAR programs, and solve path problems on the parallel machines of the literature."""

from importlib import import_module
from typing import TYPE_CHECKING

from starlang.base.errors import StarError

if TYPE_CHECKING:
    from starlang.api.proving import prove
    from starlang.api.reading import read_data, read_graph
    from starlang.api.result import Result
    from starlang.api.running import run
    from starlang.api.scaling import scale
    from starlang.api.solving import solve
    from starlang.api.tracing import trace
    from starlang.graphs.graph import Graph
    from starlang.host.algebras import Algebra
    from starlang.lang.program import Program

__all__ = [
    "Algebra",
    "Graph",
    "Program",
    "Result",
    "StarError",
    "prove",
    "read_data",
    "read_graph",
    "run",
    "scale",
    "solve",
    "trace",
]

# Loaded on first use, so that each command imports only its own half of the package.
_HOMES = {
    "Algebra": "starlang.host.algebras",
    "Graph": "starlang.graphs.graph",
    "Program": "starlang.lang.program",
    "Result": "starlang.api.result",
    "prove": "starlang.api.proving",
    "read_data": "starlang.api.reading",
    "read_graph": "starlang.api.reading",
    "run": "starlang.api.running",
    "scale": "starlang.api.scaling",
    "solve": "starlang.api.solving",
    "trace": "starlang.api.tracing",
}


def load_ipython_extension(shell: object) -> None:
    """For `%load_ext starlang`."""
    import_module("starlang.tools.notebook").register(shell)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'starlang' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
