from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

import starlang

MATRIX = np.array([[0, 4, 9], [0, 0, 3], [0, 0, 0]])
SOLVERS = [
    lambda **keywords: starlang.run("jordan.star", **keywords),
    lambda **keywords: starlang.solve("jordan", **keywords),
]


@pytest.mark.parametrize("solver", SOLVERS)
def test_arrays_match_scipy(solver):
    result, expected = solver(graph=MATRIX), floyd_warshall(MATRIX)
    assert np.array_equal(result.to_numpy(missing=np.inf), expected)
    assert np.array_equal(np.isnan(np.asarray(result)), np.isinf(expected))
    assert result.to_numpy(missing=-1).dtype == np.int64
    assert solver(graph=MATRIX / 10).to_numpy()[0].tolist() == [0, 0.4, 0.7]
    assert solver(graph=MATRIX + MATRIX.T).to_numpy().dtype == np.int64


@pytest.mark.parametrize("solver", SOLVERS)
def test_other_algebras(solver):
    reachable = solver(graph=MATRIX, algebra="reachable").to_numpy()
    assert reachable.dtype == bool
    assert np.array_equal(reachable, np.isfinite(floyd_warshall(MATRIX)))
    assert solver(graph=MATRIX, algebra="widest").to_numpy()[0].tolist() == [np.inf, 4, 9]


@pytest.mark.parametrize("weight", [2**53 + 1, 2**70 + 1])
def test_large_numbers_are_not_rounded(weight):
    array = starlang.run("floyd.star", graph=[[0, weight], [0, 0]]).to_numpy()
    assert array.tolist() == [[0, weight], [None, 0]]


def test_an_array_is_a_copy():
    result = starlang.run("dijkstra.star")
    result.to_numpy()[:] = -1
    assert result.values[0] == 0


def test_a_result_with_no_values():
    with pytest.raises(starlang.StarError, match="no values"):
        starlang.run("prim.star").to_numpy()


def test_a_result_shows_as_the_command_prints_it(cli):
    result = starlang.run("dijkstra.star", engine="interp")
    assert f"{result!r}\n" == cli("run", "dijkstra.star", "--engine", "interp").out
    assert "<tr><td>7</td><td>10</td></tr>" in result._repr_html_()


def test_a_large_result_is_abridged():
    result = starlang.solve("jordan", graph=np.ones((200, 200), int))
    assert "abridged from 200 x 200" in result._repr_html_()
    assert len(result._repr_html_()) < 20_000


@pytest.mark.parametrize("weight", ["1e-310", "5e-324", "1e-23", "3e-300"])
def test_a_tiny_weight_becomes_the_nearest_float(tmp_path, weight):
    (graph := tmp_path / "g.txt").write_text(f"a b {weight}\nc a {weight}\n")
    for solver in (starlang.run, starlang.solve):
        array = solver("dijkstra", graph=graph).to_numpy(missing=-1)
        assert (array.dtype, array.tolist()) == (float, [0, float(weight), -1])


def test_a_number_beyond_floats_keeps_its_digits(tmp_path):
    for weight in ("1e-330", f"{10**320}.5"):
        (graph := tmp_path / "g.txt").write_text(f"a b {weight}\n")
        array = starlang.solve("dijkstra", graph=graph).to_numpy()
        assert (array.dtype, Fraction(str(array[1]))) == (object, Fraction(weight))
        thirds = starlang.Algebra(
            join=min, product=max, zero=10**400, unit=0, arc=lambda u, v, w: w / 3 + w
        )
        shown = starlang.solve("floyd", graph=graph, algebra=thirds).values[0][1]
        assert Fraction(str(shown)) == Fraction(weight) * 4 / 3
