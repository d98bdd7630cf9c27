"""`starlang scale` on the bounds in the headers, in the names that it knows."""

import json
import shlex

import pytest

LOG = "log2(n + 1)"
# The dynamic programs get eight random updates, and the samples give the plain integers.
BOUNDS = {
    "dijkstra.star": "30*r*n + 40*n",
    "dijkstra_triples": f"(20*r + 8*{LOG} + 20)*n",
    "seidel.star": "(25*r + 16)*(n + 1)*n",
    "kruskal": f"(5*r + 20*{LOG} + 15)*n",
    "sort": "(9*k + 8)*n + k + 4",
    "groupby": f"(9*k + {LOG} + 18)*n + 3",
    "histogram": "(3*k + 15)*bins + 44*k + 32",
    "knn": "(9*k^2 + 43*k + 30)*2 + (14*k + 24)*neighbours + 5",
    "kmeans --set clusters=1": "16*(k + 8)^2*2*2",
    "knapsack --set capacity=2048 --bits 3,6,12": f"(22*(k + {LOG}) + 20)*n + 3*k + 11",
    "search --set Pattern='\1\2'": "(4*k + 4)*2 + 4",
    "align --sizes 4,8,16,32": "(7*k + 51*log2(2*n + 2) + 30)*2*n",
    "life": "45*generations + 2*k + 3*log2(n) + 8",
    "edges": "165*k + 3*log2(n) + 220",
    "dfs": f"(12*{LOG} + 12)*n",
    "components": f"6*n + 4*{LOG} + 9",
    "toposort --shape acyclic": "20*n + 2",
    "triangles": "4*m + 4*n",
    "branching": f"(24*r + 48*{LOG} + 80)*n",
    "dynamic_paths --shape sparse --count UPDATE_PATHS": f"8*(54*r + 8*{LOG} + 50)*(n + 1)",
    "dynamic_closure --shape acyclic --count UPDATE_CLOSURE": "8*(5*n + 16)",
    "dynamic_forest --shape sparse --count UPDATE_FOREST": "8*(13*r + 14*n + 70)",
}


@pytest.mark.parametrize("command", BOUNDS, ids=lambda command: command.split()[0])
def test_a_headers_bound_holds_as_the_input_grows(command, cli):
    flags = ("--bound", BOUNDS[command], "--strict", "--format", "json")
    outcome = cli("scale", *shlex.split(command), *flags)
    assert outcome.status == 0, outcome.err
    ratios = [p["ratio"] for each in json.loads(outcome.out)["worst"] for p in each["points"]]
    assert 0 < max(ratios) <= 1


def test_a_rise_that_other_seeds_explain_does_not_fail_a_true_bound(cli):
    command = next(each for each in BOUNDS if each.startswith("knapsack"))
    flags = ("--bound", BOUNDS[command], "--seed", 1, "--format", "json")
    by_width = cli("scale", *shlex.split(command), *flags).json["series"][1]
    ratios = [point["ratio"] for point in by_width["points"]]
    assert ratios == sorted(ratios)
    assert (by_width["within_spread"], by_width["ratio_grows"]) == (True, False)
