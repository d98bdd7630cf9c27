"""Graphs from Python: NumPy, SciPy and NetworkX objects. Neither of the last two is imported."""

import sys
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.errors import InputError
from starlang.base.text import counted
from starlang.data.arrays import exact_numbers
from starlang.data.cells import Cells
from starlang.data.numbers import natural_number
from starlang.data.python_values import exact_digits
from starlang.graphs.readers import dense
from starlang.graphs.readers.builder import DraftBuilder
from starlang.graphs.readers.draft import Draft, Weights
from starlang.graphs.readers.entries import NO_ARC
from starlang.graphs.readers.intake import GraphIntake
from starlang.graphs.readers.vertices import numbered

PADDED_FORMATS = ("bsr", "dia")
"""Sparse formats that fill their blocks and diagonals with zeros, which are therefore no arcs."""

_MATRIX = "a matrix, numbered from 0"


def read_object(graph: Any, intake: GraphIntake) -> Draft:
    if intake.ends:
        raise intake.fault("--ends chooses among the columns of a table, and this is none")
    if isinstance(graph, np.ndarray):
        return _from_array(graph, intake)
    if isinstance(graph, list | tuple):
        _check_not_edges(graph, intake)
        return _from_array(_array_of(graph, intake), intake)
    if (networkx := sys.modules.get("networkx")) and isinstance(graph, networkx.Graph):
        return _from_networkx(graph, intake)
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(graph):
        n = dense.square_size(graph.shape, intake)
        intake.require_graph(n, graph.nnz)
        entries = graph.tocoo()
        padded = graph.format in PADDED_FORMATS
        return from_entries(n, entries.row, entries.col, entries.data, padded, intake)
    raise InputError(
        f"a graph cannot be read from an object of type {type(graph).__name__}. Give a path, a "
        "DataFrame, a NumPy matrix, a SciPy sparse matrix or a NetworkX graph."
    )


def from_entries(
    n: int,
    rows: NDArray[Any],
    columns: NDArray[Any],
    data: NDArray[Any],
    padded: bool,
    intake: GraphIntake,
) -> Draft:
    """A sparse matrix's stored entries. Two at one place are parallel arcs, not a sum."""
    kept = data != 0 if padded else np.ones(len(data), bool)
    tails, heads = rows[kept].astype(np.int64), columns[kept].astype(np.int64)
    data = data[kept]
    infinite = data == np.inf if data.dtype.kind == "f" else np.zeros(len(data), bool)
    data[infinite] = 0
    weights = Weights(None, infinite)
    if not intake.unweighted:
        numbers, _ = exact_numbers(
            data, intake, "weight", lambda k: f"entry [{tails[k]}, {heads[k]}]", gaps=False
        )
        weights = Weights(numbers, infinite)
    kind = "a sparse matrix, numbered from 0"
    return Draft.of_arcs(kind, numbered(0, n), tails, heads, weights, in_order=True)


def _check_not_edges(rows: Any, intake: GraphIntake) -> None:
    """Pairs and triples may be edges. Two pairs or three triples would pass for a matrix."""
    if not rows or not all(isinstance(row, list | tuple) and len(row) in (2, 3) for row in rows):
        return
    if len({len(row) for row in rows}) > 1:
        return
    advice = "A list is read as the rows of a matrix. Put edges in a NetworkX graph or a file."
    if len(rows) != len(rows[0]):
        shape = f"{counted(len(rows), 'row')} and {len(rows[0])} columns"
        raise intake.fault(f"this is a rectangular matrix of {shape}. {advice}")
    texts = [[_text(entry).lower() for entry in row] for row in rows]
    hollow = all(row[k] in NO_ARC or natural_number(row[k]) == 0 for k, row in enumerate(texts))
    if hollow or all(natural_number(text) in (0, 1) for row in texts for text in row):
        return
    if isinstance(rows, list) and all(isinstance(row, tuple) for row in rows):
        cause = "these tuples look like edges, as the diagonal is not zero."
        raise intake.fault(f"{cause} {advice} For a matrix with loops, make each row a list.")
    intake.remark(f"the diagonal is not zero, so there are loops. {advice}")


def _array_of(rows: Any, intake: GraphIntake) -> NDArray[Any]:
    try:
        array = np.array(rows)
    except ValueError:
        raise intake.fault("its rows are not all of one length") from None
    # Beside a float, NumPy would round a long integer.
    if array.dtype.kind == "f" and (abs(array[np.isfinite(array)]) >= 1 << 53).any():
        return np.array(rows, object)
    return array


def _from_array(matrix: NDArray[Any], intake: GraphIntake) -> Draft:
    n = dense.square_size(matrix.shape, intake)
    mask = getattr(matrix, "mask", None)
    masked = None if mask is None else np.broadcast_to(mask, matrix.shape)
    array = np.asarray(matrix)
    if array.dtype.kind not in "OU":
        if masked is not None and array.dtype.kind in "biuf":
            array = np.where(masked, array.dtype.type(0), array)
        return dense.from_array(array, intake, _MATRIX, masked)
    intake.require(n * n * 4 * dense.BYTES_PER_ENTRY)
    entries = array if masked is None else np.where(masked, np.array(None), array)
    texts = [_text(entry) for entry in entries.flat]
    cells = Cells.of(intake, texts, dense.entry_place(n))
    return dense.from_cells(cells, intake, numbered(0, n), _MATRIX)


def _from_networkx(graph: Any, intake: GraphIntake) -> Draft:
    if intake.directed and not graph.is_directed():
        raise intake.fault("an undirected NetworkX graph does not say which way each edge goes")
    intake.require_graph(len(graph), graph.number_of_edges())
    names = {node: str(node) for node in graph}
    edges = list(graph.edges(data=True))

    def place(index: int) -> str:
        return f"the edge from {edges[index][0]} to {edges[index][1]}" if index >= 0 else ""

    builder = DraftBuilder(intake, place)
    for name in names.values():
        builder.add_vertex(-1, name)
    for index, (tail, head, data) in enumerate(edges):
        attributes = {str(key): _text(value) for key, value in data.items()}
        builder.add_arc(index, names[tail], names[head], attributes)
    return builder.draft("a NetworkX graph", two_way=not graph.is_directed())


def _text(value: object) -> str:
    """A value as a file would hold it. A fraction with no exact decimal stays a fraction."""
    if value is None:
        return ""
    if isinstance(value, int | Fraction | np.bool_):
        return exact_digits(int(value) if isinstance(value, np.bool_) else value) or str(value)
    return str(value)
