"""Trace a program: take frames at chosen lines, or record the whole run for the trace page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Annotated, Any

import numpy as np

from starlang.base.errors import InputError, NoAnswerError, RunError
from starlang.base.feedback import note, progress
from starlang.base.options import flag
from starlang.base.text import counted
from starlang.binding.bind import Binding
from starlang.binding.decode.outputs import findings_of
from starlang.binding.graph.weight_codes import Fractions, Ordered
from starlang.binding.interface.conventions import FIELD_WIDTH, INFINITY
from starlang.binding.request import Request
from starlang.machine.bits import Bits, value
from starlang.results.codes import CodeKind
from starlang.results.findings import Findings
from starlang.results.traces import MOST_ROWS, Legend, Place, Recording, Trace
from starlang.runner.run import prepare
from starlang.study.trace.graph_drawing import MOST_VERTICES, drawing_of
from starlang.study.trace.outline import Outline
from starlang.study.trace.recorder import Recorder, RecordingFullError
from starlang.study.trace.watcher import Plan, TraceTooLongError, Watcher, plan_watch


@dataclass(frozen=True, kw_only=True)
class TraceRequest(Request):
    at: Annotated[
        int | str | Sequence[int | str] | None,
        flag("--at", "LINE,..", "Stop before this line, or UNIT:LINE. Default: the main loop."),
    ] = None
    watch: Annotated[
        Sequence[str] | str | None,
        flag("--watch", "NAME,..", "The variables to show. Default: those that change."),
    ] = None


def _prepare(request: TraceRequest) -> tuple[Binding, Outline, Plan]:
    if request.engine == "native":
        note("a trace runs on the interpreter, which counts the same microsteps")
        request = replace(request, engine="interp")
    binding = prepare(request)
    if binding.every_source:
        raise InputError("a trace follows one run, and --source all makes many. Give one source.")
    outline = Outline(binding.job.program)
    lines = _listed(request.at, "--at")
    return binding, outline, plan_watch(outline, lines, _listed(request.watch, "--watch"))


def take_frames(request: TraceRequest) -> tuple[Findings, RunError | None]:
    """If the run fails, gives the frames that led to the error, and the error."""
    binding, outline, plan = _prepare(request)
    with progress("microsteps") as advance:
        watcher = Watcher(binding.job, advance, outline, plan, _legend(binding))
        try:
            findings, failure = findings_of(binding, watcher.run()), None
        except TraceTooLongError:
            raise
        except RunError as error:
            if not watcher.frames:
                raise
            findings, failure = Findings(), error
    types: dict[Place, dict[str, str]] = {}
    texts: dict[Place, str] = {}
    for line, owner in plan:
        source = owner.span.source
        place = None if source is outline.source else source.name, line
        types.setdefault(place, {}).update(watcher.types.get((line, owner), {}))
        texts[place] = source.lines[line - 1].strip()
    if not watcher.frames:
        note(f"the run never reached line {' or '.join(str(line) for _, line in types)}")
    trace = Trace(watcher.frames, outline.source.name, texts, types, _legend(binding))
    return replace(findings, study=trace), failure


def record(request: TraceRequest) -> tuple[Recording, RunError | None]:
    """Every step of the run, up to the cap. The lines in `at` are marked."""
    binding, outline, plan = _prepare(request)
    recording = _blank_recording(binding, outline)
    if request.at is not None or outline.main_loop():
        recording.marks = sorted(
            {line for line, owner in plan if owner.span.source is outline.source}
        )
    recording.opens_at_mark = request.at is not None
    watched = {procedure: variables for (_, procedure), variables in plan.items() if request.watch}
    failure, cuts = None, []
    with progress("microsteps") as advance:
        recorder = Recorder(binding.job, advance, outline, recording, watched)
        try:
            outcome = recorder.run()
            recording.total = outcome.microsteps
            findings_of(binding, outcome)
        except RecordingFullError:
            cuts.append(
                f"This run is long, so the recording ends early: after {len(recording.steps):,} "
                f"steps and {counted(recording.steps[-1].microsteps, 'microstep')}."
            )
        except RunError as error:
            if not recording.steps:
                raise
            failure, recording.error = error, str(error)
            if not isinstance(error, NoAnswerError):
                recording.notices.append("This run ends in an error, which the last step shows.")
    if recorder.library_ends:
        cuts.append(f"Library calls are recorded only up to step {recorder.library_ends:,}.")
    if binding.job.pes > MOST_ROWS:
        cuts.append(f"Only the first {MOST_ROWS:,} of {binding.job.pes:,} rows are shown.")
    if cuts:
        recording.notices.append(" ".join(cuts))
        note(" ".join(cuts))
    return recording, failure


def _blank_recording(binding: Binding, outline: Outline) -> Recording:
    facts, drawing = [counted(binding.job.pes, "PE")], None
    if binding.layout:
        graph = binding.layout.graph
        facts.insert(0, PurePath(graph.origin).name)
        if binding.layout.code.decimals == graph.decimals > 0:
            facts.append(f"tables hold weights × {10**graph.decimals:,}")
        if len(graph) <= MOST_VERTICES:
            drawing = drawing_of(binding.layout, outline)
    title = PurePath(outline.source.name).name
    return Recording(title, " · ".join(facts), binding.job.pes, _legend(binding), drawing=drawing)


def _legend(binding: Binding) -> Legend:
    is_coded = any(c.decimals or c.kind is CodeKind.SIGNED for c in binding.codes.values())
    codes = binding.codes if binding.shows_values or is_coded else {}
    if layout := binding.layout:
        weights = layout.code
        offset = int(weights.encode(np.zeros(1, int))[0]) if isinstance(weights, Ordered) else 0
        unit = weights.one if isinstance(weights, Fractions) else None
        return Legend(
            layout.graph.vertices if layout.arcs is None else None,
            weights.r,
            weights.inf if weights.join == "min" else None,
            signed=layout.interface.weights == "signed",
            # Whole weights that are held as they are need no code: the rest of the legend will do.
            codes=binding.codes if offset or unit else codes,
            pickers=binding.interface.rows,
            weight_offset=offset,
            weight_unit=unit,
        )
    parameters = (each.of(binding.job.program.entry) for each in (FIELD_WIDTH, INFINITY))
    r, infinity = (parameter and binding.job.inputs.get(parameter.name) for parameter in parameters)
    r = r if isinstance(r, int) and r >= 1 else None
    field = value(infinity) if isinstance(infinity, Bits) and len(infinity) == r else None
    return Legend(None, r, field, codes=codes, pickers=binding.interface.rows)


def _listed(given: Any, flag: str) -> list[str]:
    """The items of a list, or of text with commas."""
    if given is None:
        return []
    items = given if isinstance(given, list | tuple | range) else str(given).split(",")
    listed = [text for item in items if (text := str(item).strip())]
    if not listed:
        raise InputError(f"{flag} needs a value, or several with commas between")
    return listed
