"""Check and read the flags about a graph: `--source`, `--target`, `--pes`, `--set r` and inf."""

import os
import re
from collections.abc import Mapping
from typing import Any

from starlang.base.errors import InputError
from starlang.base.feedback import note
from starlang.base.numbers import whole_number
from starlang.binding.graph.layout import GraphLayout, Question
from starlang.binding.graph.weight_codes import Overrides
from starlang.binding.interface import conventions
from starlang.binding.interface.conventions import FIELD_WIDTH, INFINITY, SOURCE, TARGET
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.graph_parameters import is_output
from starlang.binding.request import EVERY_SOURCE, Request
from starlang.graphs.graph import Graph
from starlang.lang.limits import MAX_BITS_WIDTH, MAX_PES
from starlang.lang.operations import INTEGER
from starlang.lang.tree import Procedure, Role

_VERTEX_FLAGS = {SOURCE.name: "--source", TARGET.name: "--target"}


def refuse_without_graph(request: Request, entry: Procedure) -> None:
    """Refuse any flag about a graph, in a run that has none."""
    for end, vertex in ((SOURCE, request.source), (TARGET, request.target)):
        if vertex is not None and vertex is not False:
            instead = f", or give the row with --set {end.name}=N" if end.of(entry) else ""
            raise _about_a_graph(_VERTEX_FLAGS[end.name], instead)
    if request.layout is not None:
        raise _about_a_graph("--layout")
    for keyword in request.reading_options():
        if keyword != "encoding" or request.data is None:
            raise _about_a_graph(f"--{keyword.replace('_', '-')}")


def _about_a_graph(flag: str, instead: str = "") -> InputError:
    return InputError(f"{flag} is about a graph. Give one with --graph FILE{instead}.")


def check_against_program(request: Request, interface: Interface) -> None:
    """Refuse a graph, or a flag about it, that the program has no use for."""
    entry, problem = interface.entry, interface.problem
    if not interface.takes_graph:
        tables = ", ".join(table.name for table in conventions.GRAPH_TABLES[interface.layout])
        advice = f"Give it to a table of another name with --bind NAME={tables.split(',')[0]}."
        for layout, wanted in conventions.GRAPH_TABLES.items():
            if all(table.of(entry) for table in wanted):
                advice = f"Its parameters suit --layout {layout}."
                break
        raise InputError(
            f"--graph does not apply: {entry.name} has no parameter '{tables}: table' to hold it. "
            f"{advice}"
        )
    if not interface.states_layout and not interface.takes(FIELD_WIDTH, INFINITY):
        note(
            f"warning: {entry.name} is given a matrix of weights, but takes neither r nor inf to "
            "read it by. For a bit in each cell give --layout adjacency, and else --layout matrix."
        )
    if request.layout and interface.own_layout not in ("", interface.layout) and not request.entry:
        note(
            f"warning: {entry.name} is written for the layout {interface.own_layout}, so its "
            f"answer in the layout {interface.layout} may be wrong"
        )
    if request.algebra is not None and not interface.states_algebra:
        raise InputError(
            f"the algebra {os.fspath(request.algebra)} must say how a graph is laid out for it, "
            "with directives such as {$algebra min plus} and {$weights signed}"
        )
    has_values = problem in ("all-pairs", "single-source")
    targets = [each for each, offer in interface.graph_offers.items() if offer == TARGET.name]
    if request.source is not None and not interface.takes(SOURCE) and problem != "all-pairs":
        raise InputError(f"--source does not apply: {entry.name} has no parameter 's: integer'")
    if request.target is not None and not targets and not has_values:
        raise InputError(f"--target does not apply: {entry.name} has no parameter 'f: integer'")
    if request.target is None and any(each.role is Role.VALUE for each in targets):
        raise InputError(f"{entry.name} needs a vertex to go to. Give one with --target V.")
    if str(request.source) == EVERY_SOURCE and not has_values:
        raise InputError(
            f"--source all does not apply: {entry.name} gives no value for each vertex"
        )


def split_settings(
    settings: Mapping[str, Any], interface: Interface
) -> tuple[Overrides, dict[str, Any]]:
    """Split `--set` into the graph's r and inf, and the values of other parameters."""
    overrides, others = Overrides(), {}
    for name, raw in settings.items():
        parameter = conventions.find_parameter(interface.entry, name)
        role = name if name in (FIELD_WIDTH.name, INFINITY.name) else None
        if parameter and not conventions.is_the_width(interface.entry, name):
            role = None if is_output(parameter) else interface.graph_offers.get(parameter)
        if role is None:
            others[name] = raw
        elif role == FIELD_WIDTH.name:
            overrides = overrides._replace(r=whole_number(raw, "--set r", 1, MAX_BITS_WIDTH))
        elif role == INFINITY.name:
            as_bits = isinstance(raw, str) and not (parameter and parameter.type is INTEGER)
            overrides = _with_inf(overrides, raw, as_bits=as_bits)
        else:
            flag = _VERTEX_FLAGS.get(role)
            why = f"name the vertex with {flag}" if flag else "the graph fills it"
            raise InputError(f"--set {name} does not apply to a run on a graph: {why}")
    return overrides, others


def _with_inf(overrides: Overrides, raw: Any, *, as_bits: bool) -> Overrides:
    if as_bits and (in_brackets := re.fullmatch(r"\s*\[(.*)\]\s*", raw)):
        raw, as_bits = in_brackets[1].strip(), False
    if not as_bits:
        return overrides._replace(inf=whole_number(raw, "--set inf", 0, 1 << 1000))
    digits = "".join(raw.split()).strip("'")
    if not digits or digits.strip("01") or len(digits) > MAX_BITS_WIDTH:
        raise InputError(f"--set inf must be a word, as in inf=11001 or inf=[25], not '{raw[:40]}'")
    return overrides._replace(inf=int(digits, 2), inf_length=len(digits))


def question_of(request: Request, graph: Graph, interface: Interface) -> Question:
    source = target = None
    if str(request.source) == EVERY_SOURCE:
        if EVERY_SOURCE in graph.vertices:
            note("--source all means every vertex, and not just the one named 'all'")
    elif request.source is not None:
        source = graph.find_vertex(request.source, "source")
    elif interface.problem != "all-pairs" and interface.takes(SOURCE):
        source = 0
    if request.target is not None:
        target = graph.find_vertex(request.target, "target")
    return Question(source, target)


def require_pes(layout: GraphLayout, asked: int | None) -> None:
    stated, fixed = None, layout.interface.pes
    if asked is not None:
        stated = whole_number(asked, "--pes", 1, MAX_PES)
    elif fixed and not fixed.names:
        stated = int(fixed.value({}))
    # A program that works out its PEs knows of the spare rows.
    takes_spares = fixed and fixed.names and (stated or 0) > layout.pes
    if stated not in (None, layout.pes) and not takes_spares:
        what = f"{{$pes {stated}}}" if asked is None else f"--pes {stated}"
        row = "vertex" if layout.arcs is None else "arc, and at least one for each vertex"
        raise InputError(
            f"{what} does not suit {layout.graph.origin}: its layout takes exactly "
            f"{layout.pes:,} PEs, one for each {row}. A spare row would pass for part of the graph."
        )
