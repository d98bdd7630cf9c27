"""What to suggest when a name is unknown or a type is wrong."""

import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice

from starlang.base.errors import did_you_mean
from starlang.lang.operations import (
    BIT,
    BOOLEAN,
    INTEGER,
    SLICE,
    TABLE,
    TEXT,
    VECTOR,
    WORD,
    Op,
    Type,
)
from starlang.lang.tree import Apply, Constant, Expression, Procedure, Role

_CONVERSIONS = {
    (SLICE, WORD): "CONVERT({}) turns a slice into a word",
    (WORD, SLICE): "CONVERT({}) turns a word into a slice",
    (SLICE, BOOLEAN): "test it with SOME({0}) or ZERO({0})",
    (WORD, BOOLEAN): "test it with SOME({0}) or ZERO({0})",
    (BIT, BOOLEAN): "compare it: {} = '1'",
    (INTEGER, BOOLEAN): "compare it: {} <> 0",
    (BOOLEAN, BIT): "a bit is '0' or '1'",
    (INTEGER, BIT): "a bit is '0' or '1'",
    (WORD, INTEGER): "ORD({}) gives a word's value",
    (BIT, INTEGER): "ORD({}) gives 0 or 1",
    (SLICE, INTEGER): "FND({0}) gives the first one's position, and NUMB({0}) counts the ones",
    (TABLE, INTEGER): "SIZE({0}) counts its columns, and ORD(ROW(i, {0})) is the value in row i",
    (INTEGER, WORD): "BITS({}, r) makes a word of r bits",
    (INTEGER, SLICE): "SET and CLR fill a slice; a constant is quoted, as in '0110'",
    (TABLE, SLICE): "COL(j, {}) is one of its columns",
    (TABLE, VECTOR): "COL(j, {0}) is one of its columns, and ROW(i, {0}) one of its rows",
    (TABLE, WORD): "ROW(i, {}) is one of its rows",
    (SLICE, TABLE): "COL(j, T) := {} stores a slice in a table",
    (WORD, TABLE): "ROW(i, T) := {} stores a word in a table",
    (SLICE, BIT): "{}(i) is one of its components",
    (WORD, BIT): "{}(i) is one of its bits",
    (TEXT, SLICE): "a constant holds only the digits 0 and 1",
    (TEXT, WORD): "a constant holds only the digits 0 and 1",
    (TEXT, BIT): "a bit is '0' or '1'",
}

ABSENT_KEYWORDS = {
    "return": "a function gives its result by assigning to its own name",
    "type": "STAR has no type declarations: write the type where it is used",
    "goto": "STAR has no 'goto': use 'while' or 'repeat'",
    "def": "write 'procedure' or 'function'",
    "import": "write 'uses NAME;'",
    "otherwise": "write 'else'",
    **dict.fromkeys(("elif", "elsif", "elseif"), "write 'else if'"),
    **dict.fromkeys(
        ("endif", "endwhile", "endfor", "fi", "od"),
        "a body is one statement, or several between 'begin' and 'end'",
    ),
}

ABSENT_TYPES = {
    **dict.fromkeys(("int", "longint", "int64", "cardinal"), "write 'integer'"),
    **dict.fromkeys(("real", "float", "double"), "STAR has no reals: scale values to integers"),
    **dict.fromkeys(("string", "char"), "text stands only in write and assert"),
    "bool": "write 'boolean'",
}

_ABSENT_NAMES = ABSENT_KEYWORDS | {
    "break": "STAR has no 'break': put the test in the loop's condition, or 'exit' the routine",
    "continue": "STAR has no 'continue': put the rest of the loop under an 'if'",
    "result": "a function gives its result by assigning to its own name",
    "print": "use write or writeln",
    "read": "inputs are the entry's parameters, given with --set",
    "readln": "inputs are the entry's parameters, given with --set",
    "inc": "write k := k + 1",
    "dec": "write k := k - 1",
    "length": "SIZE(w) gives a word's length",
}

_LATIN_TWINS = str.maketrans(
    "АВСЕНКМОРТХУасекорхуіΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABCEHKMOPTXYacekopxyiABEZHIKMNOPTYXo"
)
_MOST_CANDIDATES = 1000


