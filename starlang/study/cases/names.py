"""The names that an `expect` line may use."""

from starlang.lang import syntax

COUNTS = ("microsteps", "pes")
ANSWERS = ("values", "predecessors", "path", "length", "edges", "weight")


def integer_names(unit: syntax.Unit) -> set[str]:
    """Those that stand for an integer, whichever routine is the entry."""
    routines = [item for item in unit.declarations if isinstance(item, syntax.Routine)]
    declared = [(routine.name, routine.result) for routine in routines if routine.result]
    for group in (group for routine in routines for group in routine.parameters):
        declared += [(name, group.type) for name in group.names]
    integers, others = set(COUNTS), {*ANSWERS, "printed"}
    for name, type in declared:
        is_integer = isinstance(type, syntax.TypeName) and type.name.text.lower() == "integer"
        (integers if is_integer else others).add(name.text)
    return integers - others
