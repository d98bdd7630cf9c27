"""Real processes, on this computer or across a cluster, through mpi4py."""

import pickle
import time
from collections.abc import Callable, Coroutine, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from starlang.base.errors import InputError
from starlang.host.algebras.compiled import CompiledKernels, compilable
from starlang.host.algebras.kernels import Elements, Kernels, NumericKernels
from starlang.host.machines.interface import MessagePassing, Payload, Role, Usage
from starlang.host.machines.ranks import given_ranks, run_on_ranks
from starlang.results.findings import Cost

if TYPE_CHECKING:
    from mpi4py import MPI


class _Report(NamedTuple):
    result: Any
    compile_seconds: float
    seconds: float
    talking_seconds: float


class Mpi(MessagePassing):
    def start(self) -> None:
        _require_portable(self.kernels)
        self._loops = compilable(self.kernels, self.it.traits.loops)
        self._reports: list[_Report] = []

    def _run(self, role: Role[Payload], parts: Sequence[tuple[Any, ...]]) -> list[Payload]:
        tasks = [(role, self.kernels, self._loops, part) for part in parts]
        reports = run_on_ranks(_run_process, tasks)
        self._reports = [report._replace(result=None) for report in reports]
        return [report.result for report in reports]

    def usage(self) -> Usage:
        seconds = max(report.seconds for report in self._reports)
        busy = [(report.seconds - report.talking_seconds) / seconds for report in self._reports]
        return Usage(
            Cost(time=seconds),
            busy + [0.0] * (self.procs - len(busy)),
            compile_seconds=max(report.compile_seconds for report in self._reports),
        )


def _require_portable(kernels: Kernels) -> None:
    try:
        # The ranks that we start do not run the caller's script.
        portable = b"__main__" not in pickle.dumps(kernels) or bool(given_ranks())
    except (pickle.PicklingError, AttributeError, TypeError):
        portable = False
    if not portable:
        raise InputError(
            "other ranks cannot load this algebra's functions. "
            "Define the algebra in a file of its own, and give that file's name as the algebra."
        )


def _run_process(
    world: "MPI.Intracomm",
    role: Role[Any],
    kernels: Kernels,
    loops: tuple[str, ...],
    part: tuple[Any, ...],
) -> _Report:
    start = time.perf_counter()
    if loops and isinstance(kernels, NumericKernels):
        kernels = CompiledKernels(kernels, loops)
    compile_seconds = time.perf_counter() - start
    groups: list[_RealProcess] = []
    process = _RealProcess(world.Dup(), kernels, groups)
    world.Barrier()
    start = time.perf_counter()
    result = _finish(role(process, *part))
    for group in groups:
        group.close()
    seconds = time.perf_counter() - start
    return _Report(result, compile_seconds, seconds, sum(group.seconds for group in groups))


def _finish(coroutine: Coroutine[Any, Any, Payload]) -> Payload:
    """Here each call blocks, so a program runs to its end without ever being suspended."""
    try:
        coroutine.send(None)
    except StopIteration as end:
        result: Payload = end.value
        return result
    raise AssertionError("a program awaited something other than its groups")


class _RealProcess:
    """Arrays of numbers travel as they are, and those of Python objects are pickled."""

    def __init__(
        self, members: "MPI.Intracomm", kernels: Kernels, groups: list["_RealProcess"]
    ) -> None:
        """It adds itself to `groups`, which are all closed at the end."""
        self.rank, self.size, self.kernels = members.rank, members.size, kernels
        self.seconds = 0.0
        self._members, self._groups = members, groups
        self._sending: list[MPI.Request] = []
        groups.append(self)

    def among(self, ranks: range) -> "_RealProcess":
        members = self._members.Create_group(self._members.group.Incl(ranks))
        return _RealProcess(members, self.kernels, self._groups)

    def _timed(self, call: Callable[..., Payload], *arguments: Any) -> Payload:
        start = time.perf_counter()
        result = call(*arguments)
        self.seconds += time.perf_counter() - start
        return result

    async def send(self, array: Elements, receiver: int) -> None:
        while self._sending and self._sending[0].Test():
            del self._sending[0]
        start = self._members.isend if array.dtype == object else self._members.Isend
        self._sending.append(self._timed(start, array.copy(), receiver))

    async def receive(self, array: Elements, sender: int) -> None:
        if array.dtype == object:
            array[...] = self._timed(self._members.recv, None, sender)
        else:
            self._timed(self._members.Recv, array, sender)

    async def broadcast(self, array: Elements, root: int) -> None:
        if array.dtype == object:
            array[...] = self._timed(self._members.bcast, array, root)
        elif self.size > 1:
            self._timed(self._members.Bcast, array, root)

    async def all_reduce(
        self, value: Payload, choose: Callable[[Payload, Payload], Payload]
    ) -> Payload:
        if self.size > 1:
            value = self._timed(self._members.allreduce, value, choose)
        return value

    async def barrier(self) -> None:
        self._timed(self._members.Barrier)

    def close(self) -> None:
        for request in self._sending:
            self._timed(request.Wait)
        self._members.Free()
