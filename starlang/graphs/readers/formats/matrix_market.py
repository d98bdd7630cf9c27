"""Matrix Market (Boisvert, Pozo and Remington, 1996). Entry i, j is the arc from i to j."""

import re
from dataclasses import replace

import numpy as np

from starlang.data.intake import quote
from starlang.data.numbers import natural_numbers
from starlang.data.splitting import split
from starlang.graphs.graph import Arcs, Dense
from starlang.graphs.readers import dense
from starlang.graphs.readers.draft import Draft, Weights
from starlang.graphs.readers.entries import read_weights
from starlang.graphs.readers.intake import GraphIntake, GraphRows
from starlang.graphs.readers.vertices import numbered, read_indices

_KIND = "Matrix Market"
_BANNER = (
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern"),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
)


def read(intake: GraphIntake) -> Draft:
    _, storage, field, symmetry = _banner(intake)
    n, entries = _sizes(intake, 3 if storage == "coordinate" else 2)
    if storage == "coordinate":
        intake.require_graph(n, entries)
        draft = _coordinate(split(intake, comment_marks="%#")[1:], n, entries, field, symmetry)
    else:
        intake.require(n * n * dense.BYTES_PER_ENTRY, f"a matrix of {n:,} by {n:,}")
        draft = _array(split(intake, comment_marks="%#")[1:], n, symmetry)
    draft.two_way = symmetry in ("symmetric", "hermitian")
    draft.in_order = True
    return draft


def _banner(intake: GraphIntake) -> list[str]:
    found = re.search(rb"(?i)\n[ \t]*+%%? ?MatrixMarket(.*)", intake.data)
    if not found:
        raise intake.fault(
            "a Matrix Market file opens with '%%MatrixMarket', and this does not. "
            "If it is a plain table, give --graph-format csv."
        )
    words, place = found[1].decode().lower().split(), intake.line_at(found.start(1))
    if len(words) != len(_BANNER):
        raise intake.fault("expected '%%MatrixMarket matrix FORMAT FIELD SYMMETRY'", place)
    for word, known in zip(words, _BANNER, strict=True):
        if word not in known:
            cause = f"{quote(word)} cannot be read as a graph: expected {' or '.join(known)}"
            raise intake.fault(cause, place)
    if words[2] == "pattern" and (words[1] == "array" or words[3] == "skew-symmetric"):
        raise intake.fault("a pattern can be neither an array nor skew-symmetric", place)
    return words


def _sizes(intake: GraphIntake, expected: int) -> tuple[int, int]:
    form = " ".join(["ROWS", "COLUMNS", "ENTRIES"][:expected])
    found = re.search(rb"\n[ \t]*+([^%#\s].*)", intake.data)
    if not found:
        raise intake.fault(f"it ends before the line '{form}'. Is it cut off?")
    words = found[1].decode().split()
    sizes = natural_numbers(words)
    if not len(words) == len(sizes) == expected:
        cause = f"expected '{form}', and found {quote(' '.join(words))}"
        raise intake.fault(cause, intake.line_at(found.start(1)))
    return dense.square_size(sizes[:2], intake), sizes[-1]


def _coordinate(rows: GraphRows, n: int, entries: int, field: str, symmetry: str) -> Draft:
    intake = rows.intake
    form = ["ROW", "COLUMN"] if field == "pattern" else ["ROW", "COLUMN", "VALUE"]
    rows.expect_width(len(form), len(form), f"'{' '.join(form)}'")
    intake.check_count(entries, len(rows), "entry")
    tails, heads = read_indices(rows.column(0), n), read_indices(rows.column(1), n)
    weights = Weights() if field == "pattern" else read_weights(rows.column(2), intake)
    draft = Draft.of_arcs(_KIND, numbered(1, n), tails, heads, weights)
    if symmetry == "skew-symmetric" and isinstance(draft.storage, Arcs):
        draft.storage = draft.storage.mirrored(sign=-1)
    return draft


def _array(rows: GraphRows, n: int, symmetry: str) -> Draft:
    """Entries run down each column in turn; with a symmetry, through the lower triangle only."""
    skew = symmetry == "skew-symmetric"
    cells = rows.flat()
    size = n * n if symmetry == "general" else n * (n - 1 if skew else n + 1) // 2
    if len(cells) > size:
        raise cells.fault(size, f"a {symmetry} array of {n:,} rows has only {size:,} entries")
    rows.intake.check_count(size, len(cells), "entry")
    if symmetry == "general":
        order = np.arange(size).reshape(n, n).T
    else:
        # The diagonal that a skew-symmetric array leaves out is read from one more, empty, cell.
        cells = replace(cells, starts=np.append(cells.starts, 1), ends=np.append(cells.ends, 1))
        order, upper = np.full((n, n), size), np.triu_indices(n, int(skew))
        order[upper] = order.T[upper] = np.arange(size)
    draft = dense.from_cells(cells[order.ravel()], rows.intake, numbered(1, n), _KIND)
    if skew and isinstance(draft.storage, Dense):
        draft.storage.weights[upper] *= -1
    return draft
