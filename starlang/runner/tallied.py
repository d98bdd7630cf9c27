"""Run a program for `--profile` or `--device`: count where its microsteps go, and price them."""

from dataclasses import replace
from pathlib import Path

from starlang.base.errors import InputError
from starlang.base.feedback import Advance, note, progress
from starlang.binding.bind import Binding
from starlang.binding.decode.outputs import findings_of
from starlang.costs.pricing import Tariff
from starlang.costs.tables import located_works, profile_of, shares_of, spending_of, work_by_step
from starlang.costs.tally import Tally
from starlang.engines.choose import execute, run_on
from starlang.engines.job import Job, Outcome
from starlang.lang.microsteps import Microstep
from starlang.machine.packed import PackedTable
from starlang.results.findings import Findings
from starlang.runner.devices import Target


def run_tallied(
    binding: Binding, engine: str, profile: bool, target: Target | None, listing: Path | None = None
) -> Findings:
    mapper = None
    if target and target.is_mapped:
        from starlang.mapping.run import Mapper

        if listing and binding.every_source:
            raise InputError("--listing shows one run, and --source all makes one for each vertex")
        mapper = Mapper(target.device, profile, listing is not None)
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
        outcome = added(run_on(chosen, job._replace(is_tallied=True), advance))
        if mapper:
            mapper.run(job, outcome, advance)
        return outcome

    if binding.every_source:
        from starlang.runner.every_source import run_in_turn

        findings = run_in_turn(binding, engine, run_one)
    else:
        outcome = execute(binding.job._replace(is_tallied=True), engine)
        findings = findings_of(binding, added(outcome))
        if mapper:
            with progress("microsteps on the device", outcome.microsteps) as advance:
                mapper.run(binding.job, outcome, advance)
    tariff = Tariff(target.device, binding.job.pes) if target else None
    spending, charged = spending_of(total, tariff), None
    if mapper and tariff:
        from starlang.runner.mapped import figures_of, write_listing

        mapper.require_columns(entry.name, tariff.passes)
        # Work on words is the control unit's, and the same whatever the device computes with.
        works = [*mapper.works(), *(x for x in work_by_step(total) if x.step is Microstep.WORD)]
        words = [x for x in located_works(total) if x[1].step is Microstep.WORD]
        charged = [*mapper.located_works(), *words]
        spending = spending._replace(
            price=None if tariff.device.must_be_mapped else spending.price,
            shares=shares_of(works, tariff),
            mapped=figures_of(mapper, works, tariff),
        )
        if findings.printed:
            note(
                "work whose result is only printed is left out of the mapped price. "
                "To count it, give that result to a var parameter."
            )
        if mapper.listing and listing:
            write_listing(mapper.listing, listing)
    elif tariff:
        for shortfall in tariff.shortfalls(spending.registers, columns):
            note(f"{entry.name} {shortfall}")
    study = profile_of(total, tariff, charged) if profile else None
    return replace(findings, spending=spending, study=study)
