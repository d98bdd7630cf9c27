"""Check the prover against the interpreter on random programs.

python -m fuzz.proofs --count 5000

Each program runs once on unknown inputs. Those are then pinned to several values, and each time the
outputs, the text, the microsteps, or the fault and its place must be the interpreter's. If all the
inputs together take too long, the run is made again for just those values.
"""

import argparse
import sys
import time
from collections import Counter
from random import Random
from unittest.mock import patch

from fuzz import programs, queries
from fuzz.engines import check, make_job
from starlang.base.errors import RunError, StarError
from starlang.engines.interpreter import Interpreter
from starlang.engines.job import Job
from starlang.lang import tree
from starlang.lang.faults import Fault
from starlang.lang.operations import ARRAY, INTEGER, TABLE, WORD
from starlang.machine.packed import PackedTable
from starlang.proof import allowance
from starlang.proof.allowance import Allowance, UndecidedError
from starlang.proof.circuit import TRUE, Model
from starlang.proof.executor import Runs, execute
from starlang.proof.integers import Arithmetic, integer_in
from starlang.proof.paths import Ending, Wanted
from starlang.proof.search import Search
from starlang.proof.values import Array, Table, from_known, known_in, padded

# Some programs need 63 PEs. The others get the least of four choices.
_PES = (1, 2, 2, 3, 3, 4, 5, 6, 63, 63, 64, 65)
_WIDTHS = (1, 2, 2, 3, 3, 5)
_PINNINGS = 4
_SIZES = ("r", "d")
_MOST_UNKNOWN_ROWS = 6


class DisagreementError(Exception):
    pass


class _Recording(Interpreter):
    fault = None

    def error(self, fault, span):
        self.fault = fault.fault, span
        return super().error(fault, span)


def job_of(seed: int) -> Job:
    with patch.multiple(programs, PES=_PES, WIDTHS=_WIDTHS):
        sample = (queries if seed % 8 == 7 else programs).generate(seed)
    setting = min(sample.settings, key=lambda each: each.pes)
    return make_job(
        check(sample), setting._replace(max_steps=programs.MOST_STEPS, spare_memory=None)
    )


def unknown_inputs(job: Job, search: Search, random: Random) -> dict[str, object]:
    """In the shapes of the job's. Of a tall table or slice, only some rows are unknown."""
    circuit, integers = search.circuit, Arithmetic(search.circuit)
    rows = set(random.sample(range(job.pes), min(job.pes, _MOST_UNKNOWN_ROWS)))

    def integer(near):
        spread = random.choice((0, 1, 1, 3, 3, 40, 40, 1 << 40))
        if random.random() < 0.02:
            return integers.unknown(-(1 << 63), (1 << 63) - 1)
        return integers.unknown(near - spread, near + spread)

    def column(bits):
        return tuple(circuit.unknown() if row in rows else bit for row, bit in enumerate(bits))

    inputs = {}
    for each in job.program.entry.parameters:
        if each.name not in job.inputs:
            continue
        value = from_known(job.inputs[each.name], job.pes)
        if each.type is INTEGER:
            value = value if each.name in _SIZES else integer(value)
        elif each.type is ARRAY:
            value = Array(tuple(map(integer, value.items)))
        elif each.type is TABLE:
            columns = (padded(column(bits[: value.height]), job.pes) for bits in value.columns)
            value = Table(tuple(columns), value.height)
        elif each.type.is_vector:
            value = circuit.unknowns(len(value)) if each.type is WORD else column(value)
        else:
            value = circuit.unknown()
        inputs[each.name] = value
    return inputs


def _plain(value):
    return value.row_strings() if isinstance(value, PackedTable) else value


