"""Warn when a table is passed to a library routine that would misread its sign or its offset."""

from starlang.binding.inputs.matched import MatchedInputs
from starlang.lang.tree import Variable
from starlang.results.codes import Code, CodeKind

_SIGNED = "SIGNED_"
_UNSIGNED = (
    *("MIN", "MAX", "LESS", "GREAT", "GEL", "SETMIN", "SETMAX", "BETWEEN"),
    *("NEXT_HIGHER", "NEXT_LOWER", "MINV", "MAXV", "ABSDIFFV", "ABSDIFFC", "WIDEN"),
    *("TOTAL", "WIDE_TOTAL", "WIDE_ADDV", "WIDE_SUBTV", "MULV", "DIVV", "PREFIX_SUM"),
)
"""The library's routines that give a wrong answer in two's complement, and no error."""


def sign_warning(routine: str, table: Variable, code: Code, matched: MatchedInputs) -> str | None:
    """What is wrong with passing this input to the routine, if anything."""
    columns, head = matched.values[table].columns, matched.group(table).head
    if code.is_signed and routine in _UNSIGNED and any(column.least < 0 for column in columns):
        return (
            f"{table.name} has negative numbers, which {routine} takes for large unsigned ones. "
            f"Leave their rows out, use a {_SIGNED} routine, or to compare them write "
            f"{{$code {head} ordered}}."
        )
    if code.kind is CodeKind.ORDERED and code.offset and routine.endswith(("TOTAL", "SUM", "ADDV")):
        return (
            f"each row of {table.name} holds a constant too, which {routine} adds up with it. "
            f"For sums, write {{$code {head} signed}} and use a {_SIGNED} routine."
        )
    if code.kind is CodeKind.UNSIGNED and (routine.startswith(_SIGNED) or routine == "ABSV"):
        most = max(column.most * 10 ** (code.decimals - column.decimals) for column in columns)
        if most >> code.bits - 1:
            return (
                f"{table.name} is unsigned, and {routine} takes its first bit for a sign. "
                f"Write {{$code {head} signed}}."
            )
    return None
