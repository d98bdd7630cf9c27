"""Counters in compiled code, for a job that asks for a tally. Other code has none.

A straight run of code reaches a list of sites that is known as it is compiled, so one counter
serves them all. Each chain of calls has its own block of counters. A block also has a link for each
call, to the callee's block, which the runtime fills in when the call is first made.
"""

import ctypes
from collections import defaultdict
from typing import NamedTuple

from starlang.costs.tally import Chain, Site, Tally, sites_of
from starlang.engines.native.ir import I64, IrValue, Operand
from starlang.lang.tree import Node, Procedure


class Count(NamedTuple):
    """How often the sites are reached or, if it `is_size`, the sum of their sizes."""

    sites: list[Site]
    is_size: bool = False


class Link(NamedTuple):
    callee: Procedure
    site: Site | None


Word = Count | Link


class Plan:
    """What each word of a procedure's block stands for."""

    def __init__(self, entry: Procedure) -> None:
        self.entry, self.sites = entry, sites_of(entry).copy()
        self.words: defaultdict[Procedure, list[Word]] = defaultdict(list)

    def adopt(self, origins: dict[Node, Node]) -> None:
        """Let each copy of a node stand for the site of its original."""
        self.sites |= {new: self.sites[old] for new, old in origins.items() if old in self.sites}


class Counters:
    """Those of one procedure, as it is compiled."""

    def __init__(self, plan: Plan, procedure: Procedure, block: IrValue) -> None:
        self.sites, self._words, self.block = plan.sites, plan.words[procedure], block
        self._run: list[Site] = []

    def reach(self, node: Node) -> None:
        if site := self.sites.get(node):
            self._run.append(site)

    def end_run(self) -> None:
        if self._run:
            self.add(Count(self._run), 1)
            self._run = []

    def place(self, word: Word) -> IrValue:
        self._words.append(word)
        return self.block.at(len(self._words) - 1)

    def add(self, word: Word, amount: Operand) -> None:
        # Not through `store`, which would forget all that is known of memory.
        f, place = self.block.function, self.place(word)
        f.emit("void", f"store {f.emit(I64, f'load i64, {place}') + amount}, {place}")


class Blocks:
    """The counters of one run."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._blocks: dict[tuple[Procedure, Chain | None], ctypes.Array[ctypes.c_int64]] = {}
        self._chains: dict[int, Chain | None] = {}
        self.first = self._address(plan.entry, Chain.start(plan.entry))

    def following(self, block: int, link: Link) -> int:
        chain = self._chains[block]
        return self._address(link.callee, chain.through(link.site) if chain and link.site else None)

    def _address(self, procedure: Procedure, chain: Chain | None) -> int:
        if (procedure, chain) not in self._blocks:
            block = (ctypes.c_int64 * (len(self._plan.words[procedure]) + 1))()
            self._blocks[procedure, chain], self._chains[ctypes.addressof(block)] = block, chain
        return ctypes.addressof(self._blocks[procedure, chain])

    def tally(self) -> Tally:
        tally = Tally(self._plan.entry)
        for (procedure, chain), block in self._blocks.items():
            for word, count in zip(self._plan.words[procedure], block[:], strict=False):
                if chain and count and isinstance(word, Count):
                    totals = tally.sizes if word.is_size else tally.reached
                    for site in word.sites:
                        totals[chain, site] += count
        return tally
