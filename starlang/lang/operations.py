"""STAR's types, and the one table of its operations: what each takes, gives, touches and costs."""

from enum import Enum
from typing import Literal, NamedTuple

from starlang.lang.microsteps import Microstep


class Type(Enum):
    INTEGER = "integer"
    BOOLEAN = "boolean"
    BIT = "bit"
    SLICE = "slice"
    WORD = "word"
    TABLE = "table"
    ARRAY = "array"
    # No variable has one of the types below.
    TEXT = "text"
    VECTOR = "slice or word"
    """In a signature: either, but the same one throughout."""
    NOTHING = "statement"
    ERROR = "error"
    """Of an expression already reported. It fits anywhere, so that one fault is told once."""

    # Enum's own hash is written in Python, and the checker takes one for every operand.
    __hash__ = object.__hash__

    @property
    def is_scalar(self) -> bool:
        return self in (Type.INTEGER, Type.BOOLEAN, Type.BIT)

    @property
    def is_vector(self) -> bool:
        return self in (Type.SLICE, Type.WORD)

    @property
    def noun(self) -> str:
        if self is Type.TEXT:
            return "text"
        return f"{'an' if self.value[0] in 'aeiou' else 'a'} {self.value}"


INTEGER, BOOLEAN, BIT, SLICE, WORD, TABLE, ARRAY, TEXT, VECTOR, NOTHING, ERROR = Type


class Sign(Enum):
    """What numbers the rows of a table are declared to be."""

    UNSIGNED = "unsigned"
    SIGNED = "signed"
    """In two's complement."""


class Part(NamedTuple):
    """The one row or column that an operation picks out. A slice's bit is one of its rows."""

    axis: Literal["row", "column"]
    holder: int
    """Which operand it is a part of."""
    subscript: int
    """Which operand gives its position."""


class _Traits(NamedTuple):
    """All that a pass may know of an operation. Operands are named by position, from 0."""

    spelling: str
    """The name or symbol in source text. Several operations may share one."""
    usage: str
    operands: tuple[Type, ...]
    result: Type
    summary: str = ""
    """What an editor shows of it."""
    gives_way: bool = False
    """Whether any declared name hides it, whatever its case. Every new name must."""
    steps: tuple[Microstep, ...] = ()
    """Its microsteps. Where it works on words alone, each is a `Microstep.WORD` instead."""
    is_per_column: bool = False
    """Whether it takes those steps for each column of its last operand."""
    changes: int | None = None
    """The operand that is a variable which it changes."""
    overwrites: bool = False
    """Whether none of that variable's old bits are left."""
    ignores: int | None = None
    """The operand whose bits it does not read, though it may look at its size."""
    picks: Part | None = None
    is_row_wise: bool = False
    """Whether each row's result comes from that row's bits alone, wherever the row lies."""
    may_fail: bool = False
    """Whether it can fault, other than for lack of memory or on two words of unlike lengths."""
    decided_by: bool | None = None
    """The value of the first operand that is the result, with the second never evaluated."""


_COLUMN, _ROW, _BIT = Part("column", 1, 0), Part("row", 1, 0), Part("row", 0, 1)
_INTEGERS, _BOOLEANS, _BITS = (INTEGER, INTEGER), (BOOLEAN, BOOLEAN), (BIT, BIT)
_LOGIC, _SEARCH, _WORD = Microstep.LOGIC, Microstep.SEARCH, Microstep.WORD


