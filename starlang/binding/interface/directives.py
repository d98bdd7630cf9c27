"""Parse a program's `{$...}` directives into its `Interface`."""

from collections.abc import Hashable
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from starlang.base.errors import InputError, did_you_mean, unknown_choice
from starlang.binding.interface.code_directives import (
    CodeReader,
    MalformedError,
    choose,
    split_words,
)
from starlang.binding.interface.conventions import (
    DISTANCES,
    GRAPH_OFFERS,
    GRAPH_TABLES,
    ROUTE,
    SOURCE,
    TARGET,
    TRANSPOSE,
    Convention,
    find_parameter,
)
from starlang.binding.interface.declarations import PROBLEMS, USES_OF_UNITS, WEIGHT_KINDS, Interface
from starlang.binding.interface.graph_parameters import graph_offers
from starlang.binding.request import Request
from starlang.lang.operations import SLICE, TABLE
from starlang.lang.source import Diagnostic, SourceError
from starlang.lang.syntax import Directive
from starlang.lang.tree import CheckedProgram, Procedure, Role

if TYPE_CHECKING:
    from starlang.base.bounds import Bound

_JOINS = ("min", "max", "or")
_PRODUCTS = ("plus", "max", "min", "times", "and", "other")
_RESULTS = (*PROBLEMS, "predecessors")
_VERTICES_NEEDED = {"values": [SOURCE], "branching": [SOURCE], "path": [SOURCE, TARGET]}
_ARC_SETS = ("forest", "branching")
_SAMPLE_FLAGS = (
    "--graph",
    "--source",
    "--target",
    "--set",
    "--data",
    "--bind",
    "--code",
    "--missing",
)
_USAGES = {
    "graph": "{$graph matrix} or {$graph arcs undirected}",
    "weights": "{$weights signed}",
    "algebra": "{$algebra min plus}",
    "result": "{$result D all-pairs}",
    "sample": "{$sample --graph FILE} or {$sample --set NAME=VALUE}",
    "default": "{$default limit=24 first=1994-01-01}",
    "pes": "{$pes 64}",
    "units": "{$units sum}",
    "code": "{$code Price signed} or {$code limit, most like Price}",
    "rows": "{$rows Keys, Sums count}",
    "fail": "{$fail Cycle these vertices form a cycle}",
}
# A unit's other directives speak of its own entry, and not of the program that uses it.
_INHERITED = ("weights", "algebra")


def interface_of(program: CheckedProgram, request: Request | None = None) -> Interface:
    """The program's interface, as the request's `--layout`, `--bind` and `--code` amend it.

    Raises a source error for every faulty directive. With an `--entry`, a name that it lacks is
    taken to be another procedure's.
    """
    request = request or Request("")
    sources = tuple(each is None for each in (request.entry, request.graph, request.data))
    asked = sources, request.layout, tuple(request.settings), repr((request.bind, request.codes))
    # A program that is run again and again reads its directives once.
    known = _interfaces(program.entry)
    if asked not in known:
        reader = _Reader(program, request)
        for unit in program.units:
            for directive in unit.directives:
                reader.read(directive, own=unit is program.units[0])
        known[asked] = reader.finish()
    return known[asked]


@lru_cache(maxsize=8)
def _interfaces(entry: Procedure) -> dict[Hashable, Interface]:
    return {}


