"""Values that reach a program in a code that does not suit it get a note, and no others do."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import starlang
from starlang.base.feedback import collecting_notes

LEVELS = ["low", "mid", "high"]
ABOVE = """{$code v like A} procedure P(A: table; v: word; var Z: slice);
var X: slice; begin SET(X); GREAT(A, X, v, Z) end;"""


def run(source, **keywords):
    program = starlang.Program(source) if "procedure" in source else source
    with collecting_notes() as notes:
        result = starlang.run(program, **keywords)
    return {k: np.asarray(v).tolist() for k, v in result.decoded.items()}, "\n".join(notes)


def calling(statement, codes=""):
    return f"""{codes} uses arithmetic, vectors, products;
    procedure P(A, B: table; var C: table; var Z: slice; var k: integer);
    var X: slice; begin SET(X); {statement} end;"""


HIT, SUM = "HIT(A, B, X, Z)", "k := TOTAL(A, X)"
PRODUCT = "SIGNED_MULV(A, B, X, C)"


@pytest.mark.parametrize(
    ("statement", "a", "b", "codes", "said", "cure", "name", "right"),
    [
        (HIT, ["ann", "bo"], ["bo", "cy"], "", "{$code B like A}", "{$code B like A}", "Z", []),
        (HIT, [2.0, 2.5], [20, 3], "", "{$code B like A}", "{$code B like A}", "Z", []),
        (HIT, ["2020-03-01"], ["2021-01-01"], "", "another code", "{$code B like A}", "Z", []),
        (HIT, [-1, 0], [-2, -1], "{$code A, B ordered}", "another code",
         "{$code A ordered} {$code B like A}", "Z", []),
        (SUM, [1.5, 2], [0, 0], "", "{$code k like A}", "{$code k like A}", "k", 3.5),
        ("WIDE_SUBTV(A, B, X, C)", [1.5], [2], "{$code B like A} {$code C signed}",
         "{$code C like A}", None, None, None),
        ("MIN(A, X, Z)", [-1, 2], [0, 0], "{$code A signed}", "--code A=ordered",
         "{$code A ordered}", "Z", [1]),
        (SUM, [-5, 2], [0, 0], "{$code A signed}", "TOTAL takes for large", None, None, None),
        (SUM, [-5, 2], [0, 0], "{$code A ordered} {$code k like A}", "holds a constant",
         None, None, None),
        (PRODUCT, [-1.5], [3], "{$code A signed} {$code C like A * B}", "--code B=signed",
         "{$code A, B signed} {$code C like A * B}", "C", [-4.5]),
    ],
)  # fmt: skip
def test_a_misfit_is_named_and_its_cure_works(statement, a, b, codes, said, cure, name, right):
    data = {"a": a, "b": b}
    assert said in run(calling(statement, codes), data=data)[1]
    if cure:
        decoded, notes = run(calling(statement, cure), data=data)
        assert decoded[name] == right and "warning" not in notes


@pytest.mark.parametrize(
    "statement", ["k := NUMB(COL(1, A))", "MIN(A, X, Z); k := NUMB(Z)", "MAX(B, X, Z)"]
)
def test_counts_and_separate_uses_need_no_code(statement):
    assert "$code" not in run(calling(statement), data={"a": [1.5, 2], "b": [7, 1]})[1]


def test_a_table_is_followed_into_the_programs_own_procedures():
    source = """procedure MIN(T: table); begin end;
    procedure Q(F, G: table; var Z: slice); var X: slice; begin SET(X); HIT(F, G, X, Z) end;
    {$code A signed} procedure P(A, B: table; var Z: slice); begin MIN(A); Q(A, B, Z) end;"""
    notes = run(source, data={"a": [-0.1], "b": [1]})[1]
    assert "HIT is given A" in notes and "MIN" not in notes


@pytest.mark.parametrize("rows", [[10, 20, 30], "[10,20,30]", ["01", "10", "11"]])
def test_skipping_records_warns_of_an_input_that_ran_beside_them(rows):
    flags = {"data": {"a": [None, 1, 2]}, "inputs": {"B": rows}, "skip_incomplete": True}
    assert "B has 3 rows" in run(calling(""), **flags)[1]


def test_a_list_of_words_that_lacks_a_heading(tmp_path):
    source, data = calling("", "{$code B like A}"), {"a": ["pear", "plum", "fig"]}
    for top, is_warned in (("", True), ("fruit\n", False)):
        (path := tmp_path / "wanted.txt").write_text(f"{top}pear\nplum\n")
        assert ("as the heading" in run(source, data=data, inputs={"B": path})[1]) == is_warned


RANKED = pd.DataFrame({"a": pd.Categorical(["high", "low", "mid"], LEVELS, ordered=True)})


@pytest.mark.parametrize("form", ["pandas", "series", "polars", "arrow", "parquet"])
def test_categories_keep_their_own_order(form, tmp_path):
    RANKED.to_parquet(path := tmp_path / "a.parquet")
    data = {
        "pandas": RANKED,
        "polars": pl.DataFrame({"a": list(RANKED.a)}, {"a": pl.Enum(LEVELS)}),
        "arrow": pa.table(RANKED),
        "parquet": path,
    }.get(form)
    for level in LEVELS:
        inputs = {"v": level} | ({"A": RANKED.a} if form == "series" else {})
        expected = np.flatnonzero(RANKED.a > level) + 1
        assert run(ABOVE, data=data, inputs=inputs)[0]["Z"] == expected.tolist()


def test_bins_are_grouped_in_their_order():
    frame = pd.DataFrame({"value": [120, 1, 15, 500, 5, 7]})
    frame["key"] = pd.cut(frame.value, [0, 2, 10, 100, 200])
    sums = frame.groupby("key", observed=True).value.sum()
    found = run("groupby", data=frame, skip_incomplete=True)[0]
    assert (found["Keys"], found["Sums"]) == ([*map(str, sums.index)], sums.tolist())


def test_scale_makes_up_categories():
    program = starlang.Program("{$code A category}" + ABOVE)
    assert starlang.scale(program, bound="k").bound_holds


def test_names_that_look_like_numbers(tmp_path):
    names, values = ["3.1", "3.10", "3.9"], [1, 2, 4]
    frame = pd.DataFrame({"key": pd.Categorical(names), "value": values})
    assert run("groupby", data=frame)[0]["Keys"] == names
    frame.to_csv(path := tmp_path / "a.csv", index=False)
    assert "'3.1' and '3.10' are read as one number" in run("groupby", data=path)[1]
    path.write_text("a\n3.1\n3.10\nNA\nX\n007\n")
    decoded = run("{$code A category}" + ABOVE, data=path, inputs={"v": "3.1"})[0]
    assert decoded["Z"] == [2, 3, 4]


def test_groups_by_a_word_and_a_year():
    data = {"g": ["a", "a", "b", "a"], "year": [2020, 2021, 2020, 2020], "value": [1, 2, 4, 8]}
    found = run("groupby", data=data, bind={"Key": pd.Index(["g", "year"])})[0]
    groups = dict(zip(map(tuple, found["Keys"]), found["Sums"], strict=True))
    assert groups == {("a", "2020"): 9, ("a", "2021"): 2, ("b", "2020"): 4}


def test_floats_that_numpy_saved_are_the_floats(tmp_path):
    np.savetxt(path := tmp_path / "a.txt", [0.1, 0.3, 0.05])
    assert run(ABOVE, data=path, bind={"A": 1}, inputs={"v": 0.1})[0]["Z"] == [2]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("a\tb\n1.250\t0,5\n980\t1,5\n", "commas do so in other columns"),
        ("a\n9:05\n10:15\n", "'9:05' is not a plain number"),
        ("a\n15JAN2020\n01FEB2020\n", "read as text"),
    ],
)
def test_cells_that_may_mean_otherwise(tmp_path, text, warning):
    (path := tmp_path / "a.csv").write_text(text)
    assert warning in run("procedure P(A: table); begin end;", data=path)[1]


def test_what_cannot_be_read_rightly_is_refused(tmp_path):
    series = pd.Series([1, 2])
    months = pd.DataFrame({"T": pd.period_range("2020-01", periods=2, freq="M")})
    months.to_parquet(tmp_path / "a.parquet")
    for keywords, cause in [
        ({"data": {"T": series, "U": series[::-1]}}, "different indexes"),
        (
            {"data": pd.DataFrame([[1, 2, 3]]), "bind": {"T": [1, 2, 3]}},
            "only be a column's number",
        ),
        ({"data": tmp_path / "a.parquet"}, "holds periods"),
        ({"data": {"T": np.array(["-0500-01-01"], "M8[D]")}}, "not in the years 1 to 9999"),
    ]:
        with pytest.raises(starlang.StarError, match=cause):
            starlang.run("sort", **keywords)
