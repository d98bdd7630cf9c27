"""Note an input or an output that has no code, where others beside it are scaled."""

from collections.abc import Container, Mapping

from starlang.base.feedback import note
from starlang.base.numbers import unscale
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.notes.data_flow import made_from, sign_written
from starlang.lang import tree
from starlang.lang.operations import ARRAY, INTEGER, SLICE, TABLE, WORD, Op, Sign
from starlang.lang.tree import Procedure, Variable
from starlang.results.codes import Code, CodeKind

_NUMERIC = (INTEGER, WORD, TABLE, ARRAY)


def note_unscaled_inputs(
    matched: MatchedInputs, layout: GraphLayout | None, codes: Mapping[str, Code]
) -> None:
    """Name each input that has no code, if others are scaled or have a constant added."""
    given = (*matched.literals, *matched.values)
    raw = [each for each in given if each.name not in codes and each.type in _NUMERIC]
    if layout and (decimals := layout.weight_decimals):
        for parameter in raw:
            value, meaning = matched.literals.get(parameter), "it is not"
            if isinstance(value, int):
                meaning = f"{value} means {unscale(value, decimals)}"
            note(
                f"{parameter.name} has no code, and the weights are scaled by {10**decimals:,} "
                f"(r = {layout.code.r}, inf = {layout.code.inf}): beside them, {meaning}. "
                f"If it is a weight, {declare(parameter.name, 'weight')}."
            )
        return
    scaled = [p.name for p in matched.values if (c := codes.get(p.name)) and c.is_scaled]
    for parameter in raw if scaled else ():
        if parameter.type is WORD or _becomes_a_word(parameter):
            name = scaled[0]
            note(
                f"{parameter.name} has no code, and {name} is held as {codes[name].description}. "
                f"To compare the two, {declare(parameter.name, f'like {name}')}."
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


def note_unscaled_outputs(
    widths: Mapping[str, int],
    entry: Procedure,
    layout: GraphLayout | None,
    codes: Mapping[str, Code],
    declared: Container[str],
) -> None:
    """Name an output that is shown as a plain number, but may be in the units of an input.

    `widths` has the bits in a row of each output that is shown, or 0 if it has no rows of bits.
    `declared` names those that have a `{$code}`.
    """
    types = {slot.name: slot.type for slot in entry.slots}
    typed = {slot.name for slot in entry.slots if slot.sign and slot.name not in declared}
    raw = [n for n in widths if (n not in codes or n in typed) and types[n] in _NUMERIC]
    if layout:
        if raw and (decimals := layout.weight_decimals):
            note(
                f"the weights are scaled by {10**decimals:,}, and an output that has no code is "
                f"not scaled back. For one that is a weight, {declare(raw[0], 'weight')}."
            )
        return
    bare = [name for name in widths if name in raw or (name in codes and not codes[name].bits)]
    bare = [name for name in bare if types[name] is not SLICE]
    for model, code in codes.items() if bare else ():
        is_plain = code.kind not in (CodeKind.DATE, CodeKind.ORDERED, CodeKind.SIGNED)
        if is_plain and not code.decimals and code.fields == 1:
            continue
        for name in bare:
            is_wide = name in raw and widths[name] >= max(1, code.bits * code.fields)
            is_likely = (
                code.decimals or code.kind is CodeKind.ORDERED
                if name in typed
                else is_wide or code.is_scaled
            )
            if not is_likely or name not in made_from(entry, model):
                continue
            own = (
                f"has no code, so it is shown as a plain {'unsigned ' * (name not in typed)}number"
            )
            if name not in raw:
                own = "has a code of its own, so it is shown as a whole number"
            advice = f"If it is in the units of {model}, {declare(name, f'like {model}')}."
            if (
                code.is_signed
                and sign_written(entry, name)[1] is Sign.UNSIGNED
                and name not in typed
            ):
                # The signed code would misread it.
                if not code.decimals:
                    continue
                advice = f"It is worked out from {model}, which is held as {code.description}."
            note(f"{name} {own}. {advice}")
            return


def declare(name: str, code: str) -> str:
    """The advice to give a parameter this code, in the program or for one run."""
    pair = f"'{name}={code}'" if " " in code else f"{name}={code}"
    return f"write {{$code {name} {code}}} or give --code {pair}"
