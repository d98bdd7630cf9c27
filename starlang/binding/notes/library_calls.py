"""Find where the entry's parameters are passed to the library, or are assigned to each other."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from starlang.lang import tree
from starlang.lang.operations import Op
from starlang.lang.tree import Procedure, Variable


class Use(NamedTuple):
    """One call or assignment, and the entry's parameters that it takes."""

    routine: str
    """The library routine's name; or empty, for an assignment."""
    parameters: list[Variable]


@lru_cache(maxsize=8)
def uses_in(entry: Procedure) -> list[Use]:
    """Parameters are followed into the program's own procedures, but copies of them are not."""
    found: list[Use] = []
    stands_for, reached = {slot: slot for slot in entry.slots}, [entry]

    def given(*nodes: tree.Node) -> list[Variable]:
        reads = [node.variable for node in nodes if isinstance(node, tree.Read)]
        return list(dict.fromkeys(stands_for[each] for each in reads if each in stands_for))

    for procedure in reached:  # It grows on the way.
        for node in procedure.nodes:
            if isinstance(node, tree.Assign) and node.variable in stands_for:
                sources = given(*_whole_rows(node.value))
                found.append(Use("", [stands_for[node.variable], *sources]))
            elif isinstance(node, tree.Call) and node.procedure.span.source.library:
                found.append(Use(node.procedure.name, given(*tree.children(node))))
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
