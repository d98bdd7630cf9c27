"""A scaling study as text, JSON and CSV."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from itertools import zip_longest
from typing import Any, TextIO

from starlang.base.text import counted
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
_WORST_COLUMNS = ("input", "r", "cost", "bound", "ratio")


def write_scalings(studies: Sequence[Scaling], format: str, stream: TextIO) -> None:
    if format == "text":
        stream.write(sections_as_text(part for each in studies for part in _sections(each)))
    elif format == "csv":
        keys = _keys([point for each in studies for point in each.points])
        worst = _keys([p for each in studies for series in each.worst for p in series.points])
        worst = [key for key in _WORST_COLUMNS if key in worst]
        rows: list[list[Any]] = [["subject", "unit", *keys, *(f"worst_{key}" for key in worst)]]
        for each in studies:
            for point, costliest in _beside_costliest(each):
                figures = [getattr(point, key) for key in keys]
                figures += [getattr(costliest, key, None) for key in worst]
                rows.append([each.subject, each.unit, *figures])
        write_rows(rows if len(studies) > 1 else [row[2:] for row in rows], stream)
    else:
        found = [_members(each) for each in studies]
        write_object({"studies": found} if len(found) > 1 else found[0], stream)


def _beside_costliest(scaling: Scaling) -> Iterator[tuple[Point, Point | None]]:
    for series, worst in zip_longest(scaling.series, scaling.worst[: len(scaling.series)]):
        yield from zip_longest(series.points, worst.points if worst else [])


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
        "worst",
        "exceeded",
    )
    return {key: value for key in described if (value := getattr(scaling, key)) is not None}


def title(scaling: Scaling) -> str:
    inputs = f"{scaling.shape} graphs" if scaling.shape else "random tables"
    subject = f"{scaling.count} in {scaling.subject}" if scaling.count else scaling.subject
    return f"{subject} on {scaling.machine}, over {inputs}"


def why_broken(scaling: Scaling) -> str:
    """The reason that `bound_holds` is false."""
    if scaling.grows:
        return f"the cost of {scaling.subject} grows faster than {scaling.bound}"
    if scaling.stopped:
        return f"{scaling.subject} was stopped, and may cost far more than {scaling.bound}"
    return f"the cost of {scaling.subject} exceeds {scaling.bound}"


def adds_to(worst: Series, scaling: Scaling) -> bool:
    """Whether the costliest inputs show a cost that the random ones do not."""
    random = {(point.n, point.r, point.cost) for point in scaling.points}
    return any((point.n, point.r, point.cost) not in random for point in worst.points)


def fit(series: Series, power: str = "fitted growth: {}^{:z.2f}") -> str | None:
    """The fitted growth, in words."""
    if series.within_spread:
        return "no growth beyond the spread between seeds"
    return None if series.exponent is None else power.format(series.over, series.exponent)


def _sections(scaling: Scaling) -> Iterator[Section]:
    yield [title(scaling)]
    for series in scaling.series:
        yield [_sheet(scaling, series, _keys(scaling.points)), *_findings(scaling, series)]
    if scaling.grows_with_procs is not None:
        verdict = "grows" if scaling.grows_with_procs else "does not grow"
        yield [f"at the largest n, the ratio to {scaling.bound} {verdict} steeply with p"]
    for series in scaling.worst:
        yield [*_costliest(scaling, series)]
    if point := scaling.exceeded:
        sizes = {"n": point.n, _width(scaling): point.r, "p": point.r is None and point.procs}
        where = ", ".join(f"{name} = {size:,}" for name, size in sizes.items() if size)
        yield [
            f"the bound is exceeded, most at {where}, on the input '{point.input or 'random'}': "
            f"{show_figure(point.cost)} is {_cell(point, 'ratio')} times {show_figure(point.bound)}"
        ]


def _costliest(scaling: Scaling, series: Series) -> Iterator[str | Sheet]:
    if adds_to(series, scaling):
        yield f"The costliest kind of input, as {series.over} grows"
        yield _sheet(scaling, series, _keys(series.points))
        yield from _findings(scaling, series)
    elif not series.stopped:
        yield f"As {series.over} grows, no other kind of input that ran costs more."
    if series.left_out:
        yield f"left out: {counted(series.left_out, 'input')} on which the run fails"
    if series.stopped:
        yield f"stopped: {series.stopped}"


def _width(scaling: Scaling) -> str:
    return "r" if scaling.shape else "k"


def _sheet(scaling: Scaling, series: Series, keys: list[str]) -> Sheet:
    headings = {
        "procs": "PEs" if scaling.unit == "microsteps" else "procs",
        "r": _width(scaling),
        "cost": scaling.unit,
        "speed_up": "speed-up",
        "bound": scaling.bound or "",
    }
    rows = [[_cell(point, key) for key in keys] for point in series.points]
    return Sheet([headings.get(key, key) for key in keys], rows)


def _cell(point: Point, key: str) -> str:
    value = getattr(point, key)
    return "-" if value is None else _FORMATS.get(key, show_figure)(value)


def _findings(scaling: Scaling, series: Series) -> Iterator[str]:
    if growth := fit(series):
        yield growth
    if series.ratio_grows is not None:
        verdict = "keeps growing" if series.ratio_grows else "does not keep growing"
        yield f"the ratio to {scaling.bound} {verdict}"
