"""The interpreter, keeping a tally as it runs."""

from collections import defaultdict
from collections.abc import Callable
from itertools import compress
from typing import Any

from starlang.base.feedback import Advance
from starlang.costs.tally import Chain, Tally, sites_of
from starlang.engines.interpreter import Interpreter, Thunk
from starlang.engines.job import Job, Outcome
from starlang.engines.meanings import SIZES
from starlang.lang.tree import Apply, Loop, Procedure


class Profiler(Interpreter):
    def __init__(self, job: Job, advance: Advance) -> None:
        super().__init__(job, advance)
        entry = job.program.entry
        self.tally, self.sites = Tally(entry), sites_of(entry)
        self.chain: Chain | None = Chain.start(entry)
        # By each site's number, since a list is far quicker to count in than the tally.
        self._counts = defaultdict[Chain | None, list[int]](lambda: [0] * len(self.sites))
        self._reached = self._counts[self.chain]

    def run(self) -> Outcome:
        outcome, sites = super().run(), list(self.sites.values())
        for chain, counts in self._counts.items():
            for site in compress(sites, counts) if chain else ():
                assert chain
                self.tally.reached[chain, site] = counts[site.number]
        return outcome._replace(tally=self.tally, columns=self.ledger.columns)

    def meaning(self, node: Apply) -> Callable[..., Any]:
        meaning, site = super().meaning(node), self.sites.get(node)
        if site is None:
            return meaning
        number = site.number

        def counted(*operands: Any) -> Any:
            self._reached[number] += 1
            return meaning(*operands)

        def sized(*operands: Any) -> Any:
            if self.chain and (size := SIZES[node.op](*operands)):
                self.tally.sizes[self.chain, site] += size
            return counted(*operands)

        return sized if site.is_sized else counted

    def loop_body(self, node: Loop) -> Thunk:
        work, site = super().loop_body(node), self.sites.get(node)
        if site is None:
            return work
        number = site.number

        def counted() -> None:
            self._reached[number] += 1
            work()

        return counted

    def enter(self, procedure: Procedure, cells: list[Any]) -> None:
        outer, reached = self.chain, self._reached
        if self.calls:
            if site := self.sites.get(self.calls[-1]):
                reached[site.number] += 1
            self.chain = outer.through(site) if outer and site else None
            self._reached = self._counts[self.chain]
        super().enter(procedure, cells)
        self.chain, self._reached = outer, reached
