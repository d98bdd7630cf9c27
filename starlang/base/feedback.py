"""Notes and progress: what is said beside a result. Silent until someone listens."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar, copy_context

Advance = Callable[[float], None]
"""Tells a progress display how much has been done so far, in all."""

ProgressDisplay = Callable[[str, float | None], AbstractContextManager[Advance]]

_listeners: ContextVar[tuple[Callable[[str], None], ...]] = ContextVar("listeners", default=())
_display: ContextVar[ProgressDisplay | None] = ContextVar("display", default=None)


def note(text: str) -> None:
    """Tell the user one thing, at once."""
    for listener in _listeners.get():
        listener(text)


def labelled(text: str) -> str:
    """A note as it is shown. A warning has its label already."""
    return text if text.startswith("warning:") else f"note: {text}"


def progress(activity: str, total: float | None = None) -> AbstractContextManager[Advance]:
    """Report on work that may take long. Cheap enough to wrap around short work too."""
    display = _display.get()
    return display(activity, total) if display else nullcontext(lambda done: None)


@contextmanager
def collecting_notes() -> Iterator[list[str]]:
    """Gather the notes given in this block. Outer listeners still hear them."""
    notes: list[str] = []
    token = _listeners.set((*_listeners.get(), notes.append))
    try:
        yield notes
    finally:
        _listeners.reset(token)


@contextmanager
def listening(
    listener: Callable[[str], None] | None, display: ProgressDisplay | None = None
) -> Iterator[None]:
    """Send this block's notes and progress here alone; `listening(None)` mutes them."""
    listeners_token = _listeners.set((listener,) if listener else ())
    display_token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(display_token)
        _listeners.reset(listeners_token)


@contextmanager
def each_note_once(display: ProgressDisplay | None = None) -> Iterator[None]:
    """Pass on only new notes from this block. Its progress goes to `display`, if one is given."""
    outside, heard = copy_context(), set()

    def relay(text: str) -> None:
        if text not in heard:
            heard.add(text)
            outside.run(note, text)

    with listening(relay, display or _display.get()):
        yield
