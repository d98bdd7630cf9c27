"""Tell the user what each parameter was given, and what is on offer for one that was not."""

from collections.abc import Callable, Mapping, Sequence

from starlang.base.errors import InputError, did_you_mean
from starlang.base.feedback import note
from starlang.base.numbers import unscale
from starlang.base.text import counted
from starlang.binding.advice import EXAMPLES
from starlang.binding.conventions import ABOUT_WEIGHTS, FIELD_WIDTH, MATRIX, OTHER_WIDTH
from starlang.binding.graph.layout import Layout
from starlang.binding.graph.offers import offers_of
from starlang.binding.sources import Supply
from starlang.engines.job import Value
from starlang.lang import tree
from starlang.lang.operations import ARRAY, INTEGER, SLICE, TABLE, WORD, Op
from starlang.lang.tree import Variable
from starlang.results.codes import Code

_NUMERIC = (INTEGER, WORD, TABLE, ARRAY)
_MOST_COMPARED = 1000


def on_offer(supply: Supply, layout: Layout | None) -> Callable[[list[Variable]], str]:
    def advice(missing: list[Variable]) -> str:
        flags = " ".join(f"--set {each.name}={_example(supply, each)}" for each in missing)
        help = f"give values as in {flags}"
        if supply.records is not None:
            from starlang.binding.columns import headings_of

            help += f", or use --bind PARAM=NAME: {supply.records.name} offers n and the columns "
            help += headings_of(supply.records)
        if layout:
            help += ", and" if supply.records is not None else ", or use --bind PARAM=NAME:"
            help += f" the graph offers {', '.join(offers_of(layout.interface.layout))}"
        elif MATRIX.of(supply.entry) in missing or supply.interface.takes_graph:
            help += ", or a graph with --graph FILE"
        if supply.records is None and any(
            each.type is not SLICE and supply.takes_a_column(each) for each in missing
        ):
            help += ", or records with --data FILE"
        return help

    return advice


def _example(supply: Supply, parameter: Variable) -> str:
    if parameter.name not in supply.interface.codes:
        return EXAMPLES[parameter.type]
    if supply.family(parameter).kind in ("text", "image"):
        return "@FILE"
    return "VALUE" if parameter.type in (INTEGER, WORD) else "[3,5]"


def give_account(
    supply: Supply,
    layout: Layout | None,
    codes: Mapping[str, Code],
    inputs: Mapping[str, Value],
    in_full: bool,
) -> None:
    lines = []
    for parameter in supply.entry.parameters if in_full else ():
        if source := _source(supply, parameter, inputs):
            code, held = codes.get(parameter.name), ""
            if code and parameter.type in (INTEGER, ARRAY) and code.kind == "unsigned":
                held = f" × {10**code.decimals:,}" * bool(code.decimals)
            elif code:
                held = f", as {_described(code)}"
            lines.append(f"\n  {parameter.name}: {source}{held}")
    if lines:
        note(f"{supply.entry.name} is given{''.join(lines)}")
    _note_raw_numbers(supply, layout, codes)
    _note_new_categories(supply)
    _note_joined_fields(supply)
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
        if not (names and head and head.rows) or parameter.type not in (WORD, INTEGER):
            continue
        known = {name for column in head.columns for name in column.categories}
        if new := [name for name in names if name not in known]:
            advice = did_you_mean(new[0], sorted(known)[:_MOST_COMPARED]) or ""
            model = supply.family(parameter).head
            note(f"{parameter.name} is '{new[0]}', which no row of {model} is. {advice}".rstrip())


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


def _source(supply: Supply, parameter: Variable, inputs: Mapping[str, Value]) -> str | None:
    if parameter in supply.quantities:
        quantity = supply.quantities[parameter]
        if quantity.origin != f"--set {parameter.name}":
            return quantity.origin
        count, fields = quantity.rows, len(quantity.columns)
        if parameter.type in (INTEGER, WORD):
            return "its value"
        return counted(count, "value") if fields == 1 else f"{counted(count, 'row')} of {fields}"
    if parameter in supply.from_graph:
        return f"the graph's {supply.from_graph[parameter]}"
    value = inputs.get(parameter.name)
    if value is None:
        return None
    return (
        str(value).lower()
        if isinstance(value, int)
        else f"its {'items' if isinstance(value, list) else 'bits'}"
    )


def _described(code: Code) -> str:
    what = code.kind
    if code.kind == "category":
        what = f"one of {len(code.labels or ()):,} categories"
    elif code.kind == "date":
        what = f"days since {Code('date').read(-code.offset).tolist()[0]}"
    elif code.picture:
        what = f"an image of {code.picture[1]:,} × {code.picture[0]:,}"
    what += f" × {10**code.decimals:,}" if code.decimals else ""
    what += f" + {code.offset:,}" if code.kind == "ordered" and code.offset else ""
    return f"{what} in {counted(code.bits, 'bit')}"


def scale_of_weights(layout: Layout | None) -> int:
    """The power of ten by which the entry's weights are multiplied."""
    if layout is None or not ABOUT_WEIGHTS & {*layout.interface.takers.values()}:
        return 0
    return layout.graph.decimals if layout.code.decimals == layout.graph.decimals else 0


def _note_raw_numbers(supply: Supply, layout: Layout | None, codes: Mapping[str, Code]) -> None:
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
                f"{parameter.name} has no code, and {name} is held as {_described(code)}. "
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
