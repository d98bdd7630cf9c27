"""The errors for a parameter that has no value, and for a `--set` that names no parameter."""

from collections.abc import Container

from starlang.base.errors import InputError, did_you_mean
from starlang.binding.inputs.match_headings import headings_of
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.interface.conventions import MATRIX
from starlang.binding.interface.graph_parameters import offers_of
from starlang.lang.effects import reachable
from starlang.lang.operations import ARRAY, BIT, BOOLEAN, INTEGER, SLICE, TABLE, WORD
from starlang.lang.source import Diagnostic
from starlang.lang.syntax import Routine
from starlang.lang.tree import Procedure, Role, Variable
from starlang.results.codes import CodeKind

EXAMPLES = {
    INTEGER: "3",
    BOOLEAN: "true",
    BIT: "1",
    SLICE: "0110",
    WORD: "0110",
    TABLE: "011,101",
    ARRAY: "3,1,2",
}


def missing_inputs(entry: Procedure, given: Container[str]) -> list[Variable]:
    return [p for p in entry.parameters if p.role is Role.VALUE and p.name not in given]


def require_inputs(matched: MatchedInputs, given: Container[str], has_graph: bool) -> None:
    """Refuse a run that lacks an input, and say how to give it."""
    entry, records = matched.entry, matched.records
    if not (missing := missing_inputs(entry, given)):
        return
    flags = " ".join(f"--set {each.name}={_example(matched, each)}" for each in missing)
    help = f"give values as in {flags}"
    if records is not None:
        help += f", or use --bind PARAM=NAME: {records.name} offers n and the columns "
        help += headings_of(records)
    if has_graph:
        help += ", and" if records is not None else ", or use --bind PARAM=NAME:"
        help += f" the graph offers {', '.join(offers_of(matched.interface.layout))}"
    elif MATRIX.of(entry) in missing or matched.interface.takes_graph:
        help += ", or a graph with --graph FILE"
    if records is None and any(p.type is not SLICE and matched.takes_a_column(p) for p in missing):
        help += ", or records with --data FILE"
    names = ", ".join(f"{p.name} ({p.type_name})" for p in missing)
    message = f"{entry.name} needs a value for {names}"
    raise InputError(str(Diagnostic(missing[0].span, message, help)))


def _example(matched: MatchedInputs, parameter: Variable) -> str:
    if parameter.name not in matched.interface.codes:
        return "[3,5]" if parameter.sign else EXAMPLES[parameter.type]
    if matched.kind(parameter) in (CodeKind.TEXT, CodeKind.IMAGE):
        return "@FILE"
    if matched.notation(parameter):
        return "VALUE"
    return "VALUE" if parameter.type in (INTEGER, WORD) else "[3,5]"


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
