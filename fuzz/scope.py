"""What the generator knows at a point in the program that it is writing."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from random import Random
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")

# The statements that one call may run, roughly. This keeps the interpreter's time short.
WORK_BUDGET = 4000


class Kind(Enum):
    """A type, and what is kept true of its values so that most operations succeed."""

    INTEGER = auto()
    BOOLEAN = auto()
    BIT = auto()
    SLICE = auto()
    WORD = auto()
    """Always r bits long."""
    ANY_WORD = auto()
    TABLE = auto()
    """Always r columns wide."""
    ANY_TABLE = auto()
    ARRAY = auto()
    """Always with the program's one pair of bounds."""


INTEGER, BOOLEAN, BIT, SLICE, WORD, ANY_WORD, TABLE, ANY_TABLE, ARRAY = Kind


class Variable(NamedTuple):
    name: str
    kind: Kind
    declared: str
    by_reference: bool = False
    is_result: bool = False


@dataclass
class Routine:
    """Besides `parameters`, it takes the width r and the levels of recursion left, d."""

    name: str
    parameters: list[Variable]
    result: Variable | None = None
    pure: bool = False
    work: int | None = None
    """None until its body is written. A call made before then must lower d, so all runs end."""


class Style(NamedTuple):
    """What holds throughout one program."""

    risk: float
    """How often a guard is left out."""
    least_pes: int
    bounds: tuple[int, int]
    library: bool


@dataclass
class Scope:
    random: Random
    style: Style
    variables: list[Variable]
    routines: list[Routine]
    frozen: set[str] = field(default_factory=set)
    """Variables that may not be changed here."""
    pure: bool = False
    """Whether this is inside a function that `write` may call."""
    printing: bool = False
    may_recurse: bool = False
    columns: list[str] = field(default_factory=list)
    """Counters that lie in 1..r."""
    passes: int = 1
    work: int = 0

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def risky(self) -> bool:
        return self.chance(self.style.risk)

    def one_of(self, *choices: _T) -> _T:
        return self.random.choice(choices)

    def pick(self, *choices: tuple[float, Callable[[], _T | None]]) -> _T:
        """What one choice gives, drawn by weight. One that gives None does not apply here."""
        while True:
            [make] = self.random.choices([c[1] for c in choices], [c[0] for c in choices])
            if (made := make()) is not None:
                return made

    def name(self, kind: Kind) -> str:
        """A variable that can be indexed: `F(i)` would call the function F."""
        return self._recent([v.name for v in self.variables if v.kind is kind and not v.is_result])

    def readable(self, kind: Kind) -> str:
        return self._recent([v.name for v in self.variables if v.kind is kind])

    def writable(self, kind: Kind) -> str:
        return self._recent(
            [v.name for v in self.variables if v.kind is kind and v.name not in self.frozen]
        )

    def borrowed(self, kind: Kind) -> str:
        """Most often a `var` parameter, which may be another name for something in sight."""
        names = [v.name for v in self.variables if v.kind is kind and v.by_reference]
        names = [name for name in names if name not in self.frozen]
        return self._recent(names) if names and self.chance(0.8) else self.writable(kind)

    def affords(self, work: int) -> bool:
        return self.work + self.passes * work <= WORK_BUDGET

    def _recent(self, names: list[str]) -> str:
        """The innermost are the likeliest, so that values flow from statement to statement."""
        return self.random.choice(names[-4:] if self.chance(0.6) else names)
