"""From a request to a job: each source gives the entry's parameters what it has for them."""

import time
from pathlib import Path
from typing import NamedTuple

from starlang.base.errors import InputError
from starlang.base.memory import memory_budget
from starlang.base.numbers import whole_number
from starlang.binding.alternatives import offering_alternatives
from starlang.binding.conventions import SOURCE
from starlang.binding.directives import interface_of
from starlang.binding.fitting import choose_pes, complete_inputs
from starlang.binding.graph import source as graph
from starlang.binding.graph.layout import Layout
from starlang.binding.request import Request
from starlang.binding.samples import with_sample
from starlang.binding.settings import parse_inputs
from starlang.engines.job import Job
from starlang.lang.tree import CheckedProgram


class Binding(NamedTuple):
    """A job, and what it takes to read its outputs."""

    job: Job
    layout: Layout | None
    raw: bool
    load_seconds: float

    @property
    def sizes(self) -> dict[str, int]:
        """The layout's integers, such as n and r, whether or not the entry takes them."""
        return {key.name: size for key, size in self.layout.sizes.items()} if self.layout else {}

    @property
    def every_source(self) -> bool:
        """Whether the answer takes a job for each vertex. `job` is then the first's."""
        if self.layout is None or self.layout.question.source is not None:
            return False
        return self.layout.interface.problem == "single-source"

    def job_from(self, source: int) -> Job:
        """The job for another source, counted from 0. It shares this one's tables."""
        parameter = SOURCE.of(self.job.program.entry)
        assert parameter is not None
        return self.job._replace(inputs={**self.job.inputs, parameter.name: source + 1})


def bind(request: Request, program: CheckedProgram, folder: Path, began: float) -> Binding:
    """`folder` is the program's own. Loading is timed from `began`."""
    budget, max_steps = memory_budget(request.max_memory), request.max_steps
    if max_steps is not None:
        max_steps = whole_number(max_steps, "--max-steps", 0)
    entry, interface = program.entry, interface_of(program, chosen_entry=request.entry is not None)
    request = with_sample(request, folder, interface)
    layout = None
    if request.graph is None:
        graph.refuse_graph_options(request, entry)
        inputs = parse_inputs(entry, request.settings, budget)
        pes = choose_pes(interface, inputs, request.pes)
    else:
        graph.refuse_what_does_not_apply(request, interface)
        overrides, settings = graph.split_settings(request.settings, interface)
        inputs = parse_inputs(entry, settings, budget)
        with offering_alternatives(request, interface):
            layout = graph.graph_layout(request, interface, overrides, budget)
        graph.require_pes(layout, request.pes)
        inputs, pes = graph.offered_inputs(layout) | inputs, layout.pes
    job = Job(program, complete_inputs(entry, inputs, pes, budget), pes, budget, max_steps)
    binding = Binding(job, layout, request.raw, time.perf_counter() - began)
    if request.raw and binding.every_source:
        raise InputError("--raw shows the outputs of one run, and --source all makes many")
    return binding
