"""Run what the solver found on the interpreter, by its flags, before anyone is shown it."""

import os
import shlex
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from starlang.base.bounds import Bound
from starlang.base.errors import MemoryLimitError, RunError, StarError, StepLimitError
from starlang.binding.bind import Binding
from starlang.binding.decode.outputs import report_failure
from starlang.binding.graph.layout import Question
from starlang.binding.inputs.parse_set_flag import RAW
from starlang.engines.interpreter import Interpreter
from starlang.engines.job import Job, Outcome
from starlang.lang.tree import Assert
from starlang.proof.circuit import Model
from starlang.proof.integers import Integer, integer_in
from starlang.proof.paths import Ending, Stop
from starlang.proof.values import known_in
from starlang.results.proofs import Counterexample, Example
from starlang.study.prove.answers import known_difference, shared_parts
from starlang.study.prove.inputs import as_text
from starlang.study.prove.instances import Instance, Setup

_STEPS_OF_AN_ENDLESS_RUN = 100_000
_STEPS_OF_A_SHORT_RUN = 500_000
MEMORY_OF_A_SHORT_RUN = 1 << 30
_MOST_STEPS = 50_000_000


class ProverError(StarError):
    """The interpreter does not bear the prover out."""

    exit_status = 4

    def __init__(self, claim: str, command: str) -> None:
        super().__init__(
            f"internal error: the prover found that {claim}, and the interpreter does not agree. "
            f"This is a fault in starlang, so there is no verdict.\n  {command}"
        )


class _Run(NamedTuple):
    example: Example
    binding: Binding | None = None
    outcome: Outcome | None = None
    error: StarError | None = None


def _run(instance: Instance, setup: Setup, model: Model, max_steps: int | None = None) -> _Run:
    subject, graph = setup.subject, instance.graph and instance.graph.dimacs(model)
    texts = instance.texts(subject, setup.given, model)
    options: dict[str, Any] = {**instance.ends(subject, model), "inputs": texts | setup.settings}
    options |= {"pes": setup.pes, "max_steps": max_steps}
    options["raw"] = any(text.startswith(RAW) for text in texts.values())
    flags = _flags({**vars(subject.request), **options})
    command = shlex.join(["starlang", "run", str(subject.request.program), *flags])
    if graph:
        lines = graph.replace("\n", "\\n")
        command = f"printf '{lines}' | {command} --graph -"
    inputs = {name: text.removeprefix(RAW) for name, text in texts.items()}
    inputs = instance.ends(subject, model) | inputs
    facts: dict[str, Any] = {"flags": flags, "graph": graph, "command": command, "inputs": inputs}
    with TemporaryDirectory() as folder:
        if graph:
            options["graph"] = Path(folder, "graph.gr")
            options["graph"].write_text(graph)
        try:
            binding = subject.bind(**options)
            outcome = Interpreter(binding.job._replace(max_steps=max_steps or _MOST_STEPS)).run()
        except StarError as error:
            return _Run(Example(**facts), error=error)
    return _Run(Example(**facts, microsteps=outcome.microsteps), binding, outcome)


def _flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name in (
        "entry",
        "layout",
        "algebra",
        "source",
        "target",
        "pes",
        "max_steps",
        "max_memory",
    ):
        if options[name] is not None:
            value = options[name]
            flags += [
                f"--{name.replace('_', '-')}",
                os.fspath(value) if name == "algebra" else str(value),
            ]
    for flag, pairs in (("--bind", options["bind"] or {}), ("--set", options["inputs"])):
        flags += [word for name, value in pairs.items() for word in (flag, f"{name}={value}")]
    return flags + ["--raw"] * options["raw"]


def _finished(instance: Instance, setup: Setup, model: Model) -> tuple[Example, Binding, Outcome]:
    example, binding, outcome, error = _run(instance, setup, model)
    if binding is None or outcome is None:
        claim = f"{setup.subject.entry.name} finishes on this input ({error and error.summary})"
        raise ProverError(claim, example.command)
    return example, binding, outcome


def is_fault(instance: Instance, model: Model) -> bool:
    """Whether a short plain run of the candidate fails, and surely not on an `assume`."""
    setup = instance.candidate
    assert setup.binding is not None
    job, entry = setup.binding.job, setup.subject.entry
    known = {
        p.name: known_in(model, p.type, setup.values[p.name])
        for p in entry.parameters
        if p.name in setup.values
    }
    memory = min(job.max_memory, MEMORY_OF_A_SHORT_RUN)
    try:
        Interpreter(Job(job.program, known, job.pes, memory, _STEPS_OF_A_SHORT_RUN)).run()
    except MemoryLimitError:
        return memory == job.max_memory
    except RunError as error:
        nodes = (node for each in job.program.procedures for node in each.nodes)
        may_assume = any(isinstance(node, Assert) and node.is_assumption for node in nodes)
        is_left_out = may_assume and instance.leader is setup
        return not isinstance(error, StepLimitError) and not is_left_out
    return False


