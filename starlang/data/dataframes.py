"""Take the columns out of a NumPy array, a dict, or a pandas, Polars or Arrow table."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.text import counted
from starlang.data.arrow_columns import from_arrow, refuse_periods
from starlang.data.column import RawColumns
from starlang.data.intake import Intake, quote
from starlang.data.loading import blaming_the_file, import_extra
from starlang.data.python_values import array_of
from starlang.data.raw import (
    Coded,
    Decimals,
    Raw,
    as_datetimes,
    masked,
    narrowest_type,
    python_values,
)


def columns_of_object(data: Any, intake: Intake) -> RawColumns:
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    if isinstance(data, np.ndarray):
        intake.name = "the array"
        return columns_of_array(data, intake)
    if isinstance(data, Mapping):
        intake.name = "the dict"
        return _of_mapping(data, intake)
    intake.name = "the DataFrame"
    if pandas and isinstance(data, pandas.DataFrame | pandas.Series):
        return _of_pandas(pandas.DataFrame(data))
    if polars and isinstance(data, polars.DataFrame | polars.LazyFrame | polars.Series):
        data = data.collect() if isinstance(data, polars.LazyFrame) else polars.DataFrame(data)
        return RawColumns(data.columns, len(data), [partial(_from_polars, each) for each in data])
    if hasattr(data, "__arrow_c_stream__"):
        intake.name = "the Arrow table"
        arrow = import_extra("pyarrow", intake)
        with blaming_the_file(intake, "table"):
            table = arrow.table(data)
        columns = [partial(_from_table, table, at, intake) for at in range(table.num_columns)]
        return RawColumns(table.column_names, table.num_rows, columns)
    raise InputError(
        f"records cannot be read from an object of type {type(data).__name__}. Give a path, a "
        "DataFrame, a dict of columns or a NumPy array."
    )


def columns_of_array(array: NDArray[Any], intake: Intake) -> RawColumns:
    array = array if hasattr(array, "mask") else np.asarray(array)
    if array.dtype.names and array.ndim == 1:
        return _of_mapping({name: array[name] for name in array.dtype.names}, intake)
    if array.dtype.names or array.ndim not in (1, 2):
        raise intake.fault(f"records have rows and columns, and this array has shape {array.shape}")
    grid = array[:, np.newaxis] if array.ndim == 1 else array
    intake.require(grid.shape[1] * 400, f"a table of {counted(grid.shape[1], 'column')}")
    return RawColumns([""] * grid.shape[1], len(grid), [partial(array_of, each) for each in grid.T])


def _from_table(table: Any, index: int, intake: Intake) -> Raw:
    refuse_periods(table.field(index), intake)
    with blaming_the_file(intake, "table"):
        return from_arrow(table.column(index))


def _of_mapping(data: Mapping[Any, Any], intake: Intake) -> RawColumns:
    raws = [_from_any(values, str(name), intake) for name, values in data.items()]
    names, lengths = list(map(str, data)), list(map(len, raws))
    for name, length in zip(names, lengths, strict=True):
        if length != lengths[0]:
            raise intake.fault(
                f"column {quote(name)} has {counted(length, 'value')}, "
                f"and column {quote(names[0])} has {lengths[0]:,}"
            )
    _refuse_other_index(data, intake)
    columns = [partial(raws.__getitem__, at) for at in range(len(raws))]
    return RawColumns(names, lengths[0] if raws else 0, columns)


def _refuse_other_index(data: Mapping[Any, Any], intake: Intake) -> None:
    """pandas pairs the items of two Series by their labels, and a dict would by their places."""
    indexed = [(str(name), each.index) for name, each in data.items() if hasattr(each, "iloc")]
    for (first, index), (name, other) in pairwise(indexed):
        if not index.equals(other):
            raise intake.fault(
                f"the Series {quote(first)} and {quote(name)} have different indexes. To pair them "
                "by label, make a DataFrame of them; by place, give their .to_numpy()."
            )


def _from_any(values: Any, name: str, intake: Intake) -> Raw:
    library = type(values).__module__.partition(".")[0]
    is_ordered = isinstance(values, Iterable) and not isinstance(values, Mapping | set | frozenset)
    if not is_ordered or isinstance(values, str | bytes) or len(getattr(values, "shape", "1")) != 1:
        raise intake.fault(f"column {quote(name)} must be a list or an array of 1 dimension")
    if library == "pandas":
        return _from_pandas(sys.modules["pandas"].Series(values))
    if library == "polars":
        return _from_polars(values)
    return from_arrow(values) if library == "pyarrow" else array_of(values)


def _of_pandas(data: Any) -> RawColumns:
    """A named index is a column."""
    index = data.index
    levels = [(name, k) for k, name in enumerate(index.names) if name is not None]
    named = [(name, index.get_level_values(k).to_series()) for name, k in levels]
    # set_index(drop=False) leaves the column in place too.
    named = [each for each in named if each[0] not in data.columns] + list(data.items())
    names = [" ".join(map(str, n)) if isinstance(n, tuple) else str(n) for n, _ in named]
    return RawColumns(names, len(data), [partial(_from_pandas, series) for _, series in named])


def _from_pandas(series: Any) -> Raw:
    dtype = series.dtype
    if hasattr(dtype, "pyarrow_dtype") or "pyarrow" in getattr(dtype, "storage", ""):
        raw = as_datetimes(from_arrow(series.array.__arrow_array__()))
        # To pandas, Arrow's dictionary is a way of storing values, and makes no categories.
        return replace(raw, is_categorical=bool(raw.ranks)) if isinstance(raw, Coded) else raw
    if (categories := getattr(dtype, "categories", None)) is not None:
        is_named = categories.inferred_type in ("string", "interval")
        names = [*map(str, categories)] if is_named else ()
        entries = np.array(names, object) if is_named else _pandas_values(categories.to_series())
        codes = np.asarray(series.cat.codes)
        codes = np.where(codes < 0, codes.dtype.type(len(entries)), codes)
        return Coded(as_datetimes(entries), codes, is_named, names if dtype.ordered else ())
    values = _pandas_values(series)
    return _coded_objects(values, series.isna().to_numpy()) if values.dtype == object else values


def _pandas_values(series: Any) -> NDArray[Any]:
    if hasattr(series.dtype, "pyarrow_dtype"):
        return python_values(from_arrow(series.array.__arrow_array__()))
    if getattr(series.dtype, "tz", None):
        series = series.dt.tz_localize(None)
    if isinstance(series.dtype, np.dtype):
        return np.asarray(series)
    plain = getattr(series.dtype, "numpy_dtype", None)
    if plain is not None and plain.kind in "biuf":
        return masked(series.to_numpy(plain, na_value=plain.type(0)), series.isna().to_numpy())
    return np.asarray(series.astype(object))


def _coded_objects(values: NDArray[Any], nulls: NDArray[np.bool_]) -> Raw:
    """Texts or dates by their different values. Among others, 1 and True would count as equal."""
    present = np.asarray(values)[~nulls]
    types = set(map(type, present))
    if not (all(issubclass(each, str) for each in types) or types == {date}):
        return masked(values, nulls)
    index = {value: code for code, value in enumerate(dict.fromkeys(present))}
    codes = np.full(len(values), len(index), narrowest_type(0, len(index)))
    codes[~nulls] = np.fromiter(map(index.__getitem__, present), codes.dtype, len(present))
    return Coded(np.array([*index], object), codes)


def _from_polars(series: Any) -> Raw:
    """Polars needs no pyarrow for any of this."""
    polars, dtype = sys.modules["polars"], series.dtype
    kind = str(dtype.base_type())
    if kind == "Datetime":
        series = series.dt.replace_time_zone(None)
    if kind in ("Date", "Datetime") or dtype.is_float():
        return np.asarray(series.to_numpy())
    if kind in ("String", "Categorical", "Enum"):
        if kind != "Enum":
            texts = series.unique().drop_nulls().cast(polars.String).sort()
            series = series.cast(polars.Enum(texts))
        names = series.dtype.categories.to_list()
        codes = series.to_physical().cast(polars.UInt32).fill_null(len(names)).to_numpy()
        return Coded(np.array(names, object), codes, kind != "String", names * (kind == "Enum"))
    if kind in ("Decimal", "Int128", "UInt128"):
        digits = series.to_physical().cast(polars.Int64, strict=False)
        if digits.null_count() == series.null_count():
            places = getattr(dtype, "scale", 0)
            return Decimals(_polars_values(digits), places, places)
    elif kind == "Boolean" or dtype.is_integer():
        return _polars_values(series)
    return array_of(series.to_list())


def _polars_values(series: Any) -> NDArray[Any]:
    if not series.has_nulls():
        return np.asarray(series.to_numpy())
    return masked(series.fill_null(strategy="zero").to_numpy(), series.is_null().to_numpy())
