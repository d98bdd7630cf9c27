"""Judge each answer in a process of its own, so that none can hang or end the rest."""

import multiprocessing
import signal
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from starlang.base.memory import format_size, memory_budget
from starlang.results.studies import Grade, Submission
from starlang.study.grade.judge import Exercise, judge

# Beyond an answer's own limits: for Python, the solver, and the replay of a counterexample.
_SPARE_SECONDS, _SPARE_BYTES = 5, 1 << 30


def judge_all(exercise: Exercise, paths: Sequence[Path], workers: int) -> Iterator[Submission]:
    """The verdicts, as they come."""
    context: Any = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
    context.set_forkserver_preload([__name__, "bitwuzla"])
    seconds, waiting = exercise.request.max_seconds, list(reversed(paths))
    running: dict[Any, tuple[Any, Path, float]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                (ours, theirs), path = context.Pipe(duplex=False), waiting.pop()
                process = context.Process(target=_work, args=(exercise, path, theirs), daemon=True)
                process.start()
                theirs.close()
                running[ours] = process, path, time.monotonic() + seconds + _SPARE_SECONDS
            ready = wait(list(running), timeout=0.1)
            for pipe, (process, path, deadline) in list(running.items()):
                if pipe in ready or time.monotonic() > deadline:
                    late = _unknown(path, f"the time ran out: --max-seconds is {seconds:g}")
                    found = _received(pipe, path) if pipe in ready else late
                    process.kill()
                    process.join()
                    pipe.close()
                    del running[pipe]
                    yield found
    finally:
        for process, *_ in running.values():
            process.kill()


def _unknown(path: Path, reason: str) -> Submission:
    return Submission(str(path), Grade.UNKNOWN, reason)


def _received(pipe: Connection, path: Path) -> Submission:
    try:
        found: Submission = pipe.recv()
    except EOFError:
        return _unknown(path, "its process ended with no verdict, perhaps for lack of memory")
    return found


def _work(exercise: Exercise, path: Path, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent hears it, and ends this process.
    budget = memory_budget(exercise.request.max_memory)
    if sys.platform != "win32":
        import resource

        # If the parent is killed, nobody else would stop it.
        signal.alarm(min(int(exercise.request.max_seconds) + 2 * _SPARE_SECONDS, 1 << 30))
        with suppress(ValueError, OSError):  # A lower limit is in force already.
            resource.setrlimit(resource.RLIMIT_DATA, (budget + _SPARE_BYTES,) * 2)
    try:
        pipe.send(judge(exercise, path))
    except MemoryError:
        pipe.send(_unknown(path, f"the memory ran out: --max-memory allows {format_size(budget)}"))
