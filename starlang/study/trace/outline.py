"""Find the lines at which a program's run can stop, and the variables in scope at each."""

from collections.abc import Iterator, Sequence
from typing import Any

from starlang.lang import syntax, tree
from starlang.lang.source import Source, Span
from starlang.lang.tree import CheckedProgram, Procedure, Role, Variable

Loop = tree.While | tree.Repeat | tree.For


def heading(node: tree.Statement) -> Span:
    """The text that is about to run as a statement starts: for a compound one, its head."""
    match node:
        case tree.If() | tree.While():
            return node.span.to(node.condition.span)
        case tree.For():
            return node.span.to(node.last.span)
        case tree.Case():
            return node.span.to(node.selector.span)
        case tree.Repeat():
            return node.span._replace(end=node.span.start + len("repeat"))
    return node.span


def loop_test(loop: Loop) -> Span:
    """Where the run is after each pass."""
    return loop.condition.span if isinstance(loop, tree.Repeat) else heading(loop)


def loops(procedure: Procedure) -> list[Loop]:
    return [node for node in procedure.nodes if isinstance(node, Loop)]


def is_written_out(node: tree.Node) -> bool:
    return isinstance(node, tree.Statement) and not getattr(node, "implied", False)


class Outline:
    def __init__(self, program: CheckedProgram) -> None:
        self.program, self.source = program, program.entry.span.source
        self.ends: dict[Procedure, Span] = {}
        """Each procedure's last word, `end`."""
        self.visible: dict[Procedure, list[Variable]] = {}
        self._by_name = {procedure.span: procedure for procedure in program.procedures}
        for unit in program.units:
            self._read(unit.declarations, [])

    def _read(self, declarations: Sequence[Any], outer: list[Variable]) -> None:
        for routine in declarations:
            if not isinstance(routine, syntax.Routine):
                continue
            visible = outer
            if procedure := self._by_name.get(routine.name.span):
                own = [
                    variable
                    for variable in (*procedure.slots, *procedure.locals)
                    if variable.role is not Role.HIDDEN and not variable.is_store
                ]
                names = {variable.name for variable in own}
                visible = [*own, *(variable for variable in outer if variable.name not in names)]
                body = routine.body.span
                self.visible[procedure] = visible
                self.ends[procedure] = body._replace(start=body.end - len("end"))
            self._read(routine.declarations, visible)

    def stops(self, procedure: Procedure) -> Iterator[Span]:
        yield from (node.span for node in procedure.nodes if is_written_out(node))
        yield from map(loop_test, loops(procedure))
        yield self.ends[procedure]

    def lines(self, source: Source) -> dict[int, list[Procedure]]:
        """The lines of a file at which a run can stop, each with its procedures."""
        found: dict[int, list[Procedure]] = {}
        for procedure in self.program.procedures:
            if procedure.span.source is source:
                for line in {span.line for span in self.stops(procedure)}:
                    found.setdefault(line, []).append(procedure)
        return dict(sorted(found.items()))

    def main_loop(self) -> Loop | None:
        """The entry's loop with the most code under it; else that of a procedure it calls."""
        entry, *others = (p for p in self.program.procedures if p.span.source is self.source)
        candidates = loops(entry) or [loop for other in others for loop in loops(other)]
        return max(candidates, key=_reach, default=None)


def _reach(loop: Loop) -> int:
    """The number of nodes in a loop and in all that it calls."""
    count, seen = 0, set()
    pending: list[tree.Node] = [loop]
    while pending:
        for node in tree.walk(pending.pop()):
            count += 1
            if isinstance(node, tree.Call) and node.procedure not in seen:
                seen.add(node.procedure)
                pending += node.procedure.body
    return count
