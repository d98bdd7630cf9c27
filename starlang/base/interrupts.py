"""Make sure that Ctrl-C stops a run, wherever in it the signal lands.

Python drops a `KeyboardInterrupt` that is raised in a finalizer or in a callback from LLVM, and
ctypes turns one into an error of its own.
"""

import signal
import sys
import threading
import time
from _thread import interrupt_main, start_new_thread
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_received: list[signal.Signals] = []
"""Since the outermost block began."""


@contextmanager
def heeding_interrupts() -> Iterator[None]:
    """If an interrupt comes during this block, it ends in `KeyboardInterrupt`. Blocks may nest."""
    if threading.current_thread() is not threading.main_thread():
        yield  # Signals reach only the main thread.
        return
    with ExitStack() as undo:
        for number in (signal.SIGINT, signal.SIGTERM):
            # A handler of the caller's own is left alone.
            if signal.getsignal(number) is signal.default_int_handler:
                undo.enter_context(_recording(number))
        try:
            yield
        except Exception:
            if not _received:
                raise
        if _received:
            raise KeyboardInterrupt


@contextmanager
def _recording(number: signal.Signals) -> Iterator[None]:
    usual_hook = sys.unraisablehook

    def interrupt(*_: object) -> None:
        _received.append(number)
        raise KeyboardInterrupt

    def repeat() -> None:
        time.sleep(0.01)
        if _received:
            interrupt_main(number)

    def hook(lost: "sys.UnraisableHookArgs") -> None:
        if isinstance(lost.exc_value, KeyboardInterrupt) and number in _received:
            start_new_thread(repeat, ())  # From this thread, it would land here and be lost again.
        else:
            usual_hook(lost)

    try:
        sys.unraisablehook = hook
        signal.signal(number, interrupt)
        yield
    finally:
        signal.signal(number, signal.default_int_handler)
        sys.unraisablehook = usual_hook
        _received.clear()
