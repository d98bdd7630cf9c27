"""A run that counts where its microsteps go."""

from dataclasses import replace

from starlang.base.feedback import Advance
from starlang.binding.bind import Binding
from starlang.binding.outputs import findings_of
from starlang.costs.tables import profile_of
from starlang.costs.tally import Tally
from starlang.engines.choose import execute, run_on
from starlang.engines.job import Job, Outcome
from starlang.results.findings import Findings


def run_tallied(binding: Binding, engine: str) -> Findings:
    total = Tally(binding.job.program.entry, runs=0)

    def added(outcome: Outcome) -> Outcome:
        assert outcome.tally
        total.add(outcome.tally)
        return outcome

    def run_one(chosen: str, job: Job, advance: Advance) -> Outcome:
        return added(run_on(chosen, job._replace(is_tallied=True), advance))

    if binding.every_source:
        from starlang.runner.every_source import run_in_turn

        findings = run_in_turn(binding, engine, run_one)
    else:
        outcome = execute(binding.job._replace(is_tallied=True), engine)
        findings = findings_of(binding, added(outcome))
    return replace(findings, study=profile_of(total))
