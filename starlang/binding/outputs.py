"""From a job's outcome to its findings, in the user's terms."""

from starlang.base.feedback import note
from starlang.binding.bind import Binding
from starlang.binding.graph import answers
from starlang.engines.job import Outcome, Value
from starlang.lang.operations import BIT, Type
from starlang.machine.bits import Bits
from starlang.machine.packed import PackedTable
from starlang.results.findings import Findings, Seconds, StarCost
from starlang.results.traces import Output


def findings_of(binding: Binding, outcome: Outcome) -> Findings:
    layout, answer, outputs = binding.layout, None, None
    try:
        answer = answers.answer(layout, outcome.outputs) if layout else None
    except answers.UnreadableError as reason:
        note(f"the outputs are shown as bits, since {reason}")
    if binding.raw or answer is None:
        types = {slot.name: slot.type for slot in binding.job.program.entry.slots}
        outputs = {name: as_output(value, types[name]) for name, value in outcome.outputs.items()}
    return Findings(
        list(layout.graph.vertices) if layout else None,
        answer,
        StarCost(outcome.microsteps, binding.job.pes, outcome.engine),
        Seconds(binding.load_seconds, outcome.compile_seconds, outcome.run_seconds),
        outputs,
        outcome.printed or None,
    )


def as_output(value: Value, type: Type) -> Output:
    """A value as results show it."""
    if isinstance(value, PackedTable):
        return value.row_strings()
    if isinstance(value, Bits):
        return value.to01()
    return str(value) if type is BIT else value
