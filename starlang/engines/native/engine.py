"""Compile a job's program and run it, in a thread, so that the caller still hears Ctrl-C."""

import os
import threading
import time
from _thread import start_new_thread
from collections.abc import Callable
from functools import lru_cache, partial
from typing import TypeVar

from starlang.base.errors import InputError
from starlang.base.feedback import Advance
from starlang.engines.job import Job, Outcome
from starlang.engines.native import jit
from starlang.engines.native.abi import (
    STACK_FOR_RECURSION,
    STACK_FOR_THE_REST,
    WORD_BYTES,
    Bands,
    Context,
    Shape,
)
from starlang.engines.native.counting import Blocks
from starlang.engines.native.faults import Shared
from starlang.engines.native.runtime import Runtime
from starlang.engines.native.statements import ENTRY_SYMBOL, lower
from starlang.lang.tree import Procedure
from starlang.machine.bits import COLUMN_ALIGNMENT, column_bytes

T = TypeVar("T")

BAND_BYTES_VARIABLE = "STARLANG_BAND_BYTES"

# A shorter column leaves a table of a few dozen in the second-level cache, with no help.
_TALL_BYTES = 1 << 14
_POLL_SECONDS = 0.1
_stack_size_lock = threading.Lock()
_compile_lock = threading.Lock()


def run_native(job: Job, advance: Advance = lambda microsteps: None) -> Outcome:
    """`advance` is called often, and may raise to end the run."""
    start = time.perf_counter()
    target = jit.chosen_target()
    shape = shape_for(job.pes, target)
    shared, executable = _compiled(job.program.entry, target, shape, job.is_tallied).get(advance)
    compiled = time.perf_counter()
    counters = Blocks(shared.plan) if shared.plan else None
    runtime = Runtime(job, shared, counters)
    recursive = any(procedure.recursive for procedure in job.program.procedures)
    try:
        failed = _in_thread(
            lambda: runtime.run(executable.call),
            STACK_FOR_THE_REST + STACK_FOR_RECURSION * recursive,
            lambda: advance(runtime.context[Context.MICROSTEPS]),
        )
    finally:
        runtime.stop()
    try:
        if failed:
            raise runtime.failure()
        tally = counters.tally() if counters else None
        seconds = compiled - start, time.perf_counter() - compiled
        microsteps = runtime.context[Context.MICROSTEPS]
        counted = tally, runtime.ledger.columns
        return Outcome(
            runtime.outputs(), runtime.printer.text, microsteps, "native", *seconds, *counted
        )
    finally:
        runtime.release()


def shape_for(pes: int, target: jit.Target) -> Shape:
    """The environment can ask for tiny bands, so that tests cross them on small machines."""
    stride, vector, strip = column_bytes(pes), target.vector_bits // 8, target.strip_bytes
    if asked := os.environ.get(BAND_BYTES_VARIABLE):
        if asked not in ("16", "32", "64", "128"):
            raise InputError(f"{BAND_BYTES_VARIABLE} must be 16, 32, 64 or 128, not '{asked}'")
        size = int(asked)
        tiny = Bands(size, tape=1 << 12, thread=4 * size, table_room=4)
        return Shape(vector, max(WORD_BYTES, size // 4), bands=tiny)
    if stride >= _TALL_BYTES:
        return Shape(vector, strip, bands=Bands())
    return Shape(vector, strip, stride if stride == COLUMN_ALIGNMENT else None)


class _Code:
    """Compiled when it is first wanted."""

    def __init__(
        self, entry: Procedure, target: jit.Target, shape: Shape, is_tallied: bool
    ) -> None:
        self._lower, self._target = partial(lower, entry, shape, is_tallied), target
        self._made: tuple[Shared, jit.Executable] | None = None

    def get(self, advance: Advance) -> tuple[Shared, jit.Executable]:
        return self._made or _in_thread(self._compile, STACK_FOR_THE_REST, lambda: advance(0))

    def _compile(self) -> tuple[Shared, jit.Executable]:
        with _compile_lock:
            if not self._made:
                shared = self._lower()
                self._made = shared, jit.load(str(shared.module), ENTRY_SYMBOL, self._target)
            return self._made


_compiled = lru_cache(maxsize=8)(_Code)


def _in_thread(work: Callable[[], T], stack_bytes: int, meanwhile: Callable[[], None]) -> T:
    """A bare thread starts soonest, and nothing waits for it at exit, as after an interrupt."""
    results: list[T] = []
    errors: list[BaseException] = []
    is_working = threading.Lock()

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)
        is_working.release()

    is_working.acquire()
    with _stack_size_lock:
        usual = threading.stack_size(stack_bytes)
        try:
            start_new_thread(run, ())
        except RuntimeError:
            raise MemoryError from None
        finally:
            threading.stack_size(usual)
    while not is_working.acquire(timeout=_POLL_SECONDS):
        meanwhile()
    if errors:
        raise errors[0]
    return results[0]
