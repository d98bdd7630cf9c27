"""Follow the entry's parameters through its code: to the library, and from inputs to outputs."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from starlang.lang import tree
from starlang.lang.effects import reachable
from starlang.lang.operations import SLICE, Op
from starlang.lang.tree import Procedure, Role, Variable


class LibraryCall(NamedTuple):
    """A call of a library routine, with the entry's parameters that it is passed."""

    routine: str
    reads: list[Variable]
    writes: list[Variable]


@lru_cache(maxsize=8)
def library_calls(entry: Procedure) -> list[LibraryCall]:
    """Parameters are followed into the program's own procedures, but copies of them are not."""
    found, reached = [], [entry]
    stands_for: dict[Variable | None, Variable] = {slot: slot for slot in entry.slots}
    for procedure in reached:  # It grows on the way.
        for call in (node for node in procedure.nodes if isinstance(node, tree.Call)):
            held = {each.parameter: tree.holder_of(each.value) for each in call.arguments}
            passed = {p: stands_for[holder] for p, holder in held.items() if holder in stands_for}
            if call.procedure.span.source.library:
                reads = dict.fromkeys(own for p, own in passed.items() if p.role is Role.VALUE)
                writes = [own for p, own in passed.items() if p.role is Role.REFERENCE]
                found.append(LibraryCall(call.procedure.name, [*reads], writes))
            elif call.procedure not in reached:
                reached.append(call.procedure)
                stands_for.update(passed.items())
    return found


def last_writer(entry: Procedure, name: str) -> str:
    """The library routine that is the last in the source to write this output, or ""."""
    calls = reversed(library_calls(entry))
    return next((call.routine for call in calls if name in (p.name for p in call.writes)), "")


@lru_cache(maxsize=64)
def made_from(entry: Procedure, name: str) -> set[str]:
    """The parameters that may be worked out from this one's values, other than by counting."""
    targets = defaultdict(list)
    for procedure in reachable(entry):
        if procedure is entry or not procedure.span.source.library:
            for value, target in (flow for node in procedure.nodes for flow in _flows(node)):
                for source in _sources(value):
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
