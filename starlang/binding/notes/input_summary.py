"""Write the note that lists what each parameter was given, and in which code."""

from collections.abc import Mapping

from starlang.base.feedback import note
from starlang.base.text import counted
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.interface.conventions import FIELD_WIDTH
from starlang.engines.job import Value
from starlang.lang.operations import ARRAY, INTEGER, TABLE, WORD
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
                held = f", as {code.description}{_why_so_wide(matched, parameter, code)}"
            lines.append(f"\n  {parameter.name}: {source}{held}")
    if lines:
        note(f"{matched.entry.name} is given{''.join(lines)}")


def _why_so_wide(matched: MatchedInputs, parameter: Variable, code: Code) -> str:
    """Say that an image's width follows its pixels, where one might expect its format's."""
    given, r = matched.values.get(parameter), FIELD_WIDTH.of(matched.entry)
    is_stated = matched.stated_r is not None or r in matched.literals
    if is_stated or parameter.type is not TABLE or not (given and given.picture):
        return ""
    brightest = given.columns[0].most
    if brightest <= 1 or brightest.bit_length() != code.bits:
        return ""
    return (
        f",\n    since its brightest pixel is {brightest:,}. The microsteps follow that width,"
        f"\n    and --set r={-(-code.bits // 8) * 8} keeps it the same for darker pictures."
    )


def _source(matched: MatchedInputs, parameter: Variable, inputs: Mapping[str, Value]) -> str | None:
    if parameter in matched.defaults:
        return f"its default, {matched.defaults[parameter]}"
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
