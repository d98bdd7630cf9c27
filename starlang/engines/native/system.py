"""What a tall machine needs of the operating system: threads, and memory that is seldom touched."""

import ctypes
import mmap
import os
from contextlib import suppress
from functools import cache

import numpy as np
from numpy.typing import NDArray

from starlang.engines.native.abi import MOST_THREADS


@cache
def thread_functions() -> tuple[int, int]:
    """The addresses of `pthread_create` and `pthread_join`, or zeros where there are none."""
    try:
        library = ctypes.CDLL(None)
        start, join = library.pthread_create, library.pthread_join
    except (AttributeError, OSError, TypeError):
        return 0, 0
    return ctypes.cast(start, ctypes.c_void_p).value or 0, ctypes.cast(
        join, ctypes.c_void_p
    ).value or 0


def usable_threads(asked: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(asked or cores or 1, MOST_THREADS) if all(thread_functions()) else 1


def reserve(size: int, is_dense: bool) -> NDArray[np.uint8]:
    """Zeros that take memory only where touched: in large pages if `is_dense`, else in small."""
    private = {"flags": mmap.MAP_PRIVATE} if hasattr(mmap, "MAP_PRIVATE") else {}
    try:
        pages = mmap.mmap(-1, max(size, 1), **private)
    except OSError:
        raise MemoryError from None
    with suppress(AttributeError, OSError):
        pages.madvise(mmap.MADV_HUGEPAGE if is_dense else mmap.MADV_NOHUGEPAGE)
    return np.frombuffer(pages, np.uint8)
