"""Every comparison with a peer, in one table: python -m benchmarks"""

from collections.abc import Iterator
from importlib.util import find_spec
from itertools import chain

from benchmarks import (
    editing,
    host,
    loading,
    mapping,
    profiling,
    proofs,
    records,
    star,
    updates,
)
from benchmarks.harness import Row, print_rows


def tall_rows() -> Iterator[Row]:
    if not find_spec("duckdb"):
        print("The rows for tall tables and files need the bench extra: pip install -e '.[bench]'")
        return
    from benchmarks import tall, workloads

    yield from tall.rows()
    yield from workloads.rows()
    yield from records.rows()


print_rows(
    chain(
        star.rows(),
        tall_rows(),
        updates.rows(),
        profiling.rows(),
        mapping.rows(),
        host.rows(),
        loading.rows(),
        editing.rows(),
        proofs.rows(),
    )
)
