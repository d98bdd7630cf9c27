"""Take the columns out of a NumPy array, a dict, a pandas, Polars or Arrow table, or Parquet."""

import io
import sys
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.text import counted
from starlang.data.column import RawColumns, row_place
from starlang.data.intake import Intake, quote
from starlang.data.loading import blaming_the_file, import_extra
from starlang.data.python_values import array_of, labels_of

_BYTES_PER_VALUE = 16
_BATCH_ROWS = 1 << 13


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
        columns = [partial(_from_arrow, each) for each in table.columns]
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


def columns_of_parquet(intake: Intake) -> RawColumns:
    """A column is unpacked only when it is asked for."""
    parquet = import_extra("pyarrow.parquet", intake)
    with blaming_the_file(intake, "Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(intake.data))
        names, length = file.schema_arrow.names, file.metadata.num_rows
        if length != sum(file.metadata.row_group(k).num_rows for k in range(file.num_row_groups)):
            raise ValueError("its counts of rows differ")
        if length < 0:
            raise ValueError("its count of rows is negative")

    def fetch(name: str) -> NDArray[Any]:
        size, parts = length * _BYTES_PER_VALUE, []
        field = file.schema_arrow.field(names.index(name))
        if "pandas.period" in f"{field.type} {field.metadata}":
            raise intake.fault(f"column {quote(name)} holds periods. Save them as dates or text.")
        intake.require_rows(length, size, row_place, f"column {quote(name)}")
        with blaming_the_file(intake, "Parquet file"):
            # The stated sizes are not asked for: on damaged ones, Arrow ends the process.
            for batch in file.iter_batches(_BATCH_ROWS, columns=[name], use_threads=False):
                parts.append(batch.column(name))
                intake.require(size := size + batch.nbytes, f"column {quote(name)}")
            column = sys.modules["pyarrow"].chunked_array(parts, field.type)
            if len(column) != length:
                raise ValueError("its columns differ in length")
            return _from_arrow(column)

    shown = ["" if name.startswith("__index_level_") else name for name in names]
    return RawColumns(shown, length, [partial(fetch, name) for name in names])


def _of_mapping(data: Mapping[Any, Any], intake: Intake) -> RawColumns:
    arrays = [_from_any(values, str(name), intake) for name, values in data.items()]
    names = list(map(str, data))
    for name, array in zip(names, arrays, strict=True):
        if len(array) != len(arrays[0]):
            raise intake.fault(
                f"column {quote(name)} has {counted(len(array), 'value')}, "
                f"and column {quote(names[0])} has {len(arrays[0]):,}"
            )
    _refuse_other_index(data, intake)
    return RawColumns(
        names, len(arrays[0]) if arrays else 0, [partial(array_of, a) for a in arrays]
    )


def _refuse_other_index(data: Mapping[Any, Any], intake: Intake) -> None:
    """pandas pairs the items of two Series by their labels, and a dict would by their places."""
    indexed = [(str(name), each.index) for name, each in data.items() if hasattr(each, "iloc")]
    for (first, index), (name, other) in pairwise(indexed):
        if not index.equals(other):
            raise intake.fault(
                f"the Series {quote(first)} and {quote(name)} have different indexes. To pair them "
                "by label, make a DataFrame of them; by place, give their .to_numpy()."
            )


def _from_any(values: Any, name: str, intake: Intake) -> NDArray[Any]:
    library = type(values).__module__.partition(".")[0]
    is_ordered = isinstance(values, Iterable) and not isinstance(values, Mapping | set | frozenset)
    if not is_ordered or isinstance(values, str | bytes) or len(getattr(values, "shape", "1")) != 1:
        raise intake.fault(f"column {quote(name)} must be a list or an array of 1 dimension")
    if library == "pandas":
        return _from_pandas(sys.modules["pandas"].Series(values))
    if library == "polars":
        return _from_polars(values)
    return _from_arrow(values) if library == "pyarrow" else array_of(values)


def _of_pandas(data: Any) -> RawColumns:
    """A named index is a column."""
    index = data.index
    levels = [(name, k) for k, name in enumerate(index.names) if name is not None]
    named = [(name, index.get_level_values(k).to_series()) for name, k in levels]
    # set_index(drop=False) leaves the column in place too.
    named = [each for each in named if each[0] not in data.columns] + list(data.items())
    names = [" ".join(map(str, n)) if isinstance(n, tuple) else str(n) for n, _ in named]
    return RawColumns(names, len(data), [partial(_from_pandas, series) for _, series in named])


def _from_pandas(series: Any) -> NDArray[Any]:
    if getattr(series.dtype, "tz", None):
        series = series.dt.tz_localize(None)
    if isinstance(series.dtype, np.dtype):
        return np.asarray(series)
    categories = getattr(series.dtype, "categories", None)
    if categories is not None and categories.inferred_type in ("string", "interval"):
        names = np.array([*map(str, categories), None], object)  # The code of a null is -1.
        return labels_of(names[series.cat.codes], names[:-1] if series.dtype.ordered else ())
    plain = getattr(series.dtype, "numpy_dtype", None)
    if plain is not None and plain.kind in "biuf":
        values = series.to_numpy(plain, na_value=plain.type(0))
    else:
        values = series.astype(object).to_numpy()
    return _masked(values, series.isna().to_numpy())


def _from_polars(series: Any) -> NDArray[Any]:
    kind = str(series.dtype.base_type())
    if kind == "Datetime":
        series = series.dt.replace_time_zone(None)
    if kind in ("Date", "Datetime") or series.dtype.is_float():
        return np.asarray(series.to_numpy())
    if kind == "Boolean" or (series.dtype.is_integer() and not kind.endswith("128")):
        filled = series.fill_null(strategy="zero") if series.has_nulls() else series
        return _masked(filled.to_numpy(), series.is_null().to_numpy())
    if kind in ("Categorical", "Enum"):
        return labels_of(series, series.dtype.categories if kind == "Enum" else ())
    return array_of(series.to_list())


def _from_arrow(column: Any) -> NDArray[Any]:
    arrow = sys.modules["pyarrow"]
    types, kind = arrow.types, column.type
    if types.is_integer(kind) or types.is_boolean(kind):
        filled = column.fill_null(arrow.scalar(0).cast(kind)) if column.null_count else column
        return _masked(np.asarray(filled), np.asarray(column.is_null()))
    if types.is_floating(kind) or types.is_date(kind) or (types.is_timestamp(kind) and not kind.tz):
        return np.asarray(column)
    if types.is_dictionary(kind) and "string" in str(kind.value_type):
        chunks = getattr(column, "chunks", [column]) if kind.ordered else ()
        ranks = dict.fromkeys(name for chunk in chunks for name in chunk.dictionary.to_pylist())
        return labels_of(column.to_pylist(), ranks)
    return array_of(column.to_pylist())


def _masked(values: NDArray[Any], missing: NDArray[np.bool_]) -> NDArray[Any]:
    return np.ma.masked_array(values, missing) if missing.any() else values