class Op(_Traits, Enum):
    """Each has a meaning in `engines/meanings.py`, and a lowering in `engines/native/`."""

    # fmt: off
    SET = _Traits("SET", "SET(X)", (VECTOR,), NOTHING, "Makes every bit 1.",
        steps=(_LOGIC,), changes=0, overwrites=True, ignores=0, is_row_wise=True)
    CLR = _Traits("CLR", "CLR(X)", (VECTOR,), NOTHING, "Makes every bit 0.",
        steps=(_LOGIC,), changes=0, overwrites=True, ignores=0, is_row_wise=True)
    GET_BIT = _Traits("()", "X(i)", (VECTOR, INTEGER), BIT,
        steps=(Microstep.BIT_READ,), picks=_BIT, may_fail=True)
    PUT_BIT = _Traits("():=", "X(i) := b", (VECTOR, INTEGER, BIT), NOTHING,
        steps=(Microstep.BIT_WRITE,), changes=0, picks=_BIT, may_fail=True)
    FND = _Traits("FND", "FND(X)", (VECTOR,), INTEGER, "The position of the first 1, or 0.",
        steps=(_SEARCH,))
    STEP = _Traits("STEP", "STEP(X)", (VECTOR,), INTEGER,
        "The position of the first 1, or 0. Clears that 1.",
        steps=(_SEARCH,), changes=0)
    NUMB = _Traits("NUMB", "NUMB(X)", (VECTOR,), INTEGER, "The count of ones.",
        steps=(Microstep.COUNT,))
    FRST = _Traits("FRST", "FRST(X)", (VECTOR,), NOTHING, "Keeps only the first 1.",
        steps=(_SEARCH,), changes=0)
    MASK = _Traits("MASK", "MASK(X, i..j)", (VECTOR, INTEGER, INTEGER), NOTHING,
        "Ones at i to j, and zeros elsewhere.",
        steps=(_LOGIC,), changes=0, overwrites=True, ignores=0, may_fail=True)
    AND = _Traits("and", "X and Y", (VECTOR, VECTOR), VECTOR, steps=(_LOGIC,), is_row_wise=True)
    OR = _Traits("or", "X or Y", (VECTOR, VECTOR), VECTOR, steps=(_LOGIC,), is_row_wise=True)
    XOR = _Traits("xor", "X xor Y", (VECTOR, VECTOR), VECTOR, steps=(_LOGIC,), is_row_wise=True)
    NOT = _Traits("not", "not X", (VECTOR,), VECTOR, steps=(_LOGIC,), is_row_wise=True)
    SOME = _Traits("SOME", "SOME(X)", (VECTOR,), BOOLEAN, "Whether there is any 1.",
        steps=(_SEARCH,))
    ZERO = _Traits("ZERO", "ZERO(X)", (VECTOR,), BOOLEAN, "Whether there is no 1.",
        steps=(_SEARCH,))
    COL = _Traits("COL", "COL(j, T)", (INTEGER, TABLE), SLICE,
        "Column j of T. It can be assigned to.",
        steps=(Microstep.COLUMN_READ,), picks=_COLUMN, is_row_wise=True, may_fail=True)
    PUT_COL = _Traits("COL:=", "COL(j, T) := X", (INTEGER, TABLE, SLICE), NOTHING,
        steps=(Microstep.COLUMN_WRITE,), changes=1, ignores=1, picks=_COLUMN, is_row_wise=True,
        may_fail=True)
    ROW = _Traits("ROW", "ROW(i, T)", (INTEGER, TABLE), WORD, "Row i of T. It can be assigned to.",
        steps=(Microstep.ROW_READ,), picks=_ROW, may_fail=True)
    PUT_ROW = _Traits("ROW:=", "ROW(i, T) := w", (INTEGER, TABLE, WORD), NOTHING,
        steps=(Microstep.ROW_WRITE,), changes=1, picks=_ROW, may_fail=True)
    TRIM = _Traits("TRIM", "TRIM(i, j, w)", (INTEGER, INTEGER, WORD), WORD, "Bits i to j of w.",
        steps=(_WORD,), may_fail=True)
    REP = _Traits("REP", "REP(i, j, v, w)", (INTEGER, INTEGER, WORD, WORD), NOTHING,
        "Replaces bits i to j of w by v.",
        steps=(_WORD,), changes=3, may_fail=True)
    TO_SLICE = _Traits("CONVERT", "CONVERT(w)", (WORD,), SLICE,
        "A word as a slice, padded with zeros.",
        steps=(Microstep.CONVERT,), may_fail=True)
    TO_WORD = _Traits("CONVERT", "CONVERT(X)", (SLICE,), WORD, "A slice as a word.",
        steps=(Microstep.CONVERT,))
    SHIFT = _Traits("SHIFT", "SHIFT(X, down, k)", (VECTOR, BOOLEAN, INTEGER), NOTHING,
        "Moves the bits k rows down or up, and fills with zeros.",
        steps=(Microstep.SHIFT,), changes=0, may_fail=True)
    ROTATE = _Traits("ROTATE", "ROTATE(X, down, k)", (VECTOR, BOOLEAN, INTEGER), NOTHING,
        "Moves the bits k rows down or up, in a ring.",
        steps=(Microstep.SHIFT,), changes=0, may_fail=True)
    MIRROR = _Traits("MIRROR", "MIRROR(X)", (VECTOR,), NOTHING, "Reverses the bits.",
        steps=(Microstep.MIRROR,), changes=0)
    ORD = _Traits("ORD", "ORD(w)", (WORD,), INTEGER, "A word as an integer.",
        steps=(_WORD,), may_fail=True)
    BITS = _Traits("BITS", "BITS(i, r)", _INTEGERS, WORD, "The integer i as a word of r bits.",
        steps=(_WORD,), may_fail=True)
    ADD = _Traits("ADD", "ADD(v, w)", (WORD, WORD), WORD, "The sum of two words.",
        steps=(_WORD,), may_fail=True)
    MOVE = _Traits(":=", "X := Y", (VECTOR,), VECTOR, steps=(_LOGIC,), is_row_wise=True)
    SAME = _Traits("=", "X = Y", (VECTOR, VECTOR), BOOLEAN, steps=(_LOGIC, _SEARCH))
    DIFFERENT = _Traits("<>", "X <> Y", (VECTOR, VECTOR), BOOLEAN, steps=(_LOGIC, _SEARCH))
    COPY_TABLE = _Traits(":=", "F := T", (TABLE, TABLE), NOTHING,
        steps=(Microstep.COLUMN_READ, Microstep.COLUMN_WRITE), is_per_column=True,
        changes=0, overwrites=True, ignores=0, is_row_wise=True)
    LENGTH = _Traits("SIZE", "SIZE(w)", (VECTOR,), INTEGER, "The length of a word or a slice.",
        ignores=0)
    WIDTH = _Traits("SIZE", "SIZE(T)", (TABLE,), INTEGER, "The number of columns.", ignores=0)
    RESIZE = _Traits("RESIZE", "RESIZE(T, k)", (TABLE, INTEGER), NOTHING,
        "Sets the number of columns.",
        changes=0, ignores=0, is_row_wise=True, may_fail=True)
    # Only stdlib/built_in/operators.star can name it. It means COL(j, F) := COL(i, T).
    VIEW_COL = _Traits("VIEW_COL", "VIEW_COL(j, F, i, T)", (INTEGER, TABLE, INTEGER, TABLE),
        NOTHING, "Makes column j of F another name for column i of T.",
        changes=1, ignores=1, is_row_wise=True, may_fail=True)

    # The control unit's work.
    PLUS = _Traits("+", "i + j", _INTEGERS, INTEGER, may_fail=True)
    MINUS = _Traits("-", "i - j", _INTEGERS, INTEGER, may_fail=True)
    TIMES = _Traits("*", "i * j", _INTEGERS, INTEGER, may_fail=True)
    DIV = _Traits("div", "i div j", _INTEGERS, INTEGER, may_fail=True)
    MOD = _Traits("mod", "i mod j", _INTEGERS, INTEGER, may_fail=True)
    ABS = _Traits("abs", "abs(i)", (INTEGER,), INTEGER, may_fail=True)
    ODD = _Traits("odd", "odd(i)", (INTEGER,), BOOLEAN)
    LESSER = _Traits("min", "min(i, j)", _INTEGERS, INTEGER, gives_way=True)
    LARGER = _Traits("max", "max(i, j)", _INTEGERS, INTEGER, gives_way=True)
    INTEGER_AND = _Traits("and", "i and j", _INTEGERS, INTEGER)
    INTEGER_OR = _Traits("or", "i or j", _INTEGERS, INTEGER)
    INTEGER_XOR = _Traits("xor", "i xor j", _INTEGERS, INTEGER)
    SHL = _Traits("SHL", "SHL(i, j)", _INTEGERS, INTEGER,
        "An integer, or each row of a table, times 2 to the power j.",
        gives_way=True, may_fail=True)
    SHR = _Traits("SHR", "SHR(i, j)", _INTEGERS, INTEGER,
        "An integer, or each row of a table, without its last j bits. It keeps its sign.",
        gives_way=True, may_fail=True)
    EQUAL = _Traits("=", "i = j", _INTEGERS, BOOLEAN)
    UNEQUAL = _Traits("<>", "i <> j", _INTEGERS, BOOLEAN)
    LESS = _Traits("<", "i < j", _INTEGERS, BOOLEAN)
    AT_MOST = _Traits("<=", "i <= j", _INTEGERS, BOOLEAN)
    GREATER = _Traits(">", "i > j", _INTEGERS, BOOLEAN)
    AT_LEAST = _Traits(">=", "i >= j", _INTEGERS, BOOLEAN)
    AND_THEN = _Traits("and", "p and q", _BOOLEANS, BOOLEAN, decided_by=False)
    OR_ELSE = _Traits("or", "p or q", _BOOLEANS, BOOLEAN, decided_by=True)
    BOOLEAN_XOR = _Traits("xor", "p xor q", _BOOLEANS, BOOLEAN)
    BOOLEAN_NOT = _Traits("not", "not p", (BOOLEAN,), BOOLEAN)
    BOOLEAN_EQUAL = _Traits("=", "p = q", _BOOLEANS, BOOLEAN)
    BOOLEAN_UNEQUAL = _Traits("<>", "p <> q", _BOOLEANS, BOOLEAN)
    BIT_AND = _Traits("and", "a and b", _BITS, BIT)
    BIT_OR = _Traits("or", "a or b", _BITS, BIT)
    BIT_XOR = _Traits("xor", "a xor b", _BITS, BIT)
    BIT_NOT = _Traits("not", "not b", (BIT,), BIT)
    BIT_EQUAL = _Traits("=", "a = b", _BITS, BOOLEAN)
    BIT_UNEQUAL = _Traits("<>", "a <> b", _BITS, BOOLEAN)
    BIT_ORD = _Traits("ORD", "ORD(b)", (BIT,), INTEGER)
    ELEMENT = _Traits("()", "A[i]", (ARRAY, INTEGER), INTEGER, may_fail=True)
    PUT_ELEMENT = _Traits("():=", "A[i] := k", (ARRAY, INTEGER, INTEGER), NOTHING,
        changes=0, may_fail=True)
    LOW = _Traits("low", "low(A)", (ARRAY,), INTEGER, gives_way=True)
    HIGH = _Traits("high", "high(A)", (ARRAY,), INTEGER, gives_way=True)
    COPY_ARRAY = _Traits(":=", "A := B", (ARRAY, ARRAY), NOTHING, changes=0, may_fail=True)

    # What a constant or a declaration implies. The checker puts these in.
    PAD = _Traits("", "a constant as a slice", (WORD,), SLICE, may_fail=True)
    CLIP = _Traits("", "slice(T)", (SLICE, TABLE), NOTHING, changes=0, ignores=1)
    FIT = _Traits("", "word(n), on entry", (WORD, INTEGER), NOTHING, changes=0, may_fail=True)
    KEEP_LENGTH = _Traits("", "word(n), after a change", (WORD, INTEGER), NOTHING, may_fail=True)
    KEEP_WIDTH = _Traits("", "unsigned(n) or signed(n)", (TABLE, INTEGER), NOTHING,
        ignores=0, may_fail=True)
    SHORTEN = _Traits("", "CONVERT(X), where it meets a word(n)", (WORD, INTEGER), WORD)
    DIMENSION = _Traits("", "array[i..j]", (ARRAY, INTEGER, INTEGER), NOTHING,
        changes=0, may_fail=True)
    # It takes one integer for each of the array's elements.
    FILL = _Traits("", "a constant array", (ARRAY, INTEGER), NOTHING, changes=0)
    # fmt: on

    __hash__ = object.__hash__

    @property
    def cost(self) -> int:
        return len(self.steps)

    @property
    def is_scalar(self) -> bool:
        """Whether it takes and gives only integers, Booleans and bits."""
        return all(type.is_scalar for type in (*self.operands, self.result))

    @property
    def is_reduction(self) -> bool:
        """Whether it gives a scalar from all the rows, and changes nothing."""
        return self.changes is None and (_SEARCH in self.steps or Microstep.COUNT in self.steps)

    @property
    def gives_size(self) -> bool:
        return self.result is INTEGER and self.ignores is not None


OVERLOADS: dict[str, list[Op]] = {}
for _op in Op:
    OVERLOADS.setdefault(_op.spelling, []).append(_op)

OPERATOR_WORDS = frozenset({"and", "or", "xor", "not", "div", "mod"})
BUILT_IN_NAMES = [name for name in OVERLOADS if name.isalpha() and name not in OPERATOR_WORDS]

TABLE_FUNCTIONS = {
    "WRAP": ("WRAP(A, n)", "The last n bits of a table, a word or an integer, as unsigned rows."),
    "ROL": ("ROL(A, i)", "The columns of a table, rotated i places to the left."),
    "ROR": ("ROR(A, i)", "The columns of a table, rotated i places to the right."),
    "CONCAT": ("CONCAT(A, B)", "Tables, words or slices side by side, as unsigned rows."),
    "AS_SIGNED": ("AS_SIGNED(A)", "The bits of a table or a word, read in two's complement."),
    "AS_UNSIGNED": ("AS_UNSIGNED(A)", "The bits of a table or a word, read without a sign."),
    "MAJ": ("MAJ(X, Y, Z)", "1 in the rows where at least two of three slices have a 1."),
}
"""The usage and summary of each built-in name that is no `Op`, but a routine written in STAR."""
