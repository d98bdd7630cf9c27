"""This computer's cores, as threads that run compiled kernels without the GIL."""

import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, islice

from starlang.host.algebras.compiled import CompiledKernels, compilable
from starlang.host.algebras.kernels import HaltedError, NumericKernels
from starlang.host.machines.interface import SharedMemory, Statement, Usage
from starlang.host.partition import evenly
from starlang.results.findings import Cost

# Waking a thread takes as long as this many operations.
_LEAST_WORK = 50_000
_GRAINS_A_THREAD = 8


class Threads(SharedMemory):
    def start(self) -> None:
        start = time.perf_counter()
        loops = compilable(self.kernels, self.it.traits.loops)
        if loops and isinstance(self.kernels, NumericKernels):
            self.kernels = CompiledKernels(self.kernels, loops)
        self._started = time.perf_counter()
        self._compile_seconds = self._started - start
        self._working = [0.0] * self.procs
        self._taking = threading.Lock()
        # The calling thread is processor 0, which spares short loops a wait.
        self._pool = ThreadPoolExecutor(max(1, self.procs - 1), "starlang")

    def in_parallel(self, statements: Iterable[Statement]) -> None:
        waiting = iter(statements)
        firsts = list(islice(waiting, self.procs))
        waiting = chain(firsts, waiting)
        helpers = [self._pool.submit(self._work, at, waiting) for at in range(1, len(firsts))]
        self._work(0, waiting)
        for helper in helpers:
            helper.result()
        self.advance(self.kernels.operations)

    def do(self, statement: Statement) -> None:
        self._perform(0, statement)

    def _work(self, processor: int, waiting: Iterator[Statement]) -> None:
        try:
            while not self.kernels.halted:
                with self._taking:
                    statement = next(waiting, None)
                if statement is None:
                    return
                self._perform(processor, statement)
        except HaltedError:
            pass  # The thread that called the halt reports why.
        except BaseException:
            self.kernels.halted = True
            raise

    def _perform(self, processor: int, statement: Statement) -> None:
        start = time.perf_counter()
        statement.perform(self.kernels)
        self._working[processor] += time.perf_counter() - start

    def grains(self, n: int, work: int) -> list[range]:
        return evenly(n, min(self.procs * _GRAINS_A_THREAD, max(self.procs, work // _LEAST_WORK)))

    def shares(self, n: int, work: int) -> list[range]:
        return evenly(n, min(self.procs, 1 + work // _LEAST_WORK))

    def usage(self) -> Usage:
        seconds = time.perf_counter() - self._started
        busy = [spent / seconds for spent in self._working]
        return Usage(Cost(time=seconds), busy, compile_seconds=self._compile_seconds)

    def close(self) -> None:
        self.kernels.halted = True
        self._pool.shutdown()
        self.kernels.halted = False
