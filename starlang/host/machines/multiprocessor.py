"""m processors and a common memory (Manger, Parallel iterative algorithms ..., 1993).

A join, a product or an equality test takes one unit of time. Transfers are counted but free.
Accesses made at one instant take effect in some order, which here the seed picks.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from random import Random

from starlang.host.machines.interface import Action, Compute, Race, SharedMemory, Statement
from starlang.host.machines.simulation import Activity, Simulation
from starlang.host.partition import evenly, of_length


class Multiprocessor(Simulation, SharedMemory):
    def start(self) -> None:
        super().start()
        self._chance = Random(self.it.seed)

    def in_parallel(self, statements: Iterable[Statement]) -> None:
        waiting = iter(statements)
        firsts = list(islice(waiting, self.procs))
        self.run_together(
            self._work(processor, chain([first], waiting)) for processor, first in enumerate(firsts)
        )

    def grains(self, n: int, work: int) -> list[range]:
        return of_length(n, 1)

    def shares(self, n: int, work: int) -> list[range]:
        return evenly(n, self.procs)

    def _work(self, processor: int, statements: Iterator[Statement]) -> Activity:
        for statement in statements:
            for step in statement.steps(self.kernels):
                yield from self._take(processor, step)

    def _take(self, processor: int, step: Action) -> Activity:
        if isinstance(step, Compute):
            yield self.compute(processor, step.operations)
        elif isinstance(step, Race):
            while self._chance.random() < 0.5:
                yield self.clock.timeout(0)
        else:
            self.transfers += step.size
