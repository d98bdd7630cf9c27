"""The one table of STAR's types, and of its operations with their costs in microsteps."""

from enum import Enum
from typing import NamedTuple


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


class Signature(NamedTuple):
    spelling: str
    """The name or symbol in source text. Several operations may share one."""
    usage: str
    operands: tuple[Type, ...]
    result: Type
    cost: int
    changes: int | None = None
    """Which operand is a variable that the operation changes."""


class Op(Signature, Enum):
    SET = "SET", "SET(X)", (VECTOR,), NOTHING, 1, 0
    CLR = "CLR", "CLR(X)", (VECTOR,), NOTHING, 1, 0
    GET_BIT = "()", "X(i)", (VECTOR, INTEGER), BIT, 1
    PUT_BIT = "():=", "X(i) := b", (VECTOR, INTEGER, BIT), NOTHING, 1, 0
    FND = "FND", "FND(X)", (VECTOR,), INTEGER, 1
    STEP = "STEP", "STEP(X)", (VECTOR,), INTEGER, 1, 0
    NUMB = "NUMB", "NUMB(X)", (VECTOR,), INTEGER, 1
    FRST = "FRST", "FRST(X)", (VECTOR,), NOTHING, 1, 0
    MASK = "MASK", "MASK(X, i..j)", (VECTOR, INTEGER, INTEGER), NOTHING, 1, 0
    AND = "and", "X and Y", (VECTOR, VECTOR), VECTOR, 1
    OR = "or", "X or Y", (VECTOR, VECTOR), VECTOR, 1
    XOR = "xor", "X xor Y", (VECTOR, VECTOR), VECTOR, 1
    NOT = "not", "not X", (VECTOR,), VECTOR, 1
    SOME = "SOME", "SOME(X)", (VECTOR,), BOOLEAN, 1
    ZERO = "ZERO", "ZERO(X)", (VECTOR,), BOOLEAN, 1
    COL = "COL", "COL(j, T)", (INTEGER, TABLE), SLICE, 1
    PUT_COL = "COL:=", "COL(j, T) := X", (INTEGER, TABLE, SLICE), NOTHING, 1, 1
    ROW = "ROW", "ROW(i, T)", (INTEGER, TABLE), WORD, 1
    PUT_ROW = "ROW:=", "ROW(i, T) := w", (INTEGER, TABLE, WORD), NOTHING, 1, 1
    TRIM = "TRIM", "TRIM(i, j, w)", (INTEGER, INTEGER, WORD), WORD, 1
    REP = "REP", "REP(i, j, v, w)", (INTEGER, INTEGER, WORD, WORD), NOTHING, 1, 3
    TO_SLICE = "CONVERT", "CONVERT(w)", (WORD,), SLICE, 1
    TO_WORD = "CONVERT", "CONVERT(X)", (SLICE,), WORD, 1
    SHIFT = "SHIFT", "SHIFT(X, down, k)", (VECTOR, BOOLEAN, INTEGER), NOTHING, 1, 0
    ROTATE = "ROTATE", "ROTATE(X, down, k)", (VECTOR, BOOLEAN, INTEGER), NOTHING, 1, 0
    MIRROR = "MIRROR", "MIRROR(X)", (VECTOR,), NOTHING, 1, 0
    ORD = "ORD", "ORD(w)", (WORD,), INTEGER, 1
    BITS = "BITS", "BITS(i, r)", (INTEGER, INTEGER), WORD, 1
    ADD = "ADD", "ADD(v, w)", (WORD, WORD), WORD, 1
    MOVE = ":=", "X := Y", (VECTOR,), VECTOR, 1
    SAME = "=", "X = Y", (VECTOR, VECTOR), BOOLEAN, 2
    DIFFERENT = "<>", "X <> Y", (VECTOR, VECTOR), BOOLEAN, 2
    COPY_TABLE = ":=", "F := T", (TABLE, TABLE), NOTHING, 2, 0  # for each column
    LENGTH = "SIZE", "SIZE(w)", (VECTOR,), INTEGER, 0
    WIDTH = "SIZE", "SIZE(T)", (TABLE,), INTEGER, 0
    RESIZE = "RESIZE", "RESIZE(T, k)", (TABLE, INTEGER), NOTHING, 0, 0

    # The control unit's work.
    PLUS = "+", "i + j", (INTEGER, INTEGER), INTEGER, 0
    MINUS = "-", "i - j", (INTEGER, INTEGER), INTEGER, 0
    TIMES = "*", "i * j", (INTEGER, INTEGER), INTEGER, 0
    DIV = "div", "i div j", (INTEGER, INTEGER), INTEGER, 0
    MOD = "mod", "i mod j", (INTEGER, INTEGER), INTEGER, 0
    ABS = "abs", "abs(i)", (INTEGER,), INTEGER, 0
    ODD = "odd", "odd(i)", (INTEGER,), BOOLEAN, 0
    LESSER = "min", "min(i, j)", (INTEGER, INTEGER), INTEGER, 0
    LARGER = "max", "max(i, j)", (INTEGER, INTEGER), INTEGER, 0
    EQUAL = "=", "i = j", (INTEGER, INTEGER), BOOLEAN, 0
    UNEQUAL = "<>", "i <> j", (INTEGER, INTEGER), BOOLEAN, 0
    LESS = "<", "i < j", (INTEGER, INTEGER), BOOLEAN, 0
    AT_MOST = "<=", "i <= j", (INTEGER, INTEGER), BOOLEAN, 0
    GREATER = ">", "i > j", (INTEGER, INTEGER), BOOLEAN, 0
    AT_LEAST = ">=", "i >= j", (INTEGER, INTEGER), BOOLEAN, 0
    AND_THEN = "and", "p and q", (BOOLEAN, BOOLEAN), BOOLEAN, 0
    OR_ELSE = "or", "p or q", (BOOLEAN, BOOLEAN), BOOLEAN, 0
    BOOLEAN_XOR = "xor", "p xor q", (BOOLEAN, BOOLEAN), BOOLEAN, 0
    BOOLEAN_NOT = "not", "not p", (BOOLEAN,), BOOLEAN, 0
    BOOLEAN_EQUAL = "=", "p = q", (BOOLEAN, BOOLEAN), BOOLEAN, 0
    BOOLEAN_UNEQUAL = "<>", "p <> q", (BOOLEAN, BOOLEAN), BOOLEAN, 0
    BIT_AND = "and", "a and b", (BIT, BIT), BIT, 0
    BIT_OR = "or", "a or b", (BIT, BIT), BIT, 0
    BIT_XOR = "xor", "a xor b", (BIT, BIT), BIT, 0
    BIT_NOT = "not", "not b", (BIT,), BIT, 0
    BIT_EQUAL = "=", "a = b", (BIT, BIT), BOOLEAN, 0
    BIT_UNEQUAL = "<>", "a <> b", (BIT, BIT), BOOLEAN, 0
    BIT_ORD = "ORD", "ORD(b)", (BIT,), INTEGER, 0
    ELEMENT = "()", "A[i]", (ARRAY, INTEGER), INTEGER, 0
    PUT_ELEMENT = "():=", "A[i] := k", (ARRAY, INTEGER, INTEGER), NOTHING, 0, 0
    LOW = "low", "low(A)", (ARRAY,), INTEGER, 0
    HIGH = "high", "high(A)", (ARRAY,), INTEGER, 0
    COPY_ARRAY = ":=", "A := B", (ARRAY, ARRAY), NOTHING, 0, 0

    # What a constant or a declaration implies. The checker puts these in.
    PAD = "", "a constant as a slice", (WORD,), SLICE, 0
    CLIP = "", "slice(T)", (SLICE, TABLE), NOTHING, 0, 0
    FIT = "", "word(n), on entry", (WORD, INTEGER), NOTHING, 0, 0
    KEEP_LENGTH = "", "word(n), after a change", (WORD, INTEGER), NOTHING, 0
    SHORTEN = "", "CONVERT(X), where it meets a word(n)", (WORD, INTEGER), WORD, 0
    DIMENSION = "", "array[i..j]", (ARRAY, INTEGER, INTEGER), NOTHING, 0, 0


OVERLOADS: dict[str, list[Op]] = {}
for _op in Op:
    OVERLOADS.setdefault(_op.spelling, []).append(_op)

OPERATOR_WORDS = frozenset({"and", "or", "xor", "not", "div", "mod"})
BUILT_IN_NAMES = [name for name in OVERLOADS if name.isalpha() and name not in OPERATOR_WORDS]
