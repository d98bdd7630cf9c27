"""A value's code follows its bits, and a trace decodes nothing whose code it does not know."""

import pytest

import starlang

DATA = {"A": [1.5, 0.25, 2], "B": [0.5, 0.25, 1], "Kind": ["oak", "ash", "elm"]}


def decoded(statement, declared="table"):
    program = starlang.Program(f"""{{$code B like A}} uses arithmetic, tables, vectors, products;
    procedure P(A, B, Kind: table);
    var F: {declared}; X: slice; j: integer;
    begin SET(X); {statement}
    end;""")
    (frame,) = starlang.trace(program, data=DATA, at=5, watch="F").frames
    return (frame.decoded or {}).get("F")


@pytest.mark.parametrize(
    ("statement", "wanted"),
    [
        ("F := Kind", DATA["Kind"]),
        ("for j := 1 to SIZE(A) do COL(j, F) := COL(j, A)", DATA["A"]),
        ("ROW(2, F) := ROW(1, Kind)", [None, "oak", None]),
        ("WCOPY(ROW(1, A), X, F)", [1.5] * 3),
        ("WIDE_ADDV(A, B, X, F)", [2, 0.5, 3]),
        ("SUBTV(A, B, X, F)", [1, 0, 1]),
        ("MULC(A, X, ROW(1, B), F)", [0.75, 0.125, 1]),
        ("TSHIFT(A, 1, F)", [0, 1.5, 0.25]),
        ("F := A * B", [0.75, 0.0625, 2]),
        ("F := A; F := Kind", DATA["Kind"]),
        ("F := A; for j := 1 to SIZE(F) do COL(j, F) := not COL(j, F)", None),
        ("F := Kind; WCOPY(BITS(3, 2), X, F)", None),
        ("ROW(1, F) := BITS(NUMB(X), 8)", None),
        ("F := SHR(A, 2)", None),
    ],
)
def test_the_code_of_a_local(statement, wanted):
    assert decoded(statement) == wanted


def test_a_signed_local_keeps_its_operands_scale():
    assert decoded("F := B - A", "signed") == [-1, 0, -1]


def test_signs_and_the_elements_of_arrays():
    program = starlang.Program("""procedure P(T: unsigned);
    var L: signed; A: array[0..1] of signed; S: array[1..1] of slice;
    begin L := T - 4; A[1] := L * 2; S[1] := L < 0
    end;""")
    result = starlang.trace(program, inputs={"T": [3, 9]}, at=4)
    (frame,) = result.frames
    assert (frame.decoded["L"], frame.decoded["A[1]"]) == ([-1, 5], [-2, 10])
    assert list(frame.values) == ["A[0]", "A[1]", "S[1]", "L"]
    assert frame.values["S[1]"] == "10" and "-2" in str(result)


def test_rows_that_an_output_does_not_use_are_not_decoded():
    keys = starlang.trace("groupby").frames[2].decoded["Keys"]
    assert keys == ["birch", "oak", *[None] * 8]
