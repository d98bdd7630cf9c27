"""From what an algorithm computed to what the user asked. None of this is charged."""

from dataclasses import replace

import numpy as np

from starlang.base.errors import NoAnswerError
from starlang.graphs.cycles import search_tree
from starlang.host.algebras.kernels import Elements, Indices
from starlang.host.algebras.labelling import Labelling
from starlang.host.instance import NO_VERTEX, Instance, Solution
from starlang.host.machines.interface import Usage
from starlang.results.answers import Answer, Forest, PairValues, Route, VertexValues
from starlang.results.cells import Cells
from starlang.results.findings import Findings, HostCost, Seconds


def present(it: Instance, solution: Solution, usage: Usage, seconds: Seconds) -> Findings:
    answer = (_forest if it.algorithm.problem == "spanning-tree" else _paths)(it, solution)
    machine = {
        "name": it.machine.name,
        "procs": it.procs,
        **solution.layout,
        **(it.times._asdict() if it.machine.times else {}),
        **({"time_unit": it.machine.time_unit} if it.machine.time_unit else {}),
        "busy": [round(share, 4) for share in usage.busy],
    }
    charged = replace(usage.cost, iterations=solution.iterations)
    cost = HostCost(it.algorithm.name, charged, machine, usage.timeline)
    return Findings(list(it.labelling.graph.vertices), answer, cost, seconds)


def _forest(it: Instance, solution: Solution) -> Answer:
    assert solution.predecessors is not None
    graph, children = it.labelling.graph, np.flatnonzero(solution.predecessors != NO_VERTEX)
    weights = it.labelling.cells(solution.values[children]).data.tolist()
    edges = zip(solution.predecessors[children].tolist(), children.tolist(), weights, strict=True)
    return Forest(graph.vertices, edges, graph.decimals, it.labelling.sign > 0)


def _paths(it: Instance, solution: Solution) -> Answer:
    """The part of the closure that was asked for, and the path between two given ends."""
    labelling, names = it.labelling, it.labelling.graph.vertices
    values, predecessors = solution.values, solution.predecessors
    weak = it.request.closure == "weak"
    if it.traits.weak and not weak:
        labelling.kernels.add_unit(values)
    elif weak and not it.traits.weak:
        _leave_out_empty_paths(it, values)

    where = "between all pairs"
    if it.source is not None:
        where = f"from {names[it.source]}"
        if values.ndim == 2:
            values = values[it.source].copy()
            predecessors = None if predecessors is None else predecessors[it.source].copy()
    elif it.target is not None:
        where, predecessors = f"to {names[it.target]}", None
        values = values[:, it.target].copy() if values.ndim == 2 else values

    labelling.check_answer(values, it.source, it.target)
    cells = labelling.cells(values)
    route = None
    if it.source is not None and it.target is not None:
        path = _path(it, values, predecessors, it.source, it.target)
        route = Route([names[vertex] for vertex in path] or None, cells.tolist()[it.target])
        if it.only_target:
            return route
    before = None
    if predecessors is not None:
        none = (predecessors == NO_VERTEX) | labelling.missing(values)
        before = Cells(predecessors, none, labels=names)
    caption = f"{labelling.plural} {where}{', by one arc or more' if weak else ''}"
    if values.ndim == 2:
        return PairValues(caption, labelling.quantity, cells, before)
    return VertexValues(caption, labelling.quantity, cells, before, route)


def _path(
    it: Instance, row: Elements, predecessors: Indices | None, source: int, target: int
) -> list[int]:
    """Empty if no one path has the best value."""
    labelling = it.labelling
    if source == target and it.request.closure != "weak":
        return [source]
    if labelling.missing(row)[target]:
        names = labelling.graph.vertices
        raise NoAnswerError(f"there is no path from {names[source]} to {names[target]}")
    if source == target or predecessors is None:
        predecessors = _tight_tree(labelling, row, source)
    if predecessors[target] == NO_VERTEX:
        return []
    backwards = [target, int(predecessors[target])]
    while backwards[-1] != source:
        backwards.append(int(predecessors[backwards[-1]]))
    return backwards[::-1]


def _leave_out_empty_paths(it: Instance, values: Elements) -> None:
    """A* to Â. As A* = E ∨ Â, only the diagonal differs; there Â = A*∘A."""
    kernels, labels = it.labelling.kernels, it.labelling.labels
    tails, heads, _ = it.labelling.graph.arcs
    cycles = kernels.zeros(it.n)
    if values.ndim == 2:
        kernels.join.at(cycles, heads, kernels.extend(labels, values[heads, tails], mirrored=True))
        values[np.diag_indices(it.n)] = cycles
        return
    mirrored = it.source is not None
    end, near, far = (it.source, heads, tails) if mirrored else (it.target, tails, heads)
    closing = near == end
    terms = kernels.extend(labels[closing], values[far[closing]], mirrored)
    kernels.join.at(cycles, near[closing], terms)
    values[end] = cycles[end]


def _tight_tree(labelling: Labelling, row: Elements, source: int) -> Indices:
    """Predecessors, along the arcs that keep the best value."""
    kernels, (tails, heads, _) = labelling.kernels, labelling.graph.arcs
    strong = row.copy()
    strong[source] = kernels.unit[0]
    offers = kernels.extend(labelling.labels, strong[tails], mirrored=True)
    tight = labelling.agree(offers, row[heads]) & ~labelling.missing(offers)
    return search_tree(len(row), tails[tight], heads[tight], source)
