"""Vertices: from the cells that name or number them, to indices."""

import re
from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from starlang.data.cells import Cells
from starlang.data.intake import Intake, quote
from starlang.data.numbers import natural_number, scan
from starlang.graphs.graph import Indices
from starlang.graphs.readers.entries import SPREADSHEET_ERROR

ARROWS = frozenset(["->", "--", "-->", "=>", "<->", "→"])


def numbered(first: int, count: int) -> list[str]:
    return list(map(str, range(first, first + count)))


def read_numbers(cells: Cells, least: int, most: int) -> Indices:
    """Vertex numbers, which a header has promised to lie from `least` to `most`."""
    numbers, places, plain, _ = scan(cells)
    odd = np.flatnonzero(~plain | (places > 0))
    if len(odd):
        texts, codes = cells[odd].distinct()
        values = (natural_number(text) for text in texts)
        numbers[odd] = np.array([-1 if v is None or v > most else v for v in values])[codes]
    if len(numbers) and (numbers.min() < least or numbers.max() > most):
        index = int(((numbers < least) | (numbers > most)).argmax())
        cause = f"the vertex {quote(cells.text(index))} is not a number from {least} to {most}"
        raise cells.fault(index, cause)
    return numbers


def read_indices(cells: Cells, count: int) -> Indices:
    """The indices of vertices that the file numbers from 1."""
    numbers = read_numbers(cells, 1, count)
    numbers -= 1
    return numbers


def read_names(tails: Cells, heads: Cells) -> tuple[list[str], Indices, Indices]:
    """The vertices that a list of arcs names, and the index of each arc's tail and head."""
    if scan(tails[:100]).natural.all():
        one, other = scan(tails), scan(heads)
        if one.natural.all() and other.natural.all():
            return _rank(one.digits, other.digits)
    ends = tails.beside(heads)
    typed, codes = ends.distinct()
    for code, name in enumerate(typed):
        if not name or name in ARROWS:
            first = int((codes == code).argmax())
            if name:
                raise ends.fault(first, f"{quote(name)} is no vertex: leave arrows out")
            cause = f"a vertex is missing in {quote(ends.line(first))}"
            raise ends.fault(first, f"{cause}. If it is no arc, remove it.")
        if name[0] == "#" and SPREADSHEET_ERROR.fullmatch(name):
            tails.intake.warn(f"{quote(name)} is read as a vertex, but may be a formula's error")
        elif name in ("-", "–", "—"):
            tails.intake.warn(f"{quote(name)} is read as a vertex, but may stand for none")
    index: dict[str, int] = {}
    merged = [index.setdefault(name, len(index)) for name in _without_points(typed, tails.intake)]
    if len(index) < len(typed):
        codes = np.array(merged)[codes]
    _warn_of_twins(list(index), tails.intake)
    return list(index), codes[::2].copy(), codes[1::2].copy()


def with_labels(
    ids: list[str], labels: Sequence[str], intake: Intake
) -> tuple[list[str], list[str] | None]:
    """The names to show and the other names: labels and ids, if the labels tell vertices apart."""
    names = [label or own for own, label in zip(ids, labels, strict=True)]
    if names == ids:
        return ids, None
    if (twice := repeated(names)) is not None:
        intake.remark(f"several vertices have the label {quote(twice)}, so results show ids")
        return ids, None
    return names, ids


def unescaped(text: str) -> str:
    """With HTML's entities, such as &#34;, as the characters that they stand for."""
    if "&" not in text:
        return text
    import html

    return re.sub(r"&#?\w{1,32};", lambda entity: html.unescape(entity[0]), text)


def repeated(names: Sequence[str]) -> str | None:
    """The first name to appear a second time."""
    seen = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return None


def _rank(tails: NDArray[Any], heads: NDArray[Any]) -> tuple[list[str], Indices, Indices]:
    top = int(max(tails.max(initial=0), heads.max(initial=0)))
    if top > 4 * len(tails) + 1000:
        numbers, codes = np.unique(np.concatenate((tails, heads)), return_inverse=True)
        return list(map(str, numbers.tolist())), codes[: len(tails)], codes[len(tails) :]
    used = np.zeros(top + 1, bool)
    used[tails] = used[heads] = True
    ranks = np.cumsum(used) - 1
    return list(map(str, np.flatnonzero(used).tolist())), ranks[tails], ranks[heads]


def _without_points(names: list[str], intake: Intake) -> list[str]:
    """Whole numbers that were saved as floats, such as 5.0, as the numbers that they were."""
    example = next((name for name in names if "." in name), None)
    if example is None or any(natural_number(name) is None for name in names):
        return names
    intake.remark(f"the vertex {quote(example)} is read as {natural_number(example)}, and so on")
    return [name if name.isdigit() else str(natural_number(name)) for name in names]


def _warn_of_twins(names: list[str], intake: Intake) -> None:
    """A slip of the hand makes a new vertex, and no error."""
    seen: dict[object, str] = {}
    twins = []
    for name in names:
        value = natural_number(name) if name[0] in "+0123456789" else None
        key = normalize("NFKC", name).casefold().rstrip(".") if value is None else value
        if twin := seen.get(key):
            twins.append(f"{quote(twin)} and {quote(name)} are different vertices")
            if len(twin + name) > 2:
                intake.warn(twins[-1])
                return
        seen[key] = name
    # Several single letters in both cases are a scheme, not slips.
    if len(twins) == 1:
        intake.warn(twins[0])
