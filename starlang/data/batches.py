"""Read a file a part at a time on all the cores, without holding the whole of it."""

import io
import os
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, TypeVar

from starlang.base.computer import core_count
from starlang.base.feedback import progress
from starlang.data.intake import Intake

Part = TypeVar("Part")
Result = TypeVar("Result")

_MOST_THREADS = 8
_REUSED_BYTES = 16 << 20
_BYTES_PER_THREAD = 64 << 20


class Source:
    """The bytes that `intake` holds, or else its file, which must not change while it is in use."""

    def __init__(self, intake: Intake) -> None:
        self._intake, self.data = intake, intake.data or None
        self.path = None if self.data else os.path.abspath(intake.path or "")
        self._stamp = self._current_stamp()
        self.size = len(intake.data) if self.data else self._stamp[0]

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        """Whatever is read in this block is of the file as it first was."""
        try:
            with open(self.path, "rb") if self.path else io.BytesIO(self.data or b"") as stream:
                yield stream
        finally:
            if self._current_stamp() != self._stamp:
                raise self._intake.fault("it changed while it was being read")

    def read(self, span: slice) -> bytes:
        with self.opened() as stream:
            stream.seek(span.start)
            return stream.read(span.stop - span.start)

    def _current_stamp(self) -> tuple[int, ...]:
        if self.path is None:
            return ()
        try:
            found = os.stat(self.path)
        except OSError as error:
            raise self._intake.fault(f"it can no longer be read: {error.strerror}") from None
        return found.st_size, found.st_ino, found.st_mtime_ns


def in_parallel(
    work: Callable[[Part], Result], parts: Sequence[Part], intake: Intake
) -> Generator[Result, None, None]:
    """The result for each part, in order, with a display of progress. Close it to stop early."""
    from concurrent.futures import ThreadPoolExecutor

    threads = min(core_count(), _MOST_THREADS, 1 + intake.budget // _BYTES_PER_THREAD)
    # Once it has freed so large a block, glibc keeps those of each part for the next. Otherwise it
    # gives their pages back each time, and faulting them in again takes a third of the time.
    bytes(_REUSED_BYTES)
    pool = ThreadPoolExecutor(threads)
    try:
        with progress(f"Reading {intake.name}", len(parts)) as advance:
            is_shared = min(threads, len(parts)) > 1
            for done, result in enumerate((pool.map if is_shared else map)(work, parts), 1):
                yield result
                advance(done)
    finally:
        pool.shutdown(cancel_futures=True)
