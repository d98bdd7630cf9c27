"""From a tally to the figures that a run reports, for either engine."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from starlang.costs.steps import KINDS, Step
from starlang.costs.tally import Chain, Line, Site, Tally
from starlang.lang.operations import Op
from starlang.lang.tree import Apply, Call, Procedure
from starlang.results.findings import Profile


class Spent(NamedTuple):
    """Microsteps of one sort, in one place."""

    chain: Chain
    site: Site
    step: Step
    microsteps: int
    size: int
    """The sum of their sizes. A step that has no size counts as 1."""


def spending(tally: Tally) -> Iterator[Spent]:
    """In the order of the source, so that ties fall alike on both engines."""
    for chain, site in sorted(tally.reached, key=lambda place: place[1].number):
        times = tally.reached[chain, site]
        size = tally.sizes[chain, site] if site.is_sized else times
        for step in site.steps:
            yield Spent(chain, site, step, size if site.op is Op.COPY_TABLE else times, size)


def counts_by_kind(tally: Tally) -> dict[str, int]:
    counts = dict.fromkeys(KINDS, 0)
    for spent in spending(tally):
        counts[spent.step.kind] += spent.microsteps
    return counts


def most_registers(tally: Tally) -> int:
    return max((chain.registers + site.registers for chain, site in tally.reached), default=0)


def loop_passes(tally: Tally) -> Counter[Procedure]:
    passes: Counter[Procedure] = Counter()
    for (chain, site), times in tally.reached.items():
        if not isinstance(site.node, Apply | Call):
            passes[chain.procedure] += times
    return passes


def profile_of(tally: Tally) -> Profile:
    own: Counter[Procedure] = Counter()
    with_callees: Counter[Procedure] = Counter()
    lines: Counter[Line] = Counter()
    operations: Counter[str] = Counter()
    for chain, site, _, microsteps, _ in spending(tally):
        assert site.op
        own[chain.procedure] += microsteps
        with_callees.update(dict.fromkeys(chain.active, microsteps))
        lines[(site.line[0].library and chain.users_line) or site.line] += microsteps
        operations[site.op.usage] += microsteps
    calls, uses, passes = Counter({tally.entry: tally.runs}), Counter[str](), loop_passes(tally)
    for (_, site), times in tally.reached.items():
        if site.op:
            uses[site.op.usage] += times
        elif isinstance(site.node, Call):
            calls[site.node.procedure] += times
    return Profile(
        procedures=[
            {
                "name": each.name,
                "calls": calls[each],
                "microsteps": own[each],
                "with_callees": with_callees[each],
                "loop_passes": passes[each],
            }
            for each in sorted(calls, key=lambda each: (-own[each], each.name, each.span.place))
        ],
        lines=[
            {
                "file": source.name,
                "line": number,
                "microsteps": lines[source, number],
                "text": source.lines[number - 1].strip(),
            }
            for source, number in sorted(lines, key=lambda line: (line[0].name, line[1]))
        ],
        operations=[
            {"name": usage, "count": uses[usage], "microsteps": microsteps}
            for usage, microsteps in operations.most_common()
        ],
    )
