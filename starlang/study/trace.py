"""`starlang.trace`, and the recording behind the trace page."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, Unpack

from starlang.base.numbers import whole_number
from starlang.base.text import counted
from starlang.engines.choose import check_engine
from starlang.errors import InputError, NoAnswerError, RunError
from starlang.feedback import collecting_notes, note, progress
from starlang.keywords import checking_types
from starlang.lang.loading import PathLike
from starlang.lang.operations import INTEGER, WORD
from starlang.machine.bits import Bits, value
from starlang.report.records import MOST_ROWS, Recording
from starlang.result import Legend, Result, Watch
from starlang.runner.task import Task, prepare
from starlang.study.drawing import MOST_VERTICES, drawing_of
from starlang.study.outline import Outline
from starlang.study.recorder import Recorder, RecordingFullError
from starlang.study.watcher import TraceTooLongError, Watcher, plan_watch

if TYPE_CHECKING:
    from starlang.graphs.read import ReadOptions

Lines = int | str | Sequence[int] | None
Names = str | Sequence[str] | None


@checking_types
def trace(
    program: PathLike,
    *,
    at: Lines = None,
    watch: Names = None,
    graph: Any = None,
    source: object = None,
    target: object = None,
    inputs: Mapping[str, Any] | None = None,
    entry: str | None = None,
    pes: int | None = None,
    algebra: PathLike | None = None,
    max_steps: int | None = None,
    max_memory: int | str | None = None,
    raw: bool = False,
    **reading: "Unpack[ReadOptions]",
) -> Result:
    """Run a STAR program on the interpreter, and give its result with `frames`.

    A frame holds the variables in `watch`, as the run is about to start a line in `at`. By default
    they are the main loop and the variables that it changes. The other keywords are those of `run`.
    """
    with collecting_notes() as notes:
        task = prepare_trace(
            program,
            graph=graph,
            source=source,
            target=target,
            inputs=inputs,
            entry=entry,
            pes=pes,
            algebra=algebra,
            max_steps=max_steps,
            max_memory=max_memory,
            raw=raw,
            **reading,
        )
        result, failure = take_frames(task, at, watch)
    if failure:
        raise failure
    result.notes = notes
    return result


def prepare_trace(program: PathLike, *, engine: str = "auto", **keywords: Any) -> Task:
    if engine == "native":
        note("a trace runs on the interpreter, which counts the same microsteps")
    else:
        check_engine(engine)
    task = prepare(program, **keywords)
    if task.every_source:
        raise InputError("a trace follows one run, and --source all makes many. Give one source.")
    return task


def take_frames(task: Task, at: Lines, watch: Names) -> tuple[Result, RunError | None]:
    """If the run fails, gives the frames that led to the error, and the error."""
    outline = Outline(task.job.program)
    plan = plan_watch(outline, _lines(at), _listed(watch, "--watch"))
    with progress("microsteps") as advance:
        watcher = Watcher(task.job, advance, outline, plan)
        try:
            result, failure = task.result(watcher.run()), None
        except TraceTooLongError:
            raise
        except RunError as error:
            result, failure = Result(), error
    types: dict[int, dict[str, str]] = {}
    for (line, _), variables in plan.items():
        types.setdefault(line, {}).update({each.name: each.type.value for each in variables})
    if not watcher.frames and not failure:
        note(f"the run never reached line {' or '.join(map(str, types))}")
    texts = {line: outline.source.lines[line - 1].strip() for line in types}
    result.frames = watcher.frames
    result.watch = Watch(outline.source.name, texts, types, _legend(task))
    return result, failure


def record(task: Task, at: Lines, watch: Names) -> tuple[Recording, RunError | None]:
    """Every step of the run, up to the cap. The lines in `at` are marked."""
    outline, names = Outline(task.job.program), _listed(watch, "--watch")
    plan = plan_watch(outline, _lines(at), names)
    recording = _blank_recording(task, outline)
    if at is not None or outline.main_loop():
        recording.marks = sorted({line for line, _ in plan})
    recording.opens_at_mark = at is not None
    watched = {procedure: variables for (_, procedure), variables in plan.items() if names}
    failure, cuts = None, []
    with progress("microsteps") as advance:
        recorder = Recorder(task.job, advance, outline, recording, watched)
        try:
            outcome = recorder.run()
            recording.total = outcome.microsteps
            task.result(outcome)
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
    if task.job.pes > MOST_ROWS:
        cuts.append(f"Only the first {MOST_ROWS} of {task.job.pes:,} rows are shown.")
    if cuts:
        recording.notices.append(" ".join(cuts))
        note(" ".join(cuts))
    return recording, failure


def _blank_recording(task: Task, outline: Outline) -> Recording:
    facts, drawing = [counted(task.job.pes, "PE")], None
    if task.layout:
        graph = task.layout.graph
        facts.insert(0, PurePath(graph.origin).name)
        if task.layout.code.decimals == graph.decimals > 0:
            facts.append(f"tables hold weights × {10**graph.decimals:,}")
        if len(graph) <= MOST_VERTICES:
            drawing = drawing_of(task.layout, outline)
    title = PurePath(outline.source.name).name
    return Recording(title, " · ".join(facts), task.job.pes, _legend(task), drawing=drawing)


def _legend(task: Task) -> Legend:
    if layout := task.layout:
        return Legend(
            layout.graph.vertices if layout.arcs is None else None,
            layout.code.r,
            layout.code.inf if layout.code.join == "min" else None,
            signed=layout.declaration.weights == "signed",
        )
    given = {
        (each.name, each.type): task.job.inputs.get(each.name)
        for each in task.job.program.entry.parameters
    }
    r, infinity = given.get(("r", INTEGER)), given.get(("inf", WORD))
    if not isinstance(r, int) or r < 1:
        return Legend(None, None, None)
    is_field = isinstance(infinity, Bits) and len(infinity) == r
    return Legend(None, r, value(infinity) if is_field and isinstance(infinity, Bits) else None)


def _lines(at: Lines) -> list[int]:
    return [whole_number(line, "--at", 1, 10**9) for line in _listed(at, "--at")]


def _listed(given: Any, flag: str) -> list[str]:
    """The items of a list, or of text with commas."""
    if given is None:
        return []
    items = given if isinstance(given, list | tuple | range) else str(given).split(",")
    listed = [text for item in items if (text := str(item).strip())]
    if not listed:
        raise InputError(f"{flag} needs a value, or several with commas between")
    return listed
