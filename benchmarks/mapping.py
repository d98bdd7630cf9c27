"""A mapped run against the interpreter: python -m benchmarks.mapping"""

from collections.abc import Iterator
from functools import partial

import numpy as np

import starlang
from benchmarks.harness import Row, alternate, complete_graph, print_rows, timed
from starlang.mapping.run import forget_devices

_VERTICES = 256


def rows() -> Iterator[Row]:
    complete = complete_graph(_VERTICES)
    sparse = complete * (np.random.default_rng(2).random(complete.shape) < 8 / _VERTICES)
    for device in ("pimeval-dram", "staran", "magic", "simdram", "cam"):
        yield row(device, "complete", complete)
    yield row("pimeval-dram", "sparse", sparse)


def row(device: str, shape: str, weights: np.ndarray) -> Row:
    """The mapped side starts afresh each time, and includes the run that it is checked against."""
    graph = starlang.read_graph(weights, zeros="absent")
    plain = partial(starlang.run, "dijkstra", graph=graph, engine="interp")

    def mapped() -> None:
        forget_devices()
        result = plain(device=device, map=True, device_set={"columns": 8192})
        if not result.mapped["checked"]:
            raise SystemExit(f"dijkstra was not checked on {device}")

    times = alternate(timed(mapped), timed(plain))
    work = f"dijkstra.star, n = {_VERTICES}, {shape}, mapped to {device}"
    return Row(work, "the interpreter", *times, at_most=10)


if __name__ == "__main__":
    print_rows(rows())
