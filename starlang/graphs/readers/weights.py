"""Weights in text: those of a list of arcs, and the entries of a dense matrix."""

import numpy as np
from numpy.typing import NDArray

from starlang.data.cells import Cells
from starlang.data.numbers import Scaled, is_number, read_scaled

NO_ARC = frozenset(["", "-", "–", "—", "na", "n/a", "nan", "∞", "inf", "+inf", "infinity"])
"""What a dense matrix may hold where there is no arc, in lower case."""


def is_entry(text: str) -> bool:
    """Whether a dense matrix may hold this."""
    return text.lower() in NO_ARC or is_number(text)


def read_weights(cells: Cells) -> Scaled:
    """The weights of a list of arcs, where each must be a number."""
    return read_scaled(cells, "the weight", "With --unweighted, each arc weighs 1.")[0]


def read_entries(cells: Cells) -> tuple[Scaled, NDArray[np.bool_]]:
    """The entries of a dense matrix, and where they are marked as no arc. Those are 0."""
    return read_scaled(cells, "the weight", "In a matrix, write - or inf for no arc.", NO_ARC)
