"""Dense matrices: which entries are arcs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.numbers import unscale
from starlang.base.text import counted
from starlang.data.arrays import exact_numbers
from starlang.data.cells import Cells
from starlang.data.numbers import Scaled, read_scaled
from starlang.graphs.graph import Dense
from starlang.graphs.readers.draft import Draft
from starlang.graphs.readers.entries import NO_ARC
from starlang.graphs.readers.intake import GraphIntake
from starlang.graphs.readers.vertices import numbered

BYTES_PER_ENTRY = 40
"""At the peak of reading a matrix from text."""


def square_size(shape: Sequence[int], intake: GraphIntake) -> int:
    """The number of vertices of a matrix, which must be square."""
    if len(shape) != 2:
        raise intake.fault(f"a graph's matrix has 2 dimensions, and this array has {len(shape)}")
    if shape[0] != shape[1]:
        raise intake.fault(
            f"this is a rectangular matrix of {counted(shape[0], 'row')} and "
            f"{counted(shape[1], 'column')}. A graph's matrix is square."
        )
    return int(shape[0])


def entry_place(n: int) -> Callable[[int], str]:
    return lambda k: f"entry [{k // n}, {k % n}]"


def from_array(
    array: NDArray[Any], intake: GraphIntake, kind: str, masked: NDArray[np.bool_] | None = None
) -> Draft:
    """A NumPy matrix, whose vertices are numbered from 0. `masked` entries are no arcs, and 0."""
    n = square_size(array.shape, intake)
    intake.require(n * n)
    weights, marked = exact_numbers(array, intake, "weight", entry_place(n), gaps=True)
    if masked is not None:
        marked = masked if marked is None else masked | marked
    return Draft(kind, numbered(0, n), _storage(weights, marked, intake), weights.decimals)


def from_cells(cells: Cells, intake: GraphIntake, names: list[str], kind: str) -> Draft:
    """A matrix from the text of its entries, row after row."""
    shape = (len(names), len(names))
    advice = "In a matrix, write - or inf for no arc."
    weights, marked = read_scaled(cells, "the weight", advice, NO_ARC)
    weights = weights._replace(values=weights.values.reshape(shape))
    storage = _storage(weights, marked.reshape(shape), intake)
    # Textbooks write -1 for no arc, in matrices that have no other way to say so.
    is_full = _off_diagonal(storage.present) == len(names) * (len(names) - 1) > 0
    if is_full and int(weights.values.min()) == -(10**weights.decimals):
        intake.remark("-1 is read as a weight. Where there is no arc, write - or inf.")
    elif not marked.any() and (large := _stand_in(weights.values)) is not None:
        shown = unscale(large, weights.decimals)
        intake.warn(f"{shown} is read as a weight. Where there is no arc, write - or inf.")
    return Draft(kind, names, storage, weights.decimals)


def _stand_in(values: NDArray[Any]) -> int | None:
    """A number such as 999, which recurs and is far above the rest."""
    largest = int(values.max(initial=0))
    is_largest = values == largest
    others = int(values.max(where=~is_largest, initial=0))
    return largest if largest >= 9 * others > 0 and is_largest.sum() > 2 else None


def _storage(weights: Scaled, marked: NDArray[np.bool_] | None, intake: GraphIntake) -> Dense:
    present = weights.values != 0
    n = len(present)
    markers = 0 if marked is None else _off_diagonal(marked)
    if not markers and n > 2 and np.count_nonzero(present) == 2 * n:
        _warn_of_incidence(weights, intake)
    zeros = n * (n - 1) - _off_diagonal(present) - markers
    are_weights = intake.zeros == "weights" if intake.zeros else markers > 0
    if zeros and not intake.zeros:
        taken, other = ("an arc of weight 0", "absent") if are_weights else ("no arc", "weights")
        intake.remark(
            f"a zero off the diagonal is read as {taken} ({counted(zeros, 'entry')}). "
            f"--zeros {other} gives the other reading."
        )
    if zeros and are_weights:
        loops = present.diagonal().copy()
        present = np.ones((n, n), bool) if marked is None else ~marked
        np.fill_diagonal(present, loops)
    return Dense(weights.values, present)


def _warn_of_incidence(weights: Scaled, intake: GraphIntake) -> None:
    """With as many edges as vertices, an incidence matrix is square too."""
    values, one = weights.values, 10**weights.decimals
    if not values.diagonal().any() and np.array_equal(values, values.T):
        return  # Rings, whose matrix reads well either way.
    for axis, line in enumerate(("column", "row")):
        ones, opposites = (np.count_nonzero(values == each, axis) for each in (one, -one))
        if (ones == 2).all() or ((ones == 1) & (opposites == 1)).all():
            intake.warn(
                f"each {line} marks two vertices, as in an incidence matrix, but it is read as a "
                "matrix of arcs. If it is one, give its edges as a list."
            )
            return


def _off_diagonal(mask: NDArray[np.bool_]) -> int:
    return int(np.count_nonzero(mask) - np.count_nonzero(mask.diagonal()))
