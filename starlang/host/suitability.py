"""Whether an algorithm is right for an algebra and a graph, and what to use if it is not."""

from dataclasses import replace

from starlang.errors import InputError, StarError
from starlang.graphs.cycles import cycle_error, find_cycle, without_cycles
from starlang.host.algebras.custom import Custom
from starlang.host.algebras.labelling import Labelling
from starlang.host.algebras.numeric import Numeric, Ranks, Sums
from starlang.host.catalog import Algorithm
from starlang.host.job import Answer, Job


def adapt(algorithm: Algorithm, labelling: Labelling) -> Labelling:
    """The form of the algebra that this algorithm works in."""
    if algorithm.problem == "spanning-tree":
        if not isinstance(labelling, Numeric) or not labelling.sign:
            raise InputError(
                f"{algorithm.name} compares weights, which the algebra '{labelling.name}' does "
                "not order. shortest and minimax give the lightest forest; longest, widest and "
                "reliable give the heaviest."
            )
        return Ranks(labelling.graph, labelling.sign, labelling.zero_is_no_arc)
    if algorithm.name == "squaring" and isinstance(labelling, Sums):
        return Sums(labelling.graph, labelling.sign, count_arcs=True)
    return labelling


def scope(algorithm: Algorithm, job: Job) -> tuple[int | None, int | None]:
    """The ends of the paths that the algorithm will work on. None stands for every vertex."""
    if algorithm.problem != "single-source":
        return None, None
    return job.source, job.target if job.source is None else None


def vetted(algorithm: Algorithm, job: Job) -> Job:
    """Refuse before the run what can be known before it, and cut off harmless cycles."""
    labelling = job.labelling
    if algorithm.family == "greedy" and (arc := labelling.improving_arc()) is not None:
        raise _not_greedy(algorithm, job, arc)
    labelling.check(*scope(algorithm, job))
    # A run that went round such a cycle would double the length of its numbers at each step.
    tiled = algorithm.family == "tiled"
    if tiled and isinstance(labelling, Custom) and labelling.unstable_cycle(None, None):
        raise labelling.explain_unsettled(None, None)
    if isinstance(labelling, Sums):
        graph, only_target = without_cycles(
            labelling.graph, -labelling.sign, job.source, job.target
        )
        if graph is not labelling.graph:
            smaller = Sums(graph, labelling.sign, count_arcs=labelling.counts_arcs)
            return replace(job, labelling=smaller, only_target=only_target)
    return job


def _not_greedy(algorithm: Algorithm, job: Job, arc: int) -> StarError:
    graph, name = job.labelling.graph, job.labelling.name
    # With a negative cycle, no other algorithm would do either.
    if name == "shortest" and (cycle := find_cycle(graph, source=job.source, target=job.target)):
        return cycle_error(graph, cycle)
    fault = "a negative weight" if name == "shortest" else "an arc that improves a path"
    instead = "floyd or jordan" if algorithm.problem == "all-pairs" else "seidel-segments"
    return InputError(
        f"{algorithm.name} settles the best vertex first, which is wrong with {fault}: under "
        f"'{name}' it cannot take {graph.describe_arc(arc)}. Use {instead}."
    )


def check_answer(algorithm: Algorithm, labelling: Labelling, answer: Answer) -> None:
    """In a user's algebra, only the run shows whether a cycle that settles improves a path."""
    if algorithm.family != "tiled" or not isinstance(labelling, Custom):
        return
    helped = answer.values.diagonal() != labelling.kernels.unit
    if not helped.any():
        return
    raise InputError(
        f"{algorithm.name} never goes round a cycle, but in the algebra '{labelling.name}' one "
        f"through {labelling.graph.vertices[helped.argmax()]} changes a path's value. "
        "Use jordan or escalator."
    )