def compare(job: Job, inputs, runs: Runs, model: Model, has_text: bool) -> str:
    """Raises if the prover's run on this input is not the interpreter's. Says how it ended."""
    entry = job.program.entry
    known = {
        p.name: known_in(model, p.type, inputs[p.name]) for p in entry.slots if p.name in inputs
    }
    stops = [stop for stop in runs.stops if model[stop.inputs]]
    if len(stops) + model[runs.finishes] != 1:
        raise DisagreementError(f"the run ends in {len(stops)} stops on {known}")
    if stops and stops[0].cause is Ending.UNDECIDED:
        return "undecided"
    interpreter = _Recording(job._replace(inputs=known))
    try:
        outcome = interpreter.run()
    except RunError:
        if stops and _is_same_failure(job, stops[0], *interpreter.fault):
            return "in an error"
        if interpreter.fault[0] in (Fault.STEPS, Fault.MEMORY):
            return "past a limit of the interpreter"
        raise DisagreementError(f"{interpreter.fault[0]}, and not {stops}, on {known}") from None
    if stops:
        raise DisagreementError(f"no error, and not {stops[0].cause} at {stops[0].span.place}")
    wanted = {name: _plain(value) for name, value in outcome.outputs.items()}
    found = {}
    for slot in (each for each in entry.slots if each.name in wanted):
        found[slot.name] = _plain(known_in(model, slot.type, runs.values[slot.name], job.pes))
    wanted["microsteps"], found["microsteps"] = (
        outcome.microsteps,
        integer_in(model, runs.microsteps),
    )
    if has_text:
        wanted["text"] = "".join(f"{byte:08b}" for byte in outcome.printed.encode())
        found["text"] = known_in(model, WORD, runs.text).to01()
    for name in wanted:
        if found[name] != wanted[name]:
            raise DisagreementError(f"{name} is {wanted[name]}, and not {found[name]}, on {known}")
    return "normally"


def _is_same_failure(job: Job, stop, fault: Fault, span) -> bool:
    if stop.cause is Ending.ENDLESS:
        return fault is Fault.STEPS
    if stop.cause in (Fault.ASSERTION, Ending.LEFT_OUT):
        # The prover does not work out the message, which may fail first.
        nodes = (node for each in job.program.procedures for node in each.nodes)
        [check] = {n for n in nodes if isinstance(n, tree.Assert) and n.span == stop.span}
        message = tree.walk(*(part for piece in check.message for part in piece))
        may_fail = any(isinstance(n, tree.Call) or n.span == span for n in message)
        return (fault, span) == (Fault.ASSERTION, stop.span) or may_fail
    return (stop.cause, stop.span) == (fault, span)


def try_program(seed: int, seconds: float, endings: Counter[str]) -> str:
    """Says how far the prover got: on all inputs, on the pinned ones, or nowhere."""
    try:
        job = job_of(seed)
    except StarError:
        return "refused by run"
    for scope in ("all inputs", "the pinned inputs"):
        random = Random(seed)
        search = Search(Allowance(seconds * (1 if scope == "all inputs" else 4), 1 << 31))
        circuit, inputs = search.circuit, unknown_inputs(job, search, random)
        count = len(circuit.inputs)
        densities = (0.5, 0.5, 0.15, 0.85)[: _PINNINGS if scope == "all inputs" else 1]
        models = [
            Model(circuit, [i for i in range(count) if random.random() < d]) for d in densities
        ]
        given, has_text = TRUE, seed % 3 == 0 and job.pes <= _MOST_UNKNOWN_ROWS
        if scope != "all inputs":
            given = circuit.all(bit ^ 1 ^ models[0][bit] for bit in circuit.inputs)
        try:
            runs = execute(
                search, job.program.entry, inputs, job.pes, given, Wanted(True, has_text)
            )
        except UndecidedError:
            continue
        # Each way to stop is tried too, however rare it is among random inputs.
        rare = (search.samples[stop.inputs] for stop in runs.stops)
        models += [search.sample(among) for among in rare if among][:_PINNINGS]
        found = [compare(job, inputs, runs, model, has_text) for model in models]
        if "undecided" not in found:
            endings.update(found)
            return f"agreed, with {scope} unknown"
    return "unknown"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0, help="program i has the seed S + i")
    parser.add_argument("--seconds", type=float, default=0.5, help="for all of one's inputs")
    arguments = parser.parse_args()
    allowance.clock = time.process_time  # So that a busy computer gives the same counts.
    verdicts, endings = Counter(), Counter()
    for seed in range(arguments.seed, arguments.seed + arguments.count):
        try:
            verdicts[try_program(seed, arguments.seconds, endings)] += 1
        except DisagreementError as difference:
            print(f"seed {seed}: the interpreter gives {str(difference)[:600]}", flush=True)
            verdicts["differed"] += 1
    print("programs:", ", ".join(f"{count:,} {name}" for name, count in verdicts.most_common()))
    print("runs:", ", ".join(f"{count:,} {name}" for name, count in endings.most_common()))
    sys.exit(bool(verdicts["differed"]))


if __name__ == "__main__":
    main()