def failure(instance: Instance, model: Model, stop: Stop | None) -> Counterexample:
    """`stop` is None where the fault was found by a plain run."""
    if instance.leader is not instance.candidate:
        _finished(instance, instance.leader, model)
    name, is_endless = instance.candidate.subject.entry.name, stop and stop.cause is Ending.ENDLESS
    limit = _STEPS_OF_AN_ENDLESS_RUN if is_endless else None
    example, _, _, error = _run(instance, instance.candidate, model, limit)
    if error is None or (isinstance(error, StepLimitError) and not is_endless):
        raise ProverError(f"{name} fails on this input", example.command)
    if stop and isinstance(error, StepLimitError):
        reason = f"{name} never ends: this loop comes back to a state that it was in before"
        reason += f"\n{stop.span.excerpt()}"
        return Counterexample(**vars(example), kind="endless", reason=reason)
    reason = str(error).partition("\ncall stack:")[0]
    return Counterexample(
        **vars(example),
        kind="fault",
        reason=f"{name} fails: {reason}",
        is_out_of_memory=isinstance(error, MemoryLimitError),
    )


def _listed_fault(binding: Binding, outcome: Outcome) -> str | None:
    try:
        report_failure(binding, outcome)
    except StarError as error:
        return str(error)
    return None


def difference(instance: Instance, model: Model, compares_text: bool) -> Counterexample:
    subjects = instance.problem.subjects
    _, their_binding, theirs = _finished(instance, instance.leader, model)
    example, our_binding, ours = _finished(instance, instance.candidate, model)
    name = subjects.candidate.entry.name
    if (fault := _listed_fault(our_binding, ours)) and not _listed_fault(their_binding, theirs):
        return Counterexample(**vars(example), kind="fault", reason=f"{name} fails: {fault}")
    if subjects.compares_answers:
        graph, layouts = instance.graph, (their_binding.layout, our_binding.layout)
        assert graph and layouts[0] and layouts[1]
        ends = [
            None if end is None else integer_in(model, end) - 1
            for end in (graph.source, graph.target)
        ]
        runs = [(layouts[0], theirs.outputs), (layouts[1], ours.outputs)]
        found, outputs, expected = known_difference(runs, shared_parts(subjects), Question(*ends))
    else:
        pairs = [(a.name, b.name) for a, b in subjects.outputs]
        outputs = {own: as_text(ours.outputs[own]) for _, own in pairs}
        expected = {own: as_text(theirs.outputs[other]) for other, own in pairs}
        if compares_text:
            outputs["the text"], expected["the text"] = repr(ours.printed), repr(theirs.printed)
        differing = " and ".join(name for name in outputs if outputs[name] != expected[name])
        found = differing and f"differs from {subjects.reference_name} in {differing}"
    if not found:
        raise ProverError(f"{name} gives another output on this input", example.command)
    return Counterexample(
        **vars(example),
        kind="difference",
        reason=f"{name} {found}",
        outputs=outputs,
        expected=expected,
    )


def costing(
    instance: Instance, model: Model, microsteps: int, names: Mapping[str, Integer]
) -> Example:
    if instance.leader is not instance.candidate:
        _finished(instance, instance.leader, model)
    example = _finished(instance, instance.candidate, model)[0]
    if example.microsteps != microsteps:
        raise ProverError(f"this input takes {microsteps:,} microsteps", example.command)
    return replace(example, sizes={name: integer_in(model, each) for name, each in names.items()})


def over_bound(instance: Instance, example: Example) -> Counterexample:
    microsteps = example.microsteps or 0
    limit = Bound(instance.problem.asked.bound or "").value(example.sizes)
    if microsteps <= limit:
        raise ProverError("this input breaks the bound", example.command)
    name, bound = instance.candidate.subject.entry.name, instance.problem.asked.bound
    allowed = f"{limit:,}" if isinstance(limit, int) else f"{float(limit):,.6g}"
    allowed = allowed if allowed == bound else f"{bound} = {allowed}"
    reason = f"{name} takes {microsteps:,} microsteps, and the bound is {allowed}"
    return Counterexample(**vars(example), kind="bound", reason=reason)
