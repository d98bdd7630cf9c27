"""The memory and the cores that this process may use, which a container can cut."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_ASSUMED_MEMORY = 8 << 30
_ROOT = Path("/")

# The files that hold each limit, in version 2 of Linux's control groups and in version 1.
_LIMIT_FILES = {
    "memory": (["memory.max"], ["memory.limit_in_bytes"]),
    "cpu": (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]),
}


def usable_memory() -> int:
    """The bytes of physical memory, or what a container or `ulimit -v` leaves of them."""
    if sys.platform == "win32":
        return _ASSUMED_MEMORY
    import resource

    sizes = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        sizes.append(address_space)
    return min([*sizes, *_limits("memory", _ROOT)])


def core_count() -> int:
    """The cores that this process may run on, or as many as its CPU quota keeps busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_limits("cpu", _ROOT)])


@cache
def _limits(controller: str, root: Path) -> list[int]:
    """Each limit that is set, in bytes or in cores. "max" and -1 stand for none."""
    limits = []
    for files in _limit_files(controller, root):
        with suppress(OSError, ValueError, ZeroDivisionError):
            amount, *period = (int(word) for file in files for word in file.read_bytes().split())
            limits.append(math.ceil(amount / period[0]) if period and amount > 0 else amount)
    return [limit for limit in limits if limit > 0]


def _limit_files(controller: str, root: Path) -> Iterator[list[Path]]:
    """Those of this process's group and of each above it. A container may see only the top."""
    try:
        memberships = os.fsdecode((root / "proc/self/cgroup").read_bytes()).splitlines()
    except OSError:
        return
    for line in memberships:
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            top, group = root / "sys/fs/cgroup" / controllers, Path(path.lstrip("/"))
            names = _LIMIT_FILES[controller][bool(controllers)]
            yield from ([top / each / name for name in names] for each in (group, *group.parents))
