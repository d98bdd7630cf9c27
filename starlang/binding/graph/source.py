"""A graph as a source of inputs: which options apply to it, and what it offers."""

import os
from collections.abc import Mapping
from typing import Any

from starlang.base.errors import InputError
from starlang.base.feedback import note
from starlang.base.numbers import whole_number
from starlang.binding.conventions import (
    ARC_COUNT,
    FIELD_WIDTH,
    GRAPH_TABLES,
    INFINITY,
    SOURCE,
    TARGET,
    UNIT,
    VERTEX_COUNT,
    find_parameter,
)
from starlang.binding.graph.layout import Layout, Question, lay_out
from starlang.binding.graph.weights import Overrides
from starlang.binding.interface import Interface
from starlang.binding.request import EVERY_SOURCE, Request
from starlang.engines.job import Value
from starlang.graphs.graph import Graph
from starlang.graphs.read import read_graph
from starlang.lang.limits import MAX_BITS_WIDTH, MAX_PES
from starlang.lang.operations import INTEGER, TABLE, WORD
from starlang.lang.tree import Procedure, Role, Variable
from starlang.machine.bits import word_of

_VERTEX_FLAGS = {SOURCE: "--source", TARGET: "--target"}


def refuse_graph_options(request: Request, entry: Procedure) -> None:
    """For a run that has no graph."""
    for end, vertex in ((SOURCE, request.source), (TARGET, request.target)):
        if vertex is not None and vertex is not False:
            instead = f", or give the row with --set {end.name}=N" if end.of(entry) else ""
            raise _about_a_graph(_VERTEX_FLAGS[end], instead)
    for keyword in request.reading_options():
        raise _about_a_graph(f"--{keyword.replace('_', '-')}")


def _about_a_graph(flag: str, instead: str = "") -> InputError:
    return InputError(f"{flag} is about a graph. Give one with --graph FILE{instead}.")


def graph_layout(
    request: Request, interface: Interface, overrides: Overrides, budget: int
) -> Layout:
    graph = read_graph(request.graph, request, budget)
    return lay_out(graph, interface, _question(request, graph, interface), overrides, budget)


def refuse_what_does_not_apply(request: Request, interface: Interface) -> None:
    entry, problem = interface.entry, interface.problem
    if not interface.takes_graph:
        tables = ", ".join(table.name for table in GRAPH_TABLES[interface.layout])
        raise InputError(
            f"--graph does not apply: {entry.name} has no parameter '{tables}: table' to hold it"
        )
    if request.algebra is not None and not interface.states_algebra:
        raise InputError(
            f"the algebra {os.fspath(request.algebra)} must say how a graph is laid out for it, "
            "with directives such as {$algebra min plus} and {$weights signed}"
        )
    target, has_values = TARGET.of(entry), problem in ("all-pairs", "single-source")
    if request.source is not None and not SOURCE.of(entry) and problem != "all-pairs":
        raise InputError(f"--source does not apply: {entry.name} has no parameter 's: integer'")
    if request.target is not None and not target and not has_values:
        raise InputError(f"--target does not apply: {entry.name} has no parameter 'f: integer'")
    if request.target is None and target and target.role is Role.VALUE:
        raise InputError(f"{entry.name} needs a vertex to go to. Give one with --target V.")
    if str(request.source) == EVERY_SOURCE and not has_values:
        raise InputError(
            f"--source all does not apply: {entry.name} gives no value for each vertex"
        )


def split_settings(
    settings: Mapping[str, Any], interface: Interface
) -> tuple[Overrides, dict[str, Any]]:
    """What `--set` says of the layout, and what it gives to other parameters."""
    offered = [FIELD_WIDTH, INFINITY, UNIT, VERTEX_COUNT, SOURCE, TARGET]
    offered += GRAPH_TABLES[interface.layout] + [ARC_COUNT] * (interface.layout == "arcs")
    roles = {convention.of(interface.entry): convention for convention in offered}
    unclaimed = {FIELD_WIDTH.name: FIELD_WIDTH, INFINITY.name: INFINITY}
    overrides, others = Overrides(), {}
    for name, raw in settings.items():
        parameter = find_parameter(interface.entry, name)
        role = roles.get(parameter) if parameter else unclaimed.get(name)
        if role is None or (parameter and _is_output(parameter)):
            others[name] = raw
        elif role is FIELD_WIDTH:
            overrides = overrides._replace(r=whole_number(raw, "--set r", 1, MAX_BITS_WIDTH))
        elif role is INFINITY:
            as_bits = isinstance(raw, str) and not (parameter and parameter.type is INTEGER)
            overrides = _with_inf(overrides, raw, as_bits=as_bits)
        else:
            flag = _VERTEX_FLAGS.get(role)
            why = f"name the vertex with {flag}" if flag else "the graph fills it"
            raise InputError(f"--set {name} does not apply to a run on a graph: {why}")
    return overrides, others


def _is_output(parameter: Variable) -> bool:
    """A `var` table may still take the graph, to work on it in place."""
    return parameter.role is Role.REFERENCE and parameter.type is not TABLE


def _with_inf(overrides: Overrides, raw: Any, *, as_bits: bool) -> Overrides:
    if not as_bits:
        return overrides._replace(inf=whole_number(raw, "--set inf", 0, 1 << 1000))
    digits = "".join(raw.split()).strip("'")
    if not digits or digits.strip("01") or len(digits) > MAX_BITS_WIDTH:
        raise InputError(f"--set inf must be a word, as in inf=11001, not '{raw[:40]}'")
    return overrides._replace(inf=int(digits, 2), inf_length=len(digits))


def _question(request: Request, graph: Graph, interface: Interface) -> Question:
    source = target = None
    if str(request.source) == EVERY_SOURCE:
        if EVERY_SOURCE in graph.vertices:
            note("--source all means every vertex, and not just the one named 'all'")
    elif request.source is not None:
        source = graph.find_vertex(request.source, "source")
    elif interface.problem != "all-pairs" and SOURCE.of(interface.entry):
        source = 0
    if request.target is not None:
        target = graph.find_vertex(request.target, "target")
    return Question(source, target)


def require_pes(layout: Layout, asked: int | None) -> None:
    stated = layout.interface.pes if asked is None else whole_number(asked, "--pes", 1, MAX_PES)
    if stated not in (None, layout.pes):
        what = f"{{$pes {stated}}}" if asked is None else f"--pes {stated}"
        row = "vertex" if layout.arcs is None else "arc, and at least one for each vertex"
        raise InputError(
            f"{what} does not suit {layout.graph.origin}: its layout takes exactly "
            f"{layout.pes:,} PEs, one for each {row}. A spare row would pass for part of the graph."
        )


def offered_inputs(layout: Layout) -> dict[str, Value]:
    inputs: dict[str, Value] = {}
    for convention, offer in layout.offers.items():
        parameter = convention.of(layout.interface.entry)
        if parameter is None or _is_output(parameter):
            continue
        if not isinstance(offer, int):
            inputs[parameter.name] = offer
        elif parameter.type is WORD:
            inputs[parameter.name] = word_of(offer, layout.code.r)
        else:
            inputs[parameter.name] = whole_number(offer, f"{convention.name}, as an integer,")
    return inputs
