"""Notes on inputs that are allowed, but that may not be what the user meant."""

from collections.abc import Mapping, Sequence

from starlang.base.errors import InputError, did_you_mean
from starlang.base.feedback import note
from starlang.base.numbers import unscale
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.inputs.match_parameters import Supply
from starlang.binding.interface.conventions import ABOUT_WEIGHTS, FIELD_WIDTH, OTHER_WIDTH
from starlang.binding.notes.input_summary import described
from starlang.binding.notes.sign_warnings import note_misfits
from starlang.lang import tree
from starlang.lang.operations import ARRAY, INTEGER, SLICE, TABLE, WORD, Op
from starlang.lang.tree import Variable
from starlang.machine.packed import PackedTable
from starlang.results.codes import Code

_NUMERIC = (INTEGER, WORD, TABLE, ARRAY)
_MOST_COMPARED = 1000


def give_cautions(supply: Supply, layout: GraphLayout | None, codes: Mapping[str, Code]) -> None:
    _note_raw_numbers(supply, layout, codes)
    _note_new_categories(supply)
    _note_joined_fields(supply)
    _note_rows_not_skipped(supply)
    note_misfits(supply, codes)
    if (
        layout
        and supply.interface.changes_graph
        and not supply.interface.undirected
        and not layout.graph.directed
    ):
        note(
            f"warning: {supply.entry.name} takes each edge as two arcs, and changes one arc at a "
            "time. To change an edge, change it both ways."
        )
    if layout and layout.arcs is None and supply.records is not None:
        _note_other_order(supply, layout.graph.vertices)


def _note_new_categories(supply: Supply) -> None:
    """One that no record has is allowed, but is more often a slip."""
    for parameter, quantity in supply.quantities.items():
        head = supply.head_of(parameter)
        names = [name for column in quantity.columns for name in column.categories]
        is_listed = parameter not in supply.from_records and len(quantity.headings) == 1
        is_single = parameter.type in (WORD, INTEGER)
        if not (names and head and head.rows and (is_single or is_listed)) or head is quantity:
            continue
        known = {name for column in head.columns for name in column.categories}
        model = supply.family(parameter).head
        if is_listed and quantity.headings[0] in known:
            note(
                f"warning: '{quantity.headings[0]}' is read as the heading of {parameter.name}, "
                f"though it is in {model} too. If it is a value, put a heading above it."
            )
        if is_single and (new := [name for name in names if name not in known]):
            advice = did_you_mean(new[0], sorted(known)[:_MOST_COMPARED]) or ""
            note(f"{parameter.name} is '{new[0]}', which no row of {model} is. {advice}".rstrip())


def _note_rows_not_skipped(supply: Supply) -> None:
    """An input with a row for each record no longer lines up with those that are left."""
    if supply.records is None or supply.kept is None:
        return
    heights = {
        p: each.rows for p, each in supply.quantities.items() if p.type not in (WORD, INTEGER)
    }
    for parameter, value in supply.ready.items():
        if parameter.type in (SLICE, TABLE, ARRAY) and not isinstance(value, int):
            heights[parameter] = value.rows if isinstance(value, PackedTable) else len(value)
    for parameter, height in heights.items():
        if height == len(supply.records) and parameter not in supply.from_records:
            note(
                f"warning: {parameter.name} has {height:,} rows, as {supply.records.name} has, but "
                "none of its own is skipped. If they belong to the records, make it their column."
            )


def _note_joined_fields(supply: Supply) -> None:
    """Fields can be compared and copied as one row, but it takes r to reckon with them."""
    if FIELD_WIDTH.of(supply.entry) or OTHER_WIDTH.of(supply.entry) or supply.width:
        return
    counted_in = {supply.family(each) for each in supply.entry.slots if each.type is INTEGER}
    for parameter, quantity in supply.quantities.items():
        family, fields = supply.family(parameter), len(quantity.columns)
        is_number = family.stated_kind in ("unsigned", "signed", "ordered") or family in counted_in
        if fields > 1 and is_number and family.head == parameter.name:
            note(
                f"warning: {parameter.name} has {fields:,} fields, and {supply.entry.name} takes "
                "no r to part them by. It reads each row as one number."
            )


def _note_other_order(supply: Supply, vertices: Sequence[str]) -> None:
    """Records about vertices share the PEs with them, by position and not by name."""
    records = supply.records
    assert records is not None
    is_named = any(supply.family(each).kind == "vertex" for each in supply.from_records)
    if is_named or not supply.from_records or len(records) != len(vertices):
        return
    try:
        first = records.labels(0)
    except InputError:
        return  # A column that is not in use is not judged.
    if first.missing is None and {*first.categories} == {*vertices}:
        in_use = first.values if supply.kept is None else first.values[supply.kept]
        if [first.categories[at] for at in in_use] != [*vertices]:
            note(
                f"warning: column '{records.headings[0]}' of {records.name} names the vertices, "
                "but its rows are not in the graph's order. A PE holds the record and the vertex "
                "of its own number, whatever their names."
            )


def scale_of_weights(layout: GraphLayout | None) -> int:
    """The power of ten by which the entry's weights are multiplied."""
    if layout is None or not ABOUT_WEIGHTS & {*layout.interface.takers.values()}:
        return 0
    return layout.graph.decimals if layout.code.decimals == layout.graph.decimals else 0


def _note_raw_numbers(
    supply: Supply, layout: GraphLayout | None, codes: Mapping[str, Code]
) -> None:
    raw = [
        p for p in (*supply.ready, *supply.quantities) if p.name not in codes and p.type in _NUMERIC
    ]
    if layout and (decimals := scale_of_weights(layout)):
        for parameter in raw:
            value = supply.ready.get(parameter)
            meaning = (
                f"{value} means {unscale(value, decimals)}"
                if isinstance(value, int)
                else "it is not"
            )
            note(
                f"{parameter.name} has no code, and the weights are scaled by {10**decimals:,} "
                f"(r = {layout.code.r}, inf = {layout.code.inf}): beside them, {meaning}. "
                f"If it is a weight, write {{$code {parameter.name} weight}}."
            )
        return
    scaled = [p for p in supply.quantities if (c := codes.get(p.name)) and (c.decimals or c.offset)]
    for parameter in raw if scaled else ():
        if parameter.type is WORD or _becomes_a_word(parameter):
            name, code = scaled[0].name, codes[scaled[0].name]
            note(
                f"{parameter.name} has no code, and {name} is held as {described(code)}. "
                f"To compare the two, write {{$code {parameter.name} like {name}}}."
            )


def _becomes_a_word(parameter: Variable) -> bool:
    return any(
        isinstance(node, tree.Apply)
        and node.op is Op.BITS
        and isinstance(first := node.operands[0], tree.Read)
        and first.variable is parameter
        # A word that is only as wide as itself is compared with no table.
        and all(getattr(n, "variable", None) is not parameter for n in tree.walk(node.operands[1]))
        for node in parameter.owner.nodes
    )
