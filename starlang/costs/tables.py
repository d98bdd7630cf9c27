"""From a tally to the figures that a run reports, for either engine."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from starlang.costs.pricing import Tariff, decimal
from starlang.costs.steps import KINDS, Work
from starlang.costs.tally import Chain, Line, Site, Tally
from starlang.lang.microsteps import Microstep
from starlang.lang.tree import Apply, Call, Procedure
from starlang.results.findings import Profile
from starlang.results.spending import Share, Spending

Origin = tuple[Chain, Site]


def located_works(tally: Tally) -> Iterator[tuple[Origin, Work]]:
    """In the order of the source, so that ties fall alike on both engines."""
    for chain, site in sorted(tally.reached, key=lambda place: place[1].number):
        times = tally.reached[chain, site]
        size = tally.sizes[chain, site] if site.is_sized else times
        for step in site.steps:
            yield (chain, site), Work(step, size if site.is_per_column else times, size)


def work_by_step(tally: Tally) -> list[Work]:
    microsteps, sizes = Counter[object](), Counter[object]()
    for _, work in located_works(tally):
        microsteps[work.step] += work.microsteps
        sizes[work.step] += work.size
    return [Work(step, microsteps[step], sizes[step]) for step in Microstep if microsteps[step]]


def shares_of(works: Iterable[Work], tariff: Tariff) -> list[Share]:
    return [
        Share(
            work.step.key,
            work.microsteps,
            decimal(tariff.time(work)) if work.step in tariff.device.rates else None,
            tariff.basis(work.step),
        )
        for work in works
    ]


def spending_of(tally: Tally, tariff: Tariff | None = None) -> Spending:
    works, counts = work_by_step(tally), dict.fromkeys(KINDS, 0)
    for work in works:
        assert isinstance(work.step, Microstep)
        counts[work.step.kind] += work.microsteps
    registers = max((chain.registers + site.registers for chain, site in tally.reached), default=0)
    price, shares = (tariff.price(works), shares_of(works, tariff)) if tariff else (None, [])
    return Spending(counts, registers, _loop_passes(tally).total(), price, shares)


def _loop_passes(tally: Tally) -> Counter[Procedure]:
    passes: Counter[Procedure] = Counter()
    for (chain, site), times in tally.reached.items():
        if not isinstance(site.node, Apply | Call):
            passes[chain.procedure] += times
    return passes


def _rows_of(origin: Origin) -> tuple[Procedure, Line, str]:
    """Its procedure, its line and its operation. The library's work falls to the user's line."""
    chain, site = origin
    assert site.op
    return chain.procedure, (site.line[0].library and chain.users_line) or site.line, site.op.usage


def profile_of(
    tally: Tally,
    tariff: Tariff | None = None,
    charged: Iterable[tuple[Origin | None, Work]] | None = None,
) -> Profile:
    """The prices are those of `charged`, if a device executed that in place of the microsteps."""
    own, with_callees = Counter[Procedure](), Counter[Procedure]()
    lines, operations = Counter[Line](), Counter[str]()
    for origin, work in located_works(tally):
        procedure, line, usage = _rows_of(origin)
        own[procedure] += work.microsteps
        with_callees.update(dict.fromkeys(origin[0].active, work.microsteps))
        lines[line] += work.microsteps
        operations[usage] += work.microsteps
    works: defaultdict[Procedure | Line | str, list[Work]] = defaultdict(list)
    for known, work in located_works(tally) if charged is None else charged:
        for place in _rows_of(known) if known else [tally.entry]:
            works[place].append(work)

    def priced(place: Procedure | Line | str) -> dict[str, float]:
        price = tariff.price(works[place]) if tariff and tariff.device.rates else {}
        return {
            key: price[key] for key in ("nanoseconds", "picojoules", "unpriced") if key in price
        }

    calls, uses, passes = Counter({tally.entry: tally.runs}), Counter[str](), _loop_passes(tally)
    for (_, site), count in tally.reached.items():
        if site.op:
            uses[site.op.usage] += count
        elif isinstance(site.node, Call):
            calls[site.node.procedure] += count
    return Profile(
        procedures=[
            {
                "name": each.name + " (operator)" * each.span.source.is_operators,
                "calls": calls[each],
                "microsteps": own[each],
                "with_callees": with_callees[each],
                "loop_passes": passes[each],
                **priced(each),
            }
            for each in sorted(calls, key=lambda each: (-own[each], each.name, each.span.place))
            # Views and constants are free, and the user never wrote their names.
            if with_callees[each] or not each.span.source.is_operators
            # The operators' own routines for views and constants do no work that a user can see.
            if with_callees[each] or not each.span.source.is_operators
        ],
        lines=[
            {
                "file": source.name,
                "line": number,
                "microsteps": lines[source, number],
                "text": source.lines[number - 1].strip(),
                **priced((source, number)),
            }
            for source, number in sorted(lines, key=lambda line: (line[0].name, line[1]))
        ],
        operations=[
            {"name": usage, "count": uses[usage], "microsteps": microsteps, **priced(usage)}
            for usage, microsteps in operations.most_common()
        ],
    )
