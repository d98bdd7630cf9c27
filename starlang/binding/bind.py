"""Make a job from a request: match inputs to parameters, choose codes, and encode the values."""

import time
from pathlib import Path
from typing import NamedTuple

from starlang.base.errors import InputError
from starlang.base.memory import memory_budget
from starlang.base.numbers import whole_number
from starlang.binding.encode.choose_codes_and_widths import CodeChooser
from starlang.binding.encode.declared_types import (
    declared_width,
    fitted_bits,
    refuse_arrays_of_tables,
)
from starlang.binding.encode.fit_to_machine import choose_pes, fit_to_machine, sizes_of
from starlang.binding.graph import flags as graph_flags
from starlang.binding.graph.layout import GraphLayout, TooLargeError, lay_out
from starlang.binding.graph.weight_codes import NegativeArcError
from starlang.binding.inputs.match_parameters import match_parameters
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.inputs.missing_inputs import require_inputs
from starlang.binding.inputs.sample import with_sample
from starlang.binding.interface.conventions import SOURCE
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.directives import interface_of
from starlang.binding.interface.graph_parameters import is_output
from starlang.binding.notes.input_warnings import warn_of_inputs
from starlang.binding.request import Request
from starlang.engines.job import Job, Value
from starlang.graphs.read import read_graph
from starlang.lang.tree import CheckedProgram
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code, CodeKind, Integers


class Binding(NamedTuple):
    """A job, and what it takes to read its outputs."""

    job: Job
    interface: Interface
    layout: GraphLayout | None
    codes: dict[str, Code]
    """By name, for the parameters that have one."""
    sizes: dict[str, int]
    """What a bound may name, such as n and r, whether or not the entry takes them."""
    shows_values: bool
    """Whether the outputs are shown as values, and not as bits."""
    record_count: int | None
    by_record: frozenset[str]
    """The parameters that share a code with a column."""
    kept: Integers | None
    """The index of the record in each row, if any was skipped."""
    raw: bool
    load_seconds: float

    @property
    def every_source(self) -> bool:
        """Whether the answer takes a job for each vertex. `job` is then the first's."""
        if self.layout is None or self.layout.question.source is not None:
            return False
        return self.interface.problem == "single-source"

    def job_from(self, source: int) -> Job:
        """The job for another source, counted from 0. It shares this one's tables."""
        assert self.layout is not None
        inputs = dict(self.job.inputs)
        for parameter, offer in self.interface.graph_offers.items():
            if offer == SOURCE.name and (parameter.name in inputs or not is_output(parameter)):
                inputs[parameter.name] = self.layout.as_input(parameter, offer, source + 1)
        return self.job._replace(inputs=inputs)


def bind(
    request: Request, program: CheckedProgram, folder: Path, began: float, quietly: bool = False
) -> Binding:
    """Give the program the request's inputs, or else the sample's from its own `folder`.

    Loading is timed from `began`. `quietly` is for inputs that are made up: they need no sample,
    and no notes.
    """
    budget, max_steps = memory_budget(request.max_memory), request.max_steps
    if max_steps is not None:
        max_steps = whole_number(max_steps, "--max-steps", 0)
    refuse_arrays_of_tables(program.entry)
    interface = interface_of(program, request)
    if not quietly and (sampled := with_sample(request, folder, interface)) is not request:
        request, interface = sampled, interface_of(program, sampled)
    matched, layout = _read_inputs(request, interface, budget)
    chooser = CodeChooser(matched, layout)
    sizes = _offered_sizes(matched, chooser.r, layout)
    inputs = _encode(matched, chooser, layout, sizes)
    sizes |= sizes_of(program.entry, inputs)
    pes = choose_pes(interface, inputs, sizes, layout, request.pes)
    require_inputs(matched, inputs, layout is not None)
    inputs = fit_to_machine(program.entry, inputs, pes, budget)
    codes = chooser.by_parameter(inputs)
    has_codes = codes.keys() & {*interface.codes, *(each.name for each in matched.values)}
    has_values = bool(has_codes or request.bind or matched.records is not None)
    codes = chooser.plain_fields(inputs) | codes
    if has_values and not quietly:
        from starlang.binding.notes.input_summary import summarize_inputs

        summarize_inputs(matched, codes, inputs)
    if not quietly:
        warn_of_inputs(matched, layout, codes)
    columns = {matched.group(each) for each in matched.from_records}
    binding = Binding(
        Job(program, inputs, pes, budget, max_steps),
        interface,
        layout,
        codes,
        {"p": pes} | sizes,
        bool(has_values or interface.rows or request.layout),
        matched.record_count,
        frozenset(each.name for each in program.entry.slots if matched.group(each) in columns),
        matched.kept,
        request.raw,
        time.perf_counter() - began,
    )
    if request.raw and binding.every_source:
        raise InputError("--raw shows the outputs of one run, and --source all makes many")
    return binding


