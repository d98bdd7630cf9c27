"""A root transputer that serves the common memory to up to three clients, each on its own link.

From: R. Manger, Gaussian block algorithms for solving path problems (1998), section 6.

The root handles one message at a time, in order of arrival. A client keeps the last few blocks
that it read until the parallel loop ends, after which others may have changed them. It forms a
matrix product by joining every term to a block of zeros, so each entry takes one join more than
the algorithm is said to need.
"""

from collections import deque
from collections.abc import Iterable

import simpy

from starlang.host.machines.interface import Action, Compute, Load, Statement, Store
from starlang.host.machines.multiprocessor import Multiprocessor
from starlang.host.machines.simulation import Activity

CACHED_BLOCKS = 3
ROOT_SHARE = 0.42
"""The part of a message's latency during which the root can serve no other."""


class Transputer(Multiprocessor):
    def start(self) -> None:
        super().start()
        self._caches: list[deque[object]] = [deque(maxlen=CACHED_BLOCKS) for _ in range(self.procs)]
        self._root_free = 0.0

    def in_parallel(self, statements: Iterable[Statement]) -> None:
        super().in_parallel(statements)
        for cache in self._caches:
            cache.clear()

    def _take(self, processor: int, step: Action) -> Activity:
        if isinstance(step, Compute):
            yield self.compute(processor, step.operations, overhead=step.sums)
        elif isinstance(step, Store) or (isinstance(step, Load) and self._misses(processor, step)):
            yield self._message(processor, step)

    def _misses(self, client: int, load: Load) -> bool:
        if load.what is None:
            return True
        cache = self._caches[client]
        if is_held := load.what in cache:
            cache.remove(load.what)
        cache.append(load.what)
        return not is_held

    def _message(self, client: int, step: Load | Store) -> simpy.Event:
        """Queue for the root, and exchange the step's elements with it."""
        _, transfer_time, latency = self.times
        now = self.clock.now
        start = max(now, self._root_free)
        duration = latency + step.size * transfer_time
        self._root_free = start + duration - (1 - ROOT_SHARE) * latency
        sender, receiver = (client, None) if isinstance(step, Store) else (None, client)
        self.carry(start, duration, sender, receiver, step.size)
        return self.clock.timeout(start + duration - now)
