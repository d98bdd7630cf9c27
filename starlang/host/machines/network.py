"""p processes with private memories, any two of which can exchange messages.

A message takes the sender `latency`, plus `transfer_time` for each element, and arrives as that
ends. Broadcasts, reductions and barriers are made of such messages, along binomial trees.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Sequence
from types import coroutine
from typing import Any

import simpy

from starlang.host.algebras.kernels import Elements
from starlang.host.machines.interface import MessagePassing, Payload, Role
from starlang.host.machines.simulation import Activity, Simulation


class Network(Simulation, MessagePassing):
    def start(self) -> None:
        super().start()
        self.links: dict[object, simpy.Store] = defaultdict(lambda: simpy.Store(self.clock))

    def _run(self, role: Role[Payload], parts: Sequence[tuple[Any, ...]]) -> list[Payload]:
        results: dict[int, Payload] = {}

        def live(rank: int) -> Activity:
            process = _SimulatedProcess(self, range(len(parts)), rank)
            results[rank] = yield from role(process, *parts[rank]).__await__()
            yield from process.catch_up()

        self.run_together(map(live, range(len(parts))))
        return [results[rank] for rank in range(len(parts))]


class _SimulatedProcess:
    def __init__(self, network: Network, group: range, number: int) -> None:
        """`group` and `number` count through the whole network."""
        self._network, self._group, self._number = network, group, number
        self.rank, self.size, self.kernels = group.index(number), len(group), network.kernels

    def among(self, ranks: range) -> "_SimulatedProcess":
        members = self._group[ranks.start : ranks.stop : ranks.step]
        return _SimulatedProcess(self._network, members, self._number)

    def catch_up(self) -> Activity:
        """Pay for what was computed since this process last waited; no other has run since."""
        operations, self.kernels.operations = self.kernels.operations, 0
        if operations:
            yield self._network.compute(self._number, operations)

    @coroutine
    def _post(self, message: object, size: int, receiver: int) -> Activity:
        yield from self.catch_up()
        network = self._network
        duration = network.times.latency + size * network.times.transfer_time
        network.carry(network.clock.now, duration, self._number, self._group[receiver], size)
        yield network.clock.timeout(duration)
        network.links[self._number, self._group[receiver]].put(message)

    @coroutine
    def _fetch(self, sender: int) -> Generator[simpy.Event, Any, Any]:
        yield from self.catch_up()
        return (yield self._network.links[self._group[sender], self._number].get())

    async def send(self, array: Elements, receiver: int) -> None:
        await self._post(array.copy(), array.size, receiver)

    async def receive(self, array: Elements, sender: int) -> None:
        array[...] = await self._fetch(sender)

    async def broadcast(self, array: Elements, root: int) -> None:
        sent = array.copy() if self.rank == root else array
        array[...] = await self._down(sent, array.size, root)

    async def all_reduce(
        self, value: Payload, choose: Callable[[Payload, Payload], Payload]
    ) -> Payload:
        size = len(value) if isinstance(value, tuple) else 1
        parent, children = self._tree(0)
        for child in reversed(children):
            value = choose(value, await self._fetch(child))
        if parent is not None:
            await self._post(value, size, parent)
        return await self._down(value, size, 0)

    async def barrier(self) -> None:
        await self.all_reduce((), lambda mine, theirs: mine)

    async def _down(self, message: Payload, size: int, root: int) -> Payload:
        parent, children = self._tree(root)
        if parent is not None:
            message = await self._fetch(parent)
        for child in children:
            await self._post(message, size, child)
        return message

    def _tree(self, root: int) -> tuple[int | None, list[int]]:
        """This process's parent and children in a binomial tree, the largest subtree first."""
        place = (self.rank - root) % self.size
        reach = place & -place if place else 1 << (self.size - 1).bit_length()
        children = [
            (self.rank + (1 << level)) % self.size
            for level in reversed(range(reach.bit_length() - 1))
            if place + (1 << level) < self.size
        ]
        return (self.rank - reach) % self.size if place else None, children
