"""What a recording asks, by topic. `--engine both` asks each engine, and they must agree."""

import random
import re
from pathlib import Path

INPUTS = Path(__file__).resolve().parent / "inputs"
JSON = "--format json"
BOTH = f"--engine both {JSON}"
FIXED = [
    "bfs",
    "dijkstra",
    "dijkstra_triples",
    "floyd",
    "kruskal",
    "maggs_plotkin",
    "prim",
    "recov",
    "squaring",
    "warshall",
]
ALGEBRAIC = ["jacobi", "seidel", "jordan", "escalator"]
STRUCTURAL = ["branching", "components", "dfs", "toposort", "triangles"]
CHANGING = ["dynamic_closure", "dynamic_forest", "dynamic_paths"]
WITHOUT_GRAPH = [
    "align",
    "edges",
    "groupby",
    "histogram",
    "kmeans",
    "knapsack",
    "knn",
    "life",
    "query",
    "search",
    "sort",
]
GRAPH_FOR = {
    "shortest": "roads.txt",
    "longest": "tasks.txt",
    "reliable": "chances.txt",
    "widest": "roads.txt",
    "minimax": "roads.txt",
    "reachable": "roads.txt",
}
ITERATIVE = ["jacobi", "seidel-async", "seidel-segments", "seidel-exact"]
BLOCKED = ["jordan", "escalator"]
BY_MESSAGES = [
    "prim",
    "dijkstra",
    "source-partitioned",
    "source-parallel",
    "floyd",
    "floyd-pipelined",
    "squaring",
]
ENDS = ["--source b", "--target e", "--source b --target e"]
READINGS = [
    "--graph roads.txt --undirected",
    "--graph both_ways.graphml --directed",
    "--graph fares.csv --weight minutes",
    "--graph roads.txt --unweighted",
    "--graph matrix.txt --zeros weights",
    "--graph matrix.txt --zeros absent",
    "--graph cyrillic.txt --encoding koi8-r",
    "--graph square.txt --graph-format arcs",
    "--graph square.txt --graph-format matrix",
]


