"""Choose the vertices, arcs and variables that the trace page draws for a small graph."""

from collections import Counter

from starlang.base.numbers import unscale
from starlang.binding.graph.layout import GraphLayout
from starlang.lang import tree
from starlang.lang.operations import SLICE, TABLE
from starlang.results.traces import Drawing
from starlang.study.trace.outline import Outline

MOST_VERTICES = 40
_MOST_PARALLEL = 3


def drawing_of(layout: GraphLayout, outline: Outline) -> Drawing:
    graph, weights = layout.graph, dict[tuple[int, int], set[int]]()
    for tail, head, weight in zip(*(column.tolist() for column in graph.arcs), strict=True):
        weights.setdefault((tail, head), set()).add(weight)

    def label(parallel: set[int]) -> str:
        if layout.interface.layout == "adjacency":
            return ""
        shown = [str(unscale(each, graph.decimals)) for each in sorted(parallel)[:_MOST_PARALLEL]]
        return ", ".join(shown + ["…"] * (len(parallel) > _MOST_PARALLEL))

    rows = layout.arcs
    return Drawing(
        list(graph.vertices),
        [(*ends, label(parallel)) for ends, parallel in weights.items()],
        graph.directed and not layout.interface.undirected,
        [] if rows is None else list(zip(rows.tails.tolist(), rows.heads.tolist(), strict=True)),
        _roles(layout, outline),
    )


def _roles(layout: GraphLayout, outline: Outline) -> dict[str, list[str]]:
    """A guess from how the entry uses its variables. The reader can choose others."""
    entry, results = outline.program.entry, list(layout.interface.results.values())
    if layout.arcs is not None:
        return {"thick": results, "label": results}
    changing = [variable for variable in outline.visible[entry] if variable.written]
    loop = outline.main_loop()
    tested = tree.walk(loop.condition) if isinstance(loop, tree.While | tree.Repeat) else ()
    indices: Counter[tree.Variable] = Counter()
    for node in entry.nodes:
        if isinstance(node, tree.Apply) and (part := node.op.picks) and part.axis == "row":
            index = node.operands[part.subscript]
            if isinstance(index, tree.Read) and index.variable in changing:
                indices[index.variable] += 1
    return {
        "fill": [node.variable.name for node in tested if isinstance(node, tree.Read)]
        + [variable.name for variable in changing if variable.type is SLICE],
        "ring": [variable.name for variable, _ in indices.most_common()],
        "label": [v.name for v in changing if v.type is TABLE]
        if layout.interface.problem != "all-pairs"
        else [],
    }
