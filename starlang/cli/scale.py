"""`starlang scale`."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from starlang.base.errors import InputError, RunError, did_you_mean
from starlang.base.feedback import note
from starlang.base.numbers import whole_number
from starlang.base.options import argument, flag
from starlang.binding.request import Request
from starlang.cli.output import TABULAR_FORMATS, OutputFlags
from starlang.graphs.options import MaxMemory
from starlang.host.catalog import ALGORITHMS, MACHINES
from starlang.host.request import SolveRequest

_PLOT_FORMATS = ("svg", "png")
_PROGRAM, _ALGORITHM = "For a STAR program", "For a host algorithm"


@dataclass(frozen=True)
class ProgramFlags:
    inputs: Annotated[
        Mapping[str, str] | None, flag("--set", "NAME=VALUE", "An input.", _PROGRAM)
    ] = None
    entry: Annotated[str | None, flag("--entry", "NAME", "The procedure to run.", _PROGRAM)] = None
    engine: Annotated[str | None, flag("--engine", "NAME", "auto, interp or native.", _PROGRAM)] = (
        None
    )
    max_steps: Annotated[int | None, flag("--max-steps", "N", "For each run.", _PROGRAM)] = None


@dataclass(frozen=True)
class AlgorithmFlags:
    machine: Annotated[
        str | None, flag("--machine", "NAME", f"{', '.join(MACHINES)}.", _ALGORITHM)
    ] = None
    procs: Annotated[str | None, flag("--procs", "M,..", "Processor counts.", _ALGORITHM)] = None
    block: Annotated[str | None, flag("--block", "L,..", "Block sizes.", _ALGORITHM)] = None
    op_time: Annotated[float | None, flag("--op-time", "T", "As in solve.", _ALGORITHM)] = None
    transfer_time: Annotated[
        float | None, flag("--transfer-time", "T", "As in solve.", _ALGORITHM)
    ] = None
    latency: Annotated[float | None, flag("--latency", "T", "As in solve.", _ALGORITHM)] = None


def command(
    subject: Annotated[str, argument("PROGRAM|ALGORITHM", "A .star program, or a host algorithm.")],
    *,
    sizes: Annotated[
        str | None, flag("--sizes", "N,..", "Vertex counts. Default: 8,16,32,64,128.")
    ] = None,
    bound: Annotated[
        str | None, flag("--bound", "EXPR", "A bound to test, in n, m (arcs), p, r and l (block).")
    ] = None,
    shape: Annotated[
        str, flag("--shape", "NAME", "The graphs: dense (the default), sparse, acyclic or chain.")
    ] = "dense",
    seed: Annotated[int, flag("--seed", "N", "Picks the random weights and arcs.")] = 0,
    algebra: Annotated[str | None, flag("--algebra", "NAME|FILE", "The path algebra.")] = None,
    max_memory: MaxMemory = None,
    star: ProgramFlags,
    host: AlgorithmFlags,
    output: OutputFlags,
) -> None:
    """Measure how cost grows with the graph, and test a claimed bound.

    Exits 1 if the ratio of cost to bound keeps growing. An --output in .svg or .png gets a plot.

    Example: starlang scale dijkstra.star --bound "r*n"
    """
    from starlang.report import plots
    from starlang.report.scaling import write_scaling
    from starlang.study.scale import Study

    given: dict[str, Any] = vars(star) | {"engine": star.engine or "auto"}
    request = Request(subject, algebra=algebra, max_memory=max_memory, **given)
    destination = output.destination((*TABULAR_FORMATS, *_PLOT_FORMATS), request.files())
    if destination.format in _PLOT_FORMATS:
        plots.require_matplotlib()
        if destination.path is None:
            raise InputError(f"a plot needs a file, as in --output plot.{destination.format}")
    seed = whole_number(seed, "--seed", 0)
    study = Study(_numbers(sizes, "--sizes", least=2), shape, seed, bound, max_memory)
    if _is_algorithm(subject):
        _refuse(star, f"{subject}, which is a host algorithm")
        given = vars(host) | {"algebra": algebra or "shortest", "procs": None, "block": None}
        procs, blocks = _numbers(host.procs, "--procs"), _numbers(host.block, "--block")
        scaling = study.of_algorithm(
            SolveRequest(subject, max_memory=max_memory, **given), procs, blocks
        )
    else:
        _refuse(host, f"{subject}, which is a STAR program")
        scaling = study.of_program(request)
    with destination.open() as stream:
        if destination.format in _PLOT_FORMATS:
            plots.write_plot(scaling, destination.format, stream.buffer)
        else:
            write_scaling(scaling, destination.format, stream)
        stream.flush()
    if scaling.bound_holds is False:
        raise RunError(f"the cost of {subject} grows faster than {scaling.bound}")


def _is_algorithm(name: str) -> bool:
    """A bare name means the host algorithm, if there is one. NAME.star is always the program."""
    from starlang.runner.programs import find_program

    try:
        find_program(name)
    except InputError as error:
        if name in ALGORITHMS:
            return True
        if near := not name.endswith(".star") and did_you_mean(name, ALGORITHMS):
            raise InputError(f"there is no program or algorithm '{name}'. {near}") from None
        raise error from None
    if name not in ALGORITHMS or os.path.isfile(name):
        return False
    note(f"{name} is the host algorithm; {name}.star is the STAR program")
    return True


def _refuse(flags: ProgramFlags | AlgorithmFlags, subject: str) -> None:
    for name, value in vars(flags).items():
        if value not in (None, {}):
            spelt = "set" if name == "inputs" else name.replace("_", "-")
            raise InputError(f"--{spelt} does not apply to {subject}")


def _numbers(text: str | None, name: str, least: int = 1) -> list[int] | None:
    if text is None:
        return None
    return [whole_number(item, f"each of {name}", least, 10**9) for item in text.split(",")]
