"""Follow the entry's parameters through its code: to where they are used, and to the outputs."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from starlang.lang import tree
from starlang.lang.effects import reachable
from starlang.lang.operations import ARRAY, SLICE, TABLE, WORD, Op, Sign
from starlang.lang.tree import Procedure, Role, Variable

_UNITS = re.compile(r"\{\$units\s+(\w+)|\bbegin\b")
_MOST_QUOTED = 40


class Operand(NamedTuple):
    """A table, a word or an integer that a routine or an operator takes as a number."""

    node: tree.Expression
    input: Variable | None
    """The entry's input that it is, if it is one that nothing changes."""
    sign: Sign | None
    """What it is taken for, unless the program itself has said so by AS_SIGNED or AS_UNSIGNED."""
    output: Variable | None
    """The entry's output that it is."""


class Use(NamedTuple):
    """A call, or an operator on tables."""

    call: tree.Call
    units: str
    """What the `{$units}` after a library routine's heading says, or ""."""
    operands: list[Operand]
    writes: dict[str, Sign | None]
    """The entry's outputs that it stores in, with the sign of what it stores."""

    @property
    def is_expression(self) -> bool:
        return self.call.procedure.span.source.is_operators

    @property
    def is_library(self) -> bool:
        return self.call.procedure.span.source.library

    @property
    def name(self) -> str:
        text = " ".join(self.call.span.text.split())
        quoted = f"'{text[:_MOST_QUOTED]}{'...' * (len(text) > _MOST_QUOTED)}'"
        return quoted if self.is_expression else self.call.procedure.name


@lru_cache(maxsize=8)
def uses_in(entry: Procedure, also_inputs: frozenset[str] = frozenset()) -> list[Use]:
    """Parameters are followed into the program's own procedures, but copies of them are not.

    `also_inputs` names those that count as inputs although they may change.
    """
    inputs = {
        p for p in entry.slots if p.name in also_inputs or (p.role is Role.VALUE and not p.written)
    }
    found, reached = [], [entry]
    stands_for: dict[Variable | None, Variable] = {slot: slot for slot in entry.slots}
    for procedure in reached:  # It grows on the way.
        for call in (node for node in procedure.nodes if isinstance(node, tree.Call)):
            found.append(use := _use(call, stands_for, inputs))
            if not use.is_library and call.procedure not in reached:
                reached.append(call.procedure)
                held = {each.parameter: tree.holder_of(each.value) for each in call.arguments}
                stands_for |= {p: stands_for[own] for p, own in held.items() if own in stands_for}
    return found


def _use(
    call: tree.Call, stands_for: Mapping[Variable | None, Variable], inputs: set[Variable]
) -> Use:
    callee, operands, writes = call.procedure, [], dict[str, Sign | None]()
    source = callee.span.source
    # The library's words have the sign of its tables.
    word_sign = next((each.sign for each in callee.parameters if each.sign), None)
    for argument in call.arguments:
        parameter, node = argument.parameter, _without_digits(argument.value)
        own = stands_for.get(tree.holder_of(node))
        sign = word_sign if parameter.type is WORD and source.library else parameter.sign
        if source.is_operators:
            sign = tree.sign_of(node) or Sign.UNSIGNED
        if parameter.role is Role.REFERENCE:
            writes |= {own.name: sign} if own and source.library else {}
        elif parameter.type in (TABLE, ARRAY if source.is_operators else WORD):
            is_stated = isinstance(node, tree.Read) and node.as_sign
            output = own if own and own.role is Role.REFERENCE else None
            operands.append(
                Operand(node, own if own in inputs else None, None if is_stated else sign, output)
            )
    marker = _UNITS.search(source.text, callee.span.end) if source.library else None
    return Use(call, (marker and marker[1]) or "", operands, writes)


def _without_digits(node: tree.Expression) -> tree.Expression:
    """The word or integer itself, where an operator is given an array or a table of its digits."""
    while (
        isinstance(node, tree.Call) and node.procedure.span.source.is_operators and node.arguments
    ):
        first = node.arguments[0].value
        if node.type is not ARRAY and not (first.type is ARRAY and isinstance(first, tree.Call)):
            break
        node = first
    return node


def sign_written(entry: Procedure, name: str) -> tuple[str, Sign | None]:
    """The last routine or expression in the source to write this output, and the sign it gives."""
    uses = reversed(uses_in(entry))
    return next(((use.name, use.writes[name]) for use in uses if name in use.writes), ("", None))


@lru_cache(maxsize=64)
def made_from(entry: Procedure, name: str) -> set[str]:
    """The parameters that may be worked out from this one's values, other than by counting."""
    targets: dict[Variable | None, list[Variable | None]] = defaultdict(list)
    for procedure in reachable(entry):
        if procedure is entry or not procedure.span.source.library:
            for value, target in (flow for node in procedure.nodes for flow in _flows(node)):
                for source in filter(None, _sources(value)):
                    targets[source].append(target)
    found: list[Variable | None] = [slot for slot in entry.slots if slot.name == name]
    for variable in found:  # It grows on the way.
        found += targets.pop(variable, ())
    return {slot.name for slot in entry.slots if slot in found}


def _flows(node: tree.Node) -> Iterator[tuple[tree.Expression, Variable | None]]:
    """Each value that the node stores, with the variable that it goes to."""
    if isinstance(node, tree.Assign):
        yield node.value, node.variable
    elif isinstance(node, tree.Apply) and node.op.changes is not None:
        yield from (
            (each, tree.holder_of(node.operands[node.op.changes])) for each in node.operands
        )
    elif isinstance(node, tree.Call):
        results = [(node.procedure.result, node.result)] if node.procedure.result else []
        for each in node.arguments:
            if each.parameter.role is Role.REFERENCE:
                results.append((each.parameter, tree.holder_of(each.value)))
        if node.procedure.span.source.library:
            # The library's slices only select rows.
            values = [each.value for each in node.arguments if each.value.type is not SLICE]
            yield from ((value, to) for p, to in results if p.type is not SLICE for value in values)
        else:
            yield from ((each.value, each.parameter) for each in node.arguments)
            yield from ((tree.read(node.span, parameter), to) for parameter, to in results)


def _sources(value: tree.Expression) -> Iterator[Variable | None]:
    """The variables that an expression takes values from, and does not only count or search."""
    pending = [value]
    for node in pending:  # It grows on the way.
        if not isinstance(node, tree.Apply):
            yield tree.holder_of(node)
        elif not (node.op.is_reduction or node.op.gives_size or node.op is Op.STEP):
            pending += node.operands
