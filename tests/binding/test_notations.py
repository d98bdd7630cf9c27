"""Hexadecimal in `--set`, the codes hex, bytes, cidr and float32, and `{$default}`."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import starlang
from tests.binding.test_signs_and_words import run


def copying(code=""):
    codes = f"{{$code T {code}}} {{$code F like T}}" if code else ""
    return f"{codes} procedure P(T: table; var F: table); begin F := T end;"


def test_hexadecimal_is_four_bits_a_digit():
    program = """procedure P(var T: table; var v: word; var X: slice; var k: integer;
                             var A: array of integer); begin end;"""
    inputs = {"T": "0x1f,$2", "v": "0x0A", "X": "0x9", "k": "-0xFF", "A": "0x10,3,$B"}
    assert run(program, inputs=inputs)[0].outputs == {
        "T": ["00011111", "00000010", "00000000", "00000000"],
        "v": "00001010",
        "X": "1001",
        "k": -255,
        "A": [16, 3, 11],
    }


@pytest.mark.parametrize(
    ("code", "given", "values"),
    [
        ("", "[0x10,3]", [16, 3]),
        ("signed", "[-0x10,1.5]", [-16, 1.5]),
        ("category", "[0x10,$10]", ["0x10", "$10"]),
        ("comparable", "[$10,$9]", ["$10", "$9"]),
        ("text", "0x1", ["0", "x", "1"]),
    ],
)
def test_only_a_number_is_read_as_hexadecimal(code, given, values):
    assert run(copying(code), inputs={"T": given})[0].decoded["F"].tolist() == values


@pytest.mark.parametrize(
    ("code", "given", "bits", "shown"),
    [
        ("hex", "10,0xF", [0x10, 0xF], ["10", "0f"]),
        ("hex", [10, b"\0\1"], [10, 1], ["000a", "0001"]),
        ("hex", np.array([10, 2], np.uint16), [10, 2], ["000a", "0002"]),
        ("bytes", "a, b", [0x612C2062], ["a, b"]),
        ("bytes", ["é", "a", b"\0\xff", ""], [0xC3A9, 0x6100, 0xFF, 0], ["é", "a", "\0\\xff", ""]),
        ("cidr", "1.0.0.0/8,0.0.0.1", [1 << 30 | 8, 1 << 6 | 32], ["1.0.0.0/8", "0.0.0.1"]),
        ("float32", "1.5,-0,inf", [0x3FC00000, 1 << 31, 0x7F800000], ["1.5", "-0.0", "inf"]),
        ("float32", "0x3fc00000,2", [0x3FC00000, 0x40000000], ["1.5", "2.0"]),
        ("float32", np.array([0x3FC00000], np.uint32), [0x3FC00000], ["1.5"]),
        ("float32", np.array([2], np.uint8), [0x40000000], ["2.0"]),
        ("float32", np.array([np.nan], np.float32), [0x7FC00000], ["nan"]),
    ],
)
def test_a_notation_goes_in_and_comes_back(code, given, bits, shown):
    result = run(copying(code), inputs={"T": given})[0]
    assert [int(row, 2) for row in result.outputs["F"]] == bits
    assert result.decoded["F"].tolist() == shown


@pytest.mark.parametrize(
    ("code", "given", "cause"),
    [
        ("hex", "ff,fg", "row 2: 'fg' is not hexadecimal"),
        ("hex", [1, -1], "row 2: -1 is not hexadecimal"),
        ("hex", np.array([1.5], np.float32), "1.5 is not hexadecimal"),
        ("hex", [1, None], "row 2: a value is missing"),
        ("bytes", [b"a", b"a\0"], "row 2: .* the last is not 0"),
        ("bytes", [12], "12 is not text"),
        ("cidr", "10.0.0.0/33", "not an IPv4 address"),
        ("cidr", "::1", "not an IPv4 address"),
        ("float32", "1e39", "range of single precision"),
    ],
)
def test_what_is_not_in_the_notation_is_refused(code, given, cause):
    with pytest.raises(starlang.StarError, match=cause):
        run(copying(code), inputs={"T": given})


@pytest.mark.parametrize(
    ("code", "values"),
    [("cidr", ["10.1.1.1", "8.8.8.8"]), ("hex", ["ab", "cd"]), ("bytes", ["hi"])],
)
def test_the_first_line_of_a_file_is_not_lost(code, values, tmp_path):
    def read(name, *lines):
        (tmp_path / name).write_text("\r\n".join([*lines, ""]))
        return run(copying(code), inputs={"T": f"@{tmp_path / name}"})[0].decoded["F"].tolist()

    assert read("lines.txt", *values) == read("headed.csv", "t", *values) == values
    with pytest.raises(starlang.StarError, match="could be a heading or a value"):
        read("bare.csv", *values)


@pytest.mark.parametrize("container", [pa.array, pd.array])
def test_a_column_of_bits_may_have_gaps(container):
    data = {"T": container([0x3FC00000, None], "UInt32")}
    result = run(copying("float32"), data=data, skip_incomplete=True)[0]
    assert result.decoded["F"].tolist() == ["1.5"]
    with pytest.raises(starlang.StarError, match="missing"):
        run(copying("float32"), inputs=data)


def test_a_file_of_hexadecimal_digits_is_not_read_as_decimal(tmp_path, cli):
    (program := tmp_path / "p.star").write_text(copying("hex"))
    (records := tmp_path / "a.csv").write_text("t,other\n10,a\n,b\n1e3,c\n007,d\n")
    assert "line 3, column 't': a value is missing" in cli("run", program, "--data", records).err
    found = cli("run", program, "--data", records, "--skip-incomplete", "--format", "json").json
    assert found["decoded"]["F"] == ["010", "1e3", "007"]


def test_a_word_of_bytes_lines_up_with_its_column():
    program = """{$code T bytes} {$code v like T} procedure P(T: table; v: word; var Z: slice);
    var X: slice(T); begin SET(X); MATCH(T, X, v, Z) end;"""
    for name, rows in [("ab", [2]), ("longer", [])]:
        result = run(program, data={"t": ["abc", "ab", "b"]}, inputs={"v": name})[0]
        assert result.decoded["Z"] == rows


DEFAULTS = """{$code limit like T} {$default limit=1.25 k=3}
procedure P(T: table; limit: word; k: integer; var Z: slice; var j: integer);
var X: slice(T); begin SET(X); LESS(T, X, limit, Z); j := k end;"""


def test_a_default_fills_what_nothing_else_does():
    result, notes = run(DEFAULTS, data={"t": [1, 2]})
    assert result.decoded == {"Z": [1], "j": 3} and "limit: its default, 1.25" in notes
    result, notes = run(DEFAULTS, data={"t": [1, 2]}, inputs={"LIMIT": 3, "k": 4})
    assert result.decoded == {"Z": [1, 2], "j": 4} and "default" not in notes


@pytest.mark.parametrize(
    ("pair", "cause"),
    [("k", "not a complete"), ("q=1", "no parameter 'q'"), ("T=01", "T is a table"),
     ("k=3 k=4", "another default"), ("k='3", "quotation mark")],
)  # fmt: skip
def test_a_faulty_default_is_refused(pair, cause):
    with pytest.raises(starlang.StarError, match=cause):
        run(DEFAULTS.replace("k=3", pair), data={"t": [1]})
