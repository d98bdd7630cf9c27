"""`starlang compare`."""

from typing import Annotated

from starlang.cli.flags import GraphFile, MaxMemory, ReadingFlags
from starlang.cli.output import OutputFlags
from starlang.cli.parsing import argument, flag
from starlang.errors import InputError, RunError
from starlang.feedback import note

_SAMPLE_VERTICES = 16


def command(
    problem: Annotated[str, argument("PROBLEM", "single-source, all-pairs or spanning-tree.")],
    programs: Annotated[
        list[str] | None,
        argument("PROGRAM", "Your own .star files, to run beside the others."),
    ] = None,
    *,
    graph: GraphFile = None,
    source: Annotated[
        str | None, flag("--source", "V", "The vertex to start from. Default: the first.")
    ] = None,
    procs: Annotated[
        int | None, flag("--procs", "M", "The processors of each simulated host. Default: 4.")
    ] = None,
    max_seconds: Annotated[
        float, flag("--max-seconds", "S", "Skip a solver that needs longer. Default: 10.")
    ] = 10,
    max_memory: MaxMemory = None,
    reading: ReadingFlags,
    output: OutputFlags,
) -> None:
    """Solve one problem with every program and algorithm, and compare their costs.

    Exits 1 if the answers differ.

    Example: starlang compare single-source --graph roads.gr
    """
    from starlang.base.numbers import whole_number
    from starlang.graphs.read import read_graph
    from starlang.memory import memory_budget
    from starlang.report.comparison import write_comparison
    from starlang.study.compare import check_problem, compare
    from starlang.study.generate import generate

    own = programs or []
    check_problem(problem)
    destination = output.destination(inputs=[graph, *own, *(f"{name}.star" for name in own)])
    if not max_seconds > 0:
        raise InputError(f"--max-seconds must be above 0, not {max_seconds:g}")
    if procs is not None:
        whole_number(procs, "--procs", 1, 1 << 16)
    if graph is None:
        sample = generate("sparse", _SAMPLE_VERTICES, 0, memory_budget(max_memory))
        note(f"no --graph was given, so this is a random graph of {len(sample)} vertices")
    comparison = compare(
        problem,
        read_graph(sample if graph is None else graph, max_memory=max_memory, **vars(reading)),
        programs=own,
        source=source,
        procs=procs,
        max_seconds=max_seconds,
        max_memory=max_memory,
    )
    with destination.open() as stream:
        write_comparison(comparison, destination.format, stream)
        stream.flush()
    if not comparison.agree:
        raise RunError("the answers differ")
