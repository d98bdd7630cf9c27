"""Records as a source of inputs: each column is offered under its heading."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any
from unicodedata import normalize

import numpy as np

from starlang.base.errors import InputError, did_you_mean
from starlang.base.feedback import note
from starlang.base.text import counted
from starlang.binding.inputs.values import InputValues, rows_of
from starlang.data.records import Records
from starlang.lang.tree import Variable

_MOST_LISTED = 30


def column_for(records: Records, parameter: Variable) -> int | None:
    """The column whose heading is the parameter's name, but for case, blanks and punctuation."""
    found = _matching(records, parameter.name)
    if len(found) > 1:
        raise _ambiguous(records, found, parameter, parameter.name)
    return found[0] if found else None


def columns_named(records: Records, parameter: Variable, names: Sequence[str]) -> list[int]:
    """Those that `--bind` names, by heading or else by number. Commas part the names."""
    if len(names) == 1 and names[0] not in records.headings:
        names = [name.strip() for name in names[0].split(",")]
    columns, by_place = [], []
    for name in names:
        exact = [at for at, heading in enumerate(records.headings) if heading == name]
        found = exact or _matching(records, name)
        if not found and name in map(str, range(1, len(records.headings) + 1)):
            found = [int(name) - 1]
            by_place.append(name)
        if not found:
            advice = did_you_mean(name, records.headings) or f"It has: {headings_of(records)}."
            raise InputError(
                f"--bind {parameter.name}: {records.name} has no column '{name}'. {advice}"
            )
        if len(found) > 1:
            raise _ambiguous(records, found, parameter, name)
        columns += found
    by_heading = [
        name
        for name, at in zip(names, columns, strict=True)
        if name.isdecimal() and name != str(at + 1)
    ]
    if by_place and by_heading:
        raise InputError(
            f"--bind {parameter.name}: {by_heading[0]} is a heading of {records.name}, and "
            f"{by_place[0]} could only be a column's number. It has: {headings_of(records)}."
        )
    return columns


def headings_of(records: Records) -> str:
    more = ", ..." * (len(records.headings) > _MOST_LISTED)
    return ", ".join(records.headings[:_MOST_LISTED]) + more


def _matching(records: Records, name: str) -> list[int]:
    wanted = _bare(name)
    return [at for at, each in enumerate(records.headings) if _bare(each) == wanted != ""]


@lru_cache(maxsize=1024)
def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", normalize("NFKC", name)).casefold()


def _ambiguous(records: Records, found: list[int], parameter: Variable, name: str) -> InputError:
    both = " and ".join(f"'{records.headings[at]}' (column {at + 1})" for at in found)
    return InputError(
        f"{records.name}: the headings {both} match {name} alike. "
        f"Choose one, as in --bind {parameter.name}={found[0] + 1}."
    )


def quantity_of(records: Records, indices: tuple[int, ...], as_text: bool) -> InputValues:
    def place(field: int, row: int) -> str:
        return f"{records.name}, {records.place(row)}, column '{records.headings[indices[field]]}'"

    read = records.labels if as_text else records.column
    headings = tuple(records.headings[at] for at in indices)
    names = ", ".join(f"'{heading}'" for heading in headings)
    packed: Any = records.packed.setdefault((indices, as_text), {})
    origin = f"column{'s' * (len(indices) > 1)} {names}"
    return InputValues(
        [read(at) for at in indices], origin, place, headings=headings, packed=packed
    )


def complete_records(
    records: Records, used: Mapping[Variable, InputValues], skip: bool
) -> tuple[Mapping[Variable, InputValues], Any]:
    """The values of the records that have all the cells in use; and which, unless it is all."""
    gaps = [c.missing for each in used.values() for c in each.columns if c.missing is not None]
    if not gaps:
        return used, None
    if not skip:
        advice = "is missing. To leave out such records, give --skip-incomplete."
        for quantity in used.values():
            quantity.refuse(lambda column: column.missing, advice)
    key = frozenset(map(id, gaps))
    if key not in records.packed:
        incomplete = np.logical_or.reduce(gaps)
        records.packed[key] = np.flatnonzero(~incomplete), int(incomplete.argmax())
    remembered: Any = records.packed[key]
    kept, first = remembered
    note(
        f"skipped {counted(len(records) - len(kept), 'incomplete record')} of {len(records):,} in "
        f"{records.name}, the first at {records.place(first)}"
    )
    return {parameter: _kept(each, kept, key) for parameter, each in used.items()}, kept


def _kept(whole: InputValues, rows: Any, key: object) -> InputValues:
    assert whole.packed is not None
    if key not in whole.packed:
        whole.packed[key] = [rows_of(column, rows) for column in whole.columns], {}
    columns, packed = whole.packed[key]
    return replace(
        whole, columns=columns, packed=packed, place=lambda at, row: whole.place(at, int(rows[row]))
    )
