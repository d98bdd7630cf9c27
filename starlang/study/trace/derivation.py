"""Find the code of a table's new numbers, from the numbers that were read to make them.

Bit-serial code does not say what it computes, so the numbers themselves are the evidence. A table
takes a code only if they are copies, sums, differences or products of numbers in that code.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from starlang.machine.bits import Bits, value
from starlang.machine.table import Table
from starlang.results.codes import Code, CodeKind, Integers
from starlang.results.traces import MOST_ROWS

# Fields are paired only among the last few that were read, since the pairs grow as a square.
_MOST_PAIRED = 6
_WIDEST_INT64_FACTOR = 31
_NO_QUANTITIES = (CodeKind.BOOLEAN, CodeKind.BYTES, CodeKind.CIDR, CodeKind.FLOAT32)


class Operand(NamedTuple):
    """One field of a table, as it was when it was read, or a word that stands in every row."""

    code: Code | None
    bits: Sequence[Bits] | Bits
    rows: Bits
    """The rows that hold a value."""

    def numbers(self, code: Code) -> Integers:
        """Those of the first rows, with their sign by this operand's own code, or else `code`."""
        count, width = min(len(self.rows), MOST_ROWS), len(self.bits)
        if isinstance(self.bits, Bits):
            fields = np.full(count, value(self.bits), object)
        else:
            table = Table(count)
            table.columns = [column[:count] for column in self.bits]
            fields = table.pack().fields(width)[0]
        kind = np.int64 if width <= _WIDEST_INT64_FACTOR else object
        return (self.code or code).with_sign(fields.astype(kind), width)


def is_quantity(code: Code) -> bool:
    """Whether the bits are in proportion to the value, so that a sum has the same code."""
    return not (code.offset or code.can_fail or code.kind in _NO_QUANTITIES)


def same_units(one: Code, other: Code) -> bool:
    """Whether a number stands for the same value in both codes, whatever its width and sign."""
    kinds = {one.kind, other.kind}
    is_alike = len(kinds) == 1 or kinds <= {CodeKind.UNSIGNED, CodeKind.SIGNED}
    return (
        is_alike
        and (one.decimals, one.offset) == (other.decimals, other.offset)
        and one.labels is other.labels
    )


def product_code(columns: Sequence[Bits], operands: Sequence[Operand]) -> Code | None:
    """The code of a table if it is the product of two operands, in its rows that are not 0."""
    factors = [(each, each.code) for each in operands[-_MOST_PAIRED:] if each.code]
    for (left, one), (right, other) in combinations_with_replacement(factors, 2):
        width = len(columns)
        if width >= len(left.bits) + len(right.bits) and is_quantity(one) and is_quantity(other):
            kind = CodeKind.SIGNED if one.is_signed or other.is_signed else CodeKind.UNSIGNED
            code = Code(kind, width, one.decimals + other.decimals)
            made = Operand(code, columns, columns[0]).numbers(code)
            if (
                made.any()
                and ((made == left.numbers(one) * right.numbers(other)) | (made == 0)).all()
            ):
                return code
    return None


def is_made_in(code: Code, field: Operand, operands: Sequence[Operand]) -> bool:
    """Whether every number of `field` but 0 comes from operands that have this code."""
    made, width = field.numbers(code), len(field.bits)
    own = [each for each in operands if each.code and same_units(each.code, code)]
    if not (left := made != 0).any():
        return is_quantity(code)
    for numbers in _results(code, own, [each for each in operands if each.code is None]):
        left &= made != numbers
        if not left.any():
            return True
    if is_quantity(code) and not code.is_signed and (made[left] < (1 << width) - 1).sum() == 0:
        return bool((made != 0).sum() > left.sum())  # The rest of a sum is saturated.
    # The rest may have moved from other rows, as in a shift or a sort.
    spare = Counter[int]()
    for each in own:
        if len(each.bits) == width:
            spare.update(each.numbers(code).tolist())
    return Counter(made[left].tolist()) <= spare


def _results(code: Code, own: list[Operand], plain: list[Operand]) -> Iterator[Integers]:
    """What each row may hold, and keep its code. A number with no code may be added to it."""
    yield from (each.numbers(code) for each in reversed(own))
    if not is_quantity(code):
        return
    terms = [each.numbers(code) for each in own[-_MOST_PAIRED:]]
    others = [each.numbers(code) for each in plain[-_MOST_PAIRED:]]
    for at, term in enumerate(terms):
        yield from (-term, abs(term))
        for other in (*terms[at:], *others):
            yield from (term + other, term - other, other - term, abs(term - other))
