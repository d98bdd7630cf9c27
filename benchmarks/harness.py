"""Time starlang beside a peer in the same run, and print the ratio."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starlang.report.sheet import format_table

Timed = Callable[[], float]
"""Does the work once and gives the seconds that count."""


@dataclass(frozen=True)
class Row:
    """One comparison. `ours` and `theirs` are medians, in `unit`."""

    work: str
    peer: str
    ours: float
    theirs: float
    at_least: float | None = None
    """Target: this many times as fast as the peer."""
    at_most: float | None = None
    """Target: no more than this many times the peer's figure."""
    unit: str = "s"

    def cells(self) -> list[str]:
        figures = [f"{figure:.4g} {self.unit}" for figure in (self.ours, self.theirs)]
        if self.at_most is not None:
            ratio = self.ours / self.theirs
            verdict = [f"{ratio:.2f}x as much", f"at most {self.at_most:g}x", ratio <= self.at_most]
        else:
            ratio = self.theirs / self.ours
            target = "" if self.at_least is None else f"at least {self.at_least:g}x"
            verdict = [f"{ratio:.3g}x as fast", target, ratio >= (self.at_least or 0)]
        *shown, met = verdict
        status = "" if not shown[1] else "met" if met else "MISSED"
        return [self.work, self.peer, *figures, *map(str, shown), status]


def timed(work: Callable[[], object]) -> Timed:
    def measure() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return measure


def alternate(*sides: Timed, rounds: int = 5) -> list[float]:
    """Each side's median. They take turns, so that a busy machine slows all alike."""
    samples = [[side() for side in sides] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*samples, strict=True)]


def peak_bytes(command: Sequence[Any]) -> int:
    """The most memory that a command held. A small process starts it, as it inherits that peak."""
    starter = (
        "import resource, subprocess, sys; "
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    done = subprocess.run(
        [sys.executable, "-c", starter, *command], check=True, capture_output=True
    )
    return int(done.stdout) * (1 if sys.platform == "darwin" else 1024)


def complete_graph(n: int, seed: int = 1) -> NDArray[Any]:
    """Weights from 1 to 1,000, and zeros on the diagonal."""
    weights = np.random.default_rng(seed).integers(1, 1001, (n, n))
    np.fill_diagonal(weights, 0)
    return weights


def print_rows(rows: Iterable[Row]) -> None:
    header = ["work", "peer", "starlang", "peer's", "ratio", "target", ""]
    print(format_table(header, [row.cells() for row in rows]))
