"""An entry's inputs from a graph: which options apply, and which parameters are filled."""

import os
from collections.abc import Callable
from typing import Any, NamedTuple

from starlang.base.numbers import whole_number
from starlang.engines.job import Value
from starlang.errors import InputError, unknown_choice
from starlang.feedback import note
from starlang.files import bundled
from starlang.graphs.graph import Graph
from starlang.graphs.layouts.codes import NegativeArcError, Overrides
from starlang.graphs.layouts.declaration import TABLES, Declaration, declaration_of, parameter_named
from starlang.graphs.layouts.layout import Layout, Question, TooLargeError, lay_out
from starlang.graphs.read import ReadOptions, read_graph
from starlang.lang.limits import MAX_BITS_WIDTH
from starlang.lang.loading import PathLike, load_program, star_files
from starlang.lang.operations import INTEGER, TABLE, WORD
from starlang.lang.tree import CheckedProgram, Procedure, Role, Variable
from starlang.machine.bits import word_of
from starlang.runner.inputs import choose_pes, find_parameter, parse_inputs

EVERY_SOURCE = "all"
_VERTEX_FLAGS = {"s": "--source", "f": "--target"}


class GraphCall(NamedTuple):
    """The keywords of `run` that bear on a graph."""

    graph: Any
    source: object
    target: object
    reading: dict[str, Any]
    inputs: dict[str, Any]
    pes: int | None
    algebra: PathLike | None


def refuse_graph_options(call: GraphCall, entry: Procedure) -> None:
    """For a run that has no graph."""
    for keyword in call.reading:
        if keyword not in ReadOptions.__annotations__:
            raise unknown_choice("keyword", keyword, ReadOptions.__annotations__)
    for keyword, value in {"source": call.source, "target": call.target, **call.reading}.items():
        if value is not None and value is not False:
            flag = f"--{keyword.replace('_', '-')}"
            names = [name for name in _VERTEX_FLAGS if _VERTEX_FLAGS[name] == flag]
            takes = names and parameter_named(entry, names[0], INTEGER)
            instead = f", or give the row with --set {names[0]}=N" if takes else ""
            raise InputError(f"{flag} is about a graph. Give one with --graph FILE{instead}.")


def load_graph(
    call: GraphCall, program: CheckedProgram, declaration: Declaration, budget: int
) -> tuple[Layout, dict[str, Value]]:
    """The graph's layout, and the entry's inputs from it and from `--set`."""
    entry = program.entry
    _refuse_what_does_not_apply(call, entry, declaration)
    overrides, others = _split_inputs(call, entry, declaration)
    given = parse_inputs(entry, others, budget)
    graph = read_graph(call.graph, max_memory=budget, **call.reading)
    question = _question(call, graph, entry, declaration)
    try:
        layout = lay_out(graph, declaration, question, overrides, budget)
    except NegativeArcError as error:
        instead = _instead(declaration, lambda other: other.weights == "signed")
        raise InputError(f"{error} {instead}".rstrip()) from None
    except TooLargeError as error:
        instead = _instead(declaration, lambda other: other.layout == "arcs" != declaration.layout)
        if instead:
            instead += " For a sparse graph, a list of arcs is far smaller than a matrix."
        elif declaration.problem == "all-pairs" or str(call.source) == EVERY_SOURCE:
            instead = "Run a single-source program instead, for each --source that you need."
        else:
            instead = "`starlang solve` keeps no bit tables, and may need less."
        raise InputError(f"{error} {instead}") from None
    _require_pes(call, program, layout)
    return layout, _filled(entry, layout) | given


