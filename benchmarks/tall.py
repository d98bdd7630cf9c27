"""Queries on tall tables against DuckDB, Polars and NumPy: python -m benchmarks.tall [PART...]

It needs the `bench` extra. The data is loaded already, and times are of the whole call.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import polars as pl

import starlang
from benchmarks.harness import Row, alternate, peak_bytes, print_rows, timed

HERE = Path(__file__).parent
WIDTHS = {"Age": 7, "Region": 5, "Score": 14, "Amount": 20}
REVENUE = 1_231_410_782_283
"""The answer to query 6 at scale 1, in ten-thousandths."""
HUNDREDTHS = {"l_extendedprice": pl.Int32, "l_discount": pl.Int8, "l_tax": pl.Int8}
MEGABYTE = 1e6


def rows(*names: str) -> Iterator[Row]:
    for name in names or PARTS:
        yield from PARTS[name]()


def program(name: str) -> starlang.Program:
    return starlang.Program((HERE / name).read_text(encoding="utf-8"), name)


def race(answer: Any, *sides: Callable[[], Any], rounds: int = 15) -> list[float]:
    """Each side's time. Its answer is checked first, which also warms it."""
    for side in sides:
        if (found := side()) != answer:
            raise SystemExit(f"{found} is not the answer, {answer}")
    return alternate(*map(timed, sides), rounds=rounds)


def peers(frame: pl.DataFrame, wanted: pl.Expr, term: pl.Expr, sql: str) -> list[Callable[[], Any]]:
    """Polars on each of its engines, and DuckDB on a table of its own."""
    query, database = frame.lazy().filter(wanted).select(term.sum()), in_duckdb(frame)
    return [
        lambda: query.collect(engine="in-memory").item(),
        lambda: query.collect(engine="streaming").item(),
        lambda: database.execute(sql).fetchall()[0][0],
    ]


def keys() -> tuple[Any, pl.DataFrame, Callable[..., Any]]:
    """16 million random keys of 31 bits, for NumPy and for Polars, and a call on them."""
    numbers = np.random.default_rng(1).integers(0, 1 << 31, 16_000_000, np.int32)
    loaded = starlang.read_data({"Key": numbers})
    ours = partial(starlang.run, program("keys.star"), data=loaded)
    return numbers, pl.DataFrame({"Key": numbers}), ours


def on_each_engine(query: pl.LazyFrame) -> list[Callable[[], pl.Series]]:
    return [lambda e=e: query.collect(engine=e).to_series() for e in ("in-memory", "streaming")]


def greatest_rows() -> Iterator[Row]:
    numbers, frame, ours = keys()
    forms = [
        lambda: frame["Key"].top_k(10),
        *on_each_engine(frame.lazy().select(pl.col("Key").top_k(10))),
        *on_each_engine(frame.lazy().top_k(10, by="Key")),
    ]
    own, *theirs = race(
        sorted(np.partition(numbers, -10)[-10:], reverse=True),
        lambda: list(ours(entry="GREATEST").decoded["Keys"]),
        *(lambda form=form: sorted(form(), reverse=True) for form in forms),
        rounds=9,
    )
    work = "the ten greatest of 16 million keys"
    yield Row(work, "Polars, its fastest form", own, min(theirs), at_least=2.5)


def match_rows() -> Iterator[Row]:
    numbers, frame, ours = keys()
    wanted = int(numbers[12_345])
    forms = on_each_engine(frame.lazy().select((pl.col("Key") == wanted).sum()))
    own, *theirs = race(
        np.count_nonzero(numbers == wanted),
        lambda: ours(entry="COUNT", inputs={"wanted": wanted}).decoded["count"],
        lambda: (frame["Key"] == wanted).sum(),
        *(lambda form=form: form().item() for form in forms),
        rounds=41,
    )
    work = "MATCH and count, 16 million keys"
    yield Row(work, "Polars, its fastest form", own, min(theirs), at_least=1.2)


def random_records(count: int) -> dict[str, Any]:
    """Each column has the narrowest type that holds it."""
    random = np.random.default_rng(1)
    return {
        name: random.integers(0, 1 << bits, count, np.min_scalar_type((1 << bits) - 1))
        for name, bits in WIDTHS.items()
    }


def filtering(columns: dict[str, Any]) -> tuple[int, Callable[..., Any]]:
    """NumPy's answer, and the call that gives ours."""
    age, region, score, amount = columns.values()
    wanted = (age > 20) & (age < 90) & (region == 3) & (score > 1000) & (score < 12_000)
    query, loaded = program("filter.star"), starlang.read_data(columns)
    inputs = {"young": 20, "old": 90, "place": 3, "poor": 1000, "good": 12_000}

    def ours(entry: str = "AS_EXPRESSION", procs: int | None = None) -> Any:
        settings = {"inputs": inputs, "engine": "native", "procs": procs}
        return starlang.run(query, entry=entry, data=loaded, **settings).decoded["sum"]

    return int(amount[wanted].sum(dtype=np.int64)), ours


def filter_rows() -> Iterator[Row]:
    columns = random_records(16_000_000)
    age, region, score, amount = map(pl.col, columns)
    answer, ours = filtering(columns)
    others = peers(
        pl.DataFrame(columns),
        (age > 20) & (age < 90) & (region == 3) & (score > 1000) & (score < 12_000),
        amount.cast(pl.Int64),
        "select sum(Amount) from t"
        " where Age > 20 and Age < 90 and Region = 3 and Score > 1000 and Score < 12000",
    )
    forms = ours, partial(ours, "BY_CALLS"), partial(ours, procs=1)
    own, by_calls, alone, *theirs = race(answer, *forms, *others)
    work, polars = "five comparisons and a sum, 16 million rows", min(theirs[:2])
    yield Row(work, "Polars, its faster engine", own, polars, at_least=2)
    yield Row("the same", "DuckDB", own, theirs[2], at_least=2)
    yield Row("the same", "one thread", own, alone)
    yield Row("the same, by library calls", "Polars", by_calls, polars, at_least=1.5)


