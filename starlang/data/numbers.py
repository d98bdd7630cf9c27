"""Numbers in text, read exactly: a number is its digits and a count of decimal places."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from starlang.data.cells import Cells, spans
from starlang.data.intake import Intake, quote

MOST_DIGITS = 400
"""Before the point, and again after it. Every float fits."""

_INT32_DIGITS, _INT64_DIGITS = 9, 18
_INT64_MAX = (1 << 63) - 1
# A float as C's %a writes it. Without its exponent, it is likelier an address or a code.
_HEXADECIMAL = r"[-+]?0x[0-9a-f](\.[0-9a-f]*)?p[-+]?[0-9]{1,4}"
_PLUS, _MINUS, _POINT, _ZERO = b"+-.0"


class Scaled(NamedTuple):
    """Each number is its value × 10**-decimals."""

    values: NDArray[Any]
    decimals: int = 0


class Scan(NamedTuple):
    """Where `plain`, a cell is the short decimal `digits` × 10**-`places`."""

    digits: NDArray[Any]
    places: NDArray[np.int16]
    plain: NDArray[np.bool_]
    natural: NDArray[np.bool_]
    """Where the cell is a count as `str` writes it: no sign, no point, no zero in front."""


def scan(cells: Cells, digit_type: type = np.int64) -> Scan:
    """Read all the plain numbers at once, a character of each at a time.

    The digits are of `digit_type`, or of 64 bits if they outgrow it.
    """
    found = Scan(*(np.empty(len(cells), kind) for kind in (digit_type, np.int16, bool, bool)))
    octets = cells.octets
    for span, block in cells.blocks():
        initial = octets[block.starts]
        signed = (initial == _MINUS) | (initial == _PLUS)
        starts = block.starts.astype(np.intp) + signed
        lengths = np.clip(block.ends - starts, 0, _INT64_DIGITS + 2).astype(np.int8)
        longest = int(lengths.max())
        kind: type = np.int32 if longest <= _INT32_DIGITS else np.int64
        digits: NDArray[Any] = np.zeros(len(block), kind)
        point = np.full(len(block), -1, np.int8)
        plain = np.ones(len(block), bool)
        for position in range(longest):
            octet = octets[position:].take(starts, mode="clip")
            digit, inside = octet - np.uint8(_ZERO), position < lengths
            is_digit = (digit < 10) & inside
            digits *= is_digit * np.uint8(9) + np.uint8(1)
            digits += digit * is_digit
            if (other := inside & ~is_digit).any():
                is_point = other & (octet == _POINT) & (point < 0)
                plain &= is_point | ~other
                point[is_point] = position
        pointed = point >= 0
        plain &= (lengths > pointed) & (lengths - pointed <= _INT64_DIGITS)
        digits *= plain
        if (
            digits.itemsize > found.digits.itemsize
            and digits.max() > np.iinfo(found.digits.dtype).max
        ):
            found = found._replace(digits=found.digits.astype(np.int64))
        found.digits[span] = (
            np.where(initial == _MINUS, -digits, digits) if signed.any() else digits
        )
        found.places[span] = (lengths - 1 - point) * (pointed & plain)
        found.plain[span] = plain
        found.natural[span] = plain & ~signed & ~pointed & ((initial != _ZERO) | (lengths == 1))
    return found


def parse(text: str, point: str = ".") -> tuple[int, int] | None:
    """A number's digits and places, or None if it is no number. OverflowError if it is too long.

    `point` is the decimal mark. The other of "." and ",", or a space, may group thousands.
    """
    found = _match(text, point)
    if not found:
        return None
    sign, whole, fraction, exponent = found.groups("")
    if not whole.isdigit():
        whole = re.sub(r"\D", "", whole)
    digits = (whole + fraction).rstrip("0")
    if not (significant := digits.lstrip("0")):
        return 0, 0
    if len(exponent) > _INT64_DIGITS:
        raise OverflowError
    places = len(digits) - len(whole) - int(exponent or 0)
    if max(places, len(significant) - places) > MOST_DIGITS:
        raise OverflowError
    return int(sign + significant) * 10 ** max(-places, 0), max(places, 0)


def is_number(text: str) -> bool:
    if text[:1].isalpha():
        return False
    return bool(_match(text, ".") or ("," in text and _match(text, ",")))


def natural_number(text: str) -> int | None:
    """The value of a count or an index, however it is written: 5, +5, 5.0, 5e0."""
    try:
        digits, places = parse(text) or (-1, 0)
    except OverflowError:
        return None
    return digits if digits >= 0 and not places else None


def natural_numbers(words: Iterable[str]) -> list[int]:
    """The values of those words that are counts."""
    return [number for number in map(natural_number, words) if number is not None]


def read_scaled(
    cells: Cells,
    noun: str,
    advice: str,
    markers: frozenset[str] = frozenset(),
    scanned: Scan | None = None,
    point: str = "",
) -> tuple[Scaled, NDArray[np.bool_]]:
    """The numbers, and where one of the `markers`, in lower case, stands for none. Those are 0.

    A message calls a cell `noun`, and gives `advice` on one that is no number. `point` is the
    decimal mark, if that is known.
    """
    digits, places, plain, _ = scanned or scan(cells)
    marked = cells.empty if "" in markers else np.zeros(len(cells), bool)
    odd = np.flatnonzero(~plain & ~marked)
    texts, codes = cells[odd].distinct()
    if point == "," or any("," in text for text in texts):
        # Beside commas, a point may be a mark of thousands.
        odd = np.flatnonzero((~plain & ~marked) | (places > 0))
        texts, codes = cells[odd].distinct()
        point = point or _decimal_mark(texts, codes, cells[odd])
    elif cells.separator == ";" and not point and may_be_thousands(digits, places):
        example = quote(cells.text(int((places > 0).argmax())))
        cells.intake.warn(f"the point in numbers such as {example} marks decimals, not thousands")
    numbers = []
    for code, text in enumerate(texts):
        try:
            number = (0, 0) if text.lower() in markers else parse(text, point or ".")
            cause = "" if number else _not_a_number(text, noun, advice)
        except OverflowError:
            number = None
            cause = f"{noun} {quote(text)} needs more than {MOST_DIGITS} digits, the limit"
        if number is None:
            raise cells.fault(odd[(codes == code).argmax()], cause)
        numbers.append(number)
    if numbers:
        odd_digits = integers([number[0] for number in numbers])
        digits = digits.astype(odd_digits.dtype, copy=False) if odd_digits.any() else digits
        digits[odd] = odd_digits[codes]
        places[odd] = np.array([number[1] for number in numbers])[codes]
        marked[odd] = np.array([text.lower() in markers for text in texts])[codes]
    return scale(digits, places, cells.intake, cells.place), marked


def scale(
    digits: NDArray[Any],
    places: NDArray[np.int16],
    intake: Intake,
    place: Callable[[int], str] | None = None,
) -> Scaled:
    """Bring numbers to the fewest decimals that hold them all. Both arguments are used up."""
    decimals, blocks = int(places.max(initial=0)), list(spans(len(digits)))
    # One number that needs all the places settles it, and most columns soon have one.
    if decimals and not any((digits[s][places[s] == decimals] % 10).any() for s in blocks):
        for span in blocks:
            _drop_final_zeros(digits[span], places[span])
        decimals = int(places.max())
    if places.min(initial=decimals) == decimals:
        return Scaled(digits, decimals)
    powers = np.array([10 ** (decimals - own) for own in range(decimals + 1)], object)
    limits = (_INT64_MAX // powers).astype(np.int64)
    if digits.dtype == object or any((abs(digits[s]) > limits[places[s]]).any() for s in blocks):
        whose = f", for {place(int(places.argmax()))}," if place else ""
        what = f"keeping {decimals} decimals exact{whose}"
        intake.require(len(digits) * (64 + decimals // 2), what)
        scaled = np.empty(len(digits), object)
    else:
        scaled, powers = (
            digits.astype(np.int64, copy=False),
            np.minimum(powers, _INT64_MAX).astype(np.int64),
        )
    for span in blocks:
        scaled[span] = digits[span] * powers[places[span]]
    return Scaled(scaled, decimals)


def integers(values: Sequence[int]) -> NDArray[Any]:
    """An int64 array if that holds the values and their negations, else one of objects."""
    fits = max(map(abs, values), default=0) <= _INT64_MAX
    return np.array(values, np.int64 if fits else object)


def _drop_final_zeros(digits: NDArray[Any], places: NDArray[np.int16]) -> None:
    chosen = np.flatnonzero(places)
    while len(chosen := chosen[(places[chosen] > 0) & (digits[chosen] % 10 == 0)]):
        digits[chosen] //= 10
        places[chosen] -= 1


@cache
def _pattern(point: str) -> re.Pattern[str]:
    groups = ", '" if point == "." else ". '"
    return re.compile(
        rf"([-+]?)(?=[{point}]?\d)([1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+|\d*+)(?:[{point}](\d*+))?"
        r"(?:(?:[eE]|[dD](?=[-+])|(?(3)[dD]|(?!)))([-+]?\d+))?",
        re.ASCII,
    )


def _match(text: str, point: str) -> re.Match[str] | None:
    if not text.isascii():
        # Full-width digits and the typographer's minus, but not the likes of 10².
        text = "".join(
            unicodedata.normalize("NFKC", char) if "！" <= char <= "～" else char for char in text
        ).replace("−", "-")
    if "x" in text and re.fullmatch(_HEXADECIMAL, text):
        with suppress(OverflowError):
            text = repr(float.fromhex(text)).replace(".", point)
    return _pattern(point).fullmatch(text)


def _not_a_number(text: str, noun: str, advice: str) -> str:
    if not text:
        return f"{noun} is missing. {advice}"
    if is_number(text):
        return f"{noun} {quote(text)} uses points and commas differently from the others"
    cause = "is not a number"
    if re.fullmatch(r"-?\d+/\d+", text):
        cause = "is not a finite decimal"
    elif re.search(r"\d:\d\d|^\d{4}-\d\d-\d\d", text):
        cause = "is a time or a date, not a number. Write it as one, such as 90 for minutes"
    return f"{noun} {quote(text)} {cause}. {advice}"


def _decimal_mark(texts: list[str], codes: NDArray[np.int64], cells: Cells) -> str:
    """Whether a point or a comma marks decimals, among numbers of which some may hold commas."""
    with_commas = [code for code, text in enumerate(texts) if "," in text and is_number(text)]
    if not with_commas:
        return "."
    example = texts[with_commas[0]]
    telling = (text for text in texts if bool(_match(text, ".")) != bool(_match(text, ",")))
    if decisive := next(telling, None):
        point = "." if _match(decisive, ".") else ","
    elif cells.separator in (",", ";"):
        # Spreadsheets separate with semicolons just where the comma marks decimals.
        point = "," if cells.separator == ";" else "."
    else:
        raise cells.fault(
            int((codes == with_commas[0]).argmax()),
            f"the comma in {quote(example)} could mark decimals or thousands. "
            f"Write {example.replace(',', '.')} or {example.replace(',', '')}.",
        )
    if _match(example, point):
        meaning = "decimals" if point == "," else "thousands"
        cells.intake.remark(f"the comma in numbers such as {quote(example)} marks {meaning}")
    return point


def may_be_thousands(digits: NDArray[Any], places: NDArray[np.int16]) -> bool:
    """Among semicolons, 1.200 may be how a spreadsheet wrote twelve hundred."""
    pointed = places > 0
    sizes = abs(digits[pointed])
    return bool(len(sizes) and ((places[pointed] == 3) & (sizes >= 10**3) & (sizes < 10**6)).all())
