"""Decoding undoes encoding, and order is kept where the code promises it."""

import datetime
from decimal import Decimal
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import starlang

quick = settings(max_examples=25, deadline=None, derandomize=True)


def decimals(least, most=10**22):
    digits, places = st.integers(least, most), st.integers(0, 4)
    return st.builds(lambda n, k: Decimal(f"{n}e-{k}"), digits, places)


def columns(items):
    return st.lists(items, min_size=1, max_size=9)


@cache
def copier(kind):
    code = f"{{$code A {kind}}}" if kind else ""
    return starlang.Program(f"""{code} {{$code B, w like A}}
        procedure P(A: table; var B: table; var w: word); begin B := A; w := ROW(1, A) end;""")


def exact(value):
    return Decimal(str(value))


def with_every_digit(result):
    """As JSON has it: an array of floats would round."""
    return result._findings.readout.decoded["B"].tolist()


def assert_same_order(values, rows):
    pairs = list(zip(values, rows, strict=True))
    assert all((a < b) == (x < y) for (a, x), (b, y) in product(pairs, pairs))


@pytest.mark.parametrize(
    ("kind", "items", "read", "keeps_order"),
    [
        ("", decimals(0), exact, True),
        ("unsigned", decimals(0, 300), exact, True),
        ("signed", decimals(-(10**22)), exact, False),
        ("signed", st.sampled_from([-(2**63), -(2**62), -1, 0, 2**62, 2**63]), exact, False),
        ("ordered", decimals(-(10**22)), exact, True),
        ("", st.dates(), datetime.date.fromisoformat, True),
        ("", st.text("abcXYZé<=", min_size=1, max_size=3), str, True),
        ("", st.booleans(), bool, True),
    ],
)
@quick
@given(data=st.data())
def test_a_column(kind, items, read, keeps_order, data):
    values = data.draw(columns(items))
    result = starlang.run(copier(kind), data={"a": values}, raw=True)
    assert [*map(read, with_every_digit(result))] == values
    assert read(result.decoded["w"]) == values[0]
    if keeps_order:
        assert_same_order(values, result.outputs["B"])


@quick
@given(columns(st.integers(-300, 300)))
def test_signed_is_twos_complement(values):
    rows = starlang.run(copier("signed"), inputs={"A": values}).outputs["B"]
    assert [int(row, 2) for row in rows] == [value % 2 ** len(rows[0]) for value in values]


@quick
@given(st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=9))
def test_text(text):
    result = starlang.run(copier("text"), inputs={"A": "@" * text.startswith("@") + text})
    assert "".join(with_every_digit(result)) == text
    assert_same_order(text, result.outputs["B"])


@quick
@given(st.integers(1, 5), st.integers(1, 5), st.integers(1, 70_000), st.integers(0, 99))
def test_image(height, width, most, seed):
    picture = np.random.default_rng(seed).integers(0, most, (height, width))
    result = starlang.run(copier("image"), inputs={"A": picture})
    assert result.decoded["B"].tolist() == picture.tolist()
    assert_same_order(picture.ravel(), result.outputs["B"])


@cache
def graph_copier(directives):
    return starlang.Program(f"""{directives} {{$code B like A}} {{$rows B k}}
        procedure P(T, A: table; r, k: integer; inf: word; var B: table; var none: word);
        begin B := A; none := inf end;""")


def on_graph(directives, values):
    graph, inputs = np.array([[0, 1.5, 0], [0, 0, 2], [0, 0, 0]]), {"A": values, "k": len(values)}
    return starlang.run(graph_copier(directives), graph=graph, zeros="absent", inputs=inputs)


@pytest.mark.parametrize("weights", ["unsigned", "signed", "ordered"])
@quick
@given(data=st.data())
def test_weight(weights, data):
    finite = decimals(0 if weights == "unsigned" else -(10**20))
    values = data.draw(columns(finite | st.just(Decimal("inf"))))
    result = on_graph(f"{{$weights {weights}}} {{$code A weight}}", [*map(str, values)])
    assert [*map(exact, with_every_digit(result))] == values
    if weights != "signed":
        assert_same_order(values, result.outputs["B"][: len(values)])
        assert max(result.outputs["B"]) <= result.outputs["none"]


@quick
@given(columns(st.sampled_from("012")))
def test_vertex(names):
    result = on_graph("{$code A vertex}", names)
    assert result.decoded["B"].tolist() == names
    assert [int(row, 2) for row in result.outputs["B"][: len(names)]] == [int(n) + 1 for n in names]


@quick
@given(decimals(-(10**6), 10**6), decimals(0, 10**6))
def test_product(a, b):
    program = starlang.Program("""{$code a signed} {$code b unsigned} {$code c like a * b}
        procedure P(a, b: integer; var c: integer); begin c := a * b end;""")
    assert exact(starlang.run(program, inputs={"a": a, "b": b}).decoded["c"]) == a * b


def test_texts_share_one_width_and_keep_their_blanks(cli, tmp_path):
    (tmp_path / "p.star").write_text("""{$code A, B, C text}
        procedure P(A, B: table; var C: table; var k: integer); begin C := B; k := SIZE(A) end;""")
    flags = "--set", "A=a", "--set", "B= ж€", "--format", "json"
    found = cli("run", tmp_path / "p.star", *flags).json
    assert found["decoded"] == {"C": [" ", "ж", "€"], "k": ord("€").bit_length()}


def test_a_picture_goes_in_and_out_as_png(cli, tmp_path):
    from PIL import Image

    pixels = np.arange(12, dtype=np.uint8).reshape(3, 4) * 20
    Image.fromarray(pixels).save(tmp_path / "in.png")
    (tmp_path / "p.star").write_text("""{$code A, B image}
        procedure P(A: table; width, height: integer; var B: table);
        begin assert((width = 4) and (height = 3), 'size'); B := A end;""")
    flags = "--set", f"A=@{tmp_path / 'in.png'}", "--output", tmp_path / "out.png"
    assert cli("run", tmp_path / "p.star", *flags).status == 0
    assert np.asarray(Image.open(tmp_path / "out.png")).tolist() == pixels.tolist()


@pytest.mark.parametrize(
    ("directive", "message"),
    [
        ("{$code A sined}", "Did you mean 'signed'"),
        ("{$code Q signed}", "no parameter 'Q'"),
        ("{$code A like}", "not a complete"),
        ("{$code A like B} {$code B like A}", "follow from itself"),
        ("{$code A signed} {$code A text}", "another code"),
        ("{$code yes signed}", "does not suit"),
        ("{$rows A n}", "no rows to show"),
        ("{$rows B A}", "cannot pick rows"),
        ("{$pes many}", "unknown size 'many'"),
    ],
)
def test_a_faulty_directive(directive, message):
    source = f"{directive} procedure P(A: table; var B: table; var yes: boolean); begin B := A end;"
    with pytest.raises(starlang.StarError, match=message):
        starlang.run(starlang.Program(source), inputs={"A": [1]})
