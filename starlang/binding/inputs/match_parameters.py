"""Find each parameter its source: `--set`, then `--bind`, the graph, and a column of its name."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from starlang.base.errors import InputError
from starlang.base.feedback import note
from starlang.base.numbers import whole_number
from starlang.binding.inputs.errors import unknown_input
from starlang.binding.interface.code_groups import CodeGroup, code_groups_of
from starlang.binding.interface.conventions import (
    FIELD_WIDTH,
    OTHER_WIDTH,
    find_parameter,
    is_the_width,
)
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.graph_parameters import bindings, is_output, offers_of
from starlang.binding.request import Request
from starlang.engines.job import Value
from starlang.lang.names import find_name
from starlang.lang.operations import ARRAY, INTEGER, SLICE, TABLE
from starlang.lang.tree import Role, Variable

if TYPE_CHECKING:
    from starlang.binding.inputs.values import InputValues
    from starlang.data.records import Records

SIZES = ("n", "r", "width", "height")
"""What an integer may be given, once the other inputs are known."""


class Supply:
    """What each parameter is to be given."""

    def __init__(
        self, request: Request, interface: Interface, settings: Mapping[str, Any], budget: int
    ) -> None:
        self.interface, self.entry, self.budget = interface, interface.entry, budget
        self.families = code_groups_of(interface, request.graph is not None)
        self.ready: dict[Variable, Value] = {}
        """Bits and integers, as they were written."""
        self.quantities: dict[Variable, InputValues] = {}
        self.from_graph: dict[Variable, str] = {}
        self.sizes: dict[Variable, str] = {}
        self.width: int | None = None
        """The r that was set."""
        self.records: Records | None = None
        self.kept: Any = None
        """The index of each record that is used, if any is skipped."""
        self.from_records: list[Variable] = []
        if request.data is not None:
            from starlang.data.records import read_records

            is_alone = request.graph is None  # Or --encoding is the graph's.
            self.records = read_records(
                request.data,
                sheet=request.sheet,
                encoding=request.encoding if is_alone else None,
                max_memory=budget,
                has_encoding_flag=is_alone,
            )
        elif request.skip_incomplete or request.sheet is not None:
            flag = "skip-incomplete" if request.skip_incomplete else "sheet"
            raise InputError(f"--{flag} is about records. Give them with --data FILE.")
        given = self._settings(settings)
        columns = self._match(request, given)
        # The head of a family comes first: its content says how the others are to be read.
        for parameter in sorted([*given, *columns], key=lambda each: not self._heads(each)):
            if parameter in given:
                self._set(parameter, given[parameter])
            else:
                self._take(parameter, columns[parameter])
        if self.records is not None:
            self._complete(self.records, request.skip_incomplete)

    def family(self, parameter: Variable) -> CodeGroup:
        return self.families.get(parameter.name) or CodeGroup(None, parameter.name)

    @property
    def record_count(self) -> int | None:
        if self.records is None:
            return None
        return len(self.records if self.kept is None else self.kept)

    def head_of(self, parameter: Variable) -> "InputValues | None":
        """The values of the parameter that this one is like, once they are read."""
        head = find_parameter(self.entry, self.family(parameter).head)
        return self.quantities.get(head) if head else None

    def _heads(self, parameter: Variable) -> bool:
        return self.family(parameter).head == parameter.name

    def _settings(self, settings: Mapping[str, Any]) -> dict[Variable, Any]:
        given: dict[Variable, Any] = {}
        for name, raw in settings.items():
            parameter = find_parameter(self.entry, name)
            if is_the_width(self.entry, name):
                self.width = whole_number(raw, f"--set {name}")
            elif parameter is None:
                raise unknown_input(self.entry, name)
            elif parameter in given:
                raise InputError(f"--set gives {parameter.name} twice")
            else:
                given[parameter] = raw
        return given

    def _match(self, request: Request, given: Mapping[Variable, Any]) -> dict[Variable, list[int]]:
        """Note what the graph and the sizes fill, and give what the columns do."""
        bound, columns = bindings(self.entry, request), {}
        takers = self.interface.takers if request.graph is not None else {}
        for parameter in self.entry.parameters:
            names = bound.get(parameter)
            if parameter in given and names:
                raise InputError(f"--set and --bind both give {parameter.name}")
            if parameter in takers and (names or not is_output(parameter)):
                self.from_graph[parameter] = takers[parameter]
            elif names and parameter.type is INTEGER and names[0] in SIZES:
                self.sizes[parameter] = names[0]
            elif names:
                columns[parameter] = self._bound(parameter, names, request)
            elif parameter in given:
                continue
            elif parameter.role is not Role.VALUE:
                if parameter is FIELD_WIDTH.of(self.entry) and request.graph is None:
                    self.sizes[parameter] = FIELD_WIDTH.name
            elif parameter.type is INTEGER:
                is_h = parameter is OTHER_WIDTH.of(self.entry) and not FIELD_WIDTH.of(self.entry)
                if size := FIELD_WIDTH.name if is_h else find_name(parameter.name, SIZES):
                    self.sizes[parameter] = size
            elif self.records is not None and self.takes_a_column(parameter):
                from starlang.binding.inputs.match_headings import column_for

                if (column := column_for(self.records, parameter)) is not None:
                    columns[parameter] = [column]
        return columns

    def takes_a_column(self, parameter: Variable) -> bool:
        kind = self.family(parameter).kind
        return parameter.type in (TABLE, ARRAY, SLICE) and kind not in ("text", "image")

    def _bound(self, parameter: Variable, names: list[str], request: Request) -> list[int]:
        flag = f"--bind {parameter.name}={','.join(names)}"
        if self.records is None and request.graph is None:
            raise InputError(
                f"{flag} needs a source of that name. Give --data FILE or --graph FILE."
            )
        if self.records is None:
            offers = ", ".join(offers_of(self.interface.layout))
            raise InputError(f"{flag}: the layout {self.interface.layout} offers only {offers}")
        if not self.takes_a_column(parameter):
            raise InputError(
                f"{flag}: a column fills a table or an array of numbers, dates or categories. "
                f"Give this one with --set {parameter.name}=VALUE."
            )
        from starlang.binding.inputs.match_headings import columns_named

        columns = columns_named(self.records, parameter, names)
        if len(columns) > 1 and parameter.type is not TABLE:
            raise InputError(f"{flag}: only a table takes several columns")
        return columns

    def _known_of(self, parameter: Variable) -> tuple[str | None, int | None]:
        """The kind and the number of fields of its code, as far as what is read so far tells."""
        family = self.family(parameter)
        if head := self.head_of(parameter):
            content = head.columns[0].kind if head.rows else None
            return family.stated_kind or content, len(head.columns)
        return family.stated_kind, 1 if family.kind in ("vertex", "weight", "record") else None

    def _set(self, parameter: Variable, raw: Any) -> None:
        from starlang.binding.inputs.parse_bits import as_written, is_in_terms
        from starlang.binding.inputs.table_files import Numbers
        from starlang.binding.inputs.values import InputValues

        is_coded = parameter.name in self.interface.codes
        if isinstance(raw, InputValues):  # scale makes these up.
            self.quantities[parameter] = raw
        elif is_coded or is_in_terms(parameter, raw, parameter.name in self.families):
            from starlang.binding.inputs.parse_values import in_terms

            quantity = in_terms(parameter, raw, *self._known_of(parameter), self.budget)
            head = self.head_of(parameter)
            self.quantities[parameter] = (
                quantity.in_order_of(head, f"--set {parameter.name}") if head else quantity
            )
        elif isinstance(value := as_written(parameter, raw, self.budget), Numbers):
            self.quantities[parameter] = value.as_quantity()
        else:
            self.ready[parameter] = value

    def _take(self, parameter: Variable, columns: list[int]) -> None:
        from starlang.binding.inputs.match_headings import quantity_of

        assert self.records is not None
        as_text = self._known_of(parameter)[0] in ("category", "vertex")
        if not as_text and self.family(parameter).kind == "comparable":
            # The fields share a code, and only that of categories holds a word beside a year.
            as_text = len({self.records.column(at).kind == "category" for at in columns}) > 1
        self.quantities[parameter] = quantity_of(self.records, tuple(columns), as_text)
        self.from_records.append(parameter)

    def _complete(self, records: "Records", skip: bool) -> None:
        from starlang.binding.inputs.match_headings import complete_records

        used = {parameter: self.quantities[parameter] for parameter in self.from_records}
        complete, self.kept = complete_records(records, used, skip)
        self.quantities.update(complete)
        filled = {*self.ready, *self.quantities, *self.from_graph, *self.sizes}
        if not used and all(p in filled or p.role is not Role.VALUE for p in self.entry.parameters):
            note(f"warning: no parameter of {self.entry.name} takes a column of {records.name}")
