"""A tall query in a process that holds nothing else, so that its memory can be measured."""

import numpy as np

from starlang.engines.choose import execute
from starlang.engines.job import Job
from starlang.lang.loading import find_program, load_program
from starlang.machine.bits import word_of
from starlang.machine.packed import PackedTable

WIDTHS = {"l_shipdate": 14, "l_discount": 4, "l_quantity": 6, "l_extendedprice": 24}


def packed_query(count: int) -> None:
    """Query 6, product included, on random bits that are made in place."""
    random, tables = np.random.default_rng(1), {}
    for name, bits in WIDTHS.items():
        tables[name] = PackedTable.zeros(count, bits)
        for column in tables[name].columns:
            column[: count // 8] = random.integers(0, 256, count // 8, np.uint8)
    limits = {
        "first": (8766, 14),
        "last": (9130, 14),
        "least": (5, 4),
        "most": (7, 4),
        "many": (24, 6),
    }
    words = {name: word_of(*limit) for name, limit in limits.items()}
    execute(
        Job(
            load_program(find_program("tpch6")),
            tables | words,
            count,
            1 << 34,
        )
    )
