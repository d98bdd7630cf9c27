"""Read `--data`, give its columns to parameters, and skip the records that lack a cell."""

from dataclasses import replace
from typing import Any

import numpy as np

from starlang.base.feedback import note
from starlang.base.text import counted
from starlang.binding.inputs.match_headings import possible_columns
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.inputs.parse_notations import values_in_notation
from starlang.binding.inputs.values import InputValues, rows_of
from starlang.binding.interface.graph_parameters import bound_names
from starlang.binding.request import Request
from starlang.data.kinds import ColumnKind, ReadAs
from starlang.data.records import Records, read_records
from starlang.lang.tree import Role, Variable
from starlang.results.codes import CodeKind


def open_records(request: Request, matched: MatchedInputs) -> Records:
    bound = bound_names(matched.entry, request)
    inputs = (each for each in matched.entry.parameters if each.role is Role.VALUE or each in bound)
    names = [name for each in inputs for name in bound.get(each) or [each.name]]
    is_alone = request.graph is None  # Or --encoding is the graph's.
    return read_records(
        request.data,
        sheet=request.sheet,
        encoding=request.encoding if is_alone else None,
        max_memory=matched.budget,
        has_encoding_flag=is_alone,
        missing=request.missing,
        wanted=lambda headings: possible_columns(headings, names),
    )


def take_columns(matched: MatchedInputs, parameter: Variable, indices: list[int]) -> None:
    records, read_as = matched.records, matched.reading_of(parameter)
    assert records is not None
    notation = matched.notation(parameter)
    # The fields share a code, and only that of categories holds a word beside a year.
    if read_as is not ReadAs.NAMES and matched.group(parameter).is_comparable:
        is_words = {records.column(at, read_as).kind is ColumnKind.CATEGORY for at in indices}
        read_as = ReadAs.NAMES if len(is_words) > 1 else read_as
    matched.values[parameter] = values_of_columns(records, tuple(indices), read_as, notation)
    matched.from_records.append(parameter)


def values_of_columns(
    records: Records, indices: tuple[int, ...], read_as: ReadAs, notation: CodeKind | None = None
) -> InputValues:
    def place(field: int, row: int) -> str:
        return f"{records.name}, {records.place(row)}, column '{records.headings[indices[field]]}'"

    headings = tuple(records.headings[at] for at in indices)
    origin = f"column{'s' * (len(indices) > 1)} " + ", ".join(f"'{each}'" for each in headings)
    cache: Any = records.packed.setdefault((indices, read_as, notation), {})
    if notation:
        if "values" not in cache:
            cells = [records.cells(at) for at in indices]
            cache["values"] = values_in_notation(notation, cells, origin, place)
        values: InputValues = cache["values"]
        return replace(values, headings=headings, cache=cache)
    columns = [records.column(at, read_as) for at in indices]
    return InputValues(columns, origin, place, headings=headings, cache=cache)


def keep_complete_records(matched: MatchedInputs, skip: bool) -> None:
    """Leave out the records that lack a cell in use, or refuse them unless `skip`."""
    records, used = matched.records, {each: matched.values[each] for each in matched.from_records}
    assert records is not None
    gaps = [c.missing for each in used.values() for c in each.columns if c.missing is not None]
    if not gaps:
        return
    if not skip:
        advice = "is missing. To leave out such records, give --skip-incomplete."
        for values in used.values():
            values.refuse(lambda column: column.missing, advice)
    key, cache = frozenset(map(id, gaps)), records.packed
    if key not in cache:
        incomplete = np.logical_or.reduce(gaps)
        cache[key] = np.flatnonzero(~incomplete), int(incomplete.argmax())
    remembered: Any = cache[key]
    kept, first = remembered
    note(
        f"skipped {counted(len(records) - len(kept), 'incomplete record')} of {len(records):,} in "
        f"{records.name}, the first at {records.place(first)}"
    )
    matched.kept = kept
    matched.values |= {parameter: _only(each, kept, key) for parameter, each in used.items()}


def _only(whole: InputValues, rows: Any, key: object) -> InputValues:
    assert whole.cache is not None
    if key not in whole.cache:
        whole.cache[key] = [rows_of(column, rows) for column in whole.columns], {}
    columns, cache = whole.cache[key]
    return replace(
        whole, columns=columns, cache=cache, place=lambda at, row: whole.place(at, int(rows[row]))
    )


def warn_if_unused(matched: MatchedInputs) -> None:
    assert matched.records is not None
    entry, name = matched.entry, matched.records.name
    filled = {*matched.literals, *matched.values, *matched.from_graph, *matched.sizes}
    is_complete = all(p in filled or p.role is not Role.VALUE for p in entry.parameters)
    if is_complete and not matched.from_records:
        note(f"warning: no parameter of {entry.name} takes a column of {name}")
