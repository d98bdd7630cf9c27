import numpy as np
import pytest

import starlang

OWN_ALGEBRA = starlang.Algebra(name="own", join=min, product=max, zero=9, unit=0)


@pytest.mark.parametrize(
    ("function", "first", "keywords", "message"),
    [
        ("run", None, {}, "program must be a name, a path or a Program"),
        ("run", b"dijkstra", {}, "program must be a name, a path or a Program"),
        ("run", "dijkstra", {"entry": 1}, "entry must be a string"),
        ("run", "dijkstra", {"engine": None}, "engine must be a string"),
        ("run", "dijkstra", {"inputs": np.zeros(2)}, "inputs must be a mapping"),
        ("run", "dijkstra", {"raw": "no"}, "raw must be True or False"),
        ("run", "jordan", {"algebra": OWN_ALGEBRA}, "a name or a .star file"),
        ("run", "dijkstra", {"sorce": 1}, "unknown keyword 'sorce'"),
        ("trace", "dijkstra", {"entry": []}, "entry must be a string"),
        ("solve", [], {}, "algorithm must be a string"),
        ("solve", "jordan", {"machine": []}, "machine must be a string"),
        ("read_graph", [[0, 1], [1, 0]], {"undirected": "false"}, "must be True or False"),
    ],
)
def test_a_wrong_type_is_our_error(function, first, keywords, message):
    with pytest.raises(starlang.StarError, match=message):
        getattr(starlang, function)(first, **keywords)


COUNT = "procedure Count(X: slice; var k: integer); begin k := NUMB(X) end;"


def test_a_program_from_text_is_checked_once(monkeypatch):
    program = starlang.Program(COUNT)
    monkeypatch.setattr("starlang.lang.program.load_text", None)
    for bits in ("101", "1111"):
        assert starlang.run(program, inputs={"X": bits}).outputs == {"k": bits.count("1")}
    assert starlang.trace(program, inputs={"X": "1"}).frames


def test_a_faulty_program_is_refused_as_it_is_made():
    with pytest.raises(starlang.StarError, match="<program>:1:"):
        starlang.Program(COUNT.replace("NUMB", "NUMBER"))
    with pytest.raises(starlang.StarError, match=r"give Program\(text\)"):
        starlang.run(f"{COUNT}\n")


def test_messages_name_keywords_and_leave_source_alone():
    with pytest.raises(starlang.StarError) as caught:
        starlang.run(starlang.Program(f"{COUNT} // --set X"))
    assert 'inputs={"X": "0110"}' in str(caught.value)
    assert str(caught.value).count("--set") == 1
    notes = starlang.run("dijkstra").notes
    assert notes == ["running on the sample, ten_vertices.gr; give your own graph with graph=FILE"]


def test_slips_of_the_hand_get_advice():
    for call, advice in [
        (lambda: starlang.run("dijkstra", [[0]]), "only program goes by its place"),
        (lambda: starlang.run("sort", set={"T": [1]}), "Did you mean 'inputs'"),
        (lambda: starlang.run("sort", inputs={"T": [1]}, pes=np.array(3)), "not the ndarray '3'"),
    ]:
        with pytest.raises(starlang.StarError, match=advice):
            call()


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_a_numpy_matrix_is_a_table():
    result = starlang.run("sort", inputs={"T": np.matrix([[2], [1]])})
    assert result.outputs["Sorted"] == ["01", "10"]
