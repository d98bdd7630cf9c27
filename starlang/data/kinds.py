"""The kinds of value that a column can hold."""

from enum import StrEnum


class ColumnKind(StrEnum):
    NUMBER = "number"
    DATE = "date"
    CATEGORY = "category"
    BOOLEAN = "boolean"
