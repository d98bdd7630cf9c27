"""Refuse or warn of rows that are wrongly taken for arcs, such as `A-B 5` or a total."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.data.cells import Cells
from starlang.data.intake import quote
from starlang.data.numbers import is_number
from starlang.graphs.graph import Indices
from starlang.graphs.readers.arc_columns import SAMPLE
from starlang.graphs.readers.intake import GraphRows
from starlang.graphs.readers.words import is_total

_LONGEST_NAME = 200
_CLOSING_ROWS = 4
_JOINT = re.compile(r"\s*(?:<?-+>?|=>|[–—→>,;:/])\s*")
_REMARK = re.compile(r"(?i)(sources?|notes?|quelle|fuente|fonte) ?:|[*©] ")
_PUNCTUATION = "()[]{}<>:;,.' "
FORM = "Write each arc as TAIL HEAD WEIGHT, with one kind of separator and no other punctuation."
_INSIST = "If the names are right, give --graph-format arcs."

Ends = tuple[str, str]


def refuse_miscut_ends(rows: GraphRows, tails: Cells, heads: Cells) -> None:
    """Arcs that meet nowhere as they were cut, and that join up when they are cut another way."""
    arcs = list(zip(tails[:SAMPLE].texts(), heads[:SAMPLE].texts(), strict=True))
    if _overlap(arcs) or max(len(a + b) for a, b in arcs) > _LONGEST_NAME:
        return
    has_arrows = all(re.search("->|→", tail) and is_number(head) for tail, head in arcs)
    for recut in (_both_in_tail, _weight_in_head, _punctuated):
        others = [ends for arc in arcs if (ends := recut(*arc))]
        if has_arrows or (len(others) == len(arcs) and _overlap(others) >= 0.5):
            cause = f"{rows.quoted(0)} would be an arc {_described(arcs[0])}."
            raise rows.fault(0, f"{cause} {FORM} {_INSIST}")


def warn_of_odd_ends(rows: GraphRows, names: list[str], tails: Indices, heads: Indices) -> None:
    """Arcs that meet nowhere may be a bipartite graph's. With odd names, show how they were cut."""
    arcs = [(names[u], names[v]) for u, v in zip(tails[:SAMPLE], heads[:SAMPLE], strict=True)]
    odd = any(all(re.search(r"[^\w.]", arc[end]) for arc in arcs) for end in (0, 1))
    like_weights = all(is_number(head) and not is_number(tail) for tail, head in arcs)
    if (odd or like_weights) and not np.isin(heads, tails).any():
        rows.intake.warn(
            f"tails and heads share no vertex: {rows.place(0)} is an arc {_described(arcs[0])}. "
            "If that is right, --graph-format arcs says so."
        )


def warn_of_totals(rows: GraphRows, tails: Cells, weights: NDArray[Any]) -> None:
    """A row at the top or near the bottom may sum the arcs up, or say where they are from."""
    for index in sorted({0, *range(len(rows))[-_CLOSING_ROWS:]}):
        name = tails.text(index)
        is_sum = len(weights) == len(rows) > 4 and not is_number(name)
        is_sum = is_sum and 2 * int(weights[index]) == weights.sum() != 0
        is_remark = bool(_REMARK.match(name))
        if is_total(name) or ((is_sum or is_remark) and tails.texts().count(name) == 1):
            cause = f"{rows.place(index)}, {rows.quoted(index)}, is read as an arc"
            what = "is a remark" if is_remark else "sums the others"
            rows.intake.warn(f"{cause}. If it {what}, remove it.")
            return


def _described(arc: Ends) -> str:
    return f"from {quote(arc[0])} to {quote(arc[1])}"


def _overlap(arcs: list[Ends]) -> float:
    """The share of the tails that are heads too, or of the heads if those are fewer."""
    tails, heads = (set(names) for names in zip(*arcs, strict=True))
    return len(tails & heads) / min(len(tails), len(heads))


def _both_in_tail(tail: str, head: str) -> Ends | None:
    """As in `A-B 5` and `A B,5`."""
    parts = _JOINT.split(tail) if _JOINT.search(tail) else tail.split()
    return (parts[0], parts[1]) if len(parts) == 2 and all(parts) and is_number(head) else None


def _weight_in_head(tail: str, head: str) -> Ends | None:
    """As in `A,B 5` and `A B:5`."""
    found = re.fullmatch(r"(.+?)[\s:=(]+([^\s:=()]+)\)?", head)
    return (tail, found[1]) if found and is_number(found[2]) else None


def _punctuated(tail: str, head: str) -> Ends | None:
    """As in `A B: 5`, `(1, 2)` and `edge(1, 2).`"""
    return re.sub(r".*[(\[](?!.*[)\]])", "", tail).strip(_PUNCTUATION), head.strip(_PUNCTUATION)
