"""What to say of a `--set` that names no parameter, and how to set one of each type."""

from starlang.base.errors import InputError, did_you_mean
from starlang.lang.effects import reachable
from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, SLICE, TABLE, WORD
from starlang.lang.syntax import Routine
from starlang.lang.tree import (
    Procedure,
)

EXAMPLES = {
    INTEGER: "3",
    BOOLEAN: "true",
    BIT: "1",
    SLICE: "0110",
    WORD: "0110",
    TABLE: "011,101",
    ARRAY: "3,1,2",
}


def unknown_input(entry: Procedure, name: str) -> InputError:
    names = [parameter.name for parameter in entry.parameters]
    advice = did_you_mean(str(name), names) or f"Its parameters are: {', '.join(names) or 'none'}."
    if other := _other_entry(entry, str(name)):
        advice += f" The entry is the file's last routine; to run {other}, give --entry {other}."
    return InputError(f"--set: {entry.name} has no parameter '{name}'. {advice}")


def _other_entry(entry: Procedure, parameter: str) -> str | None:
    """A routine that has this parameter, if the entry is the last one and does not call it."""
    from starlang.lang.parser import parse

    routines = [r for r in parse(entry.span.source).declarations if isinstance(r, Routine)]
    if routines[-1].name.span != entry.span:
        return None
    called = {procedure.span for procedure in reachable(entry)}
    for routine in reversed(routines):
        names = {name.text for group in routine.parameters for name in group.names}
        if parameter in names and routine.name.span not in called:
            return routine.name.text
    return None
