"""The traits in `Op` are true of what the operations do, and each operation is in both engines."""

import copy
import random
from functools import cache

import pytest

from starlang.engines.job import Job
from starlang.engines.ledger import Ledger
from starlang.engines.meanings import SIZES, Array, Meanings
from starlang.engines.native.expressions import LOWERINGS, SIZE_LOWERINGS
from starlang.lang.faults import FaultError
from starlang.lang.limits import MAX_INTEGER, MIN_INTEGER
from starlang.lang.loading import load_text
from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, SLICE, TABLE, VECTOR, WORD, Op
from starlang.lang.scalars import SCALAR_MEANINGS
from starlang.machine.bits import Bits, bits
from starlang.machine.table import Table

PES = 5
JOB = Job(load_text("p.star", "procedure P; begin end;"), {}, PES, 1 << 30)
MEANINGS = Meanings(PES, Ledger(JOB)).of


def each(ops):
    return pytest.mark.parametrize("op", ops, ids=lambda op: op.name)


def random_bits(chance, length):
    return bits("".join(chance.choices("01", k=length)))


def random_value(chance, type, word_length):
    if type is TABLE:
        table = Table(PES)
        table.columns = [random_bits(chance, PES) for _ in range(chance.randint(1, 3))]
        return table
    if type is ARRAY:
        array = Array()
        array.items = [7] * chance.randint(0, 3)
        return array
    return {
        INTEGER: chance.choice([MIN_INTEGER, -1, 0, 1, 1, 2, 2, 3, 6, MAX_INTEGER]),
        BOOLEAN: chance.random() < 0.5,
        BIT: chance.randrange(2),
        WORD: random_bits(chance, word_length),
    }.get(type, random_bits(chance, PES))


def outcome(op, operands):
    """The result, or the columns of the table that has changed. "fault" if there is one."""
    operands = copy.deepcopy(operands)
    try:
        result = MEANINGS[op](*operands)
    except FaultError:
        return "fault"
    changed = None if op.changes is None else operands[op.changes]
    return changed.columns if isinstance(changed, Table) else result


@cache
def trials(op):
    chance = random.Random(op.name)
    lengths = chance.choices([0, 3, 70], k=60)
    cases = [[random_value(chance, type, length) for type in op.operands] for length in lengths]
    return [(operands, outcome(op, operands)) for operands in cases]


def mapped(change, value):
    """`value`, with `change` made to each slice that it holds."""
    if isinstance(value, Table):
        value = copy.copy(value)
        value.columns = mapped(change, value.columns)
    elif isinstance(value, list):
        return [mapped(change, part) for part in value]
    return change(value) if isinstance(value, Bits) and len(value) == PES else value


def test_every_operation_has_a_meaning_and_a_lowering():
    assert set(MEANINGS) == set(Op)
    assert set(LOWERINGS) == {op for op in Op if op.decided_by is None}
    assert set(SCALAR_MEANINGS) == {op for op in Op if op.is_scalar}
    sized = {op for op in Op if op.is_per_column or any(step.is_sized for step in op.steps)}
    assert set(SIZES) == set(SIZE_LOWERINGS) == sized


def test_may_fail_marks_just_the_operations_that_can_fault():
    failing = {op for op in Op if any(result == "fault" for _, result in trials(op))}
    assert failing == {op for op in Op if op.may_fail}


@each([op for op in Op if op.result in (SLICE, VECTOR) or op.changes is not None])
def test_is_row_wise_marks_just_those_to_which_the_order_of_rows_is_nothing(op):
    def reordered(x):
        return x[1:3] + x[:1] + x[4:] + x[3:4]

    cases = [(operands, result) for operands, result in trials(op) if result != "fault"]
    for operands, _ in cases if op is Op.CLIP else ():
        operands[1].height = 2
    commutes = all(
        outcome(op, mapped(reordered, operands)) == mapped(reordered, outcome(op, operands))
        for operands, _ in cases
    )
    has_rows = bool({SLICE, VECTOR, TABLE} & {*op.operands, op.result})
    assert op.is_row_wise == (has_rows and commutes)


@each([op for op in Op if op.ignores is not None])
def test_ignored_bits_have_no_effect_but_to_stay_where_nothing_overwrites_them(op):
    def with_inverse(operands):
        inverse = mapped(lambda x: ~x, operands[op.ignores])
        return [*operands[: op.ignores], inverse, *operands[op.ignores + 1 :]]

    is_same = all(outcome(op, with_inverse(given)) == outcome(op, given) for given, _ in trials(op))
    assert is_same == (op.overwrites or op.changes != op.ignores)
