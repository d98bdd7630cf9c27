"""What a tall machine needs of the operating system: threads, and memory that is seldom touched."""

import ctypes
import mmap
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.base.computer import core_count
from starlang.engines.native.abi import MOST_THREADS

_LARGE_PAGE_BYTES = 2 << 20
_ATTRIBUTE_WORDS = 32
"""More than any system's `pthread_attr_t`."""


@cache
def _library() -> Any:
    return ctypes.CDLL(None) if os.name == "posix" else None


@cache
def thread_functions() -> tuple[int, ...]:
    """The addresses of those that start, join and yield a thread, or zeros where there are none."""
    names = "pthread_create", "pthread_join", "sched_yield"
    found = (getattr(_library(), name, None) for name in names)
    return tuple(ctypes.cast(each, ctypes.c_void_p).value or 0 if each else 0 for each in found)


@contextmanager
def on_other_cores() -> Iterator[int]:
    """Attributes that keep a new thread off the caller's core, or 0 where that cannot be asked.

    Left alone, Linux may queue it behind its busy parent for longer than a whole query takes.
    """
    library = _library()
    if not hasattr(library, "pthread_attr_setaffinity_np"):
        yield 0
        return
    others = os.sched_getaffinity(0) - {library.sched_getcpu()}
    mask = sum(1 << core for core in others).to_bytes(
        max(others, default=0) // 64 * 8 + 8, "little"
    )
    attributes = (ctypes.c_int64 * _ATTRIBUTE_WORDS)()
    library.pthread_attr_init(attributes)
    try:
        if others:
            library.pthread_attr_setaffinity_np(attributes, ctypes.c_size_t(len(mask)), mask)
        yield ctypes.addressof(attributes)
    finally:
        library.pthread_attr_destroy(attributes)


def usable_threads(asked: int | None) -> int:
    return min(asked or core_count(), MOST_THREADS) if all(thread_functions()) else 1


def use_large_pages(address: int, size: int) -> None:
    """For a part of what was reserved in small ones, if it is long enough to gain."""
    if size >= _LARGE_PAGE_BYTES and hasattr(mmap, "MADV_HUGEPAGE"):
        start = ctypes.c_void_p(address - address % mmap.PAGESIZE)
        _library().madvise(start, ctypes.c_size_t(size), mmap.MADV_HUGEPAGE)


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