def _read_inputs(
    request: Request, interface: Interface, budget: int
) -> tuple[MatchedInputs, GraphLayout | None]:
    if request.graph is None:
        graph_flags.refuse_without_graph(request, interface.entry)
        return match_parameters(request, interface, request.settings, budget), None
    graph_flags.check_against_program(request, interface)
    overrides, settings = graph_flags.split_settings(request.settings, interface)
    matched = match_parameters(request, interface, settings, budget)
    graph = read_graph(request.graph, request, budget)
    if weights := [v for p, v in matched.values.items() if matched.kind(p) is CodeKind.WEIGHT]:
        from starlang.binding.encode.values_to_bits import other_weights

        graph, others = other_weights(graph, weights, interface)
        overrides = overrides._replace(others=others)
    question = graph_flags.question_of(request, graph, interface)
    try:
        layout = lay_out(graph, interface, question, overrides, budget)
    except (NegativeArcError, TooLargeError) as error:
        from starlang.binding.graph.suggest_programs import suggestion_for

        raise InputError(f"{error} {suggestion_for(error, request, interface)}".rstrip()) from None
    graph_flags.require_pes(layout, request.pes)
    return matched, layout


def _encode(
    matched: MatchedInputs, chooser: CodeChooser, layout: GraphLayout | None, sizes: dict[str, int]
) -> dict[str, Value]:
    inputs = {parameter.name: value for parameter, value in matched.literals.items()}
    inputs |= {each.name: sizes[name] for each, name in matched.sizes.items() if name in sizes}
    if layout:
        for parameter, offer in matched.from_graph.items():
            inputs[parameter.name] = layout.as_input(parameter, offer, layout.offer(offer))
    # In order, since a declared width may name the parameters before it.
    for parameter in matched.entry.parameters:
        given = matched.literals.get(parameter)
        if isinstance(given, PackedTable) and (width := declared_width(parameter, inputs)):
            inputs[parameter.name] = fitted_bits(parameter, given, width)
        elif values := matched.values.get(parameter):
            from starlang.binding.encode.values_to_bits import encode

            code, head = chooser.code_of(parameter, inputs), matched.group(parameter).head
            graph, head = layout.graph if layout else None, head or parameter.name
            inputs[parameter.name] = encode(parameter, values, code, head, graph, matched.budget)
    return inputs


def _offered_sizes(
    matched: MatchedInputs, r: int | None, layout: GraphLayout | None
) -> dict[str, int]:
    sizes = {"n": matched.record_count, "r": r}
    wanted = [each.name for each, name in matched.sizes.items() if name in ("width", "height")]
    if matched.pictures and (wanted or len(matched.pictures) == 1):
        sizes["height"], sizes["width"] = matched.picture(" and ".join(wanted)) or (None, None)
    known = {name: size for name, size in sizes.items() if size is not None}
    return known | (layout.sizes if layout else {})
