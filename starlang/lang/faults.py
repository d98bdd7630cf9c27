"""Everything that can go wrong during a run. Both engines report through this one list."""

import re
from enum import Enum

from starlang.lang import limits


class Fault(Enum):
    """A message, with a gap for each value involved."""

    COMPONENT = "component {0} is out of range 1..{1}"
    COMPONENTS = "components {0}..{1} are out of range 1..{2}"
    ROW = "row {0} is out of range 1..{1}"
    COLUMN = "column {0} is out of range: the table has {1} columns"
    ELEMENT = "index {0} is out of range {1}..{2}"
    WIDTH = f"a table cannot have {{0}} columns: the range is 0..{limits.MAX_COLUMNS}"
    WORD_LENGTH = f"a word of {{0}} bits is out of range 0..{limits.MAX_BITS_WIDTH}"
    LENGTHS = "the words differ in length: {0} bits and {1}"
    DECLARED_LENGTH = "this word is declared with {1} bits, and cannot hold {0}"
    DECLARED_WIDTH = "this table is declared with {1} columns, and cannot have {0}"
    SHORT_ROW = "a word of {0} bits does not fill a row of {1} columns"
    REPLACEMENT = "a word of {0} bits cannot replace {1} bits"
    TOO_LONG = "{0} bits do not fit in a slice of {1} PEs"
    NEGATIVE_SHIFT = "cannot move by {0} rows: the count is negative"
    ORD = "overflow: the value of this word of {0} bits does not fit in an integer"
    BITS = "{0} does not fit in a word of {1} bits"
    ADD = "overflow: the sum does not fit in {0} bits"
    PLUS = "integer overflow: {0} + {1} does not fit in 64 bits"
    MINUS = "integer overflow: {0} - {1} does not fit in 64 bits"
    TIMES = "integer overflow: {0} * {1} does not fit in 64 bits"
    DIV = "integer overflow: {0} div {1} does not fit in 64 bits"
    ABS = "integer overflow: abs({0}) does not fit in 64 bits"
    SHL = "integer overflow: SHL({0}, {1}) does not fit in 64 bits"
    NEGATIVE_PLACES = "cannot shift by {0} bits: the count is negative"
    DIVISION_BY_ZERO = "division of {0} by zero"
    BOUNDS = "the array's bounds are {0}..{1}, but {2}..{3} are needed here"
    NO_CASE = "no label of this 'case' matches {0}, and it has no 'else'"
    ASSERTION = "{0}"
    STEPS = "the run passed --max-steps {0}"
    RECURSION = f"recursion is too deep: the limit is {limits.MAX_RECURSION:,} calls"
    MEMORY = "out of memory: this would bring the run to {0}, and --max-memory allows {1}"
    PRINTED = f"the program has written more than the limit of {limits.MAX_PRINTED:,} characters"


class FaultError(Exception):
    """A fault on its way to the engine, which adds the place and the call stack."""

    def __init__(self, fault: Fault, *values: object) -> None:
        # Compiled code passes a fixed number of values, of which the rest are undefined.
        self.fault, values = fault, values[: fault.value.count("{")]
        message = fault.value.format(*values)
        if fault is not Fault.ASSERTION:
            message = re.sub(r"(?<= 1 )(bit|column|PE)s\b", r"\1", message)
        if fault in (Fault.COMPONENT, Fault.COMPONENTS) and values[-1] == 0:
            message += ": the word has no bits. Declare it as word(n), or assign to it first"
        super().__init__(message)
