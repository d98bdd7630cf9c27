"""From a request to a job: sources offer values, codes are chosen, and the values become bits."""

import time
from pathlib import Path
from typing import NamedTuple

from starlang.base.errors import InputError
from starlang.base.memory import memory_budget
from starlang.base.numbers import whole_number
from starlang.binding.encode.choose_pes import choose_pes, complete_inputs, sizes_of
from starlang.binding.encode.choose_widths import Chooser
from starlang.binding.graph import options as graph
from starlang.binding.graph.layout import GraphLayout, lay_out
from starlang.binding.graph.suggest_programs import offering_alternatives
from starlang.binding.graph.weights import Overrides
from starlang.binding.inputs.match_parameters import Supply
from starlang.binding.inputs.sample import with_sample
from starlang.binding.interface.conventions import SOURCE
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.directives import interface_of
from starlang.binding.interface.graph_parameters import is_output
from starlang.binding.notes.input_summary import give_account, on_offer
from starlang.binding.notes.input_warnings import give_cautions
from starlang.binding.request import Request
from starlang.engines.job import Job, Value
from starlang.graphs.read import read_graph
from starlang.lang.tree import CheckedProgram
from starlang.results.codes import Code, Integers


class Binding(NamedTuple):
    """A job, and what it takes to read its outputs."""

    job: Job
    interface: Interface
    layout: GraphLayout | None
    codes: dict[str, Code]
    """Those of the parameters that have one."""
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
        for parameter, offer in self.interface.takers.items():
            if offer == SOURCE.name and (parameter.name in inputs or not is_output(parameter)):
                inputs[parameter.name] = graph.as_input(self.layout, offer, parameter, source + 1)
        return self.job._replace(inputs=inputs)


def bind(
    request: Request, program: CheckedProgram, folder: Path, began: float, quietly: bool = False
) -> Binding:
    """`folder` is the program's own. Loading is timed from `began`.

    `quietly` is for inputs that are made up: they need no sample, and no account.
    """
    budget, max_steps = memory_budget(request.max_memory), request.max_steps
    if max_steps is not None:
        max_steps = whole_number(max_steps, "--max-steps", 0)
    interface = interface_of(program, request)
    if not quietly and (sampled := with_sample(request, folder, interface)) is not request:
        request, interface = sampled, interface_of(program, sampled)
    supply, layout = _open_sources(request, interface, budget)
    chooser = Chooser(supply, layout)
    inputs = _inputs(supply, chooser, layout)
    sizes = _offered_sizes(supply, chooser, layout)
    inputs |= {each.name: sizes[name] for each, name in supply.sizes.items() if name in sizes}
    sizes |= sizes_of(program.entry, inputs)
    pes = choose_pes(interface, inputs, sizes, layout, request.pes)
    inputs = complete_inputs(program.entry, inputs, pes, budget, on_offer(supply, layout))
    codes = chooser.by_parameter()
    stated = codes.keys() & {*interface.codes, *(each.name for each in supply.quantities)}
    codes |= chooser.plain_fields()
    shows_values = any(
        [stated, interface.rows, request.bind, request.layout, supply.records is not None]
    )
    if not quietly:
        if stated or request.bind or supply.records is not None:
            give_account(supply, codes, inputs)
        give_cautions(supply, layout, codes)
    columns = {supply.family(each) for each in supply.from_records}
    binding = Binding(
        Job(program, inputs, pes, budget, max_steps),
        interface,
        layout,
        codes,
        {"p": pes} | sizes,
        shows_values,
        supply.record_count,
        frozenset(each.name for each in program.entry.slots if supply.family(each) in columns),
        supply.kept,
        request.raw,
        time.perf_counter() - began,
    )
    if request.raw and binding.every_source:
        raise InputError("--raw shows the outputs of one run, and --source all makes many")
    return binding


def _open_sources(
    request: Request, interface: Interface, budget: int
) -> tuple[Supply, GraphLayout | None]:
    if request.graph is None:
        graph.refuse_graph_options(request, interface.entry)
        return Supply(request, interface, request.settings, budget), None
    graph.refuse_what_does_not_apply(request, interface)
    overrides, settings = graph.split_settings(request.settings, interface)
    supply = Supply(request, interface, settings, budget)
    with offering_alternatives(request, interface):
        layout = _layout(request, supply, overrides)
    graph.require_pes(layout, request.pes)
    return supply, layout


def _layout(request: Request, supply: Supply, overrides: Overrides) -> GraphLayout:
    read, interface = read_graph(request.graph, request, supply.budget), supply.interface
    if weights := [q for p, q in supply.quantities.items() if supply.family(p).kind == "weight"]:
        from starlang.binding.encode.values_to_bits import other_weights

        read, others = other_weights(read, weights, interface)
        overrides = overrides._replace(others=others)
    question = graph.question_of(request, read, interface)
    return lay_out(read, interface, question, overrides, supply.budget)


def _inputs(supply: Supply, chooser: Chooser, layout: GraphLayout | None) -> dict[str, Value]:
    inputs = {parameter.name: value for parameter, value in supply.ready.items()}
    if layout:
        for parameter, offer in supply.from_graph.items():
            inputs[parameter.name] = graph.as_input(layout, offer, parameter, layout.offer(offer))
    for parameter, quantity in supply.quantities.items():
        from starlang.binding.encode.values_to_bits import encode

        family = supply.family(parameter)
        code, head = chooser.codes[family], family.head or parameter.name
        inputs[parameter.name] = encode(
            parameter, quantity, code, head, layout.graph if layout else None, supply.budget
        )
    return inputs


def _offered_sizes(supply: Supply, chooser: Chooser, layout: GraphLayout | None) -> dict[str, int]:
    sizes = {"n": supply.record_count, "r": chooser.r}
    wanted = [each.name for each, name in supply.sizes.items() if name in ("width", "height")]
    shapes = {each.picture for each in supply.quantities.values() if each.picture}
    if shapes and (wanted or len(shapes) == 1):
        sizes["height"], sizes["width"] = chooser.picture(" and ".join(wanted)) or (None, None)
    known = {name: size for name, size in sizes.items() if size is not None}
    return known | (layout.sizes if layout else {})
