"""Warn when the library would misread an input's sign or offset, or an output's code would."""

from collections.abc import Mapping

from starlang.base.feedback import note
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.notes.data_flow import last_writer
from starlang.engines.job import Value
from starlang.lang.tree import Procedure, Variable
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code, CodeKind

_SIGNED = "SIGNED_"
_PRODUCTS = ("MULC", "MULV", "DIVV")
_UNSIGNED = (
    *("MIN", "MAX", "LESS", "GREAT", "GEL", "SETMIN", "SETMAX", "FIELD_SETMIN", "FIELD_SETMAX"),
    *("BETWEEN", "NEXT_HIGHER", "NEXT_LOWER", "MINV", "MAXV", "ABSDIFFV", "ABSDIFFC", "WIDEN"),
    *("ADDC", "ADDC1", "ADDV", "SUBTC", "SUBTC1", "SUBTV", "SATURATED_ADDC", "SATURATED_SUBTC"),
    *("TOTAL", "WIDE_TOTAL", "WIDE_ADDV", "WIDE_SUBTV", "PREFIX_SUM", *_PRODUCTS),
)
"""The library's routines that can give a wrong answer in two's complement, and no error."""


def gives_signed(routine: str) -> bool:
    return routine.startswith(_SIGNED) or routine == "WIDE_SUBTV"


def gives_unsigned(routine: str) -> bool:
    return routine in (*_UNSIGNED, "ABSV", "ROW_ONES") and not gives_signed(routine)


def sign_warning(routine: str, given: Variable, code: Code, matched: MatchedInputs) -> str | None:
    """What is wrong with passing this table or word to the routine, if anything."""
    name, columns, head = given.name, matched.values[given].columns, matched.group(given).head
    if code.is_signed and routine in _UNSIGNED and any(column.least < 0 for column in columns):
        return (
            f"{name} has negative numbers, which {routine} takes for large unsigned ones. "
            f"Leave their rows out, use a {_SIGNED} routine, or to compare them give "
            f"--code {head}=ordered."
        )
    is_sum = routine.endswith(("TOTAL", "SUM", "ADDV"))
    is_arithmetic = is_sum or routine.endswith((*_PRODUCTS, "ABSV"))
    if code.kind is CodeKind.ORDERED and code.offset and is_arithmetic:
        harm = "adds up with it" if is_sum else "takes for part of the number"
        return (
            f"each row of {name} holds a constant too, which {routine} {harm}. "
            f"For arithmetic, give --code {head}=signed and use a {_SIGNED} routine."
        )
    if code.kind is CodeKind.UNSIGNED and (routine.startswith(_SIGNED) or routine == "ABSV"):
        most = max(column.most * 10 ** (code.decimals - column.decimals) for column in columns)
        if most >> code.bits - 1:
            return (
                f"{name} is unsigned, and {routine} takes its first bit for a sign. "
                f"Give --code {head}=signed."
            )
    return None


def warn_of_output_signs(
    outputs: Mapping[str, Value], entry: Procedure, codes: Mapping[str, Code]
) -> None:
    """Warn of a table with a 1 in its first column, if its code and its maker disagree on that."""
    for name, table in outputs.items():
        if name not in codes or not isinstance(table, PackedTable) or not table.columns[:1].any():
            continue
        routine, kind = last_writer(entry, name), codes[name].kind
        if kind is CodeKind.SIGNED and gives_unsigned(routine):
            note(
                f"warning: {routine} gives unsigned rows, but the code of {name} is signed, so the "
                f"largest are shown as negative. Leave that code out, or WIDEN {name} by a column."
            )
        elif kind is CodeKind.UNSIGNED and gives_signed(routine):
            note(
                f"warning: {routine} gives signed rows, but the code of {name} is unsigned, so "
                "negative ones are shown as large. Make it signed, or like a signed input."
            )
