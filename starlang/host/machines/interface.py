"""The two kinds of machine, as algorithms see them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from starlang.base.feedback import Advance, note
from starlang.host.algebras.kernels import Elements, Kernels
from starlang.host.instance import Instance
from starlang.results.findings import Cost, Timeline

Payload = TypeVar("Payload")


class Usage(NamedTuple):
    """What a machine saw of a run."""

    cost: Cost
    busy: list[float]
    """The share of the time that each processor spent computing."""
    timeline: Timeline | None = None
    compile_seconds: float = 0.0


class Machine(ABC):
    def __init__(self, it: Instance, advance: Advance) -> None:
        """`advance` is told the operations done so far, now and then."""
        self.it, self.advance = it, advance
        self.procs, self.kernels = it.procs, it.labelling.kernels
        self.start()

    @abstractmethod
    def start(self) -> None: ...

    @abstractmethod
    def usage(self) -> Usage: ...

    def close(self) -> None:  # noqa: B027
        """Stop whatever the machine started."""


class Load(NamedTuple):
    """Elements come from the common memory. Where `what` names them, a cache may hold them."""

    size: int
    what: object = None


class Store(NamedTuple):
    size: int


class Compute(NamedTuple):
    operations: int
    sums: int = 0
    """How many entries of matrix products were begun."""


class Race:
    """A point at which other processors' reads and writes may come first."""


Action = Load | Store | Compute | Race


class Statement(Protocol):
    """One processor's task on the common memory."""

    def perform(self, kernels: Kernels) -> None:
        """Do it, on a real machine."""

    def steps(self, kernels: Kernels) -> Iterator[Action]:
        """Do it, on a simulated one, saying what each step takes."""


class SharedMemory(Machine):
    """Processors that work on a common memory."""

    @abstractmethod
    def in_parallel(self, statements: Iterable[Statement]) -> None:
        """A parallel `for`: each free processor takes the next statement. Ends when all have."""

    def do(self, statement: Statement) -> None:
        self.in_parallel([statement])

    @abstractmethod
    def grains(self, n: int, work: int) -> list[range]:
        """n steps that take `work` operations in all, in the pieces worth handing out."""

    @abstractmethod
    def shares(self, n: int, work: int) -> list[range]:
        """The same, in at most one piece for each processor."""


class Process(Protocol):
    """One of `size` processes that talk to each other. Arrays are received in place."""

    rank: int
    size: int
    kernels: Kernels
    """It is charged for what it asks of these."""

    def among(self, ranks: range) -> "Process":
        """Itself, in a smaller group that is numbered from 0. Each member must ask for it."""

    async def send(self, array: Elements, receiver: int) -> None:
        """Does not wait for the receiver."""

    async def receive(self, array: Elements, sender: int) -> None: ...

    async def broadcast(self, array: Elements, root: int) -> None: ...

    async def all_reduce(
        self, value: Payload, choose: Callable[[Payload, Payload], Payload]
    ) -> Payload:
        """A reduction, in the order of ranks, and a broadcast of its result. Values are tuples."""

    async def barrier(self) -> None: ...


Role = Callable[..., Coroutine[Any, Any, Payload]]
"""What each process runs, given itself and then its part of the data."""


class MessagePassing(Machine):
    """Processes that share nothing."""

    def run(self, role: Role[Payload], parts: Sequence[tuple[Any, ...]]) -> list[Payload]:
        """Run `role` on one process for each part, and give their results in order."""
        if len(parts) < self.procs:
            note(
                f"the work divides among {len(parts):,} of the {self.procs:,} processes; "
                f"{self.procs - len(parts):,} will stay idle"
            )
        return self._run(role, parts)

    @abstractmethod
    def _run(self, role: Role[Payload], parts: Sequence[tuple[Any, ...]]) -> list[Payload]: ...
