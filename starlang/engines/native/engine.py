"""Compile a job's program and run it, in a thread, so that the caller still hears Ctrl-C."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import lru_cache
from typing import TypeVar

from starlang.base.feedback import Advance
from starlang.engines.job import Job, Outcome
from starlang.engines.native import jit
from starlang.engines.native.abi import STACK_FOR_RECURSION, STACK_FOR_THE_REST, Context
from starlang.engines.native.counting import Blocks
from starlang.engines.native.emitter import Shared
from starlang.engines.native.runtime import Runtime
from starlang.engines.native.statements import ENTRY_SYMBOL, lower
from starlang.lang.effects import reachable
from starlang.lang.tree import Procedure

T = TypeVar("T")

_POLL_SECONDS = 0.1
_stack_size_lock = threading.Lock()
_compile_lock = threading.Lock()


def run_native(job: Job, advance: Advance = lambda microsteps: None) -> Outcome:
    """`advance` is called often, and may raise to end the run."""
    start = time.perf_counter()
    target = jit.chosen_target()

    def compile_once() -> tuple[Shared, jit.Executable]:
        with _compile_lock:
            return _compile(job.program.entry, target, job.is_tallied)

    shared, executable = _in_thread(compile_once, STACK_FOR_THE_REST, lambda: advance(0))
    compiled = time.perf_counter()
    counters = Blocks(shared.plan) if shared.plan else None
    runtime = Runtime(job, shared.requests, shared.frames, len(shared.slots), counters)
    recursive = any(procedure.recursive for procedure in job.program.procedures)
    try:
        failed = _in_thread(
            lambda: executable.call(runtime.context, runtime.arguments),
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


@lru_cache(maxsize=8)
def _compile(
    entry: Procedure, target: jit.Target, is_tallied: bool
) -> tuple[Shared, jit.Executable]:
    shared = lower(reachable(entry), target.strip_bytes, is_tallied)
    return shared, jit.load(str(shared.module), ENTRY_SYMBOL, target)


def _in_thread(work: Callable[[], T], stack_bytes: int, meanwhile: Callable[[], None]) -> T:
    """The thread is a daemon, unlike an executor's, so that an interrupted compilation is left."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    with _stack_size_lock:
        usual = threading.stack_size(stack_bytes)
        try:
            threading.Thread(target=run, daemon=True).start()
        except RuntimeError:
            raise MemoryError from None
        finally:
            threading.stack_size(usual)
    while not wait([outcome], _POLL_SECONDS).done:
        meanwhile()
    return outcome.result()
