"""Which spellings are missing, and which different ones may be read as one value."""

import random
from datetime import date
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import starlang
from starlang.base.errors import InputError
from starlang.base.feedback import collecting_notes
from starlang.data.kinds import ReadAs
from starlang.data.records import read_records
from tests.data.plain import values_of

TABLES = [pa.table, pl.DataFrame, pd.DataFrame, lambda columns: pd.DataFrame(columns, dtype=object)]


def first_column(data, read_as=ReadAs.ANYTHING, **options):
    with collecting_notes() as notes:
        return values_of(read_records(data, **options).column(0, read_as)), "\n".join(notes)


@pytest.fixture
def in_csv(save):
    return lambda texts: save("a,b\n" + "".join(f'"{text}",1\n' for text in texts))


@pytest.mark.parametrize(
    ("texts", "expected", "note"),
    [
        (["01", "001", "1", "NA"], ["01", "001", "1", None], "would be one number"),
        (["5"] * 3000 + ["05"], ["5"] * 3000 + ["05"], "'5' and '05' would be one number"),
        (["2.50", "2.5", "-07", "-7"], ["2.50", "2.5", "-07", "-7"], "'-07' and '-7' would be"),
        ([f"0{10**30}", f"{10**30}"], [f"0{10**30}", f"{10**30}"], "holds names"),
        (["007", "012", "007"], [7, 12, 7], "'007' is read as the number 7"),
        (["1E2", "100"], [100, 100], "warning: t.csv, column 'a': '1E2' and '100' are read as one"),
        (["+5", "5"], [5, 5], "'+5' and '5' are read as one"),
        (["1,000", "1000"], [1000, 1000], "'1,000' and '1000' are read as one"),
        (["2.5", "2.50"], [2.5, 2.5], "'2.5' and '2.50' are read as one"),
        (["2", "2.0", "-0.0", "0", "1e3"], [2, 2, 0, 0, 1000], ""),
        (["2020-03-04", "2020/3/4"], [date(2020, 3, 4)] * 2, "are read as one date"),
        (["'=x", "=x"], ["=x", "=x"], "are read as one category"),
        (["5", "?", "..", "7", "∞"], [5, None, None, 7, float("inf")], ""),
        (["?", "?", "?", "5"], [None, None, None, 5], ""),
        (["+", "*", "/", "5"], ["+", "*", "/", "5"], "read as text"),
        (["?", "yes"], ["?", "yes"], ""),
    ],
)
def test_in_a_csv_file(in_csv, texts, expected, note):
    values, notes = first_column(in_csv(texts))
    assert values == expected
    assert note in notes and bool(note) == bool(notes)


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    ("texts", "expected", "note"),
    [
        (["3.1", "3.10", None], None, "holds names"),
        (["1E2", "100"], None, "holds names"),
        (["2", "2.0"], None, "holds names"),
        (["2020-03-04", "2020/3/4"], None, "holds names"),
        (["1", "2", "NA", None], None, "row 3: 'NA' is text and not a null"),
        (["true", "none"], None, "--missing none"),
        (["NA", "", "null", None], None, ""),
        (["3.10", "007", "", None], [Fraction("3.1"), 7, None, None], "'007' is read as"),
        (["tea", "tea "], ["tea", "tea"], "are one category"),
        (["1", " 1"], [1, 1], "differ only in blanks, and are one number"),
    ],
)
def test_in_a_column_of_text(table, texts, expected, note):
    values, notes = first_column(table({"a": texts}))
    assert values == (expected or texts)
    assert note in notes and bool(note) == bool(notes)


def test_no_two_spellings_merge_in_silence():
    r = random.Random(1)
    forms = [
        "{}",
        "0{}",
        "+{}",
        "-{}",
        "{}.",
        "{}.0",
        "{}0",
        ".{}",
        "0.{}",
        "0.{}0",
        "{}e1",
        "-0{}",
    ]
    for _ in range(300):
        texts = [r.choice(forms).format(r.randrange(3)) for _ in range(r.randrange(1, 5))]
        merge = any(a != b and Fraction(a) == Fraction(b) for a, b in combinations(texts, 2))
        assert first_column({"a": texts})[0] == (texts if merge else [*map(Fraction, texts)])


def test_a_parameter_that_needs_numbers_gets_them(in_csv):
    flags = {"bind": {"Key": "a", "Value": "a"}}
    found = starlang.run("groupby", data=in_csv(["01", "1", "1"]), **flags).decoded
    assert [*found["Keys"]] == ["01", "1"] and [*found["Sums"]] == [1, 2]
    assert first_column(pa.table({"a": ["3.1", "3.10", "?"]}), ReadAs.VALUES)[0][2] is None
    with pytest.raises(InputError, match=r"row 3: the value 'NA' is not a number.* --missing"):
        first_column(pa.table({"a": ["1", "2", "NA"]}), ReadAs.VALUES)


def test_the_missing_spellings_can_be_named(in_csv):
    assert first_column(in_csv(["NA", "x", " y"]), missing="x,y")[0] == ["NA", None, None]
    assert first_column(in_csv(["1", "-999", ""]), missing="-999")[0] == [1, None, None]
    assert first_column(in_csv(["1", "x"]), ReadAs.NAMES, missing="x")[0] == ["1", None]
    with pytest.raises(InputError, match=r"'\?' is not a number"):
        first_column(in_csv(["1", "?"]), missing="x")
    for table in TABLES:
        assert first_column(table({"a": ["1", "NA", None]}), missing="NA") == ([1, None, None], "")
        assert first_column(table({"a": ["x", "NA", ""]}), missing="NA")[0] == ["x", None, ""]
    column = read_records({"a": np.array([4, -9.99, np.nan])}, missing="-9.99").column(0)
    assert (values_of(column), column.decimals, column.least) == ([4, None, None], 0, 4)
