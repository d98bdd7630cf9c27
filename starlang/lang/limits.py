"""The language's limits, which are the same on both engines."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

MAX_SOURCE_BYTES = 1_000_000
MAX_NESTING = 1_000
MAX_ROUTINE_NESTING = 50
MAX_PARAMETERS = 250
MAX_REPEATED_SIZES = 4_000_000
MAX_UNITS = 200
MAX_RECURSION = 10_000
MAX_RECURSIVE_CALL_NESTING = 100
MAX_PES = 1 << 31
MAX_COLUMNS = 1 << 26
MAX_BITS_WIDTH = 1 << 16
MAX_PRINTED = 50_000_000

MAX_INTEGER = (1 << 63) - 1
MIN_INTEGER = -(1 << 63)

# The interpreter spends a few frames on each level around each recursive call.
_PYTHON_FRAMES = 5 * MAX_RECURSION * MAX_RECURSIVE_CALL_NESTING
_lock = threading.Lock()
_saved_limits: list[int] = []


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Let Python recurse as far as the limits above allow STAR to."""
    with _lock:
        _saved_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(_PYTHON_FRAMES)
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_saved_limits.pop())
