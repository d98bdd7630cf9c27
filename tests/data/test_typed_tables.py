"""Parquet, Arrow, pandas and Polars tables give the values that Python sees in them."""

import random
import subprocess
import sys
import tracemalloc
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from starlang.base.errors import InputError
from starlang.data.records import read_records
from tests.data.plain import columns_of, values_of


def day(r):
    return date(1970, 1, 1) + timedelta(r.randrange(-50_000, 50_000))


def midnight(r):
    return datetime.combine(day(r), datetime.min.time())


def decimal(digits, places, zeros=0):
    def make(r):
        reach = 10 ** r.choice([1, digits])
        return Decimal(f"{r.randrange(-reach + 1, reach) * 10**zeros}e{-places}")

    return make


def word(r):
    return r.choice(["NA", "null", "", "-", "Köln", "tea" * 9, f"w{r.randrange(300)}"])


MAKERS = {
    pa.int8(): lambda r: r.randrange(-128, 128),
    pa.uint16(): lambda r: r.randrange(1 << 16),
    pa.int64(): lambda r: r.choice([-(1 << 63), (1 << 63) - 1, r.randrange(100)]),
    pa.uint64(): lambda r: r.choice([(1 << 64) - 1, *range(200)]),
    pa.bool_(): lambda r: r.random() < 0.5,
    pa.float64(): lambda r: round(r.gauss(0, 100), 2),
    pa.date32(): day,
    pa.date64(): day,
    pa.timestamp("ms"): midnight,
    pa.timestamp("us", "UTC"): midnight,
    pa.decimal128(9, 2): decimal(9, 2),
    pa.decimal128(15, 4): decimal(3, 4, 3),
    pa.decimal128(38, 18): decimal(6, 18, 16),
    pa.decimal128(38, 25): decimal(2, 25, 24),
    pa.decimal128(38, 3): decimal(30, 3),
    pa.string(): word,
    pa.large_string(): word,
    pa.string_view(): word,
    pa.dictionary(pa.int16(), pa.string()): word,
    pa.dictionary(pa.int32(), pa.int64()): lambda r: r.randrange(500),
    pa.null(): lambda r: None,
}


def plain(value):
    if isinstance(value, datetime):
        return value.date()
    return Fraction(str(value)) if isinstance(value, float | Decimal) else value


@pytest.mark.parametrize("kind", MAKERS, ids=str)
def test_every_type_in_every_table(kind, tmp_path):
    r = random.Random(str(kind))
    for share_of_nulls in (0, 0.2, 1):
        values = [None if r.random() < share_of_nulls else MAKERS[kind](r) for _ in range(300)]
        # The chunks start within their buffers, and each has a dictionary of its own.
        chunks = [pa.array(values[at - 3 : at + 99], kind)[3:] for at in (3, 102, 201)]
        table = pa.table({"a": pa.chunked_array([pa.array([], kind), *chunks])})
        pq.write_table(table, tmp_path / "t.parquet", row_group_size=45)
        frames = [table.to_pandas(types_mapper=pd.ArrowDtype), pl.from_arrow(table)]
        expected = {"a": list(map(plain, values[3:]))}
        for data in (table, tmp_path / "t.parquet", *frames):
            assert columns_of(data) == expected, type(data)
            column = read_records(data).column(0)
            assert not column.decimals or any(each % 10 for each in column.values.tolist())
        assert columns_of(table[:0]) == {"a": []}


