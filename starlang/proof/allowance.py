"""The time and the memory that a proof may take."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import monotonic as clock

from starlang.base.memory import format_size

BYTES_PER_GATE = 1500
"""Here and in the solver, roughly."""

_SECONDS_BETWEEN_REPORTS = 0.1


class UndecidedError(Exception):
    """The time or the memory ran out. Its text says which."""


class GaveUpError(UndecidedError):
    """One question took longer than it was worth."""


class Allowance:
    def __init__(
        self, seconds: float, memory: int, report: Callable[[float], None] = lambda seconds: None
    ) -> None:
        self.seconds, self.memory, self._report = seconds, memory, report
        self._began = self._reported = clock()
        self._peak_before = _peak_memory()
        self._is_full = False

    @property
    def spent(self) -> float:
        return clock() - self._began

    def is_over(self) -> bool:
        now = clock()
        if now > self._reported + _SECONDS_BETWEEN_REPORTS:
            self._reported = now
            self._report(now - self._began)
            self._is_full |= _peak_memory() - self._peak_before > self.memory
        return self._is_full or now > self._began + self.seconds

    @contextmanager
    def deadline(self, seconds: float) -> Iterator[Callable[[], bool]]:
        """Gives the test that a solver calls. Ctrl-C cannot pass through it, so is raised after."""
        end = min(clock() + seconds, self._began + self.seconds)
        interrupts: list[int] = []

        def is_over() -> bool:
            now = clock()
            is_due = now > self._reported + _SECONDS_BETWEEN_REPORTS
            return now > end or bool(interrupts) or (is_due and self.is_over())

        with ExitStack() as undo:
            if threading.current_thread() is threading.main_thread():
                for number in (signal.SIGINT, signal.SIGTERM):
                    if callable(usual := signal.getsignal(number)):
                        undo.callback(signal.signal, number, usual)
                        signal.signal(number, lambda received, frame: interrupts.append(received))
            yield is_over
        for received in interrupts[:1]:
            signal.raise_signal(received)

    def check(self, gates: int = 0) -> None:
        if gates * BYTES_PER_GATE > self.memory or (self.is_over() and self._is_full):
            allowed = format_size(self.memory)
            raise UndecidedError(f"the memory ran out: --max-memory allows {allowed}")
        if self.is_over():
            raise UndecidedError(f"the time ran out: --max-seconds is {self.seconds:g}")


def _peak_memory() -> int:
    if sys.platform == "win32":
        return 0
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
