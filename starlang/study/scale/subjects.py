"""Run a STAR program or a host algorithm once, on a generated input, and measure its cost."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from starlang.base.errors import InputError, NoAnswerError, StarError, did_you_mean, unknown_choice
from starlang.base.feedback import listening, note
from starlang.base.memory import memory_budget, require_memory
from starlang.binding.bind import Binding, bind
from starlang.binding.decode.outputs import report_failure
from starlang.binding.interface import conventions
from starlang.binding.interface.declarations import Interface
from starlang.binding.interface.directives import interface_of
from starlang.binding.request import Request
from starlang.engines.choose import check_engine, execute, native_is_available
from starlang.graphs.graph import Graph
from starlang.host.catalog import find_algorithm, find_machine
from starlang.host.request import SolveRequest
from starlang.lang.names import find_name
from starlang.lang.tree import CheckedProgram
from starlang.results.findings import HostCost
from starlang.results.studies import Point
from starlang.runner.devices import target_of
from starlang.runner.run import program_of
from starlang.study.random_graphs import HEAVIEST, generate
from starlang.study.scale.bound_names import bound_names
from starlang.study.scale.input_kinds import InputKind, reweighted
from starlang.study.scale.random_inputs import RandomInputs
from starlang.study.scale.request import ScaleRequest

_REPEATS = 3
# Past this many microsteps in all, compiling once costs less than interpreting many short runs.
_MOST_INTERPRETED = 300_000
_BYTES_PER_ARC = 48
_BITS_BESIDE_A_GRAPH = 8
_SIGNS_OF_A_GRAPH = (
    conventions.VERTEX_COUNT,
    conventions.SOURCE,
    conventions.TARGET,
    conventions.INFINITY,
    conventions.UNIT,
    conventions.DISTANCES,
    conventions.ROUTE,
)


class Sample(NamedTuple):
    """Which input of a given size to make."""

    seed: int
    kind: InputKind = InputKind.RANDOM
    step_limit: Callable[[Mapping[str, int]], int] | None = None
    """From the names that a bound may use. `--max-steps` overrules it."""


class Measured(NamedTuple):
    point: Point
    names: dict[str, int]
    """Those that a bound may use."""
    microsteps: int = 0
    """Those of the whole run, whatever `--count` says."""


@contextmanager
def _blaming(origin: str, shape: str | None = None) -> Iterator[None]:
    try:
        yield
    except StarError as error:
        may_be_a_cycle = isinstance(error, NoAnswerError) and shape in ("dense", "sparse")
        note(f"this is the run on {origin}{'. --shape acyclic has no cycles.' * may_be_a_cycle}")
        raise


def wants_graphs(program: CheckedProgram, interface: Interface) -> bool:
    """Whether a program shows that its table T is a graph, and not just any rows."""
    directives = {each.name for unit in program.units for each in unit.directives}
    says_so = {"graph", "weights", "algebra", "result"} & directives
    has_sample = interface.sample is not None and interface.sample.graph
    has_sign = any(each.of(interface.entry) for each in _SIGNS_OF_A_GRAPH)
    return interface.takes_graph and bool(says_so or has_sample or has_sign)


class StarSubject:
    def __init__(self, asked: ScaleRequest) -> None:
        shared = ("inputs", "bind", "layout", "entry", "algebra", "max_steps", "max_memory")
        options: dict[str, Any] = {name: getattr(asked, name) for name in shared}
        request = Request(asked.program, engine=asked.engine or "auto", **options)
        check_engine(request.engine)
        self.asked, (self.program, self.folder) = asked, program_of(request)
        if asked.over not in (None, "vertices", "rows"):
            raise unknown_choice("choice of --over", str(asked.over), ("vertices", "rows"))
        interface = interface_of(self.program, replace(request, graph=""))
        self.over = asked.over or ("vertices" if self._wants_graphs(interface) else "rows")
        self.shape = (asked.shape or "dense") if self.over == "vertices" else None
        entry = self.program.entry.name
        if self.shape and not interface.takes_graph:
            raise InputError(f"--over vertices runs a program on graphs, and {entry} takes none")
        if not self.shape and asked.shape:
            raise InputError(f"--shape is about graphs, and {entry} is given random tables")
        self.request = replace(request, graph="") if self.shape else request
        self.interface = interface_of(self.program, self.request)
        self.inputs = RandomInputs(self.request, self.interface, self.program, self.folder)
        if not self.shape and not self.inputs.any:
            raise InputError(f"{entry} takes no graph, and no table that scale could make larger")
        self.counted = asked.count and self._procedure(asked.count)
        self._spent = 0

    def _wants_graphs(self, interface: Interface) -> bool:
        is_asked = self.asked.layout or self.asked.shape or self.asked.bind
        return wants_graphs(self.program, interface) or bool(interface.takes_graph and is_asked)

    def _procedure(self, name: str) -> str:
        names = list(dict.fromkeys(each.name for each in self.program.procedures))
        if found := find_name(name, names):
            return found
        advice = did_you_mean(name, names) or f"It calls: {', '.join(names[1:]) or 'nothing'}."
        raise InputError(f"--count: {self.program.entry.name} calls no '{name}'. {advice}")

    def weights_decide_r(self) -> bool:
        """Not if the program ignores weights or takes fractions, nor if `--set` fixes r."""
        try:
            with listening(None):
                light, heavy = (self._bind_graph(4, Sample(0), bits).sizes["r"] for bits in (2, 16))
        except StarError:
            return False
        return light != heavy

    def on_graph(self, n: int, sample: Sample, bits: int | None = None) -> Measured:
        """`bits` is the width of the heaviest weight."""
        with _blaming(f"the {self.shape} graph of {n:,} vertices", self.shape):
            return self._run(self._bind_graph(n, sample, bits), sample)

    def on_rows(self, n: int, sample: Sample, k: int) -> Measured:
        request = replace(self.request, inputs=self.inputs.of_size(n, k, sample.seed, sample.kind))
        with _blaming(f"{n:,} random rows of {k} bits"):
            return self._run(self._bind(request), sample, n=n, k=k, r=k)

    def _bind_graph(self, n: int, sample: Sample, bits: int | None) -> Binding:
        graph = _graph(self.asked, n, sample, self.interface.weights == "fractions", bits)
        target = graph.vertices[-1] if self.interface.takes(conventions.TARGET) else None
        inputs = self.inputs.of_size(n, _BITS_BESIDE_A_GRAPH, sample.seed)
        return self._bind(replace(self.request, graph=graph, target=target, inputs=inputs))

    def _bind(self, request: Request) -> Binding:
        return bind(request, self.program, self.folder, 0, quietly=True)

    def _run(self, binding: Binding, sample: Sample, **stated: int) -> Measured:
        sizes, engine = bound_names(binding, {}, **stated), self.request.engine
        if engine == "auto" and self._spent > _MOST_INTERPRETED and native_is_available():
            engine = "native"
        if sample.step_limit and binding.job.max_steps is None:
            binding = binding._replace(job=binding.job._replace(max_steps=sample.step_limit(sizes)))
        arcs = sizes["m"] if self.shape else None
        point = Point(sizes["n"], arcs, binding.job.pes, sizes["r"], None, 0)
        if not (target := target_of(self.asked)) and not self.counted:
            outcome = execute(binding.job, engine)
            self._spent += outcome.microsteps
            report_failure(binding, outcome)
            names = bound_names(binding, outcome.outputs, **stated)
            return Measured(replace(point, cost=outcome.microsteps), names, outcome.microsteps)
        from starlang.runner.tallied import run_tallied

        findings = run_tallied(binding, engine, True, target)
        found = findings.members()
        self._spent += found["microsteps"]
        rows = [row for row in found["profile"]["procedures"] if row["name"] == self.counted]
        cost = sum(row["with_callees"] for row in rows) if self.counted else found["microsteps"]
        if findings.spending and (price := findings.spending.charge):
            point = replace(point, **{key: price[key] for key in price.keys() & vars(point)})
        bits = findings.readout.bits if findings.readout else {}
        integers = [slot.name for slot in self.program.entry.slots if slot.type.value == "integer"]
        counts = {name: int(str(bits[name])) for name in integers if name in bits}
        names = bound_names(binding, counts, **stated)
        return Measured(replace(point, cost=cost), names, found["microsteps"])


class HostSubject:
    def __init__(self, asked: ScaleRequest) -> None:
        from starlang.host.settings import traits_of

        shared = ("machine", "op_time", "transfer_time", "latency", "max_memory")
        options: dict[str, Any] = {name: getattr(asked, name) for name in shared}
        self.asked, self.shape = asked, asked.shape or "dense"
        self.request = SolveRequest(
            str(asked.program), algebra=asked.algebra or "shortest", **options
        )
        algorithm = find_algorithm(self.request.algorithm)
        self.machine = find_machine(asked.machine, algorithm)
        if asked.block is not None and "block" not in traits_of(algorithm).options:
            raise InputError(f"--block does not apply to {algorithm.name}")

    def usual_procs(self) -> list[int]:
        from starlang.host.settings import choose_procs

        most = choose_procs(self.machine, None)
        return [count for count in (2, 4, 8, 16, 32, 64) if count < most] + [most]

    def on_graph(self, n: int, sample: Sample, procs: int, block: int | None) -> Measured:
        from starlang.host.solve import solve

        graph = _graph(self.asked, n, sample, self.request.algebra == "reliable")
        points = []
        with _blaming(graph.origin, self.shape):
            for _ in range(1 if self.machine.simulated else _REPEATS):
                host = solve(replace(self.request, graph=graph, procs=procs, block=block)).cost
                assert isinstance(host, HostCost) and host.cost.time is not None
                used = host.machine["procs"], None, host.machine.get("block")
                points.append(Point(n, graph.arc_count, *used, host.cost.time))
        point = min(points, key=lambda each: each.cost)
        named = {"n": n, "m": point.arcs, "p": point.procs, "l": point.block}
        return Measured(point, {name: size for name, size in named.items() if size is not None})


def _graph(
    asked: ScaleRequest, n: int, sample: Sample, fractions: bool, bits: int | None = None
) -> Graph:
    budget = memory_budget(asked.max_memory)
    graph = generate(asked.shape or "dense", n, sample.seed, budget, decimals=2 * fractions)
    if sample.kind is InputKind.RANDOM and bits is None:
        return graph
    require_memory(graph.arc_count * _BYTES_PER_ARC, budget, f"reweighting {graph.origin}")
    return reweighted(graph, sample.kind, (1 << bits) - 1 if bits else HEAVIEST, sample.seed)
