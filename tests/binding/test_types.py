"""Inputs and outputs of `unsigned` and `signed` tables, and the warnings about signs and units."""

import numpy as np
import pyarrow as pa
import pytest

import starlang
from tests.binding.test_signs_and_words import run


def copying(type, codes=""):
    return f"{codes} procedure P(T: {type}; var F: {type}); begin F := T end;"


@pytest.mark.parametrize(
    ("type", "given", "bits"),
    [
        ("unsigned", "[3,5]", ["011", "101"]),
        ("signed", "[3,5]", ["0011", "0101"]),
        ("signed", "[3,-4]", ["011", "100"]),
        ("signed", [3, -4], ["011", "100"]),
        ("signed", "011,101", ["011", "101"]),
        ("unsigned(4)", "[0,1]", ["0000", "0001"]),
        ("unsigned(4)", "011,101", ["0011", "0101"]),
        ("unsigned(5)", "0x1F,0x2", ["11111", "00010"]),
        ("signed(4)", "[-8,7]", ["1000", "0111"]),
        ("signed(4)", "0xF", ["1111"]),
        ("signed(6)", "[[-1,2]]", ["111010"]),
        ("unsigned(4)", [0.5, 1], ["0101", "1010"]),
        ("unsigned(2 * 2)", "[b,a]", ["0001", "0000"]),
        ("signed", "[b,a]", ["01", "00"]),
        ("signed", "[2020-01-04,2020-01-01]", ["011", "000"]),
    ],
)
def test_a_type_fixes_the_sign_and_the_width(type, given, bits):
    assert run(copying(type), inputs={"T": given})[0].outputs["F"] == bits


@pytest.mark.parametrize("container", [np.asarray, pa.array])
@pytest.mark.parametrize("width", [8, 32, 64])
def test_unsigned_columns_go_in_bit_for_bit(container, width):
    for numbers in ([1, 2], [2**width - 1, 2 ** (width - 1)]):
        column = container(np.array(numbers, f"uint{width}"))
        for given in ({"data": pa.table({"t": column})}, {"inputs": {"T": column}}):
            result = run(copying(f"unsigned({width})"), raw=True, **given)[0]
            assert result.outputs["F"] == [f"{number:0{width}b}" for number in numbers]


@pytest.mark.parametrize(
    ("heading", "inputs", "width"),
    [
        ("r: integer; T: unsigned(r)", {}, 3),
        ("r: integer; T: unsigned(r)", {"r": 6}, 6),
        ("r: integer; T: unsigned(2 * r)", {}, 6),
        ("w: integer; T: signed(w + 1)", {"w": 8}, 9),
        ("A: table; T: unsigned(SIZE(A) + 1)", {"A": "0000"}, 5),
    ],
)
def test_a_width_may_follow_from_other_inputs(heading, inputs, width):
    program = f"procedure P({heading}; var k: integer); begin k := SIZE(T) end;"
    assert run(program, inputs={"T": [5], **inputs})[0].outputs["k"] == width


@pytest.mark.parametrize(
    ("type", "codes", "given", "cause"),
    [
        ("unsigned(8)", "", "[1,256]", "row 2.*256 does not fit in the 8 bits of T: it needs 9"),
        ("signed(8)", "", "[1,128]", "row 2.*128 does not fit in the 8 bits of T: it needs 9"),
        ("signed(4)", "", "[-8,-17]", "row 2.*-17 does not fit .* it needs 6"),
        ("unsigned(4)", "", "[1,1.25]", "row 1.*1 does not fit .* it needs 7, as it is held × 100"),
        ("unsigned(4)", "", "0x01,0x21", "its row 2 needs 6 bits"),
        ("unsigned(8)", "{$code T bytes}", "[a,abc]", "row 2 does not fit in 8 bits: it needs 24"),
        ("signed(4)", "", "101", "given in 3 bits. Give all 4"),
        ("unsigned", "", "[1,-1]", "row 2.*-1 is negative, and T is declared unsigned"),
        ("unsigned(8)", "", "[[1,2,3]]", "3 fields cannot have equal shares"),
        ("unsigned", "{$code T signed}", "[1]", "T is declared unsigned, and the code signed"),
        ("signed", "{$code T ordered}", "[1]", "T is declared signed, and the code ordered"),
        ("signed", "{$code F unsigned}", "[1]", "F is declared signed"),
        ("array[1..2] of unsigned(8)", "", "[1]", "cannot take in or give out"),
    ],
)
def test_what_does_not_suit_the_type_is_refused(type, codes, given, cause):
    with pytest.raises(starlang.StarError, match=cause):
        run(copying(type, codes), inputs={"T": given})


