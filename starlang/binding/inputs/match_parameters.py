"""Decide what fills each parameter: `--set`, then `--bind`, the graph, or a column of its name."""

from collections.abc import Mapping
from typing import Any

from starlang.base.errors import InputError
from starlang.base.numbers import whole_number
from starlang.binding.inputs.match_headings import columns_for, columns_named
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.inputs.missing_inputs import unknown_input
from starlang.binding.interface import conventions
from starlang.binding.interface.conventions import FIELD_WIDTH, OTHER_WIDTH
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.graph_parameters import bound_names, is_output, offers_of
from starlang.binding.request import Request
from starlang.lang.names import find_name
from starlang.lang.operations import INTEGER, TABLE
from starlang.lang.tree import Role, Variable

SIZES = ("n", "r", "width", "height")
"""What an integer may be given, once the other inputs are known."""


def match_parameters(
    request: Request, interface: Interface, settings: Mapping[str, Any], budget: int
) -> MatchedInputs:
    """Read `--data` and these `--set` values, and say what each parameter gets."""
    matched = MatchedInputs(interface, request.graph is not None, budget)
    if request.data is not None:
        from starlang.binding.inputs import record_columns

        matched.records = record_columns.open_records(request, matched)
    elif request.skip_incomplete or request.sheet is not None or request.missing is not None:
        flag = "sheet" if request.missing is None else "missing"
        flag = "skip-incomplete" if request.skip_incomplete else flag
        raise InputError(f"--{flag} is about records. Give them with --data FILE.")
    given = _match_settings(matched, settings)
    columns = _match_others(matched, request, given)
    filled = {*given, *columns, *matched.from_graph}
    for parameter, value in interface.defaults.items():
        if parameter not in filled:
            given[parameter] = matched.defaults[parameter] = value
            matched.sizes.pop(parameter, None)
    # The head of a group comes first: its content says how the others are to be read.
    for parameter in sorted([*given, *columns], key=lambda p: matched.group(p).head != p.name):
        if parameter in given:
            from starlang.binding.inputs.parse_set_flag import set_parameter

            set_parameter(matched, parameter, given[parameter])
        else:
            record_columns.take_columns(matched, parameter, columns[parameter])
    if matched.records is not None:
        record_columns.keep_complete_records(matched, request.skip_incomplete)
        record_columns.warn_if_unused(matched)
    return matched


def _match_settings(matched: MatchedInputs, settings: Mapping[str, Any]) -> dict[Variable, Any]:
    given: dict[Variable, Any] = {}
    for name, raw in settings.items():
        parameter = conventions.find_parameter(matched.entry, name)
        if conventions.is_the_width(matched.entry, name):
            matched.stated_r = whole_number(raw, f"--set {name}")
        elif parameter is None:
            raise unknown_input(matched.entry, name)
        elif parameter in given:
            raise InputError(f"--set gives {parameter.name} twice")
        else:
            given[parameter] = raw
    return given


def _match_others(
    matched: MatchedInputs, request: Request, given: Mapping[Variable, Any]
) -> dict[Variable, list[int]]:
    """Record the parameters that take a size or the graph, and return those that take columns."""
    entry, records = matched.entry, matched.records
    bound, columns = bound_names(entry, request), {}
    offers = matched.interface.graph_offers if request.graph is not None else {}
    for parameter in entry.parameters:
        names = bound.get(parameter)
        if parameter in given and names:
            raise InputError(f"--set and --bind both give {parameter.name}")
        if parameter in offers and (names or not is_output(parameter)):
            matched.from_graph[parameter] = offers[parameter]
        elif names and parameter.type is INTEGER and names[0] in SIZES:
            matched.sizes[parameter] = names[0]
        elif names:
            columns[parameter] = _bound_columns(matched, parameter, names, request)
        elif parameter in given:
            continue
        elif parameter.role is not Role.VALUE:
            if parameter is FIELD_WIDTH.of(entry) and request.graph is None:
                matched.sizes[parameter] = FIELD_WIDTH.name
        elif parameter.type is INTEGER:
            is_h = parameter is OTHER_WIDTH.of(entry) and not FIELD_WIDTH.of(entry)
            if size := FIELD_WIDTH.name if is_h else find_name(parameter.name, SIZES):
                matched.sizes[parameter] = size
        elif records is not None and matched.takes_a_column(parameter):
            found = columns_for(records, parameter, parameter.name)
            columns |= {parameter: found} if found else {}
    return columns


def _bound_columns(
    matched: MatchedInputs, parameter: Variable, names: list[str], request: Request
) -> list[int]:
    flag, layout = f"--bind {parameter.name}={','.join(names)}", matched.interface.layout
    if matched.records is None and request.graph is None:
        raise InputError(f"{flag} needs a source of that name. Give --data FILE or --graph FILE.")
    if matched.records is None:
        raise InputError(f"{flag}: the layout {layout} offers only {', '.join(offers_of(layout))}")
    if not matched.takes_a_column(parameter):
        raise InputError(
            f"{flag}: a column fills a table or an array of numbers, dates or categories. "
            f"Give this one with --set {parameter.name}=VALUE."
        )
    columns = columns_named(matched.records, parameter, names)
    if len(columns) > 1 and parameter.type is not TABLE:
        raise InputError(f"{flag}: only a table takes several columns")
    return columns
