"""What the trace page shows of values: their codes, their pictures, and all their rows."""

import random

import numpy as np
import pytest

import starlang

Keys = pytest.importorskip("selenium.webdriver").Keys

ROADS = "from,to,weight\na,b,2.5\nb,c,0.8\na,c,4.1\n"
REDS = """(canvas => {
    const {width, height} = canvas, side = width / pictureWidth;
    const colours = canvas.getContext("2d").getImageData(0, 0, width, height).data;
    return range(pixelCount).map(row => {
        const [x, y] = [row % pictureWidth, Math.floor(row / pictureWidth)].map(at => at * side);
        return colours[4 * (y * width + x)];
    });
})(document.querySelector("[data-name=NAME] canvas"))"""


def test_life_shows_its_slices_as_pictures(visit):
    page = visit("trace", "life")
    page.press(Keys.END)
    alive = starlang.run("life").decoded["Final"].ravel()
    assert [red < 128 for red in page.ask(REDS.replace("NAME", "Alive"))] == [
        bool(each) for each in alive
    ]
    page.press("v")
    assert (page.texts("canvas"), page.bits("Alive")) == ([], "".join(map(str, alive)))


def test_edges_shows_its_tables_as_pictures_in_its_calls_too(visit):
    page = visit("trace", "edges")
    page.press(Keys.END)
    gradient = starlang.run("edges").decoded["Gradient"].ravel()
    assert np.allclose(
        page.ask(REDS.replace("NAME", "Gradient")), 255 * gradient / gradient.max(), atol=0.51
    )
    page.press(Keys.LEFT, Keys.LEFT, Keys.DOWN)
    assert len(page.texts("#stack b")) == 2
    assert "40 to 200" in page.texts(".picture small")


@pytest.mark.parametrize(
    ("program", "statement", "name", "wanted"),
    [("groupby", "ROW(groups, Sums)", "Value", "-0.35"), ("search", "MATCH(Text", "Text", "s")],
)
def test_a_value_reads_the_same_inside_a_call(visit, program, statement, name, wanted):
    page = visit("trace", program)
    for _ in range(20):
        if not page.text(".next").startswith(statement):
            page.press(Keys.RIGHT)
    outside = page.values(name)
    page.press(Keys.DOWN)
    assert len(page.texts("#stack b")) == 2
    assert wanted in outside and page.values("T") == outside


def test_decimal_weights_have_one_scale_as_in_the_frames(visit, tmp_path):
    (graph := tmp_path / "g.csv").write_text(ROADS)
    page = visit("trace", "dijkstra", "--graph", graph)
    page.press("n", "n", "n")
    assert page.values("D")[2] == page.values("Offers")[2] == "3.3"
    frame = starlang.trace("dijkstra", graph=graph).frames[2]
    for name in ("D", "Arcs", "Offers"):
        assert page.values(name) == [
            f"{each:g}".replace("inf", "∞") for each in frame.decoded[name]
        ]


def test_300_records_are_legible_and_within_reach(visit, tmp_path):
    chance = random.Random(1)
    rows = [
        (chance.choice(["ash", "oak"]), f"{chance.randint(-99, 99) / 100:g}") for _ in range(300)
    ]
    (data := tmp_path / "d.csv").write_text("Key,Value\n" + "".join(f"{k},{v}\n" for k, v in rows))
    page = visit("trace", "groupby", "--data", data)
    page.press(Keys.END)
    assert (
        page.ask("parseFloat(getComputedStyle(document.querySelector('.decimal')).fontSize)") >= 10
    )
    assert all(
        page.is_in_sight(f"[data-name={name}] .heading") for name in ("Key", "Value", "Sums")
    )
    assert list(filter(None, page.values("Keys"))) == ["ash", "oak"]
    page.find("#memory").send_keys(Keys.END)
    page.browser.execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")
    assert page.texts(".names .rows .row")[-1] == "300"
    assert page.is_in_sight(".names .rows .row:last-child")
    assert (page.values("Key")[-1], page.values("Value")[-1]) == rows[-1]
    assert not any(page.values("Keys") + page.values("Counts") + page.values("Sums"))


def test_rows_past_the_cap_are_said_to_be_left_out(trace):
    page = trace("procedure P(var X: slice); begin X(16000) := 1 end;", "--pes", 20_000)
    assert "first 16,384 of 20,000 rows" in page.text("#notices")
    page.press(Keys.END)
    assert page.is_in_sight("[data-name=X] .changed")


@pytest.mark.parametrize("statement", ["X := COL(3, T)", "X := COL(3000, T)", "X := COL(0, T)"])
def test_a_column_out_of_range_leaves_the_table_whole(trace, statement):
    text = f"procedure P(T: table; var X: slice); begin {statement} end;"
    page = trace(text, "--set", "T=10,01,11", status=1)
    page.press(Keys.END)
    assert (page.values("T"), page.bits("T")) == (["2", "1", "3"], "100111")


def test_bits_of_no_known_code_show_no_number(trace):
    text = """{$code T signed} procedure P(T: table); var F: table; j: integer;
    begin for j := 1 to SIZE(T) do COL(j, F) := not COL(j, T) end;"""
    page = trace(text, "--set", "T=[-0.5,1.5]")
    page.press(Keys.END)
    assert (page.values("T"), page.values("F")) == (["-0.5", "1.5"], [])
    assert page.bits("F") == page.bits("T").translate(str.maketrans("01", "10"))


def test_notations(trace):
    text = """{$code H hex} {$code R float32} {$code N cidr} {$code B bytes}
    procedure P(H, R, N, B: table); begin end;"""
    given = {"H": "0a,ff", "R": "0.1,-2.5", "N": "10.0.0.0/8,1.2.3.4", "B": "ab,c"}
    flags = [each for name, items in given.items() for each in ("--set", f"{name}=[{items}]")]
    page = trace(text, *flags)
    assert {name: ",".join(page.values(name)) for name in given} == given


def test_an_array_of_signed_tables_shows_its_elements(trace):
    text = "procedure P(T: unsigned); var A: array[0..1] of signed; begin A[1] := T - 4 end;"
    page = trace(text, "--set", "T=[3,9]")
    page.press(Keys.END)
    assert (page.values("A[0]"), page.values("A[1]")) == ([], ["-1", "5"])
