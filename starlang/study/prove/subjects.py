"""Find the program and its reference, and pair their parameters."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from starlang.base.errors import InputError, did_you_mean
from starlang.base.feedback import listening, note
from starlang.base.files import bundled
from starlang.binding.bind import Binding, bind
from starlang.binding.interface import conventions
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.directives import interface_of
from starlang.binding.interface.graph_parameters import is_output
from starlang.binding.request import Request
from starlang.lang import syntax
from starlang.lang.loading import PathLike, read_unit
from starlang.lang.names import find_name
from starlang.lang.program import Program
from starlang.lang.tree import CheckedProgram, Procedure, Role, Variable
from starlang.runner.programs import find_program
from starlang.runner.run import program_of
from starlang.study.prove.request import ProveRequest
from starlang.study.scale.subjects import wants_graphs


class Subject(NamedTuple):
    """A checked program, and the flags that every run of it shares."""

    request: Request
    program: CheckedProgram
    folder: Path
    interface: Interface
    is_on_graph: bool

    @property
    def entry(self) -> Procedure:
        return self.program.entry

    @property
    def free_slots(self) -> list[Variable]:
        """The parameters that no graph fills, and any result."""
        offers = self.interface.graph_offers if self.is_on_graph else {}
        return [each for each in self.entry.slots if each not in offers or is_output(each)]

    def bind(self, **flags: Any) -> Binding:
        """As `run` would."""
        with listening(None):
            return bind(replace(self.request, **flags), self.program, self.folder, 0)


class Subjects(NamedTuple):
    candidate: Subject
    reference: Subject | None
    pairs: dict[Variable, Variable]
    """The candidate's parameter for each of the leader's."""
    compares_answers: bool
    """Whether their answers about a graph are compared, in place of their outputs."""

    @property
    def leader(self) -> Subject:
        """The one that sets the sizes and the assumptions."""
        return self.reference or self.candidate

    @property
    def reference_name(self) -> str:
        name = self.leader.entry.name
        return "the reference" if name.casefold() == self.candidate.entry.name.casefold() else name

    @property
    def outputs(self) -> list[tuple[Variable, Variable]]:
        """The leader's, each with the candidate's. A graph that is given back is among them."""
        pairs = dict(self.pairs)
        offers = {offer: each for each, offer in self.candidate.interface.graph_offers.items()}
        for each, offer in self.leader.interface.graph_offers.items():
            if each.role is Role.REFERENCE and each not in pairs:
                if offer not in offers or offers[offer].role is not Role.REFERENCE:
                    raise InputError(f"--against: only the reference gives {each.name} back")
                pairs[each] = offers[offer]
        return [pair for pair in pairs.items() if pair[0].role is Role.REFERENCE]

    @property
    def both(self) -> list[Subject]:
        """The leader first."""
        return [self.reference, self.candidate] if self.reference else [self.candidate]


def subjects_of(asked: ProveRequest) -> Subjects:
    program, entry = _locate(asked.program, None)
    shared: dict[str, Any] = {"algebra": asked.algebra, "max_memory": asked.max_memory}
    own = Request(
        program, entry=asked.entry or entry, layout=asked.layout, bind=asked.bind, **shared
    )
    requests = [own]
    if asked.against is not None:
        program, entry = _locate(asked.against, own)
        requests.append(Request(program, entry=entry, **shared))
        if asked.algebra is not None and not all(map(_uses_algebra, requests)):
            plain = 0 if _uses_algebra(requests[1]) else 1
            requests[plain] = replace(requests[plain], algebra=None)
    loaded = [program_of(request) for request in requests]
    for warning in loaded[0][0].warnings:
        note(f"warning: {warning}")
    is_on_graph = _is_on_graph(asked, requests[-1], loaded[-1][0])
    candidate, *others = (
        Subject(each, *found, interface_of(found[0], _with_graph(each, is_on_graph)), is_on_graph)
        for each, found in zip(requests, loaded, strict=True)
    )
    for subject in (candidate, *others):
        if is_on_graph and not subject.interface.takes_graph:
            raise InputError(f"--vertices is about graphs, and {subject.entry.name} takes none")
    if not others:
        return Subjects(candidate, None, {each: each for each in candidate.free_slots}, False)
    compares_answers = is_on_graph and others[0].interface.problem is not None
    pairs = _paired(others[0], candidate, compares_answers)
    return Subjects(candidate, others[0], pairs, compares_answers)


def _with_graph(request: Request, is_on_graph: bool) -> Request:
    return replace(request, graph="") if is_on_graph else request


def _uses_algebra(request: Request) -> bool:
    units = program_of(replace(request, algebra=None))[0].units
    return any(Path(unit.source.name).parent.name == "algebras" for unit in units[1:])


def _is_on_graph(asked: ProveRequest, request: Request, program: CheckedProgram) -> bool:
    about_graphs = asked.vertices, asked.weights, asked.source, asked.target, asked.layout
    if any(each is not None for each in about_graphs) or asked.bind:
        return True
    if asked.rows is not None or asked.bits is not None:
        return False
    return wants_graphs(program, interface_of(program, _with_graph(request, True)))


def _routines(unit: syntax.Unit) -> list[str]:
    return [each.name.text for each in unit.declarations if isinstance(each, syntax.Routine)]


def _locate(name: PathLike | Program, own: Request | None) -> tuple[PathLike | Program, str | None]:
    """A file and its entry: from a file, FILE:ROUTINE, a library routine, or one in `own`."""
    if not isinstance(name, str | os.PathLike | Program):
        raise InputError(f"a program is a name, a path or a Program, and not {type(name).__name__}")
    if isinstance(name, Program) or "\n" in str(name):
        return name, None
    try:
        find_program(name)
    except InputError as error:
        missing = error
    else:
        return name, None
    file, _, routine = str(name).rpartition(":")
    if file and routine.isidentifier():
        return file, routine
    library = {
        each: path
        for path in sorted(
            [*bundled("stdlib").glob("*.star"), *bundled("stdlib").glob("built_in/*.star")]
        )
        for each in _routines(read_unit(path))
    }
    beside = []
    if own:
        program = program_of(replace(own, algebra=None))[0]
        beside = [each for each in _routines(program.units[0]) if each != program.entry.name]
    if found := find_name(str(name), library):
        if find_name(found, beside) and not program.units[0].source.library:
            note(f"{found} is taken from the library. For the file's own, give FILE:{found}.")
        return library[found], found
    if own and (found := find_name(str(name), beside)):
        return own.program, found
    if str(name).isidentifier() and (advice := did_you_mean(str(name), [*library, *beside])):
        raise InputError(f"there is no file, bundled program or routine '{name}'. {advice}")
    raise missing


def _paired(reference: Subject, candidate: Subject, only_inputs: bool) -> dict[Variable, Variable]:
    """By name if all the names agree, and else by position."""
    theirs, ours = (
        [slot for slot in each.free_slots if slot.role is Role.VALUE or not only_inputs]
        for each in (reference, candidate)
    )

    def namesake(slot: Variable) -> Variable | None:
        if slot is reference.entry.result:
            return candidate.entry.result
        return conventions.find_parameter(candidate.entry, slot.name)

    named = [namesake(slot) for slot in theirs]
    for order in (named, ours):
        is_whole = len(ours) == len(theirs) and set(order) == set(ours)
        pairs = {slot: other for slot, other in zip(theirs, order, strict=False) if other}
        if is_whole and all((a.type, a.role) == (b.type, b.role) for a, b in pairs.items()):
            if any(namesake(slot) not in (None, other) for slot, other in pairs.items()):
                listed = ", ".join(f"{b.name} with {a.name}" for a, b in pairs.items())
                note(f"the parameters are paired by position: {listed}")
            return pairs
    raise InputError(
        "--against: the parameters do not pair, by name or by position\n"
        f"  {_heading(candidate.entry, ours)}\n  {_heading(reference.entry, theirs)}"
    )


def _heading(entry: Procedure, slots: list[Variable]) -> str:
    parameters = "; ".join(
        f"{'var ' * (each.role is Role.REFERENCE)}{each.name}: {each.type_name}"
        for each in slots
        if each is not entry.result
    )
    result = f": {entry.result.type_name}" if entry.result else ""
    return f"{entry.name}({parameters}){result}"
