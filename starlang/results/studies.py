"""What `scale`, `compare` and `grade` find."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any


@dataclass(frozen=True)
class Point:
    """One run of a scaling study. A figure that does not apply is None."""

    n: int
    arcs: int | None
    procs: int
    r: int | None
    block: int | None
    cost: float
    speed_up: float | None = None
    efficiency: float | None = None
    bound: float | None = None
    ratio: float | None = None
    nanoseconds: float | None = None
    picojoules: float | None = None
    published: int | None = None
    assumed: int | None = None
    unpriced: int | None = None
    input: str | None = None
    """Its kind, where it is the costliest of several."""


@dataclass(frozen=True)
class Series:
    """Runs that differ in size alone."""

    label: str
    points: list[Point]
    exponent: float | None
    """Cost grows about as n to this power, over the larger sizes."""
    ratio_grows: bool | None
    over: str = "n"
    """The size that varies: n, the bits k of a row, or the bits r of a graph's fields."""
    within_spread: bool | None = None
    """Whether the spread between seeds explains the exponent, which then shows no growth."""
    left_out: int | None = None
    """How many inputs the run failed on."""
    stopped: str | None = None
    """Where a run passed its limit on steps, which ended the series."""


@dataclass(frozen=True)
class Scaling:
    subject: str
    machine: str
    shape: str | None
    """None for random tables."""
    unit: str
    series: list[Series]
    bound: str | None
    blocks_given: bool = False
    grows_with_procs: bool | None = None
    count: str | None = None
    """The procedure whose microsteps alone are counted."""
    worst: list[Series] = field(default_factory=list)
    """As `series`, whose inputs are random, but with the costliest kind of input at each size."""
    strict: bool = False

    @property
    def points(self) -> list[Point]:
        return [point for series in self.series for point in series.points]

    @property
    def exceeded(self) -> Point | None:
        """The run whose cost is furthest above the bound, if any is above it."""
        points = (point for series in (*self.worst, *self.series) for point in series.points)
        above = [point for point in points if point.bound and point.cost > point.bound]
        return max(above, key=lambda point: point.ratio or 0, default=None)

    @property
    def grows(self) -> bool:
        """Whether the ratio to the bound keeps growing with any size."""
        return bool(self.grows_with_procs or any(s.ratio_grows for s in self.series + self.worst))

    @property
    def stopped(self) -> str | None:
        return next((series.stopped for series in self.worst if series.stopped), None)

    @property
    def bound_holds(self) -> bool | None:
        is_broken = self.grows or self.stopped or (self.strict and self.exceeded)
        return None if self.bound is None else not is_broken


class Verdict(StrEnum):
    AGREES = "agrees"
    DIFFERS = "differs"
    FAILS = "fails"
    OUT_OF_TIME = "runs out of time"
    DOES_NOT_COMPILE = "does not compile"


@dataclass(frozen=True)
class Solver:
    """One program or algorithm in a comparison."""

    name: str
    machine: str
    procs: int | None
    cost: float | None
    """None if it gave no answer."""
    unit: str
    difference: str | None
    """Where its answer departs from that of the bundled solvers, or why it has none."""
    price: dict[str, Any] | None = None
    verdict: Verdict = Verdict.AGREES


@dataclass(frozen=True)
class Comparison:
    problem: str
    caption: str
    solvers: list[Solver]
    skipped: dict[str, str]
    """The reason for each bundled solver that did not run."""

    @property
    def agree(self) -> bool:
        return not any(solver.difference for solver in self.solvers)


class Grade(StrEnum):
    """A verdict on an answer to an exercise. Where several apply, the first stands."""

    ERROR = "error"
    FORBIDDEN = "forbidden"
    WRONG = "wrong"
    UNKNOWN = "unknown"
    SLOW = "slow"
    PASS = "pass"


@dataclass(frozen=True)
class Submission:
    file: str
    verdict: Grade
    reason: str
    worst: int | None = None
    """The most microsteps that it takes, if they were asked for."""
