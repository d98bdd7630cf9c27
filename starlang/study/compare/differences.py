"""Compare two answers about one graph exactly, and say where they first differ."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from starlang.graphs.cycles import closing_edge
from starlang.report.values import show
from starlang.results.answers import Answer, Forest, PairValues, VertexValues
from starlang.results.cells import Cells


def difference(
    answer: Answer | None, reference: Answer | None, vertices: Sequence[str]
) -> str | None:
    """A phrase such as "gives 5 at c, not 3", or None if the answers agree.

    Equally light trees may have different edges, and predecessors are not compared.
    """
    match answer, reference:
        case Forest() as one, Forest() as other:
            ours, theirs = (f"{len(e.edges):,} edges of weight {e.weight}" for e in (one, other))
            if ours != theirs:
                return f"finds {ours}, not {theirs}"
            return (edge := closing_edge(one.edges)) and f"closes a cycle with {edge}"
        case (VertexValues() as mine, VertexValues() as right) | (
            PairValues() as mine,
            PairValues() as right,
        ):
            return _first_difference(mine.values, right.values, vertices)
        case None, _:
            return "gives no answer that can be read"
    return "gives another kind of answer"


def _first_difference(values: Cells, reference: Cells, vertices: Sequence[str]) -> str | None:
    both = values, reference
    on_one_scale = values.decimals == reference.decimals and all(
        cells.data.dtype.kind != "f" for cells in both
    )
    rows = (replace(cells, decimals=0).rows() if on_one_scale else _exact(cells) for cells in both)
    for row, (ours, theirs) in enumerate(zip(*rows, strict=True)):
        if ours != theirs:
            at = next(at for at in range(len(ours)) if ours[at] != theirs[at])
            is_pair = values.data.ndim == 2
            given, right = (show((c.row(row) if is_pair else c.tolist())[at]) for c in both)
            place = f"from {vertices[row]} to" if is_pair else "at"
            return f"gives {given} {place} {vertices[at]}, not {right}"
    return None


def _exact(cells: Cells) -> Iterator[list[Any]]:
    """A decimal value is a float that prints all its digits, and compares without them."""
    for row in cells.rows():
        yield [Decimal(str(cell)) if isinstance(cell, float) else cell for cell in row]
