"""Follow every path of a program at once: fork at a branch, merge after it, and record the stops.

A path's guard may also hold for inputs that have stopped. Values mean nothing on those, and
`alive` keeps them out of every question.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import takewhile
from typing import Any, NamedTuple, NoReturn, TypeVar

from starlang.lang.faults import Fault
from starlang.lang.operations import Type
from starlang.lang.source import Span
from starlang.proof.circuit import FALSE, TRUE, Literal
from starlang.proof.integers import Binary, Integer, integer_in, options_of, range_of
from starlang.proof.search import Search
from starlang.proof.values import Values

T = TypeVar("T")

_MOST_LISTED = 256
_MOST_SOUGHT = 64


class Ending(Enum):
    """How a run can stop, other than by a `Fault`."""

    LEFT_OUT = auto()
    """An `assume` failed."""
    ENDLESS = auto()
    UNDECIDED = auto()
    """The prover cannot follow it further."""


class Stop(NamedTuple):
    """The inputs whose run stops at one place. No input is in two stops."""

    inputs: Literal
    cause: Fault | Ending
    span: Span
    detail: str = ""

    @property
    def is_failure(self) -> bool:
        return self.cause not in (Ending.LEFT_OUT, Ending.UNDECIDED)


class Wanted(NamedTuple):
    """What to find out, beyond the outputs and the stops."""

    microsteps: bool = False
    text: bool = False
    one_failure: bool = False
    """Whether to go no further once some input is known to fail."""
    assumes: bool = True
    """If not, `assume` is `assert`."""
    probe: Callable[[Literal], None] = lambda inputs: None
    """Told of inputs that go very deep or take very long, so that it may just run one."""


class Cell:
    """Where one variable lies, in one call. Each path has its own value for it."""

    __slots__ = ("type",)

    def __init__(self, type: Type) -> None:
        self.type = type


@dataclass(slots=True)
class Path:
    guard: Literal = TRUE
    facts: frozenset[Literal] = frozenset({TRUE})
    """The conditions that were taken on the way here."""
    store: dict[Cell, Any] = field(default_factory=dict)
    microsteps: int = 0
    more_microsteps: tuple[Integer, ...] = ()
    """The parts of the count that depend on the input."""

    def charge(self, microsteps: Integer) -> None:
        if isinstance(microsteps, int):
            self.microsteps += microsteps
        else:
            self.more_microsteps += (microsteps,)


class PathEndedError(Exception):
    """No error: no input goes on from here, since all have stopped or met `exit`."""


class FailureSeenError(Exception):
    """No error: a failing input is known, and the caller asked for no more."""


class Paths:
    def __init__(self, search: Search, inputs: Literal, span: Span, wanted: Wanted) -> None:
        self.search, self.circuit, self.values = search, search.circuit, Values(search.circuit)
        self.wanted = wanted
        self.alive = inputs
        """The inputs that have not stopped."""
        self.path = Path()
        self.span = span
        """Where the run is."""
        self.stops: list[Stop] = []
        self.exits: list[Path] = []
        """The paths that have left the current routine early."""

    def reaching(self, condition: Literal = TRUE) -> Literal:
        """The inputs that get here and meet the condition."""
        return self.circuit.both(self.alive, self.circuit.both(self.path.guard, condition))

    def decided(self, condition: Literal) -> Literal:
        """A constant, if this path has already taken a side."""
        facts = self.path.facts
        return TRUE if condition in facts else FALSE if condition ^ 1 in facts else condition

    # Stops

    def stop_if(self, condition: Literal, cause: Fault | Ending, detail: str = "") -> None:
        if (condition := self.decided(condition)) == FALSE:
            return
        stop = Stop(self.reaching(condition), cause, self.span, detail)
        if stop.inputs != FALSE:
            self.stops.append(stop)
            if cause is Ending.UNDECIDED:
                self.wanted.probe(stop.inputs)
            if self.wanted.one_failure and stop.is_failure and self.search.samples[stop.inputs]:
                raise FailureSeenError
            stopping = self.circuit.both(self.path.guard, condition)
            self.alive = self.circuit.both(self.alive, stopping ^ 1)
        if condition == TRUE:
            raise PathEndedError

    def stop(self, cause: Fault | Ending, detail: str = "") -> NoReturn:
        self.stop_if(TRUE, cause, detail)
        raise PathEndedError

    # Branches

    def narrowed(self, condition: Literal) -> Path:
        """A copy of this path, for the inputs that meet the condition."""
        path = self.path
        guard, facts = self.circuit.both(path.guard, condition), path.facts | {condition}
        return replace(path, guard=guard, facts=facts, store=path.store.copy())

    def branch(
        self, condition: Literal, then: Callable[[], T], otherwise: Callable[[], T]
    ) -> list[tuple[Literal, T]]:
        """Do both, each on its own inputs, and merge the paths. Gives what each gave."""
        if (condition := self.decided(condition)) <= TRUE:
            return [(TRUE, then() if condition else otherwise())]
        before, exits, ends, results = self.path, len(self.exits), [], []
        for side, work in ((condition, then), (condition ^ 1, otherwise)):
            self.path = before
            self.path = self.narrowed(side)
            try:
                if self.path.guard != FALSE:
                    results.append((side, work()))
                    ends.append((side, self.path))
            except PathEndedError:
                pass
        self.join(ends, before, len(self.exits) > exits)
        return results

    def join(self, ends: Sequence[tuple[Literal, Path]], before: Path, has_exits: bool) -> None:
        """Go on from all these paths. An input that is on one is on the first whose test holds."""
        if not ends:
            raise PathEndedError
        merged = ends[-1][1]
        guard = self.circuit.any(path.guard for _, path in ends) if has_exits else before.guard
        for test, path in reversed(ends[:-1]):
            self._merge(test, path, into=merged)
        merged.guard, merged.facts = guard, merged.facts if len(ends) == 1 else before.facts
        self.path = merged

    def _merge(self, test: Literal, path: Path, into: Path) -> None:
        store, choose = into.store, self.values.choose
        for cell, value in path.store.items():
            if value is not (other := store[cell]):
                store[cell] = choose(cell.type, ((test, value), (test ^ 1, other)))
        if not self.wanted.microsteps:
            return
        # Only what the paths spent apart is chosen between, so that the adders stay narrow.
        integers, least = self.values.integers, min(path.microsteps, into.microsteps)
        pairs = zip(path.more_microsteps, into.more_microsteps, strict=False)
        shared = sum(1 for _ in takewhile(lambda pair: pair[0] is pair[1], pairs))
        ours, theirs = (
            integers.add(integers.total(each.more_microsteps[shared:]), each.microsteps - least)
            for each in (path, into)
        )
        into.microsteps, into.more_microsteps = least, into.more_microsteps[:shared]
        into.charge(integers.mux(test, ours, theirs))

    # Cases

    def cases(self, value: Any) -> Sequence[tuple[Literal, Any]]:
        """Each known integer, or each shape, that a value may have on this path."""
        if isinstance(value, Binary):
            low, high = range_of(value)
            if high - low >= _MOST_LISTED:
                return self._sought(value)
            options = self.values.integers.each_value(value)
        else:
            options = options_of(value)
        facts = self.path.facts
        if certain := [(TRUE, each) for guard, each in options if guard in facts]:
            return certain[:1]
        return [option for option in options if option[0] ^ 1 not in facts]

    def _sought(self, number: Binary) -> list[tuple[Literal, int]]:
        """Its range is too wide to list, so ask which values it really takes."""
        options: list[tuple[Literal, int]] = []
        others = TRUE
        while model := self.search.find(self.reaching(others)):
            if len(options) == _MOST_SOUGHT:
                detail = f"a size or a printed number takes more than {_MOST_SOUGHT} values"
                self.stop_if(others, Ending.UNDECIDED, detail)
                break
            value = integer_in(model, number)
            options.append((self.values.integers.equal(number, value), value))
            others = self.circuit.both(others, options[-1][0] ^ 1)
        return options

    def for_each_case(
        self, work: Callable[..., T], operands: Sequence[Sequence[tuple[Literal, Any]]]
    ) -> list[tuple[Literal, T]]:
        """Do `work`, which changes no variable, on each combination of the operands' cases."""
        combinations: list[tuple[Literal, tuple[Any, ...]]] = [(TRUE, ())]
        for options in operands:
            combinations = [
                (guard, (*chosen, value))
                for earlier, chosen in combinations
                for own, value in options
                if (guard := self.circuit.both(earlier, own) if options[1:] else earlier) != FALSE
            ]
            if len(combinations) > _MOST_LISTED:
                self.search.allowance.check()
        path, results = self.path, []
        outer = path.guard
        for guard, values in combinations:
            path.guard = self.circuit.both(outer, guard)
            try:
                results.append((guard, work(*values)))
            except PathEndedError:
                pass
            finally:
                path.guard = outer
        if not results:
            raise PathEndedError
        return results