def scaling_rows() -> Iterator[Row]:
    [longer], [shorter] = (race(*filtering(random_records(n))) for n in (160_000_000, 16_000_000))
    yield Row("that filter, ten times the rows", "16 million rows", longer, shorter, at_most=12)


def lineitem() -> tuple[Any, pl.DataFrame]:
    """TPC-H's table at scale 1, for us and for the peers.

    We read the generator's file. The peers get whole hundredths, as their fastest exact type.
    """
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
        return loaded, frame.collect().rechunk()


def in_duckdb(frame: pl.DataFrame) -> Any:
    """A database that holds it as its own table t."""
    database = duckdb.connect()
    database.register("given", frame.to_arrow())
    database.execute("create table t as select * from given")
    return database


def whole(number: object, places: int) -> Decimal:
    return Decimal(str(number)).scaleb(places)


def tpch6_rows() -> Iterator[Row]:
    loaded, items = lineitem()
    # A date is 4 bytes, and these fit in 2.
    items = items.with_columns(pl.col("l_shipdate").cast(pl.Int32).cast(pl.Int16))
    first, last = ((day - date(1970, 1, 1)).days for day in (date(1994, 1, 1), date(1994, 12, 31)))
    shipped, discount, quantity = map(pl.col, ("l_shipdate", "l_discount", "l_quantity"))
    others = peers(
        items,
        shipped.is_between(first, last) & discount.is_between(5, 7) & (quantity < 24),
        pl.col("l_extendedprice").cast(pl.Int64) * discount,
        f"select sum(l_extendedprice * l_discount) from t where l_shipdate between {first}"
        f" and {last} and l_discount between 5 and 7 and l_quantity < 24",
    )

    def ours() -> Decimal:
        return whole(starlang.run("tpch6", data=loaded).decoded["revenue"], 4)

    own, *theirs = race(REVENUE, ours, *others, rounds=31)
    yield Row("tpch6.star, scale 1", "Polars or DuckDB, the faster", own, min(theirs), at_least=1.2)


def search_rows() -> Iterator[Row]:
    """A text is an input and not loaded data, so packing it is left out of our time."""
    letters = np.random.default_rng(1).integers(ord("a"), ord("h"), 100_000_000, np.uint8)
    text, pattern = letters.tobytes().decode("ascii"), "cabbaged"
    places = [found.start() + 1 for found in re.finditer(pattern, text)]

    def ours() -> float:
        result = starlang.run("search", inputs={"Text": text, "Pattern": pattern})
        if list(result.decoded["Found"]) != places:
            raise SystemExit("search and its peer disagree")
        return result.seconds.run

    times = alternate(ours, timed(lambda: list(re.finditer(pattern, text))), rounds=3)
    yield Row("search.star, 100 MB, 8 letters, run only", "re.finditer", *times, at_least=5)


def knn_rows() -> Iterator[Row]:
    random = np.random.default_rng(1)
    features, query = random.integers(0, 256, (8, 1_000_000), np.int32), list(range(40, 200, 20))
    columns = {f"f{at}": column for at, column in enumerate(features)}
    loaded = starlang.read_data(columns | {"Label": random.integers(0, 4, features.shape[1])})
    settings = {"Query": np.array(query), "neighbours": 5}

    def ours() -> list[int]:
        bind = {"Features": ",".join(columns)}
        return list(starlang.run("knn", data=loaded, bind=bind, inputs=settings).decoded["Nearest"])

    def theirs() -> list[int]:
        gaps = features - np.array(query, np.int32)[:, np.newaxis]
        squares = np.einsum("ij,ij->j", gaps, gaps)
        nearest = np.sort(np.argpartition(squares, 5)[:5])
        return list(nearest[np.argsort(squares[nearest], kind="stable")] + 1)

    times = race(theirs(), ours, theirs)
    yield Row("knn.star, a million records of 8 bytes", "NumPy", *times, at_least=2)


def second_call_rows() -> Iterator[Row]:
    [seconds] = race(*filtering(random_records(1000)), rounds=101)
    yield Row("a second call of a Program, 1,000 rows", "2 ms", seconds, 0.002, at_most=1)


def memory_rows() -> Iterator[Row]:
    count = 160_000_000
    code = f"from benchmarks.packed import packed_query; packed_query({count})"
    peak, tables = peak_bytes([sys.executable, "-c", code]) / MEGABYTE, count * 48 / 8 / MEGABYTE
    most = round(1.2 + 150 / tables, 2)
    work = "query 6 on 160 million rows, peak memory"
    yield Row(work, "the tables alone", peak, tables, at_most=most, unit="MB")


PARTS = {
    "greatest": greatest_rows,
    "match": match_rows,
    "knn": knn_rows,
    "filter": filter_rows,
    "scaling": scaling_rows,
    "tpch6": tpch6_rows,
    "search": search_rows,
    "call": second_call_rows,
    "memory": memory_rows,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        raise SystemExit(f"there is no part '{min(unknown)}'. They are: {', '.join(PARTS)}")
    print_rows(rows(*sys.argv[1:]))
