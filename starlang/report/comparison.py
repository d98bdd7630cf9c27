"""A comparison of solvers as text, JSON and CSV."""

from collections.abc import Iterator
from typing import TextIO

from starlang.base.text import counted
from starlang.report.csv_report import write_rows
from starlang.report.json_report import write_object
from starlang.report.profile import price_keys
from starlang.report.sheet import Section, Sheet, sections_as_text
from starlang.report.values import show_figure
from starlang.results.studies import Comparison


def write_comparison(comparison: Comparison, format: str, stream: TextIO) -> None:
    if format == "text":
        stream.write(sections_as_text(_sections(comparison)))
    elif format == "csv":
        rows = [vars(each) | (each.price or {}) for each in comparison.solvers]
        keys = dict.fromkeys(key for row in rows for key in row)
        header = [*(key for key in keys if key not in ("price", "verdict")), "verdict"]
        write_rows([header, *([row.get(key) for key in header] for row in rows)], stream)
    else:
        members = ("problem", "agree", "solvers", "skipped")
        write_object({key: getattr(comparison, key) for key in members}, stream)


def _sections(comparison: Comparison) -> Iterator[Section]:
    solvers = comparison.solvers
    yield [comparison.caption[:1].upper() + comparison.caption[1:]]
    rows, priced = [], price_keys(each.price for each in solvers)
    for each in solvers:
        answer = each.verdict.upper() if each.difference else "agrees" if len(solvers) > 1 else "-"
        figures = show_figure(each.procs), show_figure(each.cost)
        prices = (show_figure((each.price or {}).get(key)) for key in priced)
        rows.append((each.name, each.machine, *figures, each.unit, answer, *prices))
    yield [Sheet(("solver", "machine", "processors", "cost", "unit", "answer", *priced), rows)]
    verdicts = [f"{each.name} {each.difference}." for each in solvers if each.difference]
    agreement = f"All {len(solvers)} answers agree." if len(solvers) > 1 else "Only one solver ran."
    skipped = f"Skipped {counted(len(comparison.skipped), 'solver')}: "
    yield [
        *(verdicts or [agreement]),
        *([skipped + ", ".join(comparison.skipped) + "."] if comparison.skipped else []),
    ]
