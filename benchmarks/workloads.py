"""sha256 beside hashlib, and TPC-H beside DuckDB and Polars: python -m benchmarks.workloads

It needs the `bench` extra. Every side has its data loaded already, and its answer is checked.
"""

import hashlib
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import polars as pl

import starlang
from benchmarks.harness import Row, alternate, print_rows, timed
from benchmarks.tall import race

MESSAGES, MESSAGE_BYTES = 1_000_000, 55
HUNDREDTHS = {"l_extendedprice": pl.Int32, "l_discount": pl.Int8, "l_tax": pl.Int8}
Q1 = """select l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice),
    sum(l_extendedprice * (100 - l_discount)),
    sum((l_extendedprice * (100 - l_discount))::bigint * (100 + l_tax)), count(*),
    avg(l_quantity), avg(l_extendedprice), avg(l_discount)
    from lineitem where l_shipdate <= date '1998-09-02' group by all order by 1, 2"""
Q1_PLACES = {"sum_qty": 0, "sum_base_price": 2, "sum_disc_price": 4, "sum_charge": 6}
Q6 = """select sum(l_extendedprice * l_discount) from lineitem
    where l_shipdate between date '1994-01-01' and date '1994-12-31'
    and l_discount between 5 and 7 and l_quantity < 24"""


def rows() -> Iterator[Row]:
    yield from sha256_rows()
    yield from tpch_rows()


def sha256_rows() -> Iterator[Row]:
    octets = np.random.default_rng(1).integers(1, 256, (MESSAGES, MESSAGE_BYTES), np.uint8)
    messages = [row.tobytes() for row in octets]
    loaded = starlang.read_data({"Message": messages})

    def ours() -> list[str]:
        return list(starlang.run("sha256", data=loaded).decoded["Digest"].tolist())

    def theirs() -> list[str]:
        return [hashlib.sha256(each).hexdigest() for each in messages]

    whole, peer = race(theirs(), ours, theirs, rounds=3)
    yield Row("sha256, a million messages of 55 bytes, to hexadecimal", "hashlib", whole, peer)
    times = alternate(
        lambda: starlang.run("sha256", data=loaded).seconds.run,
        timed(lambda: [hashlib.sha256(each).digest() for each in messages]),
        rounds=3,
    )
    yield Row("the same, run only", "hashlib, to bytes", *times)


def tpch_rows() -> Iterator[Row]:
    """We read the generator's file. The peers get whole hundredths, as their fastest exact type."""
    with tempfile.TemporaryDirectory() as folder:
        generator = Path(sys.executable).with_name("tpchgen-cli")
        flags = "parquet", "-s", "1", "--tables=lineitem", f"--output-dir={folder}"
        subprocess.run([generator, *flags], check=True, capture_output=True)
        loaded = starlang.read_data(f"{folder}/lineitem.parquet")
        frame = pl.scan_parquet(f"{folder}/lineitem.parquet").select(
            "l_shipdate",
            pl.col("l_quantity").cast(pl.Int8),
            pl.col("l_returnflag", "l_linestatus").cast(pl.Enum([*"AFNOR"])),
            *((pl.col(name) * 100).cast(type) for name, type in HUNDREDTHS.items()),
        )
        items = frame.collect().rechunk()
        database = duckdb.connect()
        database.register("given", items.to_arrow())
        database.execute("create table lineitem as select * from given")
        yield from query_1(loaded, items.lazy(), database)
        yield from query_6(loaded, items.lazy(), database)


def query_1(loaded: Any, items: pl.LazyFrame, database: Any) -> Iterator[Row]:
    """Every side works out the averages too, but only the exact columns are compared."""
    price, discount, tax = (pl.col(name).cast(pl.Int64) for name in HUNDREDTHS)
    quantity, discounted = pl.col("l_quantity"), price * (100 - discount)
    sums = [each.sum() for each in (quantity, price, discounted, discounted * (100 + tax))]
    totals = [*sums, pl.len(), quantity.mean(), price.mean(), discount.mean()]
    query = (
        items.filter(pl.col("l_shipdate") <= date(1998, 9, 2))
        .group_by("l_returnflag", "l_linestatus")
        .agg(each.alias(str(at)) for at, each in enumerate(totals))
        .sort("l_returnflag", "l_linestatus")
    )

    def ours() -> list[Any]:
        found = starlang.run("tpch1", data=loaded).decoded
        sums = [[whole(each, n) for each in found[name]] for name, n in Q1_PLACES.items()]
        return [*zip(found["flag"], found["status"], *sums, found["count_order"], strict=True)]

    sides = [
        lambda: [row[:7] for row in database.execute(Q1).fetchall()],
        lambda: [row[:7] for row in query.collect(engine="in-memory").rows()],
        lambda: [row[:7] for row in query.collect(engine="streaming").rows()],
    ]
    yield from beside_peers("tpch1, scale 1", race(sides[0](), ours, *sides, rounds=7))


def query_6(loaded: Any, items: pl.LazyFrame, database: Any) -> Iterator[Row]:
    query = items.filter(
        pl.col("l_shipdate").is_between(date(1994, 1, 1), date(1994, 12, 31)),
        pl.col("l_discount").is_between(5, 7),
        pl.col("l_quantity") < 24,
    ).select((pl.col("l_extendedprice").cast(pl.Int64) * pl.col("l_discount")).sum())
    sides = [
        lambda: whole(starlang.run("tpch6", data=loaded).decoded["revenue"], 4),
        lambda: database.execute(Q6).fetchall()[0][0],
        lambda: query.collect(engine="in-memory").item(),
        lambda: query.collect(engine="streaming").item(),
    ]
    yield from beside_peers("tpch6, scale 1", race(sides[1](), *sides))


def whole(number: object, places: int) -> Decimal:
    return Decimal(str(number)).scaleb(places)


def beside_peers(work: str, seconds: list[float]) -> Iterator[Row]:
    ours, duck, *polars = seconds
    yield Row(work, "DuckDB", ours, duck)
    yield Row("the same", "Polars, its faster engine", ours, min(polars))


if __name__ == "__main__":
    print_rows(rows())