class _Reader:
    def __init__(self, program: CheckedProgram, request: Request) -> None:
        self.entry, self.request = program.entry, request
        self.chosen_entry = request.entry is not None
        if request.layout not in (None, *GRAPH_TABLES):
            raise unknown_choice("layout", str(request.layout), GRAPH_TABLES)
        stated = [
            d.argument.lower().split() for d in program.units[0].directives if d.name == "graph"
        ]
        layouts = [request.layout, *(words[0] for words in stated if words), "matrix"]
        self.layout = next(str(name) for name in layouts if name in GRAPH_TABLES)
        self.graph_offers = graph_offers(self.entry, self.layout, request)
        self.code_reader = CodeReader(self.entry, self.chosen_entry)
        self.pes: Bound | None = None
        self.errors: list[Diagnostic] = []
        self.seen: dict[str, Directive] = {}
        self.words: dict[str, list[str]] = {}
        self.results: dict[str, str] = {}
        self.sample: Request | None = None

    def read(self, directive: Directive, *, own: bool) -> None:
        name = directive.name
        try:
            choose("directive", name, _USAGES)
            if own or name in _INHERITED:
                self._take(directive)
        except MalformedError as fault:
            message, help = (*fault.args, f"write, for example, {_USAGES.get(name)}")[:2]
            self.errors.append(Diagnostic(directive.span, message, help))

    def _take(self, directive: Directive) -> None:
        name, words = directive.name, directive.argument.lower().split()
        earlier = self.seen.setdefault(name, directive)
        may_repeat = name in ("result", "code", "rows", "fail", "default", "units")
        if not may_repeat and earlier.argument.split() != directive.argument.split():
            message = f"this contradicts {earlier.span.text}"
            raise MalformedError(message, f"that is at {earlier.span.place}")
        match name, words:
            case "graph", [layout, *rest] if len(rest) <= 2:
                choose("layout", layout, GRAPH_TABLES)
                for word in rest:
                    choose("option", word, ["undirected", "changing"])
            case "weights", [kind]:
                choose("kind of weights", kind, WEIGHT_KINDS)
            case "algebra", [join, product]:
                choose("join", join, _JOINS)
                choose("product", product, _PRODUCTS)
            case "result", [_, kind]:
                self._result(directive.argument.split()[0], choose("result", kind, _RESULTS))
            case "sample", [_, *_]:
                self.sample = _sample(directive.argument)
            case "pes", _:
                self.pes = self.code_reader.pes(directive.argument)
            case "code", _:
                self.code_reader.code(directive.argument)
            case "rows", _:
                self.code_reader.choose_rows(directive.argument)
            case "default", _:
                self.code_reader.default(directive.argument)
            case "units", [use]:
                choose("use of units", use, USES_OF_UNITS)
            case "fail", _:
                self.code_reader.fail(directive.argument)
            case _:
                raise MalformedError(f"this is not a complete {{${name}}} directive")
        self.words[name] = words

    def _result(self, name: str, kind: str) -> None:
        parameter = find_parameter(self.entry, name)
        if parameter is None or parameter.role is not Role.REFERENCE:
            if self.chosen_entry:
                return
            outputs = [p.name for p in self.entry.parameters if p.role is Role.REFERENCE]
            help = did_you_mean(name, outputs) or f"it has: {', '.join(outputs) or 'none'}"
            raise MalformedError(f"{self.entry.name} has no var parameter '{name}'", help)
        if parameter.type is not TABLE and not (kind in _ARC_SETS and parameter.type is SLICE):
            message = f"{name} is {parameter.type.noun}, and this result is a table"
            raise MalformedError(message, f"declare it as 'var {name}: table'")
        if lacking := self._lacks(kind):
            help = f"give {self.entry.name} the parameters {', '.join(lacking)}: integer"
            raise MalformedError("this result is about a vertex that the entry is not told", help)
        kinds = {*self.results, kind} - {"predecessors"}
        if kind in self.results or (len(kinds) > 1 and kinds != {"values", "path"}):
            message = f"the program already has its result, {' and '.join(self.results.values())}"
            raise MalformedError(message, "--raw shows every other output")
        self.results[kind] = parameter.name

    def finish(self) -> Interface:
        has_own_graph = self.sample is not None and self.sample.graph is not None
        written, *options = self.words.get("graph", ["matrix" * has_own_graph])
        layout = self.layout
        [weights] = self.words.get("weights", ["unsigned"])
        joins, product = WEIGHT_KINDS[weights]
        join, product = self.words.get("algebra", [joins[0], product])
        takes_graph = {table.name for table in GRAPH_TABLES[layout]} <= {
            *self.graph_offers.values()
        }
        if self.request.graph is not None:
            takes_graph |= TRANSPOSE.name in self.graph_offers.values()
        if not self.errors:
            self._check_together(layout, weights, join, takes_graph)
        if self.errors:
            raise SourceError(self.errors)
        self.code_reader.override(self.request.codes or {})
        return Interface(
            self.entry,
            self.pes,
            layout,
            "undirected" in options,
            weights,
            join,
            product,
            "algebra" in self.words,
            self.results or self._paper_results(),
            self.sample,
            takes_graph,
            "graph" in self.words or self.request.layout is not None,
            written,
            self.graph_offers,
            self.code_reader.codes,
            self.code_reader.rows,
            "changing" in options and not self.chosen_entry,
            self.code_reader.failures,
            self.code_reader.defaults,
        )

    def _check_together(self, layout: str, weights: str, join: str, takes_graph: bool) -> None:
        def refuse(name: str, message: str, help: str) -> None:
            if name not in self.seen:
                raise InputError(f"--layout {layout} does not suit {self.entry.name}: {message}")
            self.errors.append(Diagnostic(self.seen[name].span, message, help))

        is_overridden = self.chosen_entry or self.request.layout or self.request.bind
        if "graph" in self.seen and not takes_graph and not is_overridden:
            tables = [table.name for table in GRAPH_TABLES[layout]]
            help = f"give it the parameters {', '.join(tables)}: table"
            refuse("graph", f"{self.entry.name} has nowhere to take this graph", help)
        if join not in WEIGHT_KINDS[weights][0]:
            fitting = " or ".join(k for k, (joins, _) in WEIGHT_KINDS.items() if join in joins)
            message = f"the join '{join}' does not go with {weights} weights"
            refuse("algebra", message, f"declare {{$weights KIND}}, where KIND is {fitting}")
        if layout == "adjacency" and (weights, join) != ("unsigned", "min"):
            refuse("graph", "an adjacency matrix has no weights", "write {$graph matrix}")
        if set(self.results) == {"predecessors"}:
            help = "declare the values too, as in {$result D values}"
            refuse("result", "predecessors go with values", help)
        if "changing" in self.words.get("graph", ()) and not self.chosen_entry:
            tables = [table.name for table in GRAPH_OFFERS[layout] if table.types == (TABLE,)]
            kept = {
                offer for each, offer in self.graph_offers.items() if each.role is Role.REFERENCE
            }
            if not kept.issuperset(tables):
                help = f"declare {', '.join(tables)} with 'var'"
                refuse("graph", f"{self.entry.name} does not give the changed graph back", help)
        for kind in filter(self.results.get, _ARC_SETS):
            wanted = SLICE if layout == "arcs" else TABLE
            if not Convention(self.results[kind], (wanted,)).of(self.entry):
                message = f"in the {layout} layout a {kind} is {wanted.noun}"
                refuse("result", message, f"declare {self.results[kind]} as one")

    def _paper_results(self) -> dict[str, str]:
        """As in the Dijkstra paper, D holds distances and RES a path."""
        names = {"all-pairs" if self._lacks("values") else "values": DISTANCES}
        if not self._lacks("path"):
            names["path"] = ROUTE
        found = {kind: name.of(self.entry) for kind, name in names.items()}
        return {kind: p.name for kind, p in found.items() if p and p.role is Role.REFERENCE}

    def _lacks(self, kind: str) -> list[str]:
        """Which of the source and the target this result needs and the entry does not take."""
        ends = _VERTICES_NEEDED.get(kind, [])
        return [end.name for end in ends if end.name not in self.graph_offers.values()]


def _sample(text: str) -> Request:
    words = split_words(text, "sample")
    options: dict[str, Any] = {}
    pairs: dict[str, dict[str, str]] = {"--set": {}, "--bind": {}, "--code": {}}
    for flag, value in zip(words[::2], [*words[1::2], ""], strict=False):
        choose("flag for a sample", flag, _SAMPLE_FLAGS)
        name, _, setting = value.partition("=")
        if not (name and setting if flag in pairs else value):
            raise MalformedError(f"{flag} lacks its value")
        if flag in pairs:
            pairs[flag][name] = setting
        else:
            options[flag.removeprefix("--")] = value
    if {"source", "target"} & {*options} and "graph" not in options:
        raise MalformedError("a sample with a source or a target needs a --graph")
    return Request(
        "", inputs=pairs["--set"], bind=pairs["--bind"], codes=pairs["--code"], **options
    )