def test_the_weights_of_a_graph_may_not_disagree_with_the_type():
    with pytest.raises(starlang.StarError, match="T is declared signed, and here its code, weight"):
        run("procedure P(T: signed; var D: table); begin end;", graph=np.array([[0, 1], [2, 0]]))


DIFFERENCE = "procedure P(A, B: unsigned; var F: signed); begin F := A - B end;"


@pytest.mark.parametrize("given", [("A=[1,7]", "B=[3,2]"), ("A=001,111", "B=11,10")])
def test_a_signed_output_is_shown_with_its_sign(given, tmp_path, cli):
    (path := tmp_path / "p.star").write_text(DIFFERENCE)
    flags = "--set", given[0], "--set", given[1]
    assert [line.split()[-1] for line in cli("run", path, *flags).out.split("\n")[3:5]] == [
        "-2",
        "5",
    ]
    assert cli("run", path, *flags, "--format", "json").json["decoded"]["F"] == [-2, 5]
    path.write_text(f"{DIFFERENCE}\n// test: {' '.join(flags)}\n// expect F = [-2, 5]\n")
    assert cli("test", path, "--engine", "interp").status == 0


@pytest.mark.parametrize(
    ("types", "a", "b", "wanted"),
    [
        ("A: unsigned; B: signed; var F: signed", [0.5, 7], [-60, 12], [60.5, 5]),
        ("A: signed; B: unsigned; var F: unsigned", [-12.7, 1], [12.7, 0], [25.4, 1]),
        ("A: unsigned(3); B: unsigned(9); var F: signed(12)", [7, 0], [500, 1], [493, 1]),
    ],
)
def test_like_passes_on_units_but_not_the_sign(types, a, b, wanted):
    program = f"{{$code B, F like A}} procedure P({types}); begin F := abs(A - B) end;"
    result, notes = run(program, data={"a": a, "b": b})
    assert result.decoded["F"].tolist() == wanted and "warning" not in notes


def test_a_threshold_may_be_wider_than_its_table():
    program = """{$code v like A} procedure P(A: unsigned(8); v: word; var Z: slice(A));
    begin Z := A < v end;"""
    assert run(program, data={"a": [0, 255]}, inputs={"v": 256})[0].decoded["Z"] == [1, 2]


def test_scale_draws_values_that_suit_the_types(tmp_path, cli):
    (path := tmp_path / "p.star").write_text(
        """procedure P(A: unsigned(5); B: signed; var negative: integer);
        var X: slice; i: integer;
        begin for i := 1 to NUMB(B < 0) do SET(X); assert(SIZE(A) = 5, 'width') end;"""
    )
    outcome = cli("scale", path, "--bound", "4*k + 8", "--strict", "--sizes", "16,32,64,128")
    assert outcome.status == 1 and "width" not in outcome.err, outcome.err


RECORDS = {
    "whole": [3, 40],
    "tenths": [0.5, 2],
    "cents": [0.25, 2],
    "minus": [-1, 2],
    "day": ["2020-01-05", "2020-02-01"],
    "later": ["2020-01-09", "2020-03-01"],
    "kind": ["oak", "ash"],
    "other": ["elm", "oak"],
}


def warnings(statement, codes="", more="", inputs=None, minus="signed"):
    program = f"""{codes} uses arithmetic;
    procedure OWN(T: unsigned; var Z: slice); begin SET(Z) end;
    procedure P(whole, tenths, cents, day, later, kind, other: unsigned; minus: {minus}{more};
                var Z: slice);
    const Few = 24; var G: signed; begin {statement} end;"""
    notes = run(program, data=RECORDS, inputs=inputs)[1]
    return "\n".join(line for line in notes.split("\n") if line.startswith("warning"))


@pytest.mark.parametrize(
    ("statement", "cure"),
    [
        ("G := tenths + whole", "{$code whole like tenths}"),
        ("Z := cents <= tenths", "{$code tenths like cents}"),
        ("G := max(cents, tenths)", "{$code tenths like cents}"),
        ("G := later - day", "{$code day like later}"),
        ("Z := kind = other", "{$code other like kind}"),
        ("Z := abs(minus + 1) * 2 > tenths", "{$code tenths like minus}"),
        ("Z := tenths * cents < whole", "{$code whole like tenths * cents}"),
        ("Z := tenths < 24", "{$code limit like tenths}"),
        ("Z := Few > tenths", "{$code limit like tenths}"),
        ("G := 1 - cents", "{$code limit like cents}"),
        ("G := min(cents, 5)", "{$code limit like cents}"),
        ("Z := tenths * whole > 5", "{$code limit like tenths * whole}"),
        ("Z := day > 0", "{$code limit like day}"),
        ("Z := day + 3 > 9", "{$code limit like day}"),
        ("Z := kind = '1'", "{$code limit like kind}"),
        ("G := cents mod 2", "{$code limit like cents}"),
        ("G := cents mod tenths", "{$code tenths like cents}"),
        ("Z := SHL(cents, 1) > 5", "{$code limit like cents}"),
    ],
)
def test_units_that_differ_are_named_with_their_cure(statement, cure):
    assert cure in warnings(statement)


