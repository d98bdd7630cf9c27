"""Signs that the library would misread, words given by value, and advice that must not be given."""

import numpy as np
import pytest
from PIL import Image

import starlang
from starlang.base.feedback import collecting_notes


def run(program, **keywords):
    with collecting_notes() as notes:
        result = starlang.run(starlang.Program(program) if " " in program else program, **keywords)
    return result, "\n".join(notes)


def calling(statement, codes="", inputs="A: table"):
    return f"""{codes} uses arithmetic, vectors;
    procedure P({inputs}; var F: table; var Z: slice);
    var X: slice; G: table; begin SET(X); {statement} end;"""


SIGNED = "{$code A signed} {$code F like A}"


@pytest.mark.parametrize(
    "call",
    ["MULC(A, X, '11', F)", "SATURATED_ADDC(A, X, '001', F)", "SUBTC(A, X, '001', F)",
     "SUBTV(A, A, X, F)", "FIELD_SETMIN(A, A, 1, X, Z)"],
)  # fmt: skip
def test_a_negative_row_in_unsigned_arithmetic_is_named(call):
    program = calling(call, SIGNED).replace("vectors", "vectors, fields")
    said = f"A has negative numbers, which {call.split('(')[0]} takes for large"
    assert said in run(program, inputs={"A": [-1, 2, 3]}, pes=3)[1]
    assert "negative numbers" not in run(program, inputs={"A": [1, 2, 3]}, pes=3)[1]


def test_a_negative_word_and_an_ordered_factor_are_named():
    less = calling("LESS(A, X, v, Z)", "{$code A signed} {$code v like A}", "A: table; v: word")
    assert "v has negative numbers, which LESS" in run(less, inputs={"A": [1, 2], "v": -1})[1]
    times = calling("MULC(A, X, '11', F)", "{$code A ordered}")
    assert "constant too, which MULC" in run(times, inputs={"A": [-1, 2]})[1]


@pytest.mark.parametrize(
    ("call", "codes", "rows", "said"),
    [
        ("ABSV(A, X, F)", SIGNED, [-8, 3], "ABSV gives unsigned rows"),
        ("ADDV(A, A, X, F)", SIGNED, [3, 1], "ADDV gives unsigned rows"),
        ("TNOT(A, G); WIDE_SUBTV(G, A, X, F)", "{$code F like A}", [0.3], "gives signed rows"),
    ],
)
def test_an_output_whose_code_misreads_its_sign_is_named(call, codes, rows, said):
    program = calling(call, codes).replace("vectors", "vectors, tables")
    assert said in run(program, data={"a": rows})[1]


@pytest.mark.parametrize(
    ("call", "codes", "rows"),
    [
        ("ABSV(A, X, F)", "{$code A signed}", [-8, 3]),
        ("ABSV(A, X, F)", SIGNED, [-7, 3]),
        ("ABSV(A, X, G); WIDEN(G, SIZE(G) + 1, F)", SIGNED, [-8, 3]),
    ],
)
def test_an_absolute_value_that_is_right_gets_no_advice(call, codes, rows):
    result, notes = run(calling(call, codes), data={"a": rows})
    assert result.decoded["F"].tolist() == [abs(row) for row in rows]
    assert "warning" not in notes and "$code" not in notes


def test_a_scaled_absolute_value_is_flagged_without_the_wrong_cure():
    notes = run(calling("ABSV(A, X, F)", "{$code A signed}"), data={"a": [-0.8]})[1]
    assert "F has no code" in notes and "× 10" in notes and "like" not in notes


