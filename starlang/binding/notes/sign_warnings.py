"""Where the entry's parameters meet as they were given, and whether their codes suit that."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from starlang.base.feedback import note
from starlang.binding.inputs.match_parameters import Supply
from starlang.binding.notes.input_summary import described
from starlang.lang import tree
from starlang.lang.operations import TABLE, Op
from starlang.lang.tree import Procedure, Role, Variable
from starlang.results.codes import Code

_SIGNED = "SIGNED_"
_UNSIGNED = (
    *("MIN", "MAX", "LESS", "GREAT", "GEL", "SETMIN", "SETMAX", "BETWEEN"),
    *("NEXT_HIGHER", "NEXT_LOWER", "MINV", "MAXV", "ABSDIFFV", "ABSDIFFC", "WIDEN"),
    *("TOTAL", "WIDE_TOTAL", "WIDE_ADDV", "WIDE_SUBTV", "MULV", "DIVV", "PREFIX_SUM"),
)
"""The library's routines that give a wrong answer in two's complement, and no error."""


class Meeting(NamedTuple):
    routine: str
    """Of the library; or empty, for an assignment."""
    parameters: list[Variable]


@lru_cache(maxsize=8)
def meetings_in(entry: Procedure) -> list[Meeting]:
    """It follows the parameters into the program's own procedures, but not into copies of them."""
    found: list[Meeting] = []
    stands_for, reached = {slot: slot for slot in entry.slots}, [entry]

    def given(*nodes: tree.Node) -> list[Variable]:
        reads = [node.variable for node in nodes if isinstance(node, tree.Read)]
        return list(dict.fromkeys(stands_for[each] for each in reads if each in stands_for))

    for procedure in reached:  # It grows on the way.
        for node in procedure.nodes:
            if isinstance(node, tree.Assign) and node.variable in stands_for:
                sources = given(*_whole_rows(node.value))
                found.append(Meeting("", [stands_for[node.variable], *sources]))
            elif isinstance(node, tree.Call) and node.procedure.span.source.library:
                found.append(Meeting(node.procedure.name, given(*tree.children(node))))
            elif isinstance(node, tree.Call) and node.procedure not in reached:
                reached.append(node.procedure)
                for argument in node.arguments:
                    for parameter in given(argument.value):
                        stands_for[argument.parameter] = parameter
    return found


def _whole_rows(value: tree.Node) -> Iterator[tree.Node]:
    """What an expression takes rows from. One that takes a column only counts or marks them."""
    for node in tree.walk(value):
        if isinstance(node, tree.Call) or (isinstance(node, tree.Apply) and node.op is Op.ROW):
            yield from tree.children(node)


def note_misfits(supply: Supply, codes: Mapping[str, Code]) -> None:
    notes: dict[Variable, str] = {}
    for routine, parameters in meetings_in(supply.entry):
        tables = [
            p
            for p in parameters
            if p.type is TABLE
            and p.name in codes
            and p in supply.quantities
            and p.role is Role.VALUE
            and not p.written
        ]
        for table in tables:
            if text := _wrong_sign(routine, table, codes[table.name], supply):
                notes.setdefault(table, text)
        for one, other in combinations(tables if routine else (), 2):
            if text := _other_units(routine, one, other, codes):
                notes.setdefault(other, text)
    for text in notes.values():
        note(f"warning: {text}")


def _wrong_sign(routine: str, table: Variable, code: Code, supply: Supply) -> str | None:
    columns, head = supply.quantities[table].columns, supply.family(table).head
    if code.is_signed and routine in _UNSIGNED and any(column.least < 0 for column in columns):
        return (
            f"{table.name} has negative numbers, which {routine} takes for large unsigned ones. "
            f"Leave their rows out, use a {_SIGNED} routine, or to compare them write "
            f"{{$code {head} ordered}}."
        )
    if code.kind == "ordered" and code.offset and routine.endswith(("TOTAL", "SUM", "ADDV")):
        return (
            f"each row of {table.name} holds a constant too, which {routine} adds up with it. "
            f"For sums, write {{$code {head} signed}} and use a {_SIGNED} routine."
        )
    if code.kind == "unsigned" and (routine.startswith(_SIGNED) or routine == "ABSV"):
        most = max(column.most * 10 ** (code.decimals - column.decimals) for column in columns)
        if most >> code.bits - 1:
            return (
                f"{table.name} is unsigned, and {routine} takes its first bit for a sign. "
                f"Write {{$code {head} signed}}."
            )
    return None


def _other_units(
    routine: str, one: Variable, other: Variable, codes: Mapping[str, Code]
) -> str | None:
    """The factors of a product may differ in their units."""
    first, second = codes[one.name], codes[other.name]
    if first.picture != second.picture and first.picture and second.picture:
        advice = "Their pixels meet by their places in the table."
    elif "MULV" in routine or routine == "DIVV" or _units(first) == _units(second):
        return None
    else:
        advice = f"To compare or add them, write {{$code {other.name} like {one.name}}}."
    return (
        f"{routine} is given {one.name} as {described(first)}, and {other.name} in another code, "
        f"as {described(second)}. {advice}"
    )


def _units(code: Code) -> tuple[object, ...]:
    return code.decimals, code.offset, code.labels, code.kind == "date"
