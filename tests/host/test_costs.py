"""The papers' cost figures, from what the simulated machines count."""

from itertools import pairwise
from math import ceil, log2, sqrt

import networkx as nx
import pytest

import starlang
from benchmarks.transputer import PAPER, simulate
from starlang.host.machines.simulation import MOST_LANES, MOST_SPANS
from tests.host.oracles import GAUSSIAN, ITERATIVE, chain, complete, graph_of


def cost(algorithm, graph, **options):
    return starlang.solve(algorithm, graph=graph, **options).cost


def sparse(seed, n=23):
    """A graph whose stability index is its diameter, and that index."""
    peer = nx.gnm_random_graph(n, 2 * n, seed, directed=True)
    index = max(max(row.values()) for _, row in nx.all_pairs_shortest_path_length(peer))
    return graph_of(n, [(*arc, 1) for arc in peer.edges]), index


@pytest.mark.parametrize("m", [1, 2, 3, 5, 23, 40])
@pytest.mark.parametrize("algorithm", ITERATIVE[:3])
def test_time_of_an_iteration(algorithm, m):
    n, counted = 23, cost(algorithm, sparse(1)[0], procs=m)
    assert counted.time == counted.iterations * ceil(n / m) * (2 * n + 1)
    assert counted.operations == counted.iterations * n * (2 * n + 1)


@pytest.mark.parametrize("m", [1, 2, 5, 12])
def test_an_exact_iteration_reaches_its_worst_case_when_every_element_changes(m):
    n = 12
    counted = cost("seidel-exact", chain(n), procs=m, start="zero")
    preparation, unchanged_pass = 2 * n * ceil(n / m), 2 * n
    assert counted.iterations == 2
    assert counted.time - preparation - unchanged_pass == 2 * n * (ceil(n / m) + 1)


@pytest.mark.parametrize("start", ["b", "zero"])
@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_iteration_counts(seed, start):
    graph, index = sparse(seed)

    def iterations(algorithm, m):
        return cost(algorithm, graph, procs=m, start=start, target=seed, seed=seed).iterations

    jacobi, exact = iterations("jacobi", 1), iterations("seidel-exact", 1)
    assert jacobi <= index + (1 if start == "b" else 2)
    assert iterations("seidel-segments", 1) == exact
    assert iterations("seidel-segments", len(graph)) == jacobi
    for m in (2, 3, 7):
        assert iterations("jacobi", m) == jacobi
        assert iterations("seidel-async", m) <= jacobi
        assert exact == iterations("seidel-exact", m) <= iterations("seidel-segments", m) <= jacobi


def test_jacobi_reaches_its_bound_on_a_chain():
    assert cost("jacobi", chain(9)).iterations == 9
    assert cost("jacobi", chain(9), start="zero").iterations == 10


def test_the_seed_interleaves_reads_and_writes():
    # With a processor for each row, only the order of their accesses can save an iteration.
    def iterations():
        return [cost("seidel-async", chain(30), procs=30, seed=at).iterations for at in range(8)]

    counts = iterations()
    assert counts == iterations()
    assert len(set(counts)) > 2


@pytest.mark.parametrize("block", [1, 2, 3, 4, 6, 12])
@pytest.mark.parametrize("algebra", ["shortest", "reachable"])
def test_gaussian_operations_and_transfers(block, algebra):
    n = 12
    for m in (1, 5):
        jordan, escalator = (
            cost(name, complete(n), algebra=algebra, block=block, procs=m) for name in GAUSSIAN
        )
        assert jordan.operations == escalator.operations == 2 * n * (n * n - n - block + 1)
        assert jordan.transfers == 4 * n**3 // block - 2 * n * n
        assert 3 * escalator.transfers == 8 * n**3 // block + 3 * n * n - 5 * block * n


def test_busy_shares_account_for_every_operation():
    result = starlang.solve("jordan", graph=complete(12), block=4, procs=3)
    assert sum(result.machine["busy"]) * result.cost.time == pytest.approx(
        result.cost.operations, rel=1e-3
    )
    assert starlang.solve("jordan", graph=complete(12), block=12).machine["busy"] == [1, 0, 0, 0]


def test_transputer_clients_keep_blocks_that_they_read():
    cached = cost("jordan", complete(12), machine="transputer", block=3, procs=1)
    # In each of 4 steps, 5 of 6 tasks already hold A_kk, and 6 of 9 hold A_ik.
    assert cached.transfers == cost("jordan", complete(12), block=3).transfers - 4 * (5 + 6) * 9


@pytest.mark.parametrize(("table", "best_block"), [(1, 25), (2, 10)])
def test_the_transputer_gives_the_papers_tables(table, best_block):
    """The other cells of blocks 1 and 2 are slow, and are left to benchmarks/transputer.py."""
    cells = {cell: ticks for cell, ticks in PAPER[table].items() if cell[0] >= 5}
    model = {cell: simulate(table, *cell) for cell in cells}
    assert sum(abs(model[cell] / cells[cell] - 1) for cell in cells) / len(cells) < 0.04
    assert min((ticks, block) for (block, m), ticks in model.items() if m == 3)[1] == best_block


@pytest.mark.parametrize(
    ("block", "clients", "within"), [(2, 3, 0.07), (5, 1, 0.03), (5, 2, 0.03), (5, 3, 0.03)]
)
def test_small_blocks_pin_the_transputers_latency(block, clients, within):
    paper = pytest.approx(PAPER[1][block, clients], rel=within)
    assert simulate(1, block, clients) == paper
    if block == 5:
        assert simulate(1, block, clients, latency=2 * 2.65) != paper


