"""`prove`: choose the sizes, judge each, and give the verdict."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import inf, prod
from numbers import Real
from typing import Any

from starlang.base.bounds import Bound
from starlang.base.errors import InputError
from starlang.base.extras import require_extra
from starlang.base.feedback import listening, note, progress
from starlang.base.memory import memory_budget
from starlang.base.numbers import whole_number
from starlang.lang.limits import MAX_BITS_WIDTH, MAX_PES
from starlang.lang.operations import SLICE, TABLE
from starlang.proof.allowance import Allowance, UndecidedError
from starlang.results.proofs import Proof
from starlang.study.prove.answers import has_predecessors, shared_parts
from starlang.study.prove.graphs import Graphs
from starlang.study.prove.inputs import Inputs
from starlang.study.prove.instances import Problem
from starlang.study.prove.judge import Judgement, Refutation, judge
from starlang.study.prove.request import ProveRequest, Size
from starlang.study.prove.row_wise import is_row_wise
from starlang.study.prove.subjects import subjects_of

_LARGEST_UNASKED = 64
_LARGEST_WITHOUT_INPUTS = 16
_SECONDS_TO_SHRINK = 5.0


def prove(asked: ProveRequest) -> Proof:
    require_extra("bitwuzla", "a proof")
    seconds: Any = asked.max_seconds
    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not 0 < float(seconds) < inf:
        raise InputError(f"--max-seconds takes a number above 0, not '{seconds}'")
    if asked.pes is not None:
        asked = replace(asked, pes=whole_number(asked.pes, "--pes", 1, MAX_PES))
    subjects = subjects_of(asked)
    if asked.bound is not None:
        Bound(asked.bound)
    if subjects.compares_answers:
        shared_parts(subjects)
        interface = subjects.candidate.interface
        if "predecessors" in interface.results and not has_predecessors(interface):
            note("the values are compared, but the predecessors are not checked")
    for name in subjects.candidate.interface.failures:
        note(f"what {name} lists under {{$fail}} is taken as an output, and not as a failure")
    inputs = Inputs(asked, subjects)
    graphs = Graphs(asked, subjects) if subjects.leader.is_on_graph else None
    with progress("proving, with this share of the time spent", float(seconds)) as advance:
        allowance = Allowance(float(seconds), memory_budget(asked.max_memory), advance)
        proof = _Prover(Problem(asked, subjects, inputs, graphs, allowance)).prove()
    return replace(proof, seconds=round(allowance.spent, 3))


class _Prover:
    def __init__(self, problem: Problem) -> None:
        self.problem, asked, inputs = problem, problem.asked, problem.inputs
        applies = Size(problem.graphs is not None, inputs.has_rows, inputs.has_bits)
        self.stated: dict[str, int] = {}
        for name, most in zip(Size._fields, (MAX_PES, MAX_PES, MAX_BITS_WIDTH), strict=True):
            if getattr(asked, name) is not None:
                self.stated[name] = whole_number(getattr(asked, name), f"--{name}", 1, most)
        if "rows" in self.stated and not applies.rows and asked.pes is None and not problem.graphs:
            # Its own slices and tables then have that many rows.
            self.problem = problem._replace(asked=replace(asked, pes=self.stated["rows"]))
        self.sized = [name for name in Size._fields if getattr(applies, name)]
        self.is_row_wise = self._is_row_wise()
        if "rows" in self.sized and (problem.graphs or self.is_row_wise):
            self.stated.setdefault("rows", 1)
        self.growing = [name for name in self.sized if name not in self.stated]

    def _is_row_wise(self) -> bool:
        asked, subjects, inputs, graphs, _ = self.problem
        names = Bound(asked.bound).names if asked.bound else []
        if graphs or asked.pes or not inputs.has_rows or {"n", "p"} & {*names}:
            return False
        leader = subjects.leader.interface
        preset = [*inputs.fixed, *leader.defaults]
        if leader.sample:
            preset += [each for each in leader.entry.slots if each not in inputs.open]
        if leader.pes or any(each.type in (SLICE, TABLE) for each in preset):
            return False
        return all(is_row_wise(each.entry) for each in subjects.both)

    def prove(self) -> Proof:
        if self.growing:
            return self._upwards()
        size = Size(**self.stated)
        try:
            judgement = judge(self.problem, size, bool(self.problem.asked.worst))
        except UndecidedError as error:
            return self._proof("unknown", size, reason=_reason(error))
        if judgement.refutation:
            return self._refuted(*self._smallest(size, judgement.refutation))
        return self._proved(size, judgement)

    def _upwards(self) -> Proof:
        """Prove all sizes up to 1, then up to 2, and so on, for as long as that can be done."""
        so_far, refusals, reached, reason = Judgement(), [], None, None
        for level in range(1, _LARGEST_UNASKED + 1):
            sizes = self._sizes_at(level)
            for size in sizes:
                try:
                    found = judge(
                        self.problem, size, self.problem.asked.worst and size == sizes[-1]
                    )
                except UndecidedError as error:
                    reason = _reason(error)
                    break
                except InputError as error:
                    refusals.append(error)
                    continue
                if found.refutation:
                    return self._refuted(size, found.refutation)
                found.has_inputs |= so_far.has_inputs
                so_far = replace(found, left_out=so_far.left_out | found.left_out)
            if reason is None and so_far.has_inputs and refusals and reached:
                reason = refusals[0].summary.rstrip(".")
            if reason or (level == _LARGEST_WITHOUT_INPUTS and not so_far.has_inputs):
                break
            if so_far.has_inputs:
                reached, refusals = (size, so_far), []
        if reason and not reached:
            return self._proof("unknown", size, reason=reason)
        if refusals and not reached:
            raise refusals[0]
        return self._proved(*(reached or (size, so_far)), reason)

    def _sizes_at(self, level: int) -> list[Size]:
        """Those whose greatest growing size is `level`, from the smallest."""
        grown = sorted(product(range(1, level + 1), repeat=len(self.growing)), key=prod)
        named = (dict(zip(self.growing, each, strict=True)) for each in grown if level in each)
        return [Size(**self.stated, **each) for each in named]

    def _smaller(self, size: Size) -> Iterator[Size]:
        ranges = (range(1, min(getattr(size, name), _LARGEST_UNASKED) + 1) for name in self.sized)
        for each in sorted(product(*ranges), key=prod):
            if (smaller := size._replace(**dict(zip(self.sized, each, strict=True)))) != size:
                yield smaller

    def _smallest(self, size: Size, refutation: Refutation) -> tuple[Size, Refutation]:
        """The least size that shows the same fault, as far as a few seconds can tell."""
        whole = self.problem.allowance
        seconds = min(max(_SECONDS_TO_SHRINK, whole.spent), whole.seconds - whole.spent)
        problem = self.problem._replace(allowance=Allowance(seconds, whole.memory))
        for smaller in self._smaller(size):
            try:
                found = judge(problem, smaller, False).refutation
            except InputError:
                continue
            except UndecidedError:
                break
            if found and found.sort == refutation.sort:
                return smaller, found
        return size, refutation

    def _refuted(self, size: Size, refutation: Refutation) -> Proof:
        with listening(None):
            return self._proof("refuted", size, counterexample=refutation.shown())

    def _proved(self, size: Size, judgement: Judgement, reason: str | None = None) -> Proof:
        graphs, left_out = self.problem.graphs, [*judgement.left_out]
        if graphs and graphs.cycle_sign:
            left_out.append("a cycle improves on itself")
        if not judgement.has_inputs:
            raise InputError(
                f"there is nothing to prove: on every input of this size, {' or '.join(left_out)}"
            )
        proof = self._proof("proved", size, worst=judgement.worst, reason=reason)
        extras = {
            "pes": max(judgement.pes) if len(judgement.pes) == 1 and not graphs else None,
            "up_to": self.growing,
            "compared": self.problem.subjects.compares_answers and "answers",
            "any_rows": self.is_row_wise,
            "left_out": " or ".join(left_out),
        }
        return replace(proof, scope=proof.scope | {k: v for k, v in extras.items() if v})

    def _proof(self, verdict: Any, size: Size, **found: Any) -> Proof:
        asked, subjects, _, graphs, _ = self.problem
        scope: dict[str, Any] = {k: v for k, v in size._asdict().items() if v is not None}
        if graphs:
            if len(graphs.weights) > 1 or asked.weights is not None:
                scope["weights"] = _spelt(graphs.weights)
            scope |= {
                end: getattr(asked, end) for end in ("source", "target") if getattr(asked, end)
            }
        if asked.inputs:
            scope["set"] = {name: _spelt(value) for name, value in asked.inputs.items()}
        return Proof(
            verdict=verdict,
            program=subjects.candidate.entry.name,
            against=subjects.reference_name if subjects.reference else None,
            bound=asked.bound,
            scope=scope,
            **found,
        )


def _spelt(setting: object) -> str:
    return f"{setting[0]}..{setting[-1]}" if isinstance(setting, range) else str(setting)


def _reason(error: UndecidedError) -> str:
    return ", and ".join(error.args)
