"""Warn of inputs that are allowed, but may not be what the user meant."""

from collections.abc import Mapping, Sequence

from starlang.base.errors import InputError, did_you_mean
from starlang.base.feedback import note
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.interface.conventions import FIELD_WIDTH, OTHER_WIDTH
from starlang.binding.notes.data_flow import uses_in
from starlang.binding.notes.unit_warnings import note_unscaled_inputs
from starlang.lang.depth import any_depth
from starlang.lang.operations import ARRAY, INTEGER, SLICE, TABLE, WORD
from starlang.lang.tree import Variable
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code, CodeKind

_NUMBERS = (CodeKind.UNSIGNED, CodeKind.SIGNED, CodeKind.ORDERED)
_MOST_COMPARED = 1000


def warn_of_inputs(
    matched: MatchedInputs, layout: GraphLayout | None, codes: Mapping[str, Code]
) -> None:
    note_unscaled_inputs(matched, layout, codes)
    _note_new_categories(matched)
    _note_joined_fields(matched)
    _note_rows_not_skipped(matched)
    _note_short_operands(matched)
    _note_misread_codes(matched, codes)
    interface = matched.interface
    if layout and interface.changes_graph and not (interface.undirected or layout.graph.directed):
        note(
            f"warning: {matched.entry.name} takes each edge as two arcs, and changes one arc at a "
            "time. To change an edge, change it both ways."
        )
    if layout and layout.arcs is None and matched.records is not None:
        _note_other_order(matched, layout.graph.vertices)


@any_depth  # Once here is cheaper than for each operand.
def _note_misread_codes(matched: MatchedInputs, codes: Mapping[str, Code]) -> None:
    """Give one warning for each input that is used in a way that its code does not suit."""
    if not codes:
        return
    from starlang.binding.notes.sign_warnings import sign_warning
    from starlang.binding.notes.unit_mismatches import call_mismatches, expression_mismatches

    uses = uses_in(matched.entry)
    warnings: dict[str, str] = {}
    mismatches = list(expression_mismatches(uses, codes))
    for use in uses:
        mismatches += call_mismatches(use, codes, matched.values)
        for operand in use.operands:
            name = operand.input.name if operand.input else ""
            if name in codes and (text := sign_warning(use, operand, codes[name], matched)):
                warnings.setdefault(name, text)
    for culprit, problem, cure in mismatches:
        warnings.setdefault(culprit, f"{problem} {cure}")
    for text in warnings.values():
        note(f"warning: {text}")


def _note_new_categories(matched: MatchedInputs) -> None:
    """Name a category that no record has. It is allowed, but is more often a slip."""
    for parameter, given in matched.values.items():
        head = matched.head_of(parameter)
        names = [name for column in given.columns for name in column.categories]
        is_listed = parameter not in matched.from_records and len(given.headings) == 1
        is_single = parameter.type in (WORD, INTEGER)
        if not (names and head and head.rows and (is_single or is_listed)) or head is given:
            continue
        known = {name for column in head.columns for name in column.categories}
        model = matched.group(parameter).head
        if is_listed and given.headings[0] in known:
            note(
                f"warning: '{given.headings[0]}' is read as the heading of {parameter.name}, "
                f"though it is in {model} too. If it is a value, put a heading above it."
            )
        if is_single and (new := [name for name in names if name not in known]):
            advice = did_you_mean(new[0], sorted(known)[:_MOST_COMPARED]) or ""
            note(f"{parameter.name} is '{new[0]}', which no row of {model} is. {advice}".rstrip())


def _heights(matched: MatchedInputs) -> dict[Variable, int]:
    heights = {p: each.rows for p, each in matched.values.items() if p.type not in (WORD, INTEGER)}
    for parameter, value in matched.literals.items():
        if parameter.type in (SLICE, TABLE, ARRAY) and not isinstance(value, int):
            heights[parameter] = value.rows if isinstance(value, PackedTable) else len(value)
    return heights


def _note_short_operands(matched: MatchedInputs) -> None:
    """Warn where an operator is given two input tables, and one has fewer rows."""
    rows = {p: height for p, height in _heights(matched).items() if p.type is TABLE}
    for use in uses_in(matched.entry) if len({*rows.values()}) > 1 else ():
        tables = {rows[each.input]: each.input.name for each in use.operands if each.input in rows}
        if use.is_expression and len(tables) > 1:
            few, many = sorted(tables)
            note(
                f"warning: in {use.name}, {tables[many]} has {many:,} rows and {tables[few]} only "
                f"{few:,}, so the rest count as 0. A word or an integer stands in every row."
            )
            return


def _note_rows_not_skipped(matched: MatchedInputs) -> None:
    """Warn of an input that had a row for each record, before some records were skipped."""
    if matched.records is None or matched.kept is None:
        return
    for parameter, height in _heights(matched).items():
        if height == len(matched.records) and parameter not in matched.from_records:
            note(
                f"warning: {parameter.name} has {height:,} rows, as {matched.records.name} has, "
                "but none of its own is skipped. If they belong to the records, make it their "
                "column."
            )


def _note_joined_fields(matched: MatchedInputs) -> None:
    """Warn of a table of several numeric fields, if the entry has no r to part them by."""
    if FIELD_WIDTH.of(matched.entry) or OTHER_WIDTH.of(matched.entry) or matched.stated_r:
        return
    counted_in = {matched.group(each) for each in matched.entry.slots if each.type is INTEGER}
    for parameter, given in matched.values.items():
        group, fields = matched.group(parameter), len(given.columns)
        is_number = group.kind in _NUMBERS or group in counted_in
        if fields > 1 and is_number and group.head == parameter.name:
            note(
                f"warning: {parameter.name} has {fields:,} fields, and {matched.entry.name} takes "
                "no r to part them by. It reads each row as one number."
            )


def _note_other_order(matched: MatchedInputs, vertices: Sequence[str]) -> None:
    """Warn of records that name the graph's vertices in another order than the graph's."""
    records = matched.records
    assert records is not None
    is_named = any(matched.kind(each) is CodeKind.VERTEX for each in matched.from_records)
    if is_named or not matched.from_records or len(records) != len(vertices):
        return
    try:
        first = records.labels(0)
    except InputError:
        return  # A column that is not in use is not judged.
    if first.missing is None and {*first.categories} == {*vertices}:
        in_use = first.values if matched.kept is None else first.values[matched.kept]
        if [first.categories[at] for at in in_use] != [*vertices]:
            note(
                f"warning: column '{records.headings[0]}' of {records.name} names the vertices, "
                "but its rows are not in the graph's order. A PE holds the record and the vertex "
                "of its own number, whatever their names."
            )
