"""A profiled and priced native run against a plain one: python -m benchmarks.profiling"""

from collections.abc import Iterator
from functools import partial

import starlang
from benchmarks.harness import Row, alternate, complete_graph, print_rows, timed


def rows() -> Iterator[Row]:
    yield from program_rows("dijkstra", 2048)
    yield from program_rows("floyd", 512)


def program_rows(program: str, n: int) -> Iterator[Row]:
    graph = starlang.read_graph(complete_graph(n))
    plain = partial(starlang.run, program, graph=graph, engine="native")
    profiled = partial(plain, profile=True, device="pimeval-dram")
    if sum(profiled().counts.values()) != plain().microsteps:
        raise SystemExit(f"the counts of {program} do not add up to its microsteps")
    times = alternate(lambda: profiled().seconds.run, lambda: plain().seconds.run, rounds=11)
    yield Row(f"{program}.star, n = {n:,}, profiled, run only", "a plain run", *times, at_most=2)
    times = alternate(timed(profiled), timed(plain), rounds=11)
    yield Row("the same, from a Graph to the tables", "a plain run", *times, at_most=2)


if __name__ == "__main__":
    print_rows(rows())
