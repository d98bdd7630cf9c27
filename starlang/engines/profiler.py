"""The interpreter, keeping a tally as it runs."""

from collections.abc import Callable
from typing import Any

from starlang.base.feedback import Advance
from starlang.costs.tally import Chain, Site, Tally, sites_of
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

    def run(self) -> Outcome:
        return super().run()._replace(tally=self.tally, columns=self.ledger.columns)

    def reach(self, site: Site | None) -> None:
        if site and self.chain:
            self.tally.reached[self.chain, site] += 1

    def meaning(self, node: Apply) -> Callable[..., Any]:
        meaning, site = super().meaning(node), self.sites.get(node)
        if site is None:
            return meaning

        def counted(*operands: Any) -> Any:
            self.reach(site)
            if site.is_sized and self.chain and (size := SIZES[node.op](*operands)):
                self.tally.sizes[self.chain, site] += size
            return meaning(*operands)

        return counted

    def loop_body(self, node: Loop) -> Thunk:
        work, site = super().loop_body(node), self.sites.get(node)

        def counted() -> None:
            self.reach(site)
            work()

        return counted

    def enter(self, procedure: Procedure, cells: list[Any]) -> None:
        outer = self.chain
        if self.calls:
            self.reach(site := self.sites.get(self.calls[-1]))
            self.chain = outer.through(site) if outer and site else None
        super().enter(procedure, cells)
        self.chain = outer
