"""Compare what a run gave with what a case expects."""

import operator
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from starlang.base.bounds import Bound
from starlang.base.errors import InputError, StarError, did_you_mean
from starlang.binding.bind import Binding
from starlang.lang.names import find_name
from starlang.lang.operations import ARRAY, BOOLEAN, INTEGER, SLICE, TABLE, WORD, Type
from starlang.machine.packed import PackedTable
from starlang.results.codes import CodeKind
from starlang.study.cases.comments import ANSWERS, COUNTS, TALLIES, Expectation

RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_NO_PATH = ("-", "null")
_MOST_SHOWN = 300


def judge(
    expectation: Expectation, given: Mapping[str, Any], binding: Binding, sizes: Mapping[str, int]
) -> str | None:
    """What the run gave instead, or None if it is as expected. A senseless line raises."""
    outputs = given.get("outputs") or {}
    types = {slot.name: slot.type for slot in binding.job.program.entry.slots}
    answers = [key for key in ANSWERS if given.get(key) is not None]
    known = [*outputs, *answers, *COUNTS, "printed"]
    name = find_name(expectation.name, known) or expectation.name
    if name in answers:
        return _compare_answer(expectation, given[name])
    if name in given.get("decoded", ()) and _is_in_terms(expectation, name, types[name], binding):
        return _compare_answer(expectation, given["decoded"][name])
    if name in outputs:
        return _compare_output(expectation, outputs[name], types[name], sizes)
    if name in COUNTS:
        return _compare_integer(expectation, given[name], sizes)
    if name == "printed":
        return judge_printed(expectation, given["printed"] or "")
    if name.lower() in TALLIES:
        tallies = {**given["counts"], **given}
        return _compare_integer(expectation, tallies[name.lower()], sizes)
    advice = did_you_mean(name, [*known, *TALLIES]) or f"It gives: {', '.join(known)}."
    raise InputError(f"this run gives no '{name}'. {advice}")


def sizes_in(binding: Binding) -> dict[str, int]:
    """As in `scale`, n and k are the rows and the bits, unless the program has its own."""
    tables = [each for each in binding.job.inputs.values() if isinstance(each, PackedTable)]
    usual = {"n": tables[0].rows, "k": binding.sizes.get("r", tables[0].width)} if tables else {}
    return {k: v for k, v in usual.items() if not find_name(k, binding.sizes)} | binding.sizes


def _is_in_terms(expectation: Expectation, name: str, type: Type, binding: Binding) -> bool:
    """Whether the line is about the output's decoded value, and not its bits."""
    code, is_list = binding.codes.get(name), expectation.value.startswith("[")
    if not (
        binding.shows_values or "[[" in expectation.value or (is_list and code and code.is_signed)
    ):
        code = None
    if type is SLICE:
        return is_list or bool(code and code.kind is CodeKind.VERTEX)
    if type is INTEGER:
        return bool(
            code and (code.decimals or code.kind not in (CodeKind.UNSIGNED, CodeKind.SIGNED))
        )
    if type is WORD and binding.shows_values and not code:
        return bool(_unquoted(expectation.value).strip("01 "))
    return bool(code) or (name in binding.interface.rows and (is_list or type is ARRAY))


def judge_error(expectation: Expectation, error: StarError) -> str | None:
    """Only the message counts: quoted source and the call stack could match by chance."""
    message = str(error).partition("\ncall stack:\n")[0]
    lines = [line for line in message.split("\n") if not re.match(r" *(\d* \||-->)", line)]
    if any(expectation.value in line for line in lines):
        return None
    return f"the error is another: {lines[0]}"


def judge_printed(expectation: Expectation, printed: str) -> str | None:
    """`\\n` ends a line, and the last line's end does not count."""
    wanted = _unquoted(expectation.value).replace("\\n", "\n").removesuffix("\n")
    shown = "'" + printed.replace("\n", "\\n") + "'"
    return _equality(expectation, printed.removesuffix("\n") == wanted, shown)


def _compare_output(
    expectation: Expectation, actual: Any, type: Type, sizes: Mapping[str, int]
) -> str | None:
    text = _unquoted(expectation.value)
    if type is INTEGER:
        return _compare_integer(expectation, actual, sizes)
    if type is TABLE:
        return _compare_table(expectation, actual)
    if type is ARRAY:
        items = _items(expectation, r"-?[0-9]{1,19}", "whole numbers, as in 3,1,2")
        return _equality(expectation, actual == list(map(int, items)), ",".join(map(str, actual)))
    if type is BOOLEAN:
        if text.lower() not in ("true", "false"):
            raise InputError(f"{expectation.name} is a boolean: write true or false")
        return _equality(expectation, str(actual).lower() == text.lower(), str(actual).lower())
    digits = "".join(text.split())
    if digits.strip("01"):
        rows = ", or its rows, as in [2, 3]" * (type is SLICE)
        raise InputError(f"{expectation.name} is {type.noun}: write its bits, as in 0110{rows}")
    wanted = digits.ljust(len(actual), "0") if type is SLICE else digits
    return _equality(expectation, actual == wanted, actual or "''")


