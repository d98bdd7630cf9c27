"""From what an algorithm computed to what the user asked. None of this is charged."""

import numpy as np

from starlang.errors import NoAnswerError
from starlang.exact import unscale
from starlang.graphs.cycles import search_tree
from starlang.host.algebras.kernels import Elements, Indices
from starlang.host.algebras.labelling import Labelling
from starlang.host.job import NO_VERTEX, Answer, Job
from starlang.result import Cells, Result


def forest(job: Job, answer: Answer, lightest: bool) -> Result:
    assert answer.predecessors is not None
    names, decimals = job.labelling.graph.vertices, job.labelling.graph.decimals
    children = np.flatnonzero(answer.predecessors != NO_VERTEX)
    weights = job.labelling.cells(answer.values[children]).data.tolist()
    trees = job.n - len(children)
    return Result(
        vertices=list(names),
        edges=[
            (names[answer.predecessors[child]], names[child], unscale(weight, decimals))
            for child, weight in zip(children.tolist(), weights, strict=True)
        ],
        weight=unscale(sum(weights), decimals),
        caption=f"{'minimum' if lightest else 'maximum'} spanning "
        + ("tree" if trees == 1 else f"forest of {trees:,} trees"),
    )


def paths(job: Job, answer: Answer, weak: bool) -> Result:
    """The part of the closure that was asked for, and the path between two given ends."""
    labelling, names = job.labelling, job.labelling.graph.vertices
    values, predecessors = answer.values, answer.predecessors
    if answer.weak and not weak:
        labelling.kernels.add_unit(values)
    elif weak and not answer.weak:
        _leave_out_empty_paths(job, values)

    where = "between all pairs"
    if job.source is not None:
        where = f"from {names[job.source]}"
        if values.ndim == 2:
            values = values[job.source].copy()
            predecessors = None if predecessors is None else predecessors[job.source].copy()
    elif job.target is not None:
        where, predecessors = f"to {names[job.target]}", None
        values = values[:, job.target].copy() if values.ndim == 2 else values

    labelling.check_answer(values, job.source, job.target)
    cells = labelling.cells(values)
    result = Result(vertices=list(names), quantity=labelling.quantity)
    if not job.only_target:
        result.value_cells = cells
        result.caption = f"{labelling.plural} {where}{', by one arc or more' if weak else ''}"
        if predecessors is not None:
            none = (predecessors == NO_VERTEX) | labelling.missing(values)
            result.predecessor_cells = Cells(predecessors, none, labels=names)
    if job.source is not None and job.target is not None:
        stays = job.source == job.target and not weak
        path = (
            [job.source]
            if stays
            else _path(labelling, values, predecessors, job.source, job.target)
        )
        result.path = [names[vertex] for vertex in path] or None
        result.length = cells.tolist()[job.target]
    return result


def _path(
    labelling: Labelling, row: Elements, predecessors: Indices | None, source: int, target: int
) -> list[int]:
    if labelling.missing(row)[target]:
        names = labelling.graph.vertices
        raise NoAnswerError(f"there is no path from {names[source]} to {names[target]}")
    if source != target and predecessors is not None:
        return _follow(predecessors, source, target)
    return _tight_path(labelling, row, source, target)


def _leave_out_empty_paths(job: Job, values: Elements) -> None:
    """A* to Â. As A* = E ∨ Â, only the diagonal differs; there Â = A*∘A."""
    kernels, labels = job.labelling.kernels, job.labelling.labels
    tails, heads, _ = job.labelling.graph.arcs
    cycles = kernels.zeros(job.n)
    if values.ndim == 2:
        kernels.join.at(cycles, heads, kernels.extend(labels, values[heads, tails], mirrored=True))
        values[np.diag_indices(job.n)] = cycles
        return
    mirrored = job.source is not None
    end, near, far = (job.source, heads, tails) if mirrored else (job.target, tails, heads)
    closing = near == end
    terms = kernels.extend(labels[closing], values[far[closing]], mirrored)
    kernels.join.at(cycles, near[closing], terms)
    values[end] = cycles[end]


def _follow(predecessors: Indices, source: int, target: int) -> list[int]:
    backwards = [target, int(predecessors[target])]
    while backwards[-1] != source:
        backwards.append(int(predecessors[backwards[-1]]))
    return backwards[::-1]


def _tight_path(labelling: Labelling, row: Elements, source: int, target: int) -> list[int]:
    """A path along arcs that each keep the best value. Empty if no one path has that value."""
    kernels, (tails, heads, _) = labelling.kernels, labelling.graph.arcs
    strong = row.copy()
    strong[source] = kernels.unit[0]
    offers = kernels.extend(labelling.labels, strong[tails], mirrored=True)
    tight = labelling.agree(offers, row[heads]) & ~labelling.missing(offers)
    predecessors = search_tree(len(row), tails[tight], heads[tight], source)
    return [] if predecessors[target] == NO_VERTEX else _follow(predecessors, source, target)
