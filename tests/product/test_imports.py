"""Imports point one way, and a small run loads nothing heavy."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import starlang

PACKAGE = Path(starlang.__file__).parent

# Single modules at the top of the package, such as errors and result, are the base.
BASE = "base"
MAY_IMPORT = {
    BASE: set(),
    "data": {BASE},
    "lang": {BASE, "errors", "data"},
    "machine": {"errors"},
    "engines": {BASE, "lang", "machine"},
    "graphs": {BASE, "data", "lang", "machine"},
    "host": {BASE, "graphs"},
    "report": {BASE},
    "runner": {BASE, "data", "lang", "machine", "engines", "graphs", "host"},
    "study": {BASE, "lang", "machine", "engines", "graphs", "host", "runner", "report"},
    "cli": {BASE, "lang", "engines", "graphs", "host", "runner", "report", "study"},
}
EXCEPTIONS = {
    ("result.py", "report"),  # a result displays itself, in a notebook or a shell
    ("runner/run.py", "study"),  # run(profile=True)
    ("report/lexer.py", "lang"),  # the names of the operations, to colour them
}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("starlang."))


def layer(part):
    return part if (PACKAGE / part).is_dir() else BASE


def test_the_layers_have_no_cycle():
    order = list(TopologicalSorter(MAY_IMPORT).static_order())
    assert order.index("lang") < order.index("engines") < order.index("cli")


def test_each_layer_imports_only_those_below_it():
    breaches = set()
    for path in PACKAGE.rglob("*.py"):
        name = path.relative_to(PACKAGE)
        own = layer(name.parts[0])
        if name.parts[0] not in ("__init__.py", "__main__.py"):
            allowed = {own, *MAY_IMPORT[own]}
            parts = [part for part in imported_parts(path) if not {part, layer(part)} & allowed]
            breaches |= {(name.as_posix(), part) for part in parts}
    assert breaches == EXCEPTIONS


def test_a_small_run_loads_nothing_heavy(tmp_path):
    script = (
        "import sys; from starlang.cli.main import execute\n"
        "assert execute(['run', 'dijkstra.star']) == 0; print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path
    )
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "starlang.engines.interpreter" in loaded
    heavy = {"numba", "scipy", "networkx", "simpy", "matplotlib", "llvmlite", "rich", "pygments"}
    assert not loaded & (heavy | {"starlang.host", "starlang.study", "mpi4py"})


def test_the_public_names():
    names = ["Algebra", "Graph", "Result", "StarError", "read_graph", "run", "solve", "trace"]
    assert starlang.__all__ == names
    assert [getattr(starlang, name).__name__ for name in names] == names
