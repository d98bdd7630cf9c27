"""Fill in a request from the program's `{$sample}`, if it gives no data of its own."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from starlang.base.feedback import listening, note
from starlang.base.memory import memory_budget
from starlang.binding.interface.conventions import FIELD_WIDTH, find_parameter
from starlang.binding.interface.declarations import Interface
from starlang.binding.request import Request
from starlang.graphs.options import Reading
from starlang.graphs.read import read_graph
from starlang.lang.operations import ARRAY, TABLE
from starlang.lang.tree import Variable


def with_sample(request: Request, folder: Path, interface: Interface) -> Request:
    """The request, completed by the sample unless it has data of its own."""
    entry, written = interface.entry, interface.sample
    if written is None or request.graph is not None:
        return request
    if request.data is not None and not written.graph:
        return request
    given = [find_parameter(entry, name) for name in request.settings]
    if any(each and _is_the_data(each, interface) for each in given):
        return request
    names = (*written.settings, *(written.bind or ()))
    wanted = {name: find_parameter(entry, name) for name in names if name != FIELD_WIDTH.name}
    if None in wanted.values() or (written.graph and not interface.takes_graph):
        return request
    given += [find_parameter(entry, name) for name in request.bind or ()]

    def still_open(flags: Mapping[str, Any] | None) -> dict[str, Any]:
        return {
            name: value
            for name, value in (flags or {}).items()
            if name not in request.settings and (name not in wanted or wanted[name] not in given)
        }

    sample = written.beside(folder)
    inputs = still_open(sample.inputs)
    shown = [f"--set {name}={written.settings[name]}" for name in inputs]
    coded = [find_parameter(entry, name) for name in request.codes or ()]
    codes = {
        p: kind for p, kind in (sample.codes or {}).items() if find_parameter(entry, p) not in coded
    }
    shown += [f"--code {name}={kind}" for name, kind in codes.items()]
    codes |= request.codes or {}
    request = replace(request, inputs={**inputs, **request.settings}, codes=codes)
    has_columns = any(each and each.type is ARRAY for each in given)
    if sample.data and request.data is None and not has_columns:
        bind = still_open(sample.bind)
        shown[:0] = [f"--data {written.data}", *(f"--bind {p}={name}" for p, name in bind.items())]
        missing = sample.missing if request.missing is None else request.missing
        bind |= request.bind or {}
        request = replace(request, data=sample.data, bind=bind, missing=missing)
    if shown and (sample.data or not sample.graph):
        note(f"running on the sample: {' '.join(shown)}")
    if sample.graph is None:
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


def _is_the_data(parameter: Variable, interface: Interface) -> bool:
    """Whether it is the main input: any table, but for a later one with a code, as a pattern."""
    first = next((each for each in interface.entry.parameters if each.type is TABLE), None)
    return parameter is first or (parameter.type is TABLE and parameter.name not in interface.codes)
