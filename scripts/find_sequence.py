"""Find a short sequence of a device's instructions with a SAT solver, for the device's file.

python scripts/find_sequence.py magic "m2 := m0 xor m1" --scratch m3 m4 --start 8

It tries ever shorter lengths from --start, and prints the last that it met. Past a dozen steps
that is too slow: give it --steps that work, and it solves a few of them at a time. Inputs are kept
unless they are outputs too, or are in --scratch. It needs python-sat, and takes no patterns.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from random import Random

from pysat.card import CardEnc
from pysat.formula import IDPool
from pysat.solvers import Solver

from starlang.costs.device import load_device
from starlang.costs.formulas import ONES, Assignment, parse_assignments
from starlang.costs.instructions import COLUMN, REGISTER, InstructionSet, Line, kind_of

_CONFLICTS = 100_000

Rule = tuple[str, tuple[str, ...], tuple[int, ...]]
"""A place, the places that its new bit depends on, and that bit for each case of theirs."""

Solve = Callable[..., list[Line] | bool | None]
"""Gives a sequence, False if there is none, and None if the solver gave up."""


def rules(effects: list[Assignment]) -> Iterator[Rule]:
    reads = list(dict.fromkeys(place for effect in effects for place in effect.reads))
    code = compile("\n".join(effect.as_python() for effect in effects), "", "exec")
    cases = {}
    for bits in product((0, 1), repeat=len(reads)):
        cases[bits] = {ONES: 1} | {f"_{place}": bit for place, bit in zip(reads, bits, strict=True)}
        exec(code, cases[bits])
    for target in dict.fromkeys(place for effect in effects for place in effect.targets):
        yield target, tuple(reads), tuple(case[f"_{target}"] for case in cases.values())


def candidates(
    machine: InstructionSet, places: list[str], kept: set[str]
) -> dict[Line, list[Rule]]:
    """One line for each effect that the instructions can have on these places."""
    columns = [place for place in places if kind_of(place) == COLUMN]
    operands = {
        "column": columns,
        "register": [x for x in places if kind_of(x) == REGISTER or x in machine.named],
        "address": [*columns, *machine.addresses],
        "bit": ["0", "1"],
    }
    found: dict[str, tuple[Line, list[Rule]]] = {}
    for name, instruction in machine.by_name.items():
        choices = [[(each,) for each in operands[kind]] for _, kind in instruction.operands]
        for line in machine.lines(name, choices):
            named = [each for each in line.operands if each in columns]
            its = list(rules(machine.effects(line)))
            if len(set(named)) == len(named) and not any(rule[0] in kept for rule in its):
                found.setdefault(_effect(its), (line, its))
    return dict(found.values())


def _effect(its: list[Rule]) -> str:
    """The same text for lines that differ only in the order of their operands."""
    return str(
        sorted(
            (target, sorted(sorted(zip(reads, case, strict=True)) for case in ones))
            for target, reads, bits in its
            for cases in [product((0, 1), repeat=len(reads))]
            for ones in [[case for case, bit in zip(cases, bits, strict=True) if bit]]
        )
    )


def solver_for(
    goal: Assignment, places: list[str], lines: dict[Line, list[Rule]], length: int
) -> Solve:
    pool, solver = IDPool(), Solver(name="cadical195")
    rows, add = list(product((0, 1), repeat=len(goal.reads))), solver.add_clause

    def holds(step: int, place: str, row: tuple[int, ...], bit: int) -> int:
        return pool.id((step, place, row)) * (1 if bit else -1)

    for place in set(places) - set(goal.reads):
        add([-pool.id((0, place, "known"))])
    for row in rows:
        for place, bit in zip(goal.reads, row, strict=True):
            add([holds(0, place, row, bit)])
    for target, _, bits in rules([goal]):
        add([pool.id((length, target, "known"))])
        for row, bit in zip(rows, bits, strict=True):
            add([holds(length, target, row, bit)])
    for step in range(length):
        chosen = {line: pool.id((step, line)) for line in lines}
        solver.append_formula(CardEnc.equals(list(chosen.values()), 1, vpool=pool).clauses)
        users: dict[Rule, list[int]] = {}
        for line, its in lines.items():
            for rule in its:
                users.setdefault(rule, []).append(chosen[line])
                add([-chosen[line], pool.id((step, rule))])
        for rule, choosers in users.items():
            (target, reads, bits), applies = rule, pool.id((step, rule))
            add([-applies, *choosers])
            for place in reads:
                add([-applies, pool.id((step, place, "known"))])
            for case, bit in zip(product((0, 1), repeat=len(reads)), bits, strict=True):
                for row in rows:
                    other = [holds(step, x, row, 1 - b) for x, b in zip(reads, case, strict=True)]
                    add([-applies, *other, holds(step + 1, target, row, bit)])
        for place in places:
            written = pool.id((step, place, "written"))
            add([-written, *(pool.id((step, rule)) for rule in users if rule[0] == place)])
            add([written, pool.id((step, place, "known")), -pool.id((step + 1, place, "known"))])
            for row, bit in product(rows, (0, 1)):
                add([written, holds(step, place, row, 1 - bit), holds(step + 1, place, row, bit)])

    def solve(conflicts: int, fixed: dict[int, Line], shunned: dict[int, Line]):
        assumed = [pool.id(each) for each in fixed.items()]
        solver.conf_budget(conflicts)
        if not (verdict := solver.solve_limited(assumed + [-pool.id(x) for x in shunned.items()])):
            return verdict
        true = set(solver.get_model())
        return [line for step in range(length) for line in lines if pool.id((step, line)) in true]

    return solve


def shortened(best: list[Line], solver: Callable[[int], Solve], seconds: float) -> list[Line]:
    """Solve a stretch afresh in one step less, or failing that in another way."""
    random, end = Random(0), time.process_time() + seconds
    while time.process_time() < end:
        count = len(best)
        size = random.randint(min(4, count), min(9, count))
        first = random.randint(0, count - size)
        head, tail = dict(enumerate(best[:first])), list(enumerate(best))[first + size :]
        changed = random.randrange(first, first + size)
        best = (
            solver(count - 1)(1000, head | {at - 1: line for at, line in tail}, {})
            or solver(count)(1000, head | dict(tail), {changed: best[changed]})
            or best
        )
    return best


def find(device: str, does: str, scratch: list[str], start: int, steps: str, seconds: float) -> str:
    machine, goal = load_device(device).instruction_set, parse_assignments(does)
    named = [] if machine.takes_registers else machine.named
    places = list(dict.fromkeys([*goal.reads, *goal.targets, *scratch, *named]))
    lines = candidates(machine, places, set(goal.reads) - {*goal.targets, *scratch, *named})
    solver = cache(partial(solver_for, goal, places, lines))
    best, found = [], None
    if steps:
        alike = {_effect(its): line for line, its in lines.items()}
        given = [Line(name, tuple(rest)) for name, *rest in map(str.split, steps.split(";"))]
        best = [alike[_effect(list(rules(machine.effects(line))))] for line in given]
        if not solver(len(best))(_CONFLICTS, dict(enumerate(best)), {}):
            return f"# {does}: those steps do not do it"
        best = shortened(best, solver, seconds)
    while not steps and (found := solver(len(best) - 1 if best else start)(_CONFLICTS, {}, {})):
        best = found
    if not best:
        return f"# {does}: none of {start} was found"
    proved = "  # shortest" * (found is False)
    return f'{{ does = "{does}", steps = "{"; ".join(map(str, best))}" }},{proved}'


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("device")
    parser.add_argument("does")
    parser.add_argument("--scratch", nargs="*", default=[], help="places that it may overwrite")
    parser.add_argument("--start", type=int, default=8, help="the first length to try")
    parser.add_argument("--steps", default="", help="a sequence to shorten")
    parser.add_argument("--seconds", type=float, default=20, help="for shortening it")
    print(find(**vars(parser.parse_args())))
