"""Text on standard output, and notes and progress on standard error."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from starlang.base.feedback import Advance
from starlang.base.text import printable
from starlang.report.colour import paint_message, wants_colour

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 1.0
_PAUSE_SECONDS, _BLINK_SECONDS = 0.3, 0.05
_one_bar_at_a_time = threading.Lock()
_latest: dict[str, tuple[float, float]] = {}
"""When the last activity began and ended."""


def show(text: str) -> None:
    print(printable(text, keep="\n\t"), flush=True)


def say(text: str) -> None:
    text = printable(text, keep="\n\t")
    if text.startswith(("error:", "warning:")) and wants_colour(sys.stderr):
        text = paint_message(text)
    print(text, file=sys.stderr, flush=True)


@contextmanager
def progress_bar(activity: str, total: float | None) -> Iterator[Advance]:
    """A bar that appears only once the work has lasted a second. The outermost work gets it.

    Steps that follow one another under one name, as the columns of a file do, count as one work.
    """
    if not _one_bar_at_a_time.acquire(blocking=False):
        yield lambda done: None
        return
    bars: list[Progress] = []
    so_far = 0.0

    def advance(done: float) -> None:
        nonlocal so_far
        so_far = done
        for bar in bars:
            bar.update(bar.task_ids[0], completed=done)

    def appear() -> None:
        bars.append(_start_bar(activity, total))
        advance(so_far)

    now = time.monotonic()
    began, ended = _latest.get(activity, (now, now))
    began = began if now - ended < _PAUSE_SECONDS else now
    timer = threading.Timer(max(began + _QUIET_SECONDS - now, _BLINK_SECONDS), appear)
    timer.daemon = True
    try:
        timer.start()
        yield advance
    finally:
        timer.cancel()
        timer.join()
        for bar in bars:
            bar.stop()
        _latest.clear()
        _latest[activity] = began, time.monotonic()
        _one_bar_at_a_time.release()


def _start_bar(activity: str, total: float | None) -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    amount = "{task.percentage:.0f}%" if total else "{task.completed:,.0f}"
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TextColumn(amount),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task(printable(activity), total=total)
    bar.start()
    return bar
