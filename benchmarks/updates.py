"""An update of a changing graph against a fresh run, in microsteps: python -m benchmarks.updates"""

import random
from collections.abc import Iterator

import numpy as np

import starlang
from benchmarks.harness import Row, print_rows
from starlang.graphs.graph import Arcs, Graph

VERTICES, ARCS, UPDATES, HEAVIEST = 1000, 4000, 600, 100
PEERS = {"dynamic_paths": "dijkstra", "dynamic_closure": "warshall", "dynamic_forest": "prim"}


def changing_graph(seed: int = 1) -> tuple[Graph, dict[str, list[str]]]:
    """A random graph, and updates that insert, reweigh and remove a random arc in turn."""
    rng, taken = random.Random(seed), set[frozenset[int]]()

    def new_arc() -> list[int]:
        while frozenset(ends := rng.sample(range(VERTICES), 2)) in taken:
            pass
        taken.add(frozenset(ends))
        return ends

    arcs = [new_arc() for _ in range(ARCS)]
    tails, heads = np.array(arcs).T
    weights = np.array([rng.randint(1, HEAVIEST) for _ in arcs])
    graph = Graph(list(map(str, range(VERTICES))), Arcs(tails, heads, weights))
    updates: list[tuple[int | str, ...]] = []
    for _ in range(UPDATES // 3):
        arcs.append(new_arc())
        updates += [(*ends, rng.randint(1, HEAVIEST)) for ends in (arcs[-1], rng.choice(arcs))]
        updates.append((*arcs.pop(rng.randrange(len(arcs))), "inf"))
    columns = (list(map(str, column)) for column in zip(*updates, strict=True))
    return graph, dict(zip(("tail", "head", "length"), columns, strict=True))


def rows() -> Iterator[Row]:
    graph, updates = changing_graph()
    for program, peer in PEERS.items():
        # With the same weights on loops, which change nothing, a run has the same field width.
        loops = updates | {"head": updates["tail"]}
        loops["length"] = [each.replace("inf", "0") for each in updates["length"]]
        start, whole = (
            starlang.run(program, graph=graph, data=data).microsteps or 0
            for data in (loops, updates)
        )
        yield Row(
            f"an update of {program}, {VERTICES:,} vertices",
            f"a run of {peer}",
            (whole - start) / UPDATES,
            starlang.run(peer, graph=graph).microsteps or 0,
            at_least=20 if program == "dynamic_paths" else None,
            unit="microsteps",
        )


if __name__ == "__main__":
    print_rows(rows())
