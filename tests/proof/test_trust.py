"""The prover against the interpreter, and against trying every input."""

import operator
from collections import Counter
from itertools import product
from random import Random

import pytest

from fuzz import proofs, proofs_of_mutants
from starlang.lang.faults import FaultError
from starlang.lang.limits import MAX_INTEGER, MIN_INTEGER
from starlang.lang.operations import BIT, BOOLEAN, INTEGER, Op
from starlang.lang.scalars import SCALAR_MEANINGS
from starlang.lang.scopes import NOWHERE
from starlang.proof.allowance import Allowance
from starlang.proof.circuit import FALSE, TRUE, Circuit, Model, Simulation
from starlang.proof.integers import integer_in
from starlang.proof.machine_operations import MachineOperations
from starlang.proof.paths import PathEndedError, Paths, Wanted
from starlang.proof.scalar_operations import ScalarOperations
from starlang.proof.search import Search
from starlang.proof.truth_tables import TruthTables
from tests.host.processes import PATIENCE

pytest.importorskip("bitwuzla")


def new_paths():
    return Paths(Search(Allowance(PATIENCE, 1 << 30)), TRUE, NOWHERE, Wanted())


def test_every_operation_has_a_meaning_on_unknown_values():
    paths = new_paths()
    assert {*ScalarOperations(paths).of, *MachineOperations(paths, 1).of} == set(Op)


def test_gates_fold_without_changing_their_meaning():
    random, circuit = Random(1), Circuit()
    tables = dict(zip(circuit.unknowns(3), (0xF0, 0xCC, 0xAA), strict=True)) | {FALSE: 0}
    values = Simulation(circuit, 8, [0xF0, 0xCC, 0xAA].__getitem__)
    gates = [
        (circuit.both, operator.and_, 2),
        (circuit.either, operator.or_, 2),
        (circuit.differ, operator.xor, 2),
        (circuit.mux, lambda c, a, b: c & a | ~c & b, 3),
    ]
    for _ in range(20_000):
        tables |= {literal ^ 1: 0xFF ^ table for literal, table in [*tables.items()][-4:]}
        tables = dict([*tables.items()][:8] + [*tables.items()][8:][-10:])
        gate, meaning, count = random.choice(gates)
        operands = random.choices([*tables], k=count)
        made = gate(*operands)
        tables[made] = meaning(*map(tables.get, operands))
        assert values[made] == tables[made]


RANGES = [(0, 0), (-2, 3), (-70, 70), (60, 99), (MIN_INTEGER, MIN_INTEGER + 20)]
RANGES += [(MAX_INTEGER - 2, MAX_INTEGER)]


@pytest.mark.parametrize("op", SCALAR_MEANINGS, ids=lambda op: op.name)
def test_scalar_operations_and_their_faults(op):
    random, is_logic = Random(2), op.operands[0] in (BIT, BOOLEAN)
    choices = [*product(RANGES[:1] if is_logic else RANGES, repeat=len(op.operands))]
    for ranges in random.sample(choices, min(len(choices), 14)):
        paths = new_paths()
        circuit, integers = paths.circuit, paths.values.integers
        operands = [circuit.unknown() if is_logic else integers.unknown(*each) for each in ranges]
        try:
            result = ScalarOperations(paths).apply(op, operands)
        except PathEndedError:
            result = None
        for density in (0, 0.3, 0.5, 0.5, 0.7, 1):
            ones = [at for at in range(len(circuit.inputs)) if random.random() < density]
            model = Model(circuit, ones)
            known = [model[each] if is_logic else integer_in(model, each) for each in operands]
            faults = [stop.cause for stop in paths.stops if model[stop.inputs]]
            try:
                wanted = SCALAR_MEANINGS[op](*known)
            except FaultError as error:
                assert faults == [error.fault], known
            else:
                found = integer_in(model, result) if op.result is INTEGER else model[result]
                assert (faults, found) == ([], wanted), known


def test_truth_tables_and_the_solver_find_a_needle():
    paths = new_paths()
    circuit, integers, search = paths.circuit, paths.values.integers, paths.search
    a, b = integers.unknown(2, 400), integers.unknown(2, 400)
    for number, factors in ((331 * 397, {331, 397}), (65537, None)):
        hit = integers.equal(integers.multiply(a, b), number)
        for model in (TruthTables(circuit, hit).find(search.allowance), search.find(hit)):
            assert factors == (model and {integer_in(model, a), integer_in(model, b)})


@pytest.mark.parametrize("first", range(0, 20, 10))
def test_random_programs_end_as_on_the_interpreter(first):
    endings = Counter()
    verdicts = [proofs.try_program(seed, 1, endings) for seed in range(first, first + 10)]
    assert any(verdict.startswith("agreed") for verdict in verdicts)
    assert endings["normally"]


@pytest.mark.parametrize("name", ["MIN", "LESS", "TCOPY1", "NARROW"])
def test_verdicts_on_mutants_are_those_of_trying_every_input(name):
    [routine] = [each for each in proofs_of_mutants.library() if each.name == name]
    verdicts = proofs_of_mutants.check_routine(routine)
    assert verdicts["proved"] and verdicts["refuted"]
    assert not verdicts["differed"] and not verdicts["unknown"]
