"""Dates in text, as days since 1970-01-01. The order of day and month is never guessed."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache

from starlang.base.errors import InputError
from starlang.data.intake import quote

ISO_ADVICE = "Write dates as 2020-04-23."
TIME_OF_DAY = (
    "has a time of day, and a date counts whole days. Put the time in a column of its own."
)

_EPOCH = date(1970, 1, 1).toordinal()
_MONTHS = "january february march april may june july august september october november december"
_NUMBERS = {name[:end]: k for k, name in enumerate(_MONTHS.split(), 1) for end in (3, 4, None)}
_MONTH = rf"(?P<month>{'|'.join(_NUMBERS)})\.?"
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<year>\d{4}|\d\d)"
_ZONE = r" ?(?:Z|UTC|[-+][\d:]{2,5})?"
_TIME = rf"(?:(?:T|,? +)(?P<time>\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?){_ZONE})?"
# Compiling these takes milliseconds, so it waits until a text may be a date.
_FORMS = [
    f"(?ai){form}{_TIME}"
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark)(?P<year>\d{4})",
        # With a short year, 1.2.10 is more likely a version and 10-20-30 a code.
        r"(?=.*/|\d\d\.\d\d\.)(?P<first>\d\d?)(?P<mark>[/.])(?P<second>\d\d?)(?P=mark)(?P<year>\d\d)",
        rf"{_DAY}[- /]{_MONTH}[-, /] ?{_YEAR}",
        rf"{_MONTH} {_DAY},? {_YEAR}",
    )
]
_MIDNIGHT = re.compile(r"[0:.]+|12[0:.]+ ?AM", re.IGNORECASE)

Parts = dict[str, str]
Fault = Callable[[int, str], InputError]
"""The error for the text with this index."""


def date_parts(text: str) -> Parts | None:
    """The parts of what has the form of a date, whether or not there is such a day."""
    if len(text) < 6 or text.isalnum() or not (text[-1].isdigit() or text[-1] in "ZMCzmc"):
        return None
    forms = _compiled_forms()
    return next((found.groupdict("") for form in forms if (found := form.fullmatch(text))), None)


def is_year(text: str) -> bool:
    return bool(re.fullmatch("(19|20)[0-9][0-9]", text))


@cache
def _compiled_forms() -> list[re.Pattern[str]]:
    return list(map(re.compile, _FORMS))


def read_days(texts: Sequence[str], fault: Fault, remark: Callable[[str], None]) -> list[int]:
    """The dates of one column, whose other cells show whether 03/04/2020 is in March or April."""
    dates = []
    for index, text in enumerate(texts):
        if (parts := date_parts(text)) is None:
            raise fault(
                index, f"{quote(text)} is not a date, as the other values are. {ISO_ADVICE}"
            )
        if len(parts["year"]) < 4:
            raise fault(index, f"the date {quote(text)} does not say its century. {ISO_ADVICE}")
        if parts["time"] and not _MIDNIGHT.fullmatch(parts["time"]):
            raise fault(index, f"{quote(text)} {TIME_OF_DAY}")
        dates.append(parts)
    order = (
        ("first", "second") if _is_day_first(texts, dates, fault, remark) else ("second", "first")
    )
    days = []
    for index, parts in enumerate(dates):
        day, month = (parts[key] for key in (order if "first" in parts else ("day", "month")))
        try:
            found = date(int(parts["year"]), _NUMBERS.get(month.lower()) or int(month), int(day))
        except ValueError:
            raise fault(index, f"there is no such day as {quote(texts[index])}") from None
        days.append(found.toordinal() - _EPOCH)
    return days


def _is_day_first(
    texts: Sequence[str], dates: list[Parts], fault: Fault, remark: Callable[[str], None]
) -> bool:
    pairs = {k: (int(p["first"]), int(p["second"])) for k, p in enumerate(dates) if "first" in p}
    day_first = next((k for k, (one, other) in pairs.items() if other <= 12 < one), None)
    month_first = next((k for k, (one, other) in pairs.items() if one <= 12 < other), None)
    if day_first is not None and month_first is not None:
        cause = f"{quote(texts[day_first])} has the day first, and {quote(texts[month_first])}"
        raise fault(max(day_first, month_first), f"{cause} the month. {ISO_ADVICE}")
    doubtful = next((k for k, pair in pairs.items() if min(pair) < max(pair) <= 12), None)
    if doubtful is not None:
        example = quote(texts[doubtful])
        # Nobody who writes dates with points puts the month first.
        if day_first is None and month_first is None and dates[doubtful]["mark"] != ".":
            cause = f"the date {example} is ambiguous: the day or the month may come first."
            raise fault(doubtful, f"{cause} {ISO_ADVICE}")
        first = "day" if month_first is None else "month"
        remark(f"in dates such as {example}, the {first} comes first")
    return month_first is None
