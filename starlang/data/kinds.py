"""The kinds of value that a column can hold, and the ways to read one."""

from enum import Enum, StrEnum, auto


class ColumnKind(StrEnum):
    NUMBER = "number"
    DATE = "date"
    CATEGORY = "category"
    BOOLEAN = "boolean"


class ReadAs(Enum):
    """What the user of a column needs it to hold."""

    ANYTHING = auto()
    """The kind that its cells show, or names if different spellings would become one value."""
    VALUES = auto()
    """The kind that its cells show, even if 01 and 1 are then one number."""
    NAMES = auto()
    """Categories of its cells' text, whatever they look like."""
