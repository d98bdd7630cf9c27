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
        yield from case_rows(device, "complete", complete)
    yield from case_rows("pimeval-dram", "sparse", sparse)


def case_rows(device: str, shape: str, weights: np.ndarray) -> Iterator[Row]:
    """A mapped run includes the run that checks it. A first one also finds cells and plans."""
    graph = starlang.read_graph(weights, zeros="absent")
    plain = partial(starlang.run, "dijkstra", graph=graph, engine="interp")
    mapped = partial(plain, device=device, map=True, device_set={"columns": 8192})

    def first() -> None:
        forget_devices()
        mapped()

    cold, warm, theirs = alternate(timed(first), timed(mapped), timed(plain))
    work = f"dijkstra.star, n = {_VERTICES}, {shape}, mapped to {device}"
    yield Row(work, "the interpreter", warm, theirs, at_most=10)
    yield Row("the same, with nothing cached", "the interpreter", cold, theirs, at_most=10)


if __name__ == "__main__":
    print_rows(rows())
