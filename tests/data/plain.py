"""Columns and records in plain Python terms."""

import math
from datetime import date, timedelta
from fractions import Fraction

from starlang.base.feedback import collecting_notes
from starlang.data.records import read_records


def values_of(column):
    decode = {
        "number": lambda value: Fraction(value, 10**column.decimals),
        "date": lambda value: date(1970, 1, 1) + timedelta(value),
        "category": lambda value: column.categories[value] if column.categories else None,
        "boolean": bool,
    }[column.kind]
    values = [decode(value) for value in column.values.tolist()]
    for mask, value in ((column.missing, None), (column.infinite, math.inf)):
        assert mask is None or mask.any()
        for row in [] if mask is None else mask.nonzero()[0]:
            values[row] = value
    return values


def columns_of(data, **options):
    records = read_records(data, **options)
    columns = {name: values_of(records.column(k)) for k, name in enumerate(records.headings)}
    assert all(len(column) == len(records) for column in columns.values())
    return columns


def with_notes(data, **options):
    with collecting_notes() as notes:
        return columns_of(data, **options), "\n".join(notes)
