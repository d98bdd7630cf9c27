"""Turn a column, in any form that a reader gives, into a typed `Column`."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.data.cells import Cells, spans
from starlang.data.column import (
    Column,
    Place,
    Rules,
    categories_of,
    from_array,
    from_cells,
    with_gaps,
)
from starlang.data.intake import Intake
from starlang.data.kinds import ColumnKind, ReadAs
from starlang.data.numbers import parse
from starlang.data.python_values import cells_of, written_as
from starlang.data.raw import Coded, Decimals, Raw, narrowed, python_values
from starlang.data.twins import first_twins


def typed_column(raw: Raw, read_as: ReadAs, is_text: bool, intake: Intake, place: Place) -> Column:
    """`is_text` says that a file types the cells as text. `place` names a row."""
    rules = Rules(is_text=is_text, may_be_names=read_as is ReadAs.ANYTHING)
    if isinstance(raw, Coded):
        return _from_coded(raw, read_as, rules, intake, place)
    return _from_values(raw, read_as, rules, intake, place, None)


def _from_values(
    raw: Cells | Decimals | NDArray[Any],
    read_as: ReadAs,
    rules: Rules,
    intake: Intake,
    place: Place,
    counts: NDArray[Any] | None,
) -> Column:
    """`counts` says for how many rows each value stands."""
    if isinstance(raw, Cells):
        cells, is_names = replace(raw, intake=intake), read_as is ReadAs.NAMES
        return categories_of(cells, rules) if is_names else from_cells(cells, rules, counts)
    array = raw.values if isinstance(raw, Decimals) else raw
    is_plain = isinstance(raw, Decimals) or array.dtype.kind in "biufM"
    if is_plain and read_as is not ReadAs.NAMES:
        column = _decimals(raw) if isinstance(raw, Decimals) else from_array(raw, intake, place)
        return _without_missing_numbers(column, intake)
    if is_plain and counts is None:
        distinct, codes = np.unique(np.asarray(array), return_inverse=True)
        codes[np.flatnonzero(getattr(array, "mask", False))] = len(distinct)
        entries = replace(raw, values=distinct) if isinstance(raw, Decimals) else distinct
        return _from_coded(Coded(entries, codes), read_as, rules, intake, place)
    array = python_values(raw)
    types = set(map(type, array)) if array.dtype == object else {array.dtype.type}
    if types == {int} and read_as is not ReadAs.NAMES:
        return _without_missing_numbers(from_array(array, intake, place), intake)
    is_text = all(issubclass(each, str | bytes | None) for each in types)
    rules = rules._replace(in_file=False, is_text=is_text, has_nulls=rules.has_nulls and is_text)
    column = _from_values(cells_of(array, intake, place), read_as, rules, intake, place, counts)
    if rules.has_nulls and column.kind is ColumnKind.CATEGORY:
        _warn_of_merged_texts(array, column, intake)
    elif rules.has_nulls and rules.may_be_names:
        texts = [text for text in array if isinstance(text, str) and text.strip()]
        if twins := first_twins(texts, map(str.strip, texts)):
            intake.warn(f"{twins} differ only in blanks, and are one {column.kind}")
    return column


def _from_coded(raw: Coded, read_as: ReadAs, rules: Rules, intake: Intake, place: Place) -> Column:
    """Type the entries that are in use, and then give each row its own."""
    entries = raw.entries
    counts = np.bincount(raw.codes, minlength=len(entries) + 1)
    is_used = counts[:-1] > 0
    if intake.missing and isinstance(entries, np.ndarray) and entries.dtype == object:
        is_used &= [not isinstance(t, str) or written_as(t) not in intake.missing for t in entries]
    used = np.flatnonzero(is_used)

    def entry_place(entry: int) -> str:
        return place(int((raw.codes == used[entry]).argmax()))

    read_as = ReadAs.NAMES if raw.is_categorical else read_as
    chosen, counts, has_nulls = entries[used], counts[used], counts[used].sum() < len(raw.codes)
    rules = rules._replace(has_nulls=not isinstance(chosen, Cells))
    column = _from_values(chosen, read_as, rules, intake, entry_place, counts)
    column = _ranked(column, tuple(map(written_as, raw.ranks)))

    def by_row(by_entry: NDArray[Any], null: object) -> NDArray[Any]:
        table = np.full(len(entries) + 1, null, by_entry.dtype)
        table[used] = by_entry
        return np.asarray(table[raw.codes])

    missing = np.zeros(len(used), bool) if column.missing is None else column.missing
    return replace(
        column,
        values=by_row(narrowed(column.values), column.values[0] if len(used) else 0),
        missing=by_row(missing, True) if has_nulls or missing.any() else None,
        infinite=None if column.infinite is None else by_row(column.infinite, False),
    )


def _decimals(raw: Decimals) -> Column:
    """With the fewest decimals that hold them all."""
    missing = np.broadcast_to(getattr(raw.values, "mask", False), len(raw))
    values = with_gaps(Column(ColumnKind.NUMBER, np.asarray(raw.values)), missing).values
    spare = raw.places
    # Most columns soon show a number that needs every place.
    for span in spans(len(values)):
        divisor = int(np.gcd.reduce(values[span])) if spare else 0
        while divisor % 10**spare:
            spare -= 1
    if spare and values.any():
        values = narrowed(values // 10**spare)
    return Column(
        ColumnKind.NUMBER, values, raw.places - spare, missing=missing if missing.any() else None
    )


def _without_missing_numbers(column: Column, intake: Intake) -> Column:
    """A number such as -999 is missing if `--missing` says so, however it is stored."""
    if not intake.missing or column.kind is not ColumnKind.NUMBER:
        return column
    missing = np.zeros(len(column.values), bool)
    for text in intake.missing:
        with suppress(OverflowError):
            if (number := parse(text)) and number[1] <= column.decimals:
                missing |= column.values == number[0] * 10 ** (column.decimals - number[1])
    if column.infinite is not None:
        missing &= ~column.infinite
    if not missing.any():
        return column
    missing |= False if column.missing is None else column.missing
    gaps = missing if column.infinite is None else missing | column.infinite
    rest = _decimals(Decimals(np.ma.masked_array(column.values, gaps), column.decimals, 0))
    return replace(rest, missing=missing, infinite=column.infinite)


def _warn_of_merged_texts(texts: NDArray[Any], column: Column, intake: Intake) -> None:
    """Blanks round a text are dropped, and its accents composed, though its source keeps them."""
    may_merge = len(column.categories) < len(texts) and column.missing is None
    if may_merge and (twins := first_twins(map(str, texts), column.values.tolist())):
        intake.warn(f"{twins} differ only in blanks or in encoding, and are one category")


def _ranked(column: Column, ranks: tuple[str, ...]) -> Column:
    if not ranks or not column.categories:
        return column
    rank_of = {name: rank for rank, name in enumerate(dict.fromkeys(ranks))}
    values = np.array([rank_of[name] for name in column.categories])[column.values]
    return replace(column, values=values, categories=tuple(rank_of), is_ranked=True)