@pytest.mark.parametrize(
    ("statement", "codes"),
    [
        ("G := whole + minus - 24", ""),
        ("G := tenths * cents * 3", ""),
        ("Z := (tenths > 0) and (-tenths < 0)", ""),
        ("G := tenths + whole", "{$code whole like tenths}"),
        ("Z := tenths * tenths < cents", ""),
        ("Z := kind = other", "{$code other like kind}"),
        ("Z := (later - day > 30) or (day + 30 < later)", "{$code later like day}"),
        ("Z := day + whole < later", "{$code later like day}"),
    ],
)  # fmt: skip
def test_units_that_agree_get_no_warning(statement, codes):
    assert warnings(statement, codes) == ""


@pytest.mark.parametrize(
    ("statement", "cure"),
    [
        ("F := cents * cents", "{$code F like cents * cents}"),
        ("F[Z] := cents * tenths", "{$code F like cents * tenths}"),
        ("F[Z] := whole", "{$code F like whole}"),
        ("F := 3", "{$code limit like F}"),
        ("F[Z] := 3", "{$code limit like F}"),
        ("F := cents; F[Z] := F + 1", "{$code limit like F}"),
        ("F := 0; F[Z] := F + cents * whole", ""),
        ("F := tenths * tenths", ""),
        ("F := cents * cents div 100", ""),
    ],
)
def test_an_output_is_given_numbers_in_its_own_units(statement, cure):
    found = warnings(statement, "{$code F like cents}", "; var F: unsigned")
    assert cure in found if cure else not found


@pytest.mark.parametrize(("b", "is_warned"), [([1], True), ("01,10", True), ([1, 2, 3], False)])
def test_a_table_that_is_shorter_than_the_one_it_meets_is_named(b, is_warned):
    program = "procedure P(A, B: unsigned; var F: unsigned); begin F := A + B end;"
    notes = run(program, inputs={"A": [1, 2, 3], "B": b})[1]
    assert ("in 'A + B', A has 3 rows and B only" in notes) == is_warned


def test_numbers_in_no_columns_are_zero():
    program = "procedure P(A: unsigned; var F: unsigned; var S: signed); begin F := SHR(A, 9) end;"
    result = run(program, inputs={"A": [1, 2]})[0]
    assert result.decoded["F"].tolist() == result.decoded["S"].tolist() == [0, 0]
    assert ["2", "0"] in map(str.split, str(result).splitlines())


def test_an_integer_input_is_in_units_too():
    compare = "Z := tenths < limit"
    assert "{$code limit like tenths}" in warnings(compare, "", "; limit: integer", {"limit": 1})
    assert not warnings(compare, "{$code limit like tenths}", "; limit: integer", {"limit": 1})


@pytest.mark.parametrize(
    ("statement", "code", "said"),
    [
        ("G := minus + 1", "signed", "which 'minus + 1' takes for large unsigned ones. Declare it"),
        ("OWN(minus, Z)", "signed", "which OWN takes for large"),
        ("G := AS_SIGNED(minus) + 1", "signed", ""),
        ("G := minus * whole", "ordered", "holds a constant too"),
        ("G := minus + minus", "ordered", "holds a constant too"),
        ("G := SHR(minus, 1)", "ordered", "holds a constant too"),
        ("G := abs(minus)", "ordered", "holds a constant too"),
        ("G := abs(minus)", "signed", "takes for large unsigned ones"),
        ("Z := minus < 0", "ordered", "{$code limit like minus}"),
    ],
)
def test_the_code_of_a_plain_table_is_checked_against_its_use(statement, code, said):
    found = warnings(statement, f"{{$code minus {code}}}", minus="table")
    assert said in found if said else not found


def test_a_negative_word_in_an_expression_is_named():
    given = "{$code v like minus}", "; v: word", {"v": -1}
    assert "AS_SIGNED(v)" in warnings("Z := minus < v", *given)
    assert not warnings("Z := minus < AS_SIGNED(v)", *given)
