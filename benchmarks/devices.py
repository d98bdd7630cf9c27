"""The table of docs/devices.md, from mapped runs: python -m benchmarks.devices"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import starlang
from benchmarks.harness import complete_graph

DEVICES = ("pimeval-dram", "staran", "magic", "simdram", "cam")
_IN_NANOSECONDS = ("pimeval-dram", "staran")
_PAIRS = {"A": [1, 2**32 - 1], "B": [3, 2**31]}


class Workload(NamedTuple):
    name: str
    keywords: dict[str, Any]
    published: dict[str, float]
    """The authors' own figure, in the unit of the device's column."""


def _operation(entry: str) -> dict[str, Any]:
    return {"program": Path(__file__).with_suffix(".star"), "entry": entry, "inputs": _PAIRS}


def _pimeval(reads: int, writes: int, logic: int) -> float:
    return 46.5 * (reads + writes) + 3 * logic


WORKLOADS = [
    Workload(
        "add",
        _operation("SUM"),
        {"pimeval-dram": _pimeval(64, 32, 97), "magic": 577, "simdram": 257, "cam": 256},
    ),
    Workload(
        "less than", _operation("BELOW"), {"pimeval-dram": _pimeval(64, 1, 97), "simdram": 98}
    ),
    Workload(
        "multiply, low 32 bits",
        _operation("WRAPPED_PRODUCT"),
        {"pimeval-dram": _pimeval(1056, 528, 2080)},
    ),
    Workload("multiply, all 64 bits", _operation("PRODUCT"), {"magic": 18123, "simdram": 11103}),
    Workload(
        "`float_add`",
        {"program": "float_add"},
        {"pimeval-dram": _pimeval(1331, 685, 1687), "magic": 3997},
    ),
    Workload("`aes`", {"program": "aes", "inputs": {"Plain": [1, 2], "Key": [3, 4]}}, {}),
    Workload("`dijkstra`, n = 16", {"program": "dijkstra", "graph": complete_graph(16)}, {}),
]


def figure(workload: Workload, device: str) -> float:
    """Nanoseconds, or instructions where the authors count those."""
    flags = {"device": device, "map": True, "device_set": {"columns": 1024}, "engine": "interp"}
    mapped = starlang.run(**workload.keywords, **flags).mapped
    return (
        mapped["nanoseconds"] if device in _IN_NANOSECONDS else sum(mapped["instructions"].values())
    )


def table_row(workload: Workload) -> str:
    cells = [workload.name]
    for device in DEVICES:
        cells.append(f"{(ours := figure(workload, device)):,.0f}")
        if theirs := workload.published.get(device):
            cells[-1] += f" ({ours / theirs:.2f} × {theirs:,.0f})"
    return f"| {' | '.join(cells)} |"


def table() -> Iterator[str]:
    units = ("ns" if device in _IN_NANOSECONDS else "instructions" for device in DEVICES)
    yield f"| | {' | '.join(f'`{x}`, {unit}' for x, unit in zip(DEVICES, units, strict=True))} |"
    yield "|---|" + "--:|" * len(DEVICES)
    yield from map(table_row, WORKLOADS)


if __name__ == "__main__":
    for line in table():
        print(line, flush=True)
