"""A scaling study as text, JSON and CSV."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from typing import Any, TextIO

from starlang.report.csv_report import write_rows
from starlang.report.json_report import write_object
from starlang.report.sheet import Section, Sheet, sections_as_text
from starlang.report.values import show_figure
from starlang.results.studies import Point, Scaling, Series

_FORMATS: dict[str, Callable[[Any], str]] = {
    "speed_up": "{:.2f}".format,
    "efficiency": "{:.0%}".format,
    "ratio": lambda ratio: f"{ratio:,.2f}" if ratio >= 1 else f"{ratio:.3g}",
}


def write_scalings(studies: Sequence[Scaling], format: str, stream: TextIO) -> None:
    if format == "text":
        parts = (part for each in studies for part in _sections(each, _keys(each.points)))
        stream.write(sections_as_text(parts))
    elif format == "csv":
        keys = _keys([point for each in studies for point in each.points])
        rows = [["subject", "unit", *keys]] + [
            [each.subject, each.unit, *(getattr(point, key) for key in keys)]
            for each in studies
            for point in each.points
        ]
        write_rows(rows if len(studies) > 1 else [row[2:] for row in rows], stream)
    else:
        found = [_members(each) for each in studies]
        write_object({"studies": found} if len(found) > 1 else found[0], stream)


def _keys(points: Sequence[Point]) -> list[str]:
    names = (field.name for field in fields(Point))
    return [name for name in names if any(getattr(point, name) is not None for point in points)]


def _members(scaling: Scaling) -> dict[str, Any]:
    described = (
        "subject",
        "machine",
        "shape",
        "unit",
        "count",
        "bound",
        "bound_holds",
        "grows_with_procs",
        "series",
    )
    return {key: value for key in described if (value := getattr(scaling, key)) is not None}


def title(scaling: Scaling) -> str:
    inputs = f"{scaling.shape} graphs" if scaling.shape else "random tables"
    subject = f"{scaling.count} in {scaling.subject}" if scaling.count else scaling.subject
    return f"{subject} on {scaling.machine}, over {inputs}"


def _sections(scaling: Scaling, keys: list[str]) -> Iterator[Section]:
    headings = {
        "procs": "PEs" if scaling.unit == "microsteps" else "procs",
        "r": "r" if scaling.shape else "k",
        "cost": scaling.unit,
        "speed_up": "speed-up",
        "bound": scaling.bound or "",
    }
    yield [title(scaling)]
    for series in scaling.series:
        rows = [[_cell(point, key) for key in keys] for point in series.points]
        yield [Sheet([headings.get(key, key) for key in keys], rows), *_findings(scaling, series)]
    if scaling.grows_with_procs is not None:
        verdict = "grows" if scaling.grows_with_procs else "does not grow"
        yield [f"at the largest n, the ratio to {scaling.bound} {verdict} steeply with p"]


def _cell(point: Point, key: str) -> str:
    value = getattr(point, key)
    return "-" if value is None else _FORMATS.get(key, show_figure)(value)


def _findings(scaling: Scaling, series: Series) -> Iterator[str]:
    if series.exponent is not None:
        yield f"fitted growth: {series.over}^{series.exponent:.2f}"
    if series.ratio_grows is not None:
        verdict = "keeps growing" if series.ratio_grows else "does not keep growing"
        yield f"the ratio to {scaling.bound} {verdict}"
