"""Run a job on the engine that was asked for, or on the one that suits it."""

import time
from importlib.util import find_spec

from starlang.base.errors import InputError, unknown_choice
from starlang.base.feedback import Advance, progress
from starlang.engines.interpreter import Interpreter
from starlang.engines.job import Job, Outcome
from starlang.machine.bits import column_bytes
from starlang.machine.packed import PackedTable

ENGINES = ("auto", "interp", "native")

# `auto` compiles at once for inputs this large, and else once interpreting has taken this long.
_LARGE_INPUT_BYTES = 1 << 19
_TRIAL_SECONDS = 0.25


class _TrialOverError(Exception):
    """The job is too long for the interpreter."""


def native_is_available() -> bool:
    return find_spec("llvmlite") is not None


def check_engine(engine: str) -> None:
    if engine not in ENGINES:
        raise unknown_choice("engine", engine, ENGINES)
    if engine == "native" and not native_is_available():
        raise InputError(
            "the native engine needs llvmlite, which is not installed. "
            "Use --engine interp, or install it: pip install llvmlite"
        )


def execute(job: Job, engine: str = "auto") -> Outcome:
    with progress("microsteps") as advance:
        if engine == "auto" and not native_is_available():
            engine = "interp"
        if engine == "auto" and not _is_large(job):
            try:
                return run_on("interp", job, _trial())
            except _TrialOverError:
                # A run has no effect but its outcome, so it can start again.
                pass
        return run_on(engine, job, advance)


def run_on(engine: str, job: Job, advance: Advance) -> Outcome:
    if engine == "interp":
        if job.is_tallied:
            from starlang.engines.profiler import Profiler

            return Profiler(job, advance).run()
        return Interpreter(job, advance).run()
    from starlang.engines.native.engine import run_native

    return run_native(job, advance)


def _is_large(job: Job) -> bool:
    columns = sum(value.width for value in job.inputs.values() if isinstance(value, PackedTable))
    return max(columns, 64) * column_bytes(job.pes) > _LARGE_INPUT_BYTES


def _trial() -> Advance:
    deadline = time.process_time() + _TRIAL_SECONDS

    def watch(microsteps: float) -> None:
        if time.process_time() > deadline:
            raise _TrialOverError

    return watch
