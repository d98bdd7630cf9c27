"""From a file of records to the answer: whole processes of `groupby`, beside DuckDB's.

python -m benchmarks.records [FOLDER] makes TPC-H's tables there once, and keeps them: 1.5 GB.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.harness import Row, alternate, peak_bytes, print_rows, timed

FOLDER = Path(tempfile.gettempdir(), "starlang-tpch")
QUERIES = {
    "lineitem": ("l_returnflag", "l_extendedprice"),
    "orders": ("o_orderpriority", "o_totalprice"),
}
MOST_TIME = {"parquet": 5, "csv": 2.5}
# pyarrow still reads a file with the first. The second sends it to starlang's own reader.
FLAWS = {"blank line": (b"\n", b"\n\n"), "stray quote": (b"Clerk#", b'Clerk"')}
MEGABYTE = 1e6
DUCKDB = """
import duckdb, json, sys
path, key, value = sys.argv[1:]
duckdb.sql("set enable_progress_bar = false")
query = f"select {key}, count(*), sum({value}) from '{path}' group by 1 order by 1"
print(json.dumps(duckdb.sql(query).fetchall(), default=str))
"""


def table_file(folder: Path, table: str, suffix: str, scale: float) -> Path:
    """A table with all its columns."""
    path = folder / f"s{scale:g}" / f"{table}.{suffix}"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as draft:
            generator = Path(sys.executable).with_name("tpchgen-cli")
            flags = suffix, "-s", str(scale), f"--tables={table}", f"--output-dir={draft}"
            subprocess.run([generator, *flags], check=True, capture_output=True)
            Path(draft, path.name).rename(path)
    return path


def with_a_flaw(regular: Path, flaw: str) -> Path:
    path = regular.with_name(f"{flaw.replace(' ', '-')}-{regular.name}")
    if not path.exists():
        draft = path.with_suffix(".draft")
        with regular.open("rb") as source, draft.open("wb") as copy:
            copy.writelines([*source.readlines(1 << 20), source.readline().replace(*FLAWS[flaw])])
            shutil.copyfileobj(source, copy)
        draft.rename(path)
    return path


def starlang_command(path: Path, table: str) -> list[Any]:
    key, value = QUERIES[table]
    flags = "--data", path, "--bind", f"Key={key}", "--bind", f"Value={value}", "--format", "json"
    return [sys.executable, "-m", "starlang", "run", "groupby", *flags]


def duckdb_command(path: Path, table: str) -> list[Any]:
    return [sys.executable, "-c", DUCKDB, path, *QUERIES[table]]


def output(command: list[Any]) -> Any:
    done = subprocess.run(command, check=True, capture_output=True)
    return json.loads(done.stdout, parse_float=Decimal)


def check(path: Path, table: str) -> None:
    """DuckDB sums a CSV file's prices as floats, so the exact answer is that from Parquet."""
    exact = output(duckdb_command(path.with_name(f"{table}.parquet"), table))
    found = output(starlang_command(path, table))["decoded"]
    groups = [*zip(found["Keys"], found["Counts"], found["Sums"], strict=True)]
    assert groups == [(key, count, Decimal(total)) for key, count, total in exact], path


def seconds(*commands: list[Any], rounds: int = 3) -> list[float]:
    return alternate(*(timed(partial(output, each)) for each in commands), rounds=rounds)


def rows(folder: Path = FOLDER) -> Iterator[Row]:
    for table in QUERIES:
        for suffix, most_time in MOST_TIME.items():
            small, large = (table_file(folder, table, suffix, scale) for scale in (0.1, 1))
            check(small, table)
            check(large, table)
            commands = starlang_command(large, table), duckdb_command(large, table)
            memory, peer_memory = (peak_bytes(each) / MEGABYTE for each in commands)
            ours, theirs, fewer = seconds(*commands, starlang_command(small, table))
            work = f"groupby from {large.name}, {large.stat().st_size / MEGABYTE:.0f} MB"
            yield Row(work, "DuckDB", ours, theirs, at_most=most_time)
            yield Row("its peak memory", "DuckDB", memory, peer_memory, at_most=3, unit="MB")
            yield Row("its time", "a tenth of the rows", ours, fewer, at_most=12)
    for flaw in FLAWS:
        flawed = with_a_flaw(table_file(folder, "orders", "csv", 1), flaw)
        check(flawed, "orders")
        commands = starlang_command(flawed, "orders"), duckdb_command(flawed, "orders")
        yield Row(
            f"groupby from orders.csv, with a {flaw}", "DuckDB", *seconds(*commands, rounds=1)
        )


if __name__ == "__main__":
    print_rows(rows(*map(Path, sys.argv[1:])))
