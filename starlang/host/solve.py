"""`solve`: run one algorithm, in one algebra, on one machine."""

import time
from contextlib import closing
from importlib import import_module

from starlang.base.feedback import progress
from starlang.host.algebras.kernels import UnsettledError
from starlang.host.answers import present
from starlang.host.estimates import require_room, warn_if_slow
from starlang.host.instance import Instance, Solution
from starlang.host.machines.interface import Machine, Usage
from starlang.host.request import SolveRequest
from starlang.host.settings import pose
from starlang.host.suitability import check_answer, vetted
from starlang.results.findings import Findings, Seconds


def solve(request: SolveRequest) -> Findings:
    began = time.perf_counter()
    it = pose(request)
    require_room(it)
    it = vetted(it)
    require_room(it)  # Vetting counts what the algebra 'paths' will list.
    warn_if_slow(it)
    loaded = time.perf_counter()
    answer, usage = _run(it)
    running = time.perf_counter() - loaded - usage.compile_seconds
    check_answer(it, answer)
    return present(it, answer, usage, Seconds(loaded - began, usage.compile_seconds, running))


def _run(it: Instance) -> tuple[Solution, Usage]:
    name = it.machine.name
    build = getattr(import_module(f"starlang.host.machines.{name}"), name.capitalize())
    total = None if name == "mpi" else it.traits.operations(it) or None
    with progress(it.algorithm.name, total) as advance:
        machine: Machine = build(it, advance)
        try:
            with closing(machine):
                return import_module(it.algorithm.module).solve(machine, it), machine.usage()
        except UnsettledError:
            raise it.labelling.explain_unsettled(*it.scope) from None