def listed(topic):
    """The questions that are written out in asked/."""
    lines = (INPUTS.parent / "asked" / f"{topic}.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def calls(file):
    """Each procedure of a file, on random operands of a few widths."""
    text = (INPUTS / file).read_text(encoding="utf-8")
    for name, parameters in re.findall(r"procedure (\w+)\((.*?)\);", text):
        for width, rows, pes in ((1, 3, 3), (4, 5, 5), (9, 4, 130), (67, 2, 4)):
            values = operands(random.Random(f"{name} {width}"), width, rows)
            given = [each for each in re.findall(r"(\w+):", parameters) if each in values]
            flags = " ".join(f"--set {each}={values[each]}" for each in given)
            form = BOTH if pes > 64 else JSON
            yield f"starlang run {file} --entry {name} --pes {pes} {flags} {form}"


def operands(chance, width, rows):
    """R and v are at most T, and their sums fit. W has two fields."""
    quarter = 2**width // 4

    def bits(low, high, width=width):
        return f"{chance.randint(low, high):0{width}b}"

    def table(low, high, width=width):
        return ",".join(bits(low, high, width) for _ in range(rows))

    anything = table(0, 2**width - 1)
    return {
        "A": anything,
        "B": anything[: width + 1] + table(0, 2**width - 1)[width + 1 :],
        "T": table(quarter, max(1, 2 * quarter - 1)),
        "R": table(0, quarter),
        "W": table(0, 4**width - 1, 2 * width),
        "X": "1" + bits(0, 2 ** (rows - 1) - 1, rows - 1),
        "Y": bits(0, 2**rows - 1, rows),
        "u": anything[:width],
        "v": bits(0, quarter),
        "h": width,
        "i": chance.randint(1, min(width, rows)),
    }


def programs():
    for name in [*FIXED, *ALGEBRAIC, *STRUCTURAL, *CHANGING, *WITHOUT_GRAPH]:
        yield f"starlang run {name}.star {JSON}"
    for name in FIXED + ALGEBRAIC:
        target = "--target e " * (name == "recov")
        yield f"starlang run {name} --graph roads.txt {target}--raw {BOTH}"
        for flags in [*ENDS, "--source all"]:
            yield f"starlang run {name} --graph roads.txt {flags} {JSON}"
        for graph in ("negative.txt", "huge.txt", "cycle.txt"):
            yield f"starlang run {name} --graph {graph} {target}{JSON}"
    for name in ALGEBRAIC:
        for algebra, graph in (GRAPH_FOR | {"vehicles.star": "tasks.txt"}).items():
            yield f"starlang run {name} --graph {graph} --algebra {algebra} {JSON}"
    for name in STRUCTURAL:
        yield f"starlang run {name} --graph tasks.txt --raw {BOTH}"
        for graph in ("roads.txt", "roads.txt --source f", "negative.txt", "huge.txt"):
            yield f"starlang run {name} --graph {graph} {JSON}"
    for name in CHANGING:
        run = f"starlang run {name} --graph roads.txt"
        yield f"{run} --data changes.csv --raw {BOTH}"
        yield f"{run} --data changes.csv --source f --target e {JSON}"
        yield f"{run} --set tail=a --set head=d --set length=0.5 {JSON}"


def host():
    for name in ITERATIVE + BLOCKED + BY_MESSAGES:
        solve = f"starlang solve {name} {JSON}"
        yield solve
        for algebra, graph in (GRAPH_FOR | {"paths": "tasks.txt", "two.py": "tasks.txt"}).items():
            yield f"{solve} --graph {graph} --algebra {algebra}"
        for graph in ("negative.txt", "huge.txt", "cycle.txt"):
            yield f"{solve} --graph {graph}"
        variants = [*ENDS, "--closure weak"]
        if name in BY_MESSAGES:
            variants += [f"--machine network --procs {procs}" for procs in (1, 3, 9, 12)]
            variants += ["--op-time 0.5 --transfer-time 3 --latency 7.25"]
        else:
            variants += [f"--machine multiprocessor --procs {procs}" for procs in (1, 3)]
            variants += ["--machine transputer", "--machine transputer --procs 2 --latency 9"]
            variants += ["--machine threads --procs 2"]
        if name in ITERATIVE:
            variants += ["--start zero", "--start b --seed 5"]
        if name in BLOCKED:
            for machine in ("multiprocessor", "transputer"):
                variants += [f"--machine {machine} --block {block}" for block in (1, 2, 4)]
        yield from (f"{solve} --graph roads.txt {flags}" for flags in variants)


def mpi():
    flags = f"--machine mpi --procs 2 {JSON}"
    yield f"starlang run bfs --graph roads.txt --source all {flags}"
    # Sums past 64 bits are not compiled, so these ranks start quickly.
    for name in ("prim", "floyd-pipelined"):
        yield f"starlang solve {name} --graph huge.txt {flags}"


def flags():
    yield from listed("flags")
    compare = "compare spanning-tree --max-seconds 600"
    for reading in READINGS:
        for start in ("run dijkstra", "solve floyd", "trace walk.star", compare):
            yield f"starlang {start} {reading} {JSON}"


def python():
    yield from listed("python")
    for reading in READINGS:
        _, file, flag, *value = reading.split()
        keyword = f"{flag[2:].replace('-', '_')}={value[0] if value else True!r}"
        for call in ("run('dijkstra'", "solve('dijkstra'", "trace('walk.star'"):
            yield f"{call}, graph={file!r}, {keyword}).values"
        yield f"solve('dijkstra', graph=read_graph({file!r}, {keyword})).values"


TOPICS = {
    "operations": calls("operations.star"),
    "library": calls("library.star"),
    "units": calls("units.star"),
    "programs": programs(),
    "records": listed("records"),
    "devices": listed("devices"),
    "repl": listed("repl"),
    "host": host(),
    "mpi": mpi(),
    "flags": flags(),
    "python": python(),
    "language": listed("language"),
    "statuses": listed("statuses"),
}