@pytest.mark.parametrize("column", [["2020-03-01", "2020-03-04"], [1.5, 2]])
@pytest.mark.parametrize(
    ("statement", "is_in_units"),
    [
        ("Out := BITS(NUMB(Z), 32)", False),
        ("Out := BITS(ONES(A, Z), 32)", False),
        ("Out := ROW(FND(Z), A)", True),
        ("w := TOP(A, Z); Out := w", True),
        ("TCOPY(A, G); Out := ROW(1, G)", True),
    ],
)
def test_only_what_is_made_of_a_columns_values_is_advised_its_code(column, statement, is_in_units):
    program = f"""
    function ONES(T: table; X: slice): integer; begin ONES := NUMB(X and COL(1, T)) end;
    function TOP(T: table; X: slice): word; begin TOP := ROW(FND(X), T) end;
    procedure P(A: table; var Out: word); var X, Z: slice; w: word; G: table;
    begin SET(X); MAX(A, X, Z); {statement} end;"""
    assert ("{$code Out like A}" in run(program, data={"a": column})[1]) == is_in_units


FIND = """procedure FIND(T: table; v: word; var Z: slice);
var X: slice(T); begin SET(X); MATCH(T, X, v, Z) end;"""


@pytest.mark.parametrize(
    ("given", "rows"),
    [
        ({"inputs": {"T": "[3,5]", "v": "[5]"}}, [2]),
        ({"inputs": {"T": "[1,5]", "v": "[1]"}}, [1]),
        ({"inputs": {"T": "[3,5]", "v": "[13]"}}, []),
        ({"inputs": {"T": "[3,5]", "v": "[3]", "r": 9}}, [1]),
        ({"inputs": {"T": "0011,0101", "v": "[3]"}}, [1]),
        ({"inputs": {"T": "[[2,1],[1,3]]", "v": "[1,3]"}}, [2]),
        ({"inputs": {"T": "[3,5]", "v": [1, 0, 1]}}, [2]),
        ({"inputs": {"v": "[3]"}, "data": {"t": [20, 3]}}, [2]),
    ],
)
def test_a_word_by_its_value_is_as_wide_as_the_rows(given, rows):
    assert run(FIND, **given)[0].decoded["Z"] == rows


@pytest.mark.parametrize(
    ("program", "inputs", "cause"),
    [
        (FIND, {"T": "[3,5]", "v": "5"}, r"5 is 101.*\[5\]"),
        (FIND, {"T": "[3,5]", "v": 5}, r"5 is 101.*\[5\]"),
        (FIND, {"T": "[3,5]", "v": [5]}, r"5 is 101.*\[5\]"),
        (FIND, {"T": "011", "v": "[8]"}, "8 does not fit"),
        (FIND, {"T": "[3]", "v": "[-1]"}, "is negative"),
        (FIND, {"T": "[3]", "v": "[[1,2],[3,4]]"}, "cannot hold 2 rows"),
        (FIND.replace("FIND(T", "FIND(T, U"), {"T": "01", "U": "1", "v": "[1]"}, "widths differ"),
    ],
)
def test_a_word_that_has_no_clear_bits_is_refused(program, inputs, cause):
    with pytest.raises(starlang.StarError, match=cause):
        run(program, inputs=inputs)


def test_inf_by_its_value():
    assert run("dijkstra", inputs={"inf": "[500]"})[0].codes["inf"] == 500


@pytest.mark.parametrize(
    "given",
    [
        {"data": {"k": [3, -1, 2]}, "bind": {"T": "k"}},
        {"inputs": {"T": "[3,-1,2]"}},
        {"inputs": {"T": np.array([3, -1, 2])}},
    ],
)
def test_sort_takes_negative_numbers(given):
    assert run("sort", **given)[0].decoded["Sorted"].tolist() == [-1, 2, 3]


def test_sort_still_takes_rows_of_bits():
    assert run("sort", inputs={"T": "11,01,10"})[0].outputs["Sorted"] == ["01", "10", "11"]


def test_a_dark_picture_is_said_to_be_narrow_and_r_fixes_its_cost(tmp_path):
    def edges(brightest, **more):
        Image.fromarray(np.array([[0, brightest]], np.uint8)).save(path := tmp_path / "a.png")
        result, notes = run("edges", inputs={"Picture": path, **more})
        return result.microsteps, notes

    assert "brightest pixel is 9" in edges(9)[1] and edges(9)[0] < edges(255)[0]
    steps, notes = edges(9, r=8)
    assert steps == edges(255)[0] and "brightest" not in notes
