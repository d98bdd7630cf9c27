"""Read a DataFrame of arcs or of a matrix, by the rules for a table in a file."""

from dataclasses import replace
from typing import Any

import numpy as np

from starlang.data.cells import Cells, Rows
from starlang.data.dataframes import columns_of_object
from starlang.data.python_values import array_of, cells_of
from starlang.data.raw import python_values
from starlang.graphs.readers import dense
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.formats import arc_list, text_matrix
from starlang.graphs.readers.intake import GraphIntake, GraphRows
from starlang.graphs.readers.vertices import numbered, repeated


def read_dataframe(data: Any, intake: GraphIntake) -> Draft:
    # Above a pivot's labels, pandas keeps the name of its values.
    while (
        getattr(getattr(data, "columns", None), "nlevels", 1) > 1
        and len(data.columns) > 1
        and len(data.columns.unique(0)) == 1
    ):
        data = data.droplevel(0, axis=1)
    source = columns_of_object(data, intake)
    if not source.length or not source.names:
        raise intake.fault("it is empty")
    names = [name.strip() for name in source.names]
    arrays: list[Any] = [python_values(fetch()) for fetch in source.columns]
    index = getattr(data, "index", None)
    may_be_matrix = not intake.ends and intake.weight is None
    if index is not None and not any(name is not None for name in index.names):
        # An index without a name holds a matrix's labels, or the ends of a stacked one.
        labels = [array_of(index.get_level_values(k).tolist()) for k in range(index.nlevels)]
        sides = cells_of(labels[0], intake, source.place).texts()
        if may_be_matrix and sides == names and _is_square(names, arrays):
            matrix = np.stack(arrays, axis=1)
            return replace(dense.from_array(matrix, intake, "a matrix"), vertices=names)
        if len(labels) > 1 or labels[0].dtype.kind != "i" or sorted(sides) == sorted(names):
            names = [f"level_{k}" * (len(labels) > 1) for k in range(len(labels))] + names
            arrays = labels + arrays
    columns = [cells_of(array, intake, source.place) for array in arrays]
    rows = _rows(names, columns, intake)
    if may_be_matrix and (draft := text_matrix.find(rows, "")):
        return draft
    return arc_list.read_under(names, rows[1:])


def _is_square(names: list[str], arrays: list[Any]) -> bool:
    """Whether the columns are plain numbers of one type, which need not pass through text."""
    kinds = {(type(array), array.dtype) for array in arrays}
    is_small = names in (numbered(0, 2), numbered(0, 3))
    is_plain = len(kinds) == 1 and type(arrays[0]) is np.ndarray and arrays[0].dtype.kind in "biuf"
    return is_plain and not is_small and repeated(names) is None


def _rows(names: list[str], columns: list[Cells], intake: GraphIntake) -> GraphRows:
    """The header and the rows, as if they had been cut from one text."""
    parts = [Cells.of(intake, names, str), *columns]
    shifts = np.cumsum([0, *(len(part.data) for part in parts)])
    bounds = [
        np.concatenate((own[0], np.stack(own[1:], axis=1).ravel()))
        for own in (
            [getattr(part, side) + shift for part, shift in zip(parts, shifts, strict=False)]
            for side in ("starts", "ends")
        )
    ]

    def locate(offset: int) -> str:
        part = int(shifts.searchsorted(offset, "right")) - 1
        return parts[part].locate(offset - int(shifts[part])) if part else "its headings"

    cells = Cells(intake, b"".join(part.data for part in parts), bounds[0], bounds[1], locate, ",")
    filled = ~cells.empty.reshape(-1, len(names))
    widths = np.maximum((filled * np.arange(1, len(names) + 1)).max(axis=1), 1)
    firsts = np.arange(len(widths)) * len(names)
    return Rows(intake, cells, firsts, widths, np.full(len(widths), len(names)))
