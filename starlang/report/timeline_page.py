"""The page that shows who computed, sent and waited in a simulated run, and when."""

from typing import TextIO

from starlang.base.text import counted, printable
from starlang.errors import InputError
from starlang.report.page import write_page
from starlang.report.text_report import show_figure
from starlang.result import Result

_NOT_SETTINGS = ("name", "procs", "busy", "time_unit")


def write_timeline(result: Result, stream: TextIO) -> None:
    timeline, machine, cost = result.timeline, result.machine, result.cost
    if timeline is None or machine is None or cost is None or cost.time is None:
        raise InputError("this result has no timeline: only a simulated machine records one")
    notices = []
    if timeline.end < cost.time * (1 - 1e-8):
        notices.append(
            f"This run is long, so the timeline ends at {show_figure(timeline.end)} of "
            f"{show_figure(cost.time)}, and the shares are of that part."
        )
    if len(timeline.lanes) < machine["procs"]:
        notices.append(f"Only the first {len(timeline.lanes)} of {machine['procs']:,} are shown.")
    settings = [
        f"{name.replace('_', ' ')} {show_figure(value)}"
        for name, value in machine.items()
        if name not in _NOT_SETTINGS
    ]
    counts = [
        counted(count, name.removesuffix("s"))
        for name, count in vars(cost).items()
        if name != "time" and count
    ]
    title = f"{result.algorithm or result.caption} on the {machine['name']}"
    size = counted(len(result.vertices or ()), "vertex", "vertices")
    data = {
        "title": printable(title),
        "subtitle": printable(", ".join([size, counted(machine["procs"], "processor"), *settings])),
        "time": cost.time,
        "unit": machine.get("time_unit", "time units"),
        "counts": ", ".join(counts),
        "notices": notices,
        "end": timeline.end,
        "lanes": [
            [(float(f"{start:.12g}"), float(f"{end:.12g}"), kind) for start, end, kind in lane]
            for lane in timeline.lanes
        ],
    }
    write_page(stream, "timeline", f"Timeline of {title}", (), data)
