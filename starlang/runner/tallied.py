"""Run a program for `--profile` or `--device`: count where its microsteps go, and price them."""

from dataclasses import replace

from starlang.base.feedback import Advance, note
from starlang.binding.bind import Binding
from starlang.binding.decode.outputs import findings_of
from starlang.costs.device import load_device
from starlang.costs.pricing import Tariff
from starlang.costs.tables import profile_of, spending_of
from starlang.costs.tally import Tally
from starlang.engines.choose import execute, run_on
from starlang.engines.job import Job, Outcome
from starlang.lang.loading import PathLike
from starlang.machine.packed import PackedTable
from starlang.results.findings import Findings


def run_tallied(binding: Binding, engine: str, profile: bool, named: PathLike | None) -> Findings:
    device = None if named is None else load_device(named)
    entry = binding.job.program.entry
    total, columns = Tally(entry, runs=0), 0

    def added(outcome: Outcome) -> Outcome:
        nonlocal columns
        assert outcome.tally
        total.add(outcome.tally)
        # The ledger does not see a table grow into its spare room, but the outputs show it.
        held = {**binding.job.inputs, **outcome.outputs}.values()
        at_end = sum(value.width for value in held if isinstance(value, PackedTable))
        columns = max(columns, outcome.columns, at_end)
        return outcome

    def run_one(chosen: str, job: Job, advance: Advance) -> Outcome:
        return added(run_on(chosen, job._replace(is_tallied=True), advance))

    if binding.every_source:
        from starlang.runner.every_source import run_in_turn

        findings = run_in_turn(binding, engine, run_one)
    else:
        outcome = execute(binding.job._replace(is_tallied=True), engine)
        findings = findings_of(binding, added(outcome))
    tariff = Tariff(device, binding.job.pes) if device else None
    spending = spending_of(total, tariff)
    for shortfall in tariff.shortfalls(spending.registers, columns) if tariff else ():
        note(f"{entry.name} {shortfall}")
    return replace(
        findings, spending=spending, study=profile_of(total, tariff) if profile else None
    )
