"""Prove each library routine against its specification, and within its documented bound."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from proofs.routines import Parameter, Routine, library_routines
from proofs.verdicts import (
    SPECIFICATIONS,
    NotProvedError,
    always_fails,
    equivalent,
    is_refuted,
    may_fail,
)
from starlang.base.bounds import Bound


class Size(NamedTuple):
    rows: int
    bits: int


QUICK = Size(2, 3)
_SMALL = [Size(1, 1), Size(2, 1), Size(1, 2), Size(3, 4)]


class Claim(NamedTuple):
    """How a routine is proved, where that differs from the usual."""

    large: Size = Size(4, 32)
    inputs: Callable[[int, int], Mapping[str, Any]] = lambda n, k: {}
    """For n rows of k bits. A range of integers runs past both ends of what is allowed."""
    names: Mapping[str, str] = {}
    """What the letters of the bound stand for."""
    merges: bool = False
    """Whether the old rows of its output table matter."""
    free: str = ""
    """The operands that need not be as wide as the others."""
    also: Sequence[Size] = ()


def _fields(n: int, k: int) -> dict[str, Any]:
    return {"T": f"?{2 * k}", "j": "0..3"}


def _bands(n: int, k: int) -> dict[str, Any]:
    return {"j": f"0..{n + 2}", "h": f"-1..{n + 1}"}


_EXTREME = Claim(Size(8, 8))
_WIDEN = Claim(Size(4, 16), lambda n, k: {"h": f"{k - 1}..{k + 3}"})
_NARROW = Claim(Size(4, 8), lambda n, k: {"h": f"-1..{k + 1}"})
_TOTAL = Claim(Size(4, 6))
_WIDE_TOTAL = Claim(Size(4, 5), lambda n, k: {"h": f"{k - 1}..{k + 3}"})
_PRODUCT = Claim(Size(2, 8), names={"h": "size(R)"}, free="R")
_ON_FIELD = Claim(Size(4, 24), _fields, free="T")
_LOG = {"h": "log2(p)"}

CLAIMS: dict[str, Claim] = {
    **dict.fromkeys(["MIN", "MAX", "NEXT_HIGHER", "NEXT_LOWER"], _EXTREME),
    **dict.fromkeys(["TMERGE", "WMERGE"], Claim(merges=True)),
    "TCOPY1": Claim(Size(4, 8), lambda n, k: {"j": "0..4", "h": f"-1..{k + 1}"}),
    "TCOPY2": Claim(
        inputs=lambda n, k: _fields(n, k) | {"h": f"{k - 1}..{k + 1}"}, merges=True, free="T"
    ),
    "CLEAR": Claim(Size(4, 8), lambda n, k: {"j": f"-1..{k + 2}"}, merges=True),
    "BITLENGTH": Claim(Size(1, 63), lambda n, k: {"i": f"{-(2**k)}..{2**k - 1}"}),
    "TOTAL": _TOTAL._replace(also=[Size(2, 63)]),  # where a sum may pass maxint
    "SIGNED_TOTAL": _TOTAL,
    **dict.fromkeys(["WIDE_TOTAL", "SIGNED_WIDE_TOTAL"], _WIDE_TOTAL),
    **dict.fromkeys(["WIDEN", "SIGNED_WIDEN"], _WIDEN),
    **dict.fromkeys(["NARROW", "SIGNED_NARROW"], _NARROW),
    "MULC": Claim(Size(2, 8), names={"h": "size(v)"}, free="v"),
    "MULV": _PRODUCT,
    "SIGNED_MULV": _PRODUCT._replace(large=Size(2, 6)),
    "WRAPPING_MULV": Claim(Size(2, 8)),
    "DIVV": Claim(Size(2, 8)),
    "ROW_ONES": Claim(Size(4, 16)),
    "TSHIFT": Claim(inputs=lambda n, k: {"i": f"{-n - 3}..{n + 3}"}),
    "PREFIX_SUM": Claim(Size(4, 5), names=_LOG),
    "STRIDE": Claim(Size(64, 1), lambda n, k: {"i": f"-1..{n + 3}"}, _LOG),
    "TCOPY3": Claim(Size(8, 16), _bands),
    "TCOPY4": Claim(Size(8, 16), _bands, merges=True),
    "WTRANS": Claim(
        Size(4, 4), lambda n, k: {"w": f"?{2 * k}", "h": f"-1..{2 * k + 1}"}, {"j": "size(w)/h"}
    ),
    "FIELD": Claim(inputs=lambda n, k: {"j": "0..4", "h": f"-1..{k + 1}"}),
    **dict.fromkeys(["FIELD_SETMIN", "FIELD_SETMAX", "SIGNED_SETMIN", "SIGNED_SETMAX"], _ON_FIELD),
    "SIGNED_OFFER": _ON_FIELD,
    "FIELD_MERGE": _ON_FIELD._replace(merges=True),
    "FIELD_EXCEPT": _ON_FIELD._replace(
        inputs=lambda n, k: _fields(n, k) | {"n": f"-1..{n + 3}"}, free="T v"
    ),
    "reliable.MULTIPLY": Claim(Size(2, 6), free="T"),
    "reachable.MULTIPLY": Claim(free="T"),
    **{
        name: _ON_FIELD._replace(merges=True)
        for name in library_routines()
        if name.endswith(".JOIN")
    },
}


class Result(NamedTuple):
    size: Size
    bound: str
    worst: int
    """The most microsteps that any input of this size takes."""
    is_reached: bool
    """Whether some input takes just as many as the bound allows it."""
    can_fail: bool


def specification_of(routine: Routine) -> str:
    return f"{SPECIFICATIONS / routine.path.name}:{routine.name}"


def prove_routine(name: str, folder: Path, is_quick: bool) -> Result:
    """Raises unless all is proved. Any file that it needs is written in the folder."""
    routine, claim = library_routines()[name], CLAIMS.get(name, Claim())
    if not routine.bounds:
        raise NotProvedError(f"{name} has no documented bound")
    subject, specification = f"{routine.path}:{routine.name}", specification_of(routine)
    bounds = [
        re.sub(r"\b[hj]\b", lambda found: claim.names.get(found[0], found[0]), bound)
        for bound in routine.bounds
    ]
    costs = {"bound": f"min({bounds[0]}, {bounds[-1]})"}
    size = QUICK if is_quick else claim.large
    flags = _flags(routine, claim, size)
    verdict = equivalent(subject, specification, costs | {"worst": True}, **flags)
    padded = _flags(routine, claim, QUICK, starts_empty=True) | {"pes": QUICK.rows + 2}
    in_place = list(_in_place(routine, claim, folder))
    for each in in_place[:1] or [subject] if is_quick else [subject, *in_place]:
        equivalent(each, specification, costs if each == subject else None, **padded)
    if not is_quick:
        for other in [*_SMALL, *claim.also]:
            equivalent(subject, specification, costs, **_flags(routine, claim, other))
        _prove_unequal_widths(routine, claim, subject, costs)
    assert verdict.worst and verdict.worst.microsteps is not None
    worst = verdict.worst.microsteps
    is_reached = worst == Bound(bounds[0]).value(verdict.worst.sizes)
    if not is_reached and claim.inputs(*size):  # A cheaper input may have a lower bound.
        is_reached = is_refuted(subject, against=subject, bound=f"{bounds[0]} - 1", **flags)
    return Result(size, routine.bounds[0], worst, is_reached, may_fail(verdict))


def _flags(routine: Routine, claim: Claim, size: Size, starts_empty: bool = False) -> Any:
    """Outputs start with unknown bits, and a table that is replaced with too many columns."""
    stale = {
        each.name: "?" if each.type == "slice" or claim.merges else f"?{2 * size.bits + 2}"
        for each in routine.parameters
        if each.is_var and not starts_empty
    }
    return {"rows": size.rows, "bits": size.bits, "inputs": stale | {**claim.inputs(*size)}}


def _in_place(routine: Routine, claim: Claim, folder: Path) -> Iterator[str]:
    """For each output and each operand of its type, a program that passes one variable as both."""
    outputs = [each for each in routine.parameters if each.is_var]
    heading = "; ".join(f"{'var ' * p.is_var}{p.name}: {p.type}" for p in routine.parameters)
    unit = f"uses {routine.path.stem};\n" * (routine.path.parent.name == "stdlib")
    if routine.path.parent.name == "algebras":
        unit = routine.path.read_text(encoding="utf-8")

    def call(output: Parameter, operand: Parameter) -> str:
        names = (output.name if each == operand else each.name for each in routine.parameters)
        return f"{output.name} := {operand.name}; {routine.name}({', '.join(names)})"

    for output in outputs:
        for operand in routine.parameters:
            is_merged = claim.merges and output.type == "table"
            if operand.type == output.type and not operand.is_var and not is_merged:
                name = f"{routine.name}_{output.name}_IS_{operand.name}"
                path = folder / f"{routine.path.stem}_{name}.star"
                body = f"begin {call(output, operand)} end;\n"
                path.write_text(f"{unit}procedure {name}({heading});\n{body}", encoding="utf-8")
                yield str(path)


def _prove_unequal_widths(routine: Routine, claim: Claim, subject: str, costs: Any) -> None:
    """They are an error, but for the operands that are free."""
    operands = [
        each.name
        for each in routine.parameters
        if each.type in ("table", "word") and (claim.merges or not each.is_var)
    ]
    flags = _flags(routine, claim, QUICK)
    is_tied = len({*operands} - {*claim.free.split()}) > 1
    for name in operands:
        for width in (QUICK.bits - 1, QUICK.bits + 1):
            unequal = flags | {"inputs": flags["inputs"] | {name: f"?{width}"}}
            if f"size({name})" in claim.names.values():
                equivalent(subject, specification_of(routine), costs, **unequal)
            elif is_tied and name not in claim.free.split():
                always_fails(subject, **unequal)
