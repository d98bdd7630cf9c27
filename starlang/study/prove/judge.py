"""Decide the claims on all the inputs of one size: no failure, the same outputs, and the bound."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import product
from math import floor, prod
from typing import NamedTuple

from starlang.base.bounds import Bound
from starlang.base.errors import InputError
from starlang.lang.operations import INTEGER, TABLE, WORD
from starlang.lang.tree import Role
from starlang.proof.allowance import UndecidedError
from starlang.proof.circuit import FALSE, Literal, Model
from starlang.proof.executor import Runs, execute
from starlang.proof.integers import Binary, Integer, integer_in, options_of
from starlang.proof.paths import Ending, FailureSeenError, Stop, Wanted
from starlang.proof.values import Values
from starlang.results.proofs import Counterexample, Example
from starlang.study.prove import replay
from starlang.study.prove.answers import UnknownAnswer, shared_parts
from starlang.study.prove.instances import Instance, Problem, Setup, instances
from starlang.study.prove.request import Size

_MOST_BOUND_CASES = 4096
_MOST_PROBES = 3
_A_MOMENT = 0.2


class Refutation(NamedTuple):
    sort: object
    """Equal for the same fault at another size."""
    shown: Callable[[], Counterexample]
    """Simplifies the input, and replays it."""


@dataclass
class Judgement:
    refutation: Refutation | None = None
    has_inputs: bool = False
    """Whether any input is left, once the assumptions and the reference have had their say."""
    worst: Example | None = None
    left_out: dict[str, None] = field(default_factory=dict)
    """Why inputs may be left out."""
    pes: set[int] = field(default_factory=set)


def judge(problem: Problem, size: Size, finds_worst: bool) -> Judgement:
    """Raises if it is undecided. A broken bound is given only once all else has been proved."""
    judgement = Judgement()
    for instance in instances(problem, size):
        trial = _Trial(instance, judgement)
        if wrong := trial.wrong():
            judgement.refutation = wrong
            break
        if trial.runs.finishes == FALSE or not instance.search.is_possible(trial.runs.finishes):
            continue
        judgement.has_inputs = True
        if problem.asked.bound is not None and not judgement.refutation:
            judgement.refutation = trial.too_slow(Bound(problem.asked.bound))
        if finds_worst and not judgement.refutation:
            judgement.worst = trial.worst(judgement.worst)
    return judgement


class _Trial:
    """Both programs' runs on one instance."""

    def __init__(self, instance: Instance, judgement: Judgement) -> None:
        self.instance, self.search, self.judgement = instance, instance.search, judgement
        self.circuit, self.integers = instance.circuit, instance.integers
        asked, self.subjects = instance.problem.asked, instance.problem.subjects
        reference, self.given = self.subjects.reference, instance.is_wanted
        self.compares_text = bool(
            reference and reference.entry.prints and not self.subjects.compares_answers
        )
        self.expected = self.answer = None
        if reference:
            self.expected = self._execute(instance.leader, Wanted(text=self.compares_text))
            self.given = self.expected.finishes
            if self.subjects.compares_answers and self.expected.values:
                self.answer = self._answer(instance.leader, self.expected)
                is_sound = self._lists_fault(instance.leader, self.expected) ^ 1
                self.has_answer = self.circuit.both(self.answer.is_readable, is_sound)
                self.given = self.circuit.both(self.given, self.has_answer)
        counts = asked.bound is not None or bool(asked.worst)
        self.failing: Model | None = None
        """An input on which a plain run has failed."""
        self._probes_left = _MOST_PROBES
        wanted = Wanted(counts, self.compares_text, True, not reference, self._probe)
        self.refused = self.search.find(self.circuit.both(self.given, instance.candidate.refuses))
        self.runs = Runs(FALSE, [], {})
        if not self.refused:
            self.runs = self._execute(instance.candidate, wanted)
        if asked.bound is not None and (self.expected or self.runs).values:
            for name in (each for each in Bound(asked.bound).names if each not in self._names):
                known = ", ".join(self._names)
                raise InputError(f"unknown name '{name}' in '{asked.bound}'. It may use: {known}.")

    def _execute(self, setup: Setup, wanted: Wanted) -> Runs:
        if setup.binding is None or self.given == FALSE:
            return Runs(FALSE, [], {})
        pes = setup.binding.job.pes
        self.judgement.pes.add(pes)
        return execute(self.search, setup.subject.entry, setup.values, pes, self.given, wanted)

    def _probe(self, inputs: Literal) -> None:
        self._probes_left -= 1
        if self._probes_left >= 0 and (model := self.search.try_to_find(inputs, _A_MOMENT)):
            model = self.search.fewer_ones(inputs, model)
            if replay.is_fault(self.instance, model):
                self.failing = model
                raise FailureSeenError

    def _answer(self, setup: Setup, runs: Runs) -> UnknownAnswer:
        assert setup.binding and setup.binding.layout and self.instance.graph
        parts = shared_parts(self.subjects)
        return UnknownAnswer(setup.binding.layout, runs.values, self.instance.graph, parts)

    def _lists_fault(self, setup: Setup, runs: Runs) -> Literal:
        """Whether an output under `{$fail}` has a 1, so that `run` ends in an error."""
        circuit, failures = self.circuit, setup.subject.interface.failures
        return circuit.any(
            circuit.both(guard, circuit.any(column))
            for each in setup.subject.entry.slots
            if each.name in failures
            for guard, value in options_of(runs.values[each.name])
            for column in (value.columns if each.type is TABLE else [value])
        )

    def wrong(self) -> Refutation | None:
        """A failure or a difference. None only if there is neither."""
        instance, search, circuit = self.instance, self.search, self.circuit
        if self.refused:
            refused = circuit.both(self.given, instance.candidate.refuses)
            self.failing = search.fewer_ones(refused, self.refused)
        if self.failing:
            return Refutation("a plain run", partial(replay.failure, instance, self.failing, None))
        failures = [stop for stop in self.runs.stops if stop.is_failure]
        differences = [circuit.both(self.runs.finishes, each) for each in self._differences()]
        wrong = circuit.any([*(stop.inputs for stop in failures), *differences])
        model = search.settle(wrong)
        if model is None:
            self._account_for([*(self.expected.stops if self.expected else ()), *self.runs.stops])
            # The same inputs, in fewer gates.
            assumed = (s.inputs ^ 1 for s in self.runs.stops if s.cause is Ending.LEFT_OUT)
            self.runs = self.runs._replace(finishes=circuit.all([self.given, *assumed]))
            return None
        for stop in failures:
            if model[stop.inputs]:
                alike = [s.inputs for s in failures if (s.cause, s.span) == (stop.cause, stop.span)]
                show = partial(replay.failure, instance, stop=stop)
                return self._refutation((stop.cause, stop.span), circuit.any(alike), model, show)
        differs = partial(replay.difference, instance, compares_text=self.compares_text)
        return self._refutation("difference", circuit.any(differences), model, differs)

    def _refutation(
        self, sort: object, inputs: Literal, model: Model, show: Callable[[Model], Counterexample]
    ) -> Refutation:
        return Refutation(sort, lambda: show(self.search.simplest(inputs, model)))

    def _differences(self) -> Iterator[Literal]:
        if self.expected is None or FALSE in (self.runs.finishes, self.expected.finishes):
            return
        ours = self._lists_fault(self.instance.candidate, self.runs)
        yield self.circuit.both(ours, self._lists_fault(self.instance.leader, self.expected) ^ 1)
        if self.answer:
            yield from self._answer(self.instance.candidate, self.runs).differences(self.answer)
            return
        same = partial(Values(self.circuit).same, as_output=True)
        for theirs, own in self.subjects.outputs:
            yield same(own.type, self.runs.values[own.name], self.expected.values[theirs.name]) ^ 1
        yield same(WORD, self.runs.text, self.expected.text) ^ 1

    def _account_for(self, stops: Sequence[Stop]) -> None:
        """Raise if the prover lost some input, and record why others may be left out."""
        reasons: dict[str, list[Literal]] = {}
        for stop in stops:
            if stop.cause is Ending.UNDECIDED:
                if self.search.is_possible(stop.inputs):
                    raise UndecidedError(f"{stop.detail}, at {stop.span.place}")
            elif stop.cause is Ending.LEFT_OUT:
                reasons.setdefault("an assumption fails", []).append(stop.inputs)
            elif self.expected and stop in self.expected.stops:
                verb = "never ends" if stop.cause is Ending.ENDLESS else "fails"
                reasons.setdefault(f"{self.subjects.reference_name} {verb}", []).append(stop.inputs)
        if self.answer and self.expected:
            unreadable = self.circuit.both(self.expected.finishes, self.has_answer ^ 1)
            reasons[f"{self.subjects.reference_name} gives no answer"] = [unreadable]
        for reason, literals in reasons.items():
            if not self.search.is_soon_impossible(self.circuit.any(literals), _A_MOMENT):
                self.judgement.left_out[reason] = None

    @cached_property
    def _names(self) -> dict[str, Integer]:
        """The reference's come last and prevail, so that no candidate can move its own bound."""
        sides = [(self.subjects.candidate, self.runs), (self.subjects.leader, self.expected)]
        outputs = {
            each.name: runs.values.get(each.name, 0)
            for subject, runs in sides
            for each in subject.entry.slots
            if runs and each.type is INTEGER and each.role is Role.REFERENCE
        }
        return self.instance.bound_names(outputs)

    def _costing(self, model: Model) -> Example:
        microsteps = integer_in(model, self.runs.microsteps)
        return replay.costing(self.instance, model, microsteps, self._names)

    def too_slow(self, bound: Bound) -> Refutation | None:
        limit = self._limit(bound, {name: self._names[name] for name in bound.names})
        is_over = self.integers.less(limit, self.runs.microsteps)
        inputs = self.circuit.both(self.runs.finishes, is_over)
        if (model := self.search.find(inputs)) is None:
            return None
        return self._refutation(
            "bound",
            inputs,
            model,
            lambda each: replay.over_bound(self.instance, self._costing(each)),
        )

    def _limit(self, bound: Bound, names: dict[str, Integer]) -> Integer:
        """The bound's whole part, worked out for each value of what it names."""
        counts = (
            each.high - each.low + 1 if isinstance(each, Binary) else len(options_of(each))
            for each in names.values()
        )
        if prod(counts) > _MOST_BOUND_CASES:
            raise UndecidedError(f"the names in --bound take over {_MOST_BOUND_CASES:,} values")
        limits = []
        for cases in product(*map(self.integers.each_value, names.values())):
            guard = self.circuit.all(guard for guard, _ in cases)
            try:
                limits.append(
                    (
                        guard,
                        floor(bound.value(dict(zip(names, (v for _, v in cases), strict=True)))),
                    )
                )
            except InputError:
                if self.search.is_possible(self.circuit.both(self.runs.finishes, guard)):
                    raise
        return self.integers.choose(limits)

    def worst(self, so_far: Example | None) -> Example | None:
        """The costliest input here, unless the one so far costs as much."""
        search, integers, microsteps = self.search, self.integers, self.runs.microsteps
        most, best = (so_far.microsteps or 0) if so_far else -1, None
        finishes = self.runs.finishes
        try:
            while model := search.find(
                self.circuit.both(finishes, integers.less(most, microsteps))
            ):
                best, most = model, integer_in(model, microsteps)
        except UndecidedError as error:
            error.args += (f"the worst case has at least {most:,} microsteps",)
            raise
        if best is None:
            return so_far
        as_many = self.circuit.both(finishes, integers.equal(microsteps, most))
        return self._costing(search.fewer_ones(as_many, best))
