"""The sum of two columns of 4 million numbers, from arrays to an array.

python -m benchmarks.adding [PYTHON]

PYTHON is that of an installation of release 849f4c2, to compare with. NumPy is always compared.
"""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Row, alternate, peak_bytes, print_rows

SCRIPT = """
import pathlib, sys, tempfile, time
import numpy as np
import starlang

a, b = np.random.default_rng(1).integers(0, 2**30, (2, 4_000_000))
folder = tempfile.TemporaryDirectory()
path = pathlib.Path(folder.name, "add.star")
path.write_text('''procedure SUM(A, B: table; r: integer; var S: table);
    var X: slice; begin SET(X); ADDV(A, B, X, S) end;''')

def by_bits(a, b):
    rows = starlang.run(path, inputs={"A": a, "B": b, "r": 32}, engine="native").outputs["S"]
    return np.fromiter((int(row, 2) for row in rows), np.int64, len(rows))

def decoded(a, b):
    return starlang.run(path, data={"A": a, "B": b}, inputs={"r": 32}, engine="native").decoded["S"]

add = {"bits": by_bits, "decoded": decoded, "numpy": np.add}[sys.argv[1]]
add(a[:100_000], b[:100_000])
start = time.perf_counter()
total = add(a, b)
seconds = time.perf_counter() - start
total -= a
assert np.array_equal(total, b)
print(seconds, file=sys.stderr)
"""


def _seconds(command: list[str]) -> float:
    return float(subprocess.run(command, capture_output=True, check=True).stderr)


def rows(release: str | None = None) -> Iterator[Row]:
    work, ours = "add 4M rows, arrays to array", [sys.executable, "-P", "-c", SCRIPT, "decoded"]
    peer = [*ours[:-1], "numpy"]
    yield Row(work, "NumPy", *alternate(partial(_seconds, ours), partial(_seconds, peer), rounds=3))
    if release:
        both = ours, [release, "-P", "-c", SCRIPT, "bits"]
        seconds = alternate(*(partial(_seconds, command) for command in both), rounds=3)
        yield Row(work, "the first release", *seconds, at_most=0.1)
        memory = [peak_bytes(command) / 2**20 for command in both]
        yield Row(f"memory to {work}", "the first release", *memory, at_most=0.5, unit="MB")


if __name__ == "__main__":
    print_rows(rows(*sys.argv[1:]))
