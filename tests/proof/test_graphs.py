"""An unknown graph, once pinned, is laid out and answered as `run` lays out and answers it."""

from pathlib import Path
from random import Random

import pytest

from fuzz.proofs_of_mutants import Routine, mutants
from starlang import Program, StarError
from starlang.machine.packed import PackedTable
from starlang.proof.allowance import Allowance
from starlang.proof.circuit import Model
from starlang.proof.values import known_in
from starlang.study.prove import judge, replay
from starlang.study.prove.graphs import Graphs
from starlang.study.prove.inputs import Inputs
from starlang.study.prove.instances import Problem, instances
from starlang.study.prove.request import ProveRequest, Size
from starlang.study.prove.subjects import subjects_of
from tests.host.processes import PATIENCE

pytest.importorskip("bitwuzla")

BUNDLED = Path(__file__).parents[2] / "programs"


def instances_of(program, **options):
    asked = ProveRequest(program, vertices=3, **options)
    subjects, allowance = subjects_of(asked), Allowance(PATIENCE, 1 << 30)
    problem = Problem(asked, subjects, Inputs(asked, subjects), Graphs(asked, subjects), allowance)
    return instances(problem, Size(vertices=3, rows=2))


def some_models(search, literal, count):
    samples = [1 << at for at in range(1024) if search.samples[literal] >> at & 1]
    return [search.sample(each) for each in Random(0).sample(samples, min(count, len(samples)))]


@pytest.mark.parametrize(
    ("program", "options"),
    [
        ("dijkstra", {"weights": "0..5"}),
        ("dijkstra_triples", {}),
        ("bfs", {}),
        ("prim", {"weights": "2..4"}),
        ("kruskal", {}),
        ("dynamic_paths", {}),
        ("floyd", {"weights": "-2..3"}),
        ("jordan", {"algebra": "longest", "weights": "-3..1"}),
        ("jordan", {"algebra": "widest"}),
        ("jordan", {"algebra": "reliable", "weights": "0..1"}),
    ],
)
def test_the_inputs_are_those_that_run_makes(program, options):
    for instance in instances_of(program, against=program, **options):
        setup, finishes = (
            instance.candidate,
            judge._Trial(instance, judge.Judgement()).runs.finishes,
        )
        for model in some_models(instance.search, finishes, 3):
            inputs = replay._run(instance, setup, model).binding.job.inputs
            for each in (each for each in setup.subject.entry.parameters if each.name in inputs):
                pair = known_in(model, each.type, setup.values[each.name]), inputs[each.name]
                if isinstance(pair[0], PackedTable):
                    pair = [table.bits().tolist() for table in pair]
                assert pair[0] == pair[1], each.name


def test_no_graph_is_missing_and_just_those_with_a_negative_cycle_are_left_out():
    [instance] = instances_of("floyd", weights="-1..-1")
    models = [Model(instance.circuit, [i for i in range(6) if k >> i & 1]) for k in range(64)]
    assert len({instance.graph.dimacs(model) for model in models}) == 64
    assert sum(model[instance.is_wanted] for model in models) == 25  # The acyclic digraphs.


@pytest.mark.parametrize(
    ("name", "against"),
    [("recov", "dijkstra"), ("prim", "prim"), ("warshall", "warshall"), ("kruskal", "prim")],
)
def test_answers_differ_just_where_the_known_ones_do(name, against):
    path, outcomes = next(BUNDLED.rglob(f"{name}.star")), set()
    text = path.read_text()
    for mutant in list(mutants(Routine(path, name, text.index("\nbegin"), len(text))))[:5]:
        try:
            *_, instance = instances_of(Program(mutant), against=against)
        except StarError:
            continue
        trial = judge._Trial(instance, judge.Judgement())
        differs = instance.circuit.any(trial._differences())
        for side in (differs, differs ^ 1):
            inputs = instance.circuit.both(trial.runs.finishes, side)
            for model in some_models(instance.search, inputs, 2):
                outcomes.add(model[differs])
                if model[differs]:
                    assert replay.difference(instance, model, False).kind == "difference"
                else:
                    with pytest.raises(replay.ProverError, match="gives another output"):
                        replay.difference(instance, model, False)
    assert 0 in outcomes


def test_predecessors_that_go_unchecked_are_mentioned(cli, tmp_path):
    widest = tmp_path / "widest.star"
    widest.write_text(
        "{$weights capacities} {$result D values} {$result P predecessors}\n"
        "procedure W(T: table; s, r: integer; var D, P: table);\n"
        "begin TCOPY1(T, s, r, D); CLEAR(r, P) end;"
    )
    outcome = cli("prove", widest, "--vertices", 2, "--against", widest)
    assert outcome.status == 0
    assert "the predecessors are not checked" in outcome.err
