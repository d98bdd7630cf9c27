"""Parse weights from text, and the markers that stand for no arc."""

import re

import numpy as np

from starlang.data.cells import Cells
from starlang.data.numbers import is_number, read_scaled
from starlang.graphs.readers.draft import Weights
from starlang.graphs.readers.intake import GraphIntake

INFINITE = frozenset(sign + word for sign in ("", "+") for word in ("inf", "infinity", "∞"))
NO_ARC = INFINITE | {"", "-", "–", "—", "na", "n/a", "nan"}
"""What a dense matrix may hold where there is no arc, in lower case."""
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


def is_entry(text: str) -> bool:
    """Whether a dense matrix may hold this."""
    return text.lower() in NO_ARC or is_number(text)


def read_weights(cells: Cells, intake: GraphIntake) -> Weights:
    """The weights of a list of arcs. Each must be a number or infinite, unless none is wanted."""
    if not intake.unweighted:
        advice = "With --unweighted, each arc weighs 1."
        return Weights(*read_scaled(cells, "the weight", advice, INFINITE))
    infinite = np.isin(cells.octets[cells.starts], list("+iI∞".encode()))
    infinite[infinite] = [text.lower() in INFINITE for text in cells[infinite].texts()]
    return Weights(None, infinite)
