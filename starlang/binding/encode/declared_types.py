"""Give each parameter the sign and the width that its type declares."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from starlang.base.errors import InputError
from starlang.base.text import counted
from starlang.engines.job import Value
from starlang.lang.depth import any_depth
from starlang.lang.faults import FaultError
from starlang.lang.limits import MAX_BITS_WIDTH
from starlang.lang.operations import Sign
from starlang.lang.scalars import SCALAR_MEANINGS
from starlang.lang.source import Diagnostic
from starlang.lang.tree import Apply, Constant, Expression, Procedure, Read, Role, Variable
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code, CodeKind


def refuse_arrays_of_tables(entry: Procedure) -> None:
    for slot in entry.slots:
        if slot.store:
            message = f"{slot.name} is an {slot.type_name}, which a run cannot take in or give out"
            help = "use one table with a field for each element, and TRIM or TCOPY2 to part or join"
            raise InputError(str(Diagnostic(slot.span, message, help)))


@any_depth
def known_value(node: Expression, inputs: Mapping[str, Value]) -> int | None:
    """The value of arithmetic on constants, integer inputs and the widths of input tables."""
    value: object = None
    if isinstance(node, Constant):
        value = node.value
    elif isinstance(node, Read) and node.variable.role is Role.VALUE and not node.variable.written:
        value = inputs.get(node.variable.name)
    elif isinstance(node, Apply) and node.op in SCALAR_MEANINGS:
        operands = [known_value(operand, inputs) for operand in node.operands]
        with suppress(FaultError):
            value = None if None in operands else SCALAR_MEANINGS[node.op](*operands)
    elif isinstance(node, Apply) and node.op.gives_size and isinstance(node.operands[0], Read):
        value = getattr(inputs.get(node.operands[0].variable.name), "width", None)
    return value if isinstance(value, int) else None


def declared_width(parameter: Variable, inputs: Mapping[str, Value]) -> int | None:
    """The n of `unsigned(n)` or `signed(n)`, if these inputs decide it."""
    width = known_value(parameter.width, inputs) if parameter.width else None
    if width is not None and parameter.role is Role.VALUE and not 1 <= width <= MAX_BITS_WIDTH:
        raise InputError(
            f"{parameter.name} is {parameter.type_name}({width}), and the rows of an input have "
            f"1 to {MAX_BITS_WIDTH:,} bits"
        )
    return width


def typed_code(code: Code, parameter: Variable, width: int | None, fields: int | None) -> Code:
    """A group's code as this member has it. `fields` are those of its values, if it has any."""
    is_signed = parameter.sign is Sign.SIGNED
    if parameter.sign and is_signed != code.is_signed and not code.kind.is_notation:
        if code.kind.is_borrowed:
            raise InputError(
                f"{parameter.name} is declared {parameter.type_name}, and here its code, "
                f"{code.kind}, is not. Declare it {'unsigned' if is_signed else 'signed'}."
            )
        code = code.with_signs(is_signed)
        code = replace(code, bits=code.bits + is_signed) if fields else code
    if width is None or (code.fields > 1 and not fields):
        return code
    if fields and width % fields:
        raise InputError(
            f"{parameter.name} is {parameter.type_name}({width}), and its {fields:,} fields cannot "
            "have equal shares of that. Give it one column, or a number that divides the width."
        )
    if code.kind is CodeKind.WEIGHT:
        return code  # The graph fixes its width, and the run checks the declaration.
    return replace(code, bits=width // (fields or 1), fields=fields or 1)


def fitted_bits(parameter: Variable, table: PackedTable, width: int) -> PackedTable:
    """Rows that were given as bits, with leading zeros added or dropped to suit the type."""
    if table.width == width:
        return table
    declared, bits = f"{parameter.name} is {parameter.type_name}({width})", table.bits()
    if parameter.sign is Sign.SIGNED:
        raise InputError(
            f"{declared}, and its rows are given in {counted(table.width, 'bit')}. Give all "
            f"{width:,}, or their values, as in --set {parameter.name}=[-3,5]."
        )
    if (too_wide := bits[:-width].any(axis=0)).any():
        row = int(too_wide.argmax())
        needed = table.width - int(bits[:, row].argmax())
        raise InputError(f"{declared}, and its row {row + 1:,} needs {needed:,} bits")
    zeros = np.zeros((max(0, width - table.width), table.rows), bool)
    return PackedTable.from_bits(np.concatenate([zeros, bits[-width:]]))
