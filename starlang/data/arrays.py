"""Numbers in NumPy arrays, read exactly. A float is its shortest decimal: 0.1 is 1/10."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.feedback import progress
from starlang.data.cells import BLOCK
from starlang.data.intake import Intake
from starlang.data.numbers import Scaled, integers, parse, scale

# 10**22 is the last power of ten that a float64 holds exactly.
_POWERS = np.array([float(10**power) for power in range(23)])


def exact_numbers(
    array: NDArray[Any], intake: Intake, noun: str, place: Callable[[int], str], gaps: bool
) -> tuple[Scaled, NDArray[np.bool_] | None]:
    """The numbers, and where NaN or infinity leaves a gap: with `gaps` only, and None if nowhere.

    `place` names an entry, given its flat index. `array` is never changed.
    """
    if not array.dtype.isnative:
        array = array.astype(array.dtype.newbyteorder("="))
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind == "i":
        return Scaled(array), None
    if kind in "bu":
        if kind == "b" or not int(array.max(initial=0)) >> (8 * size - 1):
            return Scaled(array.astype(np.int8) if kind == "b" else array.view(f"i{size}")), None
        intake.require(array.size * (8 if size < 8 else 48))
        return Scaled(array.astype(f"i{2 * size}" if size < 8 else object)), None
    if kind != "f":
        raise intake.fault(f"{noun}s must be real numbers, and these are of type {array.dtype}")
    intake.require(array.size * 12)
    flat = array.ravel()
    finite = np.isfinite(flat)
    marked = None if finite.all() else ~finite
    if marked is not None and (wrong := flat == -np.inf if gaps else marked).any():
        index = int(wrong.argmax())
        raise intake.fault(f"the {noun} {flat[index]} is not a finite number", place(index))
    try:
        numbers = _few_decimals(flat, finite) or _any_decimals(flat, finite, intake)
    except OverflowError:
        raise intake.fault(f"a {noun} is beyond the range of a 64-bit float") from None
    numbers = numbers._replace(values=numbers.values.reshape(array.shape))
    return numbers, None if marked is None else marked.reshape(array.shape)


def _block(flat: NDArray[Any], finite: NDArray[np.bool_], first: int) -> NDArray[Any]:
    block, kept = flat[first : first + BLOCK], finite[first : first + BLOCK]
    return block if kept.all() else np.where(kept, block, 0)


def _few_decimals(flat: NDArray[Any], finite: NDArray[np.bool_]) -> Scaled | None:
    """One pass, for floats that all have few digits at some common number of decimals.

    Two decimals of at most `precision` digits never round to the same float. So one that rounds
    to a float is that float's shortest.
    """
    if flat.itemsize > 8:
        return None
    limit = 10.0 ** np.finfo(flat.dtype).precision
    values = np.empty(len(flat), np.int64)
    decimals = 0
    for first in range(0, len(flat), BLOCK):
        block = _block(flat, finite, first)
        wide = block.astype(np.float64, copy=False)
        largest = float(max(wide.max(), -wide.min()))
        for needed in range(decimals, len(_POWERS)):
            power = float(_POWERS[needed])
            if largest * power >= limit:
                return None
            scaled = np.rint(wide * power if needed else wide)
            if (
                (scaled / power if needed else scaled).astype(flat.dtype, copy=False) == block
            ).all():
                break
        else:
            return None
        if needed > decimals and (largest := float(abs(values[:first]).max(initial=0))):
            if largest * 10 ** (needed - decimals) >= limit:
                return None
            values[:first] *= 10 ** (needed - decimals)
        values[first : first + BLOCK], decimals = scaled, needed
    return Scaled(values, decimals)


def _any_decimals(flat: NDArray[Any], finite: NDArray[np.bool_], intake: Intake) -> Scaled:
    digits: NDArray[Any] = np.zeros(len(flat), np.int64)
    places = np.zeros(len(flat), np.int16)
    with progress(f"Reading {intake.name}", len(flat)) as advance:
        for first in range(0, len(flat), BLOCK):
            block, span = _block(flat, finite, first), slice(first, first + BLOCK)
            digits[span], places[span], unsettled = _shortest(block)
            if len(unsettled):
                distinct, codes = np.unique(block[unsettled], return_inverse=True)
                texts = (np.format_float_scientific(value, unique=True) for value in distinct)
                numbers = [parse(text) or (0, 0) for text in texts]
                found = integers([number[0] for number in numbers])
                if found.dtype == object != digits.dtype:
                    intake.require(len(flat) * 64)
                    digits = digits.astype(object)
                digits[first + unsettled] = found[codes]
                places[first + unsettled] = np.array([number[1] for number in numbers])[codes]
            advance(first)
        return scale(digits, places, intake)


def _shortest(block: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int16], NDArray[Any]]:
    """Each float's shortest decimal as digits and places, and the indices that it leaves open.

    With ever more digits, take the nearest decimal until it lies within half a gap of the float.
    Near ties, powers of two (whose gaps differ above and below) and extremes are left open.
    """
    digits, places = np.zeros(len(block), np.int64), np.zeros(len(block), np.int16)
    unsettled = block != 0
    if block.itemsize > 8:
        return digits, places, np.flatnonzero(unsettled)
    precision = np.finfo(block.dtype).precision
    sizes = np.abs(block).astype(np.float64)
    usual = (sizes > max(1e-5, np.finfo(block.dtype).tiny)) & (sizes < 10.0 ** (precision - 1))
    left = np.flatnonzero(usual & (np.frexp(sizes)[0] != 0.5))
    # One place too few is harmless and one too many is not, so the logarithm is nudged up.
    tried = precision - 1 - np.floor(np.log10(sizes[left]) + 1e-9).astype(np.intp)
    while len(left):
        power = _POWERS[tried]
        high, low = _exact_product(sizes[left], power)
        whole = np.rint(high)
        rest = (high - whole) + low
        miss = np.abs(rest - np.rint(rest))
        reach = np.spacing(np.abs(block[left])).astype(np.float64) * power / 2
        close_call = (np.abs(miss - reach) < 1e-9 * reach) | ((miss > 0.499999) & (reach > 0.49))
        hit = (miss < reach) & ~close_call
        done = left[hit]
        digits[done] = whole[hit].astype(np.int64) + np.rint(rest[hit]).astype(np.int64)
        places[done], unsettled[done] = tried[hit], False
        again = ~hit & ~close_call & (tried < len(_POWERS) - 1)
        left, tried = left[again], tried[again] + 1
    return np.where(block < 0, -digits, digits), places, np.flatnonzero(unsettled)


def _exact_product(a: NDArray[Any], b: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The rounded product and what rounding lost (T. J. Dekker, 1971)."""
    (a_high, a_low), (b_high, b_low) = _halves(a), _halves(b)
    high = a * b
    return high, ((a_high * b_high - high) + a_high * b_low + a_low * b_high) + a_low * b_low


def _halves(value: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    spread = value * float((1 << 27) + 1)
    high = spread - (spread - value)
    return high, value - high
