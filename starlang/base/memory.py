"""The memory budget behind `--max-memory`."""

import os
import re
import sys
from functools import cache

from starlang.base.errors import InputError

_UNITS = "KMGT"
_ASSUMED_MACHINE = 8 << 30
_LARGEST_BUDGET = 1 << 48


def memory_budget(size: int | str | None) -> int:
    """Bytes allowed, from a count, a size such as "512M" or "2 GB", or None for the default."""
    if size is None:
        return _machine_memory() // 2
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


def _machine_memory() -> int:
    """The physical memory, or what a container or `ulimit -v` leaves of it."""
    if sys.platform == "win32":
        return _ASSUMED_MACHINE
    import resource

    sizes = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        sizes.append(address_space)
    return min(*sizes, _container_limit())


@cache
def _container_limit() -> int:
    try:
        with open("/sys/fs/cgroup/memory.max", encoding="ascii") as limit:
            return int(limit.read())
    except (OSError, ValueError):
        return _LARGEST_BUDGET
