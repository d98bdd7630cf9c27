"""All the inputs of one size, as the unknown bits of one circuit, and the flags of any one."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from starlang.base.errors import InputError
from starlang.base.memory import require_memory
from starlang.binding.bind import Binding
from starlang.binding.graph.flags import split_settings
from starlang.binding.graph.layout import Question, lay_out
from starlang.binding.interface.conventions import SOURCE, TARGET
from starlang.lang.operations import INTEGER, SLICE, TABLE
from starlang.lang.tree import Variable
from starlang.proof.allowance import BYTES_PER_GATE, Allowance
from starlang.proof.circuit import FALSE, TRUE, Literal, Model
from starlang.proof.integers import Arithmetic, Integer, integer_in
from starlang.proof.search import Search
from starlang.proof.values import Table, from_known, known_in, padded
from starlang.study.prove.graphs import Family, Graphs, UnknownGraph, code_settings
from starlang.study.prove.inputs import Inputs, as_setting
from starlang.study.prove.request import ProveRequest, Size
from starlang.study.prove.subjects import Subject, Subjects


class Problem(NamedTuple):
    """All that is asked, at whatever size."""

    asked: ProveRequest
    subjects: Subjects
    inputs: Inputs
    graphs: Graphs | None
    allowance: Allowance


class Setup(NamedTuple):
    """How one of the programs is run on an instance."""

    subject: Subject
    binding: Binding | None
    """For one input of the instance. None if the program refuses inputs of this size."""
    values: dict[str, Any]
    """The entry's inputs, in gates."""
    given: dict[str, Any]
    """Those that `--set` repeats, with their own heights."""
    settings: dict[str, str]
    """The graph's r and inf."""
    pes: int | None
    """For `--pes`, where a run would not choose the right number itself."""
    refuses: Literal = FALSE
    """The inputs that `run` would not take."""


def instances(problem: Problem, size: Size) -> Iterator["Instance"]:
    """Between them they have every input of this size. Most sizes have just one."""
    _require_room(problem, size)
    families = problem.graphs.families(size.vertices or 0) if problem.graphs else [None]
    for split, family in product(problem.inputs.splits(), families):
        yield Instance(problem, size, split, family)


def _require_room(problem: Problem, size: Size) -> None:
    rows = max(size.rows or 1, problem.asked.pes or 1)
    bits = sum(width or size.bits or 1 for width in problem.inputs.open.values())
    needed = rows * max(bits, 1) + (size.vertices or 0) ** 3
    require_memory(needed * BYTES_PER_GATE, problem.allowance.memory, "a proof of this size")


