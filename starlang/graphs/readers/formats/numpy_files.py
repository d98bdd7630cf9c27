"""NumPy's `.npy`, and `.npz` as `scipy.sparse.save_npz` or `numpy.savez` writes it. No pickles."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.data.archives import npy_array, unzip
from starlang.data.loading import blaming_the_file
from starlang.graphs.readers import dense
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.intake import GraphIntake
from starlang.graphs.readers.objects import PADDED_FORMATS, from_entries

Arrays = dict[str, NDArray[Any]]


def read(intake: GraphIntake) -> Draft:
    members = unzip(intake) if intake.data.startswith(b"PK") else {"": intake.data}
    arrays = {name.removesuffix(".npy"): npy_array(data, intake) for name, data in members.items()}
    if len(arrays) == 1:
        return dense.from_array(arrays.popitem()[1], intake, "a NumPy matrix, numbered from 0")
    if not {"format", "shape", "data"} <= arrays.keys():
        names = ", ".join(list(arrays)[:10])
        raise intake.fault(f"it holds several arrays ({names}), not one matrix, dense or sparse")
    with blaming_the_file(intake, "sparse matrix"):
        n = dense.square_size(_whole(arrays["shape"]).tolist(), intake)
        intake.require_graph(n, arrays["data"].size)
        sparse_format = str(arrays["format"].astype(str).item())
        rows, columns, data = _entries(sparse_format, arrays, n)
        if not rows.shape == columns.shape == data.shape == (data.size,):
            raise ValueError("its arrays differ in length")
        if any(((ends < 0) | (ends >= n)).any() for ends in (rows, columns)):
            raise ValueError("an entry lies outside it")
        if data.dtype.kind not in "biufc":
            raise ValueError("its entries are not numbers")
    return from_entries(n, rows, columns, data, sparse_format in PADDED_FORMATS, intake)


def _whole(array: NDArray[Any]) -> NDArray[np.int64]:
    if array.dtype.kind not in "iu":
        raise ValueError("its indices are not integers")
    return array.astype(np.int64)


def _entries(sparse_format: str, arrays: Arrays, n: int) -> tuple[NDArray[Any], ...]:
    """The row, the column and the value of each stored entry."""
    data = arrays["data"]
    if sparse_format == "coo":
        rows, columns = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        return _whole(rows), _whole(columns), data
    if sparse_format == "dia":
        diagonals, columns = np.indices(data.shape).reshape(2, -1)
        rows = columns - _whole(arrays["offsets"])[diagonals]
        inside = (rows >= 0) & (rows < n) & (columns < n)
        return rows[inside], columns[inside], data.ravel()[inside]
    if sparse_format not in ("csr", "csc", "bsr"):
        raise ValueError(f"its layout is '{sparse_format}'")
    bounds, minor = _whole(arrays["indptr"]), _whole(arrays["indices"])
    if bounds[0] or bounds.min() < 0 or bounds.max() > len(minor) or (np.diff(bounds) < 0).any():
        raise ValueError("its index pointers are out of order")
    major = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    minor, data = minor[: len(major)], data[: len(major)]
    if sparse_format == "bsr":
        block, down, across = np.indices(data.shape).reshape(3, -1)
        _, height, width = data.shape
        return major[block] * height + down, minor[block] * width + across, data.ravel()
    return (major, minor, data) if sparse_format == "csr" else (minor, major, data)
