"""A session's machine, and the variables that its graph and its records give it."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

from starlang.base.errors import InputError, StarError
from starlang.base.feedback import collecting_notes, listening, note
from starlang.base.memory import memory_budget
from starlang.base.options import flag
from starlang.binding.bind import Binding
from starlang.binding.request import MissingTexts, Request
from starlang.data.kinds import ColumnKind
from starlang.data.records import read_records
from starlang.graphs.options import GraphFile, MaxMemory, Reading
from starlang.lang.names import find_name
from starlang.lang.program import Program
from starlang.lang.stop import KEYWORDS
from starlang.results.codes import CodeKind
from starlang.results.readout import RowNames
from starlang.runner.run import prepare
from starlang.tools.repl.state import Held, require_room

_WEIGHTED = {"n": "integer", "s": "integer", "r": "integer", "inf": "word"}
_FROM_GRAPH = {
    "matrix": {"T": "table", **_WEIGHTED},
    "adjacency": {"T": "table", "n": "integer", "s": "integer"},
    "arcs": {"LEFT": "table", "RIGHT": "table", "WEIGHT": "table", "m": "integer", **_WEIGHTED},
}


@dataclass(frozen=True, kw_only=True)
class MachineFlags(Reading):
    pes: Annotated[int | None, flag("--pes", "P", "The number of processing elements.")] = None
    data: Annotated[str | None, flag("--data", "FILE", "Records: a table for each column.")] = None
    skip_incomplete: Annotated[
        bool, flag("--skip-incomplete", None, "Leave out records that lack a cell.")
    ] = False
    codes: Annotated[
        Mapping[str, str] | None, flag("--code", "NAME=KIND", "The code of a column's table.")
    ] = None
    missing: MissingTexts = None
    graph: GraphFile = None
    layout: Annotated[
        str | None, flag("--layout", "NAME", "The graph's tables: matrix, adjacency or arcs.")
    ] = None
    engine: Annotated[str, flag("--engine", "NAME", "auto, interp or native.")] = "auto"
    max_steps: Annotated[int | None, flag("--max-steps", "N", "For each entry.")] = None
    max_memory: MaxMemory = None


class Machine:
    """Binds a procedure that asks for everything on offer."""

    def __init__(self, flags: MachineFlags) -> None:
        if "-" in (flags.graph, flags.data):
            raise InputError("the REPL reads standard input itself. Give the name of a file.")
        self.flags, self._directives, self._columns = flags, "", dict[str, list[str]]()
        self._types = dict(_FROM_GRAPH.get(flags.layout or "matrix", {})) if flags.graph else {}
        self.rows_set = 0
        """The most that `:set` has given a table. Rows of zeros below them are not shown."""
        self._records = None
        if flags.data is not None:
            budget = memory_budget(flags.max_memory)
            self._records = read_records(flags.data, max_memory=budget, missing=flags.missing)
            self._types.setdefault("n", "integer")
            require_room(len(self._types) + len(self._records.headings))
            for index in range(len(self._records.headings)):
                self._offer_column(index)
        with listening(None), collecting_notes() as notes:
            self.binding = binding = prepare(self._request())
        for text in notes:
            note(text.replace("_ is given", "the variables are"))
        self._codes, self._set = dict(binding.codes), dict[str, tuple[str, str]]()
        """What `like` may name, and the type and text of those of them that `:set` made."""
        self.variables = {
            name: Held(
                type,
                binding.job.inputs[name],
                binding.codes.get(name) if type != "integer" else None,
            )
            for name, type in self._types.items()
        }

    def _offer_column(self, index: int) -> None:
        assert self._records is not None
        headings = self._records.headings
        name = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", headings[index])).strip("_")
        name = name if name.isidentifier() else f"C{name or index + 1}"
        while name.upper() in KEYWORDS or find_name(name, self._types):
            name += "_"
        codes = self.flags.codes or {}
        is_names = codes.get(find_name(name, codes) or "", "").lower() == CodeKind.CATEGORY
        try:
            column = self._records.labels(index) if is_names else self._records.column(index)
        except StarError as error:
            return note(f"a column is left out: {error}")
        if column.missing is not None and not self.flags.skip_incomplete:
            lacking = f"column '{headings[index]}' lacks cells, and is left out"
            return note(f"{lacking}. --skip-incomplete leaves out those records instead.")
        if column.infinite is not None:
            return note(f"column '{headings[index]}' has an infinite value, and is left out")
        number = str(index + 1)
        self._types[name] = "table"
        self._columns[name] = [headings[index] if number in headings else number]
        if column.kind is ColumnKind.NUMBER and column.least < 0:
            self._directives += f"{{$code {name} ordered}}\n"
        return None

    def _request(self, directive: str = "", **more: str) -> Request:
        parameters = "; ".join(f"{name}: {type}" for name, type in (self._types | more).items())
        program = Program(f"{self._directives}{directive}procedure _({parameters}); begin end")
        options: dict[str, Any] = vars(self.flags) | {"data": self._records}
        options["missing"] = self.flags.missing if self._records is None else None
        return Request(program, **options, bind=self._columns or None)

    def parsed(self, name: str, type: str, text: str) -> Held:
        """A value as `--set` reads it for a parameter of this type."""
        binding = _bound(self._request_alone({name: (type, text)}), name)
        if code := binding.codes.get(name):
            self._set[name], self._codes[name] = (type, text), code
            if code.is_scaled or code.labels:
                note(f"{name} is held as {code.description}")
        elif self._set.pop(name, None):
            del self._codes[name]
        return Held(type, binding.job.inputs[name], code)

    def parsed_like(self, table: str, type: str, text: str) -> Held:
        """A value in the code of one of the first variables, or of one that was set."""
        name = find_name(table, self._codes)
        if name is None:
            coded = ", ".join(self._codes) or "none, without --data or --graph"
            raise InputError(f"'{table}' has no code. Those that have one are: {coded}.")
        is_quoted, code = re.fullmatch(r"""(['"]).*\1""", text), self._codes[name]
        if is_quoted and (code.kind.is_named or code.kind in (CodeKind.TEXT, CodeKind.DATE)):
            text = text[1:-1]
        like = f"{{$code _value like {name}}}\n"
        if name in self._set:
            request = self._request_alone({name: self._set[name], "_value": (type, text)}, like)
        else:
            request = replace(self._request(like, _value=type), inputs={"_value": text})
        binding = _bound(request, "_value")
        if binding.codes[name] != code:
            raise InputError(
                f"the code of {name} cannot hold {text}, and a session keeps its codes"
            )
        return Held(type, binding.job.inputs["_value"], binding.codes["_value"])

    def _request_alone(self, given: dict[str, tuple[str, str]], directive: str = "") -> Request:
        """For parameters of these types and texts, without the graph and the records."""
        parameters = "; ".join(f"{name}: {type}" for name, (type, _) in given.items())
        return Request(
            Program(f"{directive}procedure _({parameters}); begin end"),
            inputs={name: text for name, (_, text) in given.items()},
            pes=self.binding.job.pes,
            max_memory=self.flags.max_memory,
        )

    @property
    def row_names(self) -> RowNames:
        layout, kept = self.binding.layout, self.binding.kept
        if layout and layout.arcs is None and self._records is None:
            return RowNames("vertex", layout.graph.vertices, len(layout.graph))
        return (
            RowNames() if kept is None else RowNames("record", kept + 1, len(self._records or ()))
        )


def _bound(request: Request, name: str) -> Binding:
    """Without notes, and with errors that speak of `:set`."""
    try:
        with listening(None):
            return prepare(request)
    except StarError as error:
        raise InputError(str(error).replace(f"--set {name}", ":set")) from None
