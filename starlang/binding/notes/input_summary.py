"""Tell the user what each parameter was given, and what is on offer for one that was not."""

from collections.abc import Callable, Mapping

from starlang.base.feedback import note
from starlang.base.text import counted
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.inputs.errors import EXAMPLES
from starlang.binding.inputs.match_parameters import Supply
from starlang.binding.interface.conventions import MATRIX
from starlang.binding.interface.graph_parameters import offers_of
from starlang.engines.job import Value
from starlang.lang.operations import ARRAY, INTEGER, SLICE, WORD
from starlang.lang.tree import Variable
from starlang.results.codes import Code


def on_offer(supply: Supply, layout: GraphLayout | None) -> Callable[[list[Variable]], str]:
    def advice(missing: list[Variable]) -> str:
        flags = " ".join(f"--set {each.name}={_example(supply, each)}" for each in missing)
        help = f"give values as in {flags}"
        if supply.records is not None:
            from starlang.binding.inputs.match_headings import headings_of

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


def give_account(supply: Supply, codes: Mapping[str, Code], inputs: Mapping[str, Value]) -> None:
    lines = []
    for parameter in supply.entry.parameters:
        if source := _source(supply, parameter, inputs):
            code, held = codes.get(parameter.name), ""
            if code and parameter.type in (INTEGER, ARRAY) and code.kind == "unsigned":
                held = f" × {10**code.decimals:,}" * bool(code.decimals)
            elif code:
                held = f", as {described(code)}"
            lines.append(f"\n  {parameter.name}: {source}{held}")
    if lines:
        note(f"{supply.entry.name} is given{''.join(lines)}")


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


def described(code: Code) -> str:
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