def _refuse_what_does_not_apply(call: GraphCall, entry: Procedure, declared: Declaration) -> None:
    if not declared.takes_graph:
        tables = ", ".join(TABLES[declared.layout])
        raise InputError(
            f"--graph does not apply: {entry.name} has no parameter '{tables}: table' to hold it"
        )
    if call.algebra is not None and not declared.states_algebra:
        raise InputError(
            f"the algebra {os.fspath(call.algebra)} must say how a graph is laid out for it, "
            "with directives such as {$algebra min plus} and {$weights signed}"
        )
    problem = declared.problem
    has_source, has_target = (parameter_named(entry, name, INTEGER) for name in _VERTEX_FLAGS)
    if call.source is not None and not has_source and problem != "all-pairs":
        raise InputError(f"--source does not apply: {entry.name} has no parameter 's: integer'")
    if call.target is not None and not has_target and problem not in ("all-pairs", "single-source"):
        raise InputError(f"--target does not apply: {entry.name} has no parameter 'f: integer'")
    if call.target is None and has_target and has_target.role is Role.VALUE:
        raise InputError(f"{entry.name} needs a vertex to go to. Give one with --target V.")
    if str(call.source) == EVERY_SOURCE and problem not in ("all-pairs", "single-source"):
        raise InputError(
            f"--source all does not apply: {entry.name} gives no value for each vertex"
        )


def _split_inputs(
    call: GraphCall, entry: Procedure, declaration: Declaration
) -> tuple[Overrides, dict[str, Any]]:
    """What `--set` says of the layout, and what it gives to other parameters."""
    types = {"r": [INTEGER], "inf": [WORD, INTEGER], "one": [WORD]}
    types |= {name: [INTEGER] for name in ("nsfm" if declaration.layout == "arcs" else "nsf")}
    types |= {name: [TABLE] for name in TABLES[declaration.layout]}
    roles = {parameter_named(entry, name, *types[name]): name for name in types}
    overrides, others = Overrides(), {}
    for name, raw in call.inputs.items():
        parameter = find_parameter(entry, name)
        role = roles.get(parameter) if parameter else name if name in ("r", "inf") else None
        if role is None or (parameter and _is_output(parameter)):
            others[name] = raw
        elif role == "r":
            overrides = overrides._replace(r=whole_number(raw, "--set r", 1, MAX_BITS_WIDTH))
        elif role == "inf":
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


def _question(call: GraphCall, graph: Graph, entry: Procedure, declared: Declaration) -> Question:
    source = target = None
    if str(call.source) == EVERY_SOURCE:
        if EVERY_SOURCE in graph.vertices:
            note("--source all means every vertex, and not just the one named 'all'")
    elif call.source is not None:
        source = graph.find_vertex(call.source, "source")
    elif declared.problem != "all-pairs" and parameter_named(entry, "s", INTEGER):
        source = 0
    if call.target is not None:
        target = graph.find_vertex(call.target, "target")
    return Question(source, target)


def _require_pes(call: GraphCall, program: CheckedProgram, layout: Layout) -> None:
    stated = call.pes is not None or any(each.name == "pes" for each in program.directives)
    if stated and (asked := choose_pes(program, {}, call.pes)) != layout.pes:
        what = f"--pes {asked}" if call.pes is not None else f"{{$pes {asked}}}"
        row = "vertex" if layout.arcs is None else "arc, and at least one for each vertex"
        raise InputError(
            f"{what} does not suit {layout.graph.origin}: its layout takes exactly "
            f"{layout.pes:,} PEs, one for each {row}. A spare row would pass for part of the graph."
        )


def _filled(entry: Procedure, layout: Layout) -> dict[str, Value]:
    inputs: dict[str, Value] = {}
    for name, table in layout.tables.items():
        if parameter := parameter_named(entry, name, TABLE):
            inputs[parameter.name] = table
    for name, number in ({"s": 1} | layout.numbers | layout.words).items():
        types = [WORD] if name == "one" else [WORD, INTEGER] if name == "inf" else [INTEGER]
        parameter = parameter_named(entry, name, *types)
        if parameter is None or _is_output(parameter):
            continue
        if parameter.type is WORD:
            inputs[parameter.name] = word_of(number, layout.code.r)
        else:
            inputs[parameter.name] = whole_number(number, f"{name}, as an integer,")
    return inputs


def _instead(declaration: Declaration, suits: Callable[[Declaration], bool]) -> str:
    """A sentence that offers the bundled programs which answer the same question and suit."""
    problem = "single-source" if declaration.problem in (None, "path") else declaration.problem
    quantities = {declaration.quantity, "distance"}
    names = []
    for path in star_files(bundled("programs")).values():
        other = declaration_of(load_program(path))
        if other.problem == problem and other.quantity in quantities and suits(other):
            names.append(path.name)
    return f"Use {' or '.join(names)} instead." if names else ""
