"""A small run loads nothing heavy, and the public names are few."""

import subprocess
import sys

import starlang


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
    assert not loaded & (heavy | {"starlang.host", "starlang.tools", "starlang.study", "mpi4py"})


def test_the_public_names():
    names = [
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
    assert starlang.__all__ == names
    assert [getattr(starlang, name).__name__ for name in names] == names


def test_numpy_is_loaded_only_after_its_threads_are_turned_off():
    code = "import sys, starlang.cli.main; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
