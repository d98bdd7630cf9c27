"""A scaling study as a picture: a panel for each question that its runs can answer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle, product
from math import log
from typing import TYPE_CHECKING, Any, BinaryIO

from starlang.base.text import printable
from starlang.report.scaling import adds_to, fit, title
from starlang.results.studies import Point, Scaling, Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which the colour-blind can tell apart. Markers differ too.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = "os^Dv>P<X"
_GUIDE: dict[str, Any] = {"color": "#5b6778", "linestyle": "--", "linewidth": 1.5, "zorder": 1}
_STYLE: dict[Any, Any] = {
    "font.size": 14,
    "axes.titlesize": 15,
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e3e7ee",
    "legend.fontsize": 12,
    "legend.edgecolor": "none",
    "lines.linewidth": 2.5,
    "lines.markersize": 8,
    "mathtext.default": "regular",
    "figure.constrained_layout.h_pad": 0.12,
    "figure.constrained_layout.w_pad": 0.12,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.hashsalt": "starlang",
}
_PANEL_INCHES = 6.2, 4.8
_MOST_TICKS = 9
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}

Curves = dict[str, list[tuple[float, float]]]
Panel = tuple[Callable[["Axes", Scaling], None], Scaling]


def write_plot(studies: Sequence[Scaling], format: str, stream: BinaryIO) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    is_one = len(studies) == 1
    panels = _panels(studies[0]) if is_one else _shared_panels(studies)
    inputs = dict.fromkeys(title(each).rpartition(", over ")[2] for each in studies)
    heading = title(studies[0]) if is_one else f"Over {' and '.join(inputs)}"
    rows, columns = (2, -(-len(panels) // 2)) if len(panels) >= 4 else (1, len(panels))
    with rc_context(_STYLE):
        size = max(columns, 1.3) * _PANEL_INCHES[0], rows * _PANEL_INCHES[1] + 0.5
        figure = Figure(size, layout="constrained")
        figure.suptitle(printable(heading), fontsize=16, parse_math=False)
        for place, (panel, scaling) in enumerate(panels, 1):
            panel(figure.add_subplot(rows, columns, place), scaling)
        _uncover_curves(figure, rows)
        figure.savefig(stream, format=format, dpi=130, metadata=_UNDATED.get(format))


def _uncover_curves(figure: "Figure", rows: int) -> None:
    """A legend that would hide part of a curve goes under its panel, in a taller figure."""
    figure.draw_without_rendering()
    inches = 0.0
    for axes in figure.axes:
        if (legend := axes.get_legend()) is None:
            continue
        box = legend.get_window_extent()
        paths = (line.get_transform().transform_path(line.get_path()) for line in axes.lines)
        if any(path.intersects_bbox(box, filled=False) for path in paths):
            _legend(axes, loc="upper center", bbox_to_anchor=(0.5, -0.18))
            inches = max(inches, box.height / figure.dpi + 0.1)
    figure.set_figheight(figure.get_figheight() + rows * inches)


def _curves(scaling: Scaling, over_n: bool) -> list[Series]:
    """The series over n, or else over the bits, with the costliest inputs where they cost more."""
    worst = [
        replace(series, label=", ".join(filter(None, [series.label, "costliest"])))
        for series in scaling.worst
        if adds_to(series, scaling)
    ]
    return [series for series in scaling.series + worst if (series.over == "n") == over_n]


def _panels(whole: Scaling) -> list[Panel]:
    by_n, by_bits = (replace(whole, series=_curves(whole, n), worst=[]) for n in (True, False))
    scaling = replace(whole, series=[series for series in whole.series if series.over == "n"])

    def varies(key: str) -> bool:
        largest = max(point.n for point in scaling.points)
        return len({getattr(point, key) for point in scaling.points if point.n == largest}) > 1

    asked: list[tuple[Panel, bool]] = [
        ((_cost, by_n), len(scaling.series[0].points) > 1),
        ((_ratio, by_n), scaling.bound is not None),
        ((_bits, by_bits), bool(by_bits.series)),
        ((_blocks, scaling), scaling.blocks_given and varies("block")),
        ((_speed_up, scaling), varies("procs")),
    ]
    return [panel for panel, applies in asked if applies] or [(_cost, scaling)]


def _shared_panels(studies: Sequence[Scaling]) -> list[Panel]:
    """Studies share a panel if both its axes mean the same for them."""
    groups: dict[tuple[str, str, bool], Scaling] = {}
    for over_n, each in product((True, False), studies):
        key, curves = (each.unit, _across(each), over_n), _curves(each, over_n)
        group = groups.setdefault(key, replace(each, series=[], worst=[]))
        if each.grows_with_procs:
            group = groups[key] = replace(group, grows_with_procs=True)
        name = printable(each.subject).replace("$", r"\$")
        for series in curves:
            is_plain = series in each.series and (each.unit == "microsteps" or len(curves) == 1)
            label = name if is_plain else f"{name}, {series.label}"
            # A legend leaves out a label that starts with _, and a repeated one loses a curve.
            label = " " * label.startswith("_") + label
            while label in (other.label for other in group.series):
                label += " "
            group.series.append(replace(series, label=label))
    by_n = [_cost, _ratio] if studies[0].bound else [_cost]
    return [
        (panel, group)
        for (_, _, over_n), group in groups.items()
        for panel in (by_n if over_n else [_bits])
        if group.series
    ]


def _cost(axes: "Axes", scaling: Scaling) -> None:
    curves: Curves = {}
    for series in scaling.series:
        growth = fit(series, "grows as ${}^{{{:z.2f}}}$")
        label = ": ".join(filter(None, [series.label, growth])) or "measured"
        curves[label] = [(point.n, point.cost) for point in series.points]
    _draw(axes, curves, "Cost", _across(scaling), scaling.unit)
    if all(point.cost > 0 for point in scaling.points):
        _logarithmic_y(axes)
    points = scaling.series[0].points
    if ratio := points[-1].ratio:
        label = f"{ratio:.3g} × ({printable(scaling.bound or '')})"
        heights = [ratio * (point.bound or 0) for point in points]
        axes.plot([point.n for point in points], heights, label=label, **_GUIDE)
    _legend(axes)


def _across(scaling: Scaling) -> str:
    return "vertices, n" if scaling.shape else "rows, n"


def _bits(axes: "Axes", scaling: Scaling) -> None:
    curves: Curves = {
        series.label: [(point.r or 0, point.cost) for point in series.points]
        for series in scaling.series
    }
    heading = f"Cost at n = {scaling.series[0].points[0].n:,}"
    across = "bits, r" if scaling.shape else "bits, k"
    _draw(axes, curves, heading, across, scaling.unit, logarithmic=False)
    _from_zero(axes)
    _legend(axes)


def _ratio(axes: "Axes", scaling: Scaling) -> None:
    curves: Curves = {
        series.label or "random": [(point.n, point.ratio or 0) for point in series.points]
        for series in scaling.series
    }
    heading = "The ratio keeps growing" if scaling.grows else "The ratio does not grow with n"
    quotient = f"{scaling.unit} / ({printable(scaling.bound or '')})"
    _draw(axes, curves, heading, _across(scaling), quotient)
    _from_zero(axes)
    if len(curves) > 1:
        _legend(axes)


def _speed_up(axes: "Axes", scaling: Scaling) -> None:
    points = scaling.points
    by_block = scaling.blocks_given and len({point.block for point in points}) > 1
    largest, curves = max(point.n for point in points), Curves()
    for point in points:
        if point.speed_up is not None and (point.n == largest or not by_block):
            label = f"block {point.block}" if by_block else f"n = {point.n:,}"
            curves.setdefault(label, []).append((point.procs, point.speed_up))
    heading = f"Speed-up at n = {largest:,}" if by_block else "Speed-up"
    _draw(axes, curves, heading, "processors", "times as fast as one", logarithmic=False)
    _from_zero(axes)
    most = max(point.procs for point in points)
    axes.set_ylim(top=max(axes.get_ylim()[1], min(most, 2 * axes.get_ylim()[1]) * 1.04))
    axes.plot([1, most], [1, most], label="ideal", **_GUIDE)
    _legend(axes)


def _blocks(axes: "Axes", scaling: Scaling) -> None:
    largest: list[Point] = [series.points[-1] for series in scaling.series]
    curves: Curves = {}
    for point in largest:
        curves.setdefault(f"p = {point.procs}", []).append((point.block or 0, point.cost))
    _draw(axes, curves, f"Cost at n = {largest[0].n:,}", "block size, l", scaling.unit)
    _from_zero(axes)
    _legend(axes)


def _draw(
    axes: "Axes", curves: Curves, heading: str, across: str, up: str, logarithmic: bool = True
) -> None:
    for (label, points), colour, marker in zip(curves.items(), cycle(_COLOURS), cycle(_MARKERS)):
        axes.plot(*zip(*sorted(points), strict=True), label=label, color=colour, marker=marker)
    places = sorted({x for points in curves.values() for x, _ in points})
    if logarithmic:
        axes.set_xscale("log")
    ticks = _spread(places, logarithmic)
    axes.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.minorticks_off()
    axes.yaxis.set_major_formatter(_figure)
    axes.set(title=heading, xlabel=across, ylabel=up)


def _spread(places: Sequence[float], logarithmic: bool) -> list[float]:
    """Those of the measured places whose labels do not touch."""
    along = [log(place) if logarithmic else place for place in places]
    least_gap = (along[-1] - along[0]) / (_MOST_TICKS + 3)
    kept = [len(places) - 1]
    for at in reversed(range(len(places) - 1)):
        if along[kept[0]] - along[at] >= least_gap:
            kept.insert(0, at)
    return [places[at] for at in kept]


def _logarithmic_y(axes: "Axes") -> None:
    from matplotlib.ticker import LogLocator, NullLocator

    axes.set_yscale("log")
    low, high = axes.get_ylim()
    axes.yaxis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5)))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(_figure)


def _from_zero(axes: "Axes") -> None:
    axes.set_ylim(0, axes.get_ylim()[1] * 1.1)


def _legend(axes: "Axes", **place: Any) -> None:
    count = len(axes.get_legend_handles_labels()[0])
    axes.legend(fontsize=12 if count <= 6 else 9, ncols=1 + count // 13, **place)


def _figure(value: float, position: float) -> str:
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M")):
        if value >= size:
            return f"{value / size:g} {suffix}"
    return f"{value:,g}"
