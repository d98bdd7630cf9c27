"""An algorithm is one file and one row."""

import sys

import pytest

import starlang
from starlang.base.errors import InputError
from starlang.host import algorithms
from starlang.host.catalog import ALGORITHMS, MESSAGE_PASSING, Algorithm
from starlang.host.estimates import estimate_seconds
from tests.host.oracles import chain, closure, graph_of, random_graph
from tests.host.processes import finish

TOY = """
from starlang.host.instance import Solution, Traits

TRAITS = Traits(
    options=("seed",),
    refuses="improving arcs",
    weak=True,
    seconds=lambda it: 7 * it.n,
    bytes=lambda it: it.n << 20,
    leaner="Toys are large.",
)


def solve(machine, it):
    return Solution(*machine.run(close, [(it.labelling.matrix(),)]))


async def close(process, matrix):
    process.kernels.close(matrix)
    return matrix
"""


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (tmp_path / "all_alone.py").write_text(TOY)
    monkeypatch.setattr(algorithms, "__path__", [*algorithms.__path__, str(tmp_path)])
    row = Algorithm("all-alone", "all-pairs", MESSAGE_PASSING, "a toy")
    monkeypatch.setitem(ALGORITHMS, row.name, row)
    yield row.name
    del sys.modules[row.module]


def test_a_new_algorithm_is_listed_run_and_scaled(toy, cli):
    assert "a toy" in cli("list").out
    graph = random_graph("widest", 0)
    for kind in ("strong", "weak"):
        result = starlang.solve(toy, graph=graph, algebra="widest", closure=kind)
        assert result.values == closure(graph, "widest", kind == "weak")
    assert cli("scale", toy, "--sizes", "4,8").status == 0


def test_a_new_algorithms_traits_are_heeded(toy):
    notes = starlang.solve(toy, graph=chain(20), procs=1, seed=1, block=2).notes
    assert notes == [
        "block= has no effect on all-alone",
        "warning: this simulation may take about 2 minutes. "
        'It would end sooner with machine="mpi".',
    ]
    assert estimate_seconds(toy, chain(3)) == 21
    with pytest.raises(InputError, match="Toys are large"):
        starlang.solve(toy, graph=chain(20), max_memory="10M")
    with pytest.raises(InputError, match="wrong with a negative weight"):
        starlang.solve(toy, graph=graph_of(2, [(0, 1, -1)]))


def test_the_catalog_loads_no_algorithm():
    done = finish(sys.executable, "-c", "import sys, starlang.host.catalog; print(*sys.modules)")
    loaded = set(done.stdout.split())
    assert "starlang.host.catalog" in loaded
    assert not loaded & {"numba", "simpy", "starlang.host.algorithms", "starlang.host.algebras"}
