"""The memory budget behind `--max-memory`."""

import re

from starlang.base.computer import usable_memory
from starlang.base.errors import InputError

_UNITS = "KMGT"
_LARGEST_BUDGET = 1 << 48


def memory_budget(size: int | str | None) -> int:
    """Bytes allowed, from a count, a size such as "512M" or "2 GB", or None for the default."""
    if size is None:
        return usable_memory() // 2
    pattern = r"(\d{1,30}(?:\.\d{1,30})?)\s*(?:([KMGT])I?)?B?"
    match = re.fullmatch(pattern, str(size).strip().upper())
    if not match or float(match[1]) == 0:
        raise InputError(f"--max-memory takes a size such as 512M or 4G, not '{size}'")
    unit = 1024 ** (_UNITS.index(match[2]) + 1) if match[2] else 1
    return min(int(float(match[1]) * unit), _LARGEST_BUDGET)


def require_memory(needed: int, budget: int, what: str, instead: str = "") -> None:
    """Refuse, before allocating, to go past the budget."""
    if needed > budget:
        message = (
            f"{what} needs {format_size(needed)}, and --max-memory allows {format_size(budget)}."
        )
        raise InputError(f"{message} {instead}".rstrip())


def format_size(size: int) -> str:
    """A byte count as people say it, in powers of 1,024."""
    if size < 1024:
        return f"{size} byte{'s' * (size != 1)}"
    if size >= 1 << 70:
        return "more than a billion TB"
    power = min((size.bit_length() - 1) // 10, len(_UNITS))
    return f"{size / 1024**power:,.1f} {_UNITS[power - 1]}B"