def _compare_integer(expectation: Expectation, actual: int, sizes: Mapping[str, int]) -> str | None:
    bound = Bound(expectation.value)
    spellings = {name: find_name(name, sizes) for name in bound.names}
    sizes = {**sizes, **{name: sizes[own] for name, own in spellings.items() if own}}
    wanted = bound.value(sizes)
    if RELATIONS[expectation.relation](actual, wanted):
        return None
    given = ", ".join(f"{name} = {sizes[name]}" for name in bound.names)
    worked = f", and {bound.text} is {wanted} for {given}" if given else ""
    return f"{expectation.name} is {actual}{worked}"


def _compare_table(expectation: Expectation, rows: list[str]) -> str | None:
    """Rows of bits, or in brackets their values. Rows that are left out must be zero."""
    how = "rows of bits, as in 011,101, or their values, as in [3, 5]"
    if expectation.value.startswith("["):
        wanted = [str(int(item)) for item in _items(expectation, "[0-9]{1,4000}", how)]
        actual, zero = [str(Decimal(int(row or "0", 2))) for row in rows], "0"
        shown = f"[{', '.join(actual)}]"
    else:
        wanted = _items(expectation, "[01]+", how)
        actual, zero = rows, "0" * len(wanted[0]) if wanted else ""
        shown = ",".join(rows) if rows[0] else "''"
    return _equality(expectation, actual == wanted + [zero] * (len(rows) - len(wanted)), shown)


def _compare_answer(expectation: Expectation, answer: Any) -> str | None:
    """Cells apart by blanks or commas, and rows by `;`. JSON's brackets and quotes do too."""
    rows = answer if isinstance(answer, list) else [answer]
    rows = rows if rows and isinstance(rows[0], list | tuple) else [rows]
    shown = "; ".join(" ".join(map(_spell, row)) for row in rows)
    if expectation.relation not in ("=", "<>") and not isinstance(answer, list):
        limit = _decimal(expectation.value)
        if limit is None or _decimal(shown) is None:
            raise InputError(f"'{expectation.relation}' compares two numbers")
        holds = RELATIONS[expectation.relation](_decimal(shown), limit)
        return None if holds else f"{expectation.name} is {shown}"
    wanted = [
        [_unquoted(cell) for cell in re.findall(r"""'[^']*'|"[^"]*"|[^\s,\[\]]+""", row)]
        for row in re.split(r";|\]\s*,\s*\[", expectation.value)
    ]
    same = list(map(len, rows)) == list(map(len, wanted)) and all(
        _is_cell(cell, text)
        for row, texts in zip(rows, wanted, strict=True)
        for cell, text in zip(row, texts, strict=True)
    )
    return _equality(expectation, same, shown)


def _is_cell(cell: Any, text: str) -> bool:
    if cell is None:
        return text in _NO_PATH
    if isinstance(cell, str | bool):
        return text == _spell(cell)
    return text == str(cell) or (_decimal(text) is not None and _decimal(text) == _decimal(cell))


def _spell(cell: Any) -> str:
    return "-" if cell is None else str(cell).lower() if isinstance(cell, bool) else str(cell)


def _decimal(text: object) -> Decimal | None:
    is_number = re.fullmatch(r"[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,4})?", str(text))
    return Decimal(str(text)) if is_number else None


def _items(expectation: Expectation, pattern: str, how: str) -> list[str]:
    items = re.sub(r"[\[\],']", " ", expectation.value).split()
    if not all(re.fullmatch(pattern, item) for item in items):
        raise InputError(f"for {expectation.name}, write {how}")
    return items


def _equality(expectation: Expectation, same: bool, shown: str) -> str | None:
    if expectation.relation not in ("=", "<>"):
        raise InputError(f"{expectation.name} is not a number: compare it with '=' or '<>'")
    if same == (expectation.relation == "="):
        return None
    shown = shown if len(shown) <= _MOST_SHOWN else f"{shown[:_MOST_SHOWN]}..."
    return f"{expectation.name} is {shown}"


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text