@pytest.mark.parametrize("unit", [1e-9, 1e-30])
@pytest.mark.parametrize(("algorithm", "machine"), [("floyd", "network"), ("jordan", "transputer")])
def test_time_is_kept_in_any_unit(cli, algorithm, machine, unit):
    def report(op_time, form):
        flags = ["--op-time", op_time, "--latency", 0, "--transfer-time", 0, "--procs", 1]
        return cli("solve", algorithm, "--machine", machine, *flags, "--format", form)

    time = report(1, "json").json["cost"]["time"] * unit
    assert report(unit, "json").json["cost"]["time"] == pytest.approx(time, rel=1e-9, abs=0)
    assert f"time {time:.3g}," in report(unit, "text").out
    assert f'{time:.12g},"compute"' in report(unit, "html").out.replace(", ", ",")


def test_scale_sees_growth_in_small_units(cli):
    flags = ["--op-time", 1e-12, "--latency", 0, "--transfer-time", 0, "--procs", 1]
    assert "n^3.00" in cli("scale", "floyd", "--sizes", "4,8,16", *flags).out


COMPUTING = {"op_time": 1, "latency": 0, "transfer_time": 0}
LATENCY = {"op_time": 0, "latency": 1, "transfer_time": 0}
VOLUME = {"op_time": 0, "latency": 0, "transfer_time": 1}


def assert_grows_like(law, algorithm, sizes, charges, within=1.35):
    """Time over the law stays within a factor, while the law itself ranges much further."""
    ratios = [cost(algorithm, complete(n), procs=p, **charges).time / law(n, p) for n, p in sizes]
    laws = [law(n, p) for n, p in sizes]
    assert max(ratios) / min(ratios) < within < max(laws) / min(laws) / 2


@pytest.mark.parametrize("algorithm", ["prim", "dijkstra"])
def test_growth_in_one_dimensional_blocks(algorithm):
    sizes = [(64, 2), (128, 2), (128, 8), (256, 4)]
    assert_grows_like(lambda n, p: n * n / p, algorithm, sizes, COMPUTING, within=2)
    for n, p in [(16, 2), (16, 16), (32, 8)]:
        counted = cost(algorithm, complete(n), procs=p, **LATENCY)
        assert counted.time == (n - 1) * 2 * log2(p)
        assert counted.messages == (n - 1) * 2 * (p - 1)


def test_source_partitioned_sends_nothing():
    alone = cost("source-partitioned", complete(16), procs=1)
    for p in (2, 4, 16):
        counted = cost("source-partitioned", complete(16), procs=p)
        assert (counted.messages, counted.transfers, counted.time) == (0, 0, alone.time / p)


def test_growth_of_source_parallel():
    sizes = [(16, 16), (16, 32), (32, 32), (32, 64)]
    assert_grows_like(lambda n, p: n**3 / p, "source-parallel", sizes, COMPUTING, within=1.6)
    for n, p in [(8, 16), (8, 64), (16, 64)]:
        counted = cost("source-parallel", complete(n), procs=p, **LATENCY)
        assert counted.time == (n - 1) * 2 * log2(p / n)


def test_growth_of_floyd():
    sizes = [(16, 4), (32, 4), (32, 16), (32, 64), (64, 16)]
    for n, p in sizes:
        assert cost("floyd", complete(n), procs=p, **COMPUTING).time == 2 * n**3 / p
        assert cost("floyd", complete(n), procs=p, **VOLUME).time == n * n * log2(p) / sqrt(p)


def test_growth_of_pipelined_floyd_has_no_logarithm():
    for n, p in [(16, 4), (32, 16), (64, 16), (64, 64), (32, 256)]:
        assert cost("floyd-pipelined", complete(n), procs=p, **COMPUTING).time == 2 * n**3 / p
        # At most four strips a step, and 2n to fill the pipeline, where floyd takes log p strips.
        strips = n * n / sqrt(p)
        time = cost("floyd-pipelined", complete(n), procs=p, **VOLUME).time
        assert 2 * strips <= time <= 4 * strips + 2 * n


def test_pipelining_beats_the_barrier():
    plain, piped = (cost(name, complete(64), procs=16) for name in ("floyd", "floyd-pipelined"))
    assert piped.time < plain.time
    assert piped.operations == plain.operations == 2 * 64**3


@pytest.mark.parametrize(
    ("algorithm", "machine"),
    [("jordan", "multiprocessor"), ("jordan", "transputer"), ("floyd", "network")],
)
def test_a_timeline_covers_the_run(algorithm, machine):
    result = starlang.solve(algorithm, graph=complete(9), machine=machine, procs=3, timeline=True)
    assert result.timeline.whole
    assert result.timeline.end == pytest.approx(result.cost.time)
    for lane, busy in zip(result.timeline.lanes, result.machine["busy"], strict=True):
        assert (lane[0].start, lane[-1].end) == (0, result.timeline.end)
        assert all(first.end == second.start for first, second in pairwise(lane))
        computing = sum(end - start for start, end, kind in lane if kind == "compute")
        assert computing / result.timeline.end == pytest.approx(busy, abs=1e-4)


def test_a_timeline_is_bounded():
    result = starlang.solve("floyd", graph=complete(50), procs=100, timeline=True)
    assert not result.timeline.whole
    assert len(result.timeline.lanes) == MOST_LANES
    assert sum(map(len, result.timeline.lanes)) <= MOST_SPANS + MOST_LANES
    assert 0 < result.timeline.end < result.cost.time
