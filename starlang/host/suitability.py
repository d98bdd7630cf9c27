"""Whether an algorithm is right for an algebra and a graph, and what to use if it is not."""

from starlang.base.errors import InputError, StarError
from starlang.graphs.cycles import cycle_error, find_cycle, without_cycles
from starlang.host.algebras.numeric import Sums
from starlang.host.instance import Instance, Solution


def vetted(it: Instance) -> Instance:
    """Refuse before the run what can be known before it, and cut off harmless cycles."""
    labelling, refuses = it.labelling, it.traits.refuses
    if refuses == "improving arcs" and (arc := labelling.improving_arc()) is not None:
        raise _not_greedy(it, arc)
    labelling.check(*it.scope)
    # A run that went round such a cycle would double the length of its numbers at each step.
    if refuses == "improving cycles" and labelling.unstable_cycle(None, None):
        raise labelling.explain_unsettled(None, None)
    if isinstance(labelling, Sums):
        graph, only_target = without_cycles(labelling.graph, -labelling.sign, it.source, it.target)
        if graph is not labelling.graph:
            smaller = Sums(graph, labelling.sign, count_arcs=labelling.counts_arcs)
            return it._replace(labelling=smaller, only_target=only_target)
    return it


def _not_greedy(it: Instance, arc: int) -> StarError:
    graph, name = it.labelling.graph, it.labelling.name
    # With a negative cycle, no other algorithm would do either.
    if name == "shortest" and (cycle := find_cycle(graph, source=it.source, target=it.target)):
        return cycle_error(graph, cycle)
    fault = "a negative weight" if name == "shortest" else "an arc that improves a path"
    instead = "floyd or jordan" if it.algorithm.problem == "all-pairs" else "seidel-segments"
    return InputError(
        f"{it.algorithm.name} settles the best vertex first, which is wrong with {fault}: under "
        f"'{name}' it cannot take {graph.describe_arc(arc)}. Use {instead}."
    )


def check_answer(it: Instance, answer: Solution) -> None:
    """In a user's algebra, only the run shows whether a cycle that settles improves a path."""
    if it.traits.refuses != "improving cycles":
        return
    if (helped := answer.values.diagonal() != it.labelling.kernels.unit).any():
        raise InputError(
            f"{it.algorithm.name} never goes round a cycle, but in the algebra "
            f"'{it.labelling.name}' one through {it.labelling.graph.vertices[helped.argmax()]} "
            "changes a path's value. Use jordan or escalator."
        )
