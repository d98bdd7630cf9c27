"""sha256 beside hashlib, and tpch1 beside DuckDB and Polars: python -m benchmarks.workloads

It needs the `bench` extra. Every side has its data loaded already, and its answer is checked.
"""

import hashlib
from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import polars as pl

import starlang
from benchmarks.harness import Row, alternate, print_rows, timed
from benchmarks.tall import HUNDREDTHS, in_duckdb, lineitem, race, whole

MESSAGES, MESSAGE_BYTES = 1_000_000, 55
Q1 = """select l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice),
    sum(l_extendedprice * (100 - l_discount)),
    sum((l_extendedprice * (100 - l_discount))::bigint * (100 + l_tax)), count(*),
    avg(l_quantity), avg(l_extendedprice), avg(l_discount)
    from t where l_shipdate <= date '1998-09-02' group by all order by 1, 2"""
Q1_PLACES = {"sum_qty": 0, "sum_base_price": 2, "sum_disc_price": 4, "sum_charge": 6}


def rows() -> Iterator[Row]:
    yield from sha256_rows()
    yield from tpch1_rows()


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


def tpch1_rows() -> Iterator[Row]:
    """Every side works out the averages too, but only the exact columns are compared."""
    loaded, frame = lineitem()
    items, database = frame.lazy(), in_duckdb(frame)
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
    own, duck, *polars = race(sides[0](), ours, *sides, rounds=7)
    yield Row("tpch1, scale 1", "DuckDB", own, duck)
    yield Row("the same", "Polars, its faster engine", own, min(polars))


if __name__ == "__main__":
    print_rows(rows())