@pytest.mark.parametrize("encoding", ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_text_that_parquet_holds_without_a_dictionary(tmp_path, encoding):
    texts = [f"w{k % 700}" for k in range(3000)]
    options = {"use_dictionary": False, "column_encoding": encoding, "data_page_size": 500}
    pq.write_table(pa.table({"a": texts}), tmp_path / "t.parquet", **options)
    assert columns_of(tmp_path / "t.parquet") == {"a": texts}


def test_an_ordered_categorical_keeps_its_order(tmp_path):
    sizes = pd.Categorical(["large", "small", None], ["small", "medium", "large"], ordered=True)
    frame = pd.DataFrame({"a": sizes})
    frame.to_parquet(tmp_path / "t.parquet")
    table = pa.table(frame)
    on_arrow = table.to_pandas(types_mapper=pd.ArrowDtype)
    enum = pl.DataFrame({"a": pl.Series(["large", "small", None], dtype=pl.Enum(sizes.categories))})
    for data in (frame, table, on_arrow, enum, tmp_path / "t.parquet"):
        column = read_records(data).column(0)
        assert column.categories == ("small", "medium", "large") and column.is_ranked
        assert values_of(column) == ["large", "small", None]


def test_a_float32_categorical_gains_no_digits():
    frame = pd.DataFrame({"a": pd.Series([0.1, 0.7, None, 0.1], dtype="f4").astype("category")})
    for data in (frame, pa.table(frame)):
        assert columns_of(data) == {"a": [Fraction(1, 10), Fraction(7, 10), None, Fraction(1, 10)]}


def test_a_category_that_no_row_has_is_not_judged():
    frame = pd.DataFrame({"a": pd.Categorical([5.0, 7.0], [-np.inf, 0.125, 5.0, 7.0])})
    assert columns_of(frame) == {"a": [5, 7]}
    assert read_records(frame).column(0).decimals == 0


def test_decimals_as_names_keep_the_places_of_their_type():
    column = pa.array([Decimal("1.5"), None, Decimal(20)], pa.decimal128(38, 20))
    labels = values_of(read_records({"a": column}).labels(0))
    assert labels == ["1.5" + "0" * 19, None, "20." + "0" * 20]


def test_a_fault_names_its_row_and_not_its_entry():
    texts = ["1", "1", "2", None, "2", "x", "x"]
    for data in (pa.table({"a": texts}), pl.DataFrame({"a": texts}), pd.DataFrame({"a": texts})):
        with pytest.raises(InputError, match="column 'a', row 6: the value 'x' is not a number"):
            columns_of(data)


def test_periods_are_not_read_as_their_numbers():
    frame = pd.DataFrame({"a": pd.period_range("2020-01", periods=2, freq="M")})
    assert (
        columns_of(frame) == columns_of(frame.astype("category")) == {"a": ["2020-01", "2020-02"]}
    )
    periods = pa.array(frame["a"])
    for column in (periods, pa.DictionaryArray.from_arrays([1, 0], periods)):
        with pytest.raises(InputError, match="column 'a' holds periods"):
            columns_of(pa.table({"a": column}))


def test_far_dates_in_96_bits(tmp_path):
    days = [datetime(9999, 12, 31), datetime(1, 1, 1), None]
    table = pa.table({"a": pa.array(days, pa.timestamp("ms"))})
    pq.write_table(table, tmp_path / "t.parquet", use_deprecated_int96_timestamps=True)
    assert columns_of(tmp_path / "t.parquet") == {"a": [date.max, date.min, None]}


def test_a_named_range_index_is_a_column_of_a_parquet_file(tmp_path):
    frame = pd.DataFrame({"a": [5, 6, 7]}, pd.RangeIndex(10, 4, -2, name="id"))
    frame.to_parquet(tmp_path / "t.parquet")
    assert columns_of(tmp_path / "t.parquet") == {"a": [5, 6, 7], "id": [10, 8, 6]}
    # What pandas wrote of the index no longer holds for a part of the table.
    pq.write_table(pq.read_table(tmp_path / "t.parquet")[1:], tmp_path / "part.parquet")
    assert columns_of(tmp_path / "part.parquet") == {"a": [6, 7]}


def test_a_tiny_file_of_many_rows_is_refused_before_it_is_unpacked(tmp_path):
    table = pa.table({"a": pa.chunked_array([pa.repeat(1, 1 << 20)] * 4)})
    pq.write_table(table, tmp_path / "t.parquet")
    records = read_records(tmp_path / "t.parquet", max_memory=20 << 20)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"column 'a' needs 64\.0 MB"):
            records.column(0)
        assert tracemalloc.get_traced_memory()[1] < 1 << 20
    finally:
        tracemalloc.stop()


WITHOUT_PYARROW = """
import sys
sys.modules["pyarrow"] = None
import datetime, decimal, pandas, polars
from tests.data.plain import columns_of

columns = {"a": ["NA", None], "b": [decimal.Decimal("1.5"), None], "c": [datetime.date.max, None]}
frames = pandas.DataFrame(columns), pandas.DataFrame(columns).astype("category")
assert all(columns_of(each) == columns for each in (*frames, polars.DataFrame(columns)))
"""
WITHOUT_PANDAS = """
import sys
from starlang.data import records
from tests.data.plain import columns_of

records.LARGE_TEXT_BYTES = 1
assert columns_of(sys.argv[1]) == columns_of(sys.argv[2])
assert "pyarrow.csv" in sys.modules and "pandas" not in sys.modules
"""


def test_frames_need_no_pyarrow():
    subprocess.run([sys.executable, "-c", WITHOUT_PYARROW], check=True)


def test_files_need_no_pandas(tmp_path):
    row = {"a": "x", "b": Decimal("1.5"), "c": date.max, "d": 0.5, "e": True, "f": 7}
    frame = pd.DataFrame([row] * 500 + [{"a": "y"}])
    frame.to_parquet(tmp_path / "t.parquet")
    frame.to_csv(tmp_path / "t.csv", index=False)
    files = tmp_path / "t.parquet", tmp_path / "t.csv"
    subprocess.run([sys.executable, "-c", WITHOUT_PANDAS, *files], check=True)


@pytest.mark.parametrize("unit", ["ms", "us", "ns"])
def test_timestamps_are_named_as_in_the_releases(unit, tmp_path):
    names = ["2020-01-02", "2020-01-02 03:04:00", "2020-01-02 03:04:05.250000", None]
    plain = pd.DataFrame({"a": pd.to_datetime(names, format="ISO8601").as_unit(unit)})
    zoned = plain.assign(a=plain["a"].dt.tz_localize("Asia/Tokyo"))
    zoned.to_parquet(tmp_path / "t.parquet")
    backed, coded = pa.table(plain).to_pandas(types_mapper=pd.ArrowDtype), plain.astype("category")
    for data in (tmp_path / "t.parquet", pa.table(zoned), backed, coded, pa.table(coded)):
        assert values_of(read_records(data).labels(0)) == names
    assert values_of(read_records(plain).labels(0))[1].startswith("2020-01-02T03:04:00.000")


def test_summer_time_goes_on_in_late_years():
    days = [datetime(year, 7, 1, tzinfo=ZoneInfo("Europe/Berlin")) for year in (2020, 2050, 9999)]
    table = pa.table({"a": [*days, None, *days]})
    dates = [each.date() for each in days]
    assert columns_of(table) == {"a": [*dates, None, *dates]}


def test_numerals_in_an_arrow_backed_dictionary_stay_numbers():
    table = pa.table({"a": pa.array(["10", "9"]).dictionary_encode()})
    assert columns_of(table.to_pandas(types_mapper=pd.ArrowDtype)) == {"a": [10, 9]}
