"""Which operation a spelling means, and which types a constant can take."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from starlang.lang.operations import BIT, ERROR, INTEGER, OVERLOADS, SLICE, VECTOR, WORD, Op, Type
from starlang.lang.tree import Apply, Constant, Expression

Form = tuple[Op, tuple[Type, ...]]
"""An operation, with the types of its operands and then of its result. None is VECTOR."""


class _Operand(NamedTuple):
    type: Type
    is_constant: bool
    other_types: tuple[Type, ...]


def adapt(value: Expression, wanted: Type) -> Expression | None:
    """`value` as the type that is wanted, if it can be. Only constants ever change type."""
    if value.type is wanted or ERROR in (value.type, wanted):
        return value
    if wanted not in _other_types(value):
        return None
    assert isinstance(value, Constant)
    if wanted is SLICE:
        return Apply(value.span, SLICE, Op.PAD, [value])
    return Constant(value.span, wanted, int(value.value) if wanted is BIT else str(value.value))


def best_form(spelling: str, operands: Sequence[Expression], hint: Type | None) -> Form:
    """The form that fits the most operands. `hint` is the result's type, where that is known."""
    described = (_Operand(o.type, isinstance(o, Constant), _other_types(o)) for o in operands)
    return _best_form(spelling, tuple(described), hint)


def _other_types(value: Expression) -> tuple[Type, ...]:
    if not isinstance(value, Constant) or value.type not in (WORD, INTEGER, BIT):
        return ()
    # A bare 0001 is the integer 1, but whoever writes it for a word means four bits.
    is_number = value.type is INTEGER and value.span.text.startswith(("00", "01", "$", "%"))
    as_digit = (BIT, WORD) if str(value.value) in ("0", "1") and not is_number else ()
    return (*as_digit, SLICE) if value.type is WORD else as_digit


@lru_cache(maxsize=1024)
def _best_form(spelling: str, operands: tuple[_Operand, ...], hint: Type | None) -> Form:
    forms = [
        (op, tuple(vector if type is VECTOR else type for type in (*op.operands, op.result)))
        for op in OVERLOADS[spelling]
        if len(op.operands) == len(operands)
        for vector in ((WORD, SLICE) if VECTOR in op.operands else (VECTOR,))
    ]

    def fitness(form: Form) -> tuple[int, ...]:
        *types, result = form[1]
        pairs = list(zip(operands, types, strict=True))
        fitting = sum(type in (operand.type, *operand.other_types) for operand, type in pairs)
        exact = [operand for operand, type in pairs if operand.type is type]
        settled = sum(not operand.is_constant for operand in exact)
        # '1' is a bit before it is a word, but a bare 1 is an integer before it is a bit.
        as_bits = sum(operand.type is WORD and type is BIT for operand, type in pairs)
        first = operands[0].type is types[0]
        # In `1 xor 0` both are bits, unless an integer is wanted.
        is_usual = form[0] not in (Op.INTEGER_AND, Op.INTEGER_OR, Op.INTEGER_XOR)
        return fitting, settled, result is hint, is_usual, len(exact) + 2 * as_bits, first

    return max(forms, key=fitness)
