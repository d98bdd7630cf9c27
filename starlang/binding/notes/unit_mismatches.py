"""Find where numbers in different units meet, in an expression or in a call of the library."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from starlang.binding.notes.data_flow import Operand, Use
from starlang.binding.notes.unit_warnings import declare
from starlang.lang import tree
from starlang.lang.operations import TABLE, WORD
from starlang.lang.scalars import folded
from starlang.lang.tree import Variable
from starlang.results.codes import Code, CodeKind

Codes = Mapping[str, Code]
_STORES = ("FILLED", "FITTED", "MERGE", "MERGE_CONSTANT")


class Mismatch(NamedTuple):
    culprit: str
    """The input or the expression to change."""
    problem: str
    cure: str


class _Quantity(NamedTuple):
    """An input, or an expression in inputs, whose units are known."""

    name: str
    code: Code
    like: str
    """What `like` would name, to give another input these units."""
    is_input: bool = False


def call_mismatches(use: Use, codes: Codes, given: Container[Variable]) -> Iterator[Mismatch]:
    """Those between the `given` tables that one library routine is passed."""
    if not use.is_library or use.is_expression:
        return
    inputs = dict.fromkeys(each.input for each in use.operands if each.input in given)
    names = [each.name for each in inputs if each and each.type is TABLE and each.name in codes]
    for one, other in combinations([_input(name, codes) for name in names], 2):
        yield from _between(use, one, other)


def expression_mismatches(uses: Sequence[Use], codes: Codes) -> Iterator[Mismatch]:
    """Those between the operands of each operator, and between an output and what it is given."""
    operators = [use for use in uses if use.is_expression and (use.units or _is_store(use))]
    known: dict[tree.Node, _Quantity | None] = {}

    def quantity(operand: Operand) -> _Quantity | None:
        if operand.input:
            return _input(operand.input.name, codes)
        return _output(operand.output.name, codes) if operand.output else known.get(operand.node)

    def quantities(use: Use) -> list[_Quantity | None]:
        """Those of the operands that are no literals, or None where they are not known."""
        return [quantity(each) for each in use.operands if _literal(each.node) is None]

    for use in reversed(operators):  # An operand comes after the operator that takes it.
        known[use.call] = _result(use, quantities(use))
    for use in operators:
        # The cure goes on an input, and on the one that has no code if there is such.
        found = sorted(
            filter(None, quantities(use)), key=lambda q: (q.is_input, q.name not in codes)
        )
        literals = [n for each in use.operands if (n := _literal(each.node)) is not None]
        for output in filter(None, (_output(name, codes) for name in use.writes)):
            if _is_store(use) and literals:
                yield from _with_literal(use, output, literals[0])
            elif (value := known[use.call]) and value.code.decimals != output.code.decimals:
                problem = (
                    f"{use.name} gives {value.code.description}, but {output.name} is shown as "
                    f"{output.code.description}."
                )
                cure = f"To show it as it is, {declare(output.name, f'like {value.like}')}."
                yield Mismatch(output.name, problem, cure)
        if _may_mix_units(use) or _is_store(use):
            continue
        if len(found) == 2:
            yield from _between(use, *found)
        elif found and literals:
            yield from _with_literal(use, found[0], literals[0])


def _input(name: str, codes: Codes) -> _Quantity:
    return _Quantity(name, codes.get(name, Code()), name, is_input=True)


def _output(name: str, codes: Codes) -> _Quantity | None:
    """An output that has decimals. Any other may be meant to show the bits as they are."""
    code = codes.get(name)
    return _Quantity(name, replace(code, bits=0), name) if code and code.decimals else None


def _between(use: Use, one: _Quantity, other: _Quantity) -> Iterator[Mismatch]:
    first, second = one.code, other.code
    moves_a_date = (
        _is_plus_or_minus(use)
        and CodeKind.DATE in (first.kind, second.kind)
        and _units(Code()) in (_units(first), _units(second))
    )
    if first.picture != second.picture and first.picture and second.picture:
        cure = "Their pixels meet by their places in the table."
    elif _may_mix_units(use) or moves_a_date or _units(first) == _units(second):
        return
    elif other.is_input:
        cure = f"To compare or add them, {declare(other.name, f'like {one.like}')}."
    else:
        cure = f"To compare or add them, give {other.like} and {one.like} one code with 'like'."
    problem = (
        f"{use.name} is given {one.name} as {first.description}, and {other.name} in another code, "
        f"as {second.description}."
    )
    yield Mismatch(other.name, problem, cure)


def _with_literal(use: Use, column: _Quantity, number: int) -> Iterator[Mismatch]:
    code = column.code
    is_misread = (
        (code.decimals and number)
        or (_is_shifted(code) and not _is_plus_or_minus(use))
        or code.kind is CodeKind.CATEGORY
    )
    if is_misread and code.kind not in (CodeKind.RECORD, CodeKind.VERTEX):
        yield Mismatch(
            use.name,
            f"in {use.name}, a plain number meets {column.name}, held as {code.description}.",
            f"Make it an input, as 'limit: word', and write {{$code limit like {column.like}}}.",
        )


def _result(use: Use, parts: list[_Quantity | None]) -> _Quantity | None:
    """What an operator makes of these."""
    known = [each for each in parts if each]
    if not known or use.call.procedure.name in ("QUOTIENT", "REMAINDER"):
        return None
    if use.units == "product":
        code = Code(decimals=sum(each.code.decimals for each in known))
        like = " * ".join(each.like for each in known)
        return _Quantity(use.name, code, like) if known == parts else None
    shifted = [each for each in known if _is_shifted(each.code)]
    if _is_plus_or_minus(use) and shifted and (len(shifted) > 1 or known != parts):
        return None  # It may be the days between two dates, say, which no input's code has.
    model = (shifted or known)[0]
    return _Quantity(use.name, replace(model.code, bits=0), model.like)


def _literal(node: tree.Expression) -> int | None:
    if isinstance(node, tree.Constant) and node.type is WORD:
        return int(str(node.value) or "0", 2)
    return folded(node)


def _is_store(use: Use) -> bool:
    return use.call.procedure.name in _STORES


def _may_mix_units(use: Use) -> bool:
    return use.units == "product" and use.call.procedure.name != "REMAINDER"


def _is_plus_or_minus(use: Use) -> bool:
    return use.is_expression and (use.units == "sum" or use.call.procedure.name == "DIFFERENCE")


def _is_shifted(code: Code) -> bool:
    return bool(code.offset) or code.kind is CodeKind.DATE


def _units(code: Code) -> tuple[object, ...]:
    return code.decimals, code.offset, code.labels, code.kind is CodeKind.DATE
