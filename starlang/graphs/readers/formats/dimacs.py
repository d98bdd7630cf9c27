"""DIMACS: `p sp` of the 9th Implementation Challenge, and `p edge` of the 2nd."""

import re

from starlang.data.intake import quote
from starlang.data.numbers import natural_numbers
from starlang.data.splitting import split
from starlang.graphs.readers.draft import Draft, Weights
from starlang.graphs.readers.entries import read_weights
from starlang.graphs.readers.intake import GraphIntake, GraphRows
from starlang.graphs.readers.vertices import numbered, read_indices

_LOWER_CASE = 0x20


def read(intake: GraphIntake) -> Draft:
    problem, n, m = _problem(intake)
    intake.require_graph(n, m)
    letter, thing = ("a", "arc") if problem == "sp" else ("e", "edge")
    rows = _lines_of(letter, split(intake, comment_marks="cC#%"))
    if problem == "sp" and not intake.unweighted:
        if len(rows) and (rows.widths == 3).all():
            raise rows.fault(0, "the arcs have no weights. With --unweighted, each weighs 1.")
        rows.expect_width(4, 4, "'a TAIL HEAD WEIGHT'")
    rows.expect_width(3, 4, f"'{letter} TAIL HEAD', and perhaps a weight")
    intake.check_count(m, len(rows), thing)
    tails, heads = read_indices(rows.column(1), n), read_indices(rows.column(2), n)
    weights = read_weights(rows.column(3), intake) if (rows.widths == 4).any() else Weights()
    return Draft.of_arcs(
        "DIMACS", numbered(1, n), tails, heads, weights, two_way=problem != "sp", in_order=True
    )


def _problem(intake: GraphIntake) -> tuple[str, int, int]:
    found = re.search(rb"\n[ \t]*+([pP][ \t].*)", intake.data)
    if not found:
        raise intake.fault("a DIMACS file needs a line 'p sp VERTICES ARCS', and this has none")
    line, place = found[1].decode().strip(), intake.line_at(found.start(1))
    words = line.lower().split()
    problem, sizes = "".join(words[1:2]), words[2:]
    if problem not in ("sp", "edge", "edges", "col"):
        cause = f"{quote(line)} is a DIMACS problem of another kind than 'p sp' and 'p edge'"
        raise intake.fault(cause, place)
    counts = natural_numbers(sizes)
    if len(counts) != 2 or len(sizes) != 2:
        raise intake.fault(f"expected 'p {problem} VERTICES ARCS', and found {quote(line)}", place)
    return problem, counts[0], counts[1]


def _lines_of(letter: str, rows: GraphRows) -> GraphRows:
    """The lines that open with `letter`. Titles (t) and data on vertices (n) are passed over."""
    words = rows.column(0)
    letters = (rows.initials() | _LOWER_CASE) * (words.ends - words.starts == 1)
    wanted, problem = letters == ord(letter), letters == ord("p")
    problem &= problem.cumsum() == 1
    known = wanted | problem | (letters == ord("n")) | (letters == ord("t"))
    if not known.all():
        index = int(known.argmin())
        cause = f"expected a line that opens with '{letter}' or 'c', and found {rows.quoted(index)}"
        raise rows.fault(index, cause)
    return rows[1:] if wanted[1:].all() and not wanted[:1].any() else rows[wanted]
