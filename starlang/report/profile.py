"""Where a run's microsteps went, and their price, as tables that each add up to the total."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from starlang.base.text import counted
from starlang.report.sheet import ELLIPSIS, Section, Sheet
from starlang.report.values import show_figure
from starlang.results.findings import Profile
from starlang.results.spending import BASES, Spending

_MOST_TEXT = 60
_MOST_OF_A_UNIT = 100_000
_TIMES = ("ns", "us", "ms", "s")

Row = Mapping[str, Any]


def spending_sections(spending: Spending, profile: object) -> Iterator[Section]:
    if isinstance(profile, Profile):
        yield from _profile_sections(profile, spending)
    kinds = [
        {"name": kind, "microsteps": count} for kind, count in spending.counts.items() if count
    ]
    yield ["Microsteps by kind", _sheet("kind", kinds, _totals(spending, None))]
    if not (charge := spending.charge):
        return
    steps = [{"name": share.step, **share._asdict()} for share in spending.shares]
    totals = _totals(spending, charge)
    if spending.mapped:
        steps = [
            step | {"count": step["microsteps"], "name": _as_listed(step["name"], spending.mapped)}
            for step in steps
        ]
        totals = {"count": sum(charge[basis] for basis in BASES)} | totals
        del totals["microsteps"]
        yield [f"Executed on {charge['device']}", _sheet("instruction", steps, totals, "basis")]
    else:
        yield [f"Time on {charge['device']}", _sheet("step", steps, totals, "basis")]


def _as_listed(name: str, mapped: Row) -> str:
    """What is no instruction has a dot, as in a listing."""
    return name if name in mapped["instructions"] else f".{name}"


def _totals(spending: Spending, charge: Row | None) -> dict[str, float]:
    totals: dict[str, float] = {"microsteps": sum(spending.counts.values())}
    if charge and charge["nanoseconds"] is not None:
        totals["nanoseconds"] = charge["nanoseconds"]
    return totals


def _profile_sections(profile: Profile, spending: Spending) -> Iterator[Section]:
    procedures, lines, operations = profile
    totals = _totals(spending, spending.charge)
    several_files = len({row["file"] for row in lines}) > 1
    lines = [
        row
        | {"name": _place(row) if several_files else str(row["line"]), "source": _shortened(row)}
        for row in lines
    ]
    yield [
        "Microsteps by procedure",
        _sheet("procedure", procedures, totals, "calls", "with_callees", "loop_passes"),
    ]
    yield [
        "Microsteps by line, with the library calls on it",
        _sheet("line", lines, totals, "source"),
    ]
    yield ["Microsteps by operation", _sheet("operation", operations, totals, "count")]


def _sheet(title: str, rows: Sequence[Row], totals: Mapping[str, float], *others: str) -> Sheet:
    if any(row.get("unpriced") for row in rows):
        others = ("unpriced", *others)

    def cells(row: Row) -> Iterator[str]:
        yield row["name"]
        for key, total in totals.items():
            yield show_figure(row[key])
            yield f"{row[key] / total:.1%}" if total and row[key] is not None else "-"
        yield from (show_figure(row.get(key, "")) for key in others)

    header = [title, *(part for key in totals for part in (key, "share")), *others]
    return Sheet(
        [heading.replace("_", " ") for heading in header],
        [list(cells(row)) for row in (*rows, {"name": "total", **totals})],
    )


def _place(line: Row) -> str:
    return f"{line['file']}:{line['line']}"


def _shortened(line: Row) -> str:
    text = " ".join(line["text"].split())
    return text if len(text) <= _MOST_TEXT else text[: _MOST_TEXT - len(ELLIPSIS)] + ELLIPSIS


def spending_lines(spending: Spending) -> Iterator[str]:
    """They go under the count of microsteps."""
    passes = counted(spending.loop_passes, "loop pass", "loop passes")
    yield f"{passes} in the control unit, and {counted(spending.registers, 'slice register')}"
    if not (price := spending.charge):
        return
    passes = counted(price["passes"], "pass", "passes")
    if price["nanoseconds"] is None:
        yield f"{price['device']} gives no times, so these are counts alone, in {passes}"
    else:
        figures = [_scaled(price["nanoseconds"], _TIMES)]
        if "picojoules" in price:
            figures.append(_scaled(price["picojoules"], ("pJ", "nJ", "uJ", "mJ", "J")))
        least = "at least " * bool(price["unpriced"])
        yield f"{least}{' and '.join(figures)} on {price['device']}, in {passes}"
        what = "instructions and steps" if spending.mapped else "microsteps"
        yield f"{what}: " + ", ".join(f"{price[basis]:,} {basis}" for basis in BASES)
    if mapped := spending.mapped:
        moved = mapped["transfers"]
        time = f", in {_scaled(moved['nanoseconds'], _TIMES)}" if "nanoseconds" in moved else ""
        yield (
            f"{counted(mapped['spills'], 'spill')} and {counted(mapped['columns'], 'column')}; "
            "the outputs were checked"
        )
        yield f"not in the price: {counted(moved['bytes'], 'byte')} to and from the host{time}"


def price_keys(prices: Iterable[Row | None]) -> list[str]:
    """The columns for several runs' prices. One pass, which is usual, goes without saying."""
    given = [price for price in prices if price]
    is_shown = {"device": False, "passes": any(price["passes"] > 1 for price in given)}
    return [key for key in (given[0] if given else ()) if is_shown.get(key, True)]


def _scaled(figure: float, units: Sequence[str]) -> str:
    while figure >= _MOST_OF_A_UNIT and len(units) > 1:
        figure, units = figure / 1000, units[1:]
    return f"{show_figure(figure)} {units[0]}"


def spending_rows(spending: Spending, profile: object) -> Iterator[Sequence[Any]]:
    """For CSV: the tables one under another, told apart by the column `by`."""
    price, tables = spending.charge, list[tuple[str, Sequence[Row]]]()
    if isinstance(profile, Profile):
        tables += [
            ("procedure", [row | {"count": row["calls"]} for row in profile.procedures]),
            ("line", [row | {"name": _place(row)} for row in profile.lines]),
            ("operation", profile.operations),
        ]
    tables.append(("kind", [{"name": k, "microsteps": n} for k, n in spending.counts.items()]))
    tables.append(("run", [{"name": "registers", "count": spending.registers}]))
    tables.append(("run", [{"name": "loop_passes", "count": spending.loop_passes}]))
    keys = ["name", "microsteps", "count", "with_callees", "text", "loop_passes"]
    if price:
        steps = [
            {"name": each.step, "text": each.basis, **each._asdict()} for each in spending.shares
        ]
        total = {"name": price["device"], "microsteps": sum(spending.counts.values())}
        if mapped := spending.mapped:
            for step in steps:
                step |= {"count": step["microsteps"], "microsteps": None}
                by = "instruction" if step["name"] in mapped["instructions"] else "step"
                tables.append((by, [step]))
            sizes = mapped | {"transfer_bytes": mapped["transfers"]["bytes"]}
            names = ("spills", "columns", "transfer_bytes")
            tables.append(("run", [{"name": name, "count": sizes[name]} for name in names]))
        else:
            tables.append(("step", steps))
        tables.append(("device", [price | total | {"count": price["passes"]}]))
        keys += ["nanoseconds", "picojoules", *BASES]
    yield "by", *keys
    yield from ((by, *map(row.get, keys)) for by, rows in tables for row in rows)
