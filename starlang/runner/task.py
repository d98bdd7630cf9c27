"""A call of `run`, checked and loaded: all that comes before the engine, and after it."""

import os
import time
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from starlang.base.numbers import whole_number
from starlang.engines.job import Job, Outcome, Value
from starlang.errors import InputError
from starlang.feedback import note
from starlang.graphs.graph import Graph
from starlang.graphs.layouts import answers
from starlang.graphs.layouts.declaration import declaration_of, parameter_named
from starlang.graphs.layouts.layout import Layout
from starlang.lang.limits import MAX_INTEGER
from starlang.lang.loading import PathLike, load_program
from starlang.lang.operations import BIT, INTEGER, Type
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.memory import memory_budget
from starlang.result import Output, Result, Seconds
from starlang.runner.graph_inputs import GraphCall, load_graph, refuse_graph_options
from starlang.runner.inputs import choose_pes, complete_inputs, parse_inputs
from starlang.runner.programs import find_program
from starlang.runner.samples import with_sample


class Task(NamedTuple):
    job: Job
    load_seconds: float
    layout: Layout | None = None
    raw: bool = False

    @property
    def graph(self) -> Graph | None:
        return self.layout.graph if self.layout else None

    @property
    def sizes(self) -> dict[str, int]:
        """The layout's integers, such as n and r, whether or not the entry takes them."""
        return self.layout.numbers if self.layout else {}

    @property
    def every_source(self) -> bool:
        """Whether the answer takes a job for each vertex. `job` is then the first's."""
        if self.layout is None or self.layout.question.source is not None:
            return False
        return self.layout.declaration.problem == "single-source"

    def result(self, outcome: Outcome) -> Result:
        try:
            decoded = answers.answer(self.layout, outcome.outputs) if self.layout else None
        except answers.UnreadableError as reason:
            note(f"the outputs are shown as bits, since {reason}")
            decoded = None
        result = decoded or Result(vertices=list(self.graph.vertices) if self.graph else None)
        if self.raw or decoded is None:
            types = {slot.name: slot.type for slot in self.job.program.entry.slots}
            result.outputs = {
                name: as_output(value, types[name]) for name, value in outcome.outputs.items()
            }
        result.printed = outcome.printed or None
        result.microsteps, result.pes = outcome.microsteps, self.job.pes
        result.engine = outcome.engine
        result.seconds = Seconds(self.load_seconds, outcome.compile_seconds, outcome.run_seconds)
        return result

    def job_from(self, source: int) -> Job:
        """The job for another source, counted from 0. It shares this one's tables."""
        parameter = parameter_named(self.job.program.entry, "s", INTEGER)
        assert parameter is not None
        return self.job._replace(inputs={**self.job.inputs, parameter.name: source + 1})

    def row(self, outcome: Outcome) -> answers.Fields:
        """The answer of one `job_from`, as plain arrays."""
        assert self.layout is not None
        return answers.read_row(self.layout, outcome.outputs)

    def gathered(self, rows: Sequence[answers.Fields]) -> Result:
        """The answer from the `row` of each source in turn, without its cost."""
        assert self.layout is not None
        return answers.from_rows(self.layout, rows)


def prepare(
    program: PathLike,
    *,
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
    **reading: Any,
) -> Task:
    start = time.perf_counter()
    budget = memory_budget(max_memory)
    if max_steps is not None:
        max_steps = whole_number(max_steps, "--max-steps", 0, MAX_INTEGER)
    if not isinstance(algebra, str | os.PathLike | None):
        raise InputError(
            f"a STAR program's algebra is a name or a .star file, not {type(algebra).__name__}"
        )
    path = find_program(program)
    checked = load_program(path, entry, algebra)
    declaration = declaration_of(checked, chosen_entry=entry is not None)
    for warning in checked.warnings:
        note(f"warning: {warning}")
    call = GraphCall(graph, source, target, reading, dict(inputs or {}), pes, algebra)
    call = with_sample(call, path, checked.entry, declaration)
    layout = None
    if call.graph is None:
        refuse_graph_options(call, checked.entry)
        values = parse_inputs(checked.entry, call.inputs, budget)
        pes = choose_pes(checked, values, pes)
    else:
        layout, values = load_graph(call, checked, declaration, budget)
        pes = layout.pes
    job = Job(checked, complete_inputs(checked.entry, values, pes, budget), pes, budget, max_steps)
    task = Task(job, time.perf_counter() - start, layout, raw)
    if raw and task.every_source:
        raise InputError("--raw shows the outputs of one run, and --source all makes many")
    return task


def as_output(value: Value, type: Type) -> Output:
    """A value as results show it."""
    if isinstance(value, PackedTable):
        return value.row_strings()
    if isinstance(value, Bits):
        return value.to01()
    return str(value) if type is BIT else value
