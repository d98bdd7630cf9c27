"""Text on standard output, and notes and progress on standard error."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from starlang.base.feedback import Advance
from starlang.base.text import printable
from starlang.report.colour import paint_message, wants_colour

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 1.0
_one_bar_at_a_time = threading.Lock()


def show(text: str) -> None:
    print(printable(text, keep="\n\t"), flush=True)


def say(text: str) -> None:
    text = printable(text, keep="\n\t")
    if text.startswith(("error:", "warning:")) and wants_colour(sys.stderr):
        text = paint_message(text)
    print(text, file=sys.stderr, flush=True)


@contextmanager
def progress_bar(activity: str, total: float | None) -> Iterator[Advance]:
    """A bar that appears only once the work has lasted a second. The outermost work gets it."""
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

    timer = threading.Timer(_QUIET_SECONDS, appear)
    timer.daemon = True
    try:
        timer.start()
        yield advance
    finally:
        timer.cancel()
        timer.join()
        for bar in bars:
            bar.stop()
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
