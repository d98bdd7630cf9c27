"""The simulated transputer network beside the real one.

The measured ticks are Tables 1 and 2 of R. Manger, Gaussian block algorithms for solving path
problems (1998): block Jordan in the Boolean algebra, for n = 100. In Table 2 each operation was
slowed down. Run as `python -m benchmarks.transputer`.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from statistics import mean

import numpy as np

import starlang
from starlang.report.sheet import format_table

# For each block size: the ticks of one, two and three clients, in Table 1 and in Table 2.
_TICKS = {
    1: ((9419391, 5474994, 4707749), (43745004, 22385504, 14754103)),
    2: ((2198283, 1340681, 1035446), (31266306, 15829092, 10521327)),
    5: ((809658, 487116, 322293), (26479825, 13380264, 8943119)),
    10: ((583206, 338706, 252459), (25087449, 12822962, 8557807)),
    15: ((527140, 288687, 210563), (24677584, 12626759, 8709865)),
    20: ((492105, 278502, 226408), (24403048, 12683125, 9754548)),
    25: ((475470, 283857, 203025), (24263528, 13637297, 9077744)),
    30: ((475555, 274698, 228114), (24259407, 13323217, 10611497)),
    35: ((460006, 266304, 267667), (24119826, 13408201, 12826785)),
    40: ((460413, 280428, 248433), (24116561, 14051913, 11746907)),
    45: ((461315, 303171, 301598), (24109259, 15339037, 14380017)),
    50: ((443426, 350053, 365601), (23962524, 17975139, 17990048)),
    100: ((456764, 463416, 471884), (23774181, 23780836, 23789316)),
}
CLIENTS = (1, 2, 3)
PAPER = {
    table: {(block, m): ticks[table - 1][m - 1] for block, ticks in _TICKS.items() for m in CLIENTS}
    for table in (1, 2)
}
OP_TIME = {1: None, 2: 12.0}


def simulate(table: int, block: int, clients: int, latency: float | None = None) -> float:
    arcs = (np.random.default_rng(1).random((100, 100)) < 0.02).astype(int)
    return starlang.solve(
        "jordan",
        graph=arcs,
        algebra="reachable",
        machine="transputer",
        procs=clients,
        block=block,
        op_time=OP_TIME[table],
        latency=latency,
    ).cost.time


def show(table: int, model: dict[tuple[int, int], float]) -> None:
    paper = PAPER[table]
    errors = {cell: model[cell] / paper[cell] - 1 for cell in paper}

    def compare(cell: tuple[int, int]) -> list[str]:
        return [f"{paper[cell]:,}", f"{model[cell]:,.0f}", f"{errors[cell]:.1%}"]

    header = ["l", *(title for m in CLIENTS for title in (f"paper, m = {m}", "model", "error"))]
    rows = [[str(size), *(text for m in CLIENTS for text in compare((size, m)))] for size in _TICKS]
    best = [min(_TICKS, key=lambda size: ticks[size, 3]) for ticks in (model, paper)]
    print(f"Table {table}\n\n{format_table(header, rows)}")
    print(f"mean error {mean(map(abs, errors.values())):.1%}")
    print(f"best block size for three clients: {best[0]} (the paper's: {best[1]})\n")


def main() -> None:
    cells = [(table, *cell) for table in PAPER for cell in PAPER[table]]
    cells.sort(key=lambda cell: cell[1])  # The longest runs first.
    models: dict[int, dict[tuple[int, int], float]] = {table: {} for table in PAPER}
    with ProcessPoolExecutor() as pool:
        runs = [pool.submit(simulate, *cell) for cell in cells]
        for done, ((table, block, m), run) in enumerate(zip(cells, runs, strict=True), 1):
            print(f"{done}/{len(cells)}: Table {table}, l = {block}, m = {m}", file=sys.stderr)
            models[table][block, m] = run.result()
    for table, model in models.items():
        show(table, model)


if __name__ == "__main__":
    main()