def near_name(name: str, known: Iterable[str]) -> str:
    """Offers a name only if it is a slip of the finger away. `known` has the likeliest first."""
    from difflib import get_close_matches

    word = name.casefold()[:200]
    # Comparing two names takes the product of their lengths.
    most = _MOST_CANDIDATES * 20**2 // max(20, len(word)) ** 2
    alike = (each for each in islice(known, _MOST_CANDIDATES) if 2 * len(each) > len(word))
    spellings = {each.casefold(): each for each in islice(alike, most)}
    near = get_close_matches(word, spellings, n=1, cutoff=0.7)
    near += [each for each in spellings if len(each) == len(word) and sorted(each) == sorted(word)]
    return did_you_mean(near[0], [spellings[near[0]]]) if near else ""


def unknown_name(name: str, known: Iterable[str]) -> str:
    known, latin = list(islice(known, _MOST_CANDIDATES)), name.translate(_LATIN_TWINS)
    if latin != name and latin in known:
        twin = next(char for char in name if ord(char) in _LATIN_TWINS)
        script = unicodedata.name(twin).split()[0].title()
        return f"its '{twin}' is a {script} letter: type '{latin}' in Latin ones"
    return (
        _ABSENT_NAMES.get(name.lower())
        or near_name(name, known)
        or "declare it after 'var', or if a unit has it, name that unit after 'uses'"
    )


def operator(symbol: str, operands: Sequence[Expression], misfit: Expression, wanted: Type) -> str:
    """What to write in place of an operator that these operands do not take."""
    types = {operand.type for operand in operands}
    if types == {TABLE, SLICE}:
        return "F[X] := ... stores in the rows of a slice, and AS_UNSIGNED(X) is its 0s and 1s"
    if TABLE in types:
        return "the other operand must be a table, a word or an integer"
    if symbol == "+" and types == {WORD}:
        return "ADD(v, w) adds two words"
    if symbol in ("+", "-", "*") and types == {SLICE}:
        return "combine slices with 'and', 'or', 'xor' and 'not'"
    if symbol == "not" and misfit.type is INTEGER and isinstance(misfit, Constant):
        return "to flip all the bits of i, write -1 - i"
    if symbol == "not" and misfit.type is INTEGER:
        return "'not' binds tighter than comparisons: write not (a = b)"
    if symbol in ("and", "or") and misfit.type is INTEGER:
        return "'and' and 'or' bind tighter than comparisons: write (a < b) and (b < c)"
    if symbol in ("=", "<>") and wanted is SLICE and misfit.span.text == "0":
        return "ZERO(X) tests a slice for no ones, and SOME(X) for any"
    return conversion(misfit, wanted)


def conversion(value: Expression, wanted: Type) -> str:
    """How to turn `value` into the type that is wanted, if there is a usual way."""
    text = value.span.text if len(value.span.text) < 30 and "\n" not in value.span.text else "..."
    looks_like_bits = isinstance(value, Constant) and len(text) > 1 and not text.strip("01")
    if looks_like_bits and wanted in (SLICE, WORD, VECTOR) and value.type is INTEGER:
        return f"put the bits in quotes: '{text}'"
    if isinstance(value, Constant) and value.type is WORD:
        return {BIT: "a bit is '0' or '1'", INTEGER: "a number has no quotes"}.get(wanted, "")
    if isinstance(value, Apply) and (value.op, wanted) in ((Op.ROW, SLICE), (Op.COL, WORD)):
        return "COL(j, T) gives a column, which is a slice; ROW(i, T) gives a row, which is a word"
    if (value.type, wanted) == (SLICE, BOOLEAN) and {*text} & {*"<=>"}:
        return f"test it with SOME({text}) or ZERO({text}), or store in its rows: F[{text}] := ..."
    return _CONVERSIONS.get((value.type, wanted), "").format(text)


def declared_as(procedure: Procedure) -> str:
    parameters = "; ".join(
        f"{'var ' * (parameter.role is Role.REFERENCE)}{parameter.name}: {parameter.type_name}"
        for parameter in procedure.declared_parameters
    )
    return f"it is declared as {procedure.name}({parameters})"
