"""Turn numbers, dates, categories and text into bits. Nothing is rounded or wrapped.

Each value comes as an integer: a scaled number, a count of days, or a category's index. It is moved
to its code's decimals and offset, checked against the width, and stored in a field.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from starlang.base.errors import InputError
from starlang.base.memory import require_memory
from starlang.binding.graph.packing import rescaled
from starlang.binding.graph.shape import weight_code_class
from starlang.binding.graph.weight_codes import Hops, WeightAsCode
from starlang.binding.inputs.values import InputValues, Problem
from starlang.binding.interface.declarations import Interface
from starlang.data.column import Column
from starlang.data.intake import passed_by
from starlang.data.kinds import ColumnKind
from starlang.data.raw import narrowest_type
from starlang.engines.job import Value
from starlang.graphs.graph import Graph
from starlang.lang.operations import ARRAY, INTEGER, SLICE, TABLE
from starlang.lang.tree import Variable
from starlang.machine.bits import bits, column_bytes, from_bytes
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code, CodeKind, Integers, shifted

_NO_SIGN = (
    "is negative, and a table's fields have no sign. Give --code {0}=signed for two's "
    "complement, or --code {0}=ordered to add a constant, so that LESS and MIN work."
)
_DECLARED_UNSIGNED = (
    "is negative, and {0} is declared unsigned. For negative numbers, declare it signed."
)


def other_weights(
    graph: Graph, inputs: Iterable[InputValues], interface: Interface
) -> tuple[Graph, list[int]]:
    """Check weights that are given beside a graph, so that its code can hold them too.

    Returns the graph with as many decimals as they have, and the n least and n greatest of them.
    """
    coding, columns = weight_code_class(interface), list[Column]()
    least, most = coding.weight_range
    for each in inputs:
        each.refuse(lambda column: column.missing, "is missing")
        each.refuse(
            lambda column: column.kind in (ColumnKind.DATE, ColumnKind.CATEGORY), "is not a weight"
        )
        each.refuse(
            lambda column: _finite(column, column.values < least * 10.0**column.decimals),
            "is negative, and this program takes no negative weights",
        )
        each.refuse(
            lambda column: _finite(column, column.values > most * 10**column.decimals), "is above 1"
        )
        if issubclass(coding, Hops):
            each.refuse(lambda c: c.decimals and _has_more(c, 0), "is no whole number of arcs")
        columns += each.columns
    is_hops = issubclass(coding, Hops)
    decimals = 0 if is_hops else max([graph.decimals, *(each.decimals for each in columns)])
    weights, n = list[int](), len(graph)
    for column in columns:
        ends = np.sort(column.values[_finite(column, np.ones(len(column.values), bool))])
        ends = ends if len(ends) <= 2 * n else ends[np.r_[:n, -n:0]]
        weights += shifted(ends, decimals - column.decimals).tolist()
    return rescaled(graph, decimals), weights


def _finite(column: Column, marks: Any) -> Any:
    return marks if column.infinite is None else marks & ~column.infinite


def encode(
    parameter: Variable,
    given: InputValues,
    code: Code,
    head: str,
    graph: Graph | None,
    budget: int,
) -> Value:
    """The values as bits or integers of the parameter's type. Errors suggest a code for `head`."""
    # A borrowed code follows from more than the column, so its table is not kept.
    cache = given.cache if parameter.type is TABLE and not code.kind.is_borrowed else None
    if parameter.type is TABLE:
        size = len(given.columns) * code.bits * column_bytes(given.rows)
        if size > budget:
            place = given.place(0, min(given.rows - 1, given.rows * budget // size))
            what = f"{parameter.name}, in {code.bits:,} bits a field,"
            require_memory(size, budget, what, passed_by(place))
    if cache and cache.get("code") == code:
        table: PackedTable = cache["table"]
        return table
    numbers = _numbers(given, code, graph)
    if parameter.type is SLICE:
        return _slice(given, numbers[0], code)
    if parameter.type in (INTEGER, ARRAY):
        _refuse_outside(given, numbers, -(2**63), 2**63 - 1, "does not fit in an integer")
        items: list[int] = numbers[0].tolist()
        return items if parameter.type is ARRAY else items[0]
    fields = _fields(parameter, given, numbers, code, head)
    if parameter.type is not TABLE:
        return bits("".join(f"{int(each[0]):0{code.bits}b}" for each in fields))
    table = PackedTable.zeros(given.rows, len(fields) * code.bits)
    for field, each in enumerate(fields):
        table.store_fields(field, each[np.newaxis], code.bits)
    if cache is not None:
        cache.update(code=code, table=table)
    return table


def _numbers(given: InputValues, code: Code, graph: Graph | None) -> list[Integers]:
    """The number that stands for each value, by field. In a signed code it may be negative."""
    if isinstance(code, WeightAsCode):
        return [_weights(column, code) for column in given.columns]
    given.refuse_gaps()
    if code.kind is CodeKind.BYTES:
        return [_from_the_left(given, field, code.bits) for field in range(len(given.columns))]
    if code.labels is not None:
        return [_labelled(given, at, code, graph) for at in range(len(given.columns))]
    given.refuse(
        lambda column: (
            code.kind is not CodeKind.DATE and column.kind in (ColumnKind.DATE, ColumnKind.CATEGORY)
        ),
        "is not a number",
    )
    given.refuse(
        lambda column: column.decimals > code.decimals and _has_more(column, code.decimals),
        "has more decimals than its code, which is fixed by a value that was given as it is",
    )
    return [
        shifted(column.values, code.decimals - column.decimals, code.offset)
        for column in given.columns
    ]


def _from_the_left(given: InputValues, field: int, width: int) -> Integers:
    """Bytes that stand at the left of the longest's width, at the left of this one."""
    numbers: Integers = given.columns[field].values
    spare = width - given.least_bits
    if not spare:
        return numbers
    numbers = numbers.astype(object)
    if spare < 0 and (longer := np.flatnonzero(numbers % (1 << -spare))).size:
        row = int(longer[0])
        unused = (numbers[row] & -numbers[row]).bit_length() - 1
        needed = given.least_bits - unused // 8 * 8
        raise InputError(
            f"{given.place(field, row)} does not fit in {width} bits: it needs {needed}"
        )
    return np.asarray(numbers << spare if spare > 0 else numbers >> -spare)


def _has_more(column: Column, decimals: int) -> Any:
    """Which of its values have more than so many decimals."""
    return column.values.astype(object) % 10 ** (column.decimals - decimals) != 0


def _weights(column: Column, code: WeightAsCode) -> Integers:
    weights = code.weights
    places = (0 if isinstance(weights, Hops) else weights.graph.decimals) - column.decimals
    fields = weights.widened(weights.encode(shifted(column.values, places)))
    if column.infinite is not None:
        fields = np.where(column.infinite, weights.widened(np.array(weights.inf)), fields)
    return code.with_sign(fields, code.bits)


def _labelled(given: InputValues, field: int, code: Code, graph: Graph | None) -> Integers:
    column = given.columns[field]
    assert code.labels is not None
    if column.categories is code.labels:
        return column.values
    numbers = {label: number for number, label in enumerate(code.labels, code.offset)}
    if code.kind is CodeKind.RECORD:
        parts = (divmod(each, 10**column.decimals) for each in column.values.tolist())
        is_number = column.kind is ColumnKind.NUMBER
        found = [numbers.get(whole, 0) * (is_number and not rest) for whole, rest in parts]
        only = replace(given, columns=[column])
        only.refuse(lambda _: np.array(found) == 0, "is not the number of a record in use")
        return np.array(found, np.int64)
    table = np.zeros(len(column.categories), np.int64)
    for at in np.unique(column.values).tolist():
        name = column.categories[at]
        try:
            if name not in numbers and graph is not None:
                numbers[name] = graph.find_vertex(name, "value") + 1
        except InputError as error:
            row = int(np.argmax(column.values == at))
            raise InputError(f"{given.place(field, row)}: {error}") from None
        table[at] = numbers[name]
    return table.take(column.values)


def _slice(given: InputValues, numbers: Integers, code: Code) -> Value:
    """A slice that marks the given vertices or records, or else has a bit for each value."""
    if code.kind in (CodeKind.VERTEX, CodeKind.RECORD):
        flags = np.isin(np.arange(1, len(code.labels or ()) + 1), numbers)
    else:
        problem = "is not 0, 1, true or false"
        given.refuse(lambda column: code.kind in (CodeKind.DATE, CodeKind.CATEGORY), problem)
        _refuse_outside(given, [numbers], 0, 0 if code.decimals else 1, problem)
        flags = numbers != 0
    return from_bytes(np.packbits(flags, bitorder="little").tobytes(), len(flags))


def _fields(
    parameter: Variable, given: InputValues, numbers: list[Integers], code: Code, head: str
) -> list[Integers]:
    span = 1 << code.bits - code.is_signed
    if not code.is_signed:
        no_sign = (
            _DECLARED_UNSIGNED.format(parameter.name) if parameter.sign else _NO_SIGN.format(head)
        )
        _refuse_outside(given, numbers, 0, None, no_sign)
    room = (
        f"the {code.bits} bits of {parameter.name}" if parameter.width else f"r = {code.bits} bits"
    )
    scale = f", as it is held × {10**code.decimals:,}" * bool(code.decimals)

    def too_wide(field: int, row: int) -> str:
        number = int(numbers[field][row])
        needed = max(number, ~number).bit_length() + code.is_signed
        return f"does not fit in {room}: it needs {needed}{scale}"

    _refuse_outside(given, numbers, -span, span - 1, too_wide)
    mask = 2 * span - 1
    kind = narrowest_type(0, mask)
    return [each.astype(kind) & mask if each.min(initial=0) < 0 else each for each in numbers]


def _refuse_outside(
    given: InputValues, numbers: list[Integers], least: int, most: int | None, problem: Problem
) -> None:
    by_column = dict(zip(map(id, given.columns), numbers, strict=True))

    def outside(column: Column) -> Any:
        values = by_column[id(column)]
        if values.min(initial=0) < least:
            return values < least
        return values > most if most is not None and values.max(initial=0) > most else None

    given.refuse(outside, problem)
