"""The input on which a program runs when it is given none."""

from dataclasses import replace
from pathlib import Path

from starlang.base.feedback import listening, note
from starlang.base.memory import memory_budget
from starlang.binding.conventions import FIELD_WIDTH, find_parameter
from starlang.binding.interface import Interface
from starlang.binding.request import Request
from starlang.graphs.options import Reading
from starlang.graphs.read import read_graph
from starlang.lang.operations import TABLE


def with_sample(request: Request, folder: Path, interface: Interface) -> Request:
    """The request, completed by the sample unless it has a graph or a table of its own."""
    given = [find_parameter(interface.entry, name) for name in request.settings]
    written = interface.sample
    if written is None or request.graph is not None or any(p and p.type is TABLE for p in given):
        return request
    names = [name for name in written.settings if name != FIELD_WIDTH.name]
    wanted = {name: find_parameter(interface.entry, name) for name in names}
    if None in wanted.values() or (written.graph and not interface.takes_graph):
        return request
    sample = written.beside(folder)
    inputs = {
        name: value
        for name, value in sample.settings.items()
        if name not in request.settings and (name not in wanted or wanted[name] not in given)
    }
    request = replace(request, inputs={**inputs, **request.settings})
    if sample.graph is None:
        if inputs:
            shown = " ".join(f"--set {name}={written.settings[name]}" for name in inputs)
            note(f"running on the sample: {shown}")
        return request
    with listening(None):
        graph = read_graph(sample.graph, request, memory_budget(None))
    note(f"running on the sample, {Path(sample.graph).name}; give your own graph with --graph FILE")
    return replace(
        request,
        **vars(Reading()),
        graph=replace(graph, origin=Path(sample.graph).name),
        source=sample.source if request.source is None else request.source,
        target=sample.target if request.target is None else request.target,
    )
