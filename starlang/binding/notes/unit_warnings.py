"""Warn when numbers in different units meet: scaled and unscaled, or in two different codes."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from starlang.base.feedback import note
from starlang.base.numbers import unscale
from starlang.binding.graph.layout import GraphLayout
from starlang.binding.inputs.matched import MatchedInputs
from starlang.binding.notes.data_flow import Operand, Use, made_from, sign_written, uses_in
from starlang.lang import tree
from starlang.lang.depth import any_depth
from starlang.lang.operations import ARRAY, INTEGER, SLICE, TABLE, WORD, Op, Sign
from starlang.lang.scalars import folded
from starlang.lang.tree import Procedure, Variable
from starlang.results.codes import Code, CodeKind

_NUMERIC = (INTEGER, WORD, TABLE, ARRAY)


class _Quantity(NamedTuple):
    """An input, or an expression in inputs, whose units are known."""

    name: str
    code: Code
    like: str
    """What `like` would name, to give another input these units."""
    is_input: bool = False


def unit_warnings(
    use: Use, codes: Mapping[str, Code], matched: MatchedInputs
) -> Iterator[tuple[str, str]]:
    """What is at fault, and a warning, for each mismatch of units in a call or an operator."""
    if use.is_expression and use.units in ("sum", "same"):
        yield from _in_expression(use, codes, uses_in(matched.entry))
    elif use.is_library and not use.is_expression:
        inputs = dict.fromkeys(each.input for each in use.operands if each.input in matched.values)
        tables = [
            each.name for each in inputs if each and each.type is TABLE and each.name in codes
        ]
        for pair in combinations(tables, 2):
            one, other = (_Quantity(name, codes[name], name, is_input=True) for name in pair)
            if text := _mismatch(use, one, other):
                yield other.name, text


def _in_expression(
    use: Use, codes: Mapping[str, Code], uses: Mapping[tree.Node, Use]
) -> Iterator[tuple[str, str]]:
    one, other = (_quantity(each, codes, uses) for each in use.operands)
    literals = [each.node for each in use.operands if _literal(each.node) is not None]
    if one and other:
        # The cure goes on an input, and on the one that has no code if there is such.
        one, other = sorted((one, other), key=lambda q: (q.is_input, q.name not in codes))
        is_noted = (
            other.name not in codes
            and one.code.is_scaled
            and any(each.node.type is WORD for each in use.operands)
        )  # `note_unscaled_inputs` names such a word.
        if not is_noted and (text := _mismatch(use, one, other)):
            yield other.name, text
    elif (column := one or other) and literals:
        code, number = column.code, _literal(literals[0])
        is_shifted = _is_shifted(code) and not _is_a_sum(use)
        is_numbered = code.kind in (CodeKind.RECORD, CodeKind.VERTEX)
        if (
            is_shifted or code.labels is not None or (code.decimals and number)
        ) and not is_numbered:
            yield (
                use.name,
                f"in {use.name}, {literals[0].span.text} meets the bits of {column.name}, which is "
                f"held as {code.description}. Make it an input, such as 'limit: word', and write "
                f"{{$code limit like {column.like}}}.",
            )


def _literal(node: tree.Expression) -> int | None:
    if isinstance(node, tree.Constant) and node.type is WORD:
        return int(str(node.value) or "0", 2)
    return folded(node)


def _is_a_sum(use: Use) -> bool:
    """Whether it is + or -, which may move a date or an ordered number by a plain one."""
    return use.units == "sum" or use.call.procedure.name == "DIFFERENCE"


@any_depth
def _quantity(
    operand: Operand, codes: Mapping[str, Code], uses: Mapping[tree.Node, Use]
) -> _Quantity | None:
    if operand.input:
        name = operand.input.name
        return _Quantity(name, codes.get(name, Code()), name, is_input=True)
    use = uses.get(operand.node)
    if use is None or not (use.is_expression and use.units):
        return None
    parts = [_quantity(each, codes, uses) for each in use.operands if _literal(each.node) is None]
    known, operator = [each for each in parts if each], use.call.procedure.name
    if not known or operator in ("QUOTIENT", "REMAINDER"):
        return None
    _, code, like, _ = max(known, key=lambda each: abs(each.code.offset))
    if use.units == "product":
        if len(known) < len(parts):
            return None
        code = Code(decimals=sum(each.code.decimals for each in known))
        like = " * ".join(each.like for each in known)
    elif _is_a_sum(use) and sum(_is_shifted(each.code) for each in known) > 1:
        return None  # The days between two dates, say, which no input's code has.
    return _Quantity(use.name, replace(code, bits=0), like)


def _mismatch(use: Use, one: _Quantity, other: _Quantity) -> str | None:
    first, second = one.code, other.code
    moves_a_date = (
        use.is_expression
        and _is_a_sum(use)
        and _units(Code()) in (_units(first), _units(second))
        and CodeKind.DATE in (first.kind, second.kind)
    )
    if first.picture != second.picture and first.picture and second.picture:
        advice = "Their pixels meet by their places in the table."
    elif use.units == "product" or moves_a_date or _units(first) == _units(second):
        return None  # The factors of a product may differ in their units.
    elif other.is_input:
        advice = f"To compare or add them, {_declare(other.name, f'like {one.like}')}."
    else:
        advice = f"To compare or add them, give {other.like} and {one.like} one code with 'like'."
    return (
        f"{use.name} is given {one.name} as {first.description}, and {other.name} in another code, "
        f"as {second.description}. {advice}"
    )


def _is_shifted(code: Code) -> bool:
    return bool(code.offset) or code.kind is CodeKind.DATE


def _units(code: Code) -> tuple[object, ...]:
    return code.decimals, code.offset, code.labels, code.kind is CodeKind.DATE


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
                f"If it is a weight, {_declare(parameter.name, 'weight')}."
            )
        return
    scaled = [p.name for p in matched.values if (c := codes.get(p.name)) and c.is_scaled]
    for parameter in raw if scaled else ():
        if parameter.type is WORD or _becomes_a_word(parameter):
            name = scaled[0]
            note(
                f"{parameter.name} has no code, and {name} is held as {codes[name].description}. "
                f"To compare the two, {_declare(parameter.name, f'like {name}')}."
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
                f"not scaled back. For one that is a weight, {_declare(raw[0], 'weight')}."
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
            advice = f"If it is in the units of {model}, {_declare(name, f'like {model}')}."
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


def _declare(name: str, code: str) -> str:
    """The advice to give a parameter this code, in the program or for one run."""
    pair = f"'{name}={code}'" if " " in code else f"{name}={code}"
    return f"write {{$code {name} {code}}} or give --code {pair}"
