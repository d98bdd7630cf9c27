"""What one run found, and what it cost."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from starlang.results.answers import Answer
from starlang.results.readout import Readout
from starlang.results.spending import Spending

if TYPE_CHECKING:  # Only a trace waits for that import.
    from starlang.results.traces import Trace


class StarCost(NamedTuple):
    microsteps: int
    pes: int
    engine: str
    machine: dict[str, Any] | None = None
    """What shared out the runs of `--source all`."""

    def members(self) -> dict[str, Any]:
        return self._asdict()


@dataclass(frozen=True)
class Cost:
    """What a host run was charged. A figure that the machine does not count is None."""

    time: float | None = None
    iterations: int | None = None
    operations: int | None = None
    transfers: int | None = None
    messages: int | None = None


class Spell(NamedTuple):
    """What a processor did from `start` to `end`. "send" is any message it sends or fetches."""

    start: float
    end: float
    kind: Literal["compute", "send", "wait"]


class Message(NamedTuple):
    """Processors count from 0. None is a transputer network's root, which has no lane."""

    start: float
    end: float
    sender: int | None
    receiver: int | None
    elements: int


@dataclass(frozen=True)
class Timeline:
    """A simulated run, in the units of its cost."""

    lanes: list[list[Spell]]
    """For each processor, spans in order that cover 0 to `end`."""
    end: float
    whole: bool
    """False if later spans, or further processors, were left out to bound the size."""
    messages: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class Seconds:
    """Wall time."""

    load: float = 0.0
    compile: float = 0.0
    run: float = 0.0


class HostCost(NamedTuple):
    algorithm: str
    cost: Cost
    machine: dict[str, Any]
    """Its name, the settings used and each processor's busy share."""
    timeline: Timeline | None

    def members(self) -> dict[str, Any]:
        return {"cost": self.cost, "machine": self.machine}


class Profile(NamedTuple):
    """In each table, `microsteps` adds up to the total."""

    procedures: list[dict[str, Any]]
    lines: list[dict[str, Any]]
    operations: list[dict[str, Any]]

    def members(self) -> dict[str, Any]:
        return {"profile": self._asdict()}


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    vertices: list[str] | None = None
    answer: Answer | None = None
    cost: StarCost | HostCost | None = None
    """None if the run did not end."""
    seconds: Seconds = field(default_factory=Seconds)
    readout: Readout | None = None
    printed: str | None = None
    study: "Trace | Profile | None" = None
    spending: Spending | None = None

    def members(self) -> dict[str, Any]:
        """By JSON key, in order. One that does not apply is absent or None."""
        return {
            "vertices": self.vertices,
            **(self.answer.members() if self.answer else {}),
            **(self.readout.members() if self.readout else {}),
            "printed": self.printed,
            **(self.cost.members() if self.cost else {}),
            **(self.spending.members() if self.spending else {}),
            "seconds": self.seconds,
            **(self.study.members() if self.study else {}),
        }
