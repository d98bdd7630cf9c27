"""Columns that say which way each arc goes, or whether it is there at all."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from starlang.data.intake import quote
from starlang.graphs.graph import Indices
from starlang.graphs.readers.arc_columns import ArcColumn
from starlang.graphs.readers.intake import GraphIntake
from starlang.graphs.readers.words import simplified, words_of

_ONE_WAY = "directed|(one|1)way|->|unidirectional"
_TWO_WAY = (
    "undirected|mutual|reciprocal|(two|2)way|<->|both(ways|directions)?|bidir(ect(ional|ed))?"
    "|symmetric(al)?"
)
_YES, _NO = "yes|y|true|t|1", "no|n|false|f|0"
_OF_DIRECTION = re.compile(
    f"{_ONE_WAY}|{_TWO_WAY}|dir(ection(ality)?)?|rev(erse|ersible)?|back(wards?)?|return|rcost|ba|tf"
    r"|einbahn\w*|(un)?gerichtet|richtung|sens|senso|sentido|dirigido|oriente"
)
_OF_PRESENCE = re.compile("closed|open|blocked|(in)?active|enabled|disabled|deleted|removed|status")


def bears_on_arcs(column: ArcColumn) -> bool:
    """Whether a column's heading speaks of the arcs' direction or presence."""
    return _mentions(_OF_DIRECTION, column) or _mentions(_OF_PRESENCE, column)


def is_flag(column: ArcColumn) -> bool:
    """Whether a column holds only the likes of yes and no, in words."""
    texts = {text.lower() for text in column.written}
    return bool(texts) and texts <= {"yes", "no", "true", "false"}


def reverse_of(weight: ArcColumn | None, columns: Sequence[ArcColumn]) -> ArcColumn | None:
    """The column with the weight of each arc's way back, as pgRouting's `reverse_cost`."""
    wanted = weight and "reverse" + simplified(weight.name)
    return next((column for column in columns if simplified(column.name) == wanted), None)


def heed(
    columns: Sequence[ArcColumn],
    tails: Indices,
    heads: Indices,
    intake: GraphIntake,
    stated: bool | None = None,
) -> tuple[ArcColumn, NDArray[np.bool_]] | None:
    """The column that says which arcs go both ways, and those arcs. Others get a warning.

    `stated` is whether arcs go both ways, in a format that has its own way to say so.
    """
    found, is_overruled = None, intake.directed or intake.undirected
    for column in columns:
        two_way = _two_way(column, strict=stated is None)
        if two_way is None:
            is_open = _mentions(_OF_DIRECTION, column) and not is_overruled
            is_open |= _mentions(_OF_PRESENCE, column) and len(column.cells().distinct()[0]) > 1
        elif is_overruled or (
            not stated and not _is_type(column) and _are_listed_back(tails, heads, two_way)
        ):
            continue
        elif stated is None and found is None:
            found, is_open = (column, two_way), False
        else:
            is_open = bool((two_way != (found[1] if found else stated)).any())
        # In a table, an empty cell may mean no.
        if is_open and (column.number or column.written):
            intake.warn(
                f"{column} may say which arcs there are or which way they go, and is not heeded"
            )
    return found


def _mentions(pattern: re.Pattern[str], column: ArcColumn) -> bool:
    words = words_of(column.name)
    return any(map(pattern.fullmatch, (*words, "".join(words).removeprefix("is"))))


def _is_type(column: ArcColumn) -> bool:
    return simplified(column.name) in ("type", "direction")


def _two_way(column: ArcColumn, strict: bool) -> NDArray[np.bool_] | None:
    """What each cell says, in so many words or as the answer to its heading."""
    one, two, name = _ONE_WAY, _TWO_WAY, simplified(column.name).removeprefix("is")
    if re.fullmatch(_ONE_WAY, name):
        one, two = f"{one}|{_YES}", f"{two}|{_NO}"
    elif re.fullmatch(_TWO_WAY, name):
        one, two = f"{one}|{_NO}", f"{two}|{_YES}"

    def meaning(text: str) -> bool | None:
        plain = re.sub(r"(?<=[a-z])[-_ ]", "", text.lower().removesuffix(".0"))
        return True if re.fullmatch(two, plain) else False if re.fullmatch(one, plain) else None

    # In a GIS, F and T are also the ends towards which a street is open.
    written = set(column.written)
    if written <= {"F", "T"} or all(meaning(text) is None for text in written):
        return None
    cells = column.cells()
    texts, codes = cells.distinct()
    meanings = list(map(meaning, texts))
    if None not in meanings:
        return np.array(meanings, bool)[codes]
    if strict and _is_type(column) and {"directed", "undirected"} & set(map(str.lower, texts)):
        index = int((codes == meanings.index(None)).argmax())
        cause = f"{column} is Directed or Undirected, not {quote(cells.text(index))}"
        raise cells.fault(index, cause)
    return None


def _are_listed_back(tails: Indices, heads: Indices, chosen: NDArray[np.bool_]) -> bool:
    """Whether the chosen arcs have their reverses in the list already, as OSMnx writes them."""
    n = int(max(tails.max(initial=0), heads.max(initial=0))) + 1
    return bool(np.isin((heads * n + tails)[chosen], tails * n + heads).all())
