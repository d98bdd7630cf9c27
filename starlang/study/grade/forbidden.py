"""Find what an answer uses that it may not: a named routine or unit, the reference, an answer."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from starlang.base.errors import InputError, did_you_mean
from starlang.base.files import bundled
from starlang.lang import syntax
from starlang.lang.loading import is_bundled, read_unit
from starlang.lang.source import Diagnostic, Source
from starlang.lang.tree import Call, CheckedProgram, Procedure


class Bans(NamedTuple):
    names: frozenset[str]
    """Of bundled routines and units, in lower case."""
    files: dict[Path, str]
    """What each file is that no answer may use as a unit."""

    def broken_by(self, program: CheckedProgram) -> str | None:
        """Why the program is forbidden, with the call in it that leads there."""
        for unit in program.units[1:]:
            if role := self.files.get(file_of(unit.source)):
                return f"it uses {role}, {Path(unit.source.name).name}, as a unit"
        routes: dict[Procedure, list[Call]] = {program.entry: []}
        for caller in (pending := [program.entry]):
            for call in (node for node in caller.nodes if isinstance(node, Call)):
                if call.procedure not in routes:
                    routes[call.procedure] = [*routes[caller], call]
                    pending.append(call.procedure)
        for routine, route in routes.items():
            source = routine.span.source
            names = {routine.name.lower(), Path(source.name).stem}
            names |= {"programs"} if is_bundled(file_of(source)) else set()
            if route and source is not program.units[0].source and names & self.names:
                way = " -> ".join([program.entry.name, *(call.procedure.name for call in route)])
                own = [call.span for call in route if call.span.source is program.units[0].source]
                return str(Diagnostic(own[-1], f"it calls what is forbidden: {way}"))
        return None


def file_of(source: Source) -> Path:
    """A bundled file is named from the folder that holds the library."""
    path = Path(source.name)
    is_named_so = source.library or not path.exists()
    return (bundled("stdlib").parent / path if is_named_so else path).resolve()


def bundled_names() -> dict[str, str]:
    """The spelling of each bundled unit and routine, by its name in lower case."""
    known = {"programs": "programs"}
    for folder in ("stdlib", "programs"):
        for path in bundled(folder).rglob("*.star"):
            declared = read_unit(path).declarations
            routines = [each.name.text for each in declared if isinstance(each, syntax.Routine)]
            known |= {name.lower(): name for name in (path.stem, *routines)}
    return known


def forbidden_names(given: Collection[str]) -> frozenset[str]:
    """A name that matches nothing is refused, since it would forbid nothing in silence."""
    known = bundled_names() if given else {}
    for name in given:
        if name.lower() not in known:
            advice = did_you_mean(name, known.values()) or "`starlang list` shows them."
            raise InputError(f"--forbid: the library has no routine or unit '{name}'. {advice}")
    return frozenset(name.lower() for name in given)
