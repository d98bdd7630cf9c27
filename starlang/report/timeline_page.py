"""The page that shows who computed, sent and waited in a simulated run, and when."""

from typing import TextIO

from starlang.base.text import counted, printable
from starlang.report.page import write_page
from starlang.report.values import show_figure
from starlang.results.findings import Findings, HostCost, Message, Spell

_NOT_SETTINGS = ("name", "procs", "busy", "time_unit")


def write_timeline(findings: Findings, stream: TextIO) -> None:
    assert isinstance(findings.cost, HostCost)
    algorithm, cost, machine, timeline = findings.cost
    assert timeline is not None and cost.time is not None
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
    title = f"{algorithm} on the {machine['name']}"
    size = counted(len(findings.vertices or ()), "vertex", "vertices")
    data = {
        "title": printable(title),
        "subtitle": printable(", ".join([size, counted(machine["procs"], "processor"), *settings])),
        "time": cost.time,
        "unit": machine.get("time_unit", "time units"),
        "counts": ", ".join(counts),
        "notices": notices,
        "end": timeline.end,
        "lanes": [list(map(_rounded, lane)) for lane in timeline.lanes],
        "messages": list(map(_rounded, timeline.messages)),
    }
    write_page(stream, "timeline", f"Timeline of {title}", ("messages",), data)


def _rounded(event: Spell | Message) -> tuple[object, ...]:
    return float(f"{event.start:.12g}"), float(f"{event.end:.12g}"), *event[2:]