class Instance:
    def __init__(
        self, problem: Problem, size: Size, split: Mapping[Variable, int], family: Family | None
    ) -> None:
        self.problem, self.size = problem, size
        self.search = Search(problem.allowance)
        self.circuit, self.integers = self.search.circuit, Arithmetic(self.search.circuit)
        self.graph = None
        if problem.graphs and family:
            self.graph = UnknownGraph(problem.graphs, family, self.integers)
        subjects = problem.subjects
        self.leader = self.candidate = self._lead(split)
        if subjects.reference:
            self.candidate = self._follow(subjects.candidate)
        self.is_wanted = self.graph.is_wanted if self.graph else TRUE

    def _lead(self, split: Mapping[Variable, int]) -> Setup:
        leader, inputs = self.problem.subjects.leader, self.problem.inputs
        layout, coded = self._layout(leader), None
        if self.graph:
            coded = partial(self.graph.coded, layout)
        unknown = inputs.unknown(self.size, split, self.integers, coded)
        given = {each.name: value for each, value in unknown.items()}
        fixed = {each.name: setting for each, setting in inputs.fixed.items()}
        settings = code_settings(leader, layout.code) if layout else {}
        binding = self._bind(leader, given, settings | fixed, self.problem.asked.pes)
        # What its {$default} or its sample fills is as good as fixed, for the candidate too.
        for name in {each.name for each in leader.free_slots} & {*binding.job.inputs} - {*given}:
            known: Any = binding.job.inputs[name]
            given[name] = from_known(known, getattr(known, "rows", 0))
        return self._setup(leader, binding, given, settings, self.problem.asked.pes)

    def _follow(self, candidate: Subject) -> Setup:
        """The candidate gets the reference's inputs, and its PEs unless a graph decides those."""
        assert self.leader.binding is not None
        pairs, ours = self.problem.subjects.pairs, self.leader.given
        given = {pairs[each].name: ours[each.name] for each in pairs if each.name in ours}
        if layout := self._layout(candidate):
            settings, pes = code_settings(candidate, layout.code), self.problem.asked.pes
            return self._setup(
                candidate, self._bind(candidate, given, settings, pes), given, settings, pes
            )
        wanted: int | None = self.leader.binding.job.pes
        try:
            binding = self._bind(candidate, given, {}, wanted)
        except InputError:
            return Setup(candidate, None, {}, given, {}, wanted, TRUE)
        has_rows = any(each.type in (TABLE, SLICE) for each in self.problem.inputs.open)
        is_usual = has_rows and not candidate.interface.pes and wanted == self.size.rows
        return self._setup(candidate, binding, given, {}, None if is_usual else wanted)

    def _layout(self, subject: Subject) -> Any:
        """The layout of the heaviest graph, which has the code for all. None without graphs."""
        if not self.graph:
            return None
        graph = self.graph.graphs.heaviest(subject, self.graph.n)
        overrides, _ = split_settings(self.problem.inputs.overrides, subject.interface)
        memory = self.problem.allowance.memory
        return lay_out(graph, subject.interface, Question(0), overrides, memory)

    def _bind(
        self,
        subject: Subject,
        given: Mapping[str, Any],
        settings: Mapping[str, Any],
        pes: int | None,
    ) -> Binding:
        """Bind one of the inputs, to learn the PEs and whatever all the inputs share."""
        model = Model(self.circuit, ())
        flags: dict[str, Any] = {"inputs": {**self.texts(subject, given, model), **settings}}
        if self.graph:
            flags["graph"] = self.graph.graphs.heaviest(
                subject, self.graph.n, self.graph.stated_count
            )
            flags |= self.ends(subject, model)
        binding = subject.bind(pes=pes, **flags)
        require_memory(
            binding.job.pes * BYTES_PER_GATE, self.problem.allowance.memory, "this proof"
        )
        return binding

    def _setup(
        self,
        subject: Subject,
        binding: Binding,
        given: dict[str, Any],
        settings: dict[str, str],
        stated_pes: int | None,
    ) -> Setup:
        pes, refuses = binding.job.pes, FALSE
        values = {name: from_known(value, pes) for name, value in binding.job.inputs.items()}
        for each in subject.free_slots:
            if each.name in values and each.name not in given:
                raise InputError(
                    f"--against: {subject.entry.name} gives {each.name} a starting value by "
                    "{$default} or {$sample}, and only the reference may set the inputs"
                )
        for parameter in subject.entry.parameters:
            value = given.get(parameter.name)
            if value is not None and parameter.type is TABLE:
                # As in a run, leading zeros come or go to suit a declared width.
                width = len(values[parameter.name].columns)
                columns = [()] * width + [*value.columns]
                dropped = (bit for column in columns[: len(value.columns)] for bit in column)
                refuses = self.circuit.any([refuses, *dropped])
                kept = columns[len(value.columns) :]
                value = Table(tuple(padded(column, pes) for column in kept), value.height)
            if value is not None:
                values[parameter.name] = padded(value, pes) if parameter.type is SLICE else value
        if self.graph and binding.layout:
            from_graph = self.graph.inputs(binding.layout, pes).items()
            values |= {name: v for name, v in from_graph if name in values and name not in given}
        return Setup(subject, binding, values, given, settings, stated_pes, refuses)

    def texts(self, subject: Subject, given: Mapping[str, Any], model: Model) -> dict[str, str]:
        """The `--set` flags for one input."""
        return {
            each.name: as_setting(subject, each.name, known_in(model, each.type, given[each.name]))
            for each in subject.entry.parameters
            if each.name in given
        }

    def ends(self, subject: Subject, model: Model) -> dict[str, str]:
        """The `--source` and `--target` for one input."""
        ends, interface = {}, subject.interface
        has_source = interface.takes(SOURCE) or interface.problem == "all-pairs"
        if self.graph and self.graph.source is not None and has_source:
            ends["source"] = str(integer_in(model, self.graph.source))
        if self.graph and self.graph.target is not None and interface.takes(TARGET):
            ends["target"] = str(integer_in(model, self.graph.target))
        return ends

    def bound_names(self, outputs: Mapping[str, Integer]) -> dict[str, Integer]:
        """What a bound may name, as in `scale`. An integer input of the same name comes first."""
        names, size = dict(outputs), self.size
        stated = {"n": size.rows, "k": size.bits, "r": size.bits}
        names |= {name: value for name, value in stated.items() if value is not None}
        leader = self.leader
        assert leader.binding is not None
        names |= {"k": leader.binding.sizes["r"]} if self.graph else {}
        integers = [p.name for p in leader.subject.entry.parameters if p.type is INTEGER]
        names |= leader.binding.sizes | {
            k: leader.values[k] for k in integers if k in leader.values
        }
        if graph := self.graph:
            ends = {"s": graph.source, "f": graph.target}
            names |= {name: end for name, end in ends.items() if end is not None}
            names["m"] = graph.arc_count
        return names
