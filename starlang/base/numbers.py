"""A whole number, as a flag or a keyword gives it."""

import re
from numbers import Integral
from typing import Any

from starlang.base.errors import InputError


def whole_number(raw: Any, what: str, least: int = -(2**63), most: int | None = 2**63 - 1) -> int:
    is_text = isinstance(raw, str) and re.fullmatch(r"\s*[-+]?[0-9]{1,1000}\s*", raw)
    if not is_text and (isinstance(raw, bool) or not isinstance(raw, Integral)):
        raise InputError(f"{what} must be a whole number, not '{str(raw)[:40]}'")
    if most is None and int(raw) < least:
        raise InputError(f"{what} takes a whole number of at least {least}, not {raw!r}")
    if most is not None and not least <= int(raw) <= most:
        raise InputError(f"{what} is out of range: it must be from {least:,} to {most:,}")
    return int(raw)
