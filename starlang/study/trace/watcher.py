"""Copy chosen variables into a frame each time the run is about to start a chosen line."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import PurePath
from typing import Any

from starlang.base.errors import InputError, RunError, did_you_mean, unknown_choice
from starlang.base.feedback import Advance, note
from starlang.base.numbers import whole_number
from starlang.binding.decode.outputs import as_output
from starlang.engines.job import Job
from starlang.engines.storage import exported
from starlang.lang.effects import all_changes
from starlang.lang.names import find_name
from starlang.lang.operations import INTEGER, TABLE, WORD
from starlang.lang.source import Source, Span
from starlang.lang.tree import Procedure, Variable
from starlang.machine.bits import Bits
from starlang.machine.table import Table
from starlang.results.codes import UndecodableError
from starlang.results.traces import Frame, Legend
from starlang.study.trace.outline import Outline, loop_test
from starlang.study.trace.stepper import Stepper

MAX_FRAMES = 100_000
MAX_TRACE_BITS = 200_000_000
# What Python spends on a string or an integer, besides its digits.
_BITS_PER_ITEM = 16

Plan = dict[tuple[int, Procedure], list[Variable]]
"""The variables to watch at each line. Two procedures may share a line."""


class Watcher(Stepper):
    def __init__(
        self, job: Job, advance: Advance, outline: Outline, plan: Plan, legend: Legend
    ) -> None:
        super().__init__(job, advance, outline, legend)
        self.plan = plan
        self.types: dict[tuple[int, Procedure], dict[str, str]] = {}
        """For each line that was reached, the type of all that was shown there."""
        self.frames: list[Frame] = []
        self._bits = 0

    def stop(self, span: Span, line: int, starts_line: bool) -> None:
        place = line, self.stack[-1].procedure
        watched = self.plan.get(place) if starts_line else None
        if watched is None:
            return
        items = self.items(watched)
        self.types.setdefault(place, {}).update({each.name: each.type.value for each in items})
        self._bits += sum(_size(each.value) for each in items)
        if len(self.frames) == MAX_FRAMES:
            raise _too_long(f"{MAX_FRAMES:,} frames", span)
        if self._bits > MAX_TRACE_BITS:
            raise _too_long(f"{MAX_TRACE_BITS:,} bits of values", span)
        file = None if span.source is self.outline.source else span.source.name
        shown, decoded = {}, {}
        for name, type, value, (code, rows), _ in items:
            held: Any = exported(value)
            shown[name] = as_output(held, type)
            if code:
                with suppress(UndecodableError):
                    found = code.read(held).tolist()
                    if rows is not None:
                        found = [
                            each if is_used else None
                            for each, is_used in zip(found, rows, strict=True)
                        ]
                    decoded[name] = (
                        found[0] if type in (INTEGER, WORD) and len(found) == 1 else found
                    )
        self.frames.append(Frame(line, self.spent, shown, decoded or None, file))


class TraceTooLongError(RunError):
    """The frames have passed their limit."""


def _too_long(limit: str, span: Span) -> RunError:
    return TraceTooLongError(
        f"the trace is too long: the limit is {limit}\n{span.excerpt()}\n"
        "Trace a line that runs less often, watch fewer variables, or end the run sooner with "
        "--max-steps."
    )


def _size(value: Any) -> int:
    if isinstance(value, Table):
        return value.pes * (len(value.columns) + _BITS_PER_ITEM)
    if isinstance(value, Bits):
        return len(value) + _BITS_PER_ITEM
    return _BITS_PER_ITEM * (1 + len(getattr(value, "items", ())))


def plan_watch(outline: Outline, at: Sequence[str], names: Sequence[str]) -> Plan:
    """With no lines, take the main loop. With no names, take the variables that change."""
    own, loop = outline.lines(outline.source), None if at else outline.main_loop()
    places = [place for text in at for place in _places(outline, text)]
    if loop:
        places = [(loop_test(loop).line, owner) for owner in own[loop_test(loop).line]]
    elif not at:
        lines = [line for line, owners in own.items() if outline.program.entry in owners]
        places = [(line, owner) for line in lines for owner in own[line]]
    plan = {(line, owner): outline.visible[owner] for line, owner in places}
    if names:
        return _named(plan, names)
    changed = set(all_changes(loop)) if loop else None
    for place, visible in plan.items():
        changing = [each for each in visible if _changes(each.store or each, changed)]
        plan[place] = sorted(changing or visible, key=lambda each: each.type is TABLE)
    return plan


def _changes(variable: Variable, in_loop: set[Variable] | None) -> bool:
    return variable in in_loop if in_loop else variable.written


def _places(outline: Outline, text: str) -> list[tuple[int, Procedure]]:
    """From LINE, or UNIT:LINE."""
    unit, _, number = text.rpartition(":")
    line, source = whole_number(number, "--at", 1, 10**9), outline.source
    if unit:
        called = dict.fromkeys(each.span.source for each in outline.program.procedures)
        sources = {PurePath(each.name).stem: each for each in reversed(called)}
        if (stem := find_name(PurePath(unit).name.removesuffix(".star"), sources)) is None:
            raise unknown_choice("unit in --at", unit, reversed(sources))
        source = sources[stem]
    lines = outline.lines(source)
    _check_line(outline, source, line, list(lines))
    return [(line, owner) for owner in lines[line]]


def _check_line(outline: Outline, source: Source, line: int, stops: list[int]) -> None:
    numbered = re.compile(rf"\s*{line}\.(?![.0-9])")
    printed = [at for at, text in enumerate(source.lines, 1) if numbered.match(text) and at != line]
    hint = f"--at counts the file's lines: '{line}.' is on line {printed[0]}" if printed else ""
    if line in stops:
        if hint:
            note(hint)
        return
    near = [at for at in stops if at < line][-1:] + [at for at in stops if at > line][:1]
    advice = hint or f"Try line {' or '.join(map(str, near))}"
    if line > len(source.text.rstrip().split("\n")):
        raise InputError(f"--at {line}: {source.name} has no such line. {advice}.")
    raise InputError(
        f"--at {line}: no statement that {outline.program.entry.name} can reach starts on that "
        f"line of {source.name}. {advice}."
    )


def _named(plan: Plan, names: Sequence[str]) -> Plan:
    found = {place: {name: _find(name, plan[place]) for name in names} for place in plan}
    for name in names:
        if not any(variables[name] for variables in found.values()):
            known = list(dict.fromkeys(v.name for visible in plan.values() for v in visible))
            lines = ", ".join(map(str, dict.fromkeys(line for line, _ in plan)))
            advice = did_you_mean(name, known) or f"There are: {', '.join(known) or 'none'}."
            raise InputError(f"--watch: there is no variable '{name}' at line {lines}. {advice}")
    return {place: [*dict.fromkeys(filter(None, each.values()))] for place, each in found.items()}


def _find(name: str, visible: list[Variable]) -> Variable | None:
    variables = {variable.name: variable for variable in visible}
    return variables.get(find_name(name, variables) or "")
