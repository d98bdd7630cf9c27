"""Match a parameter's name, or a name in `--bind`, to the heading of a column."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any
from unicodedata import normalize

from starlang.base.errors import InputError, did_you_mean
from starlang.lang.tree import Variable

if TYPE_CHECKING:
    from starlang.data.records import Records

_MOST_LISTED = 30


def columns_named(records: "Records", parameter: Variable, names: Sequence[str]) -> list[int]:
    """The columns that `--bind` names, by heading or else by number. Commas part the names."""
    if len(names) == 1 and names[0] not in records.headings:
        names = [name.strip() for name in names[0].split(",")]
    columns, by_place = [], []
    for name in names:
        exact = [at for at in _alike(records, name) if records.headings[at] == name]
        found = _unique(records, exact, parameter, name) or columns_for(records, parameter, name)
        is_number = re.fullmatch("[1-9][0-9]{0,8}", name)
        if not found and is_number and int(name) <= len(records.headings):
            found = [int(name) - 1]
            by_place.append(name)
        if not found:
            advice = did_you_mean(name, records.headings) or f"It has: {headings_of(records)}."
            raise InputError(
                f"--bind {parameter.name}: {records.name} has no column '{name}'. {advice}"
            )
        columns += found
    pairs = zip(names, columns, strict=True)
    by_heading = [name for name, at in pairs if name.isdecimal() and name != str(at + 1)]
    if by_place and by_heading:
        raise InputError(
            f"--bind {parameter.name}: {by_heading[0]} is a heading of {records.name}, and "
            f"{by_place[0]} could only be a column's number. It has: {headings_of(records)}."
        )
    return columns


def possible_columns(headings: Sequence[str], names: Sequence[str]) -> list[int]:
    """Every column that one of these names could mean, so that a file's others can be skipped."""
    parts = {part.strip() for name in names for part in (name, *name.split(","))}
    bare = set(map(_bare, parts))
    return [at for at, each in enumerate(headings) if _bare(each) in bare or str(at + 1) in parts]


def headings_of(records: "Records") -> str:
    more = ", ..." * (len(records.headings) > _MOST_LISTED)
    return ", ".join(records.headings[:_MOST_LISTED]) + more


def columns_for(records: "Records", parameter: Variable, name: str) -> list[int]:
    """The column, if any, whose heading is `name` but for case, blanks and punctuation."""
    return _unique(records, _alike(records, name) if _bare(name) else [], parameter, name)


def _alike(records: "Records", name: str) -> list[int]:
    """The columns whose headings have the letters and digits of `name`, from an index of them."""
    index: Any = records.packed.setdefault("bare headings", {})
    for at, heading in () if index else enumerate(records.headings):
        index.setdefault(_bare(heading), []).append(at)
    found: list[int] = index.get(_bare(name), [])
    return found


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", normalize("NFKC", name)).casefold()


def _unique(records: "Records", found: list[int], parameter: Variable, name: str) -> list[int]:
    if len(found) <= 1:
        return [*found]
    both = " and ".join(f"'{records.headings[at]}' (column {at + 1})" for at in found)
    raise InputError(
        f"{records.name}: the headings {both} match {name} alike. "
        f"Choose one, as in --bind {parameter.name}={found[0] + 1}."
    )
