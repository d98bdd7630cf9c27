"""Read `--data`, give its columns to parameters, and skip the records that lack a cell."""

from dataclasses import replace
from typing import Any

import numpy as np

from starlang.base.feedback import note
from starlang.base.text import counted
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.inputs.parse_notations import values_in_notation
from starlang.binding.inputs.values import InputValues, rows_of
from starlang.binding.request import Request
from starlang.data.kinds import ColumnKind
from starlang.data.records import Records, read_records
from starlang.lang.tree import Role, Variable
from starlang.results.codes import CodeKind


def open_records(request: Request, budget: int) -> Records:
    is_alone = request.graph is None  # Or --encoding is the graph's.
    return read_records(
        request.data,
        sheet=request.sheet,
        encoding=request.encoding if is_alone else None,
        max_memory=budget,
        has_encoding_flag=is_alone,
        missing=request.missing,
    )


def take_columns(matched: MatchedInputs, parameter: Variable, indices: list[int]) -> None:
    records, as_text = matched.records, matched.holds_names(parameter)
    assert records is not None
    if not as_text and matched.group(parameter).is_comparable:
        # The fields share a code, and only that of categories holds a word beside a year.
        as_text = len({records.column(at).kind is ColumnKind.CATEGORY for at in indices}) > 1
    notation = matched.notation(parameter)
    matched.values[parameter] = values_of_columns(records, tuple(indices), as_text, notation)
    matched.from_records.append(parameter)


def values_of_columns(
    records: Records, indices: tuple[int, ...], as_text: bool, notation: CodeKind | None = None
) -> InputValues:
    def place(field: int, row: int) -> str:
        return f"{records.name}, {records.place(row)}, column '{records.headings[indices[field]]}'"

    read = records.labels if as_text else records.column
    headings = tuple(records.headings[at] for at in indices)
    origin = f"column{'s' * (len(indices) > 1)} " + ", ".join(f"'{each}'" for each in headings)
    cache: Any = records.packed.setdefault((indices, as_text, notation), {})
    if notation:
        if "values" not in cache:
            cells = [records.cells(at) for at in indices]
            cache["values"] = values_in_notation(notation, cells, origin, place)
        values: InputValues = cache["values"]
        return replace(values, headings=headings, cache=cache)
    return InputValues([read(at) for at in indices], origin, place, headings=headings, cache=cache)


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
