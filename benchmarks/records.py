"""Reading records: speed beside pandas, and how time and memory grow with a CSV file."""

import subprocess
import sys
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import Row, alternate, print_rows, timed
from starlang.data.records import read_records

MILLION = 1_000_000
READ = """
import sys
from benchmarks.harness import timed
from benchmarks.records import read_all

print(timed(lambda: read_all(sys.argv[1]))())
"""


def table(records: int) -> pd.DataFrame:
    """Three columns of whole numbers, two of decimals, two of words and one of dates."""
    random = np.random.default_rng(1)

    def below(top: int) -> np.ndarray:
        return random.integers(0, top, records)

    return pd.DataFrame(
        {
            "id": below(10**9),
            "count": below(1000),
            "change": below(2000) - 1000,
            "price": below(10**6) / 100,
            "rain": np.where(below(50), below(500) / 10, np.nan),
            "weather": np.array(["rain", "snow", "sun", "fog"])[below(4)],
            "town": np.char.add("town", below(5000).astype(str)),
            "day": np.datetime64("2000-01-01") + below(9000),
        }
    )


def read_all(data: object) -> None:
    records = read_records(data)
    for index in range(len(records.headings)):
        records.column(index)


def seconds_afresh(path: Path) -> float:
    """In a new process, as a user would: an old one has freed memory to reuse for a small file."""
    child = subprocess.run([sys.executable, "-c", READ, path], capture_output=True, check=True)
    return float(child.stdout)


def peak_megabytes(path: Path) -> float:
    tracemalloc.start()
    read_all(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def rows() -> Iterator[Row]:
    frame = table(MILLION)
    with TemporaryDirectory() as folder:
        small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
        frame[: MILLION // 10].to_csv(small, index=False)
        frame.to_csv(large, index=False)
        peer = timed(partial(pd.read_csv, large, parse_dates=["day"]))
        reads = (partial(seconds_afresh, path) for path in (small, large))
        fewer, seconds, theirs = alternate(*reads, peer, rounds=3)
        less_memory, memory = map(peak_megabytes, (small, large))
    work = "CSV, 1M records of 8 columns"
    yield Row(f"read {work}", "pandas.read_csv", seconds, theirs)
    yield Row(f"read {work}", "100k records", seconds, fewer, at_most=12)
    yield Row(f"memory for {work}", "100k records", memory, less_memory, at_most=12, unit="MB")
    yield Row("take the same DataFrame", "its CSV file", timed(partial(read_all, frame))(), seconds)


if __name__ == "__main__":
    print_rows(rows())
