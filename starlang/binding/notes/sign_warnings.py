"""Warn when an input's sign or offset would be misread where it is used, or an output's sign."""

from collections.abc import Mapping

from starlang.base.feedback import note
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.notes.data_flow import Operand, Use, sign_written
from starlang.engines.job import Value
from starlang.lang.operations import TABLE, WORD, Sign
from starlang.lang.tree import Procedure
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code, CodeKind


def sign_warning(use: Use, operand: Operand, code: Code, matched: MatchedInputs) -> str | None:
    """What is wrong with this use of an input that is held in `code`, if anything."""
    given = operand.input
    if given not in matched.values or given.type not in (TABLE, WORD):
        return None
    name, columns, head = given.name, matched.values[given].columns, matched.group(given).head
    is_negative = code.is_signed and any(column.least < -code.offset for column in columns)
    if is_negative and operand.sign is Sign.UNSIGNED:
        cure = (
            "Leave their rows out, use a SIGNED_ routine, "
            f"or to compare them give --code {head}=ordered."
        )
        if use.is_expression:
            cure = f"Declare it signed, or write AS_SIGNED({name})."
            cure = (
                cure if given.type is TABLE else f"Declare it integer, or write AS_SIGNED({name})."
            )
        return (
            f"{name} has negative numbers, which {use.name} takes for large unsigned ones. {cure}"
        )
    is_sum = use.units == "sum" and all(each.node.type is TABLE for each in use.operands)
    if code.kind is CodeKind.ORDERED and code.offset and (is_sum or use.units == "product"):
        harm = "adds up with it" if is_sum else "takes for part of the number"
        cure = f"give --code {head}=signed and use a SIGNED_ routine"
        if use.is_expression or given.sign:
            cure = f"declare {head} signed, and leave out its code"
        return (
            f"each row of {name} holds a constant too, which {use.name} {harm}. "
            f"For arithmetic, {cure}."
        )
    if code.kind is CodeKind.UNSIGNED and operand.sign is Sign.SIGNED:
        most = max(column.most * 10 ** (code.decimals - column.decimals) for column in columns)
        if most >> code.bits - 1:
            cure = f"Declare {head} signed" if given.sign else f"Give --code {head}=signed"
            return f"{name} is unsigned, and {use.name} takes its first bit for a sign. {cure}."
    return None


def warn_of_output_signs(
    outputs: Mapping[str, Value], entry: Procedure, codes: Mapping[str, Code]
) -> None:
    """Warn of a table with a 1 in its first column, if its code and its maker disagree on that."""
    for name, table in outputs.items():
        if name not in codes or not isinstance(table, PackedTable) or not table.columns[:1].any():
            continue
        (maker, sign), kind = sign_written(entry, name), codes[name].kind
        if kind is CodeKind.SIGNED and sign is Sign.UNSIGNED:
            note(
                f"warning: {maker} gives unsigned rows, but the code of {name} is signed, so the "
                f"largest are shown as negative. Declare {name} unsigned, or leave that code out."
            )
        elif kind is CodeKind.UNSIGNED and sign is Sign.SIGNED:
            note(
                f"warning: {maker} gives signed rows, but the code of {name} is unsigned, so "
                f"negative ones are shown as large. Declare {name} signed."
            )
