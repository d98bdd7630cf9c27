"""Write the note that lists what each parameter was given, and in which code."""

from collections.abc import Mapping

from starlang.base.feedback import note
from starlang.base.text import counted
from starlang.binding.inputs.matched import MatchedInputs
from starlang.engines.job import Value
from starlang.lang.operations import ARRAY, INTEGER, WORD
from starlang.lang.tree import Variable
from starlang.results.codes import Code, CodeKind


def summarize_inputs(
    matched: MatchedInputs, codes: Mapping[str, Code], inputs: Mapping[str, Value]
) -> None:
    lines = []
    for parameter in matched.entry.parameters:
        if source := _source(matched, parameter, inputs):
            code, held = codes.get(parameter.name), ""
            if code and parameter.type in (INTEGER, ARRAY) and code.kind is CodeKind.UNSIGNED:
                held = f" × {10**code.decimals:,}" * bool(code.decimals)
            elif code:
                held = f", as {code.description}"
            lines.append(f"\n  {parameter.name}: {source}{held}")
    if lines:
        note(f"{matched.entry.name} is given{''.join(lines)}")


def _source(matched: MatchedInputs, parameter: Variable, inputs: Mapping[str, Value]) -> str | None:
    if parameter in matched.values:
        given = matched.values[parameter]
        if given.origin != f"--set {parameter.name}":
            return given.origin
        count, fields = given.rows, len(given.columns)
        if parameter.type in (INTEGER, WORD):
            return "its value"
        return counted(count, "value") if fields == 1 else f"{counted(count, 'row')} of {fields}"
    if parameter in matched.from_graph:
        return f"the graph's {matched.from_graph[parameter]}"
    value = inputs.get(parameter.name)
    if value is None:
        return None
    if isinstance(value, int):
        return str(value).lower()
    return "its items" if isinstance(value, list) else "its bits"
